"""Solves a job, and gathers what a run returns."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from hullfem import fem
from hullfem.errors import InputError, located
from hullfem.formats import store
from hullfem.formats.folder import check_writable
from hullfem.loads.records import Analysis
from hullfem.progress import Progress
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.studies.pipeline.coverage import left_out, with_scantlings
from hullfem.studies.pipeline.jobs import Choice, Job, Source, prepare_job, variant_words
from hullfem.studies.pipeline.judging import judged
from hullfem.studies.pipeline.refining import refined
from hullfem.version import __version__

_NOTEWORTHY = 1e-6
"""Forces that fail to balance by more than this share of the load get a note."""
_MOST_NAMED = 4
"""How many cases the progress line names."""


def _remarks(solution: fem.Solution) -> list[str]:
    remarks = []
    if (error := max(solution.residual, solution.imbalance * solution.loads.any())) > _NOTEWORTHY:
        remarks.append(f"The stiffness is poorly conditioned: forces balance only to {error:.0e}.")
    if (lost := solution.relative(solution.link_resultant)) > _NOTEWORTHY:
        remarks.append(
            f"Equations, or springs between separate points, pass {lost:.1e} of the load to ground. "
            "That is counted among the reactions."
        )
    if not solution.motion.any() and not solution.vibration:
        remarks.append("Nothing moves: this case has no load, or only loads on its supports.")
    if solution.buckling and not len(solution.buckling.values):
        remarks.append("No buckling mode was found: the load compresses nothing.")
    if solution.pressure_kept_direction:
        remarks.append(
            "The pressure keeps its direction in the modes. The edges of the pressed surface are "
            "free to move, so it is not conservative there, and flutter is not sought."
        )
    return remarks


def solve_analysis(analysis: Analysis, solver: str | None, progress: Progress) -> list[Result]:
    """Solve the cases on one mesh, and recover their stresses."""
    structure = analysis.structure
    names = ", ".join(case.name for case in analysis.cases[:_MOST_NAMED])
    progress.subject = f"{analysis.variant}, {names}"
    solutions = fem.solve(
        structure.mesh, analysis.cases, backend=solver, names=structure, progress=progress
    )
    with progress.step("recover"):
        recovered = fem.recover(solutions)
    results = []
    for solution, stresses, setup in zip(solutions, recovered, analysis.setups, strict=True):
        noted = replace(setup, notes=(*setup.notes, *_remarks(solution)))
        results.append(
            Result(analysis.variant, structure, solution, stresses, noted, analysis.is_si)
        )
    return results


def _merged(analyses: Sequence[Analysis]) -> Analysis:
    """Analyses on one mesh as one, so that their cases can share factorisations."""
    cases = tuple(case for each in analyses for case in each.cases)
    setups = tuple(setup for each in analyses for setup in each.setups)
    return replace(analyses[0], cases=cases, setups=setups)


def _solve_by_mesh(
    jobs: Sequence[Job], solver: str | None, progress: Progress
) -> Iterator[tuple[Job, list[Result]]]:
    """The judged results of each analysis, with its job."""
    by_mesh = defaultdict(list)
    for job in jobs:
        for analysis in job.analyses:
            by_mesh[analysis.structure].append((job, analysis))
    for sharing in by_mesh.values():
        merged = _merged([analysis for _, analysis in sharing])
        with located(variant_words(merged.variant)):
            solved = iter(solve_analysis(merged, solver, progress))
            for job, analysis in sharing:
                results = list(islice(solved, len(analysis.cases)))
                if job.models:
                    with progress.step("panels"):
                        results = judged(job.models[analysis.variant], results)
                if any(setup.nonlinear for setup in analysis.setups):
                    from hullfem.studies.nonlinear.cases import followed

                    model = job.models.get(analysis.variant)
                    results = followed(model, results, analysis.setups, progress)
                yield job, results


def _collected(job: Job, solved: Sequence[Result], progress: Progress) -> Results:
    """A job's results in the order of its input, with its fatigue screenings."""
    by_name = {(result.variant, result.name): result for result in solved}
    screenings = []
    for variant, screen in job.screens:
        with progress.step("fatigue"), located(f'fatigue "{screen.entry.name}"'):
            cases = [by_name[variant, case] for case in screen.entry.cases]
            screenings.append(screen.screening(cases))
    # A deck's steps after one that did not converge have no result.
    in_order = tuple(by_name[key] for key in job.order if key in by_name)
    return Results(in_order, fatigue=tuple(screenings), **job.about())


def solve_jobs(jobs: Sequence[Job], solver: str | None, progress: Progress) -> list[Results]:
    """Solve and judge some jobs. The cases of all jobs that are on one mesh are solved together."""
    solved: dict[Job, list[Result]] = {job: [] for job in jobs}
    for job, results in _solve_by_mesh(jobs, solver, progress):
        solved[job] += results
    return [_collected(job, solved[job], progress) for job in jobs]


def finished(results: Results, progress: Progress, out: str | PathLike[str] | None) -> Results:
    """The results with their time and version, and stored if there is a folder for them."""
    created = datetime.now(UTC).isoformat(timespec="seconds")
    results = replace(results, seconds=dict(progress.seconds), version=__version__, created=created)
    if out is None:
        return results
    progress.subject = ""
    with progress.step("write"):
        return store.save_results(results, out)


def run(
    source: Source,
    *,
    variant: Choice = None,
    case: Choice = None,
    changes: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    solver: str | None = None,
    on_step: Callable[[str], None] | None = None,
    refine: bool = False,
    dialect: str | None = None,
) -> Results:
    """Solve the load cases of a model or a deck, and judge them.

    Args:
        source: A model, or the path of a model file or a deck.
        variant: The name or names of the variants to run. By default, all.
        case: The name or names of the load cases to run. By default, all.
        changes: Model keys to set for this run, as a variant does: {"mesh.size_mm": 100}.
        out: A folder to store the results in. By default they are not stored.
        solver: "frontal" (the default), "cholmod", "superlu" or "pardiso".
        on_step: Is called with the name of each step as it starts.
        refine: Whether to make submodels of the peaks that decide the verdict. Their stresses
            then count in place of the mesh's own.
        dialect: The program that a deck was written for: "nastran", "mystran", "abaqus" or
            "calculix". By default it is told from the deck.
    """
    if out is not None:
        check_writable(Path(out), store.FORMAT)
    progress = Progress(on_step)
    job = prepare_job(source, variant, case, changes, progress, dialect=dialect)
    with progress.step("mesh"):
        weights = job.weights()
    with located(job.source):
        if not job.order:
            raise InputError("has no load case. Add a [[case]].")
        if refine and not job.models:
            raise InputError(
                "--refine settles a verdict, and a deck has none. Use hullfem submodel on its results."
            )
        (results,) = solve_jobs([job], solver, progress)
        if refine:
            results = refined(results, progress)
    progress.subject = ""
    with progress.step("scantlings"):
        results = with_scantlings(results)
    results = replace(
        results,
        weights=weights,
        changes={key: str(value) for key, value in (changes or {}).items()},
        left_out=tuple(left_out(results, job.all_cases)),
    )
    return finished(results, progress, out)
