"""Finds where stiffeners cross plating that runs askew over their strake, as a skewed girder does."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullfem.geometry.lofting import StrakeCorner
from hullfem.model.schema import TOLERANCE

LEAST_SKEW = 0.05
"""A junction that moves along a strake's girth by this much for each metre of x runs askew. The
plate between a stiffener and one that is more nearly parallel to it could not be welded."""
SNAP = 0.01
"""A stiffener that is within this of a junction which it crosses, in metres, stands on it."""
_MOST_STEPS = 8

Gaps = Mapping[StrakeCorner, float]
"""The girth from one stiffener to each junction inside its strake, in metres, with its sign."""


class SkewCrossing(NamedTuple):
    """The place where a stiffener passes through other plating.

    Attributes:
        x: Where it is along the ship, in metres.
        meets: The edge of the other plating.
        skew: How fast the two part, in metres of girth for each metre of x.
    """

    x: float
    meets: StrakeCorner
    skew: float


def _zero_between(
    aft: float, forward: float, meets: StrakeCorner, gaps_at: Callable[[float], Gaps]
) -> float | None:
    """Return the x at which a gap that changes its sign is closed, by the rule of false position."""
    for _ in range(_MOST_STEPS):
        at_aft = gaps_at(aft)[meets]
        at_forward = gaps_at(forward)[meets]
        x = aft + (forward - aft) * at_aft / (at_aft - at_forward)
        gap = gaps_at(x).get(meets)
        if gap is None:
            return None
        if abs(gap) < TOLERANCE:
            return x
        if gap * at_aft > 0:
            aft = x
        else:
            forward = x
    return None


def skew_crossings(
    places: Sequence[float], gaps_at: Callable[[float], Gaps]
) -> Iterator[SkewCrossing]:
    """Yield the crossings of one stiffener.

    Args:
        places: Rising values of x, between which no plating changes its direction.
        gaps_at: Gives the stiffener's gaps at any x.
    """
    for aft, forward in pairwise(places):
        at_aft = gaps_at(aft)
        at_forward = gaps_at(forward)
        for meets in (each for each in at_aft if each in at_forward):
            skew = abs(at_forward[meets] - at_aft[meets]) / (forward - aft)
            gaps = np.array([at_aft[meets], at_forward[meets]])
            if skew < LEAST_SKEW:
                continue
            if np.abs(gaps).min() < TOLERANCE:
                yield SkewCrossing((aft, forward)[np.abs(gaps).argmin()], meets, skew)
            elif gaps.prod() < 0 and (x := _zero_between(aft, forward, meets, gaps_at)) is not None:
                yield SkewCrossing(x, meets, skew)
