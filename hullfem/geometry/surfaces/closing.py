"""Finds the area that a cut through a surface encloses, although it has gaps and openings.

The hull is whatever the sea cannot reach within the cross-section. So inner plates, doubled
patches and bodies that overlap are all counted once.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hullfem.arrays import Array
from hullfem.geometry.curves import Y, Z, endless_line

DECIMALS = 7
"""Points of a cut are rounded to so many decimals of a metre, so that equal ones join."""
_OVERSHOOT = 1e-6
"""A line that closes a seam goes this far past its target, in metres, to be sure to cross it."""
_BACKWARDS = -0.5
"""A seam is not closed in a direction whose cosine with the loose end's own is less than this."""
_NEARLY_AS_NEAR = 3
_CLOSED_SHARE = 0.25
"""Lines that enclose this share of their convex hull are closed. Their loose ends are fins."""
_FLAT_SHARE = 0.15
"""A line whose convex hull is less than this share of its chord squared is one side of a hull."""
_FLAT_PENALTY = 100
_MOST_OPEN_ENDS = 16


class LooseEnd(NamedTuple):
    """An end of a line of the cut that meets no other, and the index of that line."""

    point: Array
    line: int


@dataclass(frozen=True, eq=False)
class Cut:
    """A cross-section of a surface. Lengths are in metres.

    Attributes:
        body: The area that it encloses, as a shapely geometry in (y, z).
        girth: The length of all its lines.
        stray_girth: The length of those that lie outside the body, and so enclose nothing.
        seam: The widest gap between patches that was closed.
        openings: (n, 2, 2): the straight lines that were drawn across anything wider.
    """

    body: shapely.Geometry
    girth: float
    stray_girth: float
    seam: float
    openings: Array


def joined(segments: Array) -> Array:
    """Return (n, 2, 2) segments as shapely lines that run from junction to junction."""
    rounded = segments.round(DECIMALS) + 0.0
    has_length = (rounded[:, 0] != rounded[:, 1]).any(axis=1)
    if not has_length.any():
        return np.empty(0, object)
    noded = shapely.union_all(shapely.multilinestrings(rounded[has_length]))
    return shapely.get_parts(shapely.line_merge(noded))


def _links_ahead(end: Array, heading: Array, targets: Array, seam: float) -> list[Array]:
    """Return the steps from a loose end to the nearest `targets` that do not lie behind it."""
    start = shapely.Point(end)
    near = targets[shapely.dwithin(targets, start, seam)]
    points = shapely.get_coordinates(shapely.shortest_line(start, near))[1::2]
    lengths = np.linalg.norm(points - end, axis=1)
    is_ahead = (points - end) @ heading >= _BACKWARDS * lengths - _OVERSHOOT
    if not is_ahead.any():
        return []
    return list(points[is_ahead & (lengths <= _NEARLY_AS_NEAR * lengths[is_ahead].min())])


def mend_seams(
    lines: Array, seam: float, level: float | None = None
) -> tuple[list[shapely.LineString], list[LooseEnd]]:
    """Close the gaps between the lines of a cut.

    Args:
        lines: The lines, as `joined` gives them.
        seam: The widest gap to close, in metres.
        level: The height of the water, if the cut ends there.

    Returns:
        The short lines that close the gaps, and the ends that are still loose.
    """
    polylines = [shapely.get_coordinates(line) for line in lines]
    meetings = Counter(tuple(points[k]) for points in polylines for k in (0, -1))
    surface = [] if level is None else [shapely.LineString(endless_line(Z, level))]
    links = []
    loose = []
    for index, polyline in enumerate(polylines):
        for points in (polyline, polyline[::-1]):
            end = points[-1]
            if meetings[tuple(end)] > 1 or end[Z] == level:
                continue
            heading = (end - points[-2]) / np.linalg.norm(end - points[-2])
            targets = np.array([*np.delete(lines, index), *surface, shapely.Point(points[0])])
            reached = _links_ahead(end, heading, targets, seam)
            for point in reached:
                step = point - end
                direction = step / np.linalg.norm(step) if step.any() else heading
                links.append(shapely.LineString([end, point, point + _OVERSHOOT * direction]))
            is_overshoot = meetings[tuple(points[0])] > 1 and lines[index].length < seam
            if not reached and not is_overshoot:
                loose.append(LooseEnd(end, index))
    return links, loose


