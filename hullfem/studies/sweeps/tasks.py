"""One worker's piece of a sweep: points with the same structure, solved together.

A task and its outcome are plain data, so that they can travel to another machine.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from hullfem.errors import InputError, SolveError, TooLargeError
from hullfem.model.model import Model
from hullfem.progress import Progress
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.results.screening import Screening
from hullfem.scantling_checks.requirements import judge
from hullfem.studies.pipeline.jobs import Job, prepare_job
from hullfem.studies.pipeline.preparing import Meshes
from hullfem.studies.pipeline.running import solve_jobs
from hullfem.units import MPA

Row = dict[str, Any]
_VERDICTS = {"pass": "passes", "fail": "fails", "incomplete": "incomplete"}
"""Each verdict as the table words it."""
_LOADING = ("name", "vessel", "case", "tank", "condition", "fatigue", "excitation", "sizing")
"""The entries that change neither the mesh nor its stiffness and mass."""


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:32]


@cache
def program() -> str:
    """A checksum of hullfem's own source, since another version may give other numbers."""
    return _digest(
        sorted(path.read_text("utf-8") for path in Path(__file__).parents[2].rglob("*.py"))
    )


def point_key(model: Model, cases: Sequence[str]) -> str:
    """A checksum of all that the rows of one run depend on."""
    return _digest([model.to_data(), cases, program()])


def structure_key(model: Model) -> str:
    """A checksum that is the same for models that differ only in their loads."""
    return _digest([{k: v for k, v in model.to_data().items() if k not in _LOADING}, model.extent])


@dataclass(frozen=True)
class Task:
    """Runs that share a mesh and a stiffness.

    Attributes:
        models: The data of each run's model, by its `point_key`.
        cases: The names of the load cases to solve. If there are none, all are.
        program: The `program` of the machine that made the task.
    """

    models: dict[str, dict[str, Any]]
    cases: tuple[str, ...]
    program: str


@dataclass
class Outcome:
    """What became of the runs of a task. Each is in one of the dictionaries, by its key.

    Attributes:
        finished: The rows of each run. Bad input counts as finished, with a row that holds the
            error, since it would be as bad another time.
        too_large: Why a run did not fit in memory.
        lost: Why a run has no result through no fault of its own, as when its worker died.
        factorisations: How many stiffness matrices were factorised.
    """

    finished: dict[str, list[Row]] = field(default_factory=dict)
    too_large: dict[str, str] = field(default_factory=dict)
    lost: dict[str, str] = field(default_factory=dict)
    factorisations: int = 0

    @property
    def unfinished(self) -> dict[str, str]:
        """The runs that are worth another try, with the reason why they failed."""
        return self.too_large | self.lost

    def record_error(self, key: str, error: Exception) -> None:
        """Put a run that raised an `error` in the dictionary where it belongs."""
        if isinstance(error, InputError | SolveError):
            self.finished[key] = [{"error": str(error)}]
        elif isinstance(error, TooLargeError):
            self.too_large[key] = str(error)
        else:
            self.lost[key] = repr(error)


def _rounded(value: float | None) -> float | None:
    """Six digits, because round-off depends on the number of threads."""
    return None if value is None else float(f"{value:.6g}")


def _numbers(result: Result, screenings: Sequence[Screening]) -> dict[str, float | None]:
    numbers: dict[str, float | None] = {
        "displacement_mm": 1e3 * result.peak("displacement").value,
        "von_mises_mpa": result.peak().value / MPA,
    }
    for group in result.structure.groups:
        numbers[f"von_mises_{group}_mpa"] = result.peak(group=group).value / MPA
    numbers["utilisation"] = result.utilisation
    numbers |= {name: checks.worst for name, checks in result.judged.items()}
    if len(result.buckling_factors):
        numbers["buckling_factor"] = result.buckling_factors[0]
    if len(result.frequencies):
        numbers["frequency_hz"] = result.frequencies[0]
    return numbers | {f"fatigue_{each.name}": each.damage[0] for each in screenings}


def _row(result: Result, results: Results) -> Row:
    screenings = [each for each in results.fatigue if result.structure is each.structure]
    verdict = result.verdict if all(each.passed for each in screenings) else "fail"
    notes = [*result.doubts, *result.notes, *(note for each in screenings for note in each.notes)]
    check = result.governing()
    return {
        "case": result.name,
        **{key: _rounded(value) for key, value in _numbers(result, screenings).items()},
        "governing_group": check.group if check else None,
        "verdict": _VERDICTS[verdict],
        "notes": " ".join(dict.fromkeys(notes)) or None,
    }


def _rows(results: Results, mass: float) -> list[Row]:
    """A row for each case of one run. A model with no case has one row, for its rules."""
    (model,) = results.models.values()
    shared: Row = {"mass_t": _rounded(mass / 1e3)}
    rows = [_row(result, results) for result in results]
    if model.vessel.rules:
        records = judge({"": model}).table.records()
        worst = max((float(record["utilisation"] or 0) for record in records), default=None)
        shared["rule_utilisation"] = _rounded(worst)
        if (worst or 0) > 1:
            shared["verdict"] = _VERDICTS["fail"]
    without_cases = {"verdict": _VERDICTS["pass" if model.vessel.rules else "incomplete"]}
    return [row | shared for row in rows or [without_cases]]


def _solve_together(jobs: dict[str, Job], outcome: Outcome, progress: Progress) -> None:
    """One bad run spoils those that are solved with it, so they are tried again in halves."""
    keys = list(jobs)
    try:
        (weights,) = jobs[keys[0]].weights().values()
        mass = sum(weight.mass for weight in weights)
        for key, results in zip(keys, solve_jobs(list(jobs.values()), None, progress), strict=True):
            outcome.finished[key] = _rows(results, mass)
        return
    except Exception as error:
        if len(keys) == 1:
            outcome.record_error(keys[0], error)
            return
    middle = len(keys) // 2
    for half in (keys[:middle], keys[middle:]):
        _solve_together({key: jobs[key] for key in half}, outcome, progress)


def solve_task(task: Task) -> Outcome:
    """Solve all the runs of a task. Whatever is wrong with one, the rest go on."""
    if task.program != program():
        reason = "the worker has another version of hullfem. Install the same."
        return Outcome(lost=dict.fromkeys(task.models, reason))
    outcome = Outcome()
    progress = Progress()
    meshes = Meshes()
    jobs = {}
    for key, data in task.models.items():
        try:
            jobs[key] = prepare_job(Model.from_data(data), None, task.cases, None, progress, meshes)
        except Exception as error:
            outcome.record_error(key, error)
    if jobs:
        _solve_together(jobs, outcome, progress)
    outcome.factorisations = progress.counts["factorise"]
    return outcome
