"""What the window can show: a solved case, the envelope of cases, or an unsolved model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.fem.solution import place_words
from hullfem.meshing.labelled import LabelledMesh
from hullfem.results.collection import Results
from hullfem.results.envelope import Envelope
from hullfem.results.fields import CRITERIA, DAMAGE, PLASTIC_STRAIN, USAGES
from hullfem.results.peaks import display_unit
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.results.submodel import Submodel

LABELS = {
    "von_mises": "von Mises stress",
    "normal": "normal stress",
    "normal_along": "normal stress along members",
    "normal_across": "normal stress across members",
    "shear": "shear stress",
    "max_shear": "greatest shear stress",
    "principal_max": "greater principal stress",
    "principal_min": "lesser principal stress",
}
SIGNED = ("normal", "normal_along", "normal_across", "principal_max", "principal_min")
ENVELOPE = "envelope"


def label(field: str) -> str:
    return LABELS.get(field, field.replace("_", " "))


@dataclass(frozen=True, eq=False)
class Subject:
    """By itself, an unsolved case."""

    variant: str
    name: str
    structure: LabelledMesh
    is_si: bool
    case: fem.Case | None

    @property
    def fields(self) -> tuple[str, ...]:
        return ("thickness",)

    @property
    def displacement(self) -> Array | None:
        return None

    @cached_property
    def forces(self) -> Array:
        """(nodes, 6) loads."""
        return fem.nodal_loads(self.structure.mesh, self.case.loads if self.case else ())

    @property
    def remark(self) -> str:
        return "not solved"

    @property
    def searched(self) -> Array | bool:
        """A mask of the elements among which the worst spots are sought."""
        return True

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        """A value for each element, and its share of the allowable; zero where there is none."""
        thickness = self.structure.mesh.thicknesses
        return thickness, np.zeros(len(thickness))

    def details(self, element: int, field: str, surface: str) -> list[str]:
        structure = self.structure
        member, thickness = (
            structure.members[structure.member[element]],
            Subject.values(self, "", "")[0][element],
        )
        lines = [
            member.name,
            f"element {structure.element_ids[element]} at {place_words(structure.mesh.centres[element])}",
        ]
        lines.append(", ".join(filter(None, [member.scantling, member.material])))
        kind = "beam" if element < structure.mesh.first_solid else "solid"
        lines.append(
            kind if np.isnan(thickness) else f"thickness {self.amount('thickness', thickness)}"
        )
        for name in (
            name
            for name in (*CRITERIA, "displacement", "utilisation", PLASTIC_STRAIN)
            if name in self.fields
        ):
            lines.append(
                f"{label(name)} {self.amount(name, self.values(name, surface)[0][element])}"
            )
        return [line for line in lines if line]

    def amount(self, field: str, value: float) -> str:
        scale, unit = display_unit(field, self.is_si)
        return f"{value:.2f}" if field in USAGES else f"{value * scale:.4g} {unit}".strip()


def _solved_fields(result: Result) -> tuple[str, ...]:
    judged = () if result.setup.allowables is None else ("utilisation",)
    if result.nonlinear:
        judged = (PLASTIC_STRAIN,)
    return ("von_mises", "normal", "shear", "displacement", *judged, *result.judged, "thickness")


def _with_usage(result: Result, field: str, surface: str) -> tuple[Array, Array]:
    values = result.field(field, surface)
    if field in CRITERIA:
        return values, np.abs(values) / result.allowable(field)
    return values, np.nan_to_num(values) if field in USAGES else np.zeros(len(values))


@dataclass(frozen=True, eq=False)
class Solved(Subject):
    result: Result

    @property
    def fields(self) -> tuple[str, ...]:
        return _solved_fields(self.result)

    @property
    def displacement(self) -> Array:
        return self.result.displacement

    @cached_property
    def forces(self) -> Array:
        return self.result.solution.loads

    @property
    def remark(self) -> str:
        used = self.result.utilisation
        others = "".join(
            f", {label(name)} {each.worst:.2f}" for name, each in self.result.judged.items()
        )
        words = {"pass": "passes", "fail": "FAILS", "incomplete": "INCOMPLETE"}[self.result.verdict]
        if (path := self.result.nonlinear) and path.failure:
            return f"NOT CONVERGED: shown at a factor of {path.factors[path.shown]:.3g}"
        if path and path.factors[path.shown] != 1:
            others += f", shown at a factor of {path.factors[path.shown]:.3g}"
        return "" if used is None else f"{words}, utilisation {used:.2f}{others}"

    def details(self, element: int, field: str, surface: str) -> list[str]:
        found = [each for each in self.result.judged.values() if each.mode[element] >= 0]
        modes = [
            f"{each.modes[each.mode[element]]} {each.utilisation[element]:.2f}" for each in found
        ]
        return [*super().details(element, field, surface), *modes]

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        return _with_usage(self.result, field, surface)


@dataclass(frozen=True, eq=False)
class Zoomed(Solved):
    submodel: Submodel

    @property
    def remark(self) -> str:
        return f"peak {self.submodel.verdict}"

    @property
    def searched(self) -> Array:
        """Those at its peak. Stresses along its cut are disturbed."""
        gaps = np.linalg.norm(self.structure.mesh.centres - self.submodel.position, axis=1)
        return gaps <= gaps.min() + self.submodel.sizes[0]


@dataclass(frozen=True, eq=False)
class Enveloped(Subject):
    envelope: Envelope

    @property
    def fields(self) -> tuple[str, ...]:
        return _solved_fields(self.envelope.results[0])

    @property
    def remark(self) -> str:
        return "worst of all cases"

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        if field == "thickness":
            return super().values(field, surface)
        values, usage = zip(
            *(_with_usage(r, field, surface) for r in self.envelope.results), strict=True
        )
        return self.envelope.worst(values)[0], self.envelope.worst(usage)[0]

    def details(self, element: int, field: str, surface: str) -> list[str]:
        field = "von_mises" if field == "thickness" else field
        case = self.envelope.governing(field, surface)[element]
        return [*super().details(element, field, surface), f"{label(field)} is from {case}"]


@dataclass(frozen=True, eq=False)
class Mode(Subject):
    shape: Array
    value: str

    @property
    def fields(self) -> tuple[str, ...]:
        return ("displacement", "thickness")

    @cached_property
    def displacement(self) -> Array:
        """Its size means nothing, and is shown as one."""
        return self.shape[:, :3] / display_unit("displacement", self.is_si)[0]

    @property
    def remark(self) -> str:
        return self.value

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        if field == "thickness":
            return super().values(field, surface)
        sizes = np.linalg.norm(self.displacement, axis=1)[self.structure.mesh.element_nodes].max(
            axis=1
        )
        return sizes, np.zeros(len(sizes))


@dataclass(frozen=True, eq=False)
class Screened(Subject):
    screening: Screening

    @property
    def fields(self) -> tuple[str, ...]:
        return (DAMAGE, "thickness")

    @property
    def remark(self) -> str:
        return (
            f"{'passes' if self.screening.passed else 'FAILS'}, in {self.screening.years:g} years"
        )

    def values(self, field: str, surface: str) -> tuple[Array, Array]:
        if field == "thickness":
            return super().values(field, surface)
        damage = np.append(self.screening.damage, np.nan)[self.screening.crossing]
        return damage, np.nan_to_num(damage) / self.screening.allowable

    def details(self, element: int, field: str, surface: str) -> list[str]:
        lines, screening = super().details(element, field, surface), self.screening
        if (k := screening.crossing[element]) < 0:
            return lines
        stiffener, frame = (
            self.structure.members[each[k]].name for each in (screening.stiffener, screening.frame)
        )
        return [
            *lines,
            f"crossing {k + 1} of {len(screening.damage)}: {stiffener} and {frame}",
            f"greatest range {self.amount('normal', screening.greatest[k])}, damage {screening.damage[k]:.3g}",
        ]


def solved(result: Result) -> Solved:
    return Solved(
        result.variant, result.name, result.structure, result.is_si, result.solution.case, result
    )


def zoomed(submodel: Submodel) -> Zoomed:
    own = submodel.result
    return Zoomed(own.variant, own.name, own.structure, own.is_si, own.solution.case, own, submodel)


def screened(screening: Screening) -> Screened:
    return Screened(
        screening.variant, f"fatigue: {screening.name}", screening.structure, True, None, screening
    )


def _modes(result: Result) -> list[Subject]:
    kinds = (
        ("buckling", result.solution.buckling, "factor {:.4g}"),
        ("vibration", result.solution.vibration, "{:.4g} Hz"),
    )
    return [
        Mode(
            result.variant,
            f"{result.name}: {kind} {k}",
            result.structure,
            result.is_si,
            None,
            shape,
            text.format(value),
        )
        for kind, modes, text in kinds
        if modes
        for k, (value, shape) in enumerate(zip(modes.values, modes.shapes, strict=True), 1)
    ]


def solved_subjects(results: Results) -> Sequence[Subject]:
    subjects: list[Subject] = [solved(result) for result in results]
    subjects += [
        *map(zoomed, results.submodels),
        *map(screened, results.fatigue),
    ]
    subjects += [mode for result in results for mode in _modes(result)]
    name = ENVELOPE if ENVELOPE not in results.cases else f"{ENVELOPE} of all cases"
    for variant in results.variants * (len(results.cases) > 1):
        envelope = results.envelope(variant)
        subjects.append(
            Enveloped(variant, name, envelope.structure, results[0].is_si, None, envelope)
        )
    return subjects
