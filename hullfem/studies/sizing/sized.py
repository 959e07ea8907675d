"""Sizes each variant of a model, and reports what governs."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from hullfem.errors import InputError, located
from hullfem.formats.folder import slug
from hullfem.formats.model_file import check_replaceable, write_model
from hullfem.meshing.take_off.hull import take_off
from hullfem.model.doubts import doubts
from hullfem.model.model import Model
from hullfem.studies.pipeline.jobs import Choice, Source, variants_of
from hullfem.studies.pipeline.preparing import whole_hull
from hullfem.studies.sizing.members import members, sized_with
from hullfem.studies.sizing.mounts import mount_heights
from hullfem.studies.sizing.spacings import Outcome, lightest_design
from hullfem.studies.sizing.trials import Trial, structural_mass, try_design
from hullfem.tables import Cell, Table

_COLUMNS = ("variant", "member", "given", "sized", "mass_t", "utilisation", "governed_by")
_TONNE = 1e3


@dataclass(frozen=True, repr=False)
class Sized:
    """The outcome of sizing a model.

    Attributes:
        models: The sized model of each variant, by its name. Each has passed the checks as a whole.
        masses: The mass of each, with its equipment and spread masses, in kg.
        is_lightest: For each, False if the trials ran out before every lighter design was ruled out.
        table: Each member's given and new scantling, its mass, and the check that governs it.
        notes: What the checks do not cover, and what looks like a slip in the model.
        files: The model files that were written.
        structure_before: The mass of each variant's structure alone as it was given, in kg.
        structure_after: The same as it is sized.
    """

    models: dict[str, Model]
    masses: dict[str, float]
    is_lightest: dict[str, bool]
    table: Table
    notes: tuple[str, ...]
    files: tuple[Path, ...] = ()
    structure_before: dict[str, float] = field(default_factory=dict)
    structure_after: dict[str, float] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        """A line for each variant, with its structure's mass and whether a lighter design may exist."""
        lines = []
        for name, mass in self.masses.items():
            if self.is_lightest[name]:
                words = "the lightest in stock"
            else:
                words = "the lightest found; more trials may find a lighter"
            after = self.structure_after.get(name, mass)
            line = f"{name}: {after / _TONNE:.4g} t, {words}."
            if name in self.structure_before:
                before = self.structure_before[name]
                line += (
                    f" The structure weighed {before / _TONNE:.4g} t before, and "
                    f"{after / _TONNE:.4g} t after ({after / before - 1:+.0%})."
                )
            if not math.isclose(mass, after):
                line += f" With what it carries it weighs {mass / _TONNE:.4g} t."
            lines.append(line)
        return "\n".join(lines)

    def __repr__(self) -> str:
        return "\n".join([repr(self.table), *self.notes, self.verdict])

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


def _rows(variant: str, given: Model, outcome: Outcome) -> Iterator[list[Cell]]:
    as_given = members(given)
    for member, option in zip(outcome.members, outcome.design, strict=True):
        before = as_given[member.name]
        mass = sum(
            each.mass for each in outcome.trial.weights if sized_with(each.entry) == member.name
        )
        finding = outcome.trial.governing.get(member.name)
        yield [
            variant,
            member.name,
            before.words(before.present),
            member.words(member.options[option]),
            mass / _TONNE,
            finding.utilisation if finding else None,
            finding.check if finding else "kept: nothing judges it",
        ]


def _paths(out: str | PathLike[str] | None, variants: Sequence[str]) -> list[Path]:
    """Return the file to write for each variant. With several, their names are added to `out`."""
    if out is None:
        return []
    path = Path(out)
    if len(variants) == 1:
        return [path]
    stems = [f"{path.stem}-{slug(name)}" for name in variants]
    return [
        path.with_stem(stem if stems.count(stem) == 1 else f"{stem}-{number}")
        for number, stem in enumerate(stems, 1)
    ]


