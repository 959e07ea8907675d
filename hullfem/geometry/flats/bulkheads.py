"""Describes corrugated bulkheads, their stools, and raked ends as flat plates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.cross_section import Sections
from hullfem.geometry.curves import FAR
from hullfem.geometry.flats.blanks import blanks_of, corrugated
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import lines_of, polygons_of
from hullfem.geometry.transverse import Placed, plate_area
from hullfem.model.members import Bulkhead, BulkheadStiffeners, Stool
from hullfem.model.model import Model
from hullfem.model.plates import Plate, PlateStiffeners
from hullfem.model.schema import TOLERANCE
from hullfem.units import MM

_OVERSIZE = 0.5
"""A blank reaches beyond its bulkhead's cross-section by this share of that section's size."""
_LEAST_HEIGHT = 0.1
"""The least height of corrugations between their stools, in metres."""


def _stiffeners(given: BulkheadStiffeners | None) -> list[PlateStiffeners]:
    return [PlateStiffeners(**given.to_data())] if given else []


class _Parts:
    """The plates of one bulkhead."""

    def __init__(self, model: Model, sections: Sections, placed: Placed) -> None:
        assert isinstance(placed.entry, Bulkhead)
        self.model = model
        self.placed = placed
        self.entry = entry = placed.entry
        filled = plate_area(sections.at(placed.x), entry)
        if filled.is_empty:
            raise InputError('has no place in the section. Check its limits, or add "outline_m".')
        lines = [*lines_of(filled), *lines_of(sections.at(placed.x).plating & filled)]
        self.plating = [np.insert(line, 0, placed.x, axis=1) for line in lines]
        starboard, self.foot, port, self.top = filled.bounds
        margin = _OVERSIZE * max(port - starboard, self.top - self.foot)
        least_y, greatest_y = entry.y_m or (-FAR, FAR)
        least_z, greatest_z = entry.z_m or (-FAR, FAR)
        self.outline = shapely.box(
            max(least_y, 0 if model.hull.symmetric else starboard - margin),
            max(least_z, self.foot - margin),
            min(greatest_y, port + margin),
            min(greatest_z, self.top + margin),
        )
        if entry.outline_m:
            self.outline = polygons_of(self.outline & shapely.Polygon(entry.outline_m))

    def _blank(self, corners: Array | Sequence[Any], part: str = "", **keys: Any) -> Flat:
        """Return one plate. It has the bulkhead's scantlings, unless `keys` give others."""
        entry = self.entry
        usual = {
            "thickness_mm": entry.thickness_mm,
            "material": entry.material,
            "corrosion_mm": entry.corrosion_mm,
            "role": "bulkhead",
        }
        name = f"{entry.name} {part}".strip()
        plate = Plate(name=name, corners_m=np.asarray(corners).tolist(), **(usual | keys))
        (flat,) = blanks_of(self.model, plate)
        title = f"{self.placed.name} {part}".strip()
        member = replace(flat.member, name=title, x=round(self.placed.x, 3) + 0.0)
        return replace(flat, member=member, bulkhead=entry)

    def _rings(self, low: float = -FAR, high: float = FAR) -> Iterator[Array]:
        """Yield the (y, z) corners of the outline between two heights."""
        for part in polygons_of(self.outline & shapely.box(-FAR, low, FAR, high)).geoms:
            yield shapely.get_coordinates(part.exterior)[:-1]

    def raked(self) -> Iterator[Flat]:
        entry = self.entry
        x = self.placed.x
        aft, forward = self.model.extent
        if min(x - aft, forward - x) > TOLERANCE:
            raise InputError(
                f'"rake_deg" is for a bulkhead at an end of the hull, x = {aft:g} or {forward:g} m. '
                "Write one that slopes elsewhere as a [[plate]]."
            )
        is_aft = x - aft < forward - x
        slope = math.tan(math.radians(entry.rake_deg)) * (1 if is_aft else -1)
        pivot = self.top if entry.rake_deg > 0 else self.foot
        for ring in self._rings():
            yield self._blank(
                np.column_stack([x + slope * (pivot - ring[:, 1]), ring]),
                role="transom",
                inside="forward" if is_aft else "aft",
                ends_hull=True,
                flange=entry.flange,
                stiffeners=_stiffeners(entry.stiffeners),
            )

    def corrugations(self) -> Iterator[Flat]:
        entry = self.entry
        x = self.placed.x
        lower, upper = entry.lower_stool, entry.upper_stool
        foot = self.foot + (lower.height_m if lower else 0)
        top = self.top - (upper.height_m if upper else 0)
        if top - foot < _LEAST_HEIGHT:
            raise InputError(
                f"is {self.top - self.foot:g} m high, and its stools leave no room for its "
                'corrugations. Reduce their "height_m".'
            )
        if lower:
            yield from self._stool(lower, "lower stool", self.foot, foot)
        if upper:
            yield from self._stool(upper, "upper stool", self.top, top)
        for ring in self._rings(foot if lower else -FAR, top if upper else FAR):
            blank = self._blank(
                np.insert(ring, 0, x, axis=1),
                inside="forward",
                corrugation=entry.corrugation,
                flange=entry.flange,
            )
            yield from corrugated(blank, np.array([x, 0.0, (foot + top) / 2]), self.plating)

    def _stool(self, stool: Stool, name: str, base: float, shelf: float) -> Iterator[Flat]:
        """Yield the shelf, sides and diaphragms of a stool between two heights."""
        assert self.entry.corrugation
        x = self.placed.x
        at_shelf = (stool.shelf_width_m or self.entry.corrugation.depth_mm * MM) / 2
        at_base = (stool.width_m or 2 * at_shelf) / 2
        thickness = stool.thickness_mm or self.entry.thickness_mm
        is_lower = shelf > base

        def half_width(z: Array) -> Array:
            return at_base + (at_shelf - at_base) * (z - base) / (shelf - base)

        least_y, _, greatest_y, _ = self.outline.bounds
        plan = shapely.get_coordinates(shapely.box(x - at_shelf, least_y, x + at_shelf, greatest_y))
        level = np.insert(plan[:-1], 2, shelf, axis=1)
        yield self._blank(level, name, thickness_mm=thickness, inside="down" if is_lower else "up")

        # The sides go on past the base, for the hull may be deeper there than at the bulkhead.
        beyond = base + _OVERSIZE * (base - shelf)
        for ring in self._rings(*sorted((beyond, shelf))):
            for side, inside in ((-1, "forward"), (1, "aft")):
                yield self._blank(
                    np.column_stack([x + side * half_width(ring[:, 1]), ring]),
                    name,
                    thickness_mm=thickness,
                    inside=inside,
                    stiffeners=_stiffeners(stool.stiffeners),
                )
        heights = np.array([base, base, shelf, shelf])
        places = x + np.array([-1, 1, 1, -1]) * half_width(heights)
        for y in sorted({abs(y) if self.model.hull.symmetric else y for y in stool.diaphragms_y_m}):
            corners = np.column_stack([places, np.full(4, y), heights])
            yield self._blank(corners, f"{name} diaphragms", thickness_mm=thickness, role="web")


def blanks_of_bulkhead(model: Model, sections: Sections, placed: Placed) -> list[Flat]:
    """Return the plates of a corrugated or a raked bulkhead, before they are trimmed."""
    parts = _Parts(model, sections, placed)
    return list(parts.corrugations() if parts.entry.corrugation else parts.raked())
