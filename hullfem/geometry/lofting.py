"""Finds where each strake runs in the cross-section at some x, and where strakes meet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.geometry.curves import FIRST_CORNER, KNUCKLE, Corner, Path, Y, Z, mirror_image
from hullfem.geometry.fairing import PARTS, fair_hull
from hullfem.geometry.landing import landed
from hullfem.model.members import Station, Strake
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within
from hullfem.model.ship import Hull

SHORTEST = 0.02
"""A strake that tapers below this girth, in metres, has ended."""
_CHINE = 2 * KNUCKLE
"""A hull's section that turns by more than this at a point has a chine there, named or not."""


@dataclass(frozen=True, eq=False)
class Course:
    """Where a strake runs at one x.

    Attributes:
        path: Its mid-surface in the cross-section.
        hard: For each joint of the path, whether a line of the mesh must follow it.
        trimmed_off: The girth, in metres, that was taken off its beginning, to trim it to the hull
            or to land it on another strake. It is negative where the strake was made longer.
    """

    path: Path
    hard: Array
    trimmed_off: float = 0.0

    def girth_at(self, corner: Corner) -> float:
        """Return the girth at a corner. It is negative for a first point that was trimmed off."""
        if corner == FIRST_CORNER:
            return -self.trimmed_off
        return float(self.path.girths[self.path.joint_at(corner)])


Courses = dict[int, Course]
"""The strakes that reach some x, by their index in the model."""


@dataclass(frozen=True)
class StrakeCorner:
    """Names a corner of a strake, the same at every x.

    Attributes:
        strake: The index of the strake in the model.
        corner: Which of its corners; None for its last point, whichever that is.
    """

    strake: int
    corner: Corner | None


class Junction(NamedTuple):
    """A place on a strake where a corner or an end of a strake lies on it."""

    girth: float
    meets: StrakeCorner


def lofted(stations: Sequence[Station], x: float) -> Array | None:
    """Return the (n, 2) points at x, on straight lines between the stations; None beyond them."""
    places = [station.x_m for station in stations]
    if not within(x, (places[0], places[-1])):
        return None
    position = float(np.interp(x, places, range(len(places))))  # 2.5 is midway from 2 to 3
    k = min(int(position), len(places) - 2)
    aft = np.array(stations[k].points_m)
    forward = np.array(stations[k + 1].points_m)
    return aft + (position - k) * (forward - aft)


def hull_section(hull: Hull, x: float) -> Array | None:
    """Return the (n, 2) points of the hull's half section at x; None where it has none."""
    if not hull.stations:
        return None
    return fair_hull(hull.stations, hull.chines).at(x) if hull.faired else lofted(hull.stations, x)


def _indices(hull: Hull, numbers: Sequence[int]) -> list[int]:
    """Return where some points of the stations, counted from 1, are in a `hull_section`."""
    step = PARTS if hull.faired else 1
    return [step * (number - 1) for number in numbers]


def hull_outline(points: Array) -> shapely.Geometry:
    """Return the area inside a half section of the hull and its mirror image."""
    ring = np.vstack([points, mirror_image(points[::-1])])
    return shapely.make_valid(shapely.Polygon(ring))


def _between_heights(hull: Array, low: float, high: float) -> Array | None:
    """Return the part of a half section between two heights.

    Points beyond those heights collapse onto its ends, so that every point keeps its index.
    """
    heights = np.maximum.accumulate(hull[:, Z])
    if high <= heights[0]:  # a flat bottom at a seam belongs to the strake above the seam
        return None

    def point_at(height: float) -> list[float]:
        z = np.clip(height, heights[0], heights[-1])
        return [np.interp(z, heights, hull[:, Y]), z]

    band = hull.copy()
    band[heights < low] = point_at(low)
    band[heights > high] = point_at(high)
    return band


def _between_points(hull: Array, first: int, last: int) -> Array:
    """Return the part of a half section between its points with two indices.

    Points beyond those collapse onto its ends, so that every point keeps its index.
    """
    return hull[np.arange(len(hull)).clip(first, last)]


def _trimmed(points: Array, hull: Array) -> tuple[Array | None, float]:
    """Return the longest part of a polyline inside the hull, and the girth at which it begins."""
    line = shapely.LineString(points)
    outline = hull_outline(hull)
    parts = shapely.get_parts(shapely.line_merge(line & outline, directed=True))
    if not len(parts):
        return None, 0.0
    longest = max(parts, key=lambda part: part.length)
    middle = longest.interpolate(0.5, normalized=True)
    lies_on_the_shell = outline.boundary.distance(middle) < 5 * TOLERANCE
    if lies_on_the_shell:
        return None, 0.0
    start = line.project(shapely.Point(longest.coords[0]))
    return np.array(longest.simplify(1e-9).coords), start


