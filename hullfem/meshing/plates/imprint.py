"""Gives a mesh a line of edges wherever a flat plate meets it.

A node that is nearly in the right place is moved there, if the structure keeps its shape. Else an
edge or a shell is split.
"""

from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array, lengths, unit
from hullfem.geometry.flats.fitting import GAP
from hullfem.geometry.flats.planes import Plane
from hullfem.meshing.plates.patchwork import Patchwork
from hullfem.meshing.plates.polygons import area_vector, corner_sines

_NEAR_AN_END = 0.35
"""Within this share of an edge from its end, moving the node is tried before splitting the edge."""
_NEAR_A_SIDE = 0.25
"""A point that is within this share of a side's length from it would leave a thin triangle."""
_STEEP = 0.5
"""An edge leaves a plane, however short it is, if it rises by this share of its length."""

Edge = tuple[int, int]


def _nearest_on_sides(corners: Array, point: Array) -> tuple[Array, Array]:
    """Return the point on each side of a polygon that is nearest to a point, and its distance."""
    sides = np.roll(corners, -1, axis=0) - corners
    shares = ((point - corners) * sides).sum(axis=1) / (sides * sides).sum(axis=1)
    nearest = corners + shares.clip(0, 1)[:, None] * sides
    return nearest, lengths(nearest - point)


def _distance_inside(corners: Array, point: Array) -> float:
    """Return how far a point is off a polygon, or infinity if it is not over it."""
    normal = unit(area_vector(corners))
    sides = np.roll(corners, -1, axis=0) - corners
    if (np.cross(sides, point - corners) @ normal).min() <= 0:
        return np.inf
    return abs(float((point - corners.mean(axis=0)) @ normal))


def _end_moved_to(work: Patchwork, edge: Edge, point: Array) -> int | None:
    """Move the nearer end of an edge to a point on it, and return it. None if it cannot go there."""
    distances = lengths(work.points[list(edge)] - point)
    nearer = edge[distances.argmin()]
    if distances.min() < _NEAR_AN_END * distances.sum() and work.try_to_move(nearer, point):
        return nearer
    return None


def _node_on_edge(work: Patchwork, edge: Edge, point: Array) -> int:
    """Return a node at a point of an edge: one of its ends, moved there, or else a new one."""
    moved = _end_moved_to(work, edge, point)
    return work.split_edge(*edge, point) if moved is None else moved


def _node_in_shell(work: Patchwork, number: int, point: Array) -> int:
    """Return a node at a point inside a shell: a corner, moved there, or the hub of a fan."""
    cell = work.cell(number)
    corners = work.points[cell.nodes]
    nearest = cell.nodes[lengths(corners - point).argmin()]
    if work.try_to_move(nearest, point):
        return nearest
    node = work.add_node(point)
    fan = cell.sides()
    _, distances = _nearest_on_sides(corners, point)
    first, second = fan[distances.argmin()]
    is_thin = distances.min() < _NEAR_A_SIDE * lengths(work.points[first] - work.points[second])
    if is_thin and not work.is_seam(first, second):
        (beyond,) = set(work.cells_on(first, second)) - {number}
        ring = work.cell(beyond).nodes
        side = next(k for k, s in enumerate(work.cell(beyond).sides()) if set(s) == {first, second})
        normal = unit(area_vector(work.points[ring]))
        grown = np.insert(work.points[ring], side + 1, point, axis=0)
        is_level = abs((point - work.points[first]) @ normal) < work.tolerance / 2
        if is_level and corner_sines(grown, normal).min() > -1e-9:
            work.put_on_side(beyond, first, second, node)  # The next shell takes the thin triangle.
            fan.remove((first, second))
    work.replace_cell(number, [[*side, node] for side in fan])
    return node


def pin(work: Patchwork, point: Array) -> int | None:
    """Return a node of the mesh at a point, which stays there. None if no shell is that near."""
    shells = work.shells_near(point - GAP, point + GAP)[0].tolist()
    if not shells:
        return None
    cells = [work.cell(number) for number in shells]
    nodes = [node for cell in cells for node in cell.nodes]
    sides = [side for cell in cells for side in cell.sides()]
    to_nodes = lengths(work.points[nodes] - point)
    found = [_nearest_on_sides(work.points[cell.nodes], point) for cell in cells]
    on_sides, to_sides = (np.concatenate(each) for each in zip(*found, strict=True))
    if to_nodes.min() < work.tolerance:
        node = nodes[to_nodes.argmin()]
        work.try_to_move(node, point)
    elif to_sides.min() < work.tolerance:
        edge, place = sides[to_sides.argmin()], on_sides[to_sides.argmin()]
        to_ends = lengths(work.points[list(edge)] - place)
        is_at_end = to_ends.min() < work.tolerance / 2
        node = edge[to_ends.argmin()] if is_at_end else _node_on_edge(work, edge, place)
    else:
        off_shells = [_distance_inside(work.points[cell.nodes], point) for cell in cells]
        if min(off_shells) > GAP:
            return None
        node = _node_in_shell(work, shells[int(np.argmin(off_shells))], point)
    work.keep_in(node, *np.eye(3))
    return node


