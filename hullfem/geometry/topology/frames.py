"""The spans of frames and pillars, and the fields of the frames' webs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.cross_section import Longitudinal
from hullfem.geometry.hatches import cut_by_hatches
from hullfem.geometry.topology.framing import TOUCHING, Framing, follow, port_side
from hullfem.geometry.topology.members import pillar_member, strake_member, transverse_member
from hullfem.geometry.topology.parts import ALONG_SHIP, End, Field, Span, Strip, at_x
from hullfem.geometry.topology.runs import Run
from hullfem.geometry.transverse import Placed, openings_in
from hullfem.model.members import Frame, Girder, Strake
from hullfem.model.model import Model
from hullfem.units import MM

_SAMPLES = np.array([0.1, 0.5, 0.9])
"""The shares of a span at which it is tested for a bulkhead in the frame's place."""
_COAMING = 0.1
"""A girder within this distance of a hatch's edge, in m, holds the frames that are cut there."""


def _mean_gap(framing: Framing, x: float, holds: Callable[[float], bool]) -> float:
    """The mean distance from x to the next stations aft and forward at which `holds` is true."""
    stations = [framing.bays[0].aft, *(bay.forward for bay in framing.bays)]
    here = stations.index(x)
    gaps = [
        abs(next(filter(holds, others), others[-1]) - x)
        for others in (stations[:here][::-1], stations[here + 1 :])
        if others
    ]
    return sum(gaps) / len(gaps)


def _stringer_span(framing: Framing, x: float, run: Run) -> float:
    """The longest span of the stringers that a frame holds, whose load it takes; zero if none."""
    section = framing.sections.at(x)
    runs = framing.runs(section)

    def holds(girder: Longitudinal, other: float) -> bool:
        if framing.has_deeper_frame(other, girder):
            return True
        foot, _ = follow(section, framing.sections.at(other), girder.root[None])
        return framing.is_walled_off(other, foot)

    spans = [
        _mean_gap(framing, x, partial(holds, girder))
        for girder in filter(framing.holds_frames, section.longitudinals)
        if any(runs.near(foot) in run.nodes[1:-1] for foot in runs.both_sides([girder.root]))
    ]
    return max(spans, default=0.0)


def spacing_at(framing: Framing, x: float, strake: Strake, points: Array) -> float:
    """The mean distance to the members aft and forward that hold the same stiffeners."""
    middle = shapely.get_coordinates(shapely.LineString(points).interpolate(0.5, normalized=True))

    def holds(other: float) -> bool:
        there = middle
        if framing.plates_at(other):  # a frame holds by its strakes, wherever they are
            there = follow(framing.sections.at(x), framing.sections.at(other), middle)[0]
        return bool(framing.holds_stiffeners(other, there, [strake.name])[0])

    return _mean_gap(framing, x, holds)


def _frame_span(framing: Framing, x: float, placed: Placed, run: Run) -> Span:
    frame = placed.entry
    assert isinstance(frame, Frame)
    runs = framing.runs(framing.sections.at(x))
    through_stringers = _stringer_span(framing, x, run)
    strips = [
        Strip(own, x, points, max(spacing_at(framing, x, own, points), through_stringers))
        for own, points in run.parts
    ]
    longest = max(
        (strip for strip in strips if strip.strake.name in frame.on),
        key=lambda strip: shapely.LineString(strip.points).length,
    )
    inward = runs.inward(run)
    along = np.array([inward[1], -inward[0]])
    along *= 1 if along @ (run.points[-1] - run.points[0]) >= 0 else -1
    ends: list[End] = ["open" if runs.is_free_edge(run.nodes[k]) else "held" for k in (0, -1)]
    return Span(
        member=transverse_member(framing.model, placed),
        points=at_x(run.points, x),
        axes=np.array([at_x(along), ALONG_SHIP, at_x(inward)]),
        ends=(ends[0], ends[1]),
        breadth=longest.breadth,
        plating=strake_member(longest.strake),
        strips=tuple(strips),
        floating=placed.floats,
        frame=frame,
    )


