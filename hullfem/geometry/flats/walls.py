"""The swept hull as surfaces in space, to find where it meets the plane of a plate."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.areas import offset
from hullfem.geometry.cross_section import Plate, Section
from hullfem.geometry.flats.fitting import GAP, covered_by, straightened, united
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.planes import (
    cross_section_at,
    lines_of,
    polygons_of,
    sides_of,
    trace_of_area,
    traces_of_facets,
)
from hullfem.geometry.lofting import shape_changes
from hullfem.geometry.topology.framing import Framing, follow, girths_of_lines
from hullfem.geometry.topology.parts import at_x
from hullfem.model.members import Frame, Girder
from hullfem.model.schema import TOLERANCE

_STEP = 0.5
"""A lofted hull is taken as ruled between cross-sections at most this far apart, in metres."""


class Met(NamedTuple):
    """What meets the plane of a plate, in its coordinates.

    Attributes:
        plating: The traces of strakes, transverse plates and other flat plates.
        webs: Those of the webs of frames, girders and stiffeners.
        lids: Those of the surface that would close an open hull.
        covered: The areas of the members that lie in the plane.
    """

    plating: list[Array]
    webs: list[Array]
    lids: list[Array]
    covered: list[shapely.Geometry]


class _Facets(NamedTuple):
    """The (n, 4, 3) corners of the surfaces between two cross-sections.

    Those of `beams` are the webs of the stiffeners that the mesh has as beams.
    """

    plating: Array
    webs: Array
    lids: Array
    beams: Array


def _ruled(aft: Array, forward: Array) -> Array:
    """Return the facets between two rows of as many points."""
    return np.stack([aft[:-1], forward[:-1], forward[1:], aft[1:]], axis=1)


def _matched(aft: Plate, forward: Plate) -> tuple[Array, Array]:
    """Return as many points on two sections of a strake, which lines along the ship join."""
    if aft is forward:
        return aft.points, aft.points
    here, there = girths_of_lines(aft), girths_of_lines(forward)
    shared = sorted((here[label], there[label]) for label in here.keys() & there.keys())
    lines = [shapely.LineString(plate.points) for plate in (aft, forward)]
    rungs = np.maximum.accumulate([(0, 0), *shared, shapely.length(lines)], axis=0)
    numbers = np.arange(len(rungs))
    places = [numbers]
    for line, girths in zip(lines, rungs.T, strict=True):
        steps = np.linalg.norm(np.diff(shapely.get_coordinates(line), axis=0), axis=1)
        places.append(np.interp(np.cumsum(steps), girths, numbers))
    wanted = np.unique(np.concatenate(places))
    first, second = (
        shapely.line_interpolate_point(line, np.interp(wanted, numbers, girths))
        for line, girths in zip(lines, rungs.T, strict=True)
    )
    return shapely.get_coordinates(first), shapely.get_coordinates(second)


def _tapering_out(wide: Section, narrow: Section) -> Iterator[tuple[Array, Array]]:
    """Yield each strake of the shell that tapers out, and as many copies of the point it ends in."""
    going_on = {plate.strake.name for plate in narrow.plates}
    for plate in wide.plates:
        strake = plate.strake
        if strake.follows_hull and not strake.x_m and strake.name not in going_on:
            ends, arrived = follow(wide, narrow, plate.points[[0, -1]])
            if arrived.any():
                yield plate.points, np.broadcast_to(ends[arrived][0], plate.points.shape)


def _lid(section: Section) -> Array | None:
    """Return the two ends of the line that closes an open section, in the order of their y."""
    if section.enclosed.is_empty:
        return None
    for ring in lines_of(section.enclosed):
        is_open = ~shapely.dwithin(section.plating, shapely.points((ring[1:] + ring[:-1]) / 2), GAP)
        if is_open.any():
            ends = ring[is_open.argmax() :][:2]
            return ends[np.argsort(ends[:, 0])]
    return None


class Walls:
    """The strakes, webs and transverse plates of a hull. In a symmetric one, the port half.

    Args:
        framing: The hull.
        closeness: A member that is within this of a plane, in metres, lies in it.
    """

    def __init__(self, framing: Framing, closeness: float) -> None:
        self._closeness = closeness
        self._framing = framing
        self._facets = cache(self._find_facets)
        self._lid = cache(_lid)

    @cached_property
    def _stations(self) -> Array:
        places = shape_changes(self._framing.model)
        stations = places[:1]
        for aft, forward in pairwise(places):
            count = 1 if self._framing.is_prismatic else int(np.ceil((forward - aft) / _STEP))
            stations += np.linspace(aft, forward, count + 1)[1:].tolist()
        return np.array(stations)

    def _find_facets(self, aft_x: float, forward_x: float) -> _Facets:
        framing = self._framing
        if framing.is_prismatic:
            aft = forward = framing.sections.at((aft_x + forward_x) / 2)
        else:
            aft, forward = framing.sections.at(aft_x), framing.sections.at(forward_x)

        def facets(rows: list[tuple[Array, Array]]) -> Array:
            found = [_ruled(at_x(first, aft_x), at_x(second, forward_x)) for first, second in rows]
            return np.concatenate([np.zeros((0, 4, 3)), *found])

        ahead = {plate.strake.name: plate for plate in forward.plates}
        plating = [_matched(p, ahead[p.strake.name]) for p in aft.plates if p.strake.name in ahead]
        plating += _tapering_out(aft, forward)
        plating += [(point, row) for row, point in _tapering_out(forward, aft)]

        has_shell_webs = framing.model.mesh.stiffeners != "beam"
        tops = {each.name: np.array([each.root, each.tip]) for each in forward.longitudinals}
        webs: list[tuple[Array, Array]] = []
        beams: list[tuple[Array, Array]] = []
        for each in aft.longitudinals:
            if each.name in tops:
                is_beam = not has_shell_webs and not isinstance(each.entry, Girder)
                rows = beams if is_beam or each.profile.is_tube else webs
                rows.append((np.array([each.root, each.tip]), tops[each.name]))
        first, second = self._lid(aft), self._lid(forward)
        lids = [] if first is None or second is None else [(first, second)]
        return _Facets(facets(plating), facets(webs), facets(lids), facets(beams))

    def _near(self, flat: Flat) -> _Facets:
        """Return the facets that come near to a plate."""
        low, high = flat.box + 2 * GAP * np.array([[-1], [1]])
        lengths = [(a, b) for a, b in pairwise(self._stations) if a <= high[0] and b >= low[0]]
        found = []
        for parts in zip(*(self._facets(*length) for length in lengths), strict=True):
            corners = np.concatenate(parts)
            is_near = (corners.min(axis=1) <= high) & (corners.max(axis=1) >= low)
            found.append(corners[is_near.all(axis=1)])
        return _Facets(*found)

    def down_to_plating(self, flat: Flat) -> Flat:
        """Return a plate that goes on to the foot of any stiffener of beams that it stands on.

        Such a stiffener has its nodes in the plating, and none at its top.
        """
        if not self._framing.model.strakes or flat.area.is_empty:
            return flat
        _, webs = traces_of_facets(flat.plane, self._near(flat).beams, TOLERANCE, self._closeness)
        feet = shapely.multilinestrings(shapely.linestrings(webs[:, :2]))
        strips = []
        for web in shapely.get_parts(covered_by(webs)):
            touching = polygons_of(flat.area & offset(web, GAP))
            if touching.length > 8 * GAP and touching.distance(feet) > GAP:
                points = shapely.points(shapely.get_coordinates(touching))
                strips.append(shapely.union_all(shapely.shortest_line(points, feet)).convex_hull)
        return replace(flat, area=united(np.array([flat.area, *strips]))) if strips else flat

    def _add_longitudinal(self, flat: Flat, met: Met) -> None:
        near = self._near(flat)
        pairs = ((near.plating, met.plating), (near.webs, met.webs), (near.lids, met.lids))
        for corners, traces in pairs:
            crossing, lying = traces_of_facets(flat.plane, corners, TOLERANCE, self._closeness)
            traces += straightened(crossing)
            if len(lying) and traces is not met.lids:
                met.covered.append(covered_by(lying))
                traces += lines_of(met.covered[-1])

    def _add_transverse(self, flat: Flat, met: Met) -> None:
        framing = self._framing
        for x, placed in framing.placed.items():
            if not flat.box[0, 0] - GAP <= x <= flat.box[1, 0] + GAP:
                continue
            plane = cross_section_at(x)
            lies_in_it = np.abs(flat.box[:, 0] - x).max() < self._closeness
            areas = framing.webs(framing.sections.at(x), placed).areas
            for each, area in zip(placed, areas, strict=True):
                traces = met.webs if isinstance(each.entry, Frame) else met.plating
                if lies_in_it:
                    met.covered.append(flat.plane.projected(area, plane))
                    traces += lines_of(met.covered[-1])
                else:
                    traces += trace_of_area(
                        flat.plane, plane.normal, sides_of(plane, area), TOLERANCE
                    )

    def met_by(self, flat: Flat) -> Met:
        """Return what meets the plane of a plate, on the plate and near it."""
        met = Met([], [], [], [])
        if self._framing.model.strakes and not flat.area.is_empty:
            self._add_longitudinal(flat, met)
            self._add_transverse(flat, met)
        return met
