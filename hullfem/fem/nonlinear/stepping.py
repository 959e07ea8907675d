"""Chooses the steps of one stage, and takes back those that may have left the path."""

from collections.abc import Iterator

import numpy as np

from hullfem.arrays import Array
from hullfem.fem.nonlinear.newton import Aim, Equilibrium, Newton, NoEquilibriumError
from hullfem.fem.nonlinear.stages import ArcLength, Control, DisplacementControl, LoadControl
from hullfem.fem.nonlinear.structure import Structure

_SHORTEST = 2.0**-11
"""The share of its first step below which a stage is given up."""
_CLOSE_ENOUGH = 2e-3
"""The share of the load within which a peak or a bifurcation is placed."""
_NEARLY_YIELDING = 0.9
"""The share of the yield stress from which the load of first yield may be extrapolated."""
_LEAP = 3.0
"""A step that is this many times longer than any before it has leapt to another branch."""
_LARGEST_TURN = 0.35
"""The radians by which a node may turn in one step."""
_EASY = 7
"""A step that takes no more iterations than this lets the next one be longer."""
_MOST_SPLITS = 100
"""The most steps, on average, into which each of a control's equal steps may be split."""
_GREATEST_SHARE = 0.1
"""The share of the factor to which the steps along an arc may grow."""
_ROUND_OFF = 1e-9


def _change(start: Equilibrium, end: Equilibrium) -> Array:
    return (end.trial.pose.motion - start.trial.pose.motion).ravel()


class _EqualSteps:
    """Steers the factor, or one displacement, through equal steps to a target."""

    def __init__(self, control: LoadControl | DisplacementControl, start: Equilibrium) -> None:
        self._normal = None
        if isinstance(control, LoadControl):
            self._target = control.factor
        else:
            self._target = control.displacement
            self._normal = np.zeros(len(start.rate))
            self._normal[6 * control.node + control.direction] = 1
        self._full_step = (self._target - self._value(start)) / control.steps
        self._size = 1.0
        self.most_steps = _MOST_SPLITS * control.steps

    def _value(self, point: Equilibrium) -> float:
        if self._normal is None:
            return point.factor
        return float(self._normal @ point.trial.pose.motion.ravel())

    def _steps_left(self, point: Equilibrium) -> float:
        return (self._target - self._value(point)) / self._full_step if self._full_step else 0.0

    def has_arrived(self, point: Equilibrium) -> bool:
        return self._steps_left(point) < _ROUND_OFF

    def aim(self, point: Equilibrium, _: Array) -> Aim:
        left = self._steps_left(point)
        to_next_whole = left - np.floor(left - _ROUND_OFF)
        self._taken = min(self._size, to_next_whole)
        if self._normal is None:
            return Aim(self._taken * self._full_step)
        if not (rate := float(self._normal @ point.rate)):
            raise NoEquilibriumError("the load does not move the steered node in that direction")
        return Aim(self._taken * self._full_step / rate, self._normal)

    def shorten(self, share: float) -> bool:
        """Shorten the step to a share of the last one aimed at. Return whether it is long enough."""
        self._size = share * self._taken
        return self._size >= _SHORTEST

    def lengthen(self) -> None:
        self._size = min(2 * self._size, 1.0)


class _Arcs:
    """Steers the distance along the path. Corrections keep square to the tangent."""

    def __init__(self, control: ArcLength, start: Equilibrium, structure: Structure) -> None:
        self._control = control
        self._structure = structure
        self._length = self._first_length = control.increment * structure.distance(start.rate)
        self.most_steps = control.steps

    def has_arrived(self, point: Equilibrium) -> bool:
        moved = self._structure.greatest_displacement(point.trial.pose)
        at_factor = point.factor >= self._control.factor - _ROUND_OFF * self._control.increment
        at_target = self._share_of_target(point.trial.pose.motion) >= 1 - _ROUND_OFF
        return at_factor or at_target or moved >= self._control.displacement

    def _share_of_target(self, motion: Array) -> float:
        if (target := self._control.until) is None:
            return 0.0
        return abs(motion.reshape(-1, 6)[target.node, target.direction] / target.value)

    def _onto_target(self, point: Equilibrium, increment: float) -> Aim | None:
        """Return the step that ends on the target, if a whole one would pass it."""
        motion = point.trial.pose.motion.ravel()
        ahead = motion + increment * point.rate
        if (target := self._control.until) is None or self._share_of_target(ahead) < 1:
            return None
        steered = 6 * target.node + target.direction
        left = np.copysign(target.value, ahead[steered]) - motion[steered]
        return Aim(left / point.rate[steered], 1.0 * (np.arange(len(motion)) == steered))

    def aim(self, point: Equilibrium, last_change: Array) -> Aim:
        normal = point.rate * self._structure.reach**2
        speed = self._structure.distance(point.rate)
        greatest = max(self._control.increment, _GREATEST_SHARE * abs(point.factor))
        increment = min(self._length / speed, greatest)
        # A stable structure takes more load. An unstable one goes on the way that it was moving.
        if point.unstable_modes and normal @ last_change < 0:
            increment = -increment
        aim = Aim(increment, normal)
        if increment >= (left := self._control.factor - point.factor):
            aim = Aim(left)
        aim = self._onto_target(point, aim.increment) or aim
        self._length = abs(aim.increment) * speed
        return aim

    def has_passed_its_factor(self, end: Equilibrium) -> bool:
        """Tell whether the corrections of a step have carried it beyond the stage's last factor."""
        return end.factor > self._control.factor + _ROUND_OFF * self._control.increment

    def shorten(self, share: float) -> bool:
        """Shorten the step to a share of the last one aimed at. Return whether it is long enough."""
        self._length *= share
        return self._length >= _SHORTEST * self._first_length

    def lengthen(self) -> None:
        self._length *= np.sqrt(2)