def _beside_hatches(framing: Framing, x: float, placed: Placed, span: Span) -> Iterator[Span]:
    """The parts of a span that hatches leave. A cut end is open unless a girder stands there."""
    assert span.frame
    section = framing.sections.at(x)
    cut = cut_by_hatches(framing.model, section, span.frame, placed.floats, placed.x)
    line = shapely.LineString(span.points[:, 1:])
    if not cut.intersects(line):
        yield span
        return
    girders = [each.root for each in section.longitudinals if isinstance(each.entry, Girder)]
    coamings = shapely.MultiPoint(framing.runs(section).both_sides(girders))

    def end_at(point: Array) -> End:
        for end, own in zip(span.ends, span.points[[0, -1], 1:], strict=True):
            if np.allclose(point, own):
                return end
        return "held" if shapely.dwithin(coamings, shapely.Point(point), _COAMING) else "open"

    for part in shapely.get_parts(shapely.line_merge(line - cut, directed=True)):
        if part.length > _COAMING:
            points = shapely.get_coordinates(part)
            beside = part.buffer(TOUCHING, cap_style="flat")
            lines = [shapely.LineString(strip.points) & beside for strip in span.strips]
            strips = [
                replace(strip, points=shapely.get_coordinates(own))
                for strip, own in zip(span.strips, lines, strict=True)
                if own.length > TOUCHING
            ]
            ends = end_at(points[0]), end_at(points[-1])
            yield replace(span, points=at_x(points, x), ends=ends, strips=tuple(strips))


def frame_spans(framing: Framing, x: float) -> Iterator[tuple[Placed, Span]]:
    """Each span of the frames at x, except where a bulkhead has their place."""
    frames = framing.frames_at(x)
    for run in framing.frame_runs(x) if frames else ():
        if framing.plates_at(x) and framing.is_walled_off(x, run.at(_SAMPLES)[0]):
            continue
        for placed in frames:
            assert isinstance(placed.entry, Frame)
            if any(strake.name in placed.entry.on for strake, _ in run.parts):
                whole = _frame_span(framing, x, placed, run)
                yield from ((placed, span) for span in _beside_hatches(framing, x, placed, whole))


def frame_web(framing: Framing, placed: Placed, span: Span) -> Field | None:
    """The web over one span, at its greatest depth. A frame that is made of beams has none.

    The stiffeners that pass through it reach only a part of its depth, so they do not divide it.
    """
    frame = placed.entry
    assert isinstance(frame, Frame)
    if frame.as_beams:
        return None
    depth = MM * max(frame.web_heights_mm) if frame.web_heights_mm else frame.shape.web_height
    section = framing.sections.at(placed.x)
    line = shapely.LineString(span.points[:, 1:])
    middle = shapely.get_coordinates(line.interpolate(0.5, normalized=True))[0]
    folded = shapely.LineString(port_side(section, span.points[:, 1:]))
    openings = [
        opening
        for opening in openings_in(framing.model, placed)
        if folded.distance(shapely.Point(port_side(section, np.array([opening.centre_m[1:]]))[0]))
        < 2 * depth
    ]
    along, sideways, web = span.axes
    has_seat = bool(frame.shape.seat.area)
    return Field(
        member=span.member,
        centre=at_x(middle, span.points[0, 0]) + depth / 2 * web,
        axes=np.array([along, web, sideways]),
        sizes=(span.length, depth),
        edges=(
            (
                "open" if span.ends[0] == "open" else "held",
                "open" if span.ends[1] == "open" else "held",
            ),
            (
                ("flanged" if has_seat else "open") if placed.floats else "held",
                "flanged" if frame.shape.flange.area else "open",
            ),
        ),
        openings=tuple(openings),
    )


def pillar_spans(model: Model, extent: tuple[float, float]) -> Iterator[Span]:
    for pillar in model.pillars:
        ends = np.array([pillar.from_m, pillar.to_m])
        sides = [ends]
        if model.hull.symmetric and ends[:, 0].any():
            sides.append(ends * [-1, 1])
        for number, x in pillar.places(extent):
            for points in (at_x(own, x) for own in sides):
                along = unit(points[1] - points[0])
                axes = np.array([along, ALONG_SHIP, np.cross(along, ALONG_SHIP)])
                yield Span(pillar_member(pillar, number, x), points, axes, ("held", "held"))
