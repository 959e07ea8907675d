"""A model's cases as decks for other solvers."""

import warnings
from collections import defaultdict
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from hullfem import fem
from hullfem.errors import HullfemWarning, InputError, located
from hullfem.fem.analysis.static import balanced
from hullfem.files import write_whole
from hullfem.formats.decks.abaqus.writer import input_deck
from hullfem.formats.decks.nastran.writer import nastran_deck
from hullfem.formats.decks.writing import HEADER, held
from hullfem.formats.folder import slug
from hullfem.loads.records import Analysis
from hullfem.model.doubts import warn_of_doubts
from hullfem.results.collection import Results
from hullfem.studies.comparing import as_results, is_stored
from hullfem.studies.pipeline.jobs import (
    DECK_SUFFIXES,
    Choice,
    Source,
    choose,
    is_deck,
    prepare_job,
)

_DIALECTS = ("calculix", "abaqus", "nastran", "mystran")


def _is_foreign(path: Path) -> bool:
    """Tell whether something is there that hullfem did not write."""
    if not path.is_file():
        return path.exists()
    with path.open("rb") as file:
        return (start := file.read(200)) != b"" and HEADER.encode() not in start


def _analyses(
    source: Source | Results, variant: Choice, case: Choice, changes: Mapping[str, Any] | None
) -> tuple[str, list[Analysis]]:
    """Return the name of a model or of its results, and its chosen meshes with their cases."""
    if not isinstance(source, Results) and is_deck(source):
        raise InputError(f"{source}: is a deck already. Export starts from a model file.")
    if not (isinstance(source, Results) or is_stored(source)):
        job = prepare_job(source, variant, case, changes)
        if not job.analyses:
            with located(job.source):
                raise InputError("has no load case. Add a [[case]].")
        warn_of_doubts(job.models.values())
        return job.name, job.analyses
    results = as_results(source)
    if changes or not results[0].is_si:
        raise InputError("only a model's results can be exported, and only as they are.")
    variants = choose(variant, results.variants, "variant")
    names = choose(case, results.cases, "case")
    by_mesh = defaultdict(list)
    for result in results:
        if result.variant in variants and result.name in names:
            by_mesh[result.variant, result.structure].append(result)
    return results.name, [
        Analysis(*key, tuple(r.solution.case for r in own), tuple(r.setup for r in own))
        for key, own in by_mesh.items()
    ]


def _cases_by_deck(analysis: Analysis, mystran: bool) -> list[list[fem.Case]]:
    """Group the cases that can share a deck.

    Springs to ground are elements, which all of a deck's cases have. MYSTRAN also has only one set
    of supports, and no inertia relief.
    """
    mesh = analysis.structure.mesh
    groups = defaultdict(list)
    for case in analysis.cases:
        if mystran and case.inertia_relief:
            case = balanced(mesh, case)
        restraint = held(mesh, case)
        shared = (
            [restraint.springs, restraint.fixed, restraint.values]
            if mystran
            else [restraint.springs]
        )
        groups[b"".join(each.tobytes() for each in shared)].append(case)
    return list(groups.values())


def export(
    source: Source | Results,
    deck: str | PathLike[str],
    *,
    variant: Choice = None,
    case: Choice = None,
    changes: Mapping[str, Any] | None = None,
    dialect: str = "calculix",
) -> list[Path]:
    """Write a model, or the mesh and loads of results, as decks in SI units.

    A deck holds one mesh. Where the cases need several, each name gains its variant and first case.

    Args:
        source: A model, a model file, results, or a result folder.
        deck: The file to write: .inp for Abaqus or CalculiX, and .bdf, .dat or .nas for Nastran.
        variant: The variants to write; by default all.
        case: The cases to write; by default all.
        changes: Model keys to set, as a variant does.
        dialect: For .inp, "calculix" or "abaqus". Any other deck is for Nastran, unless this is
            "mystran".

    Returns:
        The paths of the decks.
    """
    deck = Path(deck)
    if deck.suffix.lower() not in DECK_SUFFIXES:
        raise InputError(f"{deck}: name a deck that ends in .bdf or .inp.")
    is_inp = deck.suffix.lower() == ".inp"
    choose(dialect, _DIALECTS[:2] if is_inp else _DIALECTS, "dialect")
    title, analyses = _analyses(source, variant, case, changes)
    if any(setup.nonlinear for each in analyses for setup in each.setups):
        words = "a nonlinear case is written as a linear one, without its metals and imperfections."
        warnings.warn(words, HullfemWarning, stacklevel=2)
    mystran = dialect == "mystran"
    decks = [(each, cases) for each in analyses for cases in _cases_by_deck(each, mystran)]
    names = [
        f"{deck.stem}-{slug(analysis.variant)}-{slug(cases[0].name)}" for analysis, cases in decks
    ]
    names = [f"{name}-{k}" if names.count(name) > 1 else name for k, name in enumerate(names, 1)]
    paths = [deck.with_stem(name) for name in names] if len(decks) > 1 else [deck]
    for path in filter(_is_foreign, paths):
        raise InputError(f"{path}: was not written by hullfem, and is kept. Give another name.")
    for path, (analysis, cases) in zip(paths, decks, strict=True):
        heading = f"{title}: {analysis.variant}"
        with located(path):
            if is_inp:
                text = input_deck(
                    heading, analysis.structure, cases, calculix=dialect == "calculix"
                )
            else:
                text = nastran_deck(heading, analysis.structure, cases, mystran)
        write_whole(path, text)
    return paths
