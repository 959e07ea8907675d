"""Follows frames along the plating, and finds how deep their webs are at each point."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullfem.arrays import Array, unit
from hullfem.geometry.areas import HAIRLINE
from hullfem.geometry.curves import girths_along, left_of, turn
from hullfem.geometry.section_members import Plate, Section
from hullfem.model.members import Frame, Stiffeners
from hullfem.model.model import Model

_KNOT_CLEARANCE = 0.01
"""A given web height that is this close to a point of the plating, in metres, adds no point."""
_RAMP_SLOPE = 3
"""Where a shallow frame meets a deeper one, it deepens over this many times the difference."""
_FAIRING_SLOPE = 20
"""A floating frame's flange follows a step in the stiffeners' height over this many times the step."""
_SHORTEST_RAMP = 0.1
_TOE_CLEARANCE = 0.03
"""A ramp that ends this close to a point of the plating, in metres, ends at that point."""
_LONGEST_MITRE = 2.0
"""The point of a mitre is at most this many web depths from the plating."""
_STRAIGHT = 1e-9
"""A line that turns by less than this, in radians, does not turn."""


@dataclass(frozen=True, eq=False)
class FrameLine:
    """An unbroken line of plating that has a frame on its left.

    Attributes:
        points: Its (n + 1, 2) points.
        frames: For each of its n segments, the index of the frame that stands on it.
        gaps: At each point, the distance from the plating to the web, in metres. It is zero for
            a fixed frame, and NaN for a floating one that has no stiffener to sit on.
        depths: At each point, the depth of the web, in metres.
        own_depths: The (n, 2) depths at both ends of each segment, without the ramps that lead up
            to deeper frames.
        closed: Whether it ends where it begins.
    """

    points: Array
    frames: Array
    gaps: Array
    depths: Array
    own_depths: Array
    closed: bool


class Bends(NamedTuple):
    """How a line turns at each of its points.

    Attributes:
        mitres: The (n + 1, 2) vectors to the points of the line that runs 1 m to its left.
        is_convex: Where it turns away from the web, as at the haunch of a tunnel.
        is_blunted: Where it turns so sharply that the mitre is cut short.
    """

    mitres: Array
    is_convex: Array
    is_blunted: Array


def bends_of(points: Array, closed: bool) -> Bends:
    """Return how the line through some (n + 1, 2) points turns. A closed one ends at its start."""
    along = unit(np.diff(points, axis=0))
    arriving = np.vstack([along[-1] if closed else along[0], along])
    leaving = np.vstack([along, along[0] if closed else along[-1]])
    angles = turn(arriving, leaving)
    cosines = np.cos(angles / 2)
    lengths = 1 / np.maximum(cosines, 1 / _LONGEST_MITRE)
    mitres = left_of(unit(arriving + leaving)) * lengths[:, None]
    return Bends(mitres, angles < -_STRAIGHT, cosines < 1 / _LONGEST_MITRE)


@dataclass(frozen=True, eq=False)
class _Facet:
    """One segment of a frame line. `depths` and `gaps` have a value for each of its two ends."""

    frame: int
    start: Array
    end: Array
    depths: Array
    gaps: Array


class _Step(NamedTuple):
    """A place where two frames of different depth meet.

    Attributes:
        girth: Where it is.
        deeper: The greater depth.
        rise: The difference in depth.
        towards_shallow: 1 if the shallower frame is the one after it, and -1 if the one before.
    """

    girth: float
    deeper: float
    rise: float
    towards_shallow: float

    @property
    def ramp_length(self) -> float:
        return max(_RAMP_SLOPE * self.rise, _SHORTEST_RAMP)


def web_depth(frame: Frame, floating: bool, plate_thickness: float, height: Array) -> Array:
    """Return the depth of a frame's web between mid-surfaces, for some clear web heights.

    It runs from the middle of the plating, or of a floating frame's seat, to that of the flange.
    All lengths are in metres.
    """
    shape = frame.shape
    below = shape.seat.thickness if floating else plate_thickness
    return below / 2 + height + shape.flange.thickness / 2


def web_heights(frame: Frame) -> Array:
    """Return a frame's clear web heights in metres, at equal steps along each of its strakes."""
    if frame.web_heights_mm:
        return np.array(frame.web_heights_mm) / 1000
    return np.array([frame.shape.web_height])


def web_depths(model: Model, frame: Frame, floating: bool) -> Array:
    """Return the depth between mid-surfaces for each of a frame's given web heights, in metres."""
    thickest = max(model.strake(name).thickness for name in frame.on)
    return web_depth(frame, floating, thickest, web_heights(frame))


def web_mass_share(model: Model, frame: Frame, floating: bool) -> float:
    """Return the share of a frame's web, drawn from the middle of the plating, that is clear of it."""
    within_plating = 0 if floating else model.strake(frame.on[0]).thickness / 2
    return 1 - within_plating / web_depths(model, frame, floating).max()


