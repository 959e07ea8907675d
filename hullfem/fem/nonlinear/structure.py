"""A whole mesh under its load cases: the forces and the tangent stiffness in any pose."""

from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hullfem.arrays import Array, lengths, sum_rows
from hullfem.errors import InputError
from hullfem.fem.analysis.constraints import restraint
from hullfem.fem.cases import Case
from hullfem.fem.dofs import ROTATIONS, TRANSLATIONS
from hullfem.fem.elements.assembly import node_graph, spring_matrix
from hullfem.fem.families import NO_NODE, Springs
from hullfem.fem.jit import kernel
from hullfem.fem.linalg.blocks import (
    Blocks,
    add_element,
    add_on_translations,
    blocks_of,
    diagonal_places,
)
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.beams import BeamBatch, beam_batches
from hullfem.fem.nonlinear.corotation import Nodal
from hullfem.fem.nonlinear.fibres import fibres_of
from hullfem.fem.nonlinear.links import Linked, Links
from hullfem.fem.nonlinear.loading import Loading
from hullfem.fem.nonlinear.materials import Condition, History, Materials, by_section
from hullfem.fem.nonlinear.rotations import Pose
from hullfem.fem.nonlinear.shells import ShellBatch, plain_plate, shell_batches
from hullfem.fem.solution import Names
from hullfem.machine import require_memory

_BYTES_PER_ELEMENT = 25_000
"""For a shell's operators, its plastic strains before and after a step, and its stiffness."""


@kernel
def _add_elements(nodes: Array, stiffnesses: Array, matrix: Blocks) -> None:
    """Add the (n, 6 k, 6 k) stiffnesses of elements with (n, k) nodes."""
    for element in range(len(nodes)):
        add_element(0, len(matrix.indptr), nodes, element, stiffnesses[element], matrix)


def can_yield(mesh: Mesh) -> Array:
    """Return a mask of the elements that may be given a metal."""
    mask = np.zeros(mesh.element_count, bool)
    for plate, shells in mesh.shells.by_section():
        mask[shells] = plain_plate(plate) is not None
    for section, beams in mesh.beams.by_section():
        with suppress(InputError):
            fibres_of(section)
            is_whole = section.is_rod | ~mesh.beams.releases[beams].any(axis=1)
            mask[len(mesh.shells) + beams] = is_whole & (not section.stations)
    return mask


@dataclass(frozen=True, eq=False)
class Trial:
    """The structure in one pose under one set of load factors, in equilibrium or not."""

    pose: Pose
    factors: Array
    """(cases,) the factor on each case."""
    conditions: list[Condition]
    """The state of each batch of elements."""
    unit_loads: Array
    """(cases, 6 nodes) the loads of each case at a factor of one."""
    left_over: Array
    """(nodes, 6) the force left on each unknown: a reaction where it is held, and else an error."""
    linked: Linked
    stiffness: sparse.bsr_array
    """The symmetric part of the tangent stiffness, without supports and equations."""
    pressure_skew: sparse.bsr_array | None
    """The rest of the stiffness of following pressures."""
    outer_moments: Array
    """(nodes, 3) the moments from loads and supports, which keep their axes."""

    def times(self, change: Array) -> Array:
        """Return the product of the whole tangent stiffness with a (6 nodes,) change of motion."""
        forces = (self.stiffness @ change).reshape(-1, 6)
        forces[:, ROTATIONS] -= (
            np.cross(self.outer_moments, change.reshape(-1, 6)[:, ROTATIONS]) / 2
        )
        if self.pressure_skew is None:
            return forces.ravel()
        return forces.ravel() + self.pressure_skew @ change


