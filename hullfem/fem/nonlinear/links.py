"""Equations between nodes as the structure moves: links turn, and plain equations stay linear.

A link's equation holds for the motion that is seen from its leader, in axes that turn with that
node. Each pair of a leader and another node is treated as an element in the leader's frame.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hullfem.arrays import Array
from hullfem.fem.analysis.constraints import Reduction, Restraint, equation_matrix, reduction
from hullfem.fem.dofs import dofs_of
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.corotation import Corotated, Nodal
from hullfem.fem.nonlinear.frames import LeaderFrames
from hullfem.fem.nonlinear.rotations import Pose

_PLAIN = -1
"""In place of the leader of an equation that does not turn."""


def _inverse(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return the inverse of a matrix that falls apart into small blocks on its diagonal."""
    _, block_of = connected_components(matrix, directed=False)
    sizes = np.bincount(block_of)[block_of]
    order = np.argsort(block_of, kind="stable")
    inverse = sparse.csr_array(matrix.shape)
    for size in np.unique(sizes):
        members = order[sizes[order] == size].reshape(-1, size)
        rows = np.repeat(members, size, axis=1).ravel()
        columns = np.tile(members, size).ravel()
        blocks = np.linalg.inv(matrix[rows, columns].reshape(-1, size, size))
        inverse += sparse.csr_array((blocks.ravel(), (rows, columns)), shape=matrix.shape)
    return inverse


class Linked(NamedTuple):
    """The equations, made linear about one pose."""

    map: Reduction
    """From a change of the unknowns to one of the nodes' motion that keeps the equations."""
    closing: Array
    """(6 nodes,) the motion of the dependent directions that closes the equations' gaps."""
    gap: float
    """The greatest gap, as a share of the mesh's size or in radians."""
    nodal: Nodal | None
    """What the forces in the links add, for each pair of nodes."""


class Links:
    """The supports' axes and the equations of a mesh.

    Args:
        mesh: The mesh.
        held: Its supports.
        may_turn: Whether links turn with their leaders.

    Attributes:
        initial: Their reduction before loading. The same directions stay dependent throughout.
        pairs: (n, 2) each leader, with each other node of its links.
    """

    def __init__(self, mesh: Mesh, held: Restraint, may_turn: bool = True) -> None:
        self.initial = reduction(mesh, held)
        self._bases = held.rotation()
        self._active = np.array(list(self.initial.pivots), dtype=int)
        self._dependent = np.array(list(self.initial.pivots.values()), dtype=int)
        terms = equation_matrix(mesh.equations, held.fixed.size).tocoo()
        scales = np.tile(np.repeat([mesh.size, 1.0], 3), len(mesh.nodes))
        self._gap_scales = abs(terms) @ scales + np.finfo(float).tiny

        leaders = [
            each.turns_with if may_turn and each.turns_with is not None else _PLAIN
            for each in mesh.equations
        ]
        leader = np.array(leaders, dtype=int)[terms.row]
        node, direction = np.divmod(terms.col, 6)
        plain = leader == _PLAIN
        self._plain = sparse.csr_array(
            (terms.data[plain], (terms.row[plain], terms.col[plain])), shape=terms.shape
        )
        turning = ~plain & (node != leader)
        self.pairs, pair = np.unique(
            np.column_stack([leader, node])[turning], axis=0, return_inverse=True
        )
        columns = 12 * pair.ravel() + 6 + direction[turning]
        self._on_deformation = sparse.csr_array(
            (terms.data[turning], (terms.row[turning], columns)),
            shape=(terms.shape[0], 12 * len(self.pairs)),
        )
        self._places = mesh.nodes[self.pairs] - mesh.nodes[self.pairs[:, :1]]

    def _corotated(self, pose: Pose) -> Corotated:
        rotations = pose.rotations[self.pairs]
        displacements = pose.displacements[self.pairs]
        places = self._places + (displacements - displacements[:, :1])
        global_axes = np.broadcast_to(np.eye(3), (len(self.pairs), 3, 3))
        return Corotated(
            LeaderFrames(rotations[:, 0]), global_axes, self._places, places, rotations
        )

    def at(self, pose: Pose, unbalanced: Array) -> Linked:
        """Make the equations linear about a pose.

        Args:
            pose: The pose.
            unbalanced: (6 nodes,) the elements' forces less the loads, which the links take up.
        """
        size = len(unbalanced)
        if not len(self.pairs):
            return Linked(self.initial, np.zeros(size), 0.0, None)
        turned = self._corotated(pose)
        gaps = self._plain @ pose.motion.ravel() + self._on_deformation @ turned.deformation.ravel()
        gradient = turned.gradient
        columns = np.broadcast_to(dofs_of(self.pairs)[:, None], gradient.shape).ravel()
        starts = np.arange(0, gradient.size + 1, 12)
        by_motion = sparse.csr_array((gradient.ravel(), columns, starts), (len(starts) - 1, size))
        rows = ((self._plain + self._on_deformation @ by_motion) @ self._bases)[self._active]

        inverse = _inverse(rows[:, self._dependent])
        to_dependent = self._bases[:, self._dependent] @ inverse
        independent = sparse.diags_array(1.0 - self.initial.dependent.ravel())
        matrix = sparse.csr_array((self._bases - to_dependent @ rows) @ independent)
        link_forces = -(to_dependent.T @ unbalanced)
        local_forces = (self._on_deformation[self._active].T @ link_forces).reshape(-1, 12)
        return Linked(
            map=replace(self.initial, matrix=matrix),
            closing=-(to_dependent @ gaps[self._active]),
            gap=float(np.abs(gaps / self._gap_scales).max()),
            nodal=turned.nodal(local_forces, np.zeros(gradient.shape)),
        )
