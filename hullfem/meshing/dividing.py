"""Divides lines into element edges."""

import math

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.graph import PointsOnEdges

LONGEST_EDGE = 1.42
"""No edge of a shell should be longer than this many times the mesh size. It just admits the
diagonal of a square element that is cut into two triangles."""
_SLACK = 1e-3
"""A line may exceed a whole number of elements by this share of one without getting another."""


def divisions(length: float, size: float) -> int:
    """Return the fewest equal parts of a length that are no longer than a size."""
    return max(1, math.ceil(length / size - _SLACK))


def subdivide(points: Array, edges: Array, sizes: Array | float) -> tuple[Array, PointsOnEdges]:
    """Divide edges into equal parts.

    Args:
        points: The points that the edges join.
        edges: The (n, 2) indices of their ends.
        sizes: The greatest length of a part, in metres, for each edge or for all.

    Returns:
        All points, with the new ones last; and the indices of the new ones on each edge.
    """
    added: list[Array] = []
    inner = {}
    for (a, b), size in zip(edges.tolist(), np.broadcast_to(sizes, len(edges)), strict=True):
        count = divisions(math.dist(points[a], points[b]), size)
        first = len(points) + len(added)
        inner[a, b] = list(range(first, first + count - 1))
        added += [points[a] + k / count * (points[b] - points[a]) for k in range(1, count)]
    return np.vstack([points, *added]), inner