class Structure:
    """A mesh, its metals, and the cases that load it.

    Attributes:
        mesh: The mesh.
        large_rotations: Whether equilibrium is found in the deformed shape.
        held: The supports, which all the cases share.
        prescribed: (cases, 6 nodes) each case's displacements of the supports.
        loadings: Each case's loads.
        batches: The shells and then the beams.
        free: (nodes, 6) true for the unknown directions.
        reach: (6 nodes,) one for a translation, and a typical element's length for a rotation.
            It makes motions commensurate as a factor, and forces as a divisor.
    """

    def __init__(
        self,
        mesh: Mesh,
        cases: Sequence[Case],
        materials: Materials,
        names: Names,
        large_rotations: bool = True,
    ) -> None:
        require_memory(
            _BYTES_PER_ELEMENT * mesh.element_count,
            f"following the path of {mesh.element_count:,} elements",
            "Use a coarser mesh, or a smaller part of the structure.",
        )
        self.mesh = mesh
        self.large_rotations = large_rotations
        self._names = names
        metals = by_section(mesh, materials)
        self.batches: list[ShellBatch | BeamBatch] = [
            *shell_batches(mesh, metals, names),
            *beam_batches(mesh, metals, names),
        ]
        if not large_rotations:
            for batch in self.batches:
                batch.keep_frames(Pose.at_rest(len(mesh.nodes)))
        edges = lengths(np.diff(mesh.nodes[mesh.element_nodes[:, :2]], axis=1))
        self.reach = np.tile(np.repeat([1.0, np.median(edges) or mesh.size], 3), len(mesh.nodes))
        self._take_cases(cases)

    def under(self, cases: Sequence[Case]) -> "Structure":
        """Return the same elements under other cases, which all hold the same directions."""
        other = copy(self)
        other._take_cases(cases)
        return other

    def _take_cases(self, cases: Sequence[Case]) -> None:
        mesh = self.mesh
        restraints = [restraint(mesh, case.supports, self._names.nodes) for case in cases]
        self.held = restraints[0]
        self.prescribed = np.array([held.values.ravel() for held in restraints])
        if not self.large_rotations:
            cases = [replace(case, following_pressure=False) for case in cases]
        self.loadings = [Loading(mesh, case) for case in cases]
        self._links = Links(mesh, self.held, self.large_rotations)
        self._bases = self.held.rotation()
        self.free = ~self.held.fixed & ~self._links.initial.dependent

        elastic_supports = sparse.diags_array(self.held.springs.ravel())
        self._springs = sparse.csr_array(spring_matrix(mesh) + elastic_supports)
        grounded = mesh.springs.nodes[:, 1] == NO_NODE
        to_ground = Springs(mesh.springs.nodes[grounded], mesh.springs.stiffness[grounded])
        self._ground = spring_matrix(replace(mesh, springs=to_ground)) + elastic_supports
        self._spring_stiffness = self._empty_matrix()
        _add_elements(mesh.springs.nodes, mesh.springs.stiffness, blocks_of(self._spring_stiffness))
        on_diagonal = diagonal_places(self._spring_stiffness)
        self._spring_stiffness.data[on_diagonal] += self.held.springs[:, :, None] * np.eye(6)

    def _empty_matrix(self) -> sparse.bsr_array:
        """Return zeros, with room for every element, spring and link."""
        graph = node_graph(self.mesh)
        pairs = self._links.pairs
        linked = sparse.csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=graph.shape)
        graph = sparse.csr_array(graph + linked + linked.T)
        graph.sort_indices()
        return sparse.bsr_array((np.zeros((graph.nnz, 6, 6)), graph.indices, graph.indptr))

    def _add(self, nodes: Array, nodal: Nodal, forces: Array, matrix: Blocks) -> None:
        """Add the forces and stiffness of some elements to those of the mesh."""
        used = nodes != NO_NODE
        forces += sum_rows(nodes[used], nodal.forces[used], len(forces))
        _add_elements(np.ascontiguousarray(nodes), nodal.stiffness, matrix)

    def _add_pressures(self, pose: Pose, factors: Array, matrix: Blocks) -> sparse.bsr_array | None:
        """Add the symmetric stiffness of following pressures to a matrix, and return the rest."""
        skew = None
        for factor, loading in zip(factors, self.loadings, strict=True):
            if factor and len(loading.corners):
                if skew is None:
                    skew = sparse.bsr_array(
                        (np.zeros_like(matrix.data), matrix.indices, matrix.indptr)
                    )
                stiffness = loading.stiffness(pose.displacements)
                add_on_translations(loading.corners, factor * stiffness.symmetric, matrix)
                add_on_translations(loading.corners, factor * stiffness.skew, blocks_of(skew))
        return skew

    def trial(self, pose: Pose, factors: Array, histories: Sequence[History]) -> Trial:
        """Return the structure in a pose that it reaches in one step from each batch's history."""
        stiffness = self._spring_stiffness.copy()
        matrix = blocks_of(stiffness)
        forces = np.zeros(self.free.shape)
        conditions = []
        for batch, history in zip(self.batches, histories, strict=True):
            nodal, condition = batch.respond(pose, history)
            self._add(batch.nodes, nodal, forces, matrix)
            conditions.append(condition)
        unit_loads = np.array([each.forces(pose.displacements).ravel() for each in self.loadings])
        unbalanced = forces.ravel() + self._springs @ pose.motion.ravel() - factors @ unit_loads
        linked = self._links.at(pose, unbalanced)
        if linked.nodal is not None:
            self._add(self._links.pairs, linked.nodal, forces, matrix)
        left_over = linked.map.reduce(unbalanced).reshape(-1, 6)
        errors = (self._bases @ (left_over * self.free).ravel()).reshape(-1, 6)
        moments = (forces - errors)[:, ROTATIONS]
        return Trial(
            pose=pose,
            factors=factors,
            conditions=conditions,
            unit_loads=unit_loads,
            left_over=left_over,
            linked=linked,
            stiffness=stiffness,
            pressure_skew=self._add_pressures(pose, factors, matrix),
            outer_moments=moments if self.large_rotations else np.zeros_like(moments),
        )

    def at_rest(self) -> Trial:
        """Return the structure before any loading."""
        unyielded = [batch.unyielded for batch in self.batches]
        return self.trial(Pose.at_rest(len(self.free)), np.zeros(len(self.loadings)), unyielded)

    def rigid_reactions(self, trial: Trial) -> Array:
        """Return the (6 nodes,) forces that rigid supports exert."""
        return self._bases @ (trial.left_over * self.held.fixed).ravel()

    def reactions(self, trial: Trial) -> Array:
        """Return the (nodes, 6) forces that supports and grounded springs exert."""
        of_springs = self._ground @ trial.pose.motion.ravel()
        return (self.rigid_reactions(trial) - of_springs).reshape(-1, 6)

    def work_of_errors(self, trial: Trial, change: Array) -> float:
        """Return the work that the forces left over in a trial do on a change of motion."""
        return float(change @ (self._bases @ (trial.left_over * self.free).ravel()))

    def force_size(self, forces: Array) -> float:
        """Return the norm of forces and moments on all the nodes, as a force."""
        return float(np.linalg.norm(forces.ravel() / self.reach))

    def distance(self, change: Array) -> float:
        """Return the norm of displacements and spins of all the nodes, as a length."""
        return float(np.linalg.norm(change.ravel() * self.reach))

    def greatest_displacement(self, pose: Pose) -> float:
        """Return how far the node that has moved most has moved."""
        return float(lengths(pose.motion[:, TRANSLATIONS]).max())
