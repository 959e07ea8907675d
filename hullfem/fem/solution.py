"""A solved load case, and the words that errors use for parts of a mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullfem.arrays import Array, lengths, resultant
from hullfem.fem.cases import Case
from hullfem.fem.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Modes:
    values: Array
    """Buckling factors, or frequencies in cycles per unit of time; rising."""
    shapes: Array
    """(modes, nodes, 6), each with a greatest displacement of one."""


@dataclass(frozen=True, eq=False)
class Solution:
    mesh: Mesh
    case: Case
    """Under inertia relief, its last load is the inertia that balances the others."""
    motion: Array
    """(nodes, 6): displacements and rotations in global axes."""
    loads: Array
    """(nodes, 6): the consistent nodal loads."""
    reactions: Array
    """(nodes, 6): what supports and grounded springs exert on the structure."""
    link_resultant: Array
    """Force and moment that equations and springs between nodes fail to balance by themselves."""
    residual: float
    """The force left over at free nodes, relative to the load."""
    dofs: int
    buckling: Modes | None = None
    vibration: Modes | None = None

    @cached_property
    def applied(self) -> Array:
        """Total force, and moment about the origin."""
        return resultant(self.mesh.nodes, self.loads)

    @cached_property
    def reaction(self) -> Array:
        return resultant(self.mesh.nodes, self.reactions) + self.link_resultant

    @cached_property
    def _gross(self) -> float:
        sums = (
            lengths(each.reshape(-1, 3)).reshape(-1, 2) @ [1, 1 / self.mesh.size]
            for each in (self.loads, self.reactions)
        )
        return float(max(each.sum() for each in sums))

    def relative(self, total: Array) -> float:
        """A force and moment about the origin, over the gross load on the structure."""
        force, moment = total[:3], total[3:] - np.cross(self.mesh.middle, total[:3])
        return float(max(lengths(force), lengths(moment) / self.mesh.size) / (self._gross or 1.0))

    @cached_property
    def imbalance(self) -> float:
        """How far the reactions are from balancing the loads, relative to the gross load."""
        return self.relative(self.applied + self.reaction)


def place_words(point: Array) -> str:
    return "(" + ", ".join(f"{value:.6g}" for value in point.round(3) + 0.0) + ")"


@dataclass(frozen=True, eq=False)
class Names:
    """Words for nodes and elements. A caller that knows better names overrides these."""

    mesh: Mesh

    def nodes(self, nodes: Array) -> str:
        place = place_words(self.mesh.nodes[nodes].mean(axis=0))
        if len(nodes) == 1:
            return f"node {nodes[0]} at {place}"
        return f"the part with node {nodes[0]} ({len(nodes)} nodes near {place})"

    def element(self, element: int) -> str:
        return f"element {element} at {place_words(self.mesh.centres[element])}"
