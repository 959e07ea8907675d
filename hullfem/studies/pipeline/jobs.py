"""A model or a deck, made ready to solve."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullfem.assessment.screening import Screen
from hullfem.errors import InputError, located, suggest
from hullfem.formats.model_file import load
from hullfem.loads.records import Analysis
from hullfem.meshing.weights import Weight, weigh
from hullfem.model.doubts import doubts
from hullfem.model.model import BASE, Model
from hullfem.progress import Progress

if TYPE_CHECKING:
    from hullfem.studies.pipeline.preparing import Meshes

Source = Model | str | PathLike[str]
Choice = str | Sequence[str] | None
DECK_SUFFIXES = (".bdf", ".dat", ".nas", ".inp")


@dataclass(frozen=True, eq=False)
class Job:
    """All that a run will solve.

    Attributes:
        name: That of the model or deck.
        source: The path of its file, for messages; empty for a model that was built in Python.
        analyses: The meshes, each with its cases.
        order: The (variant, case) of each result, in the order of the input.
        models: The model of each variant; empty for a deck.
        screens: Each fatigue entry whose cases are among these, with its variant.
        all_cases: The names of the input's cases, whether they were chosen or not.
    """

    name: str
    source: str
    analyses: list[Analysis]
    order: list[tuple[str, str]]
    models: dict[str, Model] = field(default_factory=dict)
    screens: Sequence[tuple[str, Screen]] = ()
    all_cases: list[str] = field(default_factory=list)

    def _weights_of(self, variant: str) -> tuple[Weight, ...]:
        for analysis in self.analyses:
            if analysis.variant == variant and analysis.copies:
                return weigh(analysis.structure, analysis.copies)
        from hullfem.loads.footings import all_have_footings
        from hullfem.meshing.take_off.hull import take_off
        from hullfem.studies.pipeline.preparing import whole_hull

        model = self.models[variant]
        with located(self.source):
            if not all_have_footings(model):
                whole_hull(model)  # this refuses a pillar or a mount that stands on nothing
            return take_off(model)

    def weights(self) -> dict[str, tuple[Weight, ...]]:
        """Each variant's masses: from a mesh of all of it, or else from its geometry."""
        return {variant: self._weights_of(variant) for variant in self.models or [BASE]}

    def about(self) -> dict[str, Any]:
        """What results keep of their input."""
        about: dict[str, Any] = {"name": self.name, "models": self.models}
        if (path := Path(self.source)).is_file():
            about |= {
                "source": path.name,
                "source_sha256": hashlib.sha256(path.read_bytes()).hexdigest(),
            }
        return about


def choose(wanted: Choice, known: Sequence[str], what: str) -> list[str]:
    """The wanted names in the order of the known ones; all of them where none is named."""
    names = [wanted] if isinstance(wanted, str) else list(wanted or known)
    for name in names:
        if name not in known:
            raise InputError(f'there is no {what} "{name}". {suggest(name, known)}')
    return [name for name in known if name in names]


def variant_words(name: str) -> str:
    """How a message names a variant. The base needs no name."""
    return "" if name == BASE else f'variant "{name}"'


def is_deck(source: Source) -> bool:
    return not isinstance(source, Model) and Path(source).suffix.lower() in DECK_SUFFIXES


def variants_of(
    source: Source, variant: Choice = None, changes: Mapping[str, Any] | None = None
) -> dict[str, Model]:
    """The chosen variants of a model. `changes` are made after each variant's own."""
    if (
        not isinstance(source, Model)
        and Path(source).suffix.lower() != ".toml"
        and Path(source).exists()
    ):
        decks = ", ".join(DECK_SUFFIXES)
        raise InputError(
            f"{source}: is not a model file. A model's name ends in .toml, and a deck's in {decks}."
        )
    model = source if isinstance(source, Model) else load(source)
    with located(model.source):
        known = model.variant_names
        names = choose(
            variant, known if BASE in known or not variant else [*known, BASE], "variant"
        )
        found = {name: model.variant(name) for name in names}
        with located("--set"):
            return (
                {name: each.changed(changes) for name, each in found.items()} if changes else found
            )


def _deck_job(
    path: Path,
    variant: Choice,
    case: Choice,
    changes: Mapping[str, Any] | None,
    dialect: str | None,
) -> Job:
    from hullfem.formats.decks import read_deck

    analyses, known = read_deck(path, dialect)
    with located(path):
        if changes:
            raise InputError(
                "--set changes keys of a model file, and a deck has none. Edit the deck."
            )
        choose(variant, [BASE], "variant")
        names = choose(case, known, "case")
    analyses = [analysis.with_cases(names) for analysis in analyses]
    return Job(
        path.stem,
        str(path),
        [a for a in analyses if a.cases],
        [(BASE, name) for name in names],
        all_cases=known,
    )


def _screens(model: Model, known: list[str], analyses: list[Analysis]) -> Iterator[Screen]:
    meshes = {case.name: analysis.structure for analysis in analyses for case in analysis.cases}
    for entry in model.fatigue:
        with located(f'fatigue "{entry.name}"'):
            screen, names = Screen(entry), choose(list(entry.cases), known, "case")
            if len({meshes[name] for name in names if name in meshes}) > 1:
                raise InputError(
                    "its cases differ in extent or mesh, so their stresses cannot be summed. Give them the same."
                )
        if meshes.keys() >= set(names):
            yield screen


def _with_notes(analysis: Analysis, notes: Sequence[str]) -> Analysis:
    setups = tuple(replace(each, notes=(*notes, *each.notes)) for each in analysis.setups)
    return replace(analysis, setups=setups)


def _model_job(
    models: dict[str, Model], case: Choice, progress: Progress, meshes: "Meshes | None"
) -> Job:
    # These load the mesher and the solver, which reading stored results has no need of.
    from hullfem.loads.rule_cases import with_sets_expanded
    from hullfem.studies.pipeline.preparing import prepare

    expanded = {variant: with_sets_expanded(model) for variant, model in models.items()}
    # A set, such as "dnv-hslc.all", is one entry that stands for several cases.
    entry_of = {name: entry for _, own in expanded.values() for name, entry in own.items()}
    wanted = choose(case, list(dict.fromkeys([*entry_of.values(), *entry_of])), "case")
    chosen = [name for name, entry in entry_of.items() if name in wanted or entry in wanted]
    analyses: list[Analysis] = []
    screens: list[tuple[str, Screen]] = []
    order: list[tuple[str, str]] = []
    for variant, (model, own_cases) in expanded.items():
        with located(variant_words(variant)):
            prepared = prepare(model, variant, chosen, progress, meshes)
            screens += [(variant, each) for each in _screens(model, list(own_cases), prepared)]
        warnings = doubts(models[variant])
        analyses += [_with_notes(analysis, warnings) for analysis in prepared]
        order += [(variant, name) for name in own_cases if name in chosen]
    first = next(iter(models.values()))
    return Job(first.name, first.source, analyses, order, models, screens, list(entry_of))


def prepare_job(
    source: Source,
    variant: Choice = None,
    case: Choice = None,
    changes: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    meshes: "Meshes | None" = None,
    *,
    dialect: str | None = None,
) -> Job:
    """Read, mesh and load everything, so that bad input shows before anything is solved."""
    progress = progress or Progress()
    if is_deck(source):
        with progress.step("mesh"):
            return _deck_job(Path(str(source)), variant, case, changes, dialect)
    if dialect:
        raise InputError("a dialect is for decks, and this is a model. Leave it out.")
    models = variants_of(source, variant, changes)
    with located(next(iter(models.values())).source):
        return _model_job(models, case, progress, meshes)
