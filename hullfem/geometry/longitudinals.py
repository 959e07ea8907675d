"""Places the girders and stiffeners in the cross-section at some x."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.curves import Y, Z, left_of
from hullfem.geometry.lofting import Course, Courses, Junction
from hullfem.geometry.section_members import Longitudinal, abut
from hullfem.geometry.skew_crossings import SNAP
from hullfem.geometry.strake_layout import StiffenerLine, StrakeLayout, breaks
from hullfem.model.members import Girder, Stiffeners, Strake
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within

_LEAST_UPRIGHT = 0.3
"""A girder stands vertical, and a stringer lies level, if the plating's normal has at least this
component that way. On steeper plating they stand square to it."""
_CROWDED = 0.3
"""A stiffener ends where it comes within this share of its spacing of a girder or a break."""
_TOUCHING = 3 * TOLERANCE
_FOOT = 0.25
"""The share of a web, from its root, that may be close to plating without being a clash."""


class _Foot(NamedTuple):
    """A place on a strake: its girth, its (y, z), and the unit tangent there."""

    girth: float
    point: Array
    tangent: Array


def _feet(course: Course, girths: Sequence[float]) -> list[_Foot]:
    path = course.path
    at = np.clip(girths, 0, path.length)
    return [_Foot(*each) for each in zip(at, path.points(at), path.tangents(at), strict=True)]


def _standing_at(
    foot: _Foot,
    name: str,
    entry: Stiffeners | Girder,
    strake: Strake,
    side: int,
    web_axis: int | None = None,
) -> Longitudinal:
    """Return a longitudinal whose web is square to the plating, or along `Y` or `Z` if asked."""
    sideways = foot.tangent
    normal = side * left_of(sideways)
    if web_axis is not None and abs(normal[web_axis]) > _LEAST_UPRIGHT:
        normal = np.eye(2)[web_axis] * np.sign(normal[web_axis])
        sideways = -side * left_of(normal)
    return Longitudinal(name, entry, strake, foot.girth, foot.point, normal, sideways)


def girder_names(girder: Girder) -> dict[float, str]:
    """Return the name of each girder that an entry asks for, by its y or z."""
    letter = "y" if girder.y_m else "z"
    return {value: f"{girder.name} at {letter} = {value:g} m" for value in girder.y_m or girder.z_m}


def _girders(
    model: Model, x: float, strake: Strake, course: Course, side: int
) -> list[Longitudinal]:
    found = []
    for girder in model.girders:
        if strake.name not in girder.on or not within(x, girder.x_m):
            continue
        placed_by = Y if girder.y_m else Z
        web_axis = Z if girder.y_m else Y
        for value in girder.y_m or girder.z_m:
            girths = course.path.crossings(placed_by, value)
            if len(girths):
                name = girder_names(girder)[value]
                (foot,) = _feet(course, [girths[0]])
                found.append(_standing_at(foot, name, girder, strake, side, web_axis))
    return found


class Wanted(NamedTuple):
    """The longitudinals of one strake at some x.

    Attributes:
        standing: The girders, and then the stiffeners, that have room on the plating.
        crowded: The stiffeners that are left out for being too close to a girder or a junction.
    """

    standing: list[Longitudinal]
    crowded: list[Longitudinal]


def _is_crowded(girth: float, others: Array, line: StiffenerLine) -> bool:
    spacing = (line.entry.spacing_mm or 0) / 1000
    clearance = np.abs(others - girth).min(initial=np.inf)
    return bool(TOLERANCE < clearance < _CROWDED * spacing)


def _crossed_near(line: StiffenerLine, met: Sequence[Junction], x: float) -> Array:
    """Return the girths of the junctions that a stiffener is passing through, around x."""
    reach = (line.entry.spacing_mm or 1000) / 1000
    crossed = {each.meets for each in line.crossings if abs(x - each.x) * each.skew < reach}
    return np.array([junction.girth for junction in met if junction.meets in crossed])


def longitudinals_on(
    model: Model,
    x: float,
    strake: Strake,
    course: Course,
    layout: StrakeLayout,
    met: list[Junction],
) -> Wanted:
    """Return the girders and stiffeners of one strake at x.

    A stiffener that runs out against an edge or a knuckle has ended, and is in neither list.

    Args:
        model: The model.
        x: The place along the ship, in metres.
        strake: The strake.
        course: Where it runs at x.
        layout: Its inside and its lines of stiffeners.
        met: Where other plating meets it at x.
    """
    wanted = Wanted(_girders(model, x, strake, course, layout.side), [])
    edges = breaks(course, [])
    supports = np.append(breaks(course, met), [girder.girth for girder in wanted.standing])
    girths = [course.girth_at(line.corner) + line.distance for line in layout.stiffeners]
    places = zip(layout.stiffeners, girths, _feet(course, girths), strict=True)
    for number, (line, girth, foot) in enumerate(places, 1):
        if not (within(x, line.entry.x_m) and within(girth, (0, course.path.length))):
            continue
        in_the_way = supports
        is_crossing = False
        for crossed in _crossed_near(line, met, x) if line.crossings else ():
            in_the_way = in_the_way[np.abs(in_the_way - crossed) > _TOUCHING]
            if abs(crossed - girth) < SNAP:
                (foot,) = _feet(course, [crossed])
                is_crossing = True
        name = f"{strake.name} stiffener {number}"
        stiffener = _standing_at(foot, name, line.entry, strake, layout.side)
        if is_crossing:
            stiffener = replace(stiffener, is_crossing=True)
        if not _is_crowded(girth, in_the_way, line):
            wanted.standing.append(stiffener)
        elif not _is_crowded(girth, edges, line):
            wanted.crowded.append(stiffener)
    return wanted


def _run_into_plating(longitudinals: Sequence[Longitudinal], found: Courses) -> Array:
    """Return a mask of the longitudinals whose webs meet plating above their feet."""
    plating = shapely.MultiLineString([each.path.traced() for each in found.values()])
    roots = np.array([each.root for each in longitudinals])
    tips = np.array([each.tip for each in longitudinals])
    above_feet = shapely.linestrings(np.stack([roots + _FOOT * (tips - roots), tips], axis=1))
    # A web may pass through plating that runs askew, if that stands as it does.
    is_crossing = np.array([each.is_crossing for each in longitudinals])
    passes_through = is_crossing & shapely.dwithin(plating, shapely.points(tips), TOLERANCE)
    return shapely.dwithin(plating, above_feet, _TOUCHING) & ~passes_through


def _runs_into_its_mirror_image(each: Longitudinal) -> bool:
    reaches_centreline = each.root[Y] > TOLERANCE and each.tip[Y] < _TOUCHING
    return reaches_centreline or each.tip[Y] < -TOLERANCE


def clashing(
    longitudinals: Sequence[Longitudinal], found: Courses, symmetric: bool, x: float
) -> list[Longitudinal]:
    """Return the longitudinals that must be left out at x, because they run into something.

    Of two that run into each other, a girder stays before a stiffener, and else the earlier one.
    """
    if not longitudinals:
        return []
    ranked = sorted(longitudinals, key=lambda each: isinstance(each.entry, Stiffeners))
    meets_plating = _run_into_plating(ranked, found)
    webs = shapely.linestrings([[each.root, each.tip] for each in ranked])
    ranks, others = shapely.STRtree(webs).query(webs, "dwithin", _TOUCHING)
    left_out: list[Longitudinal] = []
    for rank, each in enumerate(ranked):
        earlier = [ranked[other] for other in others[(ranks == rank) & (others < rank)]]
        if (
            meets_plating[rank]
            or (symmetric and _runs_into_its_mirror_image(each))
            or any(other not in left_out and not abut(each, other, x) for other in earlier)
        ):
            left_out.append(each)
    return left_out
