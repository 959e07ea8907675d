"""The volume of a tank below a level, at any heel and trim, and the level that holds a volume."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.afloat.watertight import outline
from hullfem.arrays import Array, lengths, unit
from hullfem.geometry.spaces.columns import area_vectors, clipped
from hullfem.geometry.spaces.space import Space

_SAME_VOLUME = 1e-8
_MOST_STEPS = 100
_DECIMALS = 7
"""Planes and corners that agree to so many decimals are the same."""
_IN_PLANE = 1e-5
_FEW_TRIANGLES = 4
_NO_AREA = 1e-12


class Submerged(NamedTuple):
    """The part of a body that is below a level, in the level axes.

    Attributes:
        level: The height of the surface.
        volume: In m³.
        moments: The volume times the three coordinates of its centre.
        surface_area: The area of the surface, in m².
    """

    level: float
    volume: float
    moments: Array
    surface_area: float


def filled(
    below: Callable[[float], Submerged], volume: float, heights: Array, guess: float
) -> Submerged:
    """Find the level that holds a volume, by Newton's method within the body's `heights`."""
    low = heights.min()
    high = heights.max()
    level = guess
    for _ in range(_MOST_STEPS):
        if not low < level < high:
            level = (low + high) / 2
        part = below(level)
        excess = part.volume - volume
        if abs(excess) < _SAME_VOLUME * volume:
            break
        if excess > 0:
            high = level
        else:
            low = level
        if part.surface_area > 0:
            level -= excess / part.surface_area
    return part


def _merged(triangles: Array) -> Array:
    """Return few triangles, with areas of either sign, in place of many that lie in one plane."""
    if len(triangles) <= _FEW_TRIANGLES:
        return triangles
    normal = unit(area_vectors(triangles).sum(axis=0))
    first = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    axes = np.array([first, np.cross(normal, first)])
    origin = triangles[0, 0]
    grid = 10.0**-_DECIMALS
    area = shapely.union_all(shapely.polygons((triangles - origin) @ axes.T), grid_size=grid)
    sides = outline(area.simplify(10 * grid)) @ axes + origin
    return np.insert(sides, 0, origin, axis=1)


def _few_triangles(triangles: Array) -> Array:
    """Return the same surface, with each of its planes merged."""
    triangles = triangles[lengths(area_vectors(triangles)) > _NO_AREA]
    normals = unit(area_vectors(triangles))
    planes = np.column_stack([normals, (normals * triangles[:, 0]).sum(axis=1)])
    _, numbers = np.unique(planes.round(_DECIMALS) + 0.0, axis=0, return_inverse=True)
    return np.concatenate([_merged(triangles[numbers == each]) for each in np.unique(numbers)])


def _capped(triangles: Array, axis: int, apex: Array) -> Array:
    """Close a surface in the plane through `apex` that is square to an axis, with a fan."""
    is_in_plane = np.abs(triangles[:, :, axis] - apex[axis]) < _IN_PLANE
    is_kept = ~is_in_plane.all(axis=1)
    is_rim = is_in_plane & np.roll(is_in_plane, -1, axis=1) & is_kept[:, None]
    backwards = np.stack([np.roll(triangles, -1, axis=1), triangles], axis=2)[is_rim]
    return np.concatenate([triangles[is_kept], np.insert(backwards, 0, apex, axis=1)])


def closed_boundary(space: Space) -> Array:
    """Return triangles all around a tank, also where it is open above or ends with the model."""
    triangles = _few_triangles(clipped(space.triangles, 2, high=space.open_top))
    # Each fan starts at the top, so that the lid meets the caps of the ends.
    aft, forward = (np.array([x, space.box[1, 0], space.top]) for x in space.box[0])
    triangles = _capped(triangles, 0, aft)
    triangles = _capped(triangles, 0, forward)
    return _capped(triangles, 2, forward)


def tank_below(triangles: Array, level: float) -> Submerged:
    """Sum the columns of liquid that stand on the wet walls of a tank."""
    wet = clipped(triangles, 2, high=level)
    areas = area_vectors(wet)[:, 2]
    # The middles of a triangle's sides integrate a quadratic exactly.
    feet = ((wet + wet[:, [1, 2, 0]]) / 2).reshape(-1, 3)
    depths = level - feet[:, 2]
    volumes = np.repeat(areas / 3, 3) * depths
    feet[:, 2] += depths / 2
    return Submerged(level, volumes.sum(), volumes @ feet, areas.sum())
