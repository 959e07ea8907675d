"""What raked ends leave of a hull's cross-sections, for its buoyancy."""

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import mirror_image
from hullfem.geometry.flats.planes import ahead_of, cross_section_at, square_to
from hullfem.geometry.flats.trimming import Flats
from hullfem.geometry.topology.framing import Framing
from hullfem.model.model import Model

_STATIONS = 25
"""This many cross-sections describe the length of hull that one raked end cuts through."""


class RakedEnds:
    """The plates that cut off a hull.

    Args:
        model: The hull.
        facet: The longest facet on curved plating, in metres.
    """

    def __init__(self, model: Model, facet: float) -> None:
        self._model = model
        self._plates = []
        is_raked = any(entry.rake_deg for entry in model.transverse_plates)
        if is_raked or any(plate.ends_hull for plate in model.plates):
            blanks = Flats(Framing(model, facet)).blanks
            self._plates = [blank for blank in blanks if blank.entry.ends_hull]

    def stations(self) -> Array:
        """Return the x of enough cross-sections to show how they change along the ends."""
        limits = [plate.box[:, 0].clip(*self._model.extent) for plate in self._plates]
        return np.array([np.linspace(aft, forward, _STATIONS) for aft, forward in limits]).ravel()

    def left_of(self, area: shapely.Geometry, x: float) -> shapely.Geometry:
        """Return what is not cut off of an area, on both sides of the cross-section at x."""
        plane = cross_section_at(x)
        for plate in self._plates:
            if self._model.hull.symmetric and not plate.plane.is_own_image:
                port = ahead_of(plate.plane, plane, ahead_of(square_to(1, 0.0), plane, area))
                area = port | shapely.transform(port, mirror_image)
            else:
                area = ahead_of(plate.plane, plane, area)
        return area
