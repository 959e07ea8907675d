"""Solves a job."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path
from typing import Any

from hullfem import fem
from hullfem.assessment.results import Result, Results
from hullfem.errors import InputError, located
from hullfem.formats import store
from hullfem.formats.folder import check_writable
from hullfem.loads.records import Analysis
from hullfem.progress import Progress
from hullfem.structure.model import BASE, Model
from hullfem.studies.jobs import Choice, Source, prepare_job
from hullfem.version import __version__

_NOTEWORTHY = 1e-6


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
    return remarks


def solve_analysis(analysis: Analysis, solver: str | None, progress: Progress) -> list[Result]:
    structure = analysis.structure
    progress.subject = f"{analysis.variant}, {', '.join(case.name for case in analysis.cases[:4])}"
    solutions = fem.solve(
        structure.mesh, analysis.cases, backend=solver, names=structure, progress=progress
    )
    with progress.step("recover"):
        return [
            Result(
                analysis.variant,
                structure,
                solution,
                stresses,
                replace(setup, notes=(*setup.notes, *_remarks(solution))),
                analysis.is_si,
            )
            for solution, stresses, setup in zip(
                solutions, fem.recover(solutions), analysis.setups, strict=True
            )
        ]


def _judged(model: Model, results: list[Result]) -> list[Result]:
    from hullfem.assessment.panels import PanelChecks
    from hullfem.assessment.plies import check_plies

    panels = PanelChecks(model, results[0].structure)
    return [
        replace(
            each,
            panels=panels.check(each.solution, each.stresses)
            if each.setup.panel_buckling
            else None,
            plies=check_plies(model, each.structure, each.stresses),
        )
        if each.solution.motion.any()
        else each
        for each in results
    ]


def finished(
    solved: Sequence[Result], progress: Progress, out: str | PathLike[str] | None, **about: Any
) -> Results:
    """Results with their time and version, stored if there is a folder for them."""
    created = datetime.now(UTC).isoformat(timespec="seconds")
    results = Results(
        tuple(solved), seconds=dict(progress.seconds), version=__version__, created=created, **about
    )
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
) -> Results:
    """Solve a model, a model file or a deck: by default every case of every variant.

    `changes` sets model keys as a variant does. With `out`, the results are stored there.
    `on_step` is told of each step as it starts.
    """
    if out is not None:
        check_writable(Path(out), store.FORMAT)
    progress = Progress(on_step)
    job = prepare_job(source, variant, case, changes, progress)
    with progress.step("mesh"):
        weights = job.weights()
    solved: dict[tuple[str, str], Result] = {}
    with located(job.source):
        if not job.order:
            raise InputError("has no load case. Add a [[case]].")
        for analysis in job.analyses:
            with located(f'variant "{analysis.variant}"' if analysis.variant != BASE else ""):
                found = solve_analysis(analysis, solver, progress)
                if job.models:
                    with progress.step("panels"):
                        found = _judged(job.models[analysis.variant], found)
                solved |= {(result.variant, result.name): result for result in found}
        screenings = []
        for name, screen in job.screens:
            with progress.step("fatigue"), located(f'fatigue "{screen.entry.name}"'):
                screenings.append(
                    screen.screening([solved[name, each] for each in screen.entry.cases])
                )
    return finished(
        [solved[key] for key in job.order],
        progress,
        out,
        weights=weights,
        fatigue=tuple(screenings),
        changes={key: str(value) for key, value in (changes or {}).items()},
        **job.about(),
    )
