"""Takes a structure through one stage after another, and keeps the steps that it passes."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from itertools import chain

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.analysis.constraints import restraint
from hullfem.fem.cases import Case
from hullfem.fem.loading.load_vector import nodal_loads
from hullfem.fem.loads import Load, NodalLoad, scaled
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.materials import Materials
from hullfem.fem.nonlinear.newton import Equilibrium, Newton, NoEquilibriumError
from hullfem.fem.nonlinear.path import LoadPath, Step
from hullfem.fem.nonlinear.recovery import LARGE_STRAIN, step_of, theory_warnings
from hullfem.fem.nonlinear.stages import LoadControl, Stage
from hullfem.fem.nonlinear.stepping import Stepper
from hullfem.fem.nonlinear.structure import Structure
from hullfem.fem.solution import Names

_SAME = 1e-9
"""Loads or displacements that differ by less than this share of the greatest are the same."""


def _difference(new: Array, old: Array) -> Array:
    """Return new less old, with zeros where they differ only by round-off."""
    noise = _SAME * max(np.abs(new).max(), np.abs(old).max())
    return np.where(np.abs(new - old) > noise, new - old, 0.0)


class Walk:
    """A structure on its way through a load history. `follow` describes the arguments.

    Attributes:
        mesh: The structure before loading.
        steps: Those so far.
        reason: Why the last stage was given up, as the end of a sentence; or None.
        first_yield: The load at which a point first yielded, or None.
    """

    def __init__(
        self,
        mesh: Mesh,
        materials: Materials,
        names: Names,
        listener: Callable[[Step], None] | None = None,
        large_rotations: bool = True,
    ) -> None:
        self.mesh = mesh
        self._names = names
        self._listener = listener
        self._structure = Structure(mesh, [Case("")], materials, names, large_rotations)
        self._stages: list[Stage] = []
        self._cases: list[Case] = []
        self._acting: list[Case] = []
        self._point: Equilibrium | None = None
        self._iterations = 0
        self.steps: list[Step] = []
        self.reason: str | None = None
        self.first_yield: float | None = None

    def branch(self) -> "Walk":
        """Return a walk that goes on from here by itself."""
        other = copy(self)
        other.steps = list(self.steps)
        other._stages = list(self._stages)
        return other

    def _use(self, cases: list[Case], acting: list[Case]) -> None:
        """`cases` are as the stages name them, and `acting` as they load the structure."""
        self._cases = cases
        self._acting = acting
        self._structure = self._structure.under(acting)

    def _add(self, case: Case) -> Array:
        """Make room for a case beside the earlier ones, and return the factors on all."""
        factors = np.zeros(0) if self._point is None else self._point.trial.factors
        if case in self._cases:
            return factors
        prescribed = self._structure.prescribed[: len(factors)]
        self._use([*self._cases, case], [*self._acting, case])
        self._structure.prescribed[: len(factors)] = prescribed
        return np.append(factors, 0.0)

    def _present_loads(self, point: Equilibrium, case: Case) -> list[Load]:
        """Return the loads that act, with the forces of the supports that a case takes away."""
        loads = [
            scaled(load, factor)
            for each, factor in zip(self._acting, point.trial.factors, strict=True)
            for load in each.loads
        ]
        held = restraint(self.mesh, case.supports, self._names.nodes)
        bases = held.rotation()
        in_new_bases = bases.T @ self._structure.rigid_reactions(point.trial)
        freed = (bases @ (in_new_bases * ~held.fixed.ravel())).reshape(-1, 6)
        nodes = np.flatnonzero(freed.any(axis=1))
        return [*loads, NodalLoad(nodes, freed[nodes])] if len(nodes) else loads

    def _replace(self, point: Equilibrium, case: Case) -> Array:
        """Load the structure by what acts at present, and by the change from that to a case."""
        is_complete = np.allclose(point.trial.factors, 1, rtol=_SAME, atol=0)
        if len(self._acting) == 2 and is_complete and self._stages[-1].replaces:
            # The last change is complete, so its case alone acts. That keeps the list of loads short.
            self._acting = [replace(case, loads=()), self._stages[-1].case]
        present = self._present_loads(point, case)
        change = [*case.loads, *(scaled(load, -1.0) for load in present)]
        new, old = nodal_loads(self.mesh, case.loads), nodal_loads(self.mesh, present)
        if not _difference(new, old).any():
            change = []
        found = replace(case, loads=present)
        self._use([found, case], [found, replace(case, loads=change)])
        held = self._structure.held
        reached = (held.rotation().T @ point.trial.pose.motion.ravel()) * held.fixed.ravel()
        self._structure.prescribed[1] = _difference(held.values.ravel(), reached)
        return np.array([1.0, 0.0])

    def _keep(self, point: Equilibrium) -> Step:
        self._point = point
        step = step_of(self._structure, point, len(self._stages) - 1)
        self.steps.append(step)
        if self._listener:
            self._listener(step)
        return step

    def take(self, stage: Stage, is_enough: Callable[[Step], bool] | None = None) -> None:
        """Go through a stage, to its end or to the first step of which `is_enough` holds."""
        if stage.replaces and self._point is not None:
            factors = self._replace(self._point, stage.case)
        else:
            factors = self._add(stage.case)
        self._stages.append(stage)
        # A wild iteration may divide by zero. It is then given up, and tried with a shorter step.
        with np.errstate(all="ignore"):
            newton = Newton(self._structure)
            try:
                start = newton.start(self._cases.index(stage.case), factors, self._point)
            except NoEquilibriumError as error:
                self.reason = str(error)
                return
            if not start.rate.any():  # the stage changes nothing
                self._keep(start)
                return
            has_yielded = self.first_yield is not None
            stepper = Stepper(self._structure, newton, stage.control, start, has_yielded)
            for point in chain([start], stepper):
                step = self._keep(point)
                if is_enough and is_enough(step):
                    break
        self._iterations += newton.iterations
        self.reason = stepper.failure
        if stepper.first_yield is not None:
            self.first_yield = stepper.first_yield

    def _failure(self) -> str | None:
        if self.reason is None:
            return None
        stage = self._stages[-1]
        own = [step.factor for step in self.steps if step.stage == len(self._stages) - 1]
        words = (
            f'Case "{stage.case.name}" stops at a factor of {own[-1] if own else 0:.5g}: '
            f"{self.reason}. That is not a collapse load."
        )
        if isinstance(stage.control, LoadControl):
            return f"{words} Use ArcLength to look for a peak."
        return words

    def theory_warnings(self, strain_limit: float = LARGE_STRAIN) -> list[str]:
        """Return a sentence for each limit of the theory that the steps so far have passed."""
        if not self.steps:
            return []
        return theory_warnings(self._structure, self.steps, self._names, strain_limit)

    def path(self) -> LoadPath:
        """Return the path so far."""
        warnings = self.theory_warnings()
        path = LoadPath(
            mesh=self.mesh,
            steps=tuple(self.steps),
            failure=self._failure(),
            first_yield=self.first_yield,
            warnings=tuple(warnings),
            iterations=self._iterations,
        )
        if (unstable := path.bifurcation) is None:
            return path
        warning = (
            f'Case "{self._stages[unstable.stage].case.name}" is unstable from a factor of '
            f"{unstable.factor:.4g} on, and would buckle away from this path. Give the mesh an "
            "imperfection in the shape of that mode."
        )
        return replace(path, warnings=(warning, *warnings))
