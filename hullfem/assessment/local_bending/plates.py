"""The plates of the fine model: their shapes, and the loads and motions that the mesh gives them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths, sum_rows, unit
from hullfem.assessment.lateral_loads import LateralLoad, Patches
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges, EdgeMotions
from hullfem.assessment.local_bending.equations import Alike
from hullfem.assessment.local_bending.parts import alike, dot, members
from hullfem.assessment.local_bending.plate_shapes import (
    SIDE_DIRECTION,
    PlateShape,
    giving,
    plate_shape,
)
from hullfem.assessment.local_bending.unknowns import Unknowns

POINT_SIZE = 0.05
"""In m. A point load is spread over a square of this side, less where it is near an edge."""
_ASPECT_STEP = 0.03
"""Plates whose proportions are within this share of each other have one shape."""
_ARCHING_STEP = 0.25
_LEAST_ARCHING = 3.0
"""Less than this, in the units of a plate of the same breadth and length, changes nothing."""
_NARROWEST = 1e-3
"""The least share of a cell that a load is spread over."""
_NOISE = 1e-6
"""Forces at inner nodes that are below this share of the greatest are rounding."""
_CONCENTRATED = 0.05
"""A cell with more than this share of its load in patches has sharp peaks of stress."""


@dataclass(frozen=True, eq=False)
class PlateGroup:
    """Cells of one shape, and their equations."""

    shape: PlateShape
    cells: Array
    equations: Alike


@dataclass(frozen=True, eq=False)
class Rectangles:
    """Loads in the places of their cells, as `PlateShape.loads` takes them."""

    cells: Array
    limits: Array
    resultants: Array

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Return the rectangles of all the parts as one set."""
        return cls(*(np.concatenate([getattr(p, key.name) for p in parts]) for key in fields(cls)))

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(self.cells[rows], self.limits[rows], self.resultants[rows])


@dataclass(frozen=True, eq=False)
class PlateLoads:
    """What the mesh puts on the plates in one case.

    Attributes:
        motions: For each group, (n, outer) before they are corrected.
        loads: For each group, (n, all) in the units of its shape.
        unbalanced: For each group, the (n, outer) forces that are left over.
        from_rims: The forces on the unknowns from whatever holds the cells in the mesh.
        on_copies: (copies, 6) what acts on the cells' nodes in the mesh, but for their lateral load.
        at_nodes: (nodes, 6) the lateral forces and the moments that hold the regular cells at each
            node, in N and N m.
        concentrated: The patches and point loads.
        is_concentrated: A mask of the cells that carry patches or point loads.
    """

    motions: list[Array]
    loads: list[Array]
    unbalanced: list[Array]
    from_rims: Array
    on_copies: Array
    at_nodes: Array
    concentrated: Rectangles
    is_concentrated: Array


