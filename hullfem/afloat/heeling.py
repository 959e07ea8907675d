"""The righting lever of a hull that is held at an angle of heel, and is free to sink and trim.

The ship is heeled about its own x axis, and then trimmed about the level line across it. Heel to
starboard and trim by the bow are positive. Lengths are in m, and angles in radians.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

from hullfem.afloat.liquids import Submerged, closed_boundary, filled, tank_below
from hullfem.afloat.loading import Contents
from hullfem.afloat.watertight import Watertight
from hullfem.arrays import Array
from hullfem.errors import InputError

_MIRROR = np.array([1, -1, 1])
_SAME_LEVER = 1e-6
_FIRST_TRIM_STEP = 1e-3
_SAME_TRIM = 1e-7
_GREATEST_TRIM = np.radians(60)
"""A hull that finds no balance within this trim has gone over its bow or its stern."""


def level_axes(heel: float, trim: float) -> Array:
    """Return as rows, in the ship's axes, the level directions ahead and to port, and upwards."""
    mast = np.array([0, np.sin(heel), np.cos(heel)])
    keel = np.array([1.0, 0, 0])
    ahead = np.cos(trim) * keel + np.sin(trim) * mast
    up = np.cos(trim) * mast - np.sin(trim) * keel
    return np.array([ahead, [0, np.cos(heel), -np.sin(heel)], up])


class _HeeledHull:
    """The sides of a hull's sections, turned to one angle of heel."""

    def __init__(self, hull: Watertight, heel: float) -> None:
        _, to_port, mast = level_axes(heel, 0)
        self.x = hull.x[hull.section]
        self.lengths = hull.lengths[hull.section]
        self.across = np.ascontiguousarray((hull.sides @ to_port[1:]).T)
        self.heights = np.ascontiguousarray((hull.sides @ mast[1:]).T)

    def _wet_sides(self, waterlines: Array) -> tuple[Array, Array]:
        """Return how far to port, and how deep, both ends of the wet part of each side are."""
        depths = waterlines - self.heights
        sinking = depths[1] - depths[0]
        share = np.divide(-depths[0], sinking, out=np.zeros_like(sinking), where=sinking != 0)
        crossing = self.across[0] + share.clip(0, 1) * (self.across[1] - self.across[0])
        return np.where(depths > 0, self.across, crossing), depths.clip(0)

    def _waterlines(self, trim: float, level: float) -> Array:
        return (level + self.x * np.sin(trim)) / np.cos(trim)

    def below(self, trim: float, level: float) -> Submerged:
        """Sum the columns of water that stand on the wet sides. One on a roof counts negative."""
        waterlines = self._waterlines(trim, level)
        (y0, y1), (d0, d1) = self._wet_sides(waterlines)
        areas = self.lengths * (y1 - y0)
        volumes = areas * (d0 + d1) / 2
        along = volumes @ self.x
        across = areas @ (y0 * (2 * d0 + d1) + y1 * (d0 + 2 * d1)) / 6
        upwards = volumes @ waterlines - areas @ (d0 * d0 + d0 * d1 + d1 * d1) / 6
        moments = level_axes(0, trim) @ np.array([along, across, upwards])
        return Submerged(level, volumes.sum(), moments, areas.sum() / np.cos(trim))

    def waterplane_inertia(self, trim: float, level: float) -> float:
        """Return the waterplane's second moment about the line along the ship through its centre."""
        (y0, y1), _ = self._wet_sides(self._waterlines(trim, level))
        area, first, second = (self.lengths @ (y1**n - y0**n) / n for n in (1, 2, 3))
        return float((second - first**2 / area) / np.cos(trim))


@dataclass(frozen=True, eq=False)
class Position:
    """A hull at one heel, whose buoyancy equals its weight and leaves no moment to trim it.

    Attributes:
        heel: The angle of heel.
        trim: The angle of trim.
        level: The height of the water above the origin of the ship's axes.
        separation: From the centre of buoyancy to that of gravity: ahead, to port and upwards.
    """

    heel: float
    trim: float
    level: float
    separation: Array

    @property
    def lever(self) -> float:
        """GZ. A positive lever turns the ship towards port."""
        return float(self.separation[1])

    def mirrored(self) -> "Position":
        """Return the position of a symmetric ship at the same heel to the other side."""
        return Position(-self.heel, self.trim, self.level, self.separation * _MIRROR)

    def freeboard(self, points: Array) -> float:
        """Return the height above the water of the lowest of some (n, 3) `points` of the ship."""
        return float((points @ level_axes(self.heel, self.trim)[2]).min() - self.level)


