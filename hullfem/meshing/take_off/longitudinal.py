"""Weighs strakes, girders and stiffeners, from one cross-section to the next."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.cross_section import Longitudinal, Plate, Section, limits_of
from hullfem.geometry.curves import Y, Z, girths_along
from hullfem.geometry.graph import WELD
from hullfem.geometry.outfit import longitudinal_openings, port_box, port_centre
from hullfem.geometry.topology.members import Member, longitudinal_member, strake_member
from hullfem.geometry.topology.parts import at_x
from hullfem.meshing.parts import ALONG, flange_share
from hullfem.meshing.plates.openings import NEAR_THE_PLANE, greatest_rise
from hullfem.meshing.swept.slices import is_one_beam
from hullfem.meshing.take_off.tally import Tally
from hullfem.model.cases import Boxed
from hullfem.model.members import Stiffeners
from hullfem.model.model import Model
from hullfem.model.outfit import Opening
from hullfem.model.schema import TOLERANCE, within

_EDGE_ON = 0.5
"""Plating whose normal has less than this along an opening's is not cut by it."""


class Cut(NamedTuple):
    """The cross-section at some x."""

    x: float
    section: Section


@dataclass(frozen=True, eq=False)
class Patches:
    """Small flat pieces of one strake or web.

    Attributes:
        areas: The area of each, in square metres. That of a piece in an opening is negative.
        centres: The (n, 3) centre of each.
    """

    areas: Array
    centres: Array

    def within(self, model: Model, entry: Boxed) -> Array:
        """Return a mask of those that are within an entry's limits."""
        least, greatest = port_box(model, entry).T
        return ((self.centres > least - TOLERANCE) & (self.centres < greatest + TOLERANCE)).all(1)


class _Length(NamedTuple):
    """A longitudinal from one cross-section to the next."""

    aft: Longitudinal
    forward: Longitudinal
    aft_x: float
    forward_x: float

    @property
    def is_central(self) -> bool:
        return bool(self.aft.root[Y] < TOLERANCE)


def _lines(row: Sequence[_Length], point_of: Callable[[Longitudinal], Array]) -> Array:
    """Return the (n, 2, 3) aft and forward ends of the line through one point of each length."""
    return np.array(
        [
            [[each.aft_x, *point_of(each.aft)], [each.forward_x, *point_of(each.forward)]]
            for each in row
        ]
    )


def _triangles_between(lines: Array, others: Array) -> Array:
    """Return the (2n, 3, 3) triangles between pairs of lines, from their (n, 2, 3) ends."""
    corners = np.concatenate([lines, others], axis=1)
    return corners[:, [[0, 1, 3], [0, 3, 2]]].reshape(-1, 3, 3)


def _girths_at_limits(line: Array, limits: Sequence[tuple[int, float]]) -> Array:
    """Return the girths of a polyline's points, and those at which its y or z passes a limit."""
    girths = girths_along(line)
    found = [girths]
    for axis, value in limits:
        excess = line[:, axis] - value
        k = np.flatnonzero(excess[:-1] * excess[1:] < 0)
        found.append(girths[k] + np.diff(girths)[k] * excess[k] / (excess[k] - excess[k + 1]))
    return np.concatenate(found)


def _points_at(line: Array, girths: Array) -> Array:
    own = girths_along(line)
    return np.column_stack([np.interp(girths, own, line[:, axis]) for axis in (Y, Z)])


def _matching_girths(aft: Plate, forward: Plate) -> Array:
    """Return rising rows of girths on two plates that one line along the ship joins."""

    def by_label(plate: Plate) -> dict[object, float]:
        pairs = zip(girths_along(plate.points), plate.labels, strict=True)
        return {label: girth for girth, labels in pairs for label in labels}

    on_aft = by_label(aft)
    on_forward = by_label(forward)
    shared = on_aft.keys() & on_forward.keys()
    pairs = np.array(sorted((on_aft[label], on_forward[label]) for label in shared))
    return np.maximum.accumulate(pairs, axis=0)


def _areas_and_centres(triangles: Array) -> tuple[Array, Array]:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return np.linalg.norm(normals, axis=1) / 2, triangles.mean(axis=1)


