"""The plating of a hull as facets, and the cells that it divides space into.

Each facet has two sides. Side 2k is the front of facet k, which its normal points to, and side
2k + 1 is its back. Around every edge, each side looks at one side of the next facet. Sides that are
joined so, edge after edge, bound one cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from hullfem.arrays import Array, unit
from hullfem.geometry.spaces.columns import area_vectors, volume_below
from hullfem.geometry.topology.members import Member
from hullfem.model.schema import TOLERANCE

OUTSIDE = -1
"""The cell of the sides that face the open air or the sea."""
NOWHERE = -2
"""The cell of the sides that face beyond an end of the model, or are above the level."""
_OFF_THE_EDGES = np.array([1.7e-5, 1.1e-5])
"""An upright ray is moved this far in x and y, in m, so that it runs along no wall or edge."""
_NO_VOLUME = 1e-7
_FACETS_TRIED = 32
"""How many of the facets with the nearest centres are searched for a point."""


def sides_of(facets: Array) -> Array:
    """Return the (n, 2) front and back of some facets."""
    return 2 * facets[:, None] + np.arange(2)


def facet_of(sides: Array) -> Array:
    """Return the facet that each of some sides belongs to."""
    return sides // 2


class OnFacets(NamedTuple):
    """Where some points are, beside the facets nearest to them.

    Attributes:
        facets: The facet of each point.
        heights: How far the point is in front of that facet's plane, in m.
        misses: How far it is beyond the facet's edges, in m; zero if it is straight above it.
    """

    facets: Array
    heights: Array
    misses: Array


@dataclass(frozen=True, eq=False)
class Joints:
    """The pairs of sides that look at each other around an edge.

    Attributes:
        sides: The (n, 2) sides. At a free edge they are the front and back of one facet.
        ends: The (n, 2, 3) ends of the edge, in m.
    """

    sides: Array
    ends: Array

    def below(self, level: float) -> "Joints":
        """Return those whose edge reaches below a level."""
        is_wet = self.ends[:, :, 2].min(axis=1) < level - TOLERANCE / 2
        return Joints(self.sides[is_wet], self.ends[is_wet])


class Walls:
    """Facets that share their corners where they meet.

    Args:
        points: The (n, 3) corners, in m.
        facets: The (m, 4) corners of each facet. A triangle repeats its last.
        members: The members of the hull.
        member: For each facet, its index in `members`.
        extent: The least and greatest x of the model. Nothing leaks through these two planes.
    """

    def __init__(
        self,
        points: Array,
        facets: Array,
        members: Sequence[Member],
        member: Array,
        extent: tuple[float, float],
    ) -> None:
        self.points = points
        self.facets = facets
        self.members = members
        self.member = member
        self.extent = extent
        self.corners = points[facets]
        self.centres = self.corners.mean(axis=1)
        following = np.roll(self.corners, -1, axis=1)
        middles = np.broadcast_to(self.centres[:, None], self.corners.shape)
        self._fans = np.stack([self.corners, following, middles], axis=2)
        fan_areas = area_vectors(self._fans.reshape(-1, 3, 3)).reshape(-1, 4, 3)
        self.normals = unit(fan_areas.sum(axis=1))
        self.cells = cache(self._cells)
        self._trees: dict[bytes, KDTree] = {}

    def named(self, names: Sequence[str]) -> Array:
        """Return the facets of some members or entries."""
        is_named = [each.name in names or each.entry in names for each in self.members]
        return np.flatnonzero(np.array(is_named, bool)[self.member])

    def member_of(self, facet: int) -> Member:
        """Return the member that a facet is a part of."""
        return self.members[self.member[facet]]

    def facing(self, sides: Array) -> Array:
        """Return the unit vectors in which some sides look."""
        return self.normals[facet_of(sides)] * np.where(sides % 2, -1, 1)[:, None]

    def triangles(self, sides: Array) -> Array:
        """Return some sides as (n, 3, 3) triangles, whose area vectors look the way that they do."""
        fans = self._fans[facet_of(sides)]
        is_back = sides % 2 == 1
        fans[is_back] = fans[is_back][:, :, ::-1]
        return fans.reshape(-1, 3, 3)

    def nearest(self, points: Array, among: Array) -> OnFacets:
        """Return the nearest of some facets to each of (n, 3) points."""
        key = among.tobytes()
        if key not in self._trees:
            self._trees[key] = KDTree(self.centres[among])
        _, nearby = self._trees[key].query(points, k=min(len(among), _FACETS_TRIED))
        tried = among[nearby.reshape(len(points), -1)]
        outwards, offsets = self._borders
        beyond = np.einsum("ntek,nk->nte", outwards[tried], points) - offsets[tried]
        misses = np.maximum(beyond.max(axis=2), 0)
        heights = np.einsum(
            "ntk,ntk->nt", points[:, None] - self.centres[tried], self.normals[tried]
        )
        best = np.arange(len(points)), np.hypot(misses, heights).argmin(axis=1)
        return OnFacets(tried[best], heights[best], misses[best])

    @cached_property
    def _borders(self) -> tuple[Array, Array]:
        """Each edge's outward unit vector in its facet's plane, and its distance along that."""
        edges = np.roll(self.corners, -1, axis=1) - self.corners
        outwards = unit(np.cross(edges, self.normals[:, None]))
        return outwards, (outwards * self.corners).sum(axis=2)

    def side_met(self, point: Array, upwards: bool = False) -> int | None:
        """Return the first side that a ray meets straight below or above a point, if there is one."""
        place = point[:2] + _OFF_THE_EDGES
        least, greatest = self._plans
        near = np.flatnonzero(((least <= place) & (place <= greatest)).all(axis=1))
        triangles = self._fans[near].reshape(-1, 3, 3)
        arms = triangles[:, :, :2] - place
        first = np.roll(arms, -1, axis=1)
        second = np.roll(arms, -2, axis=1)
        weights = first[:, :, 0] * second[:, :, 1] - first[:, :, 1] * second[:, :, 0]
        is_hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
        weights = weights[is_hit]
        heights = (weights * triangles[is_hit, :, 2]).sum(axis=1) / weights.sum(axis=1)
        distances = heights - point[2] if upwards else point[2] - heights
        if not (distances > 0).any():
            return None
        met = np.where(distances > 0, distances, np.inf).argmin()
        front, back = sides_of(np.repeat(near, 4)[is_hit])[met]
        front_looks_up = weights[met, 0] > 0
        return int(back if front_looks_up == upwards else front)

    @cached_property
    def _plans(self) -> tuple[Array, Array]:
        """The least and the greatest x and y of each facet."""
        return self.corners[:, :, :2].min(axis=1), self.corners[:, :, :2].max(axis=1)

    def _outwards(self, corners: Array) -> Array:
        """Return -1 for the edges or facets that lie in the aft end, 1 in the forward end, else 0."""
        aft, forward = ((np.abs(corners[:, :, 0] - x) < TOLERANCE).all(axis=1) for x in self.extent)
        return forward.astype(int) - aft

    @cached_property
    def joints(self) -> Joints:
        """All of them, but for those that would lead out through an end of the model."""
        edges = np.stack([self.facets, np.roll(self.facets, -1, axis=1)], axis=2).reshape(-1, 2)
        has_length = edges[:, 0] != edges[:, 1]
        facets = np.repeat(np.arange(len(self.facets)), 4)[has_length]
        edges = edges[has_length]
        # Seen along an edge from its lower node, a facet's front looks towards rising angles if
        # the facet runs along the edge the same way.
        looks_ahead = 2 * facets + (edges[:, 0] > edges[:, 1])
        looks_behind = 2 * facets + (edges[:, 0] < edges[:, 1])
        edges = np.sort(edges, axis=1)
        ends = self.points[edges]
        along = unit(ends[:, 1] - ends[:, 0])
        zero_angle = unit(np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)]))
        right_angle = np.cross(along, zero_angle)

        def angles_of(vectors: Array) -> Array:
            return np.arctan2(
                (vectors * right_angle).sum(axis=1), (vectors * zero_angle).sum(axis=1)
            )

        angles = angles_of(self.centres[facets] - ends[:, 0])
        order = np.lexsort((angles, edges[:, 1], edges[:, 0]))
        firsts = np.flatnonzero(np.diff(edges[order], axis=0, prepend=-1).any(axis=1))
        lasts = np.append(firsts[1:], len(order)) - 1
        following = np.empty_like(order)
        following[order] = np.roll(order, -1)
        following[order[lasts]] = order[firsts]

        outwards = self._outwards(ends)
        to_the_end = (angles_of(np.outer(outwards, [1, 0, 0])) - angles) % (2 * np.pi)
        to_the_next = (angles[following] - angles) % (2 * np.pi)
        is_free = following == np.arange(len(order))
        leads_out = (outwards != 0) & (is_free | (to_the_end < to_the_next))
        sides = np.column_stack([looks_ahead, looks_behind[following]])
        return Joints(sides[~leads_out], ends[~leads_out])

    def _side_under(self, sides: Array) -> int | None:
        """Return the side that lies under the lowest of some sides which look down, if any does."""
        facing = self.facing(sides)
        starts = self.centres[facet_of(sides)] + TOLERANCE * facing
        lowest = np.lexsort((starts[:, 2], facing[:, 2] > -TOLERANCE))[0]
        return self.side_met(starts[lowest])

    def _cells(self, level: float) -> Array:
        """Return for each side the number of its cell, or OUTSIDE or NOWHERE.

        Nothing above the level counts, so a tank with an open top is a cell below that top. With
        an infinite level, only closed cells are.
        """
        count = 2 * len(self.facets)
        facets = facet_of(np.arange(count))
        looks_beyond = (
            self._outwards(self.corners)[facets] * self.facing(np.arange(count))[:, 0] > 0
        )
        is_wet = self.corners[:, :, 2].min(axis=1)[facets] < level - TOLERANCE / 2
        counts = is_wet & ~looks_beyond
        pairs = self.joints.below(level).sides
        skins = _joined(pairs, count)

        # A skin that encloses nothing is the outer face of a body: of the hull, or of something
        # that stands free in a cell. It belongs to the cell that is under it.
        open_air = count
        top = min(level, self.points[:, 2].max() + 1)
        more = []
        for skin in np.unique(skins[counts]):
            sides = np.flatnonzero(skins == skin)
            if volume_below(self.triangles(sides), top) < _NO_VOLUME:
                under = self._side_under(sides)
                more.append([sides[0], open_air if under is None else under])
        cells = _joined(np.vstack([pairs, *more]), count + 1)
        cells = np.where(cells == cells[open_air], OUTSIDE, cells)[:count]
        return np.where(counts, cells, NOWHERE)


def _joined(pairs: Array, count: int) -> Array:
    """Return a label for each of some things, which is equal for those that pairs connect."""
    links = sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(links, directed=False)[1]
