"""Settles what holds along a whole strake: which face is its inside, and where its stiffeners are."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.geometry.curves import FIRST_CORNER, KNUCKLE, Corner, Y, Z, left_of, mirror_image
from hullfem.geometry.lofting import (
    Course,
    Junction,
    StrakeCorner,
    courses,
    is_prismatic,
    junctions,
    shape_changes,
)
from hullfem.geometry.skew_crossings import LEAST_SKEW, Gaps, SkewCrossing, skew_crossings
from hullfem.model.members import Stiffeners, Strake
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within

LEFT, RIGHT = 1, -1
"""The two sides of a path, as the factor on its left-hand normal."""

_TOWARDS = {"up": (0, 1), "down": (0, -1), "inboard": (-1, 0), "outboard": (1, 0)}
"""Each word for a face, as its (outboard, up) direction."""
_SAME_PLACE = 3 * TOLERANCE
_MOST_STIFFENERS = 2000
_PROBES = 31
"""How many places along a strake are looked at to find its inside."""
_CLEAR_MAJORITY = 0.2
"""One face is the inside if this much more of it than of the other lies within the hull."""


@dataclass(frozen=True, eq=False)
class StiffenerLine:
    """Where one stiffener stands on its strake, at every x.

    Attributes:
        entry: The row of stiffeners that it belongs to.
        corner: The corner of the strake that it is measured from.
        distance: Its girth from that corner, in metres.
        crossings: Where it passes through plating that runs askew.
    """

    entry: Stiffeners
    corner: Corner
    distance: float
    crossings: tuple[SkewCrossing, ...] = ()


@dataclass(frozen=True, eq=False)
class StrakeLayout:
    """What is the same along the whole length of a strake.

    Attributes:
        side: The side of its path that is the inside, `LEFT` or `RIGHT`.
        stiffeners: All its stiffeners, in the order of their numbers.
    """

    side: int
    stiffeners: tuple[StiffenerLine, ...]


class _TrialSection:
    """The bare strakes at one x, with what is worked out from them only when it is needed."""

    def __init__(self, model: Model, x: float) -> None:
        self.x = x
        self.courses = courses(model, x)
        self.symmetric = model.hull.symmetric

    @cached_property
    def junctions(self) -> dict[int, list[Junction]]:
        return junctions(self.courses)

    def inner_junctions(self, index: int) -> dict[StrakeCorner, float]:
        """Return the girth at which other plating meets a strake between its edges, if it is here."""
        if index not in self.courses:
            return {}
        length = self.courses[index].path.length
        return {
            each.meets: each.girth
            for each in self.junctions[index]
            if _SAME_PLACE < each.girth < length - _SAME_PLACE
        }

    @cached_property
    def bodies(self) -> list[shapely.Geometry]:
        """Two ideas of the inside of the hull: what the strakes enclose, and their convex hull."""
        lines = [each.path.traced() for each in self.courses.values()]
        if self.symmetric:
            lines += [mirror_image(line) for line in lines]
        walls = shapely.union_all(
            [shapely.LineString(line).buffer(TOLERANCE, quad_segs=1) for line in lines]
        )
        filled = [shapely.Polygon(part.exterior) for part in shapely.get_parts(walls)]
        return [shapely.union_all(filled), walls.convex_hull]


def breaks(course: Course, met: list[Junction]) -> Array:
    """Return the rising girths of a strake's ends, knuckles and junctions.

    Stiffeners at a spacing are spread over each run of plating between two of them.
    """
    path = course.path
    knuckles = path.girths[course.hard & (np.abs(path.kinks) > KNUCKLE)]
    girths = np.sort([0, path.length, *knuckles, *(junction.girth for junction in met)])
    is_distinct = np.append(True, np.diff(girths) > _SAME_PLACE)
    return girths[is_distinct]


def _centred(start: float, end: float, spacing: float) -> Array:
    """Return girths at exactly the spacing, with between half a spacing and one to each end."""
    count = math.ceil((end - start) / spacing - 1e-3) - 1
    return (start + end) / 2 + spacing * (np.arange(count) - (count - 1) / 2)


def _runs_into_its_mirror_image(course: Course, met: list[Junction], end: float) -> bool:
    """Say whether the end at this girth is on the centreline, level, and met by no other strake."""
    girth = np.array([end])
    on_centreline = abs(course.path.points(girth)[0, Y]) < TOLERANCE
    level = abs(course.path.tangents(girth)[0, Z]) < math.sin(KNUCKLE / 2)
    free = all(abs(junction.girth - end) > _SAME_PLACE for junction in met)
    return on_centreline and level and free


def _spread_between_breaks(
    course: Course, met: list[Junction], spacing: float, symmetric: bool
) -> list[float]:
    """Centre stiffeners on each run. One that goes on across the centreline is half of a run."""
    first_goes_on = symmetric and _runs_into_its_mirror_image(course, met, 0.0)
    last_goes_on = symmetric and _runs_into_its_mirror_image(course, met, course.path.length)
    bounds = breaks(course, met)
    girths: list[float] = []
    for start, end in pairwise(bounds):
        low = -end if first_goes_on and start == bounds[0] else start
        high = 2 * end - start if last_goes_on and end == bounds[-1] else end
        spread = _centred(low, high, spacing)
        girths += list(spread[(spread > start - TOLERANCE) & (spread < end + TOLERANCE)])
    return girths


def _listed_girths(entry: Stiffeners, course: Course) -> list[float]:
    length = course.path.length
    girths = [position / 1000 - course.trimmed_off for position in sorted(set(entry.positions_mm))]
    if girths[-1] > length + TOLERANCE:
        raise InputError(
            f"stiffeners: a position of {max(entry.positions_mm):g} mm "
            f"is beyond the strake's girth, {1000 * length:.0f} mm. Reduce it."
        )
    return girths


def _stiffener_girths(
    entry: Stiffeners, course: Course, met: list[Junction], symmetric: bool
) -> list[float]:
    """Return the girth of each stiffener of a row, where the strake has this course."""
    if entry.spacing_mm is None:
        return _listed_girths(entry, course)
    length = course.path.length
    spacing = entry.spacing_mm / 1000
    if length / spacing > _MOST_STIFFENERS:
        raise InputError(f"has over {_MOST_STIFFENERS} stiffeners. Check the units.")
    if entry.first_mm is None:
        girths = _spread_between_breaks(course, met, spacing, symmetric)
    else:
        first = entry.first_mm / 1000 - course.trimmed_off
        girths = list(np.arange(first, length + TOLERANCE, spacing))
    if not girths:
        raise InputError(
            f"stiffeners: none fits on {1000 * length:.0f} mm of girth. "
            'Reduce "spacing_mm", or give "positions_mm".'
        )
    return girths


def _measured_from(strake: Strake, course: Course, girth: float) -> Corner:
    """Return the corner that a stiffener keeps its distance from: the last knuckle before it.

    The corners of a strake that follows the hull come and go, so there it is the first point.
    """
    path = course.path
    knuckles_before = np.flatnonzero((np.abs(path.kinks) > KNUCKLE) & (path.girths < girth))
    if strake.follows_hull or strake.trim or not len(knuckles_before):
        return FIRST_CORNER
    return path.corners[knuckles_before[-1]]


def _inside(strake: Strake, course: Course, section: _TrialSection) -> int:
    """Return the side of a strake's path that is its inside, `LEFT` or `RIGHT`."""
    girths = (np.arange(_PROBES) + 0.5) / _PROBES * course.path.length
    points = course.path.points(girths)
    lefts = left_of(course.path.tangents(girths))
    to_starboard = points[:, [Y]] < -TOLERANCE
    mean_left = np.where(to_starboard, mirror_image(lefts), lefts).mean(axis=0)

    def left_faces(word: str) -> float:
        return float(mean_left @ _TOWARDS[word])

    def side_facing(word: str) -> int:
        return LEFT if left_faces(word) >= 0 else RIGHT

    def share_within(body: shapely.Geometry, side: int) -> float:
        probes = points + side * 5 * TOLERANCE * lefts
        return shapely.contains_xy(body, probes[:, Y], probes[:, Z]).mean()

    if strake.inside:
        if abs(left_faces(strake.inside)) < 0.01:
            raise InputError(
                f'neither face looks "{strake.inside}". Choose another word for "inside".'
            )
        return side_facing(strake.inside)
    if strake.follows_hull:
        return LEFT
    if section.symmetric and np.abs(points[:, Y]).max() < TOLERANCE:
        return side_facing("outboard")
    for body in section.bodies:
        lead = share_within(body, LEFT) - share_within(body, RIGHT)
        if abs(lead) > _CLEAR_MAJORITY:
            return LEFT if lead > 0 else RIGHT

    # Both faces are inside the hull, as for a tween deck; or neither is, as for a lone panel.
    is_level = abs(left_faces("up")) >= abs(left_faces("inboard"))
    if not is_level:
        return side_facing("inboard")
    is_lone_panel = share_within(section.bodies[-1], LEFT) < 0.5
    return side_facing("up" if strake.exposure == "bottom" or is_lone_panel else "down")


