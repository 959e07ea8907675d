"""Cuts triangles, which are held as an (n, 3, 3) array: triangle, corner, coordinate."""

import numpy as np

from hullfem.arrays import Array

X, Y, Z = 0, 1, 2
_GAP_SHARE = 0.02


def bounds(triangles: Array) -> tuple[Array, Array]:
    """Return the least and the greatest x, y and z."""
    return triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))


def sizes(triangles: Array) -> Array:
    """Return the extent along x, y and z."""
    return np.ptp(triangles, axis=(0, 1))


def widest_seam(triangles: Array) -> float:
    """Return the widest gap between patches that is a poor seam, and not an opening."""
    return _GAP_SHARE * float(sizes(triangles).min())


def area_vectors(triangles: Array) -> Array:
    """Return each triangle's normal, with its area for a length."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def mirrored(triangles: Array, axis: int, plane: float = 0.0) -> Array:
    """Return the triangles with their images in the plane where coordinate `axis` is `plane`."""
    images = triangles.copy()
    images[..., axis] = 2 * plane - images[..., axis]
    return np.vstack([triangles, images])


def without_repeats(triangles: Array) -> Array:
    """Return each triangle once, in whichever order its corners are given."""
    order = np.lexsort(triangles.transpose(2, 0, 1))
    in_order = np.take_along_axis(triangles, order[..., None], axis=1) + 0.0  # no minus zero
    as_bytes = np.ascontiguousarray(in_order).reshape(-1, 9).view("V72")
    return in_order[np.sort(np.unique(as_bytes, return_index=True)[1])]


def _in_rising_order(triangles: Array, axis: int) -> Array:
    order = np.argsort(triangles[..., axis], axis=1)
    return np.take_along_axis(triangles, order[..., None], axis=1)


def _crossing(low: Array, high: Array, axis: int, value: float) -> Array:
    """Return where each edge from `low` to `high` has this value of a coordinate."""
    share = (value - low[:, axis]) / (high[:, axis] - low[:, axis])
    points = low + share[:, None] * (high - low)
    points[:, axis] = value
    return points


def below(triangles: Array, level: float) -> Array:
    """Return the parts of the triangles that are lower than z = `level`, as triangles."""
    rising = _in_rising_order(triangles, Z)
    corners_below = (rising[..., Z] < level).sum(axis=1)

    low, middle, high = rising[corners_below == 1].transpose(1, 0, 2)
    tips = [low, _crossing(low, middle, Z, level), _crossing(low, high, Z, level)]

    low, middle, high = rising[corners_below == 2].transpose(1, 0, 2)
    over_low = _crossing(low, high, Z, level)
    over_middle = _crossing(middle, high, Z, level)
    parts = (tips, [low, middle, over_middle], [low, over_middle, over_low])
    return np.vstack([rising[corners_below == 3], *(np.stack(part, axis=1) for part in parts)])


class Slicer:
    """Cuts some triangles across the ship, at any x."""

    def __init__(self, triangles: Array) -> None:
        self._triangles = _in_rising_order(triangles, X)
        self._aft_ends = self._triangles[:, 0, X].copy()
        self._forward_ends = self._triangles[:, 2, X].copy()

    def at(self, x: float) -> Array:
        """Return the (n, 2, 2) segments of the cut: segment, end, and y or z."""
        is_cut = (self._aft_ends <= x) & (x < self._forward_ends)
        aft, middle, forward = self._triangles[is_cut].transpose(1, 0, 2)
        is_past_middle = middle[:, [X]] <= x
        short_edge_start = np.where(is_past_middle, middle, aft)
        short_edge_end = np.where(is_past_middle, forward, middle)
        ends = [_crossing(aft, forward, X, x), _crossing(short_edge_start, short_edge_end, X, x)]
        return np.stack(ends, axis=1)[..., [Y, Z]]