def _seat_heights(plate: Plate) -> Array:
    """Return, at each point of a plate, the height of the stiffener there; NaN if it has none."""
    heights = np.full(len(plate.points), np.nan)
    for each in plate.longitudinals:
        if isinstance(each.entry, Stiffeners):
            heights[np.abs(plate.girths - each.girth).argmin()] = each.reach
    return heights


def _girths_with_knots(start: float, end: float, knots: Array) -> Array:
    """Return the girths of a segment's ends, with those of the knots between them in order."""
    low, high = sorted((start, end))
    between = knots[(knots > low + _KNOT_CLEARANCE) & (knots < high - _KNOT_CLEARANCE)]
    return np.array([start, *sorted(between, reverse=bool(start > end)), end])


def is_one_sided(section: Section, frame: Frame, plate: Plate) -> bool:
    """Say whether a frame has a web on a plate that has no mirror image."""
    is_central = section.symmetric and plate.is_on_centreline
    return is_central and plate.strake.name in frame.on and not frame.both_faces


def _facets(
    section: Section, index: int, frame: Frame, floating: bool, one_sided: bool
) -> Iterator[_Facet]:
    """Yield the facets of one frame, on both sides of the ship."""
    lines = [(plate, points) for plate, points in section.whole if plate.strake.name in frame.on]
    thickness = max((plate.strake.thickness for plate, _ in lines), default=0.0)
    heights = web_heights(frame)
    for plate, points in lines:
        if is_one_sided(section, frame, plate) and not one_sided:
            continue
        knots = np.linspace(0, plate.girth, len(heights))  # where the heights are given
        girths = plate.girths
        seats = _seat_heights(plate)
        if points is not plate.points:  # the mirror image runs the other way
            girths = girths[::-1]
            seats = seats[::-1]
        for k in range(len(points) - 1):
            at = _girths_with_knots(girths[k], girths[k + 1], knots)
            shares = (at - at[0]) / (at[-1] - at[0])
            ends = points[k] + np.outer(shares, points[k + 1] - points[k])
            ends[-1] = points[k + 1]
            depths = web_depth(frame, floating, thickness, np.interp(at, knots, heights))
            gaps = np.zeros(len(at))
            if floating:
                gaps[:] = np.nan
                gaps[[0, -1]] = seats[k : k + 2]
            for j in range(len(at) - 1):
                yield _Facet(index, ends[j], ends[j + 1], depths[j : j + 2], gaps[j : j + 2])


def _successors(facets: Sequence[_Facet]) -> dict[_Facet, _Facet]:
    """Find the facet that follows each. At a branch it is the sharpest turn to the inside."""
    starting_at = defaultdict(list)
    for facet in facets:
        starting_at[tuple(facet.start)].append(facet)
    successors = {}
    for facet in facets:
        onward = [each for each in starting_at[tuple(facet.end)] if (each.end != facet.start).any()]
        if onward:
            turns = [turn(facet.end - facet.start, each.end - each.start) for each in onward]
            successors[facet] = onward[np.argmax(turns)]
    return successors


def _chains(facets: Sequence[_Facet]) -> Iterator[list[_Facet]]:
    """Yield the facets end to end: first the chains that have a beginning, and then the rings."""
    successors = _successors(facets)
    followers = set(successors.values())
    unused = set(facets)
    for first in sorted(facets, key=lambda facet: facet in followers):
        chain = []
        facet: _Facet | None = first
        while facet is not None and facet in unused:
            chain.append(facet)
            unused.remove(facet)
            facet = successors.get(facet)
        if chain:
            yield chain


def _steps(chain: list[_Facet], girths: Array, closed: bool) -> list[_Step]:
    """Find the joints of a chain at which the depth jumps."""
    at_starts = [facet.depths[0] for facet in chain]
    at_ends = [facet.depths[1] for facet in chain]
    arriving = [at_ends[-1] if closed else at_starts[0], *at_ends]
    leaving = [*at_starts, at_starts[0] if closed else at_ends[-1]]
    return [
        _Step(girth, max(before, after), abs(before - after), np.sign(before - after))
        for girth, before, after in zip(girths, arriving, leaving, strict=True)
        if abs(before - after) > 1e-9
    ]


def _ramp_toes(steps: list[_Step], girths: Array) -> list[float]:
    """Return the girths at which ramps end and the chain has no point yet."""
    toes = [step.girth + step.towards_shallow * step.ramp_length for step in steps]
    on_chain = [toe for toe in toes if 0 < toe < girths[-1]]
    return [toe for toe in on_chain if np.abs(girths - toe).min() > _TOE_CLEARANCE]


