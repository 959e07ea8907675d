"""The general and the weather criterion of the IMO Intact Stability Code (2008), Part A.

The limits are as Tosun (2013, section 2.5) gives them. The roll angle follows a transcription.
Neither was checked against the Code's own text. Angles are in degrees, and lengths in m.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from hullfem.arrays import Array
from hullfem.units import GRAVITY

WIND_PRESSURE = 504.0
"""For unrestricted service, in Pa."""
LAST_HEEL = 50.0
"""No area is taken beyond this heel."""
_NO_LEVER = 1e-6
_GUST = 1.5
_GREATEST_STEADY_HEEL = 16.0
_SHARE_OF_DECK_EDGE = 0.8
_SHARP_BILGE = 0.7
_X1_BY_BREADTH = {
    2.4: 1.0, 2.5: 0.98, 2.6: 0.96, 2.7: 0.95, 2.8: 0.93, 2.9: 0.91, 3.0: 0.90, 3.1: 0.88,
    3.2: 0.86, 3.4: 0.82, 3.5: 0.80,
}  # fmt: skip
_X2_BY_BLOCK = {0.45: 0.75, 0.50: 0.82, 0.55: 0.89, 0.60: 0.95, 0.65: 0.97, 0.70: 1.0}
_K_BY_KEELS = {0.0: 1.0, 1.0: 0.98, 1.5: 0.95, 2.0: 0.88, 2.5: 0.79, 3.0: 0.74, 3.5: 0.72, 4.0: 0.7}
_S_BY_PERIOD = {
    6.0: 0.100, 7.0: 0.098, 8.0: 0.093, 12.0: 0.065, 14.0: 0.053, 16.0: 0.044, 18.0: 0.038,
    20.0: 0.035,
}  # fmt: skip


@dataclass(frozen=True)
class Criterion:
    """One requirement on a ship's stability.

    Attributes:
        name: What is required, in words.
        value: What the ship has. It is None where its curve has no such value, which fails.
        limit: The least value that passes, or with `is_upper_limit` the greatest.
        unit: That of the value and the limit.
        is_upper_limit: Whether the value must stay below the limit.
    """

    name: str
    value: float | None
    limit: float
    unit: str
    is_upper_limit: bool = False

    @property
    def margin(self) -> float:
        """How far the value is on the safe side of the limit, in their unit."""
        if self.value is None:
            return -math.inf
        return self.limit - self.value if self.is_upper_limit else self.value - self.limit

    @property
    def passed(self) -> bool:
        """Whether the requirement is met."""
        return self.margin >= 0


class LeverCurve:
    """A smooth GZ curve, from a heel to windward through upright to a heel to leeward.

    Args:
        heels: Rising angles, which are negative to windward.
        levers: GZ at each.
        flooding: The heel at which water gets in, or infinity.
        deck_edge: The heel at which the deck edge dips, or infinity.
    """

    def __init__(self, heels: Array, levers: Array, flooding: float, deck_edge: float) -> None:
        self._spline = CubicSpline(heels, levers)
        self.heels = heels
        self.levers = levers
        self.flooding = flooding
        self.deck_edge = deck_edge

    def area(self, start: float, end: float, above: float = 0.0) -> float:
        """Return the area in m rad between two heels, `above` a constant lever."""
        if end <= start:
            return 0.0
        return math.radians(self._spline.integrate(start, end) - above * (end - start))

    def peak(self, start: float) -> tuple[float, float] | tuple[None, None]:
        """Return the heel and size of the greatest lever between `start` and flooding."""
        end = min(self.flooding, self.heels[-1])
        if end < start:
            return None, None
        turns = self._spline.derivative().roots(extrapolate=False)
        heels = np.append(turns[(turns > start) & (turns < end)], [start, end])
        heel = heels[self._spline(heels).argmax()]
        return float(heel), float(self._spline(heel))

    def balance(self, lever: float) -> float | None:
        """Return the heel at which the ship, let go upright, rests under a heeling `lever`."""
        crossings = self._spline.solve(lever, extrapolate=False)
        crossings = crossings[self._spline(crossings, nu=1) > 0]
        righting = self._spline(0) - lever
        if abs(righting) < _NO_LEVER and self._spline(0, nu=1) > 0:
            return 0.0
        if righting < _NO_LEVER:
            return min(crossings[crossings > 0].tolist(), default=None)
        return max(crossings[crossings < 0].tolist(), default=None)

    def second_crossing(self, lever: float, first: float) -> float:
        """Return the heel beyond the `first` at which GZ falls below a `lever`, or infinity."""
        crossings = self._spline.solve(lever, extrapolate=False)
        return min(crossings[crossings > first].tolist(), default=math.inf)


def general_criteria(curve: LeverCurve, metacentric_height: float) -> list[Criterion]:
    """Judge a GZ curve and GM by the IS Code (2008) Part A, 2.2."""
    end = min(40.0, curve.flooding)
    heel_of_peak, _ = curve.peak(0.0)
    _, lever_beyond_30 = curve.peak(30.0)
    return [
        Criterion("area to 30°", curve.area(0, min(30.0, end)), 0.055, "m rad"),
        Criterion("area to 40° or flooding", curve.area(0, end), 0.09, "m rad"),
        Criterion("area from 30° to 40° or flooding", curve.area(30, end), 0.03, "m rad"),
        Criterion("greatest GZ at 30° or beyond", lever_beyond_30, 0.2, "m"),
        Criterion("heel at the greatest GZ", heel_of_peak, 25.0, "°"),
        Criterion("metacentric height", metacentric_height, 0.15, "m"),
    ]


def wind_lever(pressure: float, area: float, arm: float, mass: float) -> float:
    """Return the steady wind's heeling lever, from SI units. IS Code (2008) Part A, 2.3.2."""
    return pressure * area * arm / (GRAVITY * mass)


