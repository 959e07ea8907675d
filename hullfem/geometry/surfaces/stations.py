"""Turns a hull's surface into few stations that can be lofted point by point."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import linear_sum_assignment

from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.curves import KNUCKLE, girths_along, segment_lengths, turn
from hullfem.geometry.surfaces import triangles as facets
from hullfem.geometry.surfaces.closing import Cut, close
from hullfem.geometry.surfaces.outlines import Outline, outline_of

_CUTS = 161
_INSET = 1e-6
"""The first and the last cut lie this share of the length inside the ends."""
_MOST_STATIONS = 51
_SEGMENTS = 30
"""About so many segments make the curved parts of a station."""
_SHARP = 1.6 * KNUCKLE
"""A section that turns by more than this at a point has a chine there."""
_CHINE_CUTS = 0.3
"""A chine shows in at least this share of the cuts."""
_CHINE_JUMP = 0.06
"""From one cut to the next, a chine moves by less than this share of the girth."""
_SMOOTHING_CUTS = 5
_STRAIGHTNESS = 1e-4
_NECK = 4e-3
_NARROWEST_END = 0.015
"""These three are shares of the hull's breadth or depth, whichever is less."""
_LOFTING_ERROR = 6e-5
"""The share of the hull's volume that may be missed between two stations."""
_STRAIGHT_NEED = 0.25
"""The need for points of a straight girth. That of a quarter circle is 1.25 more."""
_DIP = 0.5
"""A cut with less than this share of the area of both its neighbours lies in a seam."""


@dataclass(frozen=True, eq=False)
class Lines:
    """A hull's lines, in metres.

    Attributes:
        x: The places of its stations, rising.
        points: (stations, points, 2): the port half of each, from the keel up.
        chines: The indices of the points that follow a knuckle.
        volume_left_out: That of bodies apart from the hull, in m³.
    """

    x: Array
    points: Array
    chines: list[int]
    volume_left_out: float


def _turns(points: Array) -> Array:
    """Return the angle that a polyline turns through at each point, which is none at its ends."""
    steps = np.diff(points, axis=0)
    return np.pad(np.abs(turn(steps[:-1], steps[1:])), 1)


def _knuckle_shares(points: Array) -> Array:
    """Return the share of the girth at each sharp point of a polyline."""
    girths = girths_along(points)
    return girths[_turns(points) > _SHARP] / girths[-1]


def _chine_shares(x: Array, outlines: list[Array]) -> Array:
    """Return the (cuts, chines) shares of the girth at which the chines cross each cut.

    A chine shows in many cuts, and runs smoothly through them, which the corners of coarse facets
    do not. Where one fades out, it runs on at the share that it had.
    """
    knuckles = [_knuckle_shares(points) for points in outlines]
    counts = Counter(map(len, knuckles))
    count = max((n for n, cuts in counts.items() if cuts >= _CHINE_CUTS * len(x)), default=0)
    if not count:
        return np.empty((len(x), 0))
    is_full = np.array([len(each) == count for each in knuckles])
    known = np.array([each for each in knuckles if len(each) == count])
    ends = len(known) // 10
    jumps = np.abs(np.diff(known[ends : len(known) - ends], axis=0)).max(axis=0, initial=0)
    tracks = [np.interp(x, x[is_full], chine) for chine in known.T[jumps < _CHINE_JUMP]]
    shares = np.reshape(tracks, (len(tracks), len(x))).T
    for expected, found in zip(shares, knuckles, strict=True):
        chines, matches = linear_sum_assignment((expected[:, None] - found) ** 2)
        is_near = np.abs(expected[chines] - found[matches]) < 2 * _CHINE_JUMP
        expected[chines[is_near]] = found[matches[is_near]]
    return np.sort(shares, axis=1)


def _need_for_points(points: Array) -> tuple[Array, Array]:
    """Return some shares of a polyline's girth, and how much it needs points up to each.

    A chord's error is least where points are as dense as the square root of the curvature. Each
    turn is spread over the shorter segment beside it, so that a flat next to a bilge stays flat.
    """
    girths = girths_along(points)
    shares = girths / girths[-1]
    lengths = np.diff(shares)
    reaches = np.minimum(lengths[1:], lengths[:-1])
    turns = _turns(points)[1:-1]
    at_points = np.sqrt(np.where(turns > _SHARP, 0, turns) * reaches)
    totals = np.cumsum(at_points)
    knots = np.column_stack([shares[1:-1] - reaches / 2, shares[1:-1] + reaches / 2]).ravel()
    needs = np.column_stack([totals - at_points, totals]).ravel()
    knots = np.concatenate([[0], knots, [1]])
    return knots, np.concatenate([[0], needs, [at_points.sum()]]) + _STRAIGHT_NEED * knots


def _segment_counts(outlines: list[Array], limits: Array, tolerance: float) -> list[int]:
    """Return how many segments to put between each chine and the next. A straight takes one."""
    bulges = np.zeros(limits.shape[1] - 1)
    for points, shares in zip(outlines, limits, strict=True):
        girths = girths_along(points)
        for span, (start, end) in enumerate(pairwise(shares * girths[-1])):
            inner = points[(girths > start) & (girths < end)]
            chord = shapely.LineString(_at_girths(points, np.array([start, end])))
            bulge = shapely.distance(chord, shapely.points(inner)).max(initial=0)
            bulges[span] += bulge / len(outlines)
    weights = np.sqrt(np.where(bulges > tolerance, bulges, 0))
    return [max(1, math.ceil(_SEGMENTS * weight / (weights.sum() or 1))) for weight in weights]