def _cut_from(triangles: Array, opening: Opening, centre: Array) -> Iterator[tuple[float, Array]]:
    """Yield the area and centre of what an opening takes out of each of some triangles."""
    normals = unit(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))
    in_section = shapely.convex_hull(shapely.multipoints(triangles[:, :, 1:]))
    distances = shapely.distance(in_section, shapely.Point(centre[1:]))
    nearest = distances < distances.min() + WELD
    square = unit(normals[nearest].sum(axis=0))  # the opening is drawn as seen along this
    lifts = np.abs((triangles - centre) @ square).min(axis=1)
    if lifts[nearest].min() > NEAR_THE_PLANE:
        return
    across = unit(np.cross(square, ALONG))
    axes = np.array([np.cross(across, square), across])
    is_near = (lifts <= greatest_rise(opening)) & (normals @ square > _EDGE_ON)
    hole = opening.outline(np.zeros(2))
    for corners, normal in zip(triangles[is_near], normals[is_near], strict=True):
        taken = shapely.Polygon((corners - centre) @ axes.T) & hole
        if taken.area:
            seen = centre + np.array(taken.centroid.coords[0]) @ axes
            facing = normal @ square
            yield taken.area / facing, seen + (corners[0] - seen) @ normal / facing * square


def _by_name(section: Section, x: float) -> dict[str, Longitudinal]:
    """Return those of a section's longitudinals whose entries go on to some x."""
    return {each.name: each for each in section.longitudinals if within(x, limits_of(each))}


