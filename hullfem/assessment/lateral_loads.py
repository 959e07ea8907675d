"""The load that a case puts on shells at right angles to them, at its true size and place.

The solver sees only forces at nodes. A plate bends under what lies between the nodes, so the checks
of plating need the pressures, wheel prints and cargo that those forces stand for.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths, sum_rows
from hullfem.fem.locating import nearest
from hullfem.fem.quadrilateral import AT_GAUSS_POINTS, area_vectors
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.members import PLATES
from hullfem.loads.applying import mirrored_box
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.model import Model
from hullfem.model.outfit import SpreadMass

_TOUCHING = 1e-6
"""In m. Places that are nearer than this are one place."""
_HALF_SIDES = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) / 4
"""From a shell's four corners to half of each of its two mean sides."""
_NARROWING_ROUNDS = 3
_LINE_STEP = 0.04
"""In m. Point loads that follow each other this closely stand for a line load."""


@dataclass(frozen=True, eq=False)
class Patches:
    """Parallelograms, each in one shell and under a pressure that varies linearly.

    Attributes:
        shells: (n,) the shell that each lies in.
        centres: (n, 3) their middles, in m.
        half_sides: (n, 2, 3) half of each of their two sides, in m. A point load has zeros.
        forces: (n,) the whole force on each, along its shell's normal, in N.
        moments: (n, 3) that force times the arm from the middle to where it acts, in N m.
        is_partial: (n,) whether it covers less than its whole shell.
    """

    shells: Array
    centres: Array
    half_sides: Array
    forces: Array
    moments: Array
    is_partial: Array

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Return the patches of all the parts as one set."""
        return cls(*(np.concatenate([getattr(p, key.name) for p in parts]) for key in fields(cls)))

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(*(getattr(self, key.name)[rows] for key in fields(self)))


@dataclass(frozen=True, eq=False)
class LateralLoad:
    """What one case puts on the shells of a mesh. It is positive along each shell's normal.

    Attributes:
        structure: The mesh.
        patches: All of the load, at its true size and place.
        corner_forces: (shells, 4) the same load as the solver had it, at each shell's corners, in N.
    """

    structure: LabelledMesh
    patches: Patches
    corner_forces: Array

    @cached_property
    def _areas(self) -> Array:
        return lengths(self.structure.mesh.shell_area_vectors)

    @cached_property
    def pressures(self) -> Array:
        """For each shell, the whole force on it over its area, in Pa."""
        return self.corner_forces.sum(axis=1) / self._areas

    @cached_property
    def field_pressures(self) -> Array:
        """For each of the topology's fields, the mean pressure on its meshed part, in Pa."""
        labels = self.structure.labels
        shells = np.flatnonzero(labels.field >= 0)
        values = np.column_stack([self.corner_forces.sum(axis=1), self._areas])[shells]
        forces, areas = sum_rows(labels.field[shells], values, len(labels.topology.fields)).T
        return forces / np.where(areas > 0, areas, 1)


def _covered_part(centres: Array, half_sides: Array, box: Array) -> tuple[Array, Array]:
    """Shrink parallelograms to their parts in a box, and return their centres and half sides."""
    for _ in range(_NARROWING_ROUNDS):
        for side in (0, 1):
            own = half_sides[:, side]
            slack = np.abs(half_sides[:, 1 - side])
            limits = np.stack([box[:, 0] - centres - slack, box[:, 1] - centres + slack])
            crosses = np.abs(own) > _TOUCHING
            shares = limits / np.where(crosses, own, 1)
            low = np.where(crosses, shares.min(axis=0), -1).max(axis=1).clip(-1, 1)
            high = np.where(crosses, shares.max(axis=0), 1).min(axis=1).clip(low, 1)
            centres = centres + own * ((low + high) / 2)[:, None]
            half_sides = half_sides.copy()
            half_sides[:, side] *= ((high - low) / 2)[:, None]
    return centres, half_sides


def _along_line(points: Array) -> Array:
    """Return the half sides of point loads. Those that stand for a line load get a length."""
    half_sides = np.zeros((len(points), 2, 3))
    steps = np.diff(points, axis=0)
    steps[lengths(steps) > _LINE_STEP] = 0
    half_sides[:-1, 0] += steps / 4
    half_sides[1:, 0] += steps / 4
    return half_sides


