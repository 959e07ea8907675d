"""The compiled loops that build the tangent stiffness of elements, and turn it into global axes.

Most factors here are sparse, so each product works on whole rows and passes over zeros. A factor on
the right is applied by transposing, since only the symmetric part of the result is wanted.
"""

from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.jit import kernel, step


class Turning(NamedTuple):
    """How n elements with k nodes each move in their frames. N stands for 6 k."""

    rigid_motions: Array
    """(n, N, 6) the nodes' motion in three translations and three spins of the whole element."""
    rigid_amounts: Array
    """(n, 6, N) how much of each of those is in a motion of the nodes."""
    per_spin: Array
    """(n, k, 6, 6) the change of each node's displacement and rotation vector with its motion."""
    to_frame: Array
    """(n, k, 6, 6) each node's motion in the frame, per unit of its global motion."""


class Geometric(NamedTuple):
    """How the balanced forces of those elements change with the motion, at fixed local forces."""

    moment_changes: Array
    """(n, k, 3, 3) a moment that works on a rotation vector changes with that vector."""
    spin_change: Array
    """(n, N, N) the frame's own rule spreads what the forces fail to balance, and it changes."""
    levers: Array
    """(n, 3, N) the forces' levers change as the element deforms."""
    swinging: Array
    """(n, 3, N) the forces turn with the frame."""


@step
def add_product(out: Array, sign: float, left: Array, right: Array) -> None:
    """Add sign * left^T @ right to `out`."""
    for inner in range(left.shape[0]):
        for row in range(left.shape[1]):
            factor = sign * left[inner, row]
            if factor != 0:
                for column in range(right.shape[1]):
                    out[row, column] += factor * right[inner, column]


@step
def _clear(matrix: Array) -> None:
    for row in range(matrix.shape[0]):
        for column in range(matrix.shape[1]):
            matrix[row, column] = 0


@step
def _transpose(matrix: Array) -> None:
    for row in range(len(matrix)):
        for column in range(row):
            matrix[row, column], matrix[column, row] = matrix[column, row], matrix[row, column]


@kernel
def _transform(blocks: Array, matrix: Array, work: Array, out: Array) -> None:
    """Set `out` to the transpose of B^T @ matrix @ B, where B has (k, 6, 6) blocks on its diagonal."""
    _clear(work)
    for node in range(len(blocks)):
        own = slice(6 * node, 6 * node + 6)
        add_product(work[own], 1.0, blocks[node], matrix[own])
    _transpose(work)
    _clear(out)
    for node in range(len(blocks)):
        own = slice(6 * node, 6 * node + 6)
        add_product(out[own], 1.0, blocks[node], work[own])


@kernel
def _balance(motions: Array, amounts: Array, matrix: Array, resultants: Array) -> None:
    """Take the resultant out of each column of forces in a matrix."""
    _clear(resultants)
    add_product(resultants, 1.0, motions, matrix)
    add_product(matrix, -1.0, amounts, resultants)


@kernel
def to_global(turning: Turning, geometric: Geometric, stiffnesses: Array) -> None:
    """Turn symmetric (n, N, N) local stiffnesses into the symmetric part of the global ones."""
    size = stiffnesses.shape[1]
    work = np.empty((size, size))
    resultants = np.empty((6, size))
    for e in range(len(stiffnesses)):
        matrix = stiffnesses[e]
        motions = turning.rigid_motions[e]
        amounts = turning.rigid_amounts[e]
        spin = amounts[3:]
        _transform(turning.per_spin[e], matrix, work, matrix)
        for node in range(size // 6):
            at = 6 * node + 3
            for i in range(3):
                for j in range(3):
                    matrix[at + i, at + j] += geometric.moment_changes[e, node, i, j]
        _balance(motions, amounts, matrix, resultants)
        add_product(matrix, 1.0, spin, geometric.levers[e])
        for i in range(size):
            for j in range(size):
                matrix[i, j] -= geometric.spin_change[e, i, j]
        _transpose(matrix)
        _balance(motions, amounts, matrix, resultants)
        add_product(matrix, 1.0, spin, geometric.swinging[e])
        _transform(turning.to_frame[e], matrix, work, matrix)
        for i in range(size):
            for j in range(i):
                matrix[i, j] = matrix[j, i] = (matrix[i, j] + matrix[j, i]) / 2
