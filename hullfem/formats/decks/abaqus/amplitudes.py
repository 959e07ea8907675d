"""*AMPLITUDE: a factor on loads and displacements that changes with time."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.formats.decks.abaqus.keywords import Keyword


class Clock(NamedTuple):
    """A moment in a step.

    Attributes:
        start: The total time at which the step starts.
        time: The time since then.
    """

    start: float
    time: float


@dataclass(frozen=True, eq=False)
class Amplitude:
    """Values at rising times. The first holds before them, and the last after them.

    Attributes:
        is_total: Whether its time runs through all general steps, and not from each one's start.
        is_smooth: Whether it eases from one value to the next, and not along a straight line.
    """

    times: Array
    values: Array
    is_total: bool
    is_smooth: bool

    @classmethod
    def read(cls, keyword: Keyword) -> Self:
        is_total = keyword.choice("TIME", "STEPTIME", "TOTALTIME") == "TOTALTIME"
        keyword.choice("VALUE", "RELATIVE")
        is_smooth = keyword.choice("DEFINITION", "TABULAR", "SMOOTHSTEP") == "SMOOTHSTEP"
        numbers = keyword.numbers()
        times, values = numbers[::2], numbers[1::2]
        if not numbers or len(times) != len(values) or times != sorted(times):
            raise InputError("needs pairs of a time and a value, in rising order. Check them.")
        return cls(np.array(times), np.array(values), is_total, is_smooth)

    def _own_start(self, clock: Clock) -> float:
        return clock.start if self.is_total else 0.0

    def at(self, clock: Clock) -> float:
        """Return its value at a moment."""
        points = np.arange(len(self.times))
        passed, share = divmod(
            np.interp(self._own_start(clock) + clock.time, self.times, points), 1
        )
        if self.is_smooth:
            share = share**3 * (10 - 15 * share + 6 * share**2)
        return float(np.interp(passed + share, points, self.values))

    def turns(self, end: Clock) -> list[float]:
        """Return the step's start, and the times before its `end` at which the slope changes."""
        times = self.times - self._own_start(end)
        is_within = (times > 0) & (times < end.time) & ~np.isclose(times, end.time, atol=0)
        return [0.0, *times[is_within].tolist()]

    def changes_after(self, time: float) -> bool:
        """Tell whether it takes another value after some time of its own."""
        return bool(
            (self.values[self.times > time] != np.interp(time, self.times, self.values)).any()
        )
