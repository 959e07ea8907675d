"""The watertight body of a hull, which strakes and outer plates enclose and raked ends cut off."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import mirror_image
from hullfem.geometry.flats.ends import RakedEnds
from hullfem.geometry.flats.fitting import GAP, Traces, faces_between
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.trimming import Flats, title

_OUTER_ROLES = ("shell", "transom", "deck")
_WET_ZONES = ("bottom", "side", "wet-deck")
_HAIR = 1e-4
"""A cross-section is taken this far from a corner of a plate, in metres, to lie on one side of it."""
_STATIONS = 41
"""This many cross-sections describe the length of hull that has outer plates."""


class Envelope:
    """What the sea cannot reach, one cross-section at a time.

    Args:
        flats: The plates of a hull.
    """

    def __init__(self, flats: Flats) -> None:
        self._model = flats.framing.model
        self._sections = flats.framing.sections
        names = {
            plate.name
            for plate in self._model.plates
            if plate.role in _OUTER_ROLES or plate.exposure in _WET_ZONES
        }
        self._plates = [flat for flat in flats.all if flat.entry.name in names] if names else []

    @cached_property
    def _ends(self) -> RakedEnds:
        return RakedEnds(self._model, self._sections.size)

    def stations(self) -> Array:
        """Return the x of enough cross-sections to show what the plates do to the hull's shape."""
        if not self._plates:
            return self._ends.stations()
        limits = np.unique([flat.box[:, 0] for flat in self._plates])
        between = np.linspace(limits[0], limits[-1], _STATIONS)
        beside = np.concatenate([limits - _HAIR, limits + _HAIR]).clip(*self._model.extent)
        return np.concatenate([self._ends.stations(), between, beside])

    def at(self, x: float) -> shapely.Geometry:
        """Return the enclosed area at x, in (y, z) and on both sides of the ship."""
        area = shapely.Polygon()
        plating = []
        if self._model.strakes:
            section = self._sections.at(x)
            area = section.enclosed
            plating = [points for _, points in section.whole]
        aft, forward = self._model.extent
        inside = float(np.clip(x, aft + _HAIR, forward - _HAIR))
        lines = [line for flat in self._plates for line in flat.lines_at(inside)]
        if lines:
            if self._model.hull.symmetric:
                lines += [mirror_image(line) for line in lines]
            joined = map(Traces(plating).drawn, lines)
            area = shapely.union_all([area, *faces_between([*plating, *joined])])
        return self._ends.left_of(area, x)

    def _holds(self, point: Array) -> bool:
        x, y, z = point
        aft, forward = self._model.extent
        return aft <= x <= forward and bool(shapely.intersects_xy(self.at(float(x)), y, z))

    def _faces_in_hull(self, flat: Flat) -> int:
        """Return how many of a plate's two faces look into the hull."""
        middle = flat.plane.corners(flat.area.point_on_surface())[0]
        return sum(self._holds(middle + side * GAP * flat.plane.normal) for side in (-1, 1))

    def notes(self) -> Iterator[str]:
        """Yield a sentence for each plate that takes the sea's pressure, but does not bound the hull."""
        wet = [flat for flat in self._plates if flat.entry.exposure in _WET_ZONES]
        if not wet or all(self.at(float(flat.centre[0])).is_empty for flat in wet):
            return  # A panel has no inside.
        for flat in {flat.entry.name: flat for flat in wet}.values():
            faces = self._faces_in_hull(flat)
            if faces == 0:
                yield (
                    f"The {title(flat)} has the sea on both faces, but sea loads press on one. "
                    'If it is a skeg or a fin, give it zone = "internal".'
                )
            elif faces == 2:
                yield (
                    f"The {title(flat)} takes sea loads, but the hull goes on outside it and "
                    'floats there too. If it ends the hull, add "ends_hull = true".'
                )
