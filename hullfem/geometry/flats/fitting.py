"""Draws the edges of a plate onto the members that they nearly meet. All is in the plate's plane."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array, lengths
from hullfem.geometry import graph
from hullfem.geometry.areas import GRID, merged
from hullfem.geometry.flats.planes import COPLANAR, lines_of, polygons_of
from hullfem.model.schema import TOLERANCE

GAP = 0.02
"""An edge of a plate that is within this of another member, in metres, is joined to it."""
_THINNEST = 1 / 40
"""The thinnest strip that is cut off an element, as a share of its size."""
_STRAIGHT = TOLERANCE / 10
"""A corner that is within this of the line between its neighbours, in metres, is no corner."""
_ALONG_A_SLIVER = 0.25
"""A sliver lies between a plate's edge and a trace if the edge is this share of its outline."""


def closeness(size: float) -> float:
    """Return how near a node or a member must be to a plane to lie in it, in metres.

    That grows with the `size` of the elements, in metres, so that no cut leaves a thin sliver.
    """
    return min(float(np.clip(_THINNEST * size, COPLANAR, GAP / 2)), size / 4)


def straightened(lines: Sequence[Array] | Array) -> list[Array]:
    """Return lines joined end to end between their junctions, without corners that do not turn."""
    if not len(lines):
        return []
    points, index = graph.weld(np.vstack(list(lines)), _STRAIGHT)
    starts = np.cumsum([0, *map(len, lines)])
    edges = graph.edges_of([index[start:end].tolist() for start, end in pairwise(starts)])
    if not len(edges):
        return []
    joined = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(points[edges])))
    return lines_of(shapely.simplify(joined, _STRAIGHT, preserve_topology=False))


def faces_between(lines: Sequence[Array]) -> Array:
    """Return the polygons that some lines enclose."""
    if not lines:
        return np.array([], dtype=object)
    points, chains = graph.join(lines)
    return graph.faces(points, graph.edges_of(chains))


def mostly_in(area: shapely.Geometry, faces: Array) -> Array:
    """Return a mask of the faces of which more than half is in an area."""
    return shapely.area(shapely.intersection(faces, area)) > shapely.area(faces) / 2


def united(faces: Array) -> shapely.Geometry:
    """Return the area that some faces cover, without corners that do not turn."""
    return polygons_of(shapely.union_all(faces, grid_size=GRID).simplify(_STRAIGHT))


def covered_by(corners: Array) -> shapely.Geometry:
    """Return the area of facets in a plane, from their (n, 4, 2) corners."""
    return polygons_of(merged(shapely.convex_hull(shapely.multipoints(corners))))


class Traces:
    """The lines along which other members meet the plane of a plate.

    Args:
        lines: The (n, 2) points of each.
        gap: How far an edge is drawn to reach them, in metres.
    """

    def __init__(self, lines: Sequence[Array], gap: float = GAP) -> None:
        self.lines = list(lines)
        self.gap = gap
        self.shape = shapely.MultiLineString(self.lines)
        shapely.prepare(self.shape)

    @cached_property
    def _corners(self) -> Array:
        """Their ends, knuckles and junctions."""
        return shapely.get_coordinates(shapely.union_all(self.shape, grid_size=GRID))

    def touch(self, points: Array, reach: float = graph.WELD) -> Array:
        """Return a mask of the (n, 2) points that are within a distance of them, in metres."""
        return shapely.dwithin(self.shape, shapely.points(points), reach)

    def _nearest(self, points: Array) -> Array:
        """Return for each point a corner near to it, or else the nearest point on a line.

        A point that is on a line already does not leave it.
        """
        corners = self._corners[lengths(self._corners - points[:, None]).argmin(axis=1)]
        may_go = self.touch((points + corners) / 2) | ~self.touch(points)
        has_corner = (lengths(corners - points) < self.gap) & may_go
        ways = shapely.shortest_line(self.shape, shapely.points(points))
        return np.where(has_corner[:, None], corners, shapely.get_coordinates(ways)[::2])

    def _corners_beside(self, start: Array, end: Array) -> Array:
        """Return in order the corners that a straight line just misses, where it is on no trace."""
        length = float(lengths(end - start))
        if length < 2 * self.gap:
            return np.zeros((0, 2))
        dx, dy = (end - start) / length
        along, aside = ((self._corners - start) @ np.array([[dx, -dy], [dy, dx]])).T
        is_between = (along > self.gap) & (along < length - self.gap)
        found = np.flatnonzero(is_between & (np.abs(aside) < self.gap))
        if not len(found):
            return np.zeros((0, 2))
        found = found[~self.touch(start + np.outer(along[found], [dx, dy]), _STRAIGHT)]
        chosen: list[int] = []
        for corner in found[np.argsort(np.abs(aside[found]))]:
            if all(abs(along[corner] - along[other]) > self.gap for other in chosen):
                chosen.append(corner)
        return self._corners[sorted(chosen, key=along.__getitem__)]

    def drawn(self, line: Array) -> Array:
        """Return a polyline moved onto them, wherever it comes within the gap."""
        if not self.lines:
            return line
        moved = line.copy()
        is_near = self.touch(line, self.gap)
        moved[is_near] = self._nearest(line[is_near])
        points = [moved[0]]
        for start, end in pairwise(moved):
            points += [*self._corners_beside(start, end), end]
        return np.array(points)

    def _is_sliver(self, face: shapely.Polygon, area: shapely.Geometry) -> bool:
        """Say whether a face is a narrow gap, or overhang, between an area's edge and a trace."""
        if not face.buffer(-0.6 * self.gap).is_empty:
            return False
        ring = shapely.get_coordinates(face.exterior)
        middles = (ring[1:] + ring[:-1]) / 2
        is_on_edge = shapely.dwithin(area.boundary, shapely.points(middles), graph.WELD)
        is_on_trace = self.touch(middles, _STRAIGHT)
        loose = lengths(np.diff(ring, axis=0))[is_on_edge & ~is_on_trace].sum()
        return bool(is_on_trace.any() and loose > _ALONG_A_SLIVER * face.length)

    def fitted(self, area: shapely.Geometry) -> shapely.Geometry:
        """Return an area whose edges lie on them, wherever they came within the gap."""
        if area.is_empty or not shapely.dwithin(self.shape, area.boundary, self.gap):
            return area
        moved = []
        for part in shapely.get_parts(area):
            outline, *holes = (self.drawn(ring) for ring in lines_of(part))
            moved.append(shapely.Polygon(outline, holes))
        if shapely.equals_exact(moved, shapely.get_parts(area), _STRAIGHT / 10).all():
            return area
        area = polygons_of(shapely.union_all([polygons_of(part) for part in moved]))
        faces = faces_between([*lines_of(area), *self.lines])
        is_sliver = np.array([self._is_sliver(face, area) for face in faces], bool)
        return united(faces[mostly_in(area, faces) != is_sliver])