class Ship:
    """A hull with its masses. The liquid in each slack tank keeps its volume and a level surface.

    Args:
        hull: The watertight body.
        mass: The whole mass, in kg.
        centre: The x, y and z of its centre, while the ship is upright and on an even keel.
        density: That of the sea, in kg/m³.
        slack: The contents of the tanks that have a free surface. They are part of `mass`.

    Raises:
        InputError: If the hull sinks.
    """

    def __init__(
        self,
        hull: Watertight,
        mass: float,
        centre: Array,
        density: float,
        slack: Sequence[Contents] = (),
    ) -> None:
        self.hull = hull
        self.mass = mass
        self.centre = centre
        self.volume = mass / density
        self.slack = slack
        self._boundaries = [closed_boundary(each.space) for each in slack]
        # The last levels found are where the next search starts.
        self._tank_levels = [each.surface for each in slack]
        self._sea_level = np.inf
        self.whole_volume = _HeeledHull(hull, 0).below(0, hull.sides[..., 1].max()).volume
        if self.whole_volume <= self.volume:
            raise InputError(
                f"the watertight hull displaces at most {density * self.whole_volume / 1e3:,.1f} t, "
                f"and cannot float {mass / 1e3:,.1f} t. Check the masses and --watertight-to-m."
            )

    @property
    def is_loaded_evenly(self) -> bool:
        """Whether the weight is on the centreline, and each slack tank has a mirror image."""

        def has_image(contents: Contents) -> bool:
            return any(
                np.isclose(other.mass, contents.mass)
                and np.allclose(other.centre * _MIRROR, contents.centre, atol=_SAME_LEVER)
                for other in self.slack
            )

        return abs(self.centre[1]) < _SAME_LEVER and all(map(has_image, self.slack))

    def _centre_of_gravity(self, axes: Array) -> Array:
        """Return it in the level axes, once the liquids have shifted."""
        centre = axes @ self.centre
        for number, contents in enumerate(self.slack):
            triangles = self._boundaries[number] @ axes.T
            liquid = filled(
                partial(tank_below, triangles),
                contents.mass / contents.density,
                triangles[:, :, 2],
                self._tank_levels[number],
            )
            self._tank_levels[number] = liquid.level
            shift = liquid.moments / liquid.volume - axes @ contents.centre
            centre += shift * contents.mass / self.mass
        return centre

    def at(self, heel: float, trim: float = 0.0) -> Position | None:
        """Return the position at a `heel`, searching from a `trim`; None if the hull upends."""
        heeled = _HeeledHull(self.hull, heel)

        @cache
        def held_at(angle: float) -> Position:
            heights = heeled.heights * np.cos(angle) - heeled.x * np.sin(angle)
            wet = filled(partial(heeled.below, angle), self.volume, heights, self._sea_level)
            self._sea_level = wet.level
            gravity = self._centre_of_gravity(level_axes(heel, angle))
            return Position(heel, angle, wet.level, gravity - wet.moments / wet.volume)

        def trimming_lever(angle: float) -> float:
            return float(held_at(angle).separation[0])

        if abs(trimming_lever(trim)) < _SAME_LEVER:
            return held_at(trim)
        step = _FIRST_TRIM_STEP * np.sign(trimming_lever(trim))
        while trimming_lever(trim + step) * step > 0:
            trim += step
            step *= 2
            if abs(trim + step) > _GREATEST_TRIM:
                step = np.sign(step) * _GREATEST_TRIM - trim
            if abs(step) < _SAME_TRIM:
                return None
        return held_at(brentq(trimming_lever, trim, trim + step, xtol=_SAME_TRIM))

    def heeled_through(self, heels: Array) -> Iterator[Position]:
        """Yield the position at each of some `heels` in turn, until the hull upends."""
        trim = 0.0
        for heel in heels.tolist():
            position = self.at(heel, trim)
            if position is None:
                return
            trim = position.trim
            yield position

    def metacentric_height(self, upright: Position) -> float:
        """Return GM in the `upright` position, less the effect of the free surfaces."""
        inertia = _HeeledHull(self.hull, 0).waterplane_inertia(upright.trim, upright.level)
        surfaces = [surface for each in self.slack if (surface := each.free_surface)]
        moment = sum(each.density * each.transverse_inertia for each in surfaces)
        return float(inertia / self.volume - upright.separation[2] - moment / self.mass)
