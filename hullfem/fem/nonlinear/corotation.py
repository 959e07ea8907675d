"""Takes the rigid motion out of elements, so that small-strain elements serve in large rotations.

Each element has a frame that turns with it. What is left of its nodes' motion in that frame is
small, and gives local forces. This is the element-independent corotational method, with the
complete tangent. All arrays here have components in the frame.
"""

from typing import NamedTuple, Protocol

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.dofs import ROTATIONS, TRANSLATIONS
from hullfem.fem.nonlinear.rotations import VectorRates, cross_matrix, rotation_vector
from hullfem.fem.nonlinear.stiffness_kernels import Geometric, Turning, to_global


class Frames(Protocol):
    """The frames of n elements with k nodes each."""

    axes: Array
    """(n, 3, 3) whose rows are the frame's axes."""
    spin: Array
    """(n, 3, 6 k) the frame's spin per unit of the nodes' motion."""

    def spin_change(self, moments: Array) -> Array:
        """Return the (n, 6 k, 6 k) derivative of spin^T @ moments by the motion in the frame."""


class Nodal(NamedTuple):
    """What n elements with k nodes each add to the equations."""

    forces: Array
    """(n, k, 6) the forces and moments that the nodes exert on them."""
    stiffness: Array
    """(n, 6 k, 6 k) the derivative of those by the nodes' displacements and spins."""


def _node_blocks(blocks: Array) -> Array:
    """Return (n, 6 k, 6 k) matrices with these (n, k, 6, 6) blocks on their diagonals."""
    count, nodes = blocks.shape[:2]
    matrices = np.zeros((count, nodes, 6, nodes, 6))
    for node in range(nodes):
        matrices[:, node, :, node] = blocks[:, node]
    return matrices.reshape(count, 6 * nodes, 6 * nodes)


def _cross_matrices_in_a_row(forces: Array) -> Array:
    """Return (n, 3, 6 k): the cross matrix of each force and each moment in (n, k, 6) forces."""
    count = len(forces)
    matrices = cross_matrix(forces.reshape(count, -1, 3))
    return np.ascontiguousarray(matrices.transpose(0, 2, 1, 3)).reshape(count, 3, -1)


