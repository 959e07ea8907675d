"""Fairs a hull's offsets: smooth curves through its points, in place of straight lines.

The curves are cubic splines whose slopes are limited as in Hyman's filter. So a curve never swings
beyond the two offsets that it joins, and flats and a parallel body stay flat.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from hullfem.arrays import Array, unit
from hullfem.geometry.curves import KNUCKLE, Y, girths_along, segment_lengths
from hullfem.model.members import Station
from hullfem.model.schema import TOLERANCE, within

PARTS = 4
"""Each segment of a station becomes this many, along the fair curve."""
_SHARP = 2 * KNUCKLE
"""A line that turns by more than this at an offset has a knuckle there, named or not."""
_STRAIGHT = 1e-3
"""Three offsets that turn by less than this, in radians, lie on a straight line."""
_STEEPEST = 3
"""A cubic is monotonic if the slopes at its ends are at most this many times that of its chord."""
_SHARES = np.arange(PARTS) / PARTS


def _turns(line: Array) -> Array:
    """Return the angle that a line in two or three dimensions turns through at each inner point."""
    along = unit(np.diff(line, axis=0))
    return np.arccos((along[1:] * along[:-1]).sum(axis=1).clip(-1, 1))


def _smooth_curve(places: Array, values: Array, turns: Array) -> CubicHermiteSpline:
    """Return the curve through (n, 2) `values`, which has no knuckle, as a function of `places`."""
    chords = np.diff(values, axis=0) / np.diff(places)[:, None]
    slopes = CubicSpline(places, values)(places, 1)
    for middle in 1 + np.flatnonzero(turns < _STRAIGHT):
        slopes[middle - 1 : middle + 2] = chords[middle]
    before = np.vstack([chords[:1], chords])
    after = np.vstack([chords, chords[-1:]])
    limit = _STEEPEST * np.minimum(np.abs(before), np.abs(after))
    limit[before * after <= 0] = 0
    way = np.sign(after)
    return CubicHermiteSpline(places, values, way * (way * slopes).clip(0, limit))


def _cubics(places: Array, values: Array, turns: Array, is_knuckle: Array) -> Array:
    """Return the (4, n - 1, 2) coefficients of the cubic from each point to the next.

    Args:
        places: The rising parameter at each of the n points.
        values: The (n, 2) points.
        turns: The angle at each inner point.
        is_knuckle: Whether each inner point is a knuckle.
    """
    breaks = [0, *(1 + np.flatnonzero(is_knuckle)), len(places) - 1]
    curves = [
        _smooth_curve(places[first : last + 1], values[first : last + 1], turns[first : last - 1])
        for first, last in pairwise(breaks)
    ]
    return np.concatenate([curve.c for curve in curves], axis=1)


def _divided(points: Array) -> Array:
    """Return a polyline with each segment divided into `PARTS` equal ones."""
    parts = points[:-1, None] + _SHARES[:, None] * np.diff(points, axis=0)[:, None]
    return np.vstack([parts.reshape(-1, 2), points[-1]])


def _faired_station(points: Array, chines: Sequence[int]) -> Array:
    """Return the points of `_divided`, moved onto the fair curve. A repeated point is a knuckle."""
    faired = _divided(points)
    segments = np.flatnonzero(segment_lengths(points) > TOLERANCE)
    if len(segments) < 2:
        return faired
    distinct = points[[*segments, segments[-1] + 1]]
    girths = girths_along(distinct)
    turns = _turns(distinct)
    is_named = np.isin(segments[1:] + 1, chines)
    is_repeated = np.diff(segments) > 1
    cubics = _cubics(girths, distinct, turns, (turns > _SHARP) | is_named | is_repeated)
    for cubic, segment, length in zip(
        cubics.transpose(1, 0, 2), segments, np.diff(girths), strict=True
    ):
        faired[PARTS * segment : PARTS * (segment + 1)] = np.vander(length * _SHARES, 4) @ cubic
    return faired


class FairHull:
    """The fair surface through some stations.

    Each offset follows a fair line along the ship. Between those lines a section bulges as its
    two stations do, so that a plate which is straight in both is straight between them.
    """

    def __init__(self, stations: Sequence[Station], chines: Sequence[int]) -> None:
        self._x = np.array([station.x_m for station in stations])
        offsets = np.array([station.points_m for station in stations])
        self._bulges = np.array(
            [_faired_station(each, chines) - _divided(each) for each in offsets]
        )
        lines = []
        for line in offsets.transpose(1, 0, 2):
            turns = _turns(np.column_stack([self._x, line]))
            lines.append(_cubics(self._x, line, turns, turns > _SHARP))
        self._cubics = np.stack(lines, axis=2)  # power, bay, offset, y or z

    def at(self, x: float) -> Array | None:
        """Return the (n, 2) points of the half section at x, in metres; None beyond the stations."""
        if not within(x, (self._x[0], self._x[-1])):
            return None
        bay = int(np.searchsorted(self._x[1:-1], x))
        length = self._x[bay + 1] - self._x[bay]
        run = np.clip(x - self._x[bay], 0, length)
        offsets = np.tensordot(run ** np.arange(3, -1, -1), self._cubics[:, bay], axes=1)
        aft, forward = self._bulges[bay : bay + 2]
        points = _divided(offsets) + aft + run / length * (forward - aft)
        points[:, Y] = np.maximum(points[:, Y], min(offsets[:, Y].min(), 0))
        return points


@lru_cache(maxsize=8)
def fair_hull(stations: tuple[Station, ...], chines: tuple[int, ...]) -> FairHull:
    """Return the fair surface through some `stations`, whose `chines` count from 1 at the keel."""
    return FairHull(stations, chines)