def _at_girths(points: Array, wanted: Array) -> Array:
    girths = girths_along(points)
    return np.column_stack([np.interp(wanted, girths, values) for values in points.T])


def _spacing(points: Array, start: float, end: float, count: int) -> Array:
    """Return where `count` segments of a span begin, as shares of it.

    The span runs from `start` to `end`, which are shares of the polyline's whole girth.
    """
    even = np.arange(count) / count
    if end == start:
        return even
    knots, needs = _need_for_points(points)
    first, last = np.interp([start, end], knots, needs)
    shares = np.interp(first + even * (last - first), needs, knots)
    return (shares - start) / (end - start)


def _resampled(outlines: list[Array], limits: Array, counts: list[int]) -> Array:
    """Give all outlines the same points: `counts` segments from each of their `limits` to the next.

    The spacing is smoothed from cut to cut, so that each point follows a fair line along the hull.
    """
    spans = []
    for starts, ends, count in zip(limits.T[:-1], limits.T[1:], counts, strict=True):
        spacings = [_spacing(*each, count) for each in zip(outlines, starts, ends, strict=True)]
        smooth = gaussian_filter1d(np.array(spacings), _SMOOTHING_CUTS, axis=0, mode="nearest")
        spans.append(starts[:, None] + smooth * (ends - starts)[:, None])
    shares = np.hstack([*spans, limits[:, -1:]])
    return np.array(
        [
            _at_girths(points, each * segment_lengths(points).sum())
            for points, each in zip(outlines, shares, strict=True)
        ]
    )


def _fewest(x: Array, points: Array, tolerance: float) -> list[int]:
    """Choose the cuts between which straight lofting comes nearest to all the others.

    The error of a stretch between two stations is the volume that it misses, at its worst cut's
    rate. Stations are added until none misses more than `tolerance`, in m³.
    """
    true_lines = shapely.linestrings(points)

    def errors(aft: int, forward: int) -> Array:
        inner = slice(aft + 1, forward)
        shares = ((x[inner] - x[aft]) / (x[forward] - x[aft]))[:, None, None]
        lofted = points[aft] + shares * (points[forward] - points[aft])
        off = shapely.distance(true_lines[inner, None], shapely.points(lofted))
        return off.mean(axis=1) * shapely.length(true_lines[inner]) * (x[forward] - x[aft])

    chosen = [0, len(x) - 1]
    error = np.pad(errors(*chosen), 1)
    while len(chosen) < _MOST_STATIONS and error.max() > tolerance:
        worst = int(error.argmax())
        place = int(np.searchsorted(chosen, worst))
        chosen.insert(place, worst)
        error[worst] = 0
        for aft, forward in pairwise(chosen[place - 1 : place + 2]):
            error[aft + 1 : forward] = errors(aft, forward)
    return chosen


def _outlines(triangles: Array, size: float) -> dict[float, Outline]:
    """Cut a surface at many places, and keep the outlines that are wide enough to build."""
    low, high = facets.bounds(triangles)
    slicer = facets.Slicer(triangles)
    seam = facets.widest_seam(triangles)
    even = np.linspace(0, 1, _CUTS)
    closer_at_the_ends = (1 - np.cos(np.pi * even)) / 2
    shares = ((even + 2 * closer_at_the_ends) / 3).clip(_INSET, 1 - _INSET)
    places = low[facets.X] + shares * (high[facets.X] - low[facets.X])
    cuts: list[Cut] = [close(slicer.at(x), seam) for x in places]
    areas = np.pad([cut.body.area for cut in cuts], 1)
    is_in_a_seam = areas[1:-1] < _DIP * np.minimum(areas[2:], areas[:-2])

    found = {}
    for index in np.flatnonzero(~is_in_a_seam):
        outline = outline_of(cuts[index].body, _STRAIGHTNESS * size, _NECK * size)
        if outline and np.ptp(outline.points, axis=0).min() > _NARROWEST_END * size:
            found[float(places[index])] = outline
    return found


def lines_of(triangles: Array) -> Lines:
    """Return the lines of a whole hull of (n, 3, 3) `triangles`, whose centreline is y = 0."""
    size = float(facets.sizes(triangles).min())
    found = _outlines(triangles, size)
    if len(found) < 2:
        raise InputError("has no cross-sections that enclose a hull. Export the whole shell.")
    x = np.array(list(found))
    outlines = [each.points for each in found.values()]
    limits = np.pad(_chine_shares(x, outlines), ((0, 0), (1, 1)), constant_values=(0, 1))
    counts = _segment_counts(outlines, limits, 2 * _STRAIGHTNESS * size)
    points = _resampled(outlines, limits, counts)
    volume = np.trapezoid([each.area for each in found.values()], x)
    chosen = _fewest(x, points, _LOFTING_ERROR * volume)
    left_out = 2 * np.trapezoid([each.area_left_out for each in found.values()], x)
    chines = np.cumsum(counts)[:-1].tolist()
    return Lines(x[chosen].round(3), points[chosen], chines, float(left_out))
