"""Loads a structure to collapse, unloads it from its own load, and judges what it carried."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.fem.nonlinear.following import check_stages
from hullfem.fem.nonlinear.materials import Plasticity, with_metals
from hullfem.fem.nonlinear.path import LoadPath, Step
from hullfem.fem.nonlinear.stages import ArcLength, LoadControl, Stage
from hullfem.fem.nonlinear.walking import Walk
from hullfem.model.nonlinear import Nonlinear
from hullfem.progress import Progress
from hullfem.results.nonlinear import Limit, NonlinearPath
from hullfem.results.result import Result
from hullfem.studies.nonlinear.recording import first_yield_factor, in_state, listener, recorded
from hullfem.units import MM

_DROP = 0.02
"""The share of its peak by which the load falls before the path ends."""
_STEPS_TO_YIELD = 3
_INCREMENTS = (0.05, 100.0)
"""The limits on the first change of the factor."""
_UNLOADING_STEPS = 2
_PAST_A_FORK = 1.02
"""A path that is unstable ends once its load has risen by this ratio."""
_ROUND_OFF = 1e-6


class Capacity(NamedTuple):
    """What a structure was shown to carry.

    Attributes:
        factor: The factor on its loads.
        words: What happens there, as the start of a sentence.
        ending: The same in a word or two, as `NonlinearPath.ending` has it.
    """

    factor: float
    words: str
    ending: str

    @property
    def is_final(self) -> bool:
        """Whether the structure fails there. Otherwise it may carry more."""
        return self.ending in ("collapse", "plastic strain")


@dataclass(frozen=True, eq=False)
class Specimen:
    """A structure as it is built, with its load.

    Attributes:
        mesh: Its imperfect mesh, with the nodes and elements of the linear result's.
        metals: For each element, how it yields; None for one that stays elastic.
        case: The loads and supports.
    """

    mesh: fem.Mesh
    metals: list[Plasticity | None]
    case: fem.Case


def _rising(walk: Walk) -> LoadPath:
    """Return the path of a walk that only loads, as if it were one stage."""
    steps = [
        replace(step, stage=0)
        for k, step in enumerate(walk.steps)
        if not k or step.stage == walk.steps[k - 1].stage
    ]
    return LoadPath(walk.mesh, tuple(steps), walk.reason, walk.first_yield, (), 0)


def _is_over(walk: Walk, strain_limit: float) -> bool:
    """Tell whether nothing more is to be learnt by going on."""
    last = walk.steps[-1]
    if last.plastic_strain.max() > strain_limit:
        return True
    if not last.unstable_modes:
        return False
    fork = _rising(walk).bifurcation
    return fork is not None and abs(last.load) > _PAST_A_FORK * abs(fork.load)


def _capacity(path: LoadPath, strain_limit: float) -> Capacity:
    steps = list(path.steps)
    end = path.bifurcation or path.collapse or steps[-1]
    steps = steps[: steps.index(end) + 1]
    strains = np.array([step.plastic_strain.max() for step in steps])
    if strains[-1] > strain_limit:
        after = int((strains > strain_limit).argmax())
        around = slice(after - 1, after + 1)
        factor = float(np.interp(strain_limit, strains[around], [s.factor for s in steps[around]]))
        words = f"the plastic strain reaches {100 * strain_limit:g} % at a factor of {factor:.3g}"
        return Capacity(factor, words, "plastic strain")
    if path.collapse:
        words = f"it collapses at a factor of {end.factor:.3g}"
        if end.load != end.factor:
            words += f" on its displacements, under {end.load / 1e3:.4g} kN"
        return Capacity(end.factor, words, "collapse")
    if path.bifurcation:
        stable = steps[max(len(steps) - 2, 0)].factor
        return Capacity(stable, f"the path forks after a factor of {stable:.3g}", "fork")
    words = f"no collapse is found up to a factor of {end.factor:.3g}"
    return Capacity(end.factor, words, "no convergence" if path.failure else "greatest factor")


def _limits(capacity: Capacity, permanent_set: float | None, settings: Nonlinear) -> list[Limit]:
    limits = []
    required = settings.required_factor
    if capacity.is_final or capacity.factor >= required - _ROUND_OFF:
        used = required / capacity.factor
        words = f"{capacity.words}, where {required:g} is required"
        limits.append(Limit("collapse", used if capacity.is_final else min(used, 1.0), words))
    if settings.permanent_set_mm and permanent_set is not None:
        words = (
            f"{permanent_set / MM:.3g} mm is left, where {settings.permanent_set_mm:g} mm may be"
        )
        limits.append(Limit("permanent set", permanent_set / MM / settings.permanent_set_mm, words))
    return limits


def _failure(walk: Walk, what: str) -> str:
    if not walk.reason:
        return ""
    return (
        f"The {what} stops at a factor of {walk.steps[-1].factor:.4g}: {walk.reason}. That is not "
        "a collapse load. Try another mesh size or imperfection."
    )


def _walks(
    specimen: Specimen, linear: Result, settings: Nonlinear, progress: Progress
) -> tuple[Walk, Walk | None]:
    """Return the walk to collapse, and the one that unloads if the case's own load is carried."""
    mesh, metals = with_metals(specimen.mesh, specimen.metals)
    yield_stresses = [metal.yield_stress if metal else np.inf for metal in specimen.metals]
    yielding = max((linear.field("von_mises") / yield_stresses).max(), _ROUND_OFF)
    increment = float(np.clip(1 / yielding / _STEPS_TO_YIELD, *_INCREMENTS))
    to_own_load = Stage(specimen.case, ArcLength(min(increment, 0.5), _DROP, factor=1.0))
    check_stages(mesh, [to_own_load], linear.structure)
    walk = Walk(mesh, metals, linear.structure, listener(progress))

    def is_over(_: Step) -> bool:
        return _is_over(walk, settings.plastic_strain_limit)

    walk.take(to_own_load, is_over)
    last = walk.steps[-1]
    if walk.reason or last.factor < 1 - _ROUND_OFF or last.unstable_modes or is_over(last):
        return walk, None
    unloading = walk.branch()
    if last.plastic_strain.any():
        unloading.take(Stage(specimen.case, LoadControl(0.0, _UNLOADING_STEPS)))
    onwards = ArcLength(increment, _DROP, factor=settings.greatest_factor)
    walk.take(Stage(specimen.case, onwards), is_over)
    return walk, unloading


