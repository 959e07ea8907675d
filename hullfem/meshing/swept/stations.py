"""Chooses the stations of a mesh: the places along the ship that have a slice of nodes."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from hullfem.geometry.lofting import Courses, courses, is_prismatic, lofting_stations, shape_changes
from hullfem.geometry.skew_crossings import SNAP, SkewCrossing
from hullfem.geometry.transverse import Placed, plate_flange
from hullfem.meshing.dividing import LONGEST_EDGE, divisions
from hullfem.meshing.parts import flange_edges
from hullfem.meshing.region import Region
from hullfem.model.members import Frame
from hullfem.model.model import Model
from hullfem.model.profiles import Flange
from hullfem.model.schema import TOLERANCE, within

_FEWEST_BETWEEN_FRAMES = 2
"""With one element from a frame to the next, nothing between them could bend."""
_SLANT_SLACK = 1.15
"""An edge on sloping plating may be this many times the mesh size, to spare a row of elements."""
_CLOSEST = 4 * TOLERANCE
"""Stations on steep plating stay this far apart, in metres, so that each is a place of its own."""
_HALVINGS = 4
_PROBES = np.linspace(0, 1, 5)
"""The shares of a strake's girth at which its slope along the ship is measured."""


class _Slants:
    """Measures lengths along the ship on its steepest plating."""

    def __init__(self, model: Model) -> None:
        self._is_prismatic = is_prismatic(model)
        self._courses: Callable[[float], Courses] = cache(partial(courses, model))

    def between(self, first: float, second: float) -> float:
        """Return the longest way on the plating from one x to another, in metres."""
        if self._is_prismatic:
            return abs(second - first)
        here = self._courses(first)
        there = self._courses(second)
        sideways = 0.0
        for index in here.keys() & there.keys():
            start, end = (
                each.path.points(_PROBES * each.path.length) for each in (here[index], there[index])
            )
            sideways = max(sideways, np.linalg.norm(end - start, axis=1).max())
        return math.hypot(second - first, sideways)

    def divided(self, aft: float, forward: float, count: int, size: float) -> list[float]:
        """Return the aft ends of at least `count` steps, none much longer than a size."""
        for_the_slope = divisions(self.between(aft, forward), _SLANT_SLACK * size)
        most = int((forward - aft) / _CLOSEST)
        places = np.linspace(aft, forward, max(count, min(for_the_slope, most)) + 1).tolist()
        # The slope varies within the length where a seam at one height runs over flat plating.
        for _ in range(_HALVINGS):
            middles = [
                (start + end) / 2
                for start, end in pairwise(places)
                if end - start > 2 * _CLOSEST and self.between(start, end) > LONGEST_EDGE * size
            ]
            places = sorted([*places, *middles])
        return places[:-1]


def flange_limits(flange: Flange, x: float) -> tuple[float, float]:
    """Return the least and greatest x of the flange of shells on a web that stands at x."""
    aft, forward = flange_edges(flange)
    return x + aft, x + forward


def _flanges(member: Placed) -> list[Flange]:
    entry = member.entry
    if not isinstance(entry, Frame):
        return [plate_flange(entry)]
    return [] if entry.as_beams else [entry.shape.flange, entry.shape.seat]


def _needed(
    model: Model,
    region: Region,
    members: Mapping[float, Sequence[Placed]],
    size: float,
    slants: _Slants,
    crossings: Sequence[SkewCrossing],
) -> list[float]:
    """Return, rising, each x that must be a station. Of two close together, the first is kept."""
    needed = list(region.extent)

    def add(places: Iterable[float]) -> None:
        for x in places:
            if within(x, region.extent) and np.abs(np.array(needed) - x).min() > TOLERANCE:
                needed.append(x)

    lofted_through = set(lofting_stations(model))
    add(members)
    add(x for x in shape_changes(model) if x not in lofted_through)
    add(at for axis, at in region.planes if axis == 0)
    if model.mesh.stiffeners == "shell":
        for x, placed in members.items():
            for each in placed:
                add(edge for flange in _flanges(each) for edge in flange_limits(flange, x))
    # One of the hull's own stations is not worth a sliver, if the plating moves little beside it.
    for x in sorted(lofted_through):
        near = [other for other in needed if abs(other - x) <= size / 3]
        if all(slants.between(x, other) > size / 2 for other in near):
            add([x])
    for crossing in crossings:
        if np.abs(np.array(needed) - crossing.x).min() * crossing.skew > SNAP / 2:
            add([crossing.x])
    return sorted(needed)


def stations(
    model: Model,
    region: Region,
    members: Mapping[float, Sequence[Placed]],
    size: float,
    crossings: Sequence[SkewCrossing] = (),
) -> list[float]:
    """Return the rising x of all the stations of a region.

    Args:
        model: The model.
        region: The part to mesh.
        members: The transverse members to mesh, by their x.
        size: The greatest distance between two stations, along the plating, in metres.
        crossings: Where stiffeners pass through plating that runs askew.
    """
    slants = _Slants(model)
    found: list[float] = []
    for aft, forward in pairwise(_needed(model, region, members, size, slants, crossings)):
        count = divisions(forward - aft, size)
        if round(aft, 3) in members and round(forward, 3) in members:
            count = max(count, _FEWEST_BETWEEN_FRAMES)
        found += slants.divided(aft, forward, count, size)
    return [*found, region.extent[1]]
