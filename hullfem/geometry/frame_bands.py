"""Finds the band that each frame's web covers along the inside of the plating."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.errors import InputError
from hullfem.geometry.areas import GRID, HAIRLINE, merged, offset
from hullfem.geometry.curves import left_of
from hullfem.geometry.frame_feet import Footholds, wedges
from hullfem.geometry.frame_lines import FrameLine, bends_of, frame_lines
from hullfem.geometry.section_members import Section
from hullfem.model.members import Frame

_TOUCHING = 1e-4
"""Areas that are closer together than this, in metres, touch."""
_SMALLEST_KNEE = 1e-4
"""In square metres. Anything smaller is a crumb of round-off."""
_KNEE_FACETS = 3


@dataclass(frozen=True, eq=False)
class Bands:
    """The webs of the frames at one x, on both sides of the ship.

    Attributes:
        webs: For each frame, the area from the plating to its flange. They may overlap.
        gap: The part of those areas that is the space between floating frames and the plating.
        ends: The lines of the square-cut ends, which get no flange.
    """

    webs: list[shapely.Geometry]
    gap: shapely.Geometry
    ends: shapely.Geometry


def _by_segment(values: Array) -> Array:
    """Return the (n, 2) values at both ends of each segment, from those at the n + 1 points."""
    return np.column_stack([values[:-1], values[1:]])


def _strip_polygons(line: FrameLine, heights: Array, normals: Array) -> Array:
    """Return a polygon on each segment. Where the plating turns away, two meet on their mitre."""
    bends = bends_of(line.points, line.closed)

    def side(point: int, height: float, normal: Array) -> list[Array]:
        """Return the corners at one end of a polygon, from the plating up."""
        directions = [normal]
        if bends.is_convex[point]:
            directions = [bends.mitres[point]]
            if bends.is_blunted[point]:
                directions.append(normal)
        foot = line.points[point]
        return [foot, *(foot + height * direction for direction in directions)]

    polygons = [
        shapely.Polygon(
            [*side(k + 1, heights[k, 1], normal), *reversed(side(k, heights[k, 0], normal))]
        )
        for k, normal in enumerate(normals)
    ]
    return shapely.buffer(polygons, 0)  # which mends any that crosses itself


def _strips(line: FrameLine, heights: Array, plating: shapely.Geometry) -> Array:
    """Return the area on each segment, up to (n, 2) heights at its ends or to plating in the way."""
    along = unit(np.diff(line.points, axis=0))
    normals = left_of(along)
    strips = _strip_polygons(line, heights, normals)
    middles = (line.points[:-1] + line.points[1:]) / 2
    just_inside = shapely.points(middles + HAIRLINE * normals)
    is_cut = shapely.intersects(plating, shapely.buffer(strips, -_TOUCHING))
    for k in np.flatnonzero(is_cut):
        plating_nearby = plating & strips[k].buffer(0.01)
        outlines = shapely.union(strips[k].boundary, plating_nearby, grid_size=GRID)
        parts = shapely.get_parts(shapely.polygonize(shapely.get_parts(outlines)))
        strips[k] = shapely.union_all(parts[shapely.contains(parts, just_inside[k])])
    return strips


def _square_ends(line: FrameLine) -> list[list[Array]]:
    """Return the line across the web at each end of a frame line. A ring has none."""
    if line.closed:
        return []
    along = np.diff(line.points, axis=0)
    heights = line.gaps + line.depths
    return [
        [line.points[end], line.points[end] + heights[end] * left_of(unit(along[end]))]
        for end in (0, -1)
    ]


def _knees(
    web: shapely.Geometry,
    all_webs: shapely.Geometry,
    plating: shapely.Geometry,
    radius: float,
    longest: float,
) -> list[shapely.Geometry]:
    """Return the areas that round the inner corners of one frame's web."""
    facets = max(_KNEE_FACETS, round(np.pi / 2 * radius / longest))
    # Growing the webs and shrinking them again leaves every inner corner filled to that radius.
    rounded = offset(all_webs, radius).buffer(-radius - _TOUCHING, quad_segs=facets)
    return [
        knee
        for knee in shapely.get_parts(rounded - all_webs)
        if knee.area > _SMALLEST_KNEE and knee.distance(web) < _TOUCHING < knee.distance(plating)
    ]


def _butted(webs: list[shapely.Geometry], bare: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """Return the webs without the tips of ramps that reach into a frame on the plating opposite.

    Args:
        webs: The web of each frame, with its ramps.
        bare: The same without them.
    """
    butted = []
    for index, web in enumerate(webs):
        others = merged([*bare[:index], *bare[index + 1 :]])
        overlaps = shapely.get_parts(shapely.intersection(web, others, grid_size=GRID))
        tips = [each for each in overlaps if each.area and each.distance(bare[index]) > _TOUCHING]
        butted.append(shapely.difference(web, merged(tips), grid_size=GRID) if tips else web)
    return butted


def frame_bands(
    section: Section,
    frames: Sequence[tuple[Frame, bool]],
    longest: float = np.inf,
    *,
    plates: Sequence[shapely.Geometry] = (),
    one_sided: bool = True,
) -> Bands:
    """Return the webs of the frames that stand at one x.

    Args:
        section: The cross-section there.
        frames: Each frame, and whether it floats.
        longest: A knee has three facets to a right angle, or more if they would be longer than
            this, in metres.
        plates: The areas of the transverse plates there, whose edges a frame may land on.
        one_sided: Whether the webs on the centreline that have no mirror image are among them.
    """
    plate_edges = shapely.get_rings(shapely.get_parts(plates))
    footholds = Footholds(
        shapely.multilinestrings([*shapely.get_parts(section.plating), *plate_edges])
    )
    strips_of = defaultdict(list)
    own_strips_of = defaultdict(list)
    gaps: list[shapely.Geometry] = []
    ends = []
    for line in frame_lines(section, frames, one_sided):
        if np.isnan(line.gaps).any():
            frame, _ = frames[line.frames[0]]
            raise InputError(
                f'frame "{frame.name}": floats, but its strakes have no stiffeners '
                'to sit on. Add some, or set connection = "fixed".'
            )
        strips = _strips(line, _by_segment(line.gaps + line.depths), section.plating)
        own_strips = strips
        if not np.allclose(_by_segment(line.depths), line.own_depths):
            own_strips = _strips(line, _by_segment(line.gaps) + line.own_depths, section.plating)
        for index, strip, own_strip in zip(line.frames, strips, own_strips, strict=True):
            strips_of[index].append(strip)
            own_strips_of[index].append(own_strip)
        for segment, wedge in wedges(line, footholds):
            strips_of[line.frames[segment]].append(wedge)
            own_strips_of[line.frames[segment]].append(wedge)
        if line.gaps.any():
            gaps += list(_strips(line, _by_segment(line.gaps), section.plating))
        ends += _square_ends(line)

    webs = [merged(strips_of[index]) for index in range(len(frames))]
    all_webs = merged(webs)
    if len(frames) > 1:
        webs = _butted(webs, [merged(own_strips_of[index]) for index in range(len(frames))])
    # Where two frames round one corner, the wider knee goes first and leaves the other nothing.
    widest_first = sorted(range(len(frames)), key=lambda k: -frames[k][0].corner_radius_m)
    for index in widest_first:
        frame, _ = frames[index]
        if frame.corner_radius_m:
            knees = _knees(webs[index], all_webs, section.plating, frame.corner_radius_m, longest)
            webs[index] = merged([webs[index], *knees])
            all_webs = merged([all_webs, *knees])
    return Bands(webs, merged(gaps), shapely.MultiLineString(ends))
