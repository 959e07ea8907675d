"""A solved load case, and the words that errors use for parts of a mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullfem.arrays import Array, lengths, resultant
from hullfem.fem.cases import Case
from hullfem.fem.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Modes:
    """The modes of buckling or of vibration, lowest first."""

    values: Array
    """(modes,) buckling factors, or frequencies in cycles per unit of time."""
    shapes: Array
    """(modes, nodes, 6) motions, each with a greatest displacement of one."""


@dataclass(frozen=True, eq=False)
class Solution:
    """How a mesh moves under one load case, in the units of the mesh and its loads."""

    mesh: Mesh
    """The mesh that was solved."""
    case: Case
    """The case. Under inertia relief, its last loads are the inertia of each free body."""
    motion: Array
    """(nodes, 6) displacements, and rotations in radians, in global axes."""
    loads: Array
    """(nodes, 6) the forces and moments at the nodes that do the same work as the loads."""
    reactions: Array
    """(nodes, 6) what supports and grounded springs exert on the structure."""
    link_resultant: Array
    """(6,) the force and moment that equations and springs between nodes fail to balance."""
    residual: float
    """The force left over at free nodes, relative to the load."""
    dofs: int
    """The number of unknowns."""
    buckling: Modes | None = None
    """The buckling modes, if the case asked for them."""
    vibration: Modes | None = None
    """The natural modes, if the case asked for them."""
    pressure_kept_direction: bool = False
    """Whether a pressure kept its direction in the modes because it is not conservative."""
    places: Array | None = None
    """(nodes, 3) where the nodes are, if equilibrium was found in the deformed shape."""

    def _resultant(self, forces: Array) -> Array:
        return resultant(self.mesh.nodes if self.places is None else self.places, forces)

    @cached_property
    def applied(self) -> Array:
        """(6,) the total force of the loads, and their moment about the origin."""
        return self._resultant(self.loads)

    @cached_property
    def reaction(self) -> Array:
        """(6,) the total force of the reactions, and their moment about the origin."""
        return self._resultant(self.reactions) + self.link_resultant

    @cached_property
    def _gross_load(self) -> float:
        """The summed sizes of the loads, or of the reactions if that is more, as a force."""

        def gross(nodal: Array) -> float:
            return lengths(nodal[:, :3]).sum() + lengths(nodal[:, 3:]).sum() / self.mesh.size

        return float(max(gross(self.loads), gross(self.reactions)))

    def relative(self, total: Array) -> float:
        """Return the size of a force and moment, over the gross load on the structure.

        Args:
            total: (6,) a force, and a moment about the origin.
        """
        force = total[:3]
        moment = total[3:] - np.cross(self.mesh.middle, force)
        size = max(float(lengths(force)), float(lengths(moment)) / self.mesh.size)
        return size / (self._gross_load or 1.0)

    @cached_property
    def imbalance(self) -> float:
        """How far the reactions are from balancing the loads, relative to the gross load."""
        return self.relative(self.applied + self.reaction)


def place_words(point: Array) -> str:
    """Return a point's coordinates as text for a message."""
    rounded = point.round(3) + 0.0  # adding zero turns -0 into 0
    return "(" + ", ".join(f"{value:.6g}" for value in rounded) + ")"


@dataclass(frozen=True, eq=False)
class Names:
    """Words for nodes and elements in errors. A caller that knows better names overrides them."""

    mesh: Mesh
    """The mesh whose parts are named."""

    def nodes(self, nodes: Array) -> str:
        """Return words for one node, or for the part of the mesh that several make up.

        Args:
            nodes: (n,) node indices.
        """
        place = place_words(self.mesh.nodes[nodes].mean(axis=0))
        if len(nodes) == 1:
            return f"node {nodes[0]} at {place}"
        return f"the part with node {nodes[0]} ({len(nodes)} nodes near {place})"

    def element(self, element: int) -> str:
        """Return words for an element.

        Args:
            element: Its number in the mesh.
        """
        return f"element {element} at {place_words(self.mesh.centres[element])}"