def _enclosed(lines: list[shapely.Geometry]) -> shapely.Geometry:
    faces = shapely.polygonize([shapely.union_all(lines)])
    return shapely.union_all(shapely.get_parts(faces))


def connected_groups(lines: Array, reach: float = _OVERSHOOT) -> Array:
    """Return a number for each shape, the same for those that hang together within `reach`."""
    first, second = shapely.STRtree(lines).query(lines, "dwithin", reach)
    touching = coo_array((np.ones(len(first)), (first, second)), (len(lines), len(lines)))
    return connected_components(touching, directed=False)[1]


def _cheapest_pairs(costs: Array) -> tuple[tuple[int, int], ...]:
    """Pair some items off at the least sum of (n, n) `costs`. Of an odd number, one is left."""

    @cache
    def best(items: tuple[int, ...]) -> tuple[float, tuple[tuple[int, int], ...]]:
        if len(items) < 2:
            return 0.0, ()
        first, *others = items
        choices = [best(tuple(others))] if len(items) % 2 else []
        for partner in others:
            cost, pairs = best(tuple(item for item in others if item != partner))
            choices.append((cost + costs[first, partner], (*pairs, (first, partner))))
        return min(choices)

    return best(tuple(range(len(costs))))[1]


def _across_openings(lines: Array, loose: list[LooseEnd], body: shapely.Geometry) -> Array:
    """Return the (n, 2, 2) straight lines that close open decks, open transoms and holes."""
    groups = connected_groups(lines)
    outlines = {
        group: shapely.multilinestrings(lines[groups == group]).convex_hull
        for group in {groups[end.line] for end in loose}
    }
    open_groups = {
        group
        for group, outline in outlines.items()
        if (body & outline).area <= _CLOSED_SHARE * outline.area
    }
    ends = [end for end in loose if groups[end.line] in open_groups]
    if len(ends) > _MOST_OPEN_ENDS:  # as in a cut along a ragged seam, whose lines stay stray
        return np.empty((0, 2, 2))
    points = np.reshape([end.point for end in ends], (-1, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    group_of_end = groups[[end.line for end in ends]]
    spanned_areas = np.array([outlines[group].area for group in group_of_end])
    encloses_little = (group_of_end[:, None] == group_of_end) & (
        spanned_areas < _FLAT_SHARE * distances**2
    )
    pairs = _cheapest_pairs(np.where(encloses_little, _FLAT_PENALTY * distances, distances))
    return points[np.array(pairs, int).reshape(-1, 2)]


def _lid(loose: list[LooseEnd]) -> Array:
    """Return the two highest loose ends. Of those level to the millimetre, the outermost count."""
    points = np.array([end.point for end in loose])
    return points[np.lexsort((np.abs(points[:, Y]), points[:, Z].round(3)))[-2:]]


def close(segments: Array, seam: float, level: float | None = None) -> Cut:
    """Return what the segments of a cut enclose.

    Args:
        segments: (n, 2, 2): the (y, z) of both ends of each, in metres.
        seam: The widest gap between patches that is a poor seam, in metres.
        level: The height of the water, rounded to `DECIMALS`, if the cut ends there.
    """
    lines = joined(segments)
    links, loose = mend_seams(lines, seam, level)
    surface = [] if level is None else [shapely.LineString(endless_line(Z, level))]
    body = _enclosed([*lines, *links, *surface])
    openings = np.empty((0, 2, 2))
    if loose:
        mended = np.array([*lines, *links])
        openings = _across_openings(mended, loose, body)
        walls = [*lines, *links, *surface]
        body = _enclosed([*walls, *shapely.linestrings(openings)])
        if len(openings) > 1 and not connected_groups(mended).any():
            # In one hull, a deck edge may be nearer to a bilge keel's tip than to the other edge.
            lid = _lid(loose)
            under_lid = _enclosed([*walls, shapely.LineString(lid)])
            if under_lid.area > body.area:
                body = under_lid
                openings = lid[None]
    lengths = shapely.length(lines)
    lengths[lengths < seam] = 0  # where patches cross, each overshoots the other a little
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    is_stray = ~shapely.dwithin(body, middles, seam / 2)
    return Cut(
        body,
        girth=float(lengths.sum()),
        stray_girth=float(lengths[is_stray].sum()),
        seam=max((link.length for link in links), default=0.0),
        openings=openings,
    )