def _given_points(model: Model, strake: Strake, hull: Array | None, x: float) -> Array | None:
    """Return a strake's points at x before any trimming, from whichever key gives its shape."""
    if strake.stations:
        return lofted(strake.stations, x)
    if strake.points_m:
        return np.array(strake.points_m)
    if hull is None:
        return None
    limits = _indices(model.hull, strake.hull_points)
    if strake.hull_deck:
        deck_edge = hull[limits[0]] if limits else hull[-1]
        return np.array([[0.0, deck_edge[Z]], deck_edge])
    shell = _between_points(hull, *limits) if limits else hull
    return _between_heights(shell, *strake.hull_z_m) if strake.hull_z_m else shell


def _paths_of(model: Model, names: Sequence[str], x: float) -> list[Path] | None:
    """Return the paths of those of some strakes that reach x; None if no strake is named."""
    if not names:
        return None
    found = [course(model, model.strake(name), x) for name in names]
    return [each.path for each in found if each]


def _hard_joints(model: Model, strake: Strake, path: Path) -> Array:
    """Say which joints the mesh must follow: all, but on a hull's shell only ends and chines."""
    if not strake.follows_hull:
        return np.ones(len(path.joints), bool)
    hard = np.abs(path.kinks) > _CHINE
    for index in _indices(model.hull, model.hull.chines):
        hard[path.joint_at(Corner(index))] = True
    hard[[0, -1]] = True
    return hard


def course(model: Model, strake: Strake, x: float) -> Course | None:
    """Return where a strake runs at x, or None if it does not reach x."""
    if not within(x, strake.x_m):
        return None
    hull = hull_section(model.hull, x)
    points = _given_points(model, strake, hull, x)
    trimmed_off = 0.0
    if strake.trim:
        if points is None or hull is None:
            return None
        points, trimmed_off = _trimmed(points, hull)
    elif points is not None and (strake.starts_on or strake.ends_on):
        under_first = _paths_of(model, strake.starts_on, x)
        under_last = _paths_of(model, strake.ends_on, x)
        points, trimmed_off = landed(points, under_first, under_last)
    if points is None:
        return None
    with located(f'strake "{strake.name}"'):
        path = Path.through(points, strake.corner_radius_m, strake.arc_radius_m)
    can_taper = not strake.points_m or strake.starts_on or strake.ends_on
    if path is None or (path.length < SHORTEST and can_taper):
        return None
    if model.hull.symmetric and path.traced()[:, Y].min() < -TOLERANCE:
        raise InputError(
            f'strake "{strake.name}": reaches to starboard of the centreline. Give the port half '
            '(y >= 0) only, or set "symmetric = false" under [hull].'
        )
    return Course(path, _hard_joints(model, strake, path), trimmed_off)


def courses(model: Model, x: float) -> Courses:
    """Return where every strake that reaches x runs there."""
    found = {index: course(model, strake, x) for index, strake in enumerate(model.strakes)}
    return {index: each for index, each in found.items() if each is not None}


def lofting_stations(model: Model) -> list[float]:
    """Return the x of every station that the hull or a strake is lofted through."""
    stations = list(model.hull.stations)
    for strake in model.strakes:
        stations += strake.stations
    return [station.x_m for station in stations]


def shape_changes(model: Model) -> list[float]:
    """Return every x at which a longitudinal member starts, ends or changes direction, rising."""
    limits = [strake.x_m for strake in model.strakes]
    limits += [girder.x_m for girder in model.girders]
    limits += [row.x_m for strake in model.strakes for row in strake.stiffeners]
    ends = [x for pair in limits if pair for x in pair]
    places = {*model.extent, *lofting_stations(model), *ends}
    return sorted(x for x in places if within(x, model.extent))


def is_prismatic(model: Model) -> bool:
    """Say whether every strake keeps one shape along its length."""
    return not lofting_stations(model)


def junctions(found: Courses) -> dict[int, list[Junction]]:
    """Find, for each strake, the places where a hard corner or an end of any strake lies on it.

    A strake's own corner counts only where the strake comes back to it, as a closed ring does.
    """
    corners = []
    for index, each in found.items():
        names = [*each.path.corners[:-1], None]
        corners += [StrakeCorner(index, names[joint]) for joint in np.flatnonzero(each.hard)]
    points = np.vstack([each.path.joints[each.hard] for each in found.values()])
    own_girths = np.concatenate([each.path.girths[each.hard] for each in found.values()])

    met: dict[int, list[Junction]] = {index: [] for index in found}
    for index, each in found.items():
        girths, distances = each.path.nearest(points)
        for point, piece in np.argwhere(distances < TOLERANCE):
            girth = float(girths[point, piece])
            is_own = corners[point].strake == index
            if not is_own or abs(girth - own_girths[point]) > 3 * TOLERANCE:
                met[index].append(Junction(girth, corners[point]))
    return met
