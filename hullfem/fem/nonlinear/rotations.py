"""Finite rotations, as vectors and as matrices, and how a rotation vector answers a small spin.

A spin is a small further turn about fixed axes. Every function takes any number of leading axes.
"""

from typing import NamedTuple, Self

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.fem.dofs import ROTATIONS, TRANSLATIONS

_SERIES_BELOW = 0.1
"""The angle in radians below which a series replaces formulas that lose their digits."""


def cross_matrix(vectors: Array) -> Array:
    """Return the (..., 3, 3) matrices that take the cross product of each vector with another."""
    matrices = np.zeros((*vectors.shape, 3))
    for axis, row, column in ((0, 2, 1), (1, 0, 2), (2, 1, 0)):
        matrices[..., row, column] = vectors[..., axis]
        matrices[..., column, row] = -vectors[..., axis]
    return matrices


def rotation_matrix(vectors: Array) -> Array:
    """Return the (..., 3, 3) rotations about each vector, by its length in radians."""
    half_turns = lengths(vectors)[..., None, None] / np.pi
    cross = cross_matrix(vectors)
    return (
        np.eye(3) + np.sinc(half_turns) * cross + np.sinc(half_turns / 2) ** 2 / 2 * cross @ cross
    )


def rotation_vector(matrices: Array) -> Array:
    """Return the (..., 3) vectors of rotations by less than half a turn."""
    sines = (matrices[..., [2, 0, 1], [1, 2, 0]] - matrices[..., [1, 2, 0], [2, 0, 1]]) / 2
    cosines = (np.einsum("...ii->...", matrices) - 1) / 2
    angles = np.arctan2(lengths(sines), cosines)
    return sines / np.sinc(angles / np.pi)[..., None]


class VectorRates:
    """How some rotation vectors change under a spin.

    Args:
        vectors: (..., 3) rotation vectors.

    Attributes:
        per_spin: (..., 3, 3) the change of each vector per unit of spin.
    """

    def __init__(self, vectors: Array) -> None:
        self._vectors = vectors
        angle = lengths(vectors)[..., None, None]
        square = angle * angle
        self._eta = 1 / 12 + square * (1 / 720 + square / 30240)
        self._mu = 1 / 360 + square * (1 / 7560 + square / 201600)
        is_large = angle >= _SERIES_BELOW
        large = angle[is_large]
        self._eta[is_large] = (1 - large / 2 / np.tan(large / 2)) / large**2
        above = large**2 + 4 * np.cos(large) + large * np.sin(large) - 4
        self._mu[is_large] = above / (4 * large**4 * np.sin(large / 2) ** 2)
        cross = cross_matrix(vectors)
        self._cross_twice = cross @ cross
        self.per_spin = np.eye(3) - cross / 2 + self._eta * self._cross_twice

    def moment_change(self, moments: Array) -> Array:
        """Return the (..., 3, 3) derivative of per_spin^T @ moments by the rotation vector."""
        outer = self._vectors[..., :, None] * moments[..., None, :]
        dot = np.einsum("...ii->...", outer)[..., None, None]
        return (
            self._eta * (dot * np.eye(3) + outer - 2 * outer.mT)
            + self._mu * self._cross_twice @ outer.mT
            - cross_matrix(moments) / 2
        )


class Pose(NamedTuple):
    """Where the nodes are, and how they have turned."""

    motion: Array
    """(nodes, 6) the displacements, and the sums of all spins so far."""
    rotations: Array
    """(nodes, 3, 3) rotation matrices."""

    @classmethod
    def at_rest(cls, node_count: int) -> Self:
        """Return the pose of a mesh that has not moved."""
        return cls(np.zeros((node_count, 6)), np.tile(np.eye(3), (node_count, 1, 1)))

    @property
    def displacements(self) -> Array:
        """(nodes, 3)."""
        return self.motion[:, TRANSLATIONS]

    def moved(self, change: Array) -> "Pose":
        """Return the pose after further displacements and spins, six numbers for each node."""
        by_node = change.reshape(-1, 6)
        return Pose(self.motion + by_node, rotation_matrix(by_node[:, ROTATIONS]) @ self.rotations)
