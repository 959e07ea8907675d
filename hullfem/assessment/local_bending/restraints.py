"""How the rest of the structure, and the supports, hold the shells of some cells."""

from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, unit
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import COPLANAR
from hullfem.assessment.local_bending.parts import Holds, dot, element_edges
from hullfem.meshing.edges import Adjacency


@dataclass(frozen=True, eq=False)
class Restraints:
    """How the rest of the structure holds some shells. Each is a (shells, 4) mask.

    Attributes:
        is_supported: The sides that cannot deflect.
        cannot_turn: The sides that cannot turn about themselves.
        is_propped: The corners that cannot deflect.
    """

    is_supported: Array
    cannot_turn: Array
    is_propped: Array


def restraints_of(mesh: fem.Mesh, cells: Cells, rows: Array, holds: Holds) -> Restraints:
    """Return the restraints of some of the cells' shells.

    Any other member supports a side. Any other shell keeps it from turning, and so plating that
    goes on beyond an unsupported side mirrors the cell.
    """
    shells = cells.shells[rows]
    edges = Adjacency.of(mesh.element_nodes[:, :4])
    own_edges = edges.of_cell[shells]
    is_shell = edges.side_cell < len(mesh.shells)
    is_plating = np.isin(edges.side_cell, cells.shells)
    first_normals = mesh.shell_axes[edges.first_cell[edges.side_edge[is_plating]], 2]
    facing = np.abs(dot(mesh.shell_axes[edges.side_cell[is_plating], 2], first_normals))

    def count(sides: Array) -> Array:
        return np.bincount(sides, minlength=len(edges.ends))[own_edges]

    on_rim = cells.on_rim[rows]
    has_member = count(edges.side_edge[cells.is_member[edges.side_cell]]) > 0
    on_knuckle = on_rim & (count(edges.side_edge[is_plating][facing < COPLANAR]) > 0)
    has_shell = count(edges.side_edge[is_shell]) > np.where(on_rim, 1, 2)
    ends = element_edges(mesh.shells.corners[shells]).reshape(-1, 2)
    directions = unit(np.diff(mesh.nodes[ends], axis=1)[:, 0])
    normals = np.repeat(mesh.shell_axes[shells, 2], 4, axis=0)
    is_held = holds.deflection(ends, normals).reshape(-1, 4)
    is_clamped = holds.rotation(ends, directions).reshape(-1, 4)

    is_touched = np.zeros(len(mesh.nodes), bool)
    is_touched[mesh.element_nodes[cells.is_member]] = True
    is_propped = is_touched[ends[:, 0]] | holds.deflection(ends[:, :1], normals)
    is_side = own_edges >= 0
    return Restraints(
        is_supported=is_side & (has_member | on_knuckle | is_held),
        cannot_turn=is_side & (has_shell | is_clamped),
        is_propped=is_propped.reshape(-1, 4),
    )
