"""The results of a run, and the questions that can be put to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.fields import CRITERIA, DAMAGE, STRESSES, USAGES, stress_field
from hullfem.assessment.judged import Judged
from hullfem.errors import InputError, suggest
from hullfem.fem.solution import place_words
from hullfem.loads.records import Setup
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.weights import Weight
from hullfem.structure.model import Model

if TYPE_CHECKING:
    from hullfem.assessment.envelope import Envelope
    from hullfem.assessment.screening import Screening
    from hullfem.assessment.submodels import Submodel
    from hullfem.tables import Table

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class Peak:
    """The greatest size that a field has in some elements, with its sign, and where."""

    field: str
    value: float
    element: int
    member: str
    position: tuple[float, float, float]
    is_si: bool = True

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        scale, unit = display_unit(self.field, self.is_si)
        value = f"{self.value * scale:{'.2f' if self.field in USAGES else '.4g'}} {unit}".strip()
        return f"{value} in {self.member} at {place_words(np.array(self.position))}"


def display_unit(name: str, is_si: bool) -> tuple[float, str]:
    """The factor and unit in which a field is shown."""
    if not is_si or name in (*USAGES, DAMAGE):
        return 1.0, ""
    return (1e-6, "MPa") if name in STRESSES else (1e3, "mm")


@dataclass(frozen=True)
class Check:
    """One stress in one group, at the element where it uses most of its allowable."""

    group: str
    peak: Peak
    allowable: float | None

    @property
    def utilisation(self) -> float | None:
        return abs(self.peak.value) / self.allowable if self.allowable else None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One load case of one variant. Elements are numbered shells first, then beams, then solids."""

    variant: str
    structure: LabelledMesh
    solution: fem.Solution
    stresses: fem.Stresses
    setup: Setup
    is_si: bool = True
    panels: Judged | None = None
    plies: Judged | None = None

    @property
    def judged(self) -> dict[str, Judged]:
        """The checks beside those on stresses, by the name of their field."""
        found = {"panel_buckling": self.panels, "laminate_failure": self.plies}
        return {name: each for name, each in found.items() if each}

    @property
    def buckling_factors(self) -> Array:
        return self.solution.buckling.values if self.solution.buckling else np.zeros(0)

    @property
    def frequencies(self) -> Array:
        return self.solution.vibration.values if self.solution.vibration else np.zeros(0)

    @property
    def name(self) -> str:
        return self.solution.case.name

    @property
    def mesh(self) -> fem.Mesh:
        return self.structure.mesh

    @property
    def displacement(self) -> Array:
        return self.solution.motion[:, :3]

    @property
    def rotation(self) -> Array:
        return self.solution.motion[:, 3:]

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.structure.notes, *self.setup.notes)

    def allowable(self, name: str) -> Array:
        """For each element, the limit on "von_mises", "normal" or "shear"; infinite if none."""
        if self.setup.allowables is None:
            return np.full(self.mesh.element_count, np.inf)
        return self.setup.allowables[self.structure.member, CRITERIA.index(name)]

    def field(self, name: str = "von_mises", surface: str = "worst") -> Array:
        """One value per element; a shell's is that at its centre, never averaged with others."""
        if name == "displacement":
            return np.linalg.norm(self.displacement, axis=1)[self.mesh.element_nodes].max(axis=1)
        if name in USAGES[1:]:
            found = self.judged.get(name)
            return found.utilisation if found else np.full(self.mesh.element_count, np.nan)
        if name == "thickness":
            return self.mesh.thicknesses
        if name == "utilisation":
            if self.setup.allowables is None:
                return np.full(self.mesh.element_count, np.nan)
            return np.max(
                [np.abs(self.field(c, surface)) / self.allowable(c) for c in CRITERIA], axis=0
            )
        return stress_field(self.stresses, name, surface)

    def _peak(self, name: str, values: Array, ranking: Array, chosen: Array) -> Peak:
        k = int(np.where(chosen, np.nan_to_num(ranking, nan=-1), -np.inf).argmax())
        member = self.structure.members[self.structure.member[k]].name
        return Peak(
            name, float(values[k]), k, member, tuple(self.mesh.centres[k].tolist()), self.is_si
        )

    def peak(self, field: str = "von_mises", group: Names = None, surface: str = "worst") -> Peak:
        """`group` names groups, model entries or single members."""
        values = self.field(field, surface)
        return self._peak(field, values, np.abs(values), self.structure.select(group))

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        found = []
        values = {name: self.field(name) for name in CRITERIA}
        for group in self.structure.groups:
            chosen = self.structure.select(group)
            for name in CRITERIA:
                limits = self.allowable(name)
                judged = bool(np.isfinite(limits[chosen]).all())
                peak = self._peak(
                    name, values[name], np.abs(values[name]) / (limits if judged else 1), chosen
                )
                found.append(Check(group, peak, float(limits[peak.element]) if judged else None))
        return tuple(found)

    def governing(self, group: str | None = None) -> Check | None:
        """The check with the highest utilisation; without criteria, the highest von Mises stress."""
        checks = [check for check in self.checks if group in (None, check.group)]
        return max(
            checks,
            key=lambda c: (c.utilisation or 0, c.peak.field == "von_mises", c.peak.value),
            default=None,
        )

    @property
    def utilisation(self) -> float | None:
        check = self.governing()
        return check.utilisation if check else None

    @property
    def passed(self) -> bool:
        """Stresses, panels and laminates are within their limits, and a model does not buckle."""
        used = max([self.utilisation or 0, *(each.worst for each in self.judged.values())])
        return used <= 1 and not (self.is_si and (self.buckling_factors < 1).any())

    def displacement_at(self, point: ArrayLike) -> Array:
        """That of the nearest node."""
        return self.displacement[
            np.linalg.norm(self.mesh.nodes - np.asarray(point), axis=1).argmin()
        ]

    def cut(self, point: ArrayLike, normal: ArrayLike = (1, 0, 0), group: Names = None) -> Array:
        """Force, and moment about `point`, that the side `normal` points to exerts on the other."""
        return fem.cut(self.solution, point, normal, self.structure.select(group))

    def path(
        self,
        start: ArrayLike,
        end: ArrayLike,
        surface: str | ArrayLike = "top",
        group: Names = None,
    ) -> "fem.StressPath":
        """The stress along a straight line. On shells, `surface` is "top", "middle", "bottom", or
        the direction that the surface faces."""
        return fem.stress_path(self.solution, start, end, surface, self.structure.select(group))

    def show(self, **options: Any) -> Any:
        """Open the 3D window; in a notebook, give a picture. See `hullfem.view` for the options."""
        return Results((self,)).show(**options)

    def __repr__(self) -> str:
        return f"<Result {self.name!r} of {self.variant!r}>"

    def _repr_html_(self) -> str:
        return Results((self,))._repr_html_()


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """In the order of the input. Index by case name, by (variant, case), or by position."""

    results: tuple[Result, ...]
    name: str = ""
    source: str = ""
    """The name of the input file."""
    source_sha256: str = ""
    models: dict[str, Model] = field(default_factory=dict)
    """For each variant, the model as it was run; empty for a deck."""
    weights: dict[str, tuple[Weight, ...]] = field(default_factory=dict)
    """For each variant, the mass of the whole modelled structure."""
    changes: dict[str, Any] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    version: str = ""
    created: str = ""
    folder: Path | None = None
    submodels: tuple["Submodel", ...] = ()
    fatigue: tuple["Screening", ...] = ()

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    @property
    def variants(self) -> list[str]:
        return list(dict.fromkeys(result.variant for result in self))

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys(result.name for result in self))

    def __getitem__(self, key: int | str | tuple[str, str]) -> Result:
        if isinstance(key, int):
            return self.results[key]
        variant, name = key if isinstance(key, tuple) else (None, key)
        if variant not in (None, *self.variants):
            raise InputError(
                f'there is no variant "{variant}". {suggest(str(variant), self.variants)}'
            )
        listed = [result for result in self if variant in (None, result.variant)]
        found = [result for result in listed if result.name == name]
        if not found:
            raise InputError(
                f'there is no case "{name}". {suggest(name, (r.name for r in listed))}'
            )
        if len(found) > 1:
            raise InputError(
                f'several variants have "{name}". Name one, as in ["{found[0].variant}", "{name}"].'
            )
        return found[0]

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self) and all(each.passed for each in self.fatigue)

    @property
    def notes(self) -> list[str]:
        notes = [*(result.notes for result in self), *(each.notes for each in self.fatigue)]
        return list(dict.fromkeys(note for own in notes for note in own))

    def envelope(self, variant: str | None = None) -> "Envelope":
        """The worst of all cases of one variant, by default the first."""
        from hullfem.assessment.envelope import Envelope

        if variant not in (None, *self.variants):
            raise InputError(
                f'there is no variant "{variant}". {suggest(str(variant), self.variants)}'
            )
        return Envelope(
            [result for result in self if result.variant == (variant or self.variants[0])]
        )

    def table(self) -> "Table":
        """The governing stress of each group in each case."""
        from hullfem.assessment.summaries import governing_table

        return governing_table(self)

    def show(self, **options: Any) -> Any:
        """Open the 3D window; in a notebook, give a picture. See `hullfem.view` for the options."""
        from hullfem import views

        return views.view(self, **options)

    def __repr__(self) -> str:
        return f"<Results of {self.variants} x {self.cases}>"

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()
