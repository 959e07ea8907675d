"""Shape functions of the ten-node tetrahedron and the twenty-node brick.

Nodes are in the order of Abaqus and VTK: the corners, and then the middles of `edges`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from hullfem.arrays import Array

Rule = tuple[Array, Array]
"""Points and weights."""


def _gauss(count: int, dimensions: int) -> Rule:
    points, weights = np.polynomial.legendre.leggauss(count)
    index = np.array(list(product(range(count), repeat=dimensions)))
    return points[index], weights[index].prod(axis=1)


def _monomials(powers: Array, natural: Array) -> Array:
    return (natural[:, None, :] ** powers).prod(axis=2)


def _powers(kept: Callable[[tuple[int, ...]], bool]) -> Array:
    return np.array([each for each in product(range(3), repeat=3) if kept(each)])


@dataclass(frozen=True, eq=False)
class Shape:
    corners: Array
    """In natural coordinates."""
    edges: Array
    faces: Array
    """(faces, 4) corners, numbered as Abaqus does. They turn anticlockwise seen from inside,
    and a triangle repeats its last."""
    powers: Array
    """Of the polynomial's terms."""
    rule: Rule
    stress_points: Array
    """Where the stress is most accurate, one for each corner."""

    @cached_property
    def natural(self) -> Array:
        return np.vstack([self.corners, self.corners[self.edges].mean(axis=1)])

    def __len__(self) -> int:
        return len(self.natural)

    @cached_property
    def _coefficients(self) -> Array:
        return np.linalg.inv(_monomials(self.powers, self.natural))

    def values(self, natural: Array) -> Array:
        """(points, nodes)."""
        return _monomials(self.powers, natural) @ self._coefficients

    def slopes(self, natural: Array) -> Array:
        """(points, 3, nodes)."""
        terms = [
            _monomials(np.maximum(self.powers - step, 0), natural) * (self.powers @ step)
            for step in np.eye(3, dtype=int)
        ]
        return np.stack(terms, axis=1) @ self._coefficients

    @cached_property
    def _linear_terms(self) -> tuple[Array, Array]:
        most = 1 if len(self.corners) == 4 else 3
        powers = _powers(lambda each: max(each) < 2 and sum(each) <= most)
        return powers, np.linalg.inv(_monomials(powers, self.corners))

    def linear(self, natural: Array) -> Array:
        """(points, corners): the functions of the element without its midside nodes."""
        powers, coefficients = self._linear_terms
        return _monomials(powers, natural) @ coefficients

    @cached_property
    def face_nodes(self) -> Array:
        """(faces, nodes): true for the nodes of each face."""
        corners: Array = np.eye(len(self.corners), dtype=bool)[self.faces].max(axis=1)
        return np.hstack([corners, corners[:, self.edges].all(axis=2)])


def _ring(corners: tuple[int, ...]) -> list[tuple[int, int]]:
    return list(zip(corners, (*corners[1:], corners[0]), strict=True))


_TETRA_POINTS = (5 - 5**0.5) / 20 + np.eye(4)[:, 1:] / 5**0.5
_BRICK_CORNERS = np.array(
    [(x, y, z) for z in (-1.0, 1.0) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
)
TETRAHEDRON = Shape(
    np.eye(4)[:, 1:],
    np.array([*_ring((0, 1, 2)), (0, 3), (1, 3), (2, 3)]),
    np.array([(0, 1, 2, 2), (0, 3, 1, 1), (1, 3, 2, 2), (2, 3, 0, 0)]),
    _powers(lambda each: sum(each) <= 2),
    (_TETRA_POINTS, np.full(4, 1 / 24)),
    _TETRA_POINTS,
)
BRICK = Shape(
    _BRICK_CORNERS,
    np.array([*_ring((0, 1, 2, 3)), *_ring((4, 5, 6, 7)), *((k, k + 4) for k in range(4))]),
    np.array([(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)]),
    _powers(lambda each: each.count(2) < 2),
    _gauss(3, 3),
    _BRICK_CORNERS / 3**0.5,
)
FACE_RULE = _gauss(3, 2)
