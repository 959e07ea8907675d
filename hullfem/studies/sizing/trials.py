"""Checks one whole design afresh, as a user would, and says what governs each member."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import POINT_MASSES, Weight
from hullfem.model.model import Model
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.results.tables.stresses import STRESS_NAMES
from hullfem.rules.scantlings import Requirement
from hullfem.scantling_checks.requirements import remarks, worst_requirements
from hullfem.studies.pipeline.jobs import Choice
from hullfem.studies.pipeline.running import run
from hullfem.studies.sizing.members import sized_with

_DAMAGE_EXPONENT = 3
"""Fatigue damage goes with about this power of the stress."""


def structural_mass(weights: Iterable[Weight]) -> float:
    """Return the sum of some weights without equipment and spread masses, in kg."""
    return sum(each.mass for each in weights if each.group != POINT_MASSES.group)


class Finding(NamedTuple):
    """A member's name, how much of its strength one check uses, and that check in words."""

    member: str
    utilisation: float
    check: str


@dataclass(frozen=True, eq=False)
class Trial:
    """The outcome of checking one design.

    Attributes:
        model: The design.
        weights: Its masses.
        governing: The worst finding on each member that is judged, by the member's name.
        notes: What the checks do not cover.
    """

    model: Model
    weights: tuple[Weight, ...]
    governing: dict[str, Finding]
    notes: Sequence[str]

    @property
    def mass(self) -> float:
        """Its whole mass, in kg."""
        return sum(each.mass for each in self.weights)

    @property
    def structural_mass(self) -> float:
        """Its mass without equipment and spread masses, in kg."""
        return structural_mass(self.weights)

    @property
    def passed(self) -> bool:
        """Whether no member is overloaded."""
        return all(each.utilisation <= 1 for each in self.governing.values())


def _rule_words(need: Requirement) -> str:
    """Return words for a requirement, with its load if its inputs begin as "slamming 40 kPa"."""
    before_unit, unit, _ = need.inputs.partition(" kPa")
    load, _, _ = before_unit.rpartition(" ")
    if unit and load:
        return f"{need.quantity} under {load}, {need.clause}"
    return f"{need.quantity}, {need.clause}"


def _by_rule(model: Model, rules: Sequence[str]) -> Iterator[Finding]:
    for piece, need in worst_requirements(model, rules):
        if piece.spot.kind != "hull girder":
            yield Finding(piece.owner, need.utilisation, _rule_words(need))
            continue
        for strake in model.strakes:
            if strake.exposure == piece.spot.zone:
                yield Finding(strake.name, need.utilisation, f"hull girder's {_rule_words(need)}")


def _element_utilisations(result: Result) -> dict[str, Array]:
    """Return each element's utilisation in each check of a case, by words for the check."""
    found = {
        f"{words} stress": np.abs(result.judged_stress(name)) / result.allowable(name)
        for name, words in STRESS_NAMES.items()
    }
    for checks in result.judged.values():
        for index, mode in enumerate(checks.modes):
            found[mode] = np.where(checks.mode == index, checks.utilisation, 0)
    return found


def _in_case(result: Result) -> Iterator[Finding]:
    structure = result.structure
    entries = np.array([each.entry for each in structure.members])[structure.member]
    utilisations = _element_utilisations(result)
    for entry in np.unique(entries).tolist():
        own = entries == entry
        for words, used in utilisations.items():
            yield Finding(entry, float(used[own].max()), f"{words} in {result.name}")
    modes = result.solution.buckling
    if modes and len(modes.values):
        # The lowest mode is put down to the member that moves most in it.
        node_moves = np.linalg.norm(modes.shapes[0, :, :3], axis=1)
        entry = entries[node_moves[result.mesh.element_nodes].mean(axis=1).argmax()]
        yield Finding(str(entry), float(1 / modes.values[0]), f"buckling factor in {result.name}")


def _in_fatigue(results: Results) -> Iterator[Finding]:
    for screening in results.fatigue:
        cracking = np.where(screening.on_frame, screening.frame, screening.stiffener)
        for member, damage in zip(cracking, screening.damage.tolist(), strict=True):
            used = (damage / screening.allowable) ** (1 / _DAMAGE_EXPONENT)
            entry = screening.structure.members[member].entry
            yield Finding(entry, used, f"fatigue, {screening.name}")


def try_design(model: Model, rules: Sequence[str], with_cases: bool, case: Choice) -> Trial:
    """Check a design.

    Args:
        model: The design.
        rules: The names of the rule sets that judge it; there may be none.
        with_cases: Whether its load cases are run too.
        case: Which of them; None for all.
    """
    findings: list[Finding] = []
    notes: list[str] = []
    if rules:
        findings += _by_rule(model, rules)
        notes += remarks(model, rules)
    if with_cases:
        results = run(model, case=case)
        for result in results:
            if result.nonlinear:
                raise InputError(
                    f'case "{result.name}" is nonlinear, and cannot size members. Choose the linear '
                    "cases, and run that one on the sized model."
                )
            findings += _in_case(result)
        findings += _in_fatigue(results)
        notes += results.notes
        (weights,) = results.weights.values()
    else:
        weights = take_off(model)
    findings.sort(key=lambda finding: finding.utilisation)
    worst = {sized_with(finding.member): finding for finding in findings}
    return Trial(model, weights, worst, notes)
