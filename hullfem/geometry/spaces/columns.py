"""Integrals over the volume that a set of triangles encloses below a level.

Each triangle carries an upright column up to the level. Its area vector points into the volume, so
a floor's column counts positive and a roof's negative. Upright walls add nothing. A volume that is
cut at some x, at some y or at the level therefore needs no faces to close the cut.
"""

import numpy as np

from hullfem.arrays import Array

_IN_TRIANGLE = np.array([[5, 5, 5], [9, 3, 3], [3, 9, 3], [3, 3, 9]]) / 15
_TRIANGLE_WEIGHTS = np.array([-27, 25, 25, 25]) / 48
"""The four-point rule for a triangle, which is exact for cubics."""
_UP_THE_COLUMN = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def area_vectors(triangles: Array) -> Array:
    """Return the normal times the area of (n, 3, 3) triangles."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def _positive_parts(triangles: Array, depths: Array) -> Array:
    """Return the parts of triangles where a linear function, given at their corners, is positive."""
    is_kept = depths > 0
    kept_count = is_kept.sum(axis=1)
    parts = [triangles[kept_count == 3]]
    for count in (1, 2):
        rows = np.flatnonzero(kept_count == count)[:, None]
        is_odd_one = is_kept[rows[:, 0]] == (count == 1)
        odd_one_first = (is_odd_one.argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = triangles[rows, odd_one_first].transpose(1, 0, 2)
        at_a, at_b, at_c = depths[rows, odd_one_first].T[:, :, None]
        on_ab = a + (b - a) * at_a / (at_a - at_b)
        on_ac = a + (c - a) * at_a / (at_a - at_c)
        if count == 1:
            parts.append(np.stack([a, on_ab, on_ac], axis=1))
        else:
            parts += [np.stack([on_ab, b, c], axis=1), np.stack([on_ab, c, on_ac], axis=1)]
    return np.concatenate(parts)


def clipped(triangles: Array, axis: int, low: float = -np.inf, high: float = np.inf) -> Array:
    """Return the parts of (n, 3, 3) triangles that are between two values of x, y or z."""
    if np.isfinite(low):
        triangles = _positive_parts(triangles, triangles[:, :, axis] - low)
    if np.isfinite(high):
        triangles = _positive_parts(triangles, high - triangles[:, :, axis])
    return triangles


def surface_points(triangles: Array) -> tuple[Array, Array]:
    """Return (n, 3) points, and (n, 3) area vectors for them, that integrate cubics on triangles."""
    points = _IN_TRIANGLE @ triangles
    areas = _TRIANGLE_WEIGHTS[:, None] * area_vectors(triangles)[:, None]
    return points.reshape(-1, 3), areas.reshape(-1, 3)


def volume_below(triangles: Array, level: float) -> float:
    """Return the volume that triangles enclose below a level."""
    wet = clipped(triangles, 2, high=level)
    return float(area_vectors(wet)[:, 2] @ (level - wet[:, :, 2].mean(axis=1)))


def volume_points(triangles: Array, level: float) -> tuple[Array, Array]:
    """Return (n, 3) points, and volumes of either sign, that integrate quadratics below a level."""
    feet, areas = surface_points(clipped(triangles, 2, high=level))
    heights = level - feet[:, 2]
    points = [feet + np.outer(share * heights, [0, 0, 1]) for share in _UP_THE_COLUMN]
    return np.vstack(points), np.tile(areas[:, 2] * heights / 2, 2)
