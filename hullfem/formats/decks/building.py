"""Gathers what a deck's statements say into a mesh, and that with its cases into an analysis."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.formats.decks.drilling import free_of_drilling
from hullfem.formats.decks.nodes import Nodes
from hullfem.formats.decks.remarks import Remarks
from hullfem.formats.decks.splitting import split_shells
from hullfem.geometry.topology.members import Member
from hullfem.loads.histories import LoadHistory
from hullfem.loads.records import Analysis, Setup
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.model import BASE

SOLID_WIDTH = 20
MOST_MODES = 400


@dataclass(frozen=True, eq=False)
class Property:
    """What some elements are made of.

    Attributes:
        name: That of the property or the element set, by which results name the elements.
        material: The name of the material.
        section: A shell, beam or solid section of `fem`.
        reference_temperature: That at which the material is free of stress.
    """

    name: str
    material: str
    section: Any
    reference_temperature: float = 0.0


@dataclass(frozen=True, eq=False)
class Batch:
    """Elements of the deck.

    Attributes:
        ids: Their ids, for the results.
        keys: Numbers by which the reader finds them again. Unlike ids, they never repeat.
        nodes: A row of node indices for each, filled up with -1.
    """

    ids: Array
    keys: Array
    nodes: Array

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: Array) -> "Batch":
        return Batch(self.ids[rows], self.keys[rows], self.nodes[rows])


@dataclass(frozen=True, eq=False)
class DescribedCase:
    """A case with the words that the deck has for it, and its history if it is nonlinear."""

    case: fem.Case
    description: str
    history: LoadHistory | None = None


@dataclass
class Family:
    """The shells, the beams or the solids of a mesh, as columns that grow a batch at a time."""

    sections: list[Any] = field(default_factory=list)
    batches: list[dict[str, Array]] = field(default_factory=list)

    def column(self, name: str) -> Array:
        """Return a value for each element."""
        if not self.batches:
            return np.zeros(0, np.int64)
        return np.concatenate([batch[name] for batch in self.batches])

    @cached_property
    def by_key(self) -> dict[int, list[int]]:
        """The elements that each one of the deck became. Use it once all are added."""
        found = defaultdict(list)
        for index, key in enumerate(self.column("keys").tolist()):
            found[key].append(index)
        return dict(found)


def _check_beam(section: fem.BeamSection) -> None:
    constants = section.area, section.iyy, section.izz, section.torsion_constant
    if min(*constants, *section.shear_areas) < 0 or section.iyz**2 > section.iyy * section.izz:
        raise InputError(
            "its area, inertias and torsion constant must not be negative, nor I12 too large."
        )


def _with_torsion_stress(section: fem.BeamSection) -> fem.BeamSection:
    """Add the torsion modulus of a solid bar, where the constants and stress points are of one."""
    if section.torsion_modulus or len(section.fibres) != 4 or not section.area:
        return section
    sizes = np.ptp(section.fibres, axis=0)
    gyration = np.diag(section.inertia) / section.area
    if not sizes.all() or not np.allclose(gyration, sizes**2 / 12, rtol=1e-3, atol=0):
        return section
    solid = fem.BeamSection.rectangle(1, 0, *sizes)
    modulus = section.torsion_constant * solid.torsion_modulus / solid.torsion_constant
    return replace(section, torsion_modulus=modulus)


class Builder:
    """Collects a deck's elements, springs, masses and equations."""

    def __init__(self, node_ids: Array, points: Array, remarks: Remarks) -> None:
        self.nodes = Nodes(node_ids, points)
        self.remarks = remarks
        self.shells = Family()
        self.beams = Family()
        self.solids = Family()
        self.equations: list[fem.Equation] = []
        self._members: dict[Member, int] = {}
        self._springs: list[tuple[tuple[int, int], Array]] = []
        self._masses: list[tuple[int, float, Array, Array]] = []
        self._mass_matrices: dict[int, Array] = {}

    def column(self, name: str) -> Array:
        """Return a value for each element of the mesh: the shells, the beams, then the solids."""
        return np.concatenate([f.column(name) for f in (self.shells, self.beams, self.solids)])

    def materials(self) -> list[str]:
        """Return the name of each element's material."""
        names = [member.material for member in self._members]
        return [names[member] for member in self.column("member").tolist()]

    def _add(
        self, family: Family, member: Member, made_of: Property, batch: Batch, **columns: Array
    ) -> None:
        shared = {
            "member": self._members.setdefault(member, len(self._members)),
            "section": len(family.sections),
            "reference_temperature": made_of.reference_temperature,
        }
        columns |= {name: np.full(len(batch), value) for name, value in shared.items()}
        family.batches.append(
            {"ids": batch.ids, "keys": batch.keys, "nodes": batch.nodes} | columns
        )
        family.sections.append(made_of.section)

    def add_shells(
        self, made_of: Property, batch: Batch, offset: Array | float, axis: Array | None
    ) -> None:
        """Add shells, and split the quadratic ones.

        Args:
            made_of: Their property.
            batch: The shells, as rows of nine nodes (see `splitting`).
            offset: From the nodes to the middle surface, along the normal.
            axis: The direction of the material, or None where it has none.
        """
        pieces = split_shells(batch.nodes, self.nodes)
        if pieces.piece.any():
            self.remarks.note(
                "Each quadratic shell is four linear ones on the same nodes, which share its id."
            )
        axes = np.broadcast_to(np.eye(3)[0] if axis is None else axis, (len(batch), 3))
        thickness = f"{made_of.section.thickness:g}"
        self._add(
            self.shells,
            Member(made_of.name, "shells", made_of.name, made_of.material, thickness),
            made_of,
            replace(batch[pieces.whole], nodes=pieces.nodes),
            offset=np.broadcast_to(offset, len(batch))[pieces.whole],
            axis=axes[pieces.whole],
            piece=pieces.piece,
        )

    def add_beams(
        self,
        made_of: Property,
        batch: Batch,
        y_axis: Array,
        offsets: Array | float = 0.0,
        releases: Array | bool = False,
    ) -> None:
        """Add beams or rods of two nodes. The arguments are those of `fem.Beams`."""
        section = made_of.section
        _check_beam(section)
        if not section.is_rod and not section.fibres.any():
            self.remarks.note(
                "Some beams have no stress points, so their stresses leave out bending; see their forces."
            )
        self._add(
            self.beams,
            Member(made_of.name, "beams", made_of.name, made_of.material, f"area {section.area:g}"),
            replace(made_of, section=_with_torsion_stress(section)),
            batch,
            y_axis=np.broadcast_to(y_axis, (len(batch), 3)),
            offsets=np.broadcast_to(offsets, (len(batch), 2, 3)),
            releases=np.broadcast_to(releases, (len(batch), 12)),
        )

    def halved(self, batch: Batch) -> Batch:
        """Return two beams for each one whose nodes are an end, the middle and the other end."""
        self.remarks.note("Each quadratic beam is two straight ones, which share its id.")
        twice = batch[np.repeat(np.arange(len(batch)), 2)]
        return replace(twice, nodes=batch.nodes[:, [0, 1, 1, 2]].reshape(-1, 2))

    def add_solids(self, made_of: Property, batch: Batch) -> None:
        """Add solids whose nodes are in the order of `fem.Solids`."""
        missing = SOLID_WIDTH - batch.nodes.shape[1]
        nodes = np.pad(batch.nodes, ((0, 0), (0, missing)), constant_values=-1)
        member = Member(made_of.name, "solids", made_of.name, made_of.material)
        self._add(self.solids, member, made_of, replace(batch, nodes=nodes))

    def add_spring(
        self, nodes: tuple[int, int], stretches: Array, stiffnesses: Sequence[float]
    ) -> None:
        """Add springs between two nodes, or to the ground where the second is -1.

        Each row of `stretches` takes the twelve motions of the nodes to one spring's extension.
        """
        if min(stiffnesses) < 0:
            raise InputError("a negative spring is not supported. Give a stiffness of 0 or more.")
        self._springs.append((nodes, stretches.T @ np.diag(stiffnesses) @ stretches))

    def add_mass(self, node: int, mass: float, offset: Array, inertia: Array) -> int:
        """Add a rigid body as `fem.Masses` describes it, and return its index among them."""
        self._masses.append((node, mass, offset, inertia))
        return len(self._masses) - 1

    def add_mass_matrix(self, node: int, matrix: Array) -> None:
        """Add a (6, 6) mass on a node's global directions."""
        self._mass_matrices[self.add_mass(node, 0.0, np.zeros(3), np.zeros((3, 3)))] = matrix

    def _point_masses(self) -> fem.Masses:
        masses = fem.Masses.of(*map(np.array, zip(*self._masses, strict=True)))
        if not self._mass_matrices:
            return masses
        matrices = np.zeros((len(self._masses), 6, 6))
        matrices[list(self._mass_matrices)] = list(self._mass_matrices.values())
        return replace(masses, matrix=matrices)

    def mesh(self) -> fem.Mesh:
        """Return the mesh of all that has been added."""
        shell, beam, solid = self.shells.column, self.beams.column, self.solids.column
        return fem.Mesh(
            self.nodes.points,
            shells=fem.Shells.of(
                shell("nodes"),
                self.shells.sections,
                shell("section"),
                shell("axis"),
                shell("offset"),
            ),
            beams=fem.Beams.of(
                beam("nodes"),
                self.beams.sections,
                beam("section"),
                beam("y_axis"),
                beam("offsets"),
                beam("releases"),
            ),
            solids=fem.Solids.of(solid("nodes"), self.solids.sections, solid("section")),
            springs=fem.Springs(*map(np.array, zip(*self._springs, strict=True))),
            masses=self._point_masses(),
            equations=(*self.nodes.equations, *self.equations),
        )

    def analysis(self, mesh: fem.Mesh, cases: Sequence[DescribedCase]) -> Analysis:
        """Label the mesh with the deck's ids and notes, and join it to its cases."""
        if not (mesh.element_count or len(mesh.springs)):
            raise InputError("has no elements. Check that this is the whole deck.")
        supports = [support for each in cases for support in each.case.supports]
        structure = LabelledMesh(
            free_of_drilling(mesh, supports),
            tuple(self._members),
            self.column("member"),
            self.nodes.ids,
            self.column("ids"),
            self.remarks.notes,
        )
        return Analysis(
            BASE,
            structure,
            tuple(each.case for each in cases),
            tuple(Setup(each.description, nonlinear=each.history) for each in cases),
            is_si=False,
        )