class LateralLoads:
    """Finds the lateral load of any case on one mesh.

    It counts pressures, patches, wheels, the liquid in tanks, point and line loads on plating, and
    the shells' own mass and spread masses under gravity, acceleration or inertia relief. Equipment
    reaches the mesh at the nodes of its mounts, and is not counted.

    Args:
        model: The hull, for its spread masses.
        structure: Its mesh.
    """

    def __init__(self, model: Model, structure: LabelledMesh) -> None:
        self._model = model
        self._structure = structure
        self._mesh = structure.mesh
        self._normals = structure.mesh.shell_axes[:, 2]
        self._corners = structure.mesh.nodes[structure.mesh.shells.corners]
        self._gauss_areas = lengths(area_vectors(self._corners))

    def _unit_loads(self, item: SpreadMass) -> list[fem.SurfaceLoad]:
        """Return a load of one along x on all that a spread mass lies on."""
        structure = self._structure
        present = {word for m in structure.members for word in (m.name, m.entry, m.group)}
        chosen = structure.select([name for name in item.on if name in present])
        shells = np.flatnonzero(chosen[: len(self._mesh.shells)])
        port = port_box(self._model, item)
        return [
            fem.patch_load(self._mesh, shells, lambda at: np.ones(len(at)), box, np.eye(3)[0])
            for box in ([port, mirrored_box(port)] if self._model.hull.symmetric else [port])
        ]

    @cached_property
    def _spread_masses(self) -> list[fem.SurfaceLoad]:
        """Each spread mass as mass per area, found again from the masses that it gave the nodes."""
        mesh = self._mesh
        spreads = [self._unit_loads(item) for item in self._model.masses]
        if not spreads:
            return []
        areas = np.column_stack([fem.nodal_loads(mesh, loads)[:, 0] for loads in spreads])
        masses = np.bincount(mesh.masses.nodes, mesh.masses.mass, len(mesh.nodes))
        densities = np.linalg.lstsq(areas, masses, rcond=None)[0]
        return [
            replace(load, values=load.values * density)
            for loads, density in zip(spreads, densities, strict=True)
            for load in loads
        ]

    def _weights(self, body: fem.BodyLoad) -> Iterator[fem.SurfaceLoad]:
        """Yield the pressure of the shells' own mass, and of each spread mass."""
        lateral = np.einsum("nck,nk->nc", body.at(self._corners), self._normals)
        shells = np.arange(len(lateral))
        if body.elements is not None:
            shells = np.intersect1d(shells, body.elements)
        own_mass = self._mesh.shells.values("mass_per_area")[shells, None]
        yield fem.SurfaceLoad(shells, own_mass * lateral[shells])
        for mass in self._spread_masses if body.elements is None else ():
            yield replace(mass, values=mass.values * lateral[mass.shells], direction=None)

    def _corner_forces(self, load: fem.SurfaceLoad) -> Array:
        values = load.values.copy()
        triangles = self._mesh.shells.is_triangle[load.shells]
        values[triangles, 3] = values[triangles, 2]
        if load.direction is not None:
            values *= (self._normals[load.shells] * load.direction).sum(axis=1, keepdims=True)
        shapes = AT_GAUSS_POINTS.values
        return (values @ shapes.T * self._gauss_areas[load.shells]) @ shapes

    def _patches(self, shells: Array, forces: Array, box: Array | None = None) -> Patches:
        """Return the patches that give these corner forces: whole shells, or their parts in a box."""
        corners = self._corners[shells]
        centres = corners.mean(axis=1)
        half_sides = _HALF_SIDES @ corners
        if box is not None:
            centres, half_sides = _covered_part(centres, half_sides, box)
        moments = np.einsum("nc,nck->nk", forces, corners - centres[:, None])
        is_partial = np.full(len(shells), box is not None)
        return Patches(shells, centres, half_sides, forces.sum(axis=1), moments, is_partial)

    def _is_cut(self, shells: Array, box: Array | None) -> Array:
        if box is None:
            return np.zeros(len(shells), bool)
        corners = self._corners[shells]
        is_outside = (corners < box[:, 0] - _TOUCHING) | (corners > box[:, 1] + _TOUCHING)
        return np.asarray(is_outside.any(axis=(1, 2)))

    def _point_patches(self, points: Array, forces: Array) -> tuple[Patches, Array]:
        """Return those of some point loads that are on plating, and their corner forces."""
        plating = np.flatnonzero(self._structure.of_kind(*PLATES)[: len(self._corners)])
        found, shapes, arms = nearest(self._corners[plating], points)
        is_on_it = lengths(arms) < lengths(nearest(self._corners, points)[2]) + _TOUCHING
        shells = plating[found]
        lateral = (forces * self._normals[shells]).sum(axis=1)
        count = len(points)
        patches = Patches(
            shells=shells,
            centres=points - arms,
            half_sides=_along_line(points),
            forces=lateral,
            moments=np.zeros((count, 3)),
            is_partial=np.ones(count, bool),
        )
        return patches[is_on_it], (shapes * lateral[:, None])[is_on_it]

    def of(self, case: fem.Case) -> LateralLoad:
        """Return the lateral load of a case.

        Args:
            case: A solution's case, whose loads include the inertia of a free hull.
        """
        count = len(self._corners)
        surface_loads = [load for load in case.loads if isinstance(load, fem.SurfaceLoad)]
        for load in case.loads:
            if isinstance(load, fem.BodyLoad):
                surface_loads += self._weights(load)

        on_whole_shells = np.zeros((count, 4))
        partial: list[tuple[Patches, Array]] = []
        for load in surface_loads:
            forces = self._corner_forces(load)
            is_cut = self._is_cut(load.shells, load.box)
            on_whole_shells += sum_rows(load.shells[~is_cut], forces[~is_cut], count)
            if is_cut.any():
                patches = self._patches(load.shells[is_cut], forces[is_cut], load.box)
                partial.append((patches, forces[is_cut]))
        for load in case.loads:
            if isinstance(load, fem.NodalLoad) and load.points is not None:
                assert load.forces is not None
                partial.append(self._point_patches(load.points, load.forces))

        loaded = np.flatnonzero(on_whole_shells.any(axis=1))
        whole = self._patches(loaded, on_whole_shells[loaded])
        on_parts = sum(sum_rows(patches.shells, forces, count) for patches, forces in partial)
        every_patch = Patches.joined([whole, *(patches for patches, _ in partial)])
        return LateralLoad(self._structure, every_patch, on_whole_shells + on_parts)
