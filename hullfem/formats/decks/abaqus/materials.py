"""Materials, whose constants may depend on temperature."""

from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.nonlinear.materials import Plasticity
from hullfem.formats.decks import materials
from hullfem.formats.decks.abaqus.keywords import Keyword
from hullfem.formats.decks.abaqus.known import HARMLESS_MATERIAL_OPTIONS
from hullfem.formats.decks.materials import IN_PLANE, positive
from hullfem.formats.decks.source import real

_ELASTIC_COUNTS = {"ISO": 2, "LAMINA": 6, "ENGINEERINGCONSTANTS": 9, "ORTHO": 9, "ANISO": 21}
_EXPANSION_COUNTS = {"ISO": 1, "ORTHO": 3, "ANISO": 6}
_VALUES_PER_LINE = 8
_TRANSVERSE = [4, 5]


@dataclass(frozen=True, eq=False)
class Table:
    """Constants, with a row for each of some rising temperatures."""

    temperatures: Array
    values: Array

    @classmethod
    def read(cls, keyword: Keyword, count: int) -> "Table":
        """Read sets of `count` constants and a temperature, which may take several lines each."""
        rows = keyword.rows()
        lines = max(-(-count // _VALUES_PER_LINE), 1)
        if not rows or len(rows) % lines:
            raise InputError(f"needs {count} values, with eight to a line. Check them.")
        numbers = []
        for row in rows:
            with row:
                row.at_most(_VALUES_PER_LINE if lines > 1 else count + 1)
                numbers += row.reals(0, _VALUES_PER_LINE)
        table = np.reshape(numbers, (-1, lines * _VALUES_PER_LINE))
        if (np.diff(table[:, count]) <= 0).any():
            raise InputError(
                "has several sets of values. Give each a temperature, in rising order."
            )
        return cls(table[:, count], table[:, :count])

    @property
    def varies(self) -> bool:
        return bool(np.ptp(self.values, axis=0).any())

    def at(self, temperature: float) -> Array:
        return np.array(
            [np.interp(temperature, self.temperatures, column) for column in self.values.T]
        )


def _elastic_table(option: Keyword) -> tuple[str, Table]:
    with option:
        kind = option.choice("TYPE", *_ELASTIC_COUNTS)
        return kind, Table.read(option, _ELASTIC_COUNTS[kind])


def depends_on_temperature(material: Keyword) -> bool:
    """Tell whether a *MATERIAL has more than one set of elastic constants."""
    elastic = material.option("ELASTIC")
    if elastic is None:
        return False
    kind = elastic.get("TYPE", "ISO").replace(" ", "")
    count = next((count for name, count in _ELASTIC_COUNTS.items() if kind.startswith(name)), 2)
    return len(elastic.rows()) > -(-count // _VALUES_PER_LINE)


def _plasticity(option: Keyword) -> Plasticity:
    """Read *PLASTIC: lines of a true stress, a plastic strain and a temperature."""
    rows = option.rows()
    if not rows:
        raise InputError("has no yield stress. Add it on the next line.")
    table = []
    for row in rows:
        with row:
            row.at_most(3)
            table.append([row.real(0, None), *row.reals(1, 2)])
    stresses, strains, temperatures = np.transpose(table)
    if np.ptp(temperatures):
        option.give_up("a dependence on temperature")
    is_kinematic = option.choice("HARDENING", "ISOTROPIC", "KINEMATIC") == "KINEMATIC"
    if is_kinematic and np.ptp(stresses):
        option.refuse("kinematic hardening")
    return Plasticity(stresses, strains)


@dataclass(frozen=True, eq=False)
class VaryingExpansion:
    """A coefficient of expansion that depends on temperature, and is a total from `zero`."""

    table: Table
    zero: float

    @property
    def typical(self) -> float:
        """The one coefficient that the material's sections are given."""
        return float(np.abs(self.table.values).max())

    def equivalent(self, temperatures: Array) -> Array:
        """Return the temperatures at which the typical coefficient gives the right strain."""
        coefficients = np.interp(temperatures, self.table.temperatures, self.table.values[:, 0])
        return coefficients * (temperatures - self.zero) / self.typical


class Material:
    """A *MATERIAL at one temperature.

    Attributes:
        name: As the deck has it, in capitals.
        density: Mass per volume.
        expansion: The six strains of a unit rise in temperature.
        varying_expansion: Set where the expansion depends on temperature.
        plasticity: How it yields, or None.
    """

    def __init__(self, keyword: Keyword, temperature: float) -> None:
        self.name = keyword.get("NAME")
        for option in keyword.options:
            if option.name not in HARMLESS_MATERIAL_OPTIONS:
                option.check()
        if (elastic := keyword.option("ELASTIC")) is None:
            raise InputError("has no *ELASTIC data. Add it.")
        self._elastic = elastic
        self._kind, table = _elastic_table(elastic)
        self._constants = table.at(temperature).tolist()
        self.density = 0.0
        if density := keyword.option("DENSITY"):
            with density:
                densities = Table.read(density, 1)
                if densities.varies:
                    density.refuse("a dependence on temperature")
                self.density = float(densities.values[0, 0])
        self.expansion = np.zeros(6)
        self.varying_expansion: VaryingExpansion | None = None
        if expansion := keyword.option("EXPANSION"):
            with expansion:
                self._read_expansion(expansion)
        self.plasticity: Plasticity | None = None
        if plastic := keyword.option("PLASTIC"):
            with plastic:
                self.plasticity = _plasticity(plastic)

    def _read_expansion(self, option: Keyword) -> None:
        kind = option.choice("TYPE", *_EXPANSION_COUNTS)
        table = Table.read(option, _EXPANSION_COUNTS[kind])
        given = table.values[0]
        if table.varies:
            if kind != "ISO":
                option.refuse("an anisotropic expansion that depends on temperature")
            self.varying_expansion = VaryingExpansion(table, real(option.get("ZERO", "0")))
            given = np.array([self.varying_expansion.typical])
        self.expansion[: max(len(given), 3)] = given
        if self.expansion[3:].any():
            option.refuse("an expansion in shear")

    @property
    def has_direction(self) -> bool:
        return self._kind != "ISO" or bool(np.ptp(self.expansion[:3]))

    def moduli(self) -> tuple[float, float]:
        """Return Young's modulus and the shear modulus, for a beam or a rod."""
        if self._kind != "ISO":
            self._elastic.give_up("an anisotropic material in a beam or a truss")
        modulus, poisson = self._constants
        with self._elastic:
            positive(modulus=modulus, shear_modulus=modulus / (2 + 2 * poisson))
        return modulus, modulus / (2 + 2 * poisson)

    def _stiffness(self) -> Array:
        constants = self._constants
        if self._kind == "ISO":
            modulus, shear_modulus = self.moduli()
            return materials.orthotropic([modulus] * 3, [constants[1]] * 3, [shear_modulus] * 3)
        if self._kind == "ENGINEERINGCONSTANTS":
            return materials.orthotropic(constants[:3], constants[3:6], constants[6:])
        if self._kind == "ANISO":
            return materials.stable(materials.symmetric(constants, by_rows=False))
        if self._kind == "LAMINA":
            self._elastic.give_up("a lamina in a solid")
        stiffness = np.diag([0, 0, 0, *constants[6:]])
        stiffness[:3, :3] = materials.symmetric(constants[:6], by_rows=False)
        return materials.stable(stiffness)

    def lamina(self) -> fem.Lamina:
        """Return the material as a layer of a shell."""
        with self._elastic:
            if self._kind == "ISO":
                modulus, shear_modulus = self.moduli()
                in_plane = materials.plane_stiffness(
                    modulus, modulus, self._constants[1], shear_modulus
                )
                transverse = [shear_modulus, shear_modulus]
            elif self._kind == "LAMINA":
                in_plane = materials.plane_stiffness(*self._constants[:4])
                transverse = self._constants[4:]
                positive(transverse_shear_modulus=min(transverse))
            else:
                compliance = np.linalg.inv(self._stiffness())
                in_plane = np.linalg.inv(compliance[np.ix_(IN_PLANE, IN_PLANE)])
                transverse = (1 / np.diag(compliance)[_TRANSVERSE]).tolist()
        expansion = tuple(self.expansion[IN_PLANE].tolist())
        g13, g23 = transverse
        return fem.Lamina.anisotropic(in_plane, g13, g23, self.density, expansion)

    def solid(self, axes: Array) -> fem.SolidSection:
        """Return the section of a solid whose material axes are the rows of `axes`."""
        with self._elastic:
            if self.has_direction:
                return materials.anisotropic_solid(
                    self._stiffness(), self.density, self.expansion, axes
                )
            modulus = self.moduli()[0]
            return materials.isotropic_solid(
                modulus, self._constants[1], self.density, self.expansion[0]
            )
