"""The bending of the cells that are no rectangles: cut by an opening, tightly curved, or odd in shape.

Such a cell bends under its own load, and because its edges move. The first share is found on a fine
mesh of the cell alone, with its edges held. The second is what remains of the mesh's own bending,
once the first share is taken from it as the mesh has it. So nothing counts twice.
"""

from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths, sum_rows, unit
from hullfem.assessment.lateral_loads import LateralLoad, Patches
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import COPLANAR
from hullfem.assessment.local_bending.halving import Pieces
from hullfem.assessment.local_bending.parts import Holds, dot, element_edges, greatest
from hullfem.assessment.local_bending.plate_stresses import ShellStresses, on_faces, per_moment
from hullfem.fem.elements import shells as shell_elements
from hullfem.fem.linalg.factorisation import Factorisation
from hullfem.fem.locating import nearest
from hullfem.meshing.details.curving import CurvedShells
from hullfem.meshing.edges import Adjacency

_PIECES_ACROSS = 10
"""A cell's shells are halved until it has about this many pieces across."""
_MOST_HALVINGS = 3
_RIGID = 1e6
"""A held direction is tied to the ground by this many times the node's own stiffness."""
_GROUNDING = 1e-12
"""Every other direction is tied by this share of it, so that no cell can drift."""
_SAMPLES = (np.arange(6) + 0.5) / 3 - 1
"""A patch is taken as point loads at these places, from -1 to 1 along each of its sides."""
_PIECES_SEARCHED = 6
_SIDE_MIDDLES = (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2


@dataclass(frozen=True, eq=False)
class _Restraints:
    """How the rest of the structure holds some shells. Each is a (shells, 4) mask.

    Attributes:
        is_supported: The sides that cannot deflect.
        cannot_turn: The sides that cannot turn about themselves.
        is_propped: The corners that cannot deflect.
    """

    is_supported: Array
    cannot_turn: Array
    is_propped: Array


def _restraints(mesh: fem.Mesh, cells: Cells, rows: Array, holds: Holds) -> _Restraints:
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
    return _Restraints(
        is_supported=is_side & (has_member | on_knuckle | is_held),
        cannot_turn=is_side & (has_shell | is_clamped),
        is_propped=is_propped.reshape(-1, 4),
    )


class _HeldCells:
    """A mesh of cells that each stand alone, on supports that do not move.

    Args:
        parent: The mesh that they come from.
        shells: Their shells in it.
        pieces: The pieces of those shells.
        points: (pieces, 4, 3) where the corners of the pieces are.
        restraints: Those of the shells.

    Attributes:
        mesh: The pieces as shells.
        corners: (pieces, 4) their nodes in it.
        is_held: (pieces, 4) a mask of the sides that are held in any way.
    """

    def __init__(
        self,
        parent: fem.Mesh,
        shells: Array,
        pieces: Pieces,
        points: Array,
        restraints: _Restraints,
    ) -> None:
        _, first, corners = np.unique(pieces.corners, return_index=True, return_inverse=True)
        self.corners = corners.reshape(-1, 4)
        self._first = first
        nodes = self.corners.copy()
        nodes[pieces.is_triangle, 3] = -1
        whole = parent.shells
        own = shells[pieces.shell]
        family = fem.Shells(
            nodes, whole.sections, whole.section[own], whole.axis[own], whole.offset[own]
        )
        self.mesh = fem.Mesh(points.reshape(-1, 3)[first], family)
        self._moduli = np.array([section.abd[3:] for section in whole.sections])[family.section]

        def on_sides(mask: Array) -> Array:
            return np.pad(mask, ((0, 0), (0, 1)))[pieces.shell[:, None], pieces.sides]

        is_supported = on_sides(restraints.is_supported)
        cannot_turn = on_sides(restraints.cannot_turn)
        self.is_held = is_supported | cannot_turn
        is_propped = dot(pieces.shapes == 1, restraints.is_propped[pieces.shell, None] * 1) > 0
        stiffness = fem.stiffness(self.mesh)
        held = self._held_directions(is_supported, cannot_turn, is_propped)
        sizes = np.repeat(stiffness.diagonal().reshape(-1, 2, 3).sum(axis=2), 3, axis=1)
        springs = (_RIGID * held + _GROUNDING * np.eye(6)) * sizes[:, :, None]
        self._factorisation = Factorisation(stiffness, np.ones(sizes.shape, bool), springs)

    def _held_directions(self, is_supported: Array, cannot_turn: Array, is_propped: Array) -> Array:
        """Return (nodes, 6, 6): a sum of projections on the directions in which each node is held."""
        ends = element_edges(self.corners)
        along = unit(np.diff(self.mesh.nodes[ends[cannot_turn]], axis=1))
        normals = self.mesh.shell_axes[np.nonzero(cannot_turn)[0], None, 2]
        mirrored = np.cross(along, normals)
        held = np.zeros((len(self.mesh.nodes), 6, 6))
        held[ends[is_supported], :3, :3] = np.eye(3)
        held[ends[is_supported & cannot_turn]] = np.eye(6)
        held[self.corners[is_propped], :3, :3] = np.eye(3)
        for directions, block in ((mirrored, held[:, :3, :3]), (along, held[:, 3:, 3:])):
            np.add.at(block, ends[cannot_turn], directions[..., None] * directions[..., None, :])
        return held

    def at_nodes(self, values: Array) -> Array:
        """Return a value for each node, from the (pieces, 4) that its pieces have there."""
        return values.ravel()[self._first]

    def motion(self, forces: Array) -> Array:
        """Return the (nodes, 6) motion under (pieces, 4) forces along the normals at the corners."""
        vectors = forces[:, :, None] * self.mesh.shell_axes[:, None, 2]
        loads = np.zeros((len(self.mesh.nodes), 6))
        loads[:, :3] = sum_rows(self.corners.ravel(), vectors.reshape(-1, 3), len(loads))
        return self._factorisation.solve(loads.reshape(-1, 1)).reshape(-1, 6)

    def moments(self, motion: Array) -> Array:
        """Return the (pieces, 4, 3) moments per breadth at the corners, in N."""
        (strains,) = shell_elements.strains(self.mesh, motion[None], shell_elements.AT_CORNERS)
        return strains[:, :, :6] @ self._moduli.mT


class IrregularCells:
    """The cells that are not regular, under one set of supports. There must be some.

    Args:
        mesh: The mesh.
        cells: Its cells.
        holds: The supports.
    """

    def __init__(self, mesh: fem.Mesh, cells: Cells, holds: Holds) -> None:
        self._mesh = mesh
        self._cells = cells
        self._rows = rows = np.flatnonzero(~cells.is_regular[cells.cell])
        self._shells = shells = cells.shells[rows]
        self._per_moment = per_moment(mesh)[shells]
        restraints = _restraints(mesh, cells, rows, holds)
        corners = mesh.shells.corners[shells]
        pieces = Pieces.whole(cells.copies.corners[rows])
        self._coarse = _HeldCells(mesh, shells, pieces, mesh.nodes[corners], restraints)
        self._nodes = self._coarse.at_nodes(corners)

        sides = np.diff(mesh.nodes[element_edges(mesh.shells.corners[cells.shells])], axis=2)
        shell_sizes = cells.mean(lengths(sides).max(axis=(1, 2)))
        across = (cells.sizes.min(axis=1) / shell_sizes)[cells.cell[rows]]
        halvings = np.round(np.log2(_PIECES_ACROSS / across)).clip(0, _MOST_HALVINGS)
        for done in range(int(halvings.max())):
            pieces = pieces.halved(halvings[pieces.shell] > done)
        self._pieces = pieces
        self._fine = _HeldCells(mesh, shells, pieces, self._points(), restraints)

    def _points(self) -> Array:
        """Return where the corners of the pieces are.

        They lie on the curve of a cell that has nodes inside. Without such a node, the mesh does not
        tell how much of its load a cell carries as an arch, and it is taken as flat.
        """
        mesh = self._mesh
        cells = self._cells
        pieces = self._pieces
        shells = self._shells[pieces.shell]
        points = pieces.shapes @ mesh.nodes[mesh.shells.corners[shells]]
        has_inner_node = np.bincount(np.delete(cells.copies.part, cells.rim), None, cells.count) > 0
        is_arch = (has_inner_node & (cells.curvature != 0))[cells.cell[self._rows[pieces.shell]]]
        if is_arch.any():
            points[is_arch] = CurvedShells(mesh).point(
                shells[is_arch, None], pieces.shapes[is_arch]
            )
        return points

    def _fine_forces(self, patches: Patches) -> Array:
        """Return the (pieces, 4) lateral forces at the corners of the pieces."""
        fine = self._fine.mesh
        whole = patches[~patches.is_partial]
        on_shells = np.bincount(whole.shells, whole.forces, len(self._mesh.shells))[self._shells]
        pressures = on_shells / lengths(self._mesh.shell_area_vectors[self._shells])
        on_pieces = pressures[self._pieces.shell] * lengths(fine.shell_area_vectors)
        shares = np.where(self._pieces.is_triangle[:, None], [1 / 3, 1 / 3, 1 / 3, 0], 1 / 4)
        forces = on_pieces[:, None] * shares

        partial = patches[patches.is_partial & np.isin(patches.shells, self._shells)]
        if len(partial.shells):
            places = np.stack(np.meshgrid(_SAMPLES, _SAMPLES), axis=2).reshape(-1, 2)
            points = (partial.centres[:, None] + places @ partial.half_sides).reshape(-1, 3)
            found = nearest(fine.nodes[self._fine.corners], points, _PIECES_SEARCHED)
            normals = np.repeat(self._mesh.shell_axes[partial.shells, 2], len(places), axis=0)
            at_points = np.repeat(partial.forces / len(places), len(places))
            at_points *= dot(normals, fine.shell_axes[found.elements, 2])
            forces += sum_rows(found.elements, at_points[:, None] * found.shapes, len(forces))
        return forces

    def read(self, found: ShellStresses, motion: Array, load: LateralLoad, membrane: Array) -> None:
        """Give the shells of the irregular cells their stresses.

        Args:
            found: What the shells of all cells have. It is changed in place.
            motion: (nodes, 6) that of the mesh.
            load: The case's lateral load.
            membrane: (shells, 3) the membrane stresses of the shells of all cells.
        """
        pieces = self._pieces
        rows = self._rows
        by_edges = motion[self._nodes] - self._coarse.motion(load.corner_forces[self._shells])
        by_load = self._fine.motion(self._fine_forces(load.patches))
        at_corners = self._fine.moments(by_load)
        at_corners += pieces.shapes @ self._coarse.moments(by_edges)[pieces.shell]
        # A piece is read on its sides that are held, and otherwise at its centre.
        centres = at_corners.mean(axis=1, keepdims=True)
        moments = np.where(self._fine.is_held[:, :, None], _SIDE_MIDDLES @ at_corners, centres)
        moments = np.concatenate([moments, centres], axis=1)
        shell = np.repeat(pieces.shell, moments.shape[1])
        bending = moments.reshape(-1, 3) * self._per_moment[shell, None]
        starts = np.searchsorted(shell, np.arange(len(rows)))
        found.stresses[rows] = on_faces(membrane[rows], bending, starts)
        found.bending[rows] = bending[greatest(shell, fem.von_mises(bending), len(rows))]

        cell = self._cells.cell[rows]
        sags = np.zeros(self._cells.count)
        deflections = lengths(by_load[self._fine.corners, :3]).max(axis=1)
        np.maximum.at(sags, cell[pieces.shell], deflections)
        found.deflections[rows] = sags[cell]
