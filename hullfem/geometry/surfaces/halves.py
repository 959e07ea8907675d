"""Tells a half hull from a whole one, and finds its centre plane."""

from dataclasses import dataclass

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.surfaces.closing import joined, mend_seams
from hullfem.geometry.surfaces.triangles import Slicer, X, Y, bounds, widest_seam

_SAMPLES = (np.arange(11) + 0.53) / 11
"""Where the surface is cut, as shares of its length. They avoid round ones, where seams lie."""
_ENOUGH = 1 / 3
"""The share of the cuts that must end on a plane, for it to be the centre plane."""
_IN_PLANE = 1e-3
"""A triangle lies in a plane if it is within this share of the widest seam from it."""


@dataclass(frozen=True)
class Sides:
    """What the cross-sections of a surface show of its symmetry. Each y is in metres.

    Attributes:
        middle: The y midway between its extremes.
        is_symmetric: Whether it is its own mirror image about that.
        open_at: The y of an extreme along which it is cut open, as a half hull is.
        is_walled_at_zero: Whether it ends in a flat wall on y = 0, as half of a solid does.
        is_to_one_side: Whether it lies wholly to one side of y = 0.
    """

    middle: float
    is_symmetric: bool
    open_at: float | None
    is_walled_at_zero: bool
    is_to_one_side: bool


def _is_symmetric(lines: Array, middle: float, seam: float) -> bool:
    cut = shapely.multilinestrings(lines)
    images = shapely.get_coordinates(shapely.simplify(cut, seam / 10)) * [-1, 1] + [2 * middle, 0]
    return bool(shapely.dwithin(cut, shapely.points(images), seam).all())


def _open_edge(lines: Array, extremes: list[float], seam: float) -> float | None:
    """Return the y of the lowest place where a cut stops short on an extreme of the surface.

    Away from y = 0 only a keel counts, for the edge of an open deck lies on an extreme too.
    """
    _, bottom, _, top = shapely.total_bounds(lines)
    ends = [end.point for end in mend_seams(lines, seam)[1]]
    for y, z in sorted(ends, key=lambda point: (point[1], abs(point[0]))):
        is_on_an_extreme = any(abs(y - extreme) < seam for extreme in extremes)
        if is_on_an_extreme and (z < (bottom + top) / 2 or abs(y) < seam):
            return float(y)
    return None


def _centre_plane(cuts: list[Array], extremes: list[float], seam: float) -> float | None:
    """Return the y of the extreme on which the cuts end, if there is one."""
    edges = [_open_edge(lines, extremes, seam) for lines in cuts]
    on_each = [[y for y in edges if y is not None and abs(y - at) < seam] for at in extremes]
    found = max(on_each, key=len)
    if len(found) <= _ENOUGH * len(cuts):
        return None
    plane = float(np.median(found))
    return 0.0 if abs(plane) < seam else plane


def in_plane(triangles: Array, y: float) -> Array:
    """Say which triangles lie in the plane at this `y`, in metres."""
    return np.abs(triangles[..., Y] - y).max(axis=1) < _IN_PLANE * widest_seam(triangles)


def sides_of(triangles: Array) -> Sides:
    """Look at some cross-sections of a surface of (n, 3, 3) `triangles`, in metres."""
    low, high = bounds(triangles)
    seam = widest_seam(triangles)
    middle = float(low[Y] + high[Y]) / 2
    slicer = Slicer(triangles)
    cuts = [joined(slicer.at(x)) for x in low[X] + _SAMPLES * (high[X] - low[X])]
    cuts = [lines for lines in cuts if len(lines)]
    symmetric_cuts = sum(_is_symmetric(lines, middle, seam) for lines in cuts)
    is_symmetric = symmetric_cuts > (1 - _ENOUGH) * len(cuts)
    is_to_one_side = bool(low[Y] > -seam or high[Y] < seam)
    return Sides(
        middle,
        is_symmetric,
        open_at=None if is_symmetric else _centre_plane(cuts, [low[Y], high[Y]], seam),
        is_walled_at_zero=is_to_one_side and bool(in_plane(triangles, 0.0).any()),
        is_to_one_side=is_to_one_side,
    )
