"""One tank or hold, with the walls that bound it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from hullfem.arrays import Array
from hullfem.geometry.spaces.columns import volume_below
from hullfem.geometry.spaces.holes import Hole
from hullfem.geometry.spaces.walls import Walls, facet_of
from hullfem.model.outfit import Tank


@dataclass(frozen=True, eq=False)
class Space:
    """The cells that one tank or hold fills.

    Attributes:
        tank: The entry that names it. One with `mirror` names two spaces.
        walls: The plating of the whole hull.
        sides: The sides of the walls that look into it.
        open_top: The z above which it is not closed, in m. It is infinite for a closed space.
        covers: The holes in its boundary, which are taken as covered.
        passages: The holes inside it, which join its cells.
    """

    tank: Tank
    walls: Walls
    sides: Array
    open_top: float
    covers: tuple[Hole, ...]
    passages: tuple[Hole, ...]

    @cached_property
    def outwards(self) -> Array:
        """For each facet of the walls, 1 if its normal points out of the space and -1 if into it.

        It is 0 for a facet that has the space on neither side, or on both.
        """
        is_inside = np.zeros(2 * len(self.walls.facets), int)
        is_inside[self.sides] = 1
        in_front, behind = is_inside.reshape(-1, 2).T
        return behind - in_front

    @cached_property
    def triangles(self) -> Array:
        """Its boundary as (n, 3, 3) triangles, whose area vectors point into it."""
        return self.walls.triangles(self.sides[self.outwards[facet_of(self.sides)] != 0])

    @cached_property
    def box(self) -> Array:
        """(3, 2): its least and greatest x, y and z, in m."""
        corners = self.triangles.reshape(-1, 3)
        box = np.column_stack([corners.min(axis=0), corners.max(axis=0)]).round(9)
        box[2, 1] = min(box[2, 1], self.open_top)
        return box

    @property
    def top(self) -> float:
        """The z of its highest point, in m."""
        return float(self.box[2, 1])

    @cached_property
    def volume(self) -> float:
        """Its volume between the mid-surfaces of its plating, in m³."""
        return volume_below(self.triangles, self.top)

    def level_of(self, volume: float) -> float:
        """Return the z up to which a volume in m³ fills it, in m."""
        if volume >= self.volume:
            return self.top
        return brentq(lambda z: volume_below(self.triangles, z) - volume, *self.box[2], xtol=1e-10)