def _path(rising: LoadPath, unloaded: list[Step], shown: int) -> NonlinearPath:
    steps = [*rising.steps, *unloaded]
    path = recorded(steps, shown)
    if rising.first_yield is not None:
        factor = first_yield_factor(rising.steps, path.factors, rising.first_yield)
        path = replace(path, first_yield=factor)
    return replace(
        path,
        is_unloading=np.arange(len(steps)) >= len(rising.steps),
        peak=steps.index(rising.collapse) if rising.collapse else None,
    )


def collapse_result(
    specimen: Specimen, linear: Result, settings: Nonlinear, progress: Progress
) -> Result:
    """Return the nonlinear result of a case, judged by its capacity and its permanent set.

    It holds the state under the case's own load, or at the greatest load if that is not reached.

    Args:
        specimen: The structure and its load.
        linear: The linear result, whose checks of stresses and panels are dropped.
        settings: How far to go, and what is demanded.
        progress: Is told of each equilibrium.
    """
    walk, unloading = _walks(specimen, linear, settings, progress)
    rising = _rising(walk)
    capacity = _capacity(rising, settings.plastic_strain_limit)
    notes = walk.theory_warnings(strain_limit=np.inf)
    unloaded = []
    permanent_set = None
    if unloading:
        shown = sum(step.stage == 0 for step in walk.steps) - 1
        unloaded = unloading.steps[shown + 1 :]
        if not unloading.reason:
            permanent_set = unloaded[-1].deflection if unloaded else 0.0
    else:
        shown = rising.steps.index(rising.bifurcation or rising.collapse or rising.steps[-1])
        notes.append(
            f'"{linear.name}" does not reach its load. Its displacements and stresses are those at '
            f"a factor of {rising.steps[shown].factor:.3g}."
        )
    failure = _failure(walk, "loading") or (_failure(unloading, "unloading") if unloading else "")
    limits = _limits(capacity, permanent_set, settings)
    doubts = [failure] if failure else []
    if not failure and not any(limit.name == "collapse" for limit in limits):
        doubts.append(
            f"Its capacity is not known, since {capacity.words}. Give another imperfection, such "
            'as imperfection = "mode".'
        )
    path = replace(
        _path(rising, unloaded, shown),
        permanent_set=permanent_set,
        failure=failure,
        limits=tuple(limits),
        capacity=capacity.factor,
        ending=capacity.ending,
    )
    criteria = (
        f"{settings.required_factor:g} times the load, without collapse or "
        f"{100 * settings.plastic_strain_limit:g} % plastic strain"
    )
    setup = replace(
        linear.setup,
        criteria=criteria,
        allowables=np.full((len(linear.structure.members), 3), np.inf),
        notes=(*linear.setup.notes, *notes),
        panel_buckling=False,
    )
    step = rising.steps[shown]
    state = in_state(linear, step, specimen.mesh.nodes + step.motion[:, :3])
    return Result(
        linear.variant,
        linear.structure,
        state.solution,
        state.stresses,
        setup,
        doubts_of_solution=tuple(doubts),
        nonlinear=path,
    )
