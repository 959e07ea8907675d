"""Cuts all the flat plates of a model to fit the hull and each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.geometry import graph
from hullfem.geometry.cross_section import Section
from hullfem.geometry.curves import FAR
from hullfem.geometry.flats.blanks import blanks_of, folded
from hullfem.geometry.flats.bulkheads import blanks_of_bulkhead
from hullfem.geometry.flats.fitting import GAP, Traces, closeness, faces_between, mostly_in, united
from hullfem.geometry.flats.flat import Flat, overlap
from hullfem.geometry.flats.outfitting import with_holes, with_ribs, within_length
from hullfem.geometry.flats.planes import (
    COPLANAR,
    Plane,
    ahead_of,
    lines_of,
    polygons_of,
    square_to,
    trace_of_area,
    within_box,
)
from hullfem.geometry.flats.walls import Met, Walls
from hullfem.geometry.outfit import port_box
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.transverse import plate_area
from hullfem.model.members import Bulkhead
from hullfem.model.model import Model
from hullfem.model.outfit import SpreadMass
from hullfem.units import MM

_ON_THE_PLATE = 0.05
"""How far, in metres, `contains_m` may be from its plate."""


def has_flats(model: Model) -> bool:
    """Say whether a model has any [[plate]], or any corrugated or raked bulkhead."""
    return bool(model.plates) or any(entry.is_shaped for entry in model.transverse_plates)


def title(flat: Flat) -> str:
    """Return words for a plate and its place, to begin a message."""
    kind = "bulkhead" if flat.bulkhead else "plate"
    x, y, z = flat.centre.round(3) + 0.0
    return f'{kind} "{flat.member.name}" near ({x:g}, {y:g}, {z:g})'


class Neighbours:
    """Plates that are being fitted to each other, one after another.

    Args:
        flats: The plates.
        closeness: One that is within this of another's plane, in metres, lies in it.

    Attributes:
        flats: The plates as they are so far. One that is replaced may grow by the gap at most.
    """

    def __init__(self, flats: Sequence[Flat], closeness: float) -> None:
        self._closeness = closeness
        self.flats = list(flats)
        self._boxes = np.array([flat.box for flat in flats]).reshape(-1, 2, 3)

    def met_by(self, index: int, reach: float) -> Met:
        """Return where the others meet the plane of one. Those before it cover it.

        An edge of another that is within `reach` of the plane, in metres, is taken to be on it.
        """
        flat = self.flats[index]
        met = Met([], [], [], [])
        for k in overlap(self._boxes, flat.box, 2 * GAP):
            other = self.flats[k]
            if k == index or not len(other.corners):
                continue
            if np.abs(flat.plane.heights(other.corners)).max() < self._closeness:
                area = flat.plane.projected(other.area - other.holes, other.plane)
                met.plating.extend(lines_of(area))
                if k < index:
                    met.covered.append(area)
            else:
                met.plating.extend(
                    trace_of_area(flat.plane, other.plane.normal, other.sides, reach)
                )
        return met


def _faces(flat: Flat, traces: Sequence[Array]) -> Array:
    """Return the parts into which some traces divide a plate."""
    faces = faces_between([*lines_of(flat.area), *traces])
    return faces[mostly_in(flat.area, faces)]


def _is_under_hull_plating(section: Section, y: float, z: float) -> bool:
    lines = [points for plate, points in section.whole if plate.strake.exposure != "house"]
    return shapely.MultiLineString(lines).intersects(shapely.LineString([(y, z), (y, FAR)]))


class Flats:
    """The flat plates of a hull, trimmed when first asked for.

    Args:
        framing: The rest of the hull. It is kept as an attribute.
    """

    def __init__(self, framing: Framing) -> None:
        self.framing = framing
        self._model = framing.model
        self._closeness = closeness(self._model.mesh.size_mm * MM)
        self._walls = Walls(framing, self._closeness)
        self._filled_by = cache(plate_area)

    @cached_property
    def blanks(self) -> list[Flat]:
        """The plates as they are drawn. Those of the bulkheads come first, and so have the place."""
        model = self._model
        blanks = []
        for placed in (each for own in self.framing.placed.values() for each in own):
            if isinstance(placed.entry, Bulkhead) and placed.entry.is_shaped:
                with located(f'bulkhead "{placed.name}"'):
                    blanks += blanks_of_bulkhead(model, self.framing.sections, placed)
        for entry in model.plates:
            with located(f'plate "{entry.name}"'):
                blanks += [each for flat in blanks_of(model, entry) for each in folded(model, flat)]
        return blanks

    @cached_property
    def ends(self) -> list[Plane]:
        """The planes that cut off the hull. Each keeps what its normal points to."""
        return [flat.plane for flat in self.blanks if flat.entry.ends_hull]

    def _is_kept(self, flat: Flat, point: Array) -> bool:
        """Say whether trimming keeps a point of a plate."""
        x, y, z = point
        section = self.framing.sections.at(float(np.clip(x, *self._model.extent)))
        if flat.bulkhead:
            return bool(shapely.intersects_xy(self._filled_by(section, flat.bulkhead), y, z))
        if section.enclosed.is_empty:  # A panel has no inside.
            return True
        if flat.entry.role == "deckhouse":
            return not _is_under_hull_plating(section, y, z)
        return bool(shapely.intersects_xy(section.enclosed, y, z))

    def _within_ends(self, flat: Flat) -> Flat:
        area = within_length(self._model.extent, flat).area
        limits = [*self.ends, *([square_to(1, 0.0)] if self._model.hull.symmetric else [])]
        for limit in limits:
            area = ahead_of(limit, flat.plane, area)
        return replace(flat, area=area)

    def _trimmed_to_hull(self, flat: Flat, met: Met) -> Flat:
        if not flat.entry.trim or not self._model.strakes or flat.area.is_empty:
            return flat
        faces = _faces(flat, [*met.plating, *met.lids])
        points = flat.plane.corners(shapely.point_on_surface(faces))
        is_kept = np.array([self._is_kept(flat, point) for point in points], bool)
        return replace(flat, area=united(faces[is_kept]))

    def _around_its_point(self, flat: Flat, traces: Sequence[Array]) -> Flat:
        point = flat.placed(flat.entry.contains_m)
        if self._model.hull.symmetric:
            point[1] = abs(point[1])
        faces = _faces(flat, traces)
        distances = shapely.distance(faces, shapely.Point(flat.plane.local(point)))
        if abs(flat.plane.heights(point)) > _ON_THE_PLATE or distances.min() > _ON_THE_PLATE:
            raise InputError(f'{title(flat)}: "contains_m" is not on it. Move that point.')
        return replace(flat, area=faces[distances.argmin()])

    def _free_edges(self, flat: Flat, traces: Sequence[Array]) -> shapely.Geometry:
        """Return the outer edges that are on no other member, and on no limit of the model."""
        limits = [square_to(0, x) for x in self._model.extent] if self._model.strakes else []
        if self._model.hull.symmetric:
            limits.append(square_to(1, 0.0))
        cuts = [line for each in limits for line in flat.lines_in(each)]
        held = shapely.MultiLineString([*traces, *cuts]).buffer(graph.WELD, quad_segs=2)
        return shapely.MultiLineString(lines_of(flat.area.boundary - held - flat.holes))

    def _finished(self, flat: Flat, walls: Met, others: Met) -> Flat:
        plating = [*walls.plating, *others.plating]
        with located(title(flat)):
            flat = with_ribs(self._model, flat, plating)
        supports = (*plating, *walls.webs)
        return replace(
            flat,
            supports=supports,
            hull_traces=(*walls.plating, *walls.webs),
            free_edges=self._free_edges(flat, supports),
        )

    def _check_all_are_left(self, flats: Sequence[Flat], problem: str) -> None:
        """Refuse an entry of which nothing is left. One of a repeated entry is only noted."""
        left = {flat.member.entry for flat in flats if not flat.area.is_empty}
        for blank in self.blanks:
            if blank.member.entry not in left:
                raise InputError(f"{title(blank)}: {problem}")

    @cached_property
    def all(self) -> list[Flat]:
        """Every plate, trimmed and with its openings and stiffeners."""
        inside = [self._within_ends(blank) for blank in self.blanks]
        self._check_all_are_left(inside, 'lies beyond the ends of the hull. Check "corners_m".')
        inside = [self._walls.down_to_plating(flat) for flat in inside]
        walls = [self._walls.met_by(flat) for flat in inside]
        plates = Neighbours([*map(self._trimmed_to_hull, inside, walls)], self._closeness)
        self._check_all_are_left(
            plates.flats,
            "lies outside the hull, or if it is a deckhouse wall inside, so trimming leaves nothing. "
            'Move it, or set "trim = false".',
        )
        for k, flat in enumerate(plates.flats):
            if flat.entry.contains_m and not flat.area.is_empty:
                traces = [*walls[k].plating, *walls[k].webs, *plates.met_by(k, GAP).plating]
                plates.flats[k] = self._around_its_point(flat, traces)
        for k, flat in enumerate(plates.flats):
            others = plates.met_by(k, GAP)
            area = flat.area
            for covered in (*walls[k].covered, *others.covered):
                area = polygons_of(area - covered)
            area = Traces([*walls[k].plating, *walls[k].webs, *others.plating]).fitted(area)
            parts = [each for each in shapely.get_parts(area) if each.buffer(-graph.WELD).area]
            flat = replace(flat, area=shapely.MultiPolygon(parts))
            with located(f'"{flat.member.name}"'):
                plates.flats[k] = with_holes(self._model, flat) if parts else flat
        self._check_all_are_left(
            plates.flats, "other members already lie in all of its place. Move it, or remove it."
        )
        flats = [
            self._finished(flat, walls[k], plates.met_by(k, COPLANAR))
            for k, flat in enumerate(plates.flats)
            if not flat.area.is_empty
        ]
        self._check_openings(flats)
        return flats

    def under(self, mass: SpreadMass) -> Iterator[tuple[float, Array]]:
        """Yield the area, in m², and the centre of each part of a plate that a mass lies on.

        In a symmetric hull those are the port halves.
        """
        model = self._model
        is_on_plates = any(plate.name in mass.on for plate in model.plates)
        for flat in self.all if is_on_plates else ():
            if flat.member.entry in mass.on:
                part = within_box(port_box(model, mass), flat.plane, flat.area - flat.holes)
                share = 0.5 if model.hull.symmetric and flat.is_on_centreline else 1.0
                if part.area:
                    yield share * part.area, flat.plane.corners(part.centroid)[0]

    def _check_openings(self, flats: Sequence[Flat]) -> None:
        names = {flat.member.entry for flat in flats}
        for opening in self._model.openings:
            for name in names.intersection(opening.on):
                own = (
                    each for flat in flats if flat.member.entry == name for each in flat.openings
                )
                moved_back = {"centre_m": opening.centre_m}
                if not any(each.model_copy(update=moved_back) == opening for each in own):
                    raise InputError(
                        f'opening "{opening.name}": is not in "{name}". Check "centre_m".'
                    )