class Plates:
    """The regular cells, each as a rectangular plate.

    Attributes:
        groups: Each set of cells that are alike.
        sizes: (cells, 2) the lengths of each cell's plate, in m.
        rigidities: (cells, 3, 3) from its curvatures to its moments per breadth, in N m.
        limits: (shells, 2, 2) where each of the cells' shells starts and ends in its cell.
    """

    def __init__(self, mesh: fem.Mesh, cells: Cells, edges: CellEdges, unknowns: Unknowns) -> None:
        self._mesh = mesh
        self._cells = cells
        self._edges = edges
        self._unknowns = unknowns
        self._cell_of = np.full(len(mesh.shells), -1)
        self._cell_of[cells.shells] = np.where(cells.is_regular[cells.cell], cells.cell, -1)
        self._areas = lengths(mesh.shell_area_vectors)
        self._rim_forces, self._rim_moments = unknowns.rim_matrices(cells)
        normals = np.repeat(mesh.shell_area_vectors[cells.shells], 4, axis=0)
        corners = cells.copies.corners.ravel()
        self._copy_normals = unit(sum_rows(corners, unit(normals), len(cells.copies.node)))
        self._curvatures = self._shell_curvatures()
        places = cells.places[cells.copies.corners]
        self.limits = np.stack([places.min(axis=1), places.max(axis=1)], axis=2)

        moduli = np.array([section.abd.ravel() for section in mesh.shells.sections])
        moduli = cells.mean(moduli[mesh.shells.section[cells.shells]]).reshape(-1, 6, 6)
        self.rigidities = moduli[:, 3:, 3:]
        aspects = modes.grouped(cells.sizes[:, 0] / cells.sizes[:, 1], _ASPECT_STEP)
        breadths = np.column_stack([aspects, 1 / aspects]).clip(1)
        self.sizes = cells.sizes.min(axis=1, keepdims=True) * breadths
        areas = self.sizes.prod(axis=1)
        self._factors = self.rigidities[:, 1, 1] / areas
        arching = self._arching(moduli[:, 1, 1]) * areas / self._factors
        counts = arching > _LEAST_ARCHING * aspects**2
        arching = np.where(counts, modes.rounded(arching.clip(1), _ARCHING_STEP), 0)
        self._arch_springs = arching * self._factors / areas

        ratios = self.rigidities[:, [0, 0, 2], [0, 1, 2]] / self.rigidities[:, 1, 1:2]
        degrees = np.append(edges.degrees, 2)[edges.of_cell[:, [0, 2]]]
        keys = np.column_stack([aspects, ratios.round(3), arching, degrees])
        self.groups = []
        self._group = np.full(cells.count, -1)
        self._row = np.zeros(cells.count, int)
        regular = np.flatnonzero(cells.is_regular)
        for k, rows in enumerate(alike(keys[regular])):
            own = regular[rows]
            shape = plate_shape(*keys[own[0], :-2].tolist(), tuple(degrees[own[0]].tolist()))
            self.groups.append(PlateGroup(shape, own, self._equations(shape, own)))
            self._group[own] = k
            self._row[own] = np.arange(len(own))

    def _arching(self, stretching: Array) -> Array:
        """Return the pressure per mean deflection with which each curved cell resists as an arch."""
        aspects = self.sizes[:, 0] / self.sizes[:, 1]
        return stretching * self._cells.curvature**2 / (1 + giving(aspects))

    def _side_scales(self, cells: Array, side: int, degree: int) -> Array:
        """Return (n, 2 x degree): from the modes of an edge to those of a plate's side."""
        way = np.where(self._edges.is_reversed[cells, side], -1, 1)[:, None]
        direction = SIDE_DIRECTION[side]
        across = self.sizes[cells, 1 - direction, None] * (-1 if direction else 1)
        slopes = across * way ** np.arange(1, degree + 2)
        return np.hstack([way ** np.arange(2, degree + 1), slopes])

    def _equations(self, shape: PlateShape, own: Array) -> Alike:
        cells = self._cells
        numbers = self._unknowns
        unknowns = np.zeros((len(own), shape.sides[-1].stop), int)
        scales = np.zeros(unknowns.shape)
        stiffness = shape.condensed.stiffness
        normals = cells.axes[own, 2]
        unknowns[:, :4] = numbers.of_node[cells.corners[own]]
        scales[:, :4] = dot(numbers.normals[cells.corners[own]], normals[:, None])
        for side, columns in enumerate(shape.sides):
            degree = shape.degrees[SIDE_DIRECTION[side]]
            edges = self._edges.of_cell[own, side]
            unknowns[:, columns] = numbers.of_edge[edges, None] + np.arange(2 * degree)
            scales[:, columns] = self._side_scales(own, side, degree)
            facing = dot(self._edges.normals[edges], normals)
            scales[:, columns][:, : degree - 1] *= facing[:, None]
        return Alike(stiffness, shape.sides, self._factors[own], unknowns, scales)

    def _turning(self, motion: Array) -> Array:
        """Return (cells, 3): how each cell turns as a rigid body."""
        return motion[self._cells.corners, 3:].mean(axis=1)

    def _deflections(self, motion: Array) -> Array:
        """Return the deflection of each copy, less its cell's motion as a rigid body."""
        cells = self._cells
        copies = self._cells.copies
        origins = cells.corners[copies.part, 0]
        arms = self._mesh.nodes[copies.node] - self._mesh.nodes[origins]
        rigid = motion[origins, :3] + np.cross(self._turning(motion)[copies.part], arms)
        return dot(motion[copies.node, :3] - rigid, cells.axes[copies.part, 2])

    def _outer_motions(self, motion: Array, edge_motions: EdgeMotions) -> Iterator[Array]:
        """Yield each group's outer motions. Without their rigid part, they also fit a plate that is
        not quite its rectangle."""
        cells = self._cells
        edges = self._edges
        turning = self._turning(motion)
        deflections = self._deflections(motion)
        for group in self.groups:
            own = group.cells
            shape = group.shape
            motions = np.zeros(group.equations.scales.shape)
            motions[:, :4] = deflections[cells.corner_copies[own]]
            for side, columns in enumerate(shape.sides):
                degree = shape.degrees[SIDE_DIRECTION[side]]
                edge = edges.of_cell[own, side]
                on_edge = edge_motions.of(edge, cells.axes[own, 2], degree)
                on_edge[:, degree - 1] -= dot(turning[own], edges.directions[edge])
                motions[:, columns] = on_edge * self._side_scales(own, side, degree)
            yield motions

    def _rectangles(self, cells: Array, patches: Patches) -> Rectangles:
        """Return patches as rectangles in their cells."""
        places, gradients = self._cells.locate(cells, patches.centres)
        halves = lengths(gradients @ patches.half_sides.transpose(0, 2, 1))
        is_point = ~np.asarray(patches.half_sides.any(axis=(1, 2)))[:, None]
        room = np.minimum(POINT_SIZE / 2 / self.sizes[cells], np.minimum(places, 1 - places))
        halves = np.where(is_point, room, halves).clip(_NARROWEST / 2, 0.5)
        middles = places.clip(halves, 1 - halves)
        moments = dot(gradients, patches.moments[:, None])
        moments += np.where(is_point, 0, patches.forces[:, None] * (places - middles))
        most = np.where(
            patches.is_partial[:, None], np.abs(patches.forces[:, None]) * halves, np.inf
        )
        limits = np.stack([middles - halves, middles + halves], axis=2).clip(0, 1)
        return Rectangles(
            cells, limits, np.column_stack([patches.forces, moments.clip(-most, most)])
        )

    def _point_loads(self, copies: Array, forces: Array) -> Rectangles:
        points = self._mesh.nodes[self._cells.copies.node[copies]]
        count = len(copies)
        patches = Patches(
            shells=np.zeros(count, int),
            centres=points,
            half_sides=np.zeros((count, 2, 3)),
            forces=forces[copies],
            moments=np.zeros((count, 3)),
            is_partial=np.ones(count, bool),
        )
        return self._rectangles(self._cells.copies.part[copies], patches)

    def _on_shells(self, rows: Array, forces: Array) -> Rectangles:
        """Return forces that are spread evenly over some of the cells' shells."""
        low = self.limits[rows, :, 0].clip(max=1 - _NARROWEST)
        limits = np.stack([low, self.limits[rows, :, 1].clip(low + _NARROWEST)], axis=2)
        return Rectangles(self._cells.cell[rows], limits, np.outer(forces, [1, 0, 0]))

    def _on_groups(self, parts: list[Rectangles]) -> list[Array]:
        """Return each group's (n, all) loads, in N."""
        loads = Rectangles.joined(parts)
        rows = self._row[loads.cells]
        in_group = members(self._group[loads.cells], len(self.groups))
        return [
            group.shape.loads(len(group.cells), rows[own], loads.limits[own], loads.resultants[own])
            for group, own in zip(self.groups, in_group, strict=True)
        ]

    def _shell_curvatures(self) -> Array:
        """Return the curvature of each shell of the regular cells, from the folds beside it."""
        cells = self._cells
        corners = self._cells.copies.corners
        across = self._mesh.shell_axes[cells.shells, None, 1]
        places = dot(self._mesh.nodes[cells.copies.node[corners]], across)
        places -= places.mean(axis=1, keepdims=True)
        folded = -dot(dot(self._copy_normals[corners], across), places) / dot(places, places)
        # The fold at a straight side is not the cell's, so the fold inside it stands for both.
        is_on_side = np.isin(corners, cells.rim[SIDE_DIRECTION[cells.rim_side] == 0])
        curvatures = np.where(is_on_side.any(axis=1), 2 * folded, folded)
        curvatures = np.where(is_on_side.all(axis=1), cells.curvature[cells.cell], curvatures)
        return np.where((cells.is_regular & (cells.curvature != 0))[cells.cell], curvatures, 0)

    def _arch_loads(self, motion: Array) -> list[Array]:
        """Return what the arches carry at the mesh's deflection, which its hoop force includes.

        That deflection is the mean of a cell's shells, less the mean of its two straight sides.
        """
        cells = self._cells
        springs = np.where(cells.is_regular, self._arch_springs, 0)
        deflections = self._deflections(motion)
        rows = np.flatnonzero(springs[cells.cell])
        heights = deflections[cells.copies.corners[rows]].mean(axis=1)
        areas = np.diff(self.limits[rows], axis=2).prod(axis=(1, 2))
        per_height = springs * self.sizes.prod(axis=1)
        of_shells = self._on_shells(rows, per_height[cells.cell[rows]] * areas * heights)

        rim_cell = cells.copies.part[cells.rim[:, 0]]
        rim = np.flatnonzero((SIDE_DIRECTION[cells.rim_side] == 0) & (springs[rim_cell] > 0))
        along = np.sort(cells.rim_places[rim])
        limits = np.stack([along, np.tile([0.0, 1.0], (len(rim), 1))], axis=1)
        chords = deflections[cells.rim[rim]].mean(axis=1) * np.diff(along)[:, 0] / 2
        resultants = np.outer(-per_height[rim_cell[rim]] * chords, [1, 0, 0])
        loads = self._on_groups([of_shells, Rectangles(rim_cell[rim], limits, resultants)])
        return [group.shape.as_arch(own) for group, own in zip(self.groups, loads, strict=True)]

    def _on_sides(self, group: PlateGroup, loads: Array, balanced: Array) -> Array:
        """Return the (n, outer) forces that some plates pass on to their edges, without the moments
        on the edges in the mask `balanced`."""
        forces = loads @ group.shape.condensed.following
        is_balanced = np.append(balanced, False)[self._edges.of_cell[group.cells]]
        for side, columns in enumerate(group.shape.sides):
            first_slope = columns.start + group.shape.degrees[SIDE_DIRECTION[side]] - 1
            forces[is_balanced[:, side], first_slope : columns.stop] = 0
        return forces

    def loads(
        self, motion: Array, stresses: fem.Stresses, edge_motions: EdgeMotions, load: LateralLoad
    ) -> PlateLoads:
        """Return what the mesh puts on the plates in one case.

        Args:
            motion: (nodes, 6) that of the mesh.
            stresses: The mesh's own.
            edge_motions: That of the edges.
            load: The case's lateral load.
        """
        mesh = self._mesh
        cells = self._cells
        edges = self._edges
        copies = self._cells.copies
        held = copies.forces(motion)
        lumps = load.corner_forces[cells.shells, :, None] * mesh.shell_axes[cells.shells, None, 2]
        held[:, :3] -= sum_rows(copies.corners.ravel(), lumps.reshape(-1, 3), len(held))
        lateral = dot(held[:, :3], self._copy_normals)
        # At a straight side the mesh folds, and so the beam there has this share of the hoop force.
        hoop = stresses.shell_forces[cells.shells, 1] * self._curvatures * self._areas[cells.shells]
        folds = np.bincount(copies.corners.ravel(), np.repeat(hoop / 4, 4), len(held))
        straight = cells.rim[SIDE_DIRECTION[cells.rim_side] == 0]
        lateral[straight] -= folds[straight]
        is_inside = np.abs(lateral) > _NOISE * np.abs(held[:, :3]).max()
        is_inside[cells.rim] = False

        patches = load.patches[self._cell_of[load.patches.shells] >= 0]
        mounts = self._point_loads(np.flatnonzero(is_inside & ~cells.is_propped), lateral)
        pressures = self._rectangles(self._cell_of[patches.shells], patches)
        concentrated = Rectangles.joined([pressures[patches.is_partial], mounts])
        spread = self._on_groups([pressures[~patches.is_partial]])
        # What props a cell relieves its edges. Its own peak there is left to the mesh.
        props = self._on_groups([self._point_loads(np.flatnonzero(cells.is_propped), lateral)])
        # A bulkhead may balance a pressure on the plating that meets it, but no wheel or hoop force.
        hoops = self._on_shells(np.flatnonzero(hoop), hoop[hoop != 0])
        lone = self._on_groups([concentrated, hoops])
        if self._arch_springs.any():
            lone = list(map(np.add, lone, self._arch_loads(motion)))
        loads = list(map(np.add, spread, lone))
        motions = list(self._outer_motions(motion, edge_motions))
        unbalanced = [
            self._on_sides(group, spread[k] + props[k], edges.is_balanced)
            + self._on_sides(group, lone[k], edges.goes_on)
            - group.equations.forces(motions[k])
            for k, group in enumerate(self.groups)
        ]

        sizes = np.abs(patches.forces)
        excess = np.where(patches.is_partial, sizes, 0) - _CONCENTRATED * sizes
        in_patches = np.bincount(self._cell_of[patches.shells], excess, cells.count)
        mounted = np.bincount(mounts.cells, np.abs(mounts.resultants[:, 0]), cells.count)
        on_regular = cells.is_regular[copies.part]
        holding = np.hstack([lateral[:, None] * self._copy_normals, held[:, 3:]])
        return PlateLoads(
            motions=motions,
            loads=[
                own / self._factors[g.cells, None]
                for g, own in zip(self.groups, loads, strict=True)
            ],
            unbalanced=unbalanced,
            from_rims=self._rim_forces @ lateral + self._rim_moments @ held[:, 3:].ravel(),
            on_copies=held,
            at_nodes=sum_rows(copies.node[on_regular], holding[on_regular], len(mesh.nodes)),
            concentrated=concentrated,
            is_concentrated=in_patches + mounted > 0,
        )
