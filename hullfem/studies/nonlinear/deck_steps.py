"""Follows the nonlinear steps of a deck. Each is one case, which holds the state at its end."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import SolveError
from hullfem.fem.nonlinear.following import check_stages
from hullfem.fem.nonlinear.materials import with_metals
from hullfem.fem.nonlinear.path import Step
from hullfem.fem.nonlinear.stages import LoadControl
from hullfem.fem.nonlinear.walking import Walk
from hullfem.loads.histories import HistoryStep, LoadHistory
from hullfem.progress import Progress
from hullfem.results.result import Result
from hullfem.studies.nonlinear.recording import first_yield_factor, in_state, listener, recorded


def _take(walk: Walk, step: HistoryStep) -> tuple[list[Step], Array]:
    """Go through a step. Return its equilibria, and the share of its time at each."""
    found = walk.steps[-1:]
    factors = [0.0] * len(found)
    start = 0.0
    for number, (stage, end) in enumerate(zip(step.stages, step.shares, strict=True)):
        count = len(walk.steps)
        walk.take(stage)
        own = walk.steps[count:]
        if own and not number:  # its first equilibrium is the last one again
            found, factors = [], []
        own = own[1:] if number else own
        found += own
        factors += [start + each.factor * (end - start) for each in own]
        if walk.reason:
            return found, np.array(factors)
        start = end
    if isinstance(step.stages[-1].control, LoadControl):
        factors[-1] = 1.0  # also where the last stage changes nothing
    return found, np.array(factors)


def _failure(history: LoadHistory, step: HistoryStep, factor: float, reason: str) -> str:
    words = (
        f"{step.name} stops at a factor of {factor:.5g}: {reason}. Its results are those of that "
        "last equilibrium, which is not a collapse load."
    )
    if isinstance(step.stages[-1].control, LoadControl):
        return f"{words} {history.arc_length_advice}"
    return words


def _is_unloaded(mesh: fem.Mesh, case: fem.Case) -> bool:
    is_moved = any(np.any(support.value) for support in case.supports)
    return not (is_moved or fem.nodal_loads(mesh, case.loads).any())


def _result(
    linear: Result, history: LoadHistory, step: HistoryStep, walk: Walk, has_yielded: bool
) -> Result:
    """Take a step, and return its result. `has_yielded` tells of the steps before it."""
    warned = walk.path().warnings
    steps, factors = _take(walk, step)
    whole = walk.path()
    own = replace(whole, steps=tuple(steps))
    path = replace(recorded(steps, shown=len(steps) - 1), factors=factors)
    if len(step.stages) > 1:  # each stage measures its force in a way of its own
        path = replace(path, forces=None)
    if not has_yielded and walk.first_yield is not None:
        path = replace(path, first_yield=first_yield_factor(steps, factors, walk.first_yield))
    if own.collapse and not whole.bifurcation:
        path = replace(path, peak=steps.index(own.collapse))
    doubts = [each for each in whole.warnings if each not in warned]
    if walk.reason:
        path = replace(path, failure=_failure(history, step, factors[-1], walk.reason))
        doubts.insert(0, path.failure)
    elif factors[-1] == 1 and _is_unloaded(linear.mesh, step.stages[-1].case):
        path = replace(path, permanent_set=steps[-1].deflection)
    places = linear.mesh.nodes + steps[-1].motion[:, :3] if history.large_rotations else None
    return replace(
        in_state(linear, steps[-1], places),
        setup=replace(linear.setup, notes=(*linear.setup.notes, *doubts)),
        doubts_of_solution=tuple(doubts),
        nonlinear=path,
    )


def deck_results(
    history: LoadHistory, linear: Sequence[Result], progress: Progress
) -> Iterator[Result]:
    """Follow a history, and yield the results of the chosen steps that it reaches.

    Args:
        history: The deck's steps.
        linear: The linear results of the chosen ones. The steps before them are taken too.
        progress: Is told of each equilibrium.
    """
    chosen = {result.name: result for result in linear}
    last = max(k for k, step in enumerate(history.steps) if step.name in chosen)
    steps = history.steps[: last + 1]
    structure = linear[0].structure
    mesh, metals = with_metals(structure.mesh, history.metals)
    check_stages(mesh, [stage for step in steps for stage in step.stages], structure)

    walk = Walk(mesh, metals, structure, listener(progress), history.large_rotations)
    for step in steps:
        if step.name in chosen:
            yield _result(chosen[step.name], history, step, walk, walk.first_yield is not None)
        else:
            _, factors = _take(walk, step)
            if walk.reason:
                raise SolveError(
                    f"the chosen cases are not reached, since {step.name} stops at a factor of "
                    f"{factors[-1]:.5g}: {walk.reason}. Run that case too, to see its path."
                )
        if walk.reason:
            return