class Stepper:
    """Walks through one stage.

    Args:
        structure: The structure.
        newton: Its solver.
        control: The stage's control.
        start: The equilibrium at which the stage starts.
        has_yielded: Whether any point yielded in an earlier stage.

    Attributes:
        failure: Why the stage was given up, or None.
        first_yield: The load at which the first point yielded, if that was in this stage.
    """

    def __init__(
        self,
        structure: Structure,
        newton: Newton,
        control: Control,
        start: Equilibrium,
        has_yielded: bool,
    ) -> None:
        self._structure = structure
        self._newton = newton
        self._control = control
        self._pace: _Arcs | _EqualSteps = (
            _Arcs(control, start, structure)
            if isinstance(control, ArcLength)
            else _EqualSteps(control, start)
        )
        self._point = self._before = start
        self._longest = 0.0
        self._greatest_load = abs(start.load)
        self._has_yielded = has_yielded
        self.failure: str | None = None
        self.first_yield: float | None = None

    def _check_on_path(self, aim: Aim, end: Equilibrium) -> None:
        """Raise NoEquilibriumError for an equilibrium that may lie on another branch."""
        start = self._point
        change = _change(start, end)
        if self._structure.distance(change) > _LEAP * self._longest:
            raise NoEquilibriumError("the structure leaps to a distant shape")
        if np.abs(change.reshape(-1, 6)[:, 3:]).max() > _LARGEST_TURN:
            raise NoEquilibriumError("a node turns too far in one step")
        is_stable = not (start.unstable_modes or end.unstable_modes)
        if is_stable and (end.factor - start.factor) * aim.increment < 0:
            raise NoEquilibriumError("the path turns back on itself")

    def _share_to_keep(self, aim: Aim, end: Equilibrium) -> float:
        """Return the share of a step to try instead, if it strode over something that matters."""
        start = self._point
        if not self._has_yielded and start.overstress < _NEARLY_YIELDING and end.overstress > 1:
            short_of_it = (1 + _NEARLY_YIELDING) / 2 - start.overstress
            return float(np.clip(short_of_it / (end.overstress - start.overstress), 0.1, 1.0))
        if isinstance(self._pace, _Arcs) and self._pace.has_passed_its_factor(end):
            return 0.5
        # The sign of the factor's change as the path goes on from the end of the step.
        onwards = np.sign((end.rate * self._structure.reach**2) @ _change(start, end))
        if aim.normal is None:
            onwards = np.sign(aim.increment)
        rise = aim.increment * start.load_rate
        has_peaked = rise * onwards * end.load_rate < 0 or rise * (end.load - start.load) < 0
        has_branched = end.unstable_modes > 0 and not start.unstable_modes
        is_coarse = abs(rise) > _CLOSE_ENOUGH * max(self._greatest_load, abs(end.load))
        return 0.5 if (has_peaked or has_branched) and is_coarse else 1.0

    def _next(self) -> Equilibrium:
        """Return the next equilibrium, from as long a step as can be trusted."""
        has_failed = False
        while True:
            aim = self._pace.aim(self._point, _change(self._before, self._point))
            predicted = abs(aim.increment) * self._structure.distance(self._point.rate)
            self._longest = self._longest or predicted
            try:
                end = self._newton.step(self._point, aim)
                self._check_on_path(aim, end)
            except NoEquilibriumError:
                has_failed = True
                if self._pace.shorten(0.5):
                    continue
                raise
            if (share := self._share_to_keep(aim, end)) < 1 and self._pace.shorten(share):
                continue
            if not has_failed and len(end.errors) <= _EASY:
                self._pace.lengthen()
            return end

    def _yield_load(self, end: Equilibrium) -> float:
        """Return the load within a step at which the first point yields.

        Yielding inflates the trial stress at the step's end, so the step before is the better guide.
        """
        start = self._point
        rise = end.load - start.load
        growth = end.overstress - start.overstress
        if (earlier_rise := start.load - self._before.load) * rise > 0:
            earlier_growth = start.overstress - self._before.overstress
            growth = min(growth, earlier_growth * rise / earlier_rise)
        left = 1 - start.overstress
        return start.load + rise * (left / growth if growth > left else 1.0)

    def _advance(self, end: Equilibrium) -> None:
        start = self._point
        if not self._has_yielded and end.overstress >= 1:
            self._has_yielded = True
            self.first_yield = self._yield_load(end)
        self._before = start
        self._longest = max(self._longest, self._structure.distance(_change(start, end)))
        self._greatest_load = max(self._greatest_load, abs(end.load))
        self._point = end

    def __iter__(self) -> Iterator[Equilibrium]:
        """Yield each equilibrium after the start, until the stage ends or is given up."""
        start_load = self._point.load
        sense = 0.0
        peak = -np.inf
        for _ in range(self._pace.most_steps):
            if self._pace.has_arrived(self._point):
                return
            try:
                self._advance(self._next())
            except NoEquilibriumError as error:
                self.failure = f"{error}, even in the shortest step"
                return
            yield self._point
            sense = sense or float(np.sign(self._point.load - start_load))
            peak = max(peak, sense * self._point.load)
            drop = self._control.drop
            if drop is not None and peak > 0 and sense * self._point.load < (1 - drop) * peak:
                return
        if not self._pace.has_arrived(self._point):
            self.failure = f"it has not reached its end in {self._pace.most_steps} steps"
