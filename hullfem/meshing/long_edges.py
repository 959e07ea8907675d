"""Halves the edges of shells that are much longer than the mesh size.

gmsh leaves such edges where it fills a strip between two stiffeners with one row of elements, and
sweeping leaves them where two slices differ much.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from hullfem.arrays import Array, unit
from hullfem.meshing.assemble import Elements
from hullfem.meshing.dividing import LONGEST_EDGE
from hullfem.meshing.edges import Adjacency

_MOST_PASSES = 4
_TRIANGLE_PENALTY = np.radians(15)
"""A triangle counts as a quad whose corners are this much further from square."""

Polygon = tuple[int, ...]
"""The nodes around an element, or around a shell that has gained nodes on its edges."""


def _distortion(element: Polygon, points: Array) -> float:
    """Return how far the worst corner of an element is from the ideal one, in radians."""
    corners = points[list(element)]
    leaving = unit(np.roll(corners, -1, axis=0) - corners)
    cosines = -(leaving * np.roll(leaving, 1, axis=0)).sum(axis=1)
    angles = np.arccos(cosines.clip(-1, 1))
    if angles.max() > np.pi - 1e-3:
        return np.inf
    if len(element) == 3:
        return float(np.abs(angles - np.pi / 3).max()) + _TRIANGLE_PENALTY
    return float(np.abs(angles - np.pi / 2).max())


def _divisions(polygon: Polygon, added: set[int]) -> Iterator[list[Polygon]]:
    """Yield each way of cutting a polygon into elements, by cuts that start at added nodes."""
    if len(polygon) <= 4:
        yield [polygon]
    for first, second in combinations(range(len(polygon)), 2):
        is_diagonal = 1 < second - first < len(polygon) - 1
        if is_diagonal and added & {polygon[first], polygon[second]}:
            one_side = polygon[first : second + 1]
            other_side = polygon[second:] + polygon[: first + 1]
            if len(one_side) <= 4:
                yield from ([one_side, *rest] for rest in _divisions(other_side, added))
            elif len(other_side) <= 4:
                yield from ([other_side, *rest] for rest in _divisions(one_side, added))


def _best_division(polygon: Polygon, added: set[int], points: Array) -> list[Polygon]:
    """Return the elements, among all that fill a polygon, whose worst one is the least distorted."""
    ways = list(_divisions(polygon, added))
    elements = {element for way in ways for element in way}
    distortions = {element: _distortion(element, points) for element in elements}
    return min(ways, key=lambda way: sorted(map(distortions.__getitem__, way), reverse=True))


def _halved_once(points: Array, elements: Elements, longest: float) -> tuple[Array, Elements]:
    adjacency = Adjacency.of(elements.nodes)
    ends = points[adjacency.ends]
    is_long = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > longest
    is_long[adjacency.side_edge[elements.is_beam[adjacency.side_cell]]] = False
    if not is_long.any():
        return points, elements
    middle_of = np.where(is_long, len(points) + np.cumsum(is_long) - 1, -1)
    points = np.vstack([points, ends[is_long].mean(axis=1)])

    shells = np.unique(adjacency.side_cell[is_long[adjacency.side_edge]])
    parents = []
    cells = []
    for shell in shells:
        sides = slice(*np.searchsorted(adjacency.side_cell, [shell, shell + 1]))
        middles = middle_of[adjacency.side_edge[sides]]
        around = np.column_stack([adjacency.side_nodes[sides, 0], middles]).ravel()
        polygon = tuple(around[around >= 0].tolist())
        for element in _best_division(polygon, set(middles.tolist()), points):
            parents.append(shell)
            cells.append(element if len(element) == 4 else (*element, -1))
    children = replace(elements[np.array(parents)], nodes=np.array(cells))
    return points, Elements.joined([elements.without(shells), children])


def shortened(points: Array, elements: Elements, size: float) -> tuple[Array, Elements]:
    """Return the points and elements with long edges halved, but for those that have a beam on them.

    Args:
        points: The (n, 3) nodes.
        elements: The elements.
        size: The mesh size, in metres.
    """
    for _ in range(_MOST_PASSES):
        count = len(points)
        points, elements = _halved_once(points, elements, LONGEST_EDGE * size)
        if len(points) == count:
            break
    return points, elements
