"""Turns the strakes at some x into polylines, joins them, and refuses those that cross or just miss."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry import graph
from hullfem.geometry.curves import Path, Y, Z, left_of
from hullfem.geometry.lofting import Course
from hullfem.geometry.section_members import Longitudinal, Plate, Section, abut
from hullfem.geometry.strake_layout import RIGHT
from hullfem.model.members import Strake
from hullfem.model.schema import TOLERANCE

FACET = math.radians(10)
"""Curved plating gets a flat facet for each turn through this angle."""
NEAR_MISS = 0.015
"""A free edge closer than this to other plating, in metres, is taken for a slip."""
_SMOOTH = 0.01
"""A joint that turns by less than this, in radians, is where an arc runs out."""
_SHORT = 0.1
"""A length of plating, in metres, that counts as short however coarse the mesh is."""


class Mark(NamedTuple):
    """A girth at which a plate needs a point, and the name of the line along the ship there."""

    girth: float
    label: Hashable


def _corner_marks(course: Course, others: Sequence[Mark], size: float) -> list[Mark]:
    """Return a mark for each hard joint.

    Where an arc runs out smoothly, another mark close by serves as well, and leaves no sliver.
    """
    path = course.path
    marked = np.array([mark.girth for mark in others])
    marks = []
    for joint in np.flatnonzero(course.hard):
        is_kink = abs(path.kinks[joint]) > _SMOOTH
        clearance = np.abs(marked - path.girths[joint]).min()
        if is_kink or clearance > min(size / 2, _SHORT):
            marks.append(Mark(path.girths[joint], path.corners[joint]))
    return marks


def _labels_by_girth(marks: Sequence[Mark]) -> dict[float, tuple[Hashable, ...]]:
    """Merge each mark into an earlier one at the same place, which then has both labels."""
    labels: dict[float, tuple[Hashable, ...]] = {}
    for girth, label in marks:
        earlier = list(labels)
        gaps = np.abs(np.array(earlier) - girth)
        if earlier and gaps.min() < 2 * TOLERANCE:
            labels[earlier[gaps.argmin()]] += (label,)
        else:
            labels[girth] = (label,)
    return labels


def _facet_girths(path: Path, start: float, end: float, size: float) -> list[float]:
    """Return the girths that divide curved plating between two marks. Flat plating needs none."""
    turning = path.turning(start, end)
    if turning <= 1e-6:
        return []
    length = end - start
    most_that_fit = 2 * length / min(size, _SHORT)
    for_the_curve = min(turning / FACET, most_that_fit)
    count = math.ceil(max(for_the_curve, length / size) - 1e-6)
    return list(np.linspace(start, end, count + 1)[1:-1])


def make_plate(
    strake: Strake,
    course: Course,
    *,
    side: int,
    marks: Sequence[Mark],
    breaks: Array,
    longitudinals: Sequence[Longitudinal],
    size: float,
) -> Plate:
    """Return a strake as a polyline.

    Args:
        strake: The strake.
        course: Where it runs.
        side: The side of its path that is the inside.
        marks: The places that need a point, besides its own ends and corners.
        breaks: The girths of its ends, knuckles and junctions.
        longitudinals: What stands on it.
        size: The greatest length of a facet on curved plating, in metres.
    """
    path = course.path
    ends = [Mark(0.0, "first"), Mark(path.length, "last")]
    corners = _corner_marks(course, [*ends, *marks], size)
    labels = _labels_by_girth([*ends, *corners, *marks])
    girths = list(labels)
    for start, end in pairwise(sorted(labels)):
        girths += _facet_girths(path, start, end, size)
    ordered = np.array(sorted(girths, reverse=side == RIGHT))
    return Plate(
        strake,
        points=path.points(ordered),
        normals=side * left_of(path.tangents(ordered)),
        girths=ordered,
        labels=tuple(labels.get(girth, ()) for girth in ordered),
        breaks=breaks,
        longitudinals=tuple(longitudinals),
    )


def _place_words(point: Array) -> str:
    return f"y = {point[Y]:.3f} m, z = {point[Z]:.3f} m"


def _check_no_crossings(points: Array, edges: Array, owners: Sequence[Plate], x: float) -> None:
    """Refuse edges that cross or lie on each other, unless one plate ends where the other begins."""

    def refuse(earlier: Plate, later: Plate, verb: str, place: Array, advice: str = "") -> None:
        if abut(earlier, later, x):
            return
        other = "itself" if earlier is later else f'strake "{earlier.strake.name}"'
        raise InputError(
            f'strake "{later.strake.name}": {verb} {other} at {_place_words(place)}. '
            f"Correct its points.{advice}"
        )

    pairs, places = graph.crossing_points(points, edges)
    for (first, second), place in zip(pairs, places, strict=True):
        advice = (
            ' If they are meant to meet, add that point to "points_m", or let one land on the '
            'other with "starts_on" or "ends_on".'
        )
        refuse(owners[first], owners[second], "crosses", place, advice)
    first_owner: dict[tuple[int, int], Plate] = {}
    for (start, end), owner in zip(edges.tolist(), owners, strict=True):
        if (start, end) in first_owner:
            refuse(first_owner[start, end], owner, "overlaps", points[start])
        else:
            first_owner[start, end] = owner


def join_plates(plates: Sequence[Plate], symmetric: bool, x: float) -> list[Plate]:
    """Return the plates with their shared points made identical, once they are seen not to cross."""
    points, index = graph.weld(np.vstack([plate.points for plate in plates]))
    if symmetric:
        points[points[:, Y] < TOLERANCE, Y] = 0
    chains = np.split(index, np.cumsum([len(plate.points) for plate in plates])[:-1])
    edges = np.array([sorted(pair) for chain in chains for pair in pairwise(chain)])
    owners = [plate for plate in plates for _ in pairwise(plate.points)]
    _check_no_crossings(points, edges, owners, x)
    return [
        replace(plate, points=points[chain]) for plate, chain in zip(plates, chains, strict=True)
    ]


def _gaps_from_edge(section: Section, plate: Plate, inward: Array) -> Iterator[tuple[Plate, float]]:
    """Yield each plate with its distance from a free edge.

    Args:
        section: The cross-section.
        plate: The plate that has the free edge.
        inward: That plate's points, beginning at the edge.
    """
    edge = shapely.Point(inward[0])
    for other, line in section.whole:
        if line is plate.points:
            line = inward[2:]  # a ring may nearly close on itself
        elif (line == inward[1]).all(axis=1).any():
            continue  # the two are joined, and the edge is that of an overhang
        if len(line) > 1:
            yield other, shapely.LineString(line).distance(edge)


def check_no_near_misses(section: Section) -> None:
    """Refuse a free edge that is so close to other plating that it was surely meant to meet it."""
    uses = Counter(tuple(point) for _, points in section.whole for point in points)
    for plate in section.plates:
        is_typed_in = plate.strake.points_m and not plate.strake.trim
        if not is_typed_in or plate.girth / 2 <= NEAR_MISS:
            continue
        for inward in (plate.points, plate.points[::-1]):
            if uses[tuple(inward[0])] > 1:
                continue
            for other, gap in _gaps_from_edge(section, plate, inward):
                if gap < NEAR_MISS:
                    raise InputError(
                        f'strake "{plate.strake.name}": its edge at {_place_words(inward[0])} is '
                        f'{1000 * gap:.1f} mm from strake "{other.strake.name}" and would not be '
                        'joined to it. Move the edge onto it, or name it in "starts_on" or "ends_on".'
                    )