def _meshing_notes(sized: Model) -> Sequence[str]:
    """Mesh a design that only rules have checked, to see that its parts still meet."""
    try:
        structure, _ = whole_hull(sized)
    except InputError as error:
        return [f"The sized model cannot be meshed as it is: {error}"]
    return structure.notes


def _equipment_notes(model: Model) -> Iterator[str]:
    for name in mount_heights(model):
        if name not in model.sizing.keep:
            yield (
                f'"{name}" carries equipment and stays under its mounts, but the rule formulas leave '
                'that weight out. Size with --fe, or list it under "keep" in [sizing].'
            )


def _size_variant(
    model: Model, fe: bool, case: Choice, trials: int, tell: Callable[[str], None]
) -> Outcome:
    rules = list(model.vessel.rules)
    if not (rules or fe):
        raise InputError(
            'names no rules. Add "rules" under [vessel], or size by its load cases with --fe.'
        )

    def check(design: Model) -> Trial:
        trial = try_design(design, rules, fe, case)
        tell(f"{trial.structural_mass / _TONNE:.4g} t {'passes' if trial.passed else 'fails'}")
        return trial

    tell("tabulating the rules")
    without_source = model.model_copy(update={"source": ""})  # the caller names the file in errors
    return lightest_design(without_source, rules=rules, with_cases=fe, check=check, trials=trials)


def size(
    source: Source,
    *,
    fe: bool = False,
    rules: Choice = None,
    variant: Choice = None,
    case: Choice = None,
    changes: Mapping[str, Any] | None = None,
    trials: int = 40,
    out: str | PathLike[str] | None = None,
    on_step: Callable[[str], None] | None = None,
) -> Sized:
    """Find the lightest scantlings in stock that meet the rules.

    Args:
        source: A model, or the path of a model file.
        fe: Whether the design must pass the model's load cases too.
        rules: The rule set or sets, in place of those under [vessel].
        variant: The variant or variants to size; by default all.
        case: With `fe`, the load case or cases to run; by default all.
        changes: Dotted keys to change first, such as {"sizing.keep": "deck"}.
        trials: The most whole designs to check at each spacing of the frames.
        out: The model file to write. With several variants, each one's name is added to it.
        on_step: A function that is told of each step, in words.

    Raises:
        SolveError: If no design in stock is found to pass.
    """
    if trials < 1 or (case and not fe):
        raise InputError(
            "give one trial or more, and choose cases only together with the finite-element checks."
        )
    given = variants_of(source, variant, changes)
    if rules:
        names = [rules] if isinstance(rules, str) else list(rules)
        given = {name: model.changed({"vessel.rules": names}) for name, model in given.items()}
    paths = _paths(out, list(given))
    for path, model in zip(paths, given.values(), strict=False):
        check_replaceable(path, model.source)

    def tell(name: str, step: str) -> None:
        if on_step:
            on_step(f"{name}: {step}")

    outcomes = {}
    before = {}
    rows: list[list[Cell]] = []
    notes: list[str] = []
    for name, model in given.items():
        with located(model.source), located(f'variant "{name}"' if len(given) > 1 else ""):
            outcome = _size_variant(model, fe, case, trials, partial(tell, name))
            notes += [*doubts(model), *outcome.trial.notes]
            if not fe:
                notes += [*_equipment_notes(model), *_meshing_notes(outcome.trial.model)]
            before[name] = structural_mass(take_off(model))
        outcomes[name] = outcome
        rows += _rows(name, model, outcome)
    for path, outcome in zip(paths, outcomes.values(), strict=False):
        write_model(outcome.trial.model, path)
    return Sized(
        models={name: each.trial.model for name, each in outcomes.items()},
        masses={name: each.trial.mass for name, each in outcomes.items()},
        is_lightest={name: each.is_lightest for name, each in outcomes.items()},
        table=Table("Sizing", _COLUMNS, rows),
        notes=tuple(dict.fromkeys(notes)),
        files=tuple(paths),
        structure_before=before,
        structure_after={name: each.trial.structural_mass for name, each in outcomes.items()},
    )
