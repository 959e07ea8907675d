"""Makes the ends of a strake longer or shorter, so that they land on other strakes."""

from collections.abc import Sequence

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.curves import FAR, Path
from hullfem.model.schema import TOLERANCE


def _crossings(path: Path, origin: Array, direction: Array) -> Array:
    """Return the (n, 2) points at which an endless line meets a path."""
    line = shapely.LineString([origin - FAR * direction, origin + FAR * direction])
    points = shapely.get_coordinates(line & shapely.LineString(path.traced()))
    ends = path.joints[[0, -1]]
    points = np.vstack([points, ends[shapely.dwithin(line, shapely.points(ends), TOLERANCE / 2)]])
    if not len(points):
        return points
    # The traced polyline cuts across arcs, so each point is put back on the path itself.
    girths, distances = path.nearest(points)
    return path.points(girths[np.arange(len(points)), distances.argmin(axis=1)])


def _landing(end: Array, neighbour: Array, paths: Sequence[Path]) -> Array | None:
    """Return the point nearest to a segment's end at which its line meets some paths, if any."""
    direction = unit(end - neighbour)
    points = np.vstack([np.zeros((0, 2)), *(_crossings(path, end, direction) for path in paths)])
    if not len(points):
        return None
    return points[np.linalg.norm(points - end, axis=1).argmin()]


def landed(
    points: Array, under_first: Sequence[Path] | None, under_last: Sequence[Path] | None
) -> tuple[Array | None, float]:
    """Move the ends of a polyline along their segments, onto other plating.

    Args:
        points: The (n, 2) points of the polyline.
        under_first: What its first point lands on; None to leave that point where it is.
        under_last: The same for its last point.

    Returns:
        The new points, and the girth in metres that was taken off the beginning. The points are
        None if an end meets nothing, or if nothing is left of its segment.
    """
    moved = points.astype(float)
    for end, neighbour, paths in ((0, 1, under_first), (-1, -2, under_last)):
        if paths is None:
            continue
        has_direction = np.linalg.norm(points[end] - points[neighbour]) > TOLERANCE
        landing = _landing(points[end], points[neighbour], paths) if has_direction else None
        if landing is None:
            return None, 0.0
        moved[end] = landing
    is_reversed = (np.diff(moved, axis=0) * np.diff(points, axis=0)).sum(axis=1) < 0
    if is_reversed.any():
        return None, 0.0
    shift = moved[0] - points[0]
    return moved, float(shift @ unit(points[1] - points[0])) if shift.any() else 0.0
