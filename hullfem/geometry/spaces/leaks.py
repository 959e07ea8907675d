"""Puts into words where a cell is not closed."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import ConvexHull

from hullfem.arrays import Array, lengths
from hullfem.fem.solution import place_words
from hullfem.geometry.spaces.walls import Walls, facet_of
from hullfem.model.schema import TOLERANCE

_NEARER_THE_AIR = 1.1
"""Of the free edges on the shortest way out, this weight chooses the last."""


def _outermost_sides(walls: Walls) -> Array:
    """Return the sides that have no part of the hull in front of them."""
    sides = np.arange(2 * len(walls.facets))
    facing = walls.facing(sides)
    extremes = walls.points[ConvexHull(walls.points, qhull_options="QJ").vertices]
    furthest = np.full(len(sides), -np.inf)
    for point in extremes:
        furthest = np.maximum(furthest, facing @ point)
    return sides[furthest < (facing * walls.centres[facet_of(sides)]).sum(axis=1) + TOLERANCE]


def gap_to_the_outside(walls: Walls, side: int, level: float) -> str | None:
    """Return words for the free edge that lies on the shortest way from a side to the open air."""
    joints = walls.joints.below(level)
    facets = facet_of(joints.sides)
    middles = joints.ends.mean(axis=1)
    steps = lengths(walls.centres[facets] - middles[:, None]).sum(axis=1)
    count = 2 * len(walls.facets)
    ways = sparse.csr_matrix((steps, tuple(joints.sides.T)), shape=(count, count))
    from_inside = dijkstra(ways, directed=False, indices=side)
    from_outside = dijkstra(ways, directed=False, indices=_outermost_sides(walls), min_only=True)
    detours = from_inside[joints.sides].min(axis=1)
    detours += _NEARER_THE_AIR * from_outside[joints.sides].min(axis=1)
    detours[facets[:, 0] != facets[:, 1]] = np.inf
    if not np.isfinite(detours).any():
        return None
    edge = detours.argmin()
    member = walls.member_of(facets[edge, 0])
    return f'past the free edge of "{member.name}" at {place_words(middles[edge])}'


def gap_in_section(walls: Walls, sides: Array, x: float, level: float) -> str | None:
    """Return words for the gap through which the cell of some sides passes an x, if it does."""
    joints = walls.joints.below(level)
    is_own = np.isin(joints.sides[:, 0], sides)
    pairs = joints.sides[is_own].ravel()
    in_front = walls.centres[facet_of(pairs)] + 2 * TOLERANCE * walls.facing(pairs)
    is_forward = (in_front[:, 0] > x).reshape(-1, 2)
    rim = joints.ends[is_own][is_forward[:, 0] != is_forward[:, 1]].reshape(-1, 3)
    if not len(rim):
        return None
    _, least_y, least_z = rim.min(axis=0).round(3) + 0.0
    _, greatest_y, greatest_z = rim.max(axis=0).round(3) + 0.0
    return (
        f"at x = {x:g} m, where nothing closes it between y = {least_y:g} and {greatest_y:g} m "
        f"and z = {least_z:g} and {greatest_z:g} m"
    )