def _read(table: dict[float, float], argument: float) -> float:
    return float(np.interp(argument, list(table), list(table.values())))


@dataclass(frozen=True)
class Rolling:
    """What the roll to windward depends on, by the IS Code (2008) Part A, 2.3.4.

    Attributes:
        length: That of the waterline.
        breadth: The moulded breadth.
        draught: The mean draught.
        volume: The displaced volume, in m³.
        gravity_height: KG.
        metacentric_height: GM with free surfaces. It must be positive.
        bilge_keel_area: That of all bilge keels and a bar keel together, in m².
        has_sharp_bilges: Whether the bilges are hard chines.
    """

    length: float
    breadth: float
    draught: float
    volume: float
    gravity_height: float
    metacentric_height: float
    bilge_keel_area: float = 0.0
    has_sharp_bilges: bool = False

    @property
    def period(self) -> float:
        """The period of roll, in s."""
        factor = 0.373 + 0.023 * self.breadth / self.draught - 0.043 * self.length / 100
        return 2 * factor * self.breadth / math.sqrt(self.metacentric_height)

    @property
    def angle(self) -> float:
        """How far the waves roll the ship to windward."""
        plan_area = self.length * self.breadth
        k = _read(_K_BY_KEELS, 100 * self.bilge_keel_area / plan_area)
        if self.has_sharp_bilges:
            k = _SHARP_BILGE
        x1 = _read(_X1_BY_BREADTH, self.breadth / self.draught)
        x2 = _read(_X2_BY_BLOCK, self.volume / (plan_area * self.draught))
        r = 0.73 + 0.6 * (self.gravity_height / self.draught - 1)
        return 109 * k * x1 * x2 * math.sqrt(r * _read(_S_BY_PERIOD, self.period))

    def beyond_range(self) -> list[str]:
        """Name what differs from the ships that the formula was fitted to (2.3.5)."""
        found = []
        if (ratio := self.breadth / self.draught) >= 3.5:
            found.append(f"B/d is {ratio:.2f}, not under 3.5")
        if not -0.3 <= (height := self.gravity_height / self.draught - 1) <= 0.5:
            found.append(f"KG/d - 1 is {height:.2f}, not -0.3 to 0.5")
        if self.period >= 20:
            found.append(f"the period is {self.period:.1f} s, not under 20")
        return found


@dataclass(frozen=True)
class Weather:
    """A ship in a beam wind and waves, by the IS Code (2008) Part A, 2.3.1.

    Attributes:
        gust_lever: The heeling lever of the gust.
        start: The heel to which the ship rolls to windward, where area a starts.
        gust_heel: The heel at which GZ equals the gust's lever, where area b starts.
        end: The heel at which area b ends.
    """

    gust_lever: float
    start: float
    gust_heel: float
    end: float


def weather_criteria(
    curve: LeverCurve, steady_lever: float, roll: float | None
) -> tuple[list[Criterion], Weather | None]:
    """Judge a GZ curve by the IS Code (2008) Part A, 2.3.1.

    Args:
        curve: The curve.
        steady_lever: The heeling lever of the steady wind.
        roll: The angle of roll to windward. A ship that is unstable upright has None.

    Returns:
        The criteria, and the limits of the two areas if the ship has them.
    """
    gust_lever = _GUST * steady_lever
    steady_heel = curve.balance(steady_lever)
    gust_heel = curve.balance(gust_lever)
    weather = None
    ratio = None
    if steady_heel is not None and gust_heel is not None and roll is not None:
        end = min(LAST_HEEL, curve.flooding, curve.second_crossing(gust_lever, gust_heel))
        weather = Weather(gust_lever, steady_heel - roll, gust_heel, end)
        area_a = -curve.area(weather.start, gust_heel, above=gust_lever)
        if area_a > 0:
            ratio = curve.area(gust_heel, end, above=gust_lever) / area_a
    limit = min(_GREATEST_STEADY_HEEL, _SHARE_OF_DECK_EDGE * curve.deck_edge)
    criteria = [
        Criterion("heel in a steady wind", steady_heel, limit, "°", is_upper_limit=True),
        Criterion("area b over area a, in a gust", ratio, 1.0, ""),
    ]
    return criteria, weather