class LongitudinalTakeOff:
    """Adds the longitudinal members to a tally, a length at a time.

    Attributes:
        plating: The patches of each strake so far, by its name.
        used_inserts: The indices of the model's inserts that have replaced something.
    """

    def __init__(self, tally: Tally) -> None:
        self.tally = tally
        self.model = tally.model
        self.openings = longitudinal_openings(self.model)
        self.plating: dict[str, list[Patches]] = {each.name: [] for each in self.model.strakes}
        self.used_inserts: set[int] = set()
        self._limits = [
            (axis, value)
            for entry in (*self.model.inserts, *self.model.masses)
            for axis, limits in zip((Y, Z), port_box(self.model, entry)[1:], strict=True)
            for value in limits[np.isfinite(limits)]
        ]

    def add_length(self, aft: Cut, forward: Cut) -> None:
        """Add what runs from one cross-section to the next. No insert or opening ends between."""
        self._add_strakes(aft, forward)
        middle = (aft.x + forward.x) / 2
        ahead = _by_name(forward.section, middle)
        rows = defaultdict(list)
        for name, each in _by_name(aft.section, middle).items():
            if name in ahead:
                length = _Length(each, ahead[name], aft.x, forward.x)
                if not self._is_cut_by_an_opening(length):
                    rows[id(each.entry), each.strake.name, length.is_central].append(length)
        for row in rows.values():
            self._add_row(row)

    def _add_strakes(self, aft: Cut, forward: Cut) -> None:
        aft_plates = {plate.strake.name: plate for plate in aft.section.plates}
        forward_plates = {plate.strake.name: plate for plate in forward.section.plates}
        for strake in self.model.strakes:
            first = aft_plates.get(strake.name)
            second = forward_plates.get(strake.name)
            tapers_out = strake.follows_hull and not strake.x_m
            if first and second:
                matching = _matching_girths(first, second)
                triangles = self._ruled(first.points, second.points, matching, aft.x, forward.x)
            elif first and tapers_out:
                triangles = _fan(first, aft.x, forward)
            elif second and tapers_out:
                triangles = _fan(second, forward.x, aft)
            else:
                continue
            plate = first or second
            assert plate
            member = strake_member(strake)
            patches = self._less_openings(member, triangles)
            self._add_sheet(member, patches, strake.thickness, plate.is_on_centreline)
            self.plating[strake.name].append(patches)

    def _ruled(
        self, aft: Array, forward: Array, matching: Array, aft_x: float, forward_x: float
    ) -> Array:
        """Return (n, 3, 3) triangles of the surface between two polylines with matching girths."""
        on_aft, on_forward = matching.T
        from_forward = np.interp(_girths_at_limits(forward, self._limits), on_forward, on_aft)
        aft_girths = np.unique([*_girths_at_limits(aft, self._limits), *from_forward])
        forward_girths = np.interp(aft_girths, on_aft, on_forward)
        # Plating that has only just begun at one edge matches a single girth of the other line.
        aft_girths = np.array([0, *aft_girths, np.inf])
        forward_girths = np.array([0, *forward_girths, np.inf])
        aft_points = at_x(_points_at(aft, aft_girths), aft_x)
        forward_points = at_x(_points_at(forward, forward_girths), forward_x)
        lines = np.stack([aft_points, forward_points], axis=1)
        return _triangles_between(lines[:-1], lines[1:])

    def _openings_between(self, name: str, aft: float, forward: float) -> list[Opening]:
        middle = (aft + forward) / 2
        return [
            each
            for each in self.openings
            if name in each.on and abs(middle - each.centre_m[0]) < each.length_m / 2
        ]

    def _less_openings(self, member: Member, triangles: Array) -> Patches:
        places = triangles[:, :, 0]
        triangles = self.tally.triangles_in_hull(triangles)
        areas, centres = _areas_and_centres(triangles)
        for opening in self._openings_between(member.entry, places.min(), places.max()):
            for area, centre in _cut_from(triangles, opening, port_centre(self.model, opening)):
                areas = np.append(areas, -area)
                centres = np.vstack([centres, centre])
        is_real = np.abs(areas) > 1e-12
        return Patches(areas[is_real], centres[is_real])

    def _add_sheet(self, member: Member, patches: Patches, thickness: float, central: bool) -> None:
        """Add plating of some thickness, with any inserts in it. The last insert counts."""
        insert_of = np.full(len(patches.areas), -1)
        for index, insert in enumerate(self.model.inserts):
            if member.entry in insert.on and (inside := patches.within(self.model, insert)).any():
                insert_of[inside] = index
                self.used_inserts.add(index)
        for index in np.unique(insert_of):
            own = insert_of == index
            part = member if index < 0 else member.with_insert(self.model.inserts[index])
            own_thickness = thickness if index < 0 else part.thickness
            self.tally.add(part, own_thickness * patches.areas[own], patches.centres[own], central)

    def _is_cut_by_an_opening(self, length: _Length) -> bool:
        """Say whether a length of stiffener is in an opening. A girder spans one, unless it is cut."""
        entry = length.aft.entry
        for opening in self._openings_between(
            length.aft.strake.name, length.aft_x, length.forward_x
        ):
            if not isinstance(entry, Stiffeners) and entry.name not in opening.cuts:
                continue
            ((aft, forward),) = _lines([length], lambda each: each.root)
            centre = port_centre(self.model, opening)
            abreast = aft + (centre[0] - aft[0]) / (forward[0] - aft[0]) * (forward - aft)
            if np.linalg.norm(abreast - centre) < opening.width_m / 2 - WELD:
                return True
        return False

    def _add_webs(self, member: Member, row: Sequence[_Length]) -> None:
        """Add webs of shells. Those of girders may have openings and inserts."""
        first = row[0].aft
        thickness = first.profile.web_thickness * first.web_mass_share
        if member.kind == "stiffener":
            roots = _lines(row, lambda each: each.root)
            tips = _lines(row, lambda each: each.tip)
            triangles = self.tally.triangles_in_hull(_triangles_between(roots, tips))
            areas, centres = _areas_and_centres(triangles)
            self.tally.add(member, thickness * areas, centres, row[0].is_central)
            return
        for length in row:
            webs = [np.array([each.root, each.tip]) for each in (length.aft, length.forward)]
            matching = np.array([[0, 0], [length.aft.reach, length.forward.reach]])
            triangles = self._ruled(webs[0], webs[1], matching, length.aft_x, length.forward_x)
            patches = self._less_openings(member, triangles)
            self._add_sheet(member, patches, thickness, length.is_central)

    def _add_row(self, row: Sequence[_Length]) -> None:
        """Add longitudinals that are alike but for their places."""
        first = row[0].aft
        central = row[0].is_central
        member = longitudinal_member(first)
        profile = first.profile
        if is_one_beam(self.model, first):
            axes = _lines(row, lambda each: each.root + each.to_centroid)
            self.tally.add_lines(member, profile.constants().area, axes, central)
            return
        self._add_webs(member, row)
        flange = profile.flange
        if flange.area:
            axes = _lines(row, lambda each: each.tip + flange.offset * each.sideways)
            area = flange.area * flange_share(flange, profile.web_thickness)
            self.tally.add_lines(member, area, axes, central)


def _fan(plate: Plate, x: float, narrow: Cut) -> Array:
    """Return the triangles of a strake that tapers to the nearest edge of the shell in a section."""
    shell = [
        each for each in narrow.section.plates if each.strake.follows_hull
    ] or narrow.section.plates
    edges = np.vstack([each.points[[0, -1]] for each in shell])
    distances = shapely.distance(shapely.LineString(plate.points), shapely.points(edges))
    base = at_x(plate.points, x)
    point = np.broadcast_to(at_x(edges[distances.argmin()], narrow.x), base[1:].shape)
    return np.stack([base[:-1], point, base[1:]], axis=1)
