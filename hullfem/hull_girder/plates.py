"""Finds the flat plates that are a part of the hull girder at some x."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.trimming import Flats
from hullfem.model.schema import TOLERANCE

MOST_SKEW = math.sin(math.radians(10))
"""What is within the angle of this sine of the ship's length runs along the ship."""
_ACROSS = math.sin(math.radians(45))
"""A plate that is turned further than the angle of this sine from the length stands across it."""


@dataclass(frozen=True)
class GirderPlates:
    """The plates that a cross-section cuts, without those that stand across the ship.

    Attributes:
        x: Where they are cut, in m. That is just forward of the section, or aft at the forward end.
        counted: Those that run along the ship, and are no shorter than the hull is deep.
        left_out: The names of the others.
    """

    x: float
    counted: tuple[Flat, ...] = ()
    left_out: tuple[str, ...] = ()

    @classmethod
    def at(cls, flats: Flats, x: float) -> Self:
        """Sort the plates of a hull that reach some x, in metres."""
        model = flats.framing.model
        if not model.plates:
            return cls(x)
        aft, forward = model.extent
        heights = np.concatenate(
            [each.points[:, 1] for each in flats.framing.sections.at(x).plates]
        )
        least_length = min(np.ptp(heights), forward - aft) - TOLERANCE
        x = min(x + TOLERANCE, forward - TOLERANCE)

        by_name = defaultdict(list)
        for flat in flats.all:
            if not flat.bulkhead and abs((flat.middle_plane or flat.plane).normal[0]) < _ACROSS:
                by_name[flat.member.name].append(flat)
        counted = []
        left_out = []
        for name, own in by_name.items():
            cut = [flat for flat in own if flat.lines_at(x)]
            if _runs_along(own) and _length(own) > least_length:
                counted += cut
            elif cut:
                left_out.append(name)
        return cls(x, tuple(counted), tuple(left_out))

    @property
    def names(self) -> list[str]:
        """The names of those that count."""
        return list(dict.fromkeys(flat.member.name for flat in self.counted))

    def crossing(self, ends: Array) -> Array | None:
        """Return the y and z where a line between (2, 3) ends is cut, if it runs along the ship."""
        start, end = ends
        run = end - start
        is_along = math.hypot(*run[1:]) < MOST_SKEW * np.linalg.norm(run)
        if not is_along or (start[0] < self.x) == (end[0] < self.x):
            return None
        return (start + (self.x - start[0]) / run[0] * run)[1:]


def _runs_along(flats: Sequence[Flat]) -> bool:
    """Say whether a plate, or each flange and web of a corrugated one, runs along the ship."""
    return all(abs(flat.plane.normal[0]) < MOST_SKEW for flat in flats)


def _length(flats: Sequence[Flat]) -> float:
    return float(np.ptp([flat.box[:, 0] for flat in flats]))
