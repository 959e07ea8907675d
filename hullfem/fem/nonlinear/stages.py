"""How a load is applied: the stages of a history, and what sets the steps in each."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hullfem.errors import InputError
from hullfem.fem.cases import Case
from hullfem.fem.dofs import ALL_DOFS


def _check(steps: int, drop: float | None, target: float) -> None:
    if not (isinstance(steps, int | np.integer) and steps >= 1):
        raise InputError(f"the number of steps must be a whole number from 1 up, but is {steps}.")
    if drop is not None and not 0 < drop < 1:
        raise InputError(f"`drop` is a share of the peak load between 0 and 1, but is {drop}.")
    if not np.isfinite(target):
        raise InputError(f"a stage must have a finite target, but it has {target}.")


@dataclass(frozen=True)
class LoadControl:
    """Takes the factor on the case's loads and prescribed displacements to a value.

    It cannot pass a peak of the loads, but it passes a peak of the reactions to displacements.
    """

    factor: float = 1.0
    """The factor at the end. Zero unloads."""
    steps: int = 10
    """The number of equal steps. Each is split as far as it needs."""
    drop: float | None = None
    """Stop once the load has fallen by this share of its peak."""

    def __post_init__(self) -> None:
        _check(self.steps, self.drop, self.factor)


@dataclass(frozen=True)
class DisplacementControl:
    """Takes one displacement to a value, and finds the factor that goes with it.

    It passes peaks of the load, as long as that displacement goes on growing.
    """

    node: int
    """The node that is steered."""
    direction: int
    """0 to 2 for a translation along a global axis, and 3 to 5 for a rotation about one."""
    displacement: float
    """Its value at the end, measured from the unloaded mesh."""
    steps: int = 20
    """The number of equal steps. Each is split as far as it needs."""
    drop: float | None = None
    """Stop once the load has fallen by this share of its peak."""

    def __post_init__(self) -> None:
        _check(self.steps, self.drop, self.displacement)
        if self.direction not in ALL_DOFS:
            raise InputError(f"a direction is a number from 0 to 5, but it is {self.direction}.")


class Target(NamedTuple):
    """A value of one displacement or rotation."""

    node: int
    """The index of the node."""
    direction: int
    """0 to 2 for a translation along a global axis, and 3 to 5 for a rotation about one."""
    value: float
    """Its size, measured from the unloaded mesh. It may be reached in either sense."""


@dataclass(frozen=True)
class ArcLength:
    """Follows the path by Riks's method, past peaks and where it turns back, to the first limit."""

    increment: float = 0.1
    """The first change of the factor. A tenth of the collapse load suits. No later change exceeds
    both this and a tenth of the factor."""
    drop: float | None = 0.05
    """Stop once the load has fallen by this share of its peak."""
    factor: float = np.inf
    """Stop at this factor."""
    displacement: float = np.inf
    """Stop once any node has moved this far."""
    steps: int = 200
    """Give up after this many steps."""
    until: Target | None = None
    """Stop where one displacement has this value."""

    def __post_init__(self) -> None:
        _check(self.steps, self.drop, self.increment)
        if not (self.increment > 0 and self.displacement > 0) or np.isnan(self.factor):
            raise InputError(
                "arc-length control needs a positive increment and displacement. To load the other "
                "way, reverse the case's loads."
            )


Control = LoadControl | DisplacementControl | ArcLength


@dataclass(frozen=True)
class Stage:
    """One part of a load history, in which the factor on one case changes.

    The cases of earlier stages keep the factors that they reached, and all act together. A stage
    with the same case object as an earlier one goes on from that one's factor.
    """

    case: Case
    """Its loads, and the displacements of its supports, at a factor of one."""
    control: Control = field(default_factory=LoadControl)
    """What sets the steps, and where the stage ends."""
    replaces: bool = False
    """Whether the case takes the place of all that acted before. The factor then leads from the
    state that the stage finds, at zero, to this case alone, at one. Its supports may hold other
    directions: a new one moves on from where its node is, and the force of an old one fades."""
