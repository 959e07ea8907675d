"""The equilibria that a structure passes through, and what they say about its strength."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from hullfem.arrays import Array, lengths
from hullfem.fem.dofs import TRANSLATIONS
from hullfem.fem.mesh import Mesh
from hullfem.fem.stresses import Stresses

_LEAST_FALL = 1e-3
"""The share by which the load must fall, in steps that converged, to prove a peak."""
_AT_THE_PEAK = 0.99
"""A bifurcation above this share of a peak is taken for the peak itself."""


@dataclass(frozen=True, eq=False)
class Step:
    """One equilibrium, in the units of the mesh and its loads."""

    stage: int
    """The index of its stage."""
    factor: float
    """The factor on that stage's case."""
    load: float
    """The factor again, if the case has loads. If it only displaces supports: the work of their
    reactions per unit of the greatest of those displacements. For an edge that is pushed evenly,
    that is the total force."""
    motion: Array
    """(nodes, 6) displacements and rotation vectors in global axes. No rotation exceeds pi."""
    applied: Array
    """(nodes, 6) the loads on the nodes."""
    reactions: Array
    """(nodes, 6) what supports and grounded springs exert on the structure."""
    stresses: Stresses
    """Stresses and section forces, in axes that have turned with each element."""
    plastic_strain: Array
    """(elements,) the greatest equivalent plastic strain in each element."""
    unstable_modes: int
    """In how many ways the structure is unstable if the factors are held. Past a peak it is one."""
    errors: tuple[float, ...]
    """The force left over in each of Newton's iterations, relative to the loads and reactions."""

    @property
    def deflection(self) -> float:
        """How far the node that has moved most has moved. After unloading, the permanent set."""
        return float(lengths(self.motion[:, TRANSLATIONS]).max())


def _rising_loads(steps: list[Step]) -> Array:
    """Return the loads of a stage, with the sign that makes their first change a rise."""
    loads = np.array([step.load for step in steps])
    return loads * np.sign(loads[1] - loads[0]) if len(loads) > 1 else 0 * loads


def _peak(steps: list[Step]) -> Step | None:
    """Return the step of a stage with the greatest load, if the load falls after it."""
    loads = _rising_loads(steps)
    top = int(loads.argmax())
    is_proven = loads[top] > 0 and loads[top:].min() < (1 - _LEAST_FALL) * loads[top]
    return steps[top] if is_proven else None


def _bifurcation(steps: list[Step]) -> Step | None:
    """Return the first step of a stage that is unstable while the load rises to a new height."""
    loads = _rising_loads(steps)
    peak = _peak(steps)
    near_the_peak = np.inf if peak is None else _AT_THE_PEAK * abs(peak.load)
    for index, step in enumerate(steps):
        is_highest = loads[index] == loads[: index + 1].max()
        falls_next = loads[index : index + 2].min() < loads[index]
        if (
            step.unstable_modes
            and is_highest
            and not falls_next
            and 0 < loads[index] < near_the_peak
        ):
            return step
    return None


@dataclass(frozen=True, eq=False)
class LoadPath:
    """What a structure did under a load history. Every step in it is an equilibrium."""

    mesh: Mesh
    """The mesh before loading."""
    steps: tuple[Step, ...]
    """The steps in their order. Each stage starts with the state that it found."""
    failure: str | None
    """Why the path ends before its last stage does, or None. This is no proof of collapse."""
    first_yield: float | None
    """The load at which a point first yields, in the stage where that happens, or None."""
    warnings: tuple[str, ...]
    """What makes the results less sure, in sentences."""
    iterations: int
    """How often the forces and stiffness were found, with those of steps that were tried and given up."""

    @property
    def loads(self) -> Array:
        """(steps,) the load in each step."""
        return np.array([step.load for step in self.steps])

    def displacements(self, node: int, direction: int) -> Array:
        """Return the (steps,) motion of one node, to plot against `loads`.

        Args:
            node: The node's index.
            direction: 0 to 2 for a translation, and 3 to 5 for a rotation.
        """
        return np.array([step.motion[node, direction] for step in self.steps])

    @property
    def _stages(self) -> list[list[Step]]:
        return [list(steps) for _, steps in groupby(self.steps, lambda step: step.stage)]

    @property
    def bifurcation(self) -> Step | None:
        """The first step at which the structure would buckle away from the path that was followed.

        A perfect structure has one, and needs an imperfection. The steps after it are not real.
        """
        return next(filter(None, map(_bifurcation, self._stages)), None)

    @property
    def collapse(self) -> Step | None:
        """The step with the greatest load, in the first stage where the load falls after that.

        It is None if the path shows no such peak, or passes a bifurcation on the way.
        """
        for steps in self._stages:
            if _bifurcation(steps):
                return None
            if peak := _peak(steps):
                return peak
        return None

    @property
    def ultimate(self) -> float | None:
        """The load at `collapse`, or None."""
        return None if (peak := self.collapse) is None else peak.load