def _trial_places(model: Model) -> list[float]:
    """Return the x at which to look for each strake's widest place, the most typical first.

    Those midway between changes of shape come before the changes, and each from amidships outward.
    """
    changes = shape_changes(model)
    midway = [(aft + forward) / 2 for aft, forward in pairwise(changes)]
    middle = sum(model.extent) / 2

    def from_amidships(places: list[float]) -> list[float]:
        return sorted(places, key=lambda x: abs(x - middle))

    return from_amidships(midway) + from_amidships(changes)


class _Layouts:
    """Lays out the strakes of a model, from trial sections along it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._places = _trial_places(model)
        self._section: Callable[[float], _TrialSection] = cache(partial(_TrialSection, model))
        self._sections = [self._section(x) for x in self._places]

    def _runs_askew(self, index: int, junction: Junction, x: float) -> bool:
        """Say whether plating with stations of its own moves along a strake, on each side of x."""
        if not self._model.strakes[junction.meets.strake].stations:
            return False
        aft = max((place for place in self._places if place < x), default=None)
        forward = min((place for place in self._places if place > x), default=None)
        skews = []
        for place in (each for each in (aft, forward) if each is not None):
            girth = self._section(place).inner_junctions(index).get(junction.meets)
            if girth is not None:
                skews.append(abs((girth - junction.girth) / (place - x)))
        return min(skews, default=0) >= LEAST_SKEW

    def _gaps(self, index: int, line: StiffenerLine, x: float) -> Gaps:
        section = self._section(x)
        return {
            meets: girth - section.courses[index].girth_at(line.corner) - line.distance
            for meets, girth in section.inner_junctions(index).items()
        }

    def _with_crossings(self, index: int, line: StiffenerLine) -> StiffenerLine:
        if is_prismatic(self._model):
            return line
        found = skew_crossings(sorted(self._places), partial(self._gaps, index, line))
        return replace(
            line, crossings=tuple(each for each in found if within(each.x, line.entry.x_m))
        )

    def of(self, index: int) -> StrakeLayout:
        """Return the layout of the strake with some index in the model."""
        strake = self._model.strakes[index]
        present = [each for each in self._sections if index in each.courses]
        if not present:
            lands = strake.starts_on or strake.ends_on
            fault = "meets nothing that it should land on" if lands else "has no girth anywhere"
            raise InputError(f"{fault}. Check its points and limits.")
        widest = max(present, key=lambda section: round(section.courses[index].path.length, 6))
        course = widest.courses[index]
        stiffeners = []
        for entry in strake.stiffeners:
            # Plating that runs askew is here at one x only, so stiffeners are spread past it.
            met = [
                each
                for each in widest.junctions[index]
                if not self._runs_askew(index, each, widest.x)
            ]
            for girth in _stiffener_girths(entry, course, met, widest.symmetric):
                corner = _measured_from(strake, course, girth)
                line = StiffenerLine(entry, corner, girth - course.girth_at(corner))
                stiffeners.append(self._with_crossings(index, line))
        return StrakeLayout(_inside(strake, course, widest), tuple(stiffeners))


def lay_out(model: Model) -> list[StrakeLayout]:
    """Return the layout of each strake of a model.

    A strake is laid out where it is widest. Its stiffeners then end one by one as it narrows.
    """
    maker = _Layouts(model)
    layouts = []
    for index, strake in enumerate(model.strakes):
        with located(f'strake "{strake.name}"'):
            layouts.append(maker.of(index))
    return layouts