def _straight_ramp(points: Array, mitres: Array, own_heights: Array, first_height: float) -> Array:
    """Return the heights of a flange that runs straight until it touches a shallower frame's.

    Args:
        points: The (n, 2) points of the plating, from the step to the farthest toe.
        mitres: The (n, 2) vectors along which the heights are measured.
        own_heights: The heights of the shallower frame's flange.
        first_height: The height of the deeper frame's flange, at the first point.
    """
    top = points[0] + first_height * mitres[0]
    to_flange = points + own_heights[:, None] * mitres - top
    toe = np.abs(turn(-mitres[:1], to_flange)).argmax()
    across = left_of(to_flange[toe])
    heights = own_heights.copy()
    heights[:toe] = (top - points[:toe]) @ across / (mitres[:toe] @ across)
    return heights


def _with_ramps(line: FrameLine, steps: list[_Step]) -> FrameLine:
    """Return a line on which each shallower frame deepens towards its step.

    Round a convex bend an even taper would bulge, so there the flange runs straight.
    """
    girths = girths_along(line.points)
    bends = bends_of(line.points, line.closed)
    depths = line.depths.copy()
    for step in steps:
        away = (girths - step.girth) * step.towards_shallow
        is_reached = (away > -HAIRLINE) & (away < step.ramp_length + _TOE_CLEARANCE)
        ramp = np.flatnonzero(is_reached)[:: int(step.towards_shallow)]
        is_before_toe = away[ramp] < step.ramp_length - _TOE_CLEARANCE
        tapered = step.deeper - step.rise * away[ramp] / step.ramp_length
        tapered[~is_before_toe] = 0
        if bends.is_convex[ramp[1:-1]].any():
            gaps = line.gaps[ramp]
            own_heights = gaps + line.depths[ramp]
            own_heights[0] = gaps[0] + step.deeper - step.rise
            straight = _straight_ramp(
                line.points[ramp], bends.mitres[ramp], own_heights, gaps[0] + step.deeper
            )
            tapered = np.minimum(tapered, straight - gaps)
        depths[ramp] = np.maximum(depths[ramp], tapered)
    return replace(line, depths=depths)


def _gaps(chain: list[_Facet], girths: Array, at: Array, closed: bool) -> Array:
    """Return the gap under the web at some girths. It runs straight from stiffener to stiffener."""
    leaving = [*(facet.gaps[0] for facet in chain), np.nan]
    arriving = [np.nan, *(facet.gaps[1] for facet in chain)]
    at_joints = np.fmin(leaving, arriving)
    known = ~np.isnan(at_joints)
    if not known.any():
        return np.full(len(at), np.nan)
    return np.interp(at, girths[known], at_joints[known], period=girths[-1] if closed else None)


def _faired(line: FrameLine) -> FrameLine:
    """Return a line whose flange does not jog where it steps down to lower stiffeners."""
    if not line.gaps.any():
        return line
    girths = girths_along(line.points)
    apart = np.abs(girths[:, None] - girths)
    if line.closed:
        apart = np.minimum(apart, girths[-1] - apart)
    extra = (line.gaps - apart / _FAIRING_SLOPE).max(axis=1) - line.gaps
    own_depths = line.own_depths + np.column_stack([extra[:-1], extra[1:]])
    return replace(line, depths=line.depths + extra, own_depths=own_depths)


def _frame_line(chain: list[_Facet]) -> FrameLine:
    closed = bool((chain[0].start == chain[-1].end).all())
    joints = np.array([chain[0].start, *(facet.end for facet in chain)])
    girths = girths_along(joints)
    steps = _steps(chain, girths, closed)

    at = np.sort([*girths, *_ramp_toes(steps, girths)])
    facet = (np.searchsorted(girths, at, "right") - 1).clip(0, len(chain) - 1)
    share = (at - girths[facet]) / np.diff(girths)[facet]
    start_depths, end_depths = np.array([each.depths for each in chain])[facet].T
    depths = start_depths + share * (end_depths - start_depths)
    share_reached = (at[1:] - girths[facet[:-1]]) / np.diff(girths)[facet[:-1]]
    arriving = start_depths[:-1] + share_reached * (end_depths - start_depths)[:-1]
    line = FrameLine(
        points=np.column_stack([np.interp(at, girths, column) for column in joints.T]),
        frames=np.array([each.frame for each in chain])[facet[:-1]],
        gaps=_gaps(chain, girths, at, closed),
        depths=depths,
        own_depths=np.column_stack([depths[:-1], arriving]),
        closed=closed,
    )
    return _faired(_with_ramps(line, steps))


def frame_lines(
    section: Section, frames: Sequence[tuple[Frame, bool]], one_sided: bool = True
) -> list[FrameLine]:
    """Return the lines along which some frames stand, on both sides of the ship.

    Args:
        section: The cross-section.
        frames: Each frame that stands there, and whether it floats. Where two name the same
            plating, the first has it.
        one_sided: Whether the webs that have no mirror image are among them.
    """
    facets: dict[tuple[float, ...], _Facet] = {}
    for index, (frame, floating) in enumerate(frames):
        for facet in _facets(section, index, frame, floating, one_sided):
            facets.setdefault((*facet.start, *facet.end), facet)
    return [_frame_line(chain) for chain in _chains(list(facets.values()))]
