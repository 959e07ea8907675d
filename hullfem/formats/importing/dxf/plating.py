"""Tells the plating of a drawn section from its stiffeners, and makes the plates meet exactly.

All is in metres, and in the (y, z) of the ship.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.formats.importing.dxf.drawing import Stroke
from hullfem.geometry.curves import KNUCKLE, Path
from hullfem.geometry.surfaces.closing import connected_groups
from hullfem.model.schema import TOLERANCE

REACH = 0.02
"""An end that is this near to another line was meant to meet it."""
_THICKEST_PLATE = 0.06
_TALLEST_STIFFENER = 0.9
_STIFFENER_SHARE = 0.08
"""A stiffener's web is shorter than this share of the section's breadth or depth."""
_SHORTEST = 4 * TOLERANCE

Run = list[Stroke]
"""Strokes that follow each other without a knuckle."""


def path_of(run: Run) -> Path:
    """The curve that a run follows."""
    points = np.array([run[0].ends[0], *(stroke.ends[1] for stroke in run)])
    path = Path.through(points, arc_radii=[stroke.radius for stroke in run])
    assert path is not None
    return path


def line_of(run: Run) -> shapely.LineString:
    """The same curve, for shapely."""
    return shapely.LineString(path_of(run).traced())


def has_length(stroke: Stroke) -> bool:
    """Whether a stroke is more than a dot."""
    return bool(np.linalg.norm(stroke.ends[1] - stroke.ends[0]) > _SHORTEST)


def place_words(point: Array) -> str:
    """A point of the section, for a message."""
    return f"y = {point[0]:z.3f} m, z = {point[1]:z.3f} m"


def _reversed(stroke: Stroke) -> Stroke:
    return replace(stroke, ends=stroke.ends[::-1], radius=-stroke.radius)


def without_repeats(strokes: list[Stroke]) -> list[Stroke]:
    """The strokes that do not lie wholly on a longer or an earlier one."""
    lines = np.array([line_of([stroke]) for stroke in strokes])
    lengths = shapely.length(lines).round(4)
    covering, covered = shapely.STRtree(lines).query(shapely.buffer(lines, TOLERANCE), "covers")
    is_lesser = (lengths[covered] < lengths[covering]) | (covered > covering)
    repeats = set(covered[is_lesser & (lengths[covered] <= lengths[covering])].tolist())
    return [stroke for index, stroke in enumerate(strokes) if index not in repeats]


def runs_of(strokes: list[Stroke]) -> list[Run]:
    """Chain the strokes that carry on smoothly from each other, turning them round as needed."""
    both_ways = [each for stroke in strokes for each in (stroke, _reversed(stroke))]
    starts = shapely.points([stroke.ends[0] for stroke in both_ways])
    headings = np.array([path_of([stroke]).tangents(np.zeros(1))[0] for stroke in both_ways])
    meeting = defaultdict(list)
    for one, other in shapely.STRtree(starts).query(starts, "dwithin", REACH).T:
        if -headings[one] @ headings[other] > np.cos(KNUCKLE):
            meeting[one].append(other)
    unused = set(range(len(strokes)))

    def onward(way: int) -> list[int]:
        """The strokes after one. Each has two numbers in a row, one for each way along it."""
        found = []
        while following := [each for each in meeting[way ^ 1] if each // 2 in unused]:
            way = following[0]
            unused.remove(way // 2)
            found.append(way)
        return found

    runs = []
    while unused:
        first = min(unused)
        unused.remove(first)
        ahead = [both_ways[way] for way in onward(2 * first)]
        behind = [_reversed(both_ways[way]) for way in onward(2 * first + 1)]
        runs.append([*behind[::-1], strokes[first], *ahead])
    return runs


@dataclass(frozen=True, eq=False)
class DrawnStiffener:
    """A small figure that stands on plating.

    Attributes:
        root: The place where it touches the plating.
        points: The (n, 2) points of its lines.
        layer: The name of its layer.
    """

    root: Array
    points: Array
    layer: str


@dataclass(frozen=True, eq=False)
class Parts:
    """The lines of a section, sorted.

    Attributes:
        plating: The runs of plating.
        stiffeners: What stands on them.
    """

    plating: list[Run]
    stiffeners: list[DrawnStiffener]


def _refuse_double_lines(lines: Array) -> None:
    """A plate that is drawn by its two faces would be imported twice."""
    for line in lines:
        probes = shapely.line_interpolate_point(line, [0.25, 0.5, 0.75], normalized=True)
        gaps = shapely.distance(lines[:, None], probes)
        if ((gaps > TOLERANCE) & (gaps < _THICKEST_PLATE)).all(axis=1).any():
            raise InputError(
                f"has two lines side by side at {place_words(np.array(probes[1].coords[0]))}, as if "
                "for the faces of one plate. Draw each plate as one line, or choose with --layer."
            )


def sort_runs(runs: list[Run], is_half: bool) -> Parts:
    """Tell plating from stiffeners. A short run is plating too if it joins or edges other plating."""
    lines = np.array([line_of(run) for run in runs])
    size = np.ptp(shapely.total_bounds(lines).reshape(2, 2), axis=0).max()
    is_long = shapely.length(lines) > min(
        _TALLEST_STIFFENER, _STIFFENER_SHARE * size * (1 + is_half)
    )
    if not is_long.any():
        raise InputError(
            "has no line that is long enough to be plating. Check --scale and --layer."
        )
    _refuse_double_lines(lines[is_long])
    long_lines = shapely.multilinestrings(lines[is_long])
    parts = Parts([runs[index] for index in np.flatnonzero(is_long)], [])
    short = np.flatnonzero(~is_long)
    groups = connected_groups(lines[short], REACH) if len(short) else short
    for group in np.unique(groups):
        members = [runs[index] for index in short[groups == group]]
        figure = shapely.multilinestrings(lines[short[groups == group]])
        contact = shapely.get_coordinates(figure & long_lines.buffer(REACH))
        points = shapely.get_coordinates(figure)
        root = shapely.Point(contact.mean(axis=0))
        is_at_a_free_edge = shapely.dwithin(long_lines.boundary, root, 2 * REACH) and (
            shapely.dwithin(lines[is_long], root, 2 * REACH).sum() == 1
        )
        is_on_centreline = is_half and root.x < REACH
        joins_two_places = np.ptp(contact, axis=0).max() > _THICKEST_PLATE
        if joins_two_places or (is_at_a_free_edge and not is_on_centreline):
            parts.plating.extend(members)
        else:
            on_plating = shapely.shortest_line(long_lines, root).coords[0]
            parts.stiffeners.append(
                DrawnStiffener(np.array(on_plating), points, members[0][0].layer)
            )
    return parts


def _nearest_on(stroke: Stroke, point: Array) -> Array:
    path = path_of([stroke])
    return path.points(path.nearest(point[None])[0][0])[0]


def snapped(runs: list[Run], is_half: bool) -> tuple[list[Run], float]:
    """Move each end onto the end or the line that it nearly meets. Also return the longest move."""
    strokes = [stroke for run in runs for stroke in run]
    drawn = np.array([stroke.ends for stroke in strokes]).reshape(-1, 2)
    groups = connected_groups(shapely.points(drawn), REACH)
    first_of_group = np.unique(groups, return_index=True)[1]
    joints = drawn[first_of_group]
    if is_half:
        joints[joints[:, 0] < REACH, 0] = 0
    ends_of_strokes = groups.reshape(-1, 2)

    def moved(index: int) -> Stroke:
        return replace(strokes[index], ends=joints[ends_of_strokes[index]])

    tree = shapely.STRtree([line_of([stroke]) for stroke in strokes])
    for joint, index in tree.query(shapely.points(joints), "dwithin", REACH).T:
        if joint not in ends_of_strokes[index] and has_length(moved(index)):
            joints[joint] = _nearest_on(moved(index), joints[joint])

    limits = np.cumsum([0, *map(len, runs)])
    new_runs = [
        [stroke for stroke in map(moved, range(first, last)) if has_length(stroke)]
        for first, last in pairwise(limits)
    ]
    return [run for run in new_runs if run], float(
        np.linalg.norm(joints[groups] - drawn, axis=1).max()
    )


def with_joints_at_crossings(runs: list[Run]) -> list[Run]:
    """Divide each straight stroke where another passes through it, since strakes join at points."""
    lines = np.array([line_of([stroke]) for run in runs for stroke in run])

    def divided(stroke: Stroke) -> Run:
        if stroke.radius:
            return [stroke]
        line = shapely.LineString(stroke.ends)
        girths = [
            line.project(point)
            for other in lines[shapely.crosses(line, lines)]
            for point in shapely.get_parts(line & other)
            if min(point.distance(line.boundary), point.distance(other.boundary)) > _SHORTEST
        ]
        along = unit(stroke.ends[1] - stroke.ends[0])
        inner = [stroke.ends[0] + girth * along for girth in np.unique(np.round(girths, 4))]
        points = [stroke.ends[0], *inner, stroke.ends[1]]
        return [replace(stroke, ends=np.array(ends)) for ends in pairwise(points)]

    return [[part for stroke in run for part in divided(stroke)] for run in runs]
