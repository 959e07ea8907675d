"""Long-term distributions of stress ranges, and their Miner sums."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fatigue.curves import Curve


def _checked(owner: object, *names: str) -> None:
    arrays = np.broadcast_arrays(
        *(np.atleast_1d(np.asarray(getattr(owner, n), float)) for n in names)
    )
    for name, values in zip(names, arrays, strict=True):
        if not (np.isfinite(values) & (values >= 0)).all():
            raise InputError(f"a distribution's {name} must be finite, and not negative.")
        object.__setattr__(owner, name, values)


@dataclass(frozen=True, eq=False)
class Histogram:
    """Blocks lie along the last axis; any other axes are for several places at once."""

    ranges: Array
    cycles: Array

    def __post_init__(self) -> None:
        _checked(self, "ranges", "cycles")

    @classmethod
    def rainflow(cls, history: ArrayLike, repeats: float = 1.0) -> Self:
        """Counted as in ASTM E1049, with the residue as half cycles."""
        import rainflow

        values = np.asarray(history, dtype=float)
        if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all():
            raise InputError("a stress history is a list of two or more finite numbers.")
        # The library passes over the last of only two values.
        counted = np.array(rainflow.count_cycles([*values.tolist(), values[-1]])).reshape(-1, 2)
        return cls(counted[:, 0], repeats * counted[:, 1])

    def damage(self, curve: Curve) -> Array:
        return (self.cycles * curve.wear(self.ranges)).sum(axis=-1)

    def exceeding(self, ranges: ArrayLike) -> Array:
        """The cycles of at least each of these ranges."""
        return (self.cycles * (self.ranges >= np.asarray(ranges)[..., None])).sum(axis=-1)

    @property
    def greatest(self) -> Array:
        return (self.ranges * (self.cycles > 0)).max(axis=-1, initial=0)


@dataclass(frozen=True, eq=False)
class Weibull:
    """The sum of the distributions along the last axis; any other axes are for several places."""

    scale: Array
    cycles: Array
    shape: float

    def __post_init__(self) -> None:
        _checked(self, "scale", "cycles")
        if not 0.2 <= self.shape <= 20:
            raise InputError(
                f"a Weibull shape of {self.shape:g} is not plausible. For ships it is near 1."
            )

    @classmethod
    def of(
        cls, greatest: ArrayLike, shape: float, cycles: float, once_in: float | None = None
    ) -> Self:
        """From the range that is exceeded once in all the cycles, or else `once_in` some."""
        if not (once_in or cycles) > 1 or not shape > 0:
            raise InputError(
                "a Weibull distribution needs a positive shape, and more than one cycle."
            )
        scale = np.asarray(greatest) / math.log(once_in or cycles) ** (1 / shape)
        return cls(scale[..., None], np.array(cycles), shape)

    def _reduced(self, ranges: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return (np.asarray(ranges)[..., None] / np.maximum(self.scale, 1e-30)) ** self.shape

    def damage(self, curve: Curve) -> Array:
        """In closed form, with incomplete gamma functions. DNV-RP-C203 (2016) 5.1 and D.13."""
        from scipy.special import gammaincc

        total = np.zeros(self.scale.shape)
        for low, high, slope, stress, cycles in curve.segments:
            order = 1 + slope / self.shape
            share = gammaincc(order, self._reduced(low)) - gammaincc(order, self._reduced(high))
            total += (self.scale / stress) ** slope / cycles * math.gamma(order) * share
        return (self.cycles * total).sum(axis=-1)

    def exceeding(self, ranges: ArrayLike) -> Array:
        return (self.cycles * np.exp(-self._reduced(ranges))).sum(axis=-1)

    @property
    def greatest(self) -> Array:
        """The range that is exceeded once."""
        low = np.zeros(self.scale.shape[:-1])
        high = self.scale.max(axis=-1) * np.log(self.cycles.sum(axis=-1).clip(1)) ** (
            1 / self.shape
        )
        for _ in range(24):
            middle = (low + high) / 2
            below = self.exceeding(middle) > 1
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return high

    def blocks(self, count: int = 100) -> Histogram:
        """Of equal width up to the greatest range, each taken at its middle. The last has all above."""
        if count < 1:
            raise InputError("give one block or more.")
        steps = np.arange(count)
        above = np.stack([self.exceeding(self.greatest * k / count) for k in steps], axis=-1)
        return Histogram(
            self.greatest[..., None] * (steps + 0.5) / count, -np.diff(above, append=0)
        )


def life(damage: ArrayLike, years: float) -> Array:
    """The years until a Miner sum of one, from that in some years; infinite with no damage."""
    with np.errstate(divide="ignore"):
        return years / np.asarray(damage, dtype=float)