class Corotated:
    """The deformation of n elements with k nodes each, and the way back from their local forces.

    Args:
        frames: Their present frames.
        initial_axes: (n, 3, 3) their frames before loading.
        initial_places: (n, k, 3) global vectors from each one's first point to the others, before
            loading.
        places: (n, k, 3) the same vectors at present.
        rotations: (n, k, 3, 3) the rotations of the nodes.
        arms: (n, k, 3) global vectors from the nodes to the points at present, if they differ.

    Attributes:
        deformation: (n, 6 k) displacements and rotation vectors in the frames.
    """

    def __init__(
        self,
        frames: Frames,
        initial_axes: Array,
        initial_places: Array,
        places: Array,
        rotations: Array,
        arms: Array | None = None,
    ) -> None:
        self._frames = frames
        axes = frames.axes
        count, nodes = places.shape[:2]
        local_places = places @ axes.mT
        moved = local_places - initial_places @ initial_axes.mT
        turned = rotation_vector(axes[:, None] @ rotations @ initial_axes.mT[:, None])
        self.deformation = np.concatenate([moved, turned], axis=2).reshape(count, -1)
        self._rates = VectorRates(turned)
        self._arms = None if arms is None else cross_matrix(arms @ axes.mT)

        # The first point's translation and the frame's spin are the rigid part of a motion.
        motions = np.tile(np.eye(6), (count, nodes, 1, 1))
        per_spin = motions.copy()
        motions[:, :, TRANSLATIONS, ROTATIONS] = -cross_matrix(local_places)
        amounts = np.zeros((count, 6, 6 * nodes))
        amounts[:, TRANSLATIONS, TRANSLATIONS] = np.eye(3)
        amounts[:, ROTATIONS] = frames.spin
        per_spin[:, :, ROTATIONS, ROTATIONS] = self._rates.per_spin
        to_frame = np.zeros((count, nodes, 6, 6))
        to_frame[:, :, TRANSLATIONS, TRANSLATIONS] = axes[:, None]
        to_frame[:, :, ROTATIONS, ROTATIONS] = axes[:, None]
        if self._arms is not None:
            to_frame[:, :, TRANSLATIONS, ROTATIONS] = -self._arms @ axes[:, None]
        self._turning = Turning(motions.reshape(count, -1, 6), amounts, per_spin, to_frame)

    @property
    def gradient(self) -> Array:
        """(n, 6 k, 6 k) the derivative of the deformation by the nodes' global motion."""
        motions, amounts, per_spin, to_frame = self._turning
        projector = np.eye(motions.shape[1]) - motions @ amounts
        return _node_blocks(per_spin) @ projector @ _node_blocks(to_frame)

    def _balance(self, local_forces: Array) -> tuple[Array, Array]:
        """Return the (n, k, 6) balanced forces, and the (n, 6) resultant that was taken out."""
        count = len(local_forces)
        turning = self._turning
        on_spins = (local_forces.reshape(count, -1, 1, 6) @ turning.per_spin).reshape(count, 1, -1)
        resultant = on_spins @ turning.rigid_motions
        balanced = on_spins - resultant @ turning.rigid_amounts
        return balanced.reshape(count, -1, 6), resultant[:, 0]

    def balanced(self, local_forces: Array) -> Array:
        """Return the (n, k, 6) forces in the frames that do the work of (n, 6 k) local forces."""
        return self._balance(local_forces)[0]

    def nodal(self, local_forces: Array, local_stiffness: Array) -> Nodal:
        """Return the global forces, and the symmetric part of their derivative.

        The rest of the derivative is minus half the cross matrix of each node's moment.

        Args:
            local_forces: (n, 6 k) the forces that work on the deformation.
            local_stiffness: (n, 6 k, 6 k) their derivative by the deformation. It is overwritten.
        """
        balanced, resultant = self._balance(local_forces)
        local = local_forces.reshape(balanced.shape)
        geometric = Geometric(
            moment_changes=self._rates.moment_change(local[:, :, ROTATIONS]) @ self._rates.per_spin,
            spin_change=self._frames.spin_change(resultant[:, ROTATIONS]),
            levers=_cross_matrices_in_a_row(local * [1, 1, 1, 0, 0, 0]),
            swinging=_cross_matrices_in_a_row(balanced),
        )
        stiffness = np.ascontiguousarray(local_stiffness)
        to_global(self._turning, geometric, stiffness)
        if self._arms is not None:
            axes = self._frames.axes[:, None]
            of_arms = axes.mT @ cross_matrix(balanced[:, :, TRANSLATIONS]) @ self._arms @ axes
            swinging = np.zeros((*balanced.shape, 6))
            swinging[:, :, ROTATIONS, ROTATIONS] = (of_arms + of_arms.mT) / 2
            stiffness += _node_blocks(swinging)
        return Nodal((balanced[:, :, None] @ self._turning.to_frame)[:, :, 0], stiffness)


class Unturned:
    """The same for small displacements: the frames stay where they were before loading.

    Args:
        at_rest: The elements before loading.
        gradient: Their `gradient` there.
        motion: (n, k, 6) the displacements and rotations of their nodes.
    """

    def __init__(self, at_rest: Corotated, gradient: Array, motion: Array) -> None:
        self._gradient = gradient
        self.balanced = at_rest.balanced
        self.deformation = (gradient @ motion.reshape(len(motion), -1, 1))[:, :, 0]

    def nodal(self, local_forces: Array, local_stiffness: Array) -> Nodal:
        """Return the global forces and their derivative, from the local ones."""
        forces = (local_forces[:, None] @ self._gradient).reshape(len(local_forces), -1, 6)
        return Nodal(forces, self._gradient.mT @ local_stiffness @ self._gradient)
