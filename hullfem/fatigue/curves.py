"""S-N curves: those of Eurocode 9 and DNV-RP-C203, and any other of one or two slopes."""

import math
import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array
from hullfem.errors import InputError, suggest
from hullfem.units import MM, MPA


@dataclass(frozen=True)
class Curve:
    """`strength` is the range that lasts `cycles`, on the first slope."""

    strength: float
    slope: float
    cycles: float = 2e6
    knee: float = math.inf
    """The cycles beyond which `second_slope` holds."""
    second_slope: float | None = None
    cut_off: float = math.inf
    """Ranges that would last more cycles than this do no damage."""
    name: str = ""
    thickness_exponent: float = 0.0

    def __post_init__(self) -> None:
        numbers = self.strength, self.slope, self.cycles, self.second_slope or 1
        if not all(0 < each < math.inf for each in numbers) or not min(self.knee, self.cut_off) > 0:
            raise InputError("an S-N curve's strength, slopes and cycles must be positive numbers.")
        if (self.second_slope is None) != (self.knee == math.inf):
            raise InputError(
                "an S-N curve's knee and its second slope go together. Give both, or neither."
            )

    def stress(self, cycles: ArrayLike) -> Array:
        """The range that lasts so long; level beyond the cut-off."""
        lasting = np.minimum(cycles, self.cut_off)
        first = self.strength * (self.cycles / np.minimum(lasting, self.knee)) ** (1 / self.slope)
        return (
            first * np.maximum(lasting / self.knee, 1) ** (-1 / self.second_slope)
            if self.second_slope
            else first
        )

    @property
    def limit(self) -> float:
        """The range at the cut-off; zero without one."""
        return float(self.stress(self.cut_off))

    @property
    def segments(self) -> list[tuple[float, float, float, float, float]]:
        """The least and the greatest range of each straight part, its slope, and a range on it with
        the cycles that it lasts."""
        bend = float(self.stress(self.knee))
        upper = [(bend, math.inf, self.slope, self.strength, self.cycles)]
        if not self.second_slope or self.knee >= self.cut_off:
            return upper
        return [*upper, (self.limit, bend, self.second_slope, bend, self.knee)]

    def wear(self, ranges: ArrayLike) -> Array:
        """The damage from one cycle of each range: one over the cycles that it lasts."""
        given = np.abs(np.asarray(ranges, dtype=float))
        parts = [
            ((given >= low) & (given < high)) * (given / stress) ** slope / cycles
            for low, high, slope, stress, cycles in self.segments
        ]
        return np.sum(parts, axis=0)

    def at_thickness(self, thickness: float) -> Self:
        """Weakened for plates over 25 mm. DNV-RP-C203 (2016) 2.4.3."""
        factor = max(thickness / (25 * MM), 1) ** self.thickness_exponent
        return replace(self, strength=self.strength / factor, thickness_exponent=0.0)


def eurocode_9(strength: float, slope: float) -> Curve:
    """A welded detail's category, as 23 MPa and 3.4 for 23-3.4. EN 1999-1-3 (2007) 6.2.1."""
    return Curve(
        strength, slope, 2e6, 5e6, slope + 2, 1e8, f"Eurocode 9, {strength / MPA:g}-{slope:g}"
    )


# The first slope; its log a in air, and in seawater with cathodic protection; the thickness exponent.
_C203 = {
    "B1": (4, 15.117, 14.917, 0.0), "B2": (4, 14.885, 14.685, 0.0), "C": (3, 12.592, 12.192, 0.05),
    "C1": (3, 12.449, 12.049, 0.10), "C2": (3, 12.301, 11.901, 0.15), "D": (3, 12.164, 11.764, 0.20),
    "E": (3, 12.010, 11.610, 0.20), "F": (3, 11.855, 11.455, 0.25), "F1": (3, 11.699, 11.299, 0.25),
    "F3": (3, 11.546, 11.146, 0.25), "G": (3, 11.398, 10.998, 0.25), "W1": (3, 11.261, 10.861, 0.25),
    "W2": (3, 11.107, 10.707, 0.25), "W3": (3, 10.970, 10.570, 0.25),
}  # fmt: skip


def dnv_rp_c203(category: str, in_seawater: bool = False) -> Curve:
    """In air, or in seawater with cathodic protection. DNV-RP-C203 (2016) Tables 2-1 and 2-2."""
    slope, air, sea, exponent = _C203[category]
    knee, name = (
        1e6 if in_seawater else 1e7,
        f"DNV-RP-C203, {category}" + " in seawater" * in_seawater,
    )
    strength = MPA * (10 ** (sea if in_seawater else air) / knee) ** (1 / slope)
    return Curve(strength, slope, knee, knee, 5, name=name, thickness_exponent=exponent)


def curve(name: str) -> Curve:
    """By a name such as "ec9.23-3.4", "c203.D" or "c203-seawater.D"."""
    if found := re.fullmatch(r"ec9\.([1-9]\d{0,2}(?:\.\d+)?)-([1-9](?:\.\d+)?)", name):
        return eurocode_9(MPA * float(found[1]), float(found[2]))
    known = {
        f"c203{'-seawater' * wet}.{each}": (each, wet) for wet in (False, True) for each in _C203
    }
    if name not in known:
        raise InputError(f'there is no S-N curve "{name}". {suggest(name, ["ec9.23-3.4", *known])}')
    return dnv_rp_c203(*known[name])


def effective_hot_spot(stress: ArrayLike, factor: float = 0.9) -> float:
    """From the stresses across a weld, along it, and in shear. `factor` is 0.9 where the stress along
    the weld is in class C2, 0.8 in C1, and 0.72 in C. DNV-RP-C203 (2016) 4.3.4, method A."""
    across, along, shear = np.asarray(stress, dtype=float)
    principal = abs(across + along) / 2 + math.hypot((across - along) / 2, shear)
    return float(max(math.hypot(across, 0.9 * shear), factor * principal))
