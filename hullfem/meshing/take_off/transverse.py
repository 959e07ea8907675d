"""Weighs the frames and transverse plates at each station, with their flanges and stiffeners."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.areas import tidied
from hullfem.geometry.cross_section import Section
from hullfem.geometry.curves import FAR, Y, endless_line, left_of
from hullfem.geometry.frame_lines import web_mass_share
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.members import Member, bulkhead_stiffener_member, transverse_member
from hullfem.geometry.topology.parts import at_x
from hullfem.geometry.transverse import Placed, Webs, plate_flange
from hullfem.meshing.parts import ALONG, flange_share
from hullfem.meshing.swept.slices import is_one_beam
from hullfem.meshing.swept.stations import flange_limits
from hullfem.meshing.take_off.tally import Tally
from hullfem.model.members import Bulkhead, Frame
from hullfem.model.model import Model
from hullfem.model.profiles import Flange
from hullfem.model.schema import TOLERANCE, within

_STEP = 0.025
"""Outlines are cut into steps no longer than this, in metres, and each is free or not as a whole."""


class _FreeEdges(NamedTuple):
    """The (n, 2, 2) ends of the steps of a member's outline that get its flange, and its seat."""

    flanged: Array
    seated: Array


def _steps(lines: Sequence[shapely.Geometry] | Array) -> Array:
    """Return the (n, 2, 2) ends of short steps along some lines."""
    points, line = shapely.get_coordinates(shapely.segmentize(lines, _STEP), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def _lie_on(steps: Array, geometries: Sequence[shapely.Geometry]) -> Array:
    """Return a mask of the steps that run along or within some geometries, and do not just cross."""
    together = shapely.STRtree(geometries)
    mask = np.ones(len(steps), bool)
    for share in (0.1, 0.9):
        probes = shapely.points(steps[:, 0] + share * (steps[:, 1] - steps[:, 0]))
        near, _ = together.query(probes, "dwithin", 1.5 * TOLERANCE)
        mask &= np.isin(np.arange(len(steps)), near)
    return mask


def _own_area(webs: Webs, index: int, one_sided: bool) -> shapely.Geometry:
    """Return the part of a member that has no mirror image, or else the part that has one."""
    return tidied(webs.areas[index] & webs.one_sided) if one_sided else webs.mirrored_areas[index]


def _free_edges(
    model: Model, section: Section, webs: Webs, index: int, one_sided: bool = False
) -> _FreeEdges:
    """Return the edges of one member that are joined to no plating, web or other member."""
    joined_to = [shapely.LineString(plate.points) for plate in section.plates]
    joined_to += [
        shapely.LineString([each.root, each.tip])
        for each in section.longitudinals
        if not is_one_beam(model, each)
    ]
    areas = webs.areas if one_sided else webs.mirrored_areas
    joined_to += [area for other, area in enumerate(areas) if other != index]
    if one_sided:
        joined_to.append(webs.mirrored_areas[index])
    if section.symmetric:
        joined_to.append(shapely.LineString(endless_line(Y, 0.0)))
    steps = _steps(shapely.get_rings(shapely.get_parts(_own_area(webs, index, one_sided))))
    free = steps[~_lie_on(steps, joined_to)]
    middles = free.mean(axis=1)
    return _FreeEdges(flanged=free[webs.is_flanged(middles)], seated=free[webs.is_seat(middles)])


class TransverseTakeOff:
    """Adds the transverse members to a tally, a station at a time.

    Attributes:
        used_inserts: The indices of the model's inserts that have replaced something.
    """

    def __init__(self, tally: Tally, framing: Framing) -> None:
        self.tally = tally
        self.model = tally.model
        self.framing = framing
        self.used_inserts: set[int] = set()
        self._free_edges = cache(lambda *where: _free_edges(self.model, *where))

    def add_station(self, x: float, placed: Sequence[Placed]) -> None:
        """Add the members that stand at one x."""
        section = self.framing.sections.at(x)
        webs = self.framing.webs(section, placed)
        for index, each in enumerate(placed):
            entry = each.entry
            member = transverse_member(self.model, each)
            area = webs.areas[index]
            if isinstance(entry, Frame) and entry.as_beams:
                self._add_frame_of_beams(
                    entry, member, x, section, [*webs.areas, webs.cut_away[index]]
                )
            elif area.is_empty:
                continue
            elif isinstance(entry, Frame):
                share = web_mass_share(self.model, entry, each.floats)
                for central in (False,) if webs.one_sided.is_empty else (False, True):
                    own = _own_area(webs, index, central)
                    self._add_plate(member, own, x, share * member.thickness, central)
                    edges = self._free_edges(section, webs, index, central)
                    self._add_flange(member, entry.shape.flange, edges.flanged, x, central)
                    self._add_flange(member, entry.shape.seat, edges.seated, x, central)
            else:
                self._add_ribs(each, entry, webs.ribs[index], x)
                self._add_plate(member, area, x, member.thickness)
                if entry.flange:
                    edges = self._free_edges(section, webs, index)
                    self._add_flange(member, plate_flange(entry), edges.flanged, x)

    def _add_area(
        self, member: Member, area: shapely.Geometry, x: float, thickness: float, central: bool
    ) -> None:
        area = self.tally.area_in_hull(area, x)
        if area.area:
            centre = at_x(shapely.get_coordinates(area.centroid), x)
            self.tally.add(member, np.array([thickness * area.area]), centre, central)

    def _add_plate(
        self,
        member: Member,
        area: shapely.Geometry,
        x: float,
        thickness: float,
        central: bool = False,
    ) -> None:
        """Add a plate or a web, with any inserts in it. Where those overlap, the last counts."""
        replaced = []
        rest = area
        for index, insert in reversed(list(enumerate(self.model.inserts))):
            if member.entry in insert.on and within(x, insert.x_m):
                (least_y, greatest_y), (least_z, greatest_z) = port_box(self.model, insert)[
                    1:
                ].clip(-FAR, FAR)
                limits = shapely.box(least_y, least_z, greatest_y, greatest_z)
                if (area & limits).area:
                    self.used_inserts.add(index)
                replaced.append((member.with_insert(insert), rest & limits))
                rest = rest - limits
        self._add_area(member, rest, x, thickness, central)
        for part, own_area in reversed(replaced):
            self._add_area(part, own_area, x, part.thickness, central)

    def _add_flange(
        self, member: Member, flange: Flange, steps: Array, x: float, central: bool = False
    ) -> None:
        if not flange.area:
            return
        area = flange.area * flange_share(flange, member.thickness)
        middle = x + flange.offset
        if self.model.mesh.stiffeners == "shell":  # A flange of shells stops at the model's ends.
            aft, forward = np.clip(flange_limits(flange, x), *self.model.extent)
            area *= (forward - aft) / flange.width
            middle = (aft + forward) / 2
        self.tally.add_lines(member, area, at_x(steps, middle), central)

    def _add_ribs(self, placed: Placed, entry: Bulkhead, ribs: Sequence[Array], x: float) -> None:
        if entry.stiffeners is None:
            return
        member = bulkhead_stiffener_member(placed)
        constants = entry.stiffeners.shape.constants()
        sideways, up = constants.centroid
        for rib in ribs:
            ends = at_x(rib, x)
            y_axis = np.cross(ALONG, unit(ends[1] - ends[0]))
            axis = ends + sideways * y_axis + (up + entry.thickness / 2) * ALONG
            central = rib[:, Y].max() < TOLERANCE
            self.tally.add_lines(member, constants.area, axis[None], central)

    def _add_frame_of_beams(
        self,
        frame: Frame,
        member: Member,
        x: float,
        section: Section,
        covered: list[shapely.Geometry],
    ) -> None:
        constants = frame.shape.constants()
        _, up = constants.centroid
        for plate in section.plates:
            if plate.strake.name in frame.on:
                steps = _steps([shapely.LineString(plate.points)])
                steps = steps[~_lie_on(steps, covered)]
                inward = left_of(unit(steps[:, 1] - steps[:, 0]))
                axes = steps + (up + plate.strake.thickness / 2) * inward[:, None]
                self.tally.add_lines(member, constants.area, at_x(axes, x), plate.is_on_centreline)
