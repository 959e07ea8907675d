"""Divides the convex polygons that cutting leaves into quadrilaterals and triangles."""

from functools import cache
from itertools import combinations, pairwise

import numpy as np

from hullfem.arrays import Array, lengths, unit

_TRIANGLE_COST = 0.4
"""What a triangle costs beyond its shape, so that a fair quadrilateral is chosen before two."""
_FLAT_CORNER = 1e-4
"""The least sine that a corner is given, which makes a flat or re-entrant one very costly."""

Ring = tuple[int, ...]
"""Nodes in order around a polygon."""


def area_vector(corners: Array) -> Array:
    """Return a polygon's normal times its area, from its (n, 3) corners."""
    arms = corners[1:] - corners[0]
    moments = arms[:-1].T @ arms[1:]
    return (moments - moments.T)[[1, 2, 0], [2, 0, 1]] / 2


def corner_sines(corners: Array, normal: Array) -> Array:
    """Return the sine of each corner of a polygon. It is negative at a re-entrant one."""
    count = len(corners)
    leaving = unit(corners[np.arange(1, count + 1) % count] - corners)
    arriving = leaving[np.arange(-1, count - 1)]
    x, y, z = normal
    turned = arriving @ np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]])
    return (turned * leaving).sum(axis=1)


def side_lengths(corners: Array) -> Array:
    """Return the length of each side of a polygon."""
    return lengths(corners - corners[np.arange(-1, len(corners) - 1)])


def divided(ring: Ring, points: Array) -> list[Ring]:
    """Return the elements that fill a polygon with the squarest corners."""
    normal = unit(area_vector(points[list(ring)]))

    @cache
    def cost(element: Ring) -> float:
        worst = max(corner_sines(points[list(element)], normal).min(), _FLAT_CORNER)
        return 1 / worst - 1 + (_TRIANGLE_COST if len(element) == 3 else 0)

    @cache
    def best(first: int, last: int) -> tuple[float, list[Ring]]:
        """Return the cost and the elements of the part between two corners and their chord."""
        if last - first < 2:
            return 0.0, []
        between = range(first + 1, last)
        ways = []
        for others in (*combinations(between, 2), *combinations(between, 1)):
            corners = (first, *others, last)
            element = tuple(ring[k] for k in corners)
            parts = [best(a, b) for a, b in pairwise(corners)]
            total = cost(element) + sum(own for own, _ in parts)
            ways.append((total, [element, *(each for _, own in parts for each in own)]))
        return min(ways, key=lambda way: way[0])

    return best(0, len(ring) - 1)[1]
