"""A section keyword applied to some elements: what every reader of a section is handed."""

from dataclasses import dataclass, field

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.nonlinear.materials import Plasticity
from hullfem.formats.decks.abaqus.definitions import Definitions, Orientation
from hullfem.formats.decks.abaqus.keywords import Keyword
from hullfem.formats.decks.abaqus.materials import Material, VaryingExpansion
from hullfem.formats.decks.abaqus.scopes import Assembly, Scope
from hullfem.formats.decks.building import Builder, Property
from hullfem.formats.decks.dialects import Dialect


@dataclass(eq=False)
class Structure:
    """A mesh in the making, with what its loads will need to know about the deck's elements.

    Attributes:
        masses: The index among the mesh's point masses of each element that is one.
        varying_expansions: Elements whose expansion depends on temperature, and how it does.
        metals: How each element with a *PLASTIC material yields.
        releases: For each element, the twelve directions that *RELEASE frees.
        thicknesses: For each node, its *NODAL THICKNESS, or NaN.
    """

    assembly: Assembly
    definitions: Definitions
    dialect: Dialect
    builder: Builder
    masses: dict[int, int] = field(default_factory=dict)
    varying_expansions: list[tuple[Array, VaryingExpansion]] = field(default_factory=list)
    metals: dict[int, Plasticity] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.releases = np.zeros((len(self.assembly.types), 12), bool)
        self.thicknesses = np.full(len(self.assembly.points), np.nan)


@dataclass(frozen=True, eq=False)
class Assignment:
    """A section keyword for elements that are all of one type, and at one temperature."""

    structure: Structure
    scope: Scope
    keyword: Keyword
    elements: Array
    temperature: float

    @property
    def type(self) -> str:
        return str(self.structure.assembly.types[self.elements[0]])

    def material(self, name: str | None = None) -> Material:
        """Return the material of this name, or by default that of the parameter MATERIAL."""
        wanted = self.keyword.get("MATERIAL") if name is None else name
        with self.structure.definitions.find("MATERIAL", self.scope, wanted)[1] as keyword:
            material = Material(keyword, self.temperature)
            if material.varying_expansion and name is not None:
                keyword.refuse("an expansion that depends on temperature, in a laminate,")
        if material.varying_expansion:
            self.structure.varying_expansions.append((self.elements, material.varying_expansion))
        if material.plasticity and "GENERAL" in self.keyword.name:
            self.keyword.note("a general section stays elastic, whatever its material.")
        elif material.plasticity and name is not None:
            self.keyword.refuse("a layer that yields")
        elif material.plasticity:
            self.structure.metals |= dict.fromkeys(self.elements.tolist(), material.plasticity)
        return material

    def orientation(self, name: str | None = None) -> Orientation:
        """Return the orientation of this name, or by default that of the parameter ORIENTATION."""
        return self.structure.definitions.orientation(
            self.scope, name or self.keyword.get("ORIENTATION", "")
        )

    def made_of(self, section: object) -> Property:
        """Join a section to the names of the element set and the material."""
        name = self.scope.qualified(self.keyword.parameters["ELSET"])
        material = self.keyword.get("MATERIAL", "laminate" if "COMPOSITE" in self.keyword else "")
        return Property(name, material, section)
