"""Finds the port half of a hull's shell in a cross-section, from its keel to its deck edge."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import FAR, Y, Z, segment_lengths

_STEEPEST_DECK = math.radians(30)
_NARROWEST_DECK = 0.25
"""A ledge is the deck only if it spans this share of the way across the half section."""


@dataclass(frozen=True, eq=False)
class Outline:
    """The shell in half a cross-section.

    Attributes:
        points: (n, 2), in metres, with the hull on their left. They start on the centreline, or
            at the inner deck edge of a hull that does not reach it.
        area: That of the half section, in m².
        area_left_out: That of other bodies in the half section, such as a rudder, in m².
    """

    points: Array
    area: float
    area_left_out: float


def _in_one_piece(half: shapely.Geometry, neck: float) -> tuple[shapely.Polygon, float]:
    """Return the main body of a half section, and the area of the rest.

    Bodies above each other on the centreline, as a bulb and the stem, are joined by a thin neck.
    """
    parts = [part for part in shapely.get_parts(half) if part.area]
    on_centreline = [part for part in parts if part.bounds[0] <= 0]
    if len(on_centreline) > 1:
        heights = [
            shapely.get_coordinates(part & shapely.box(0, -FAR, neck, FAR))[:, Z]
            for part in on_centreline
        ]
        lowest_top = min(each.max() for each in heights)
        highest_foot = max(each.min() for each in heights)
        joining = shapely.box(0, lowest_top - neck, neck, highest_foot + neck)
        parts = list(shapely.get_parts(shapely.union_all([*parts, joining])))
    main = max(parts, key=lambda part: part.area)
    return main, sum(part.area for part in parts) - main.area


def _deck_edge(ring: Array) -> int:
    """Return the index at which an anticlockwise outline leaves the side and turns onto the deck."""
    steps = np.diff(ring, axis=0)
    faces_up = np.abs(steps[:, Z]) < -steps[:, Y] * math.tan(_STEEPEST_DECK)
    is_high = ring[:-1, Z] > ring[:, Z].min() + np.ptp(ring[:, Z]) / 3
    widest_after = np.maximum.accumulate(ring[::-1, Y])[::-1][:-1]
    is_outermost = ring[:-1, Y] >= widest_after
    for start in np.flatnonzero(faces_up & is_high & is_outermost):
        end = start + np.argmin(np.append(faces_up[start:], False))
        span = ring[start, Y] - ring[:, Y].min()
        if ring[start, Y] - ring[end, Y] >= _NARROWEST_DECK * span:
            return int(start)
    return int(np.lexsort((ring[:, Y], ring[:, Z]))[-1])


def _starting_at(ring: Array, index: int) -> Array:
    """Return a closed ring, whose last point repeats its first, from another of its points."""
    return np.vstack([ring[index:-1], ring[: index + 1]])


def outline_of(body: shapely.Geometry, tolerance: float, neck: float) -> Outline | None:
    """Return the shell of a cross-section whose centreline is y = 0, or None if it has none.

    Args:
        body: All that the section encloses.
        tolerance: How far a point may lie off a straight line and still be left out, in metres.
        neck: The half-breadth that joins a bulb to the stem above it, in metres.
    """
    half = body & shapely.box(0, -FAR, FAR, FAR)
    if half.area < neck**2:
        return None
    main, area_left_out = _in_one_piece(half, neck)
    ring = shapely.get_coordinates(shapely.orient_polygons(main.simplify(tolerance)).exterior)
    if (on_centreline := np.flatnonzero(ring[:, Y] <= 0)).size:
        ring = _starting_at(ring, on_centreline[ring[on_centreline, Z].argmin()])
        points = ring[: _deck_edge(ring) + 1]
    else:
        ring = _starting_at(ring, int(ring[:, Z].argmin()))
        inner_edge = len(ring) - 1 - _deck_edge(ring[::-1] * [-1, 1])
        points = np.vstack([ring[inner_edge:-1], ring[: _deck_edge(ring) + 1]])
    if segment_lengths(points).sum() < 2 * neck:
        return None
    return Outline(points, main.area, area_left_out)
