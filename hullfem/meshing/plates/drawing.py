"""Fits flat plates to the swept mesh, and draws the lines on each that its mesh must follow."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hullfem.arrays import Array, lengths
from hullfem.errors import InputError
from hullfem.geometry import graph
from hullfem.geometry.curves import FAR, left_of
from hullfem.geometry.flats.blanks import direction_in
from hullfem.geometry.flats.fitting import GAP, Traces, covered_by, straightened
from hullfem.geometry.flats.flat import Flat, Rib
from hullfem.geometry.flats.planes import (
    COPLANAR,
    lines_of,
    polygons_of,
    square_to,
    traces_of_facets,
)
from hullfem.geometry.flats.trimming import Neighbours, title
from hullfem.meshing.dividing import divisions
from hullfem.meshing.region import Region
from hullfem.model.schema import TOLERANCE

_CLEAR = 0.4
"""A rung is left out if an edge of its plate comes within this share of a row of it."""


@dataclass(frozen=True, eq=False)
class Drawing:
    """A plate, ready to be meshed. All is in its own plane.

    Attributes:
        flat: The plate.
        area: What its elements must cover.
        segments: The (n, 2, 2) ends of the lines that are its own, or shared with other plates.
            Those along the swept mesh are not among them.
        joints: The (m, 2) points at which it needs a node of the swept mesh.
        ribs: The line of each of the plate's stiffeners.
    """

    flat: Flat
    area: shapely.Geometry
    segments: Array
    joints: Array
    ribs: dict[Rib, Array]


@dataclass(frozen=True, eq=False)
class _OnMesh:
    """Where a plate's plane meets the swept mesh.

    Attributes:
        walls: The traces of plating and webs.
        covered: The area of the shells that lie in the plane.
    """

    walls: list[Array]
    covered: shapely.Geometry


class SweptShells:
    """The plating and the webs of the swept mesh, as they are before any is cut.

    Args:
        corners: Their (n, 4, 3) corners.
        tolerance: A node that is nearer to a plane than this, in metres, is on it.
    """

    def __init__(self, corners: Array, tolerance: float) -> None:
        self._corners = corners
        self.tolerance = tolerance
        self._low = corners.min(axis=1) - 2 * GAP
        self._high = corners.max(axis=1) + 2 * GAP

    def met_by(self, flat: Flat) -> _OnMesh:
        low, high = flat.box
        near = np.flatnonzero((self._low[:, 0] <= high[0]) & (self._high[:, 0] >= low[0]))
        near = near[((self._low[near] <= high) & (self._high[near] >= low)).all(axis=1)]
        walls, lying = traces_of_facets(
            flat.plane, self._corners[near], self.tolerance, self.tolerance
        )
        covered = covered_by(lying)
        outline = lines_of(covered.simplify(TOLERANCE / 10))
        return _OnMesh([*straightened(walls), *outline], covered)


def _marks(flat: Flat, region: Region) -> list[Array]:
    """Return the lines and the single points on a plate at which a region needs nodes."""
    marks = [line for axis, at in region.planes for line in flat.lines_in(square_to(axis, at))]
    places = [at for axis, at in region.planes if axis == 0]
    points = np.array([(x, y, z) for x in places for y, z in region.points]).reshape(-1, 3)
    on_plane = flat.plane.local(points[np.abs(flat.plane.heights(points)) < COPLANAR])
    return [*marks, *on_plane[shapely.dwithin(flat.area, shapely.points(on_plane), GAP), None]]


def _rungs(flat: Flat, whole: Array, size: float) -> list[Array]:
    """Return lines across a flange or a web, which give a corrugation even rows of elements.

    Args:
        flat: The flange or web.
        whole: The (n, 3) corners of all those of its member.
        size: The size of the elements, in metres.
    """
    if not flat.entry.corrugation or flat.middle_plane is None:
        return []
    middle = flat.middle_plane
    fold = direction_in(middle, flat.entry.corrugation.direction) @ middle.axes[:2]
    first, last = np.sort(whole @ fold)[[0, -1]]
    places, step = np.linspace(first, last, divisions(last - first, size) + 1, retstep=True)
    along = flat.plane.axes[:2] @ fold
    ends = np.outer([-FAR, FAR], left_of(along))
    lines = np.outer(places - flat.plane.origin @ fold, along)[:, None] + ends
    parts = shapely.get_parts(shapely.intersection(flat.area, shapely.linestrings(lines)))
    rungs = parts[shapely.length(parts) > GAP]
    room = (flat.area - flat.holes).buffer(graph.WELD)
    is_clear = room.covers(shapely.buffer(rungs, _CLEAR * step, cap_style="flat"))
    return [shapely.get_coordinates(rung)[[0, -1]] for rung in rungs[is_clear]]


def _drawn(flat: Flat, met: _OnMesh, others: list[Array], marks: list[Array]) -> Drawing:
    area = flat.area if flat.holes.is_empty else polygons_of(flat.area - flat.holes)
    on_mesh = met.walls
    supports = Traces([*met.walls, *others, *lines_of(area)])
    room = area.buffer(GAP / 2)
    parts = {rib: _within(rib.ends, room) for rib in flat.ribs}
    ribs = {rib: supports.drawn(ends) for rib, ends in parts.items() if len(ends)}
    lines = [*others, *lines_of(area), *ribs.values(), *marks]
    points, chains = graph.join([*on_mesh, *lines])

    taken = {tuple(edge) for edge in graph.edges_of(chains[: len(on_mesh)]).tolist()}
    edges = graph.edges_of(chains[len(on_mesh) :])
    edges = edges[[tuple(edge) not in taken for edge in edges.tolist()]]
    edges = edges[shapely.dwithin(area, shapely.points(points[edges].mean(axis=1)), graph.WELD)]
    is_on_mesh = np.zeros(len(points), bool)
    is_on_mesh[[node for edge in taken for node in edge]] = True
    # Two plates may meet a warped shell at one point, which is a little off the trace of each.
    walls = Traces(on_mesh)
    is_on_mesh |= Traces(flat.hull_traces).touch(points) & walls.touch(points, GAP)
    ends = np.unique(edges)
    middles = points[edges].mean(axis=1)
    is_along_wall = is_on_mesh[edges].all(axis=1) & walls.touch(middles, GAP / 2)
    is_needed = Traces([*others, *lines_of(flat.free_edges), *lines_of(flat.holes)]).touch(middles)
    edges = edges[is_needed | ~is_along_wall]
    return Drawing(flat, area, points[edges], points[ends[is_on_mesh[ends]]], ribs)


def _within(ends: Array, area: shapely.Geometry) -> Array:
    """Return the ends of the part of a straight line that is on an area; none if no part is."""
    found = shapely.get_coordinates(shapely.LineString(ends) & area)
    distances = lengths(found - ends[0])
    return found[[distances.argmin(), distances.argmax()]] if len(found) else found


def drawings(
    flats: Sequence[Flat], swept: SweptShells, region: Region, size: float
) -> list[Drawing]:
    """Return a drawing of each plate that has any area in a region of the mesh.

    The mesh's facets differ a little from those that the plates were trimmed to, so each plate is
    fitted once more.
    """
    plates = Neighbours(flats, swept.tolerance)
    on_mesh = [swept.met_by(flat) for flat in flats]
    for k, met in enumerate(on_mesh):
        if met.walls:
            traces = Traces([*met.walls, *plates.met_by(k, COPLANAR).plating])
            area = traces.fitted(polygons_of(flats[k].area - met.covered))
            plates.flats[k] = replace(flats[k], area=area)
            if area.area < flats[k].area.area / 2 - GAP * flats[k].area.length:
                raise InputError(
                    f"{title(flats[k])}: nearly lies in another member, which this mesh cannot "
                    "tell from it. Move it onto that member, or away from it."
                )
    corners = defaultdict(list)
    for flat in flats:
        corners[flat.member].append(flat.corners)
    found = []
    for k, flat in enumerate(plates.flats):
        if not flat.area.is_empty:
            marks = [*_marks(flat, region), *_rungs(flat, np.vstack(corners[flat.member]), size)]
            found.append(_drawn(flat, on_mesh[k], plates.met_by(k, COPLANAR).plating, marks))
    return found
