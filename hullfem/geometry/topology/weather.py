"""Tells a transom and the end of a deckhouse from an inner bulkhead, by what is on its two sides."""

from functools import cache
from typing import Literal, NamedTuple

import shapely

from hullfem.geometry.cross_section import Section, limits_of
from hullfem.geometry.curves import FAR
from hullfem.geometry.topology.bulkhead_deck import flood_level
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.transverse import plate_area
from hullfem.model.members import Bulkhead
from hullfem.model.schema import TOLERANCE

Faces = Literal["", "aft", "forward"]
_BESIDE = 10 * TOLERANCE
"""The sections aft and forward of a bulkhead are taken this far from it, in m."""
_END_SHARE = 0.05
"""The end of a model is at a perpendicular if it is within this share of the length from it."""


class Wall(NamedTuple):
    """What a part of a bulkhead is.

    Attributes:
        zone: "side" for a part of the shell, "house" for a deckhouse's wall, or else "internal".
        faces: The way that its weather side looks. It is empty for an inner bulkhead.
    """

    zone: str
    faces: Faces = ""


INNER = Wall("internal")


def is_sheltered(section: Section, y: float, z: float) -> bool:
    """Say whether a point is inside the hull or a house. One between bulwarks, on deck, is not."""
    cells = section.cells[shapely.contains_xy(section.cells, y, z)]
    if not len(cells):
        return False
    if section.plating.buffer(TOLERANCE).covers(cells[0].exterior):
        return True
    downward = shapely.LineString([(y, z), (y, -FAR)])
    decks = [points for plate, points in section.whole if plate.strake.exposure == "deck"]
    return not shapely.MultiLineString(decks).intersects(downward)


class Walls:
    """Finds what each part of a hull's bulkheads is.

    Args:
        framing: The hull's stations and transverse members.
    """

    def __init__(self, framing: Framing) -> None:
        self._framing = framing
        self._model = framing.model
        self._flood_level = cache(flood_level)

    def flood_level(self, x: float) -> float:
        """Return the z of the bulkhead deck at x, in m."""
        return self._flood_level(self._framing, x)

    def _end_of_model(self, x: float) -> Faces:
        aft, forward = self._model.extent
        if abs(x - aft) < _BESIDE:
            return "aft"
        return "forward" if abs(x - forward) < _BESIDE else ""

    def _is_at_perpendicular(self, x: float, end: Faces) -> bool:
        length = self._model.vessel.length_m
        if not length:
            return False
        return x < _END_SHARE * length if end == "aft" else x > (1 - _END_SHARE) * length

    def _closes_the_ship(self, entry: Bulkhead, x: float, end: Faces) -> bool:
        """Say whether an end of the model is an end of the ship, and not a cut through it.

        A model of a midship part often starts at x = 0 too, so aft it takes more than the place.
        """
        model = self._model
        if entry.rake_deg or "transom" in entry.name.lower():
            return True
        if not self._is_at_perpendicular(x, end):
            return False
        reaches_the_bow = self._is_at_perpendicular(model.extent[1], "forward")
        return reaches_the_bow or bool(model.hull.stations)

    def may_be_transom(self, entry: Bulkhead) -> bool:
        """Say whether an entry has a plate at the aft perpendicular that is taken as an inner one."""
        x, _ = self._model.extent
        is_there = entry.places((x, x)) and self._is_at_perpendicular(x, "aft")
        return bool(is_there) and not entry.zone and not self._closes_the_ship(entry, x, "aft")

    def _open_side(self, x: float, y: float, z: float) -> Faces:
        """Return the side of a point, between the model's ends, on which the weather is."""
        sections = self._framing.sections
        ends = [end for plate in sections.at(x).plates for end in limits_of(plate)]
        if all(abs(end - x) > _BESIDE for end in ends):
            return ""
        is_dry_aft = is_sheltered(sections.at(x - _BESIDE), y, z)
        is_dry_forward = is_sheltered(sections.at(x + _BESIDE), y, z)
        if is_dry_aft == is_dry_forward:
            return ""
        return "forward" if is_dry_aft else "aft"

    def at(self, entry: Bulkhead, x: float, y: float, z: float) -> Wall:
        """Return what an entry's plate at x is around a point (y, z) in it."""
        if entry.zone == "internal":
            return INNER
        end = self._end_of_model(x)
        faces = end or self._open_side(x, y, z)
        if entry.zone:
            return Wall(entry.zone, faces or "forward")
        if not faces:
            return INNER
        if z > self.flood_level(x):
            is_cut_through = (
                end and not self._house_ends_at(x) and not self._closes_the_ship(entry, x, end)
            )
            return INNER if is_cut_through else Wall("house", faces)
        if end and not self._closes_the_ship(entry, x, end):
            return INNER
        return Wall("side", faces)

    def _house_ends_at(self, x: float) -> bool:
        houses = [each for each in self._model.strakes if each.exposure == "house"]
        return any(abs(end - x) < _BESIDE for each in houses for end in each.x_m or ())

    def is_in_hull(self, entry: Bulkhead, x: float) -> bool:
        """Say whether an entry's plate at x reaches below the bulkhead deck."""
        if not (entry.z_m or entry.outline_m or entry.contains_m):
            return True
        _, foot, _, _ = plate_area(self._framing.sections.at(x), entry).bounds
        return foot < self.flood_level(x) - _BESIDE
