"""Planes in space, and the lines along which other surfaces meet them."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from hullfem.arrays import Array, lengths, unit
from hullfem.geometry.curves import FAR, left_of
from hullfem.model.schema import TOLERANCE

X_AXIS, Y_AXIS, Z_AXIS = np.eye(3)
MIRROR = np.array([1.0, -1.0, 1.0])
"""The factors that take a point to the other side of the ship."""
COPLANAR = 3 * TOLERANCE
"""A surface that is within this of a plane, in metres, lies in it."""
_NO_LENGTH = 1e-9
_PARALLEL = 1e-6
"""The sine of the angle within which two planes are parallel."""


@dataclass(frozen=True, eq=False)
class Plane:
    """A plane with two axes of its own.

    Attributes:
        origin: The point from which its own coordinates count.
        axes: (3, 3) right-handed rows: its first and second direction, and its normal.
    """

    origin: Array
    axes: Array

    @classmethod
    def through(cls, point: Array, normal: Array, x: float = 0.0) -> Self:
        """Return the plane through a point, with its origin nearest to the baseline at `x`.

        Its first axis runs along the ship, or across it if the plane mostly faces fore or aft.
        """
        normal = unit(np.where(np.abs(normal) < 1e-12, 0.0, normal))
        lead = Y_AXIS if abs(normal[0]) > np.sqrt(0.5) else X_AXIS
        first = unit(lead - (lead @ normal) * normal)
        origin = x * X_AXIS + ((point - x * X_AXIS) @ normal) * normal
        return cls(origin, np.array([first, np.cross(normal, first), normal]))

    @property
    def normal(self) -> Array:
        return self.axes[2]

    @property
    def is_own_image(self) -> bool:
        """Whether it is square to the centre plane, so that a mirror leaves it as it is."""
        return bool(abs(self.normal[1]) < _PARALLEL)

    def heights(self, points: Array) -> Array:
        """Return how far (..., 3) points are from it, along its normal."""
        return (points - self.origin) @ self.normal

    def local(self, points: Array) -> Array:
        """Return its own two coordinates of (..., 3) points."""
        return (points - self.origin) @ self.axes[:2].T

    def in_ship(self, points: Array) -> Array:
        """Return the x, y and z of (..., 2) points in it."""
        return self.origin + points @ self.axes[:2]

    def corners(self, shape: shapely.Geometry) -> Array:
        """Return the x, y and z of all the points of a shape in it."""
        return self.in_ship(shapely.get_coordinates(shape))

    def projected(self, shape: shapely.Geometry, source: "Plane") -> shapely.Geometry:
        """Return a shape of another plane in the coordinates of this one."""
        return shapely.transform(shape, lambda points: self.local(source.in_ship(points)))

    def mirrored(self) -> "Plane":
        """Return its mirror image, in which a shape's image has the same coordinates.

        The axes of the image are left-handed.
        """
        return Plane(self.origin * MIRROR, self.axes * MIRROR)

    def meeting(self, other: "Plane") -> "Plane | None":
        """Return this plane with its first axis on the line where another meets it, and its
        second axis towards the side that the other's normal points to. None if they are parallel.
        """
        rising = other.normal - (other.normal @ self.normal) * self.normal
        slope = float(np.linalg.norm(rising))
        if slope < _PARALLEL:
            return None
        second = rising / slope
        origin = self.origin - other.heights(self.origin) / slope * second
        return Plane(origin, np.array([np.cross(second, self.normal), second, self.normal]))


def square_to(axis: int, at: float, sign: float = 1.0) -> Plane:
    """Return the plane on which x, y or z has a value. Its normal is that axis times a sign."""
    direction = np.eye(3)[axis]
    return Plane.through(at * direction, sign * direction)


def cross_section_at(x: float) -> Plane:
    """Return the plane of a cross-section, whose own coordinates are y and z."""
    return square_to(0, x)


def polygons_of(shape: shapely.Geometry | Array) -> shapely.MultiPolygon:
    """Return the areas of a shape, mended if it crosses itself, without its lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    return shapely.MultiPolygon([each for each in parts if each.area > TOLERANCE**2])


def lines_of(shape: shapely.Geometry) -> list[Array]:
    """Return the points of each line of a shape, and of each ring of its areas."""
    if isinstance(shape, shapely.Polygon):
        return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shape)]
    parts = shapely.get_parts(shapely.get_parts(shape))
    lines = [*parts[shapely.get_dimensions(parts) == 1], *shapely.get_rings(parts)]
    return [shapely.get_coordinates(line) for line in lines if line.length]


def ahead_of(limit: Plane, plane: Plane, area: shapely.Geometry) -> shapely.Geometry:
    """Return the part of an area of a `plane` that is on the side of a `limit` that its normal
    points to. An area that lies in the limit is kept."""
    heights = limit.heights(plane.corners(area))
    if (heights > -TOLERANCE).all():
        return area
    turned = plane.meeting(limit)
    if turned is None or (heights < TOLERANCE).all():
        return shapely.MultiPolygon()
    half = plane.projected(shapely.box(-FAR, 0, FAR, FAR), turned)
    return polygons_of(area & half)