class Imprint:
    """The line along which one plate meets a mesh.

    Args:
        work: The mesh.
        plane: The plate's plane.
        area: Its shape there; None to cut the whole mesh, with its flanges, along the plane.
    """

    def __init__(self, work: Patchwork, plane: Plane, area: shapely.Geometry | None) -> None:
        self._work = work
        self._plane = plane
        self._normal = plane.normal
        self._reach = None if area is None else area.buffer(GAP, quad_segs=2)
        self._box = np.array([[-np.inf] * 3, [np.inf] * 3])
        if self._reach is not None:
            shapely.prepare(self._reach)
            corners = plane.corners(self._reach)
            self._box = np.array([corners.min(axis=0) - GAP, corners.max(axis=0) + GAP])

    def _shells(self) -> list[int]:
        """Return the shells that may meet the plate."""
        low, high = self._box
        shells, boxes = self._work.shells_near(low, high, with_flanges=self._reach is None)
        half_depths = (boxes[:, 1] - boxes[:, 0]) @ np.abs(self._normal) / 2
        heights = np.abs(self._plane.heights(boxes.mean(axis=1)))
        return shells[heights <= half_depths + self._work.tolerance].tolist()

    def _edges(self) -> Array:
        sides = [side for k in self._shells() for side in self._work.cell(k).sides()]
        return np.unique(np.sort(np.array(sides, int).reshape(-1, 2), axis=1), axis=0)

    def _on_plate(self, points: Array) -> Array:
        if self._reach is None:
            return np.ones(len(points), bool)
        return shapely.contains_xy(self._reach, *self._plane.local(points).T)

    def _heights(self, edges: Array) -> Array:
        """Return those of the edges' ends above the plane, with zero for the ends that are on it.

        Of a short edge that leaves the plane steeply, only the nearer end is on it.
        """
        ends = self._work.points[edges]
        heights = self._plane.heights(ends)
        is_on = np.abs(heights) < self._work.tolerance
        is_steep = np.abs(heights[:, 1] - heights[:, 0]) > _STEEP * lengths(ends[:, 1] - ends[:, 0])
        short = np.flatnonzero(is_on.all(axis=1) & is_steep)
        farther = edges[short, np.abs(heights[short]).argmax(axis=1)]
        return np.where(is_on & ~np.isin(edges, farther), 0.0, heights)

    def _nodes_on_plane(self) -> set[int]:
        edges = self._edges()
        return set(edges[self._heights(edges) == 0].tolist())

    def _split_edges(self) -> None:
        work = self._work
        edges = self._edges()
        heights = self._heights(edges)
        on_plane = np.unique(edges[heights == 0])
        for node in on_plane[self._on_plate(work.points[on_plane])].tolist():
            work.keep_in(node, self._normal)
        crosses = heights[:, 0] * heights[:, 1] < 0
        edges, heights = edges[crosses], np.abs(heights[crosses])
        moved: set[int] = set()
        # Those whose ends are nearest come first, for moving one node may serve several edges.
        in_order = edges[np.argsort(heights.min(axis=1) / heights.sum(axis=1))].tolist()
        # All moves come before any split. A node that cannot leave its stiffener may still slide
        # along it, and a split beside that node would leave a tiny triangle with a false stress.
        for make_node in (_end_moved_to, _node_on_edge):
            for edge in in_order:
                if not moved.isdisjoint(edge):
                    continue
                start, end = work.points[edge]
                first, second = self._plane.heights(work.points[edge])
                point = start + first / (first - second) * (end - start)
                if not self._on_plate(point[None])[0]:
                    continue
                if (node := make_node(work, tuple(edge), point)) is not None:
                    work.keep_in(node, self._normal)
                    moved.add(node)

    def _split_shell(self, number: int, on_plane: set[int]) -> None:
        """Cut off each part of a shell that is on one side of the plane, between nodes on it."""
        ring = self._work.cell(number).nodes
        stops = [k for k, node in enumerate(ring) if node in on_plane]
        if len(stops) < 2:
            return
        twice = ring + ring
        arcs = [twice[a : b + 1] for a, b in pairwise([*stops, stops[0] + len(ring)])]
        heights = [self._plane.heights(self._work.points[arc[1:-1]]) for arc in arcs]
        above = [arc for arc, own in zip(arcs, heights, strict=True) if len(own) and own.min() > 0]
        if above and any((own < 0).any() for own in heights):
            taken = {node for arc in above for node in arc[1:-1]}
            self._work.replace_cell(number, [*above, [node for node in ring if node not in taken]])

    def cut(self) -> None:
        """Split the edges and the shells that cross the plate."""
        self._split_edges()
        on_plane = self._nodes_on_plane()
        for number in self._shells():
            self._split_shell(number, on_plane)

    def edges(self) -> Array:
        """Return the (n, 2) edges of the mesh that lie in the plane, on the plate or beside it."""
        edges = self._edges()
        edges = edges[~self._heights(edges).any(axis=1)]
        lines = shapely.linestrings(self._plane.local(self._work.points[edges]))
        return edges[shapely.intersects(self._reach, lines)]
