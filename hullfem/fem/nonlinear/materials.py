"""Metals that yield, and which sections are made of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypeVar

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.families import Beams, Shells
from hullfem.fem.mesh import Mesh
from hullfem.fem.sections import BeamSection, ShellSection

Family = TypeVar("Family", Shells, Beams)

ON_YIELD_SURFACE = 1 + 1e-9
"""A stress up to this multiple of the yield stress is elastic, so that unloading starts so."""
LEAST_HARDENING = 1e-8
"""The least slope in the tangent, over Young's modulus. It changes no stress, and keeps a section
that has wholly yielded from being singular."""


@dataclass(frozen=True, eq=False)
class Plasticity:
    """A von Mises metal with isotropic hardening. Its elasticity is that of the section.

    The yield stress is linear between the points, and constant after the last.
    """

    stresses: Array
    """The yield stress at each plastic strain. It may not fall."""
    plastic_strains: Array
    """Equivalent plastic strains, rising from zero."""

    def __post_init__(self) -> None:
        stresses = np.array(self.stresses, dtype=float, ndmin=1)
        strains = np.array(self.plastic_strains, dtype=float, ndmin=1)
        if stresses.ndim > 1 or stresses.shape != strains.shape or not stresses.size:
            raise InputError("a hardening curve needs one stress for each plastic strain.")
        if not (np.isfinite(strains).all() and strains[0] == 0 and (np.diff(strains) > 0).all()):
            raise InputError(
                f"the plastic strains of a hardening curve must rise from 0, but are {strains}."
            )
        if not (np.isfinite(stresses).all() and stresses[0] > 0 and (np.diff(stresses) >= 0).all()):
            raise InputError(
                f"the stresses of a hardening curve must be positive and may not fall, but are "
                f"{stresses}. Give true stresses."
            )
        object.__setattr__(self, "stresses", stresses)
        object.__setattr__(self, "plastic_strains", strains)

    @classmethod
    def bilinear(cls, yield_stress: float, hardening: float = 0.0) -> Self:
        """Make a metal that hardens at a constant rate, or not at all.

        Args:
            yield_stress: The stress at which it starts to yield.
            hardening: The slope of stress against plastic strain. For a tangent modulus Et and a
                Young's modulus E, it is E Et / (E - Et).
        """
        return cls(np.array([yield_stress, yield_stress + hardening]), np.array([0.0, 1.0]))

    @property
    def yield_stress(self) -> float:
        """The stress at which it starts to yield."""
        return float(self.stresses[0])

    @property
    def slopes(self) -> Array:
        """The slope of the curve after each point."""
        return np.append(np.diff(self.stresses) / np.diff(self.plastic_strains), 0.0)


Metals = Mapping[ShellSection | BeamSection, Plasticity]
"""The metal of each section that yields."""
Materials = Plasticity | Metals | None
"""One metal for every section, or that of each section which yields, or none."""


def by_section(mesh: Mesh, materials: Materials) -> Metals:
    """Return the metal of each section that has one."""
    sections: list[ShellSection | BeamSection] = [*mesh.shells.sections, *mesh.beams.sections]
    if isinstance(materials, Plasticity):
        return dict.fromkeys(sections, materials)
    given = dict(materials or {})
    if given.keys() - set(sections):
        raise InputError(
            "a metal is given for a section that the mesh lacks. As keys, use the very objects in "
            "mesh.shells.sections and mesh.beams.sections."
        )
    return given


def with_metals(mesh: Mesh, metals: Sequence[Plasticity | None]) -> tuple[Mesh, Metals]:
    """Give each pair of a section and a metal a section of its own.

    Args:
        mesh: A mesh of shells and beams.
        metals: That of each element, or None for one that stays elastic.

    Returns:
        The mesh with those sections, and the metal of each that yields.
    """
    found: dict[ShellSection | BeamSection, Plasticity] = {}

    def divided(family: Family, own: Sequence[Plasticity | None]) -> Family:
        pairs = list(zip(family.section.tolist(), own, strict=True))
        numbers = {pair: number for number, pair in enumerate(dict.fromkeys(pairs))}
        sections = tuple(replace(family.sections[section]) for section, _ in numbers)
        for section, (_, metal) in zip(sections, numbers, strict=True):
            if metal is not None:
                found[section] = metal
        indices = np.array([numbers[pair] for pair in pairs], np.int64)
        return replace(family, sections=sections, section=indices)  # type: ignore[arg-type]

    shells = divided(mesh.shells, metals[: len(mesh.shells)])
    beams = divided(mesh.beams, metals[len(mesh.shells) : mesh.first_solid])
    return replace(mesh, shells=shells, beams=beams), found


class History(NamedTuple):
    """How far the material points of some elements have yielded. Elements are the first axis."""

    plastic: Array
    """The components of plastic strain at each point."""
    equivalent: Array
    """The equivalent plastic strain that each point has gathered."""


class Condition(NamedTuple):
    """The state of some elements of one family."""

    history: History
    overstress: float
    """The greatest elastic trial stress, over the stress of first yield."""
    stresses: Array
    """For shells their rows of `Stresses.shells`; for beams, (n, 2) least and greatest stress."""
    section_forces: Array
    """Their rows of `Stresses.shell_forces` or `Stresses.beam_forces`."""
