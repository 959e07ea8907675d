"""The bending of the cells that are no rectangles: cut by an opening, tightly curved, or odd in shape.

Each is a small submodel. Its shells are divided, and put on the curve that they trace. It carries
its true lateral load, and its edges move as the mesh has moved them.
"""

import numpy as np
from scipy.spatial import KDTree

from hullfem import fem
from hullfem.arrays import Array, lengths, sum_rows, unit
from hullfem.assessment.lateral_loads import LateralLoad, Patches
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.halving import SIDE_MIDDLES, Pieces
from hullfem.assessment.local_bending.parts import Holds, dot, element_edges, greatest, means
from hullfem.assessment.local_bending.plate_stresses import ShellStresses, on_faces, per_moment
from hullfem.assessment.local_bending.restraints import Restraints, restraints_of
from hullfem.fem.elements import shells as shell_elements
from hullfem.fem.linalg.factorisation import Factorisation
from hullfem.fem.locating import nearest
from hullfem.meshing.details.curving import CurvedShells

_PIECES_ACROSS = 10
"""A cell's shells are halved until it has about this many pieces across."""
_LONGEST_ON_CURVE = 0.5
"""The size of a curved cell's pieces, in units of sqrt(r t): the reach of its bending at a frame."""
_MOST_HALVINGS = 3
_CLEARANCE = 1 / 8
"""In breadths. The bending from the load is not read this near to a prop inside a cell."""
_RIGID = 1e6
"""A held direction is tied to the mesh's motion by this many times the node's own stiffness."""
_GROUNDING = 1e-12
"""Every other direction is tied by this share of it, so that no cell can drift."""
_SAMPLES = (np.arange(6) + 0.5) / 3 - 1
"""A patch is taken as point loads at these places, from -1 to 1 along each of its sides."""
_PIECES_SEARCHED = 6