def within_box(box: Array, plane: Plane, area: shapely.Geometry) -> shapely.Geometry:
    """Return the part of an area of a plane that is within (3, 2) limits of x, y and z."""
    for axis, limits in enumerate(box):
        for at, sign in zip(limits, (1, -1), strict=True):
            if np.isfinite(at):
                area = ahead_of(square_to(axis, at, sign), plane, area)
    return area


def sides_of(plane: Plane, area: shapely.Geometry) -> Array:
    """Return the (n, 2, 3) ends of all the sides of an area in a plane, those of holes included."""
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(area)), return_index=True
    )
    corners = plane.in_ship(points)
    return np.stack([corners[:-1], corners[1:]], axis=1)[ring[:-1] == ring[1:]]


def trace_of_area(plane: Plane, normal: Array, sides: Array, reach: float) -> list[Array]:
    """Return the lines along which a flat area meets a plane, in the plane's coordinates.

    Args:
        plane: The plane.
        normal: That of the area.
        sides: The (n, 2, 3) ends of the area's sides.
        reach: A corner that is within this of the line of the two planes, in metres, is on it.
    """
    falling = -(plane.axes[:2] @ normal)
    slope = math.hypot(*falling)
    if slope < _PARALLEL or not len(sides):
        return []
    distances = plane.heights(sides) / slope
    if distances.min() >= reach or distances.max() <= -reach:
        return []
    distances[np.abs(distances) < reach] = 0
    across = falling / slope
    along = left_of(across)
    foot = ((plane.origin - sides[0, 0]) @ normal) / slope * across
    places = plane.local(sides) @ along

    # The area is cut just above the line and just below it, so that a side on the line counts.
    stretches = []
    for is_beyond in (distances > 0, distances < 0):
        crosses = is_beyond[:, 0] != is_beyond[:, 1]
        (first, second), (start, end) = distances[crosses].T, places[crosses].T
        stretches += (
            np.sort(start + first / (first - second) * (end - start)).reshape(-1, 2).tolist()
        )
    joined: list[list[float]] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1] + _NO_LENGTH:
            joined[-1][1] = max(joined[-1][1], end)
        elif end - start > _NO_LENGTH:
            joined.append([start, end])
    return [foot + np.outer(stretch, along) for stretch in joined]


def traces_of_facets(
    plane: Plane, corners: Array, tolerance: float, closeness: float
) -> tuple[Array, Array]:
    """Find where some facets meet a plane.

    Args:
        plane: The plane.
        corners: The (n, 4, 3) corners of convex facets. A triangle repeats one.
        tolerance: A corner that is nearer to the plane than this, in metres, is on it.
        closeness: A facet whose corners are all nearer than this lies in it.

    Returns:
        The (m, 2, 2) ends of the trace of each facet that crosses the plane or ends on it, and
        the (k, 4, 2) corners of those that lie in it.
    """
    heights = plane.heights(corners)
    lies_in = (np.abs(heights) < closeness).all(axis=1)
    heights[np.abs(heights) < tolerance] = 0
    meets = (heights.min(axis=1) <= 0) & (heights.max(axis=1) >= 0) & ~lies_in
    here = heights[meets]
    there = np.roll(here, -1, axis=1)
    points = plane.local(corners[meets])
    crosses = here * there < 0
    shares = np.where(crosses, here / np.where(crosses, here - there, 1), 0)
    found = points + shares[..., None] * (np.roll(points, -1, axis=1) - points)
    is_on = crosses | (here == 0)

    # The trace runs between the two points on the plane that are farthest apart.
    apart = lengths(found[:, :, None] - found[:, None]) * (is_on[:, :, None] & is_on[:, None])
    apart = apart.reshape(-1, 16)
    pairs = np.column_stack(np.unravel_index(apart.argmax(axis=1), (4, 4)))
    ends = np.take_along_axis(found, pairs[:, :, None], axis=1)
    return ends[apart.max(axis=1) > _NO_LENGTH], plane.local(corners[lies_in])


def clipped_lines(lines: Array, limit: Plane) -> Array:
    """Return the parts of (n, 2, 3) straight lines that are ahead of a plane."""
    lines = lines[limit.heights(lines).max(axis=1) > 0]
    heights = limit.heights(lines)
    rise = np.flip(heights, axis=1) - heights
    shares = np.where(heights < 0, -heights / np.where(heights < 0, rise, 1), 0)
    return lines + shares[..., None] * (np.flip(lines, axis=1) - lines)


def clipped_triangles(triangles: Array, limit: Plane) -> Array:
    """Return the parts of (n, 3, 3) triangles that are ahead of a plane, as triangles."""
    heights = limit.heights(triangles)
    is_whole = heights.min(axis=1) >= 0
    kept = [triangles[is_whole]]
    for corners in triangles[~is_whole & (heights.max(axis=1) > 0)]:
        sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
        ring = clipped_lines(sides, limit).reshape(-1, 3)
        kept.append(np.stack([np.broadcast_to(ring[0], ring[2:].shape), ring[1:-1], ring[2:]], 1))
    return np.concatenate(kept)
