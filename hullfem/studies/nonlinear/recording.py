"""Turns the steps of a nonlinear analysis into what a result keeps of them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.nonlinear.path import Step
from hullfem.progress import Progress
from hullfem.results.fields import stress_field
from hullfem.results.nonlinear import NonlinearPath
from hullfem.results.result import Result


def recorded(steps: Sequence[Step], shown: int) -> NonlinearPath:
    """Return the path through some steps, with nothing yet concluded from it."""
    factors = np.array([step.factor for step in steps])
    loads = np.array([step.load for step in steps])
    stresses = [stress_field(step.stresses, "von_mises", "worst") for step in steps]
    return NonlinearPath(
        factors=factors,
        forces=None if np.array_equal(loads, factors) else loads,
        is_unloading=np.zeros(len(steps), bool),
        displacements=np.array([step.motion[:, :3] for step in steps], np.float32),
        von_mises=np.array(stresses, np.float32),
        plastic_strains=np.array([step.plastic_strain for step in steps], np.float32),
        shown=shown,
    )


def first_yield_factor(steps: Sequence[Step], factors: Array, load: float) -> float:
    """Return the factor at the `load` of first yield, which lies within these steps."""
    yielded = [k for k, step in enumerate(steps) if step.plastic_strain.any()]
    after = max(yielded[0], 1) if yielded else len(steps) - 1
    rise = steps[after].load - steps[after - 1].load
    share = np.clip((load - steps[after - 1].load) / rise, 0, 1) if rise else 1.0
    return float(factors[after - 1] + share * (factors[after] - factors[after - 1]))


def in_state(linear: Result, step: Step, places: Array | None) -> Result:
    """Return a case's result with the motion, forces and stresses of a step.

    Args:
        linear: Its linear result.
        step: The step.
        places: (nodes, 3) where the forces balance, if that is not on the unloaded mesh.
    """
    solution = replace(
        linear.solution,
        motion=step.motion,
        loads=step.applied,
        reactions=step.reactions,
        link_resultant=np.zeros(6),
        residual=step.errors[-1] if step.errors else 0.0,
        places=places,
    )
    if linear.mesh.equations or len(linear.mesh.springs):
        solution = replace(solution, link_resultant=-solution.applied - solution.reaction)
    return replace(linear, solution=solution, stresses=step.stresses)


def listener(progress: Progress) -> Callable[[Step], None]:
    """Return a function that tells the progress of a run about each step."""

    def tell(step: Step) -> None:
        progress.tell(f"nonlinear, at a factor of {step.factor:.3g}")

    return tell
