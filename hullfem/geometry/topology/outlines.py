"""The rectangle that stands for a plate field of any outline, and what holds its four sides."""

import numpy as np
import shapely

from hullfem.arrays import Array

_STEP = 0.05
"""An outline is tested for support at points that are this far apart, in metres."""


def sizes_of(outline: shapely.Polygon, margin: float = 0.0) -> tuple[float, float]:
    """The lengths along its two axes of the rectangle that stands for an outline.

    Its long side is the outline's greatest extent. Its short side is the greatest circle that
    fits, because that is where a plate of any shape bends and buckles first.

    Args:
        outline: The shape of the field.
        margin: How far the outline is drawn inside the field's supports, in m.
    """
    first, second = np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0).tolist()
    filled = shapely.Polygon(outline.exterior)
    short = 2 * shapely.maximum_inscribed_circle(filled).length + 2 * margin
    long = max(first, second, short)
    return (long, short) if first > second else (short, long)


def free_sides(outline: shapely.Polygon, not_free: shapely.Geometry, reach: float) -> Array:
    """(2, 2): for each axis, whether nothing holds the low side and the high side of an outline.

    A side is free if more than half of the outline that faces its way is.

    Args:
        outline: The shape of the field.
        not_free: What holds it.
        reach: How far that may be from the outline, in m.
    """
    corners = shapely.get_coordinates(shapely.orient_polygons(outline).exterior.segmentize(_STEP))
    steps = np.diff(corners, axis=0)
    outward = np.column_stack([steps[:, 1], -steps[:, 0]])
    is_free = ~shapely.dwithin(not_free, shapely.points(corners[:-1] + steps / 2), reach)
    facing = np.stack([-outward, outward], axis=2).clip(0)
    return facing[is_free].sum(axis=0) > facing.sum(axis=0) / 2