def _divided(mesh: fem.Mesh, cells: Cells, rows: Array) -> Pieces:
    """Return the pieces of some of the cells' shells."""
    sides = np.diff(mesh.nodes[element_edges(mesh.shells.corners[cells.shells])], axis=2)
    shell_sizes = cells.mean(lengths(sides).max(axis=(1, 2)))
    radii = np.array([field.radius for field in cells.fields])
    on_curve = _LONGEST_ON_CURVE * np.sqrt(radii * cells.mean(mesh.thicknesses[cells.shells]))
    wanted = np.minimum(cells.sizes.min(axis=1) / _PIECES_ACROSS, on_curve)
    halvings = np.round(np.log2(shell_sizes / wanted)).clip(0, _MOST_HALVINGS)[cells.cell[rows]]
    pieces = Pieces.whole(cells.copies.corners[rows])
    for done in range(int(halvings.max())):
        pieces = pieces.halved(halvings[pieces.shell] > done)
    return pieces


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
        self._shells = cells.shells[rows]
        self._per_moment = per_moment(mesh)[self._shells]
        self._pieces = pieces = _divided(mesh, cells, rows)
        # A node that a cell had before it was divided keeps the number of its copy.
        self._numbers, first, corners = np.unique(pieces.corners, True, True)
        self._corners = corners.reshape(-1, 4)
        self._node_shell = self._shells[pieces.shell[first // 4]]
        self._node_shapes = pieces.shapes.reshape(-1, 4)[first]
        self._fine = self._fine_mesh()

        self._props = np.flatnonzero(cells.is_propped & ~cells.is_regular[cells.copies.part])
        distances, _ = KDTree(mesh.nodes[cells.copies.node[self._props]]).query(self._fine.centres)
        breadths = cells.sizes.min(axis=1)[cells.cell[rows[pieces.shell]]]
        self._is_near_prop = distances < _CLEARANCE * breadths

        stiffness = fem.stiffness(self._fine)
        held = self._hold(restraints_of(mesh, cells, rows, holds))
        # The moments at a held node are the mesh's reactions, which the pieces find anew.
        self._is_loadable = np.ones((len(held), 6), bool)
        self._is_loadable[np.asarray(held.any(axis=(1, 2))), 3:] = False
        sizes = np.repeat(stiffness.diagonal().reshape(-1, 2, 3).sum(axis=2), 3, axis=1)
        self._springs = (_RIGID * held + _GROUNDING * np.eye(6)) * sizes[:, :, None]
        self._factorisation = Factorisation(stiffness, np.ones(sizes.shape, bool), self._springs)

    def _between_nodes(self, values: Array) -> Array:
        """Interpolate (nodes, k) values of the mesh at the nodes of the pieces."""
        at_corners = values[self._mesh.shells.corners[self._node_shell]]
        return np.einsum("nc,nck->nk", self._node_shapes, at_corners)

    def _fine_mesh(self) -> fem.Mesh:
        mesh = self._mesh
        points = self._between_nodes(mesh.nodes)
        cell = self._cells.cell[np.searchsorted(self._cells.shells, self._node_shell)]
        is_curved = self._cells.curvature[cell] != 0
        if is_curved.any():
            places = self._node_shell[is_curved], self._node_shapes[is_curved]
            points[is_curved] = CurvedShells(mesh).point(*places)
        nodes = self._corners.copy()
        nodes[self._pieces.is_triangle, 3] = -1
        whole = mesh.shells
        own = self._shells[self._pieces.shell]
        shells = fem.Shells(
            nodes, whole.sections, whole.section[own], whole.axis[own], whole.offset[own]
        )
        return fem.Mesh(points, shells)

    def _hold(self, restraints: Restraints) -> Array:
        """Return (nodes, 6, 6): a sum of projections on the directions in which each node is held."""
        pieces = self._pieces
        is_supported = pieces.on_sides(restraints.is_supported)
        cannot_turn = pieces.on_sides(restraints.cannot_turn)
        self._is_held = is_supported | cannot_turn
        ends = element_edges(self._corners)
        along = unit(np.diff(self._fine.nodes[ends[cannot_turn]], axis=1))
        normals = self._fine.shell_axes[np.nonzero(cannot_turn)[0], None, 2]
        held = np.zeros((len(self._fine.nodes), 6, 6))
        held[ends[is_supported], :3, :3] = np.eye(3)
        held[self._corners[pieces.at_corners(restraints.is_propped)], :3, :3] = np.eye(3)
        across = np.cross(along, normals)
        for directions, block in ((across, held[:, :3, :3]), (along, held[:, 3:, 3:])):
            np.add.at(block, ends[cannot_turn], directions[..., None] * directions[..., None, :])
        return held

    def _following(self, motion: Array) -> Array:
        """Return the (nodes, 6) motion of the pieces that follows a motion of the mesh.

        Between two nodes that turn against each other, the plating bulges in a parabola.
        """
        mesh = self._mesh
        found = self._between_nodes(motion)
        flat = self._between_nodes(mesh.nodes)
        corners = mesh.shells.corners[self._node_shell]
        turned = np.cross(motion[corners, 3:], flat[:, None] - mesh.nodes[corners])
        normals = mesh.shell_axes[self._node_shell, 2]
        bulges = dot(self._node_shapes, dot(turned, normals[:, None])) / 2
        found[:, :3] += bulges[:, None] * normals + np.cross(found[:, 3:], self._fine.nodes - flat)
        return found

    def _lateral_forces(self, patches: Patches) -> Array:
        """Return the (pieces, 4) lateral forces at the corners of the pieces."""
        fine = self._fine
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
            found = nearest(fine.nodes[self._corners], points, _PIECES_SEARCHED)
            normals = np.repeat(self._mesh.shell_axes[partial.shells, 2], len(places), axis=0)
            at_points = np.repeat(partial.forces / len(places), len(places))
            at_points *= dot(normals, fine.shell_axes[found.elements, 2])
            forces += sum_rows(found.elements, at_points[:, None] * found.shapes, len(forces))
        return forces

    def _motions(self, motion: Array, load: LateralLoad, on_copies: Array) -> tuple[Array, Array]:
        """Return the (nodes, 6) motions of the pieces: under their lateral load alone, and in all."""
        lateral = np.zeros((len(self._numbers), 6))
        forces = self._lateral_forces(load.patches)[:, :, None] * self._fine.shell_axes[:, None, 2]
        lateral[:, :3] = sum_rows(self._corners.ravel(), forces.reshape(-1, 3), len(lateral))
        whole = lateral + dot(self._springs, self._following(motion)[:, None])
        is_copy = np.isin(self._numbers, self._cells.copies.corners[self._rows])
        whole[is_copy] += on_copies[self._numbers[is_copy]] * self._is_loadable[is_copy]
        solved = self._factorisation.solve(np.column_stack([lateral.ravel(), whole.ravel()]))
        return solved[:, 0].reshape(-1, 6), solved[:, 1].reshape(-1, 6)

    def _bending(self, motion: Array) -> Array:
        """Return (pieces, 5, 3) stresses on the top face: on the sides that are held, and otherwise
        at the centre."""
        fine = self._fine
        (strains,) = shell_elements.strains(fine, motion[None], shell_elements.AT_CORNERS)
        moduli = np.array([section.abd[3:] for section in fine.shells.sections])
        at_corners = strains[:, :, :6] @ moduli[fine.shells.section].mT
        centres = at_corners.mean(axis=1, keepdims=True)
        at_sides = np.where(self._is_held[:, :, None], SIDE_MIDDLES @ at_corners, centres)
        moments = np.concatenate([at_sides, centres], axis=1)
        return moments * self._per_moment[self._pieces.shell, None, None]

    def _away_from_props(self, by_load: Array, by_rest: Array) -> Array:
        """Return the sum of two sets of readings, without the peaks at the props inside a cell.

        Theory has no finite stress where a web ends on plating, so that peak is left to the mesh.
        """
        if not len(self._props):
            return by_load + by_rest
        shell = self._pieces.shell
        areas = lengths(self._fine.shell_area_vectors)
        over_shells = means(shell, by_rest[:, -1], areas, len(self._rows))
        is_prop = np.isin(self._cells.copies.corners[self._rows], self._props)
        is_beside = np.asarray(is_prop.any(axis=1))
        by_rest = np.where(is_beside[shell, None, None], over_shells[shell, None], by_rest)
        return np.where(self._is_near_prop[:, None, None], 0, by_load) + by_rest

    def read(
        self,
        found: ShellStresses,
        motion: Array,
        load: LateralLoad,
        on_copies: Array,
        membrane: Array,
    ) -> None:
        """Give the shells of the irregular cells their stresses.

        Args:
            found: What the shells of all cells have. It is changed in place.
            motion: (nodes, 6) that of the mesh.
            load: The case's lateral load.
            on_copies: (copies, 6) all else that acts on the cells' nodes in the mesh.
            membrane: (shells, 3) the membrane stresses of the shells of all cells.
        """
        rows = self._rows
        by_load, in_all = self._motions(motion, load, on_copies)
        readings = self._away_from_props(self._bending(by_load), self._bending(in_all - by_load))
        shell = np.repeat(self._pieces.shell, readings.shape[1])
        bending = readings.reshape(-1, 3)
        starts = np.searchsorted(shell, np.arange(len(rows)))
        found.stresses[rows] = on_faces(membrane[rows], bending, starts)
        found.bending[rows] = bending[greatest(shell, fem.von_mises(bending), len(rows))]

        cell = self._cells.cell[rows]
        sags = np.zeros(self._cells.count)
        deflections = lengths(by_load[self._corners, :3]).max(axis=1)
        np.maximum.at(sags, cell[self._pieces.shell], deflections)
        found.deflections[rows] = sags[cell]
