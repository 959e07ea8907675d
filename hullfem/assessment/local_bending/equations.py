"""Solves the equations of many plates and beams, without assembling them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from hullfem.arrays import Array

_TOLERANCE = 1e-7
"""The force that may be left over, relative to the load."""
_MOST_ITERATIONS = 2000
_GROUNDING = 1e-9
"""The share of its own stiffness that ties each unknown to the ground, so that none can drift."""


class NotConvergedError(ArithmeticError):
    """The equations could not be solved."""


@dataclass(frozen=True, eq=False)
class Alike:
    """Plates or beams that have one shape.

    Attributes:
        stiffness: (outer, outer) that of the shape.
        edges: Where the unknowns of each edge are among the shape's outer ones.
        factors: (n,) the factor on the stiffness, for each of them.
        unknowns: (n, outer) the unknown of the whole that each of their own follows.
        scales: (n, outer) their own motion for a unit of that unknown.
    """

    stiffness: Array
    edges: Sequence[slice]
    factors: Array
    unknowns: Array
    scales: Array

    def own(self, motions: Array) -> Array:
        """Return their (n, outer) motions, from those of the whole."""
        return self.scales * motions[self.unknowns]

    def forces(self, own_motions: Array) -> Array:
        """Return the (n, outer) forces that hold them in their own motions."""
        return self.factors[:, None] * (own_motions @ self.stiffness)


class Equations:
    """The stiffness of all plates and beams together.

    The supports stand close together, so a disturbance dies out within a few plates. Conjugate
    gradients then need few steps, however large the hull is.

    Args:
        groups: The plates and beams.
        springs: For each unknown, the stiffness that ties it to the ground.
        is_free: A mask of the unknowns that are not held.
    """

    def __init__(self, groups: Sequence[Alike], springs: Array, is_free: Array) -> None:
        self._groups = groups
        self._is_free = is_free
        self._unknowns = np.concatenate([np.zeros(0, int), *(g.unknowns.ravel() for g in groups)])
        diagonals = [g.factors[:, None] * g.scales * np.diag(g.stiffness) for g in groups]
        diagonal = self.gather(diagonals)
        self._springs = springs + _GROUNDING * diagonal
        is_used = is_free & (diagonal > _GROUNDING)
        self._scales = np.where(is_used, 1 / np.sqrt(np.where(is_used, diagonal + springs, 1)), 0)
        self._edge_flexibilities = self._invert_edges()

    def gather(self, forces: Sequence[Array]) -> Array:
        """Return the forces on the unknowns, from each group's (n, outer) forces."""
        scaled = [
            (own * group.scales).ravel() for group, own in zip(self._groups, forces, strict=True)
        ]
        return np.bincount(self._unknowns, np.concatenate([[], *scaled]), len(self._is_free))

    def _invert_edges(self) -> list[tuple[Array, Array]]:
        """For each size of edge, return the unknowns and the flexibility of each edge alone."""
        by_size = defaultdict(list)
        for group in self._groups:
            for edge in group.edges:
                by_size[edge.stop - edge.start].append((group, edge))
        found = []
        for size, edges in by_size.items():
            firsts = np.unique(np.concatenate([g.unknowns[:, edge.start] for g, edge in edges]))
            unknowns = firsts[:, None] + np.arange(size)
            blocks = np.zeros((len(firsts), size, size))
            for group, edge in edges:
                scales = group.scales[:, edge] * self._scales[group.unknowns[:, edge]]
                weighted = (group.factors[:, None] * scales)[:, :, None] * scales[:, None]
                rows = np.searchsorted(firsts, group.unknowns[:, edge.start])
                np.add.at(blocks, rows, weighted * group.stiffness[edge, edge])
            blocks[:, np.arange(size), np.arange(size)] = 1 + _GROUNDING
            found.append((unknowns, np.linalg.inv(blocks)))
        return found

    def _times(self, scaled: Array) -> Array:
        motions = self._scales * scaled
        forces = self.gather([group.forces(group.own(motions)) for group in self._groups])
        return self._scales * (forces + self._springs * motions)

    def _relax(self, forces: Array) -> Array:
        motions = forces.copy()
        for unknowns, flexibilities in self._edge_flexibilities:
            motions[unknowns] = (flexibilities @ forces[unknowns, None])[:, :, 0]
        return motions

    def solve(self, forces: Array) -> Array:
        """Return the motions under some forces on the unknowns."""
        shape = len(forces), len(forces)
        scaled, failure = cg(
            LinearOperator(shape, self._times, dtype=float),
            self._scales * forces,
            rtol=_TOLERANCE,
            maxiter=_MOST_ITERATIONS,
            M=LinearOperator(shape, self._relax, dtype=float),
        )
        if failure:
            raise NotConvergedError
        return self._scales * scaled
