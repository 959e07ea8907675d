"""Adds the flat plates that lie in any direction to the swept mesh.

The plates are drawn to fit the mesh (`drawing`). The mesh is cut along them, and their lines are
divided into edges (`wiring`). Each plate is then filled between those edges (`grids`).
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
import shapely

from hullfem.arrays import Array, lengths
from hullfem.errors import InputError, located
from hullfem.fem.solution import place_words
from hullfem.geometry import graph
from hullfem.geometry.flats.fitting import GAP, closeness, mostly_in
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.flats.outfitting import within_length
from hullfem.geometry.flats.planes import COPLANAR
from hullfem.geometry.flats.trimming import Flats, title
from hullfem.meshing.assemble import Builder, Elements
from hullfem.meshing.edges import Adjacency, among, four_corners
from hullfem.meshing.parts import Bar, Block, Sheet, flange_bar, gauge
from hullfem.meshing.plates import grids
from hullfem.meshing.plates.drawing import Drawing, SweptShells, drawings
from hullfem.meshing.plates.patchwork import Patchwork
from hullfem.meshing.plates.wiring import Wires, wire
from hullfem.meshing.region import CENTRE_PLANE, Plane, Region
from hullfem.model.composites import Composite
from hullfem.model.materials import Material
from hullfem.model.model import Model

_ROWS_OVER_A_WEB = 2
_FINEST = 1.1 * graph.WELD
"""The least tolerance, in metres. It is just above that to which the plates are drawn."""


class _NotJoinedError(InputError):
    """The edges of a plate and those of the mesh around it do not agree."""


def _not_joined(point: Array) -> str:
    return (
        f"cannot be joined to the mesh at {place_words(point)}. Another member may nearly lie in "
        'it there, or just miss it. Move it, or change "size_mm".'
    )


def _element_size(drawing: Drawing, size: float) -> float:
    """Return the size of a plate's elements. Those of a shallow web are smaller, up to a half."""
    if drawing.flat.entry.role != "web" or drawing.flat.entry.corrugation:
        return size
    depth = 2 * shapely.maximum_inscribed_circle(drawing.flat.area).length
    return float(np.clip(1.02 * depth / _ROWS_OVER_A_WEB, size / 2, size))


def _first_axis(flat: Flat, material: Material) -> Array:
    """Return that of a plate's shells. In metal it is turned to lie along or across the stiffeners."""
    usual = flat.plane.axes[0]
    if not flat.ribs or isinstance(material, Composite):
        return usual
    along, across, _ = flat.rib_axes(flat.ribs[0])
    choices = np.array([along, -along, across, -across])
    return choices[(choices @ usual).argmax()]


class _PlateMesh:
    """The elements of one plate.

    Attributes:
        nodes: The mesh's number of each of its first points. The others are new.
        points: Its (n, 2) points, in its own plane.
        cells: Its (m, 4) shells.
        rim: The (k, 2) edges of its outline that are not on the swept mesh.
        is_held: A mask of those that lie along another member.
    """

    def __init__(
        self, drawing: Drawing, wires: Wires, ship_points: Array, size: float, tolerance: float
    ) -> None:
        self._drawing = drawing
        self._flat = drawing.flat
        self._tolerance = tolerance
        edges = np.unique(np.vstack([wires.own, wires.swept]), axis=0)
        self.nodes = np.unique(edges)
        self._edges = np.searchsorted(self.nodes, edges)
        self._swept = np.searchsorted(self.nodes, wires.swept)
        points = self._flat.plane.local(ship_points[self.nodes])
        faces = graph.faces(points, self._edges)
        faces = faces[mostly_in(drawing.area, faces)]
        self._check_fit(points, faces)
        self.points, self.cells = grids.fill(points, self._edges, faces, size)
        adjacency = Adjacency.of(self.cells)
        rim = adjacency.side_nodes[adjacency.is_free_side]
        self.rim = rim[~among(rim, self._swept)]
        self.is_held = self._edges_along(
            shapely.MultiLineString(self._flat.supports), self.rim, graph.WELD
        )

    def _check_fit(self, points: Array, faces: Array) -> None:
        """Refuse edges that cross, or that do not enclose the plate."""
        area = self._drawing.area
        _, crossings = graph.crossing_points(points, self._edges)
        faults = list(crossings[shapely.dwithin(area, shapely.points(crossings), graph.WELD)])
        if not faults:
            misfit = (shapely.union_all(faces) ^ area).buffer(-GAP / 2)
            faults = list(shapely.get_coordinates(misfit.point_on_surface()))
        if faults:
            raise _NotJoinedError(_not_joined(self._flat.plane.in_ship(faults[0])))

    def _edges_along(self, line: shapely.Geometry, edges: Array, reach: float) -> Array:
        """Return a mask of the edges that are all within some metres of a line."""
        ends = self.points[edges]
        samples = shapely.points(np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1))
        return shapely.dwithin(line, samples, reach).all(axis=1)

    def _rib_blocks(self, model: Model, central: bool) -> Iterator[Block]:
        flat = self._flat
        in_plate = Adjacency.of(self.cells).ends
        edges = self._edges[among(self._edges, in_plate)]
        for rib, line in self._drawing.ribs.items():
            own = edges[
                self._edges_along(shapely.LineString(line), edges, self._tolerance + graph.WELD)
            ]
            steps = np.diff(self.points[own], axis=1)[:, 0]
            direction = rib.ends[1] - rib.ends[0]
            cosines = steps @ direction / lengths(steps) / lengths(direction)
            own = np.where(cosines[:, None] > 0, own, own[:, ::-1])[np.abs(cosines) > np.sqrt(0.5)]
            bar = Bar(model.material(rib.member.material), rib.member.profile)
            is_central = central or (model.hull.symmetric and flat.is_central(rib))
            yield Block(
                rib.member, bar, own, flat.rib_axes(rib)[1], flat.rib_offset(rib), is_central
            )

    def blocks(self, model: Model) -> list[Block]:
        """Return its shells, its stiffeners, and a flange or a gauge along each free edge."""
        flat = self._flat
        member = flat.member
        material = model.material(member.material)
        central = model.hull.symmetric and flat.is_on_centreline
        sheet = Sheet(material, member.thickness)
        blocks = [Block(member, sheet, self.cells, _first_axis(flat, material), central=central)]

        rim, is_held = self.rim, self.is_held
        ends = self.points[rim]
        middles = shapely.points(ends.mean(axis=1))
        is_free = shapely.dwithin(flat.free_edges, shapely.points(ends), 2 * GAP).all(axis=1)
        is_free &= shapely.dwithin(flat.free_edges, middles, GAP) & ~is_held
        is_on_hole = shapely.dwithin(flat.holes, middles, self._tolerance) & ~is_free & ~is_held
        flange = flange_bar(material, flat.flange, member.thickness)
        for bar, edges in ((flange, rim[is_free]), (gauge(material), rim[is_on_hole])):
            blocks.append(Block(member, bar, edges, flat.plane.normal, central=central))
        blocks += self._rib_blocks(model, central)
        return [block for block in blocks if len(block.nodes)]


def _fixed_planes(model: Model, region: Region) -> list[Plane]:
    """Return the planes that a node must not leave, once it is on one."""
    planes = [*region.planes, *(Plane(0, x) for x in region.extent)]
    planes += [Plane(axis, at) for point in region.points for axis, at in enumerate(point, 1)]
    return [*planes, CENTRE_PLANE] if model.hull.symmetric else planes


def _check_no_gaps(
    held: Mapping[Flat, Array], planes: Sequence[Plane], points: Array, elements: Elements
) -> None:
    """Refuse a mesh in which a plate is not joined to a member that its edge lies along.

    Args:
        held: The (n, 2) edges of each plate that should be those of another shell too.
        planes: The planes in which the mesh may end.
        points: The nodes.
        elements: The elements.
    """
    adjacency = Adjacency.of(elements.nodes[~elements.is_beam])
    free = adjacency.ends[adjacency.sharing == 1]
    for axis, at in planes:
        free = free[np.abs(points[free, axis] - at).max(axis=1) > COPLANAR]
    for flat, edges in held.items():
        gaps = points[edges[among(edges, free[np.isin(free, edges).all(axis=1)])]]
        gaps = gaps[lengths(gaps[:, 1] - gaps[:, 0]) > 2 * GAP]
        if len(gaps):
            raise _NotJoinedError(f"{title(flat)}: {_not_joined(gaps[0].mean(axis=0))}")


def _with_flats(
    model: Model,
    flats: Flats,
    region: Region,
    builder: Builder,
    points: Array,
    elements: Elements,
    tolerance: float,
) -> tuple[Array, Elements]:
    """Do as `add_flats` does, taking points that are within a tolerance, in metres, as one."""
    size = region.element_size(model)
    in_region = [within_length(region.extent, flat) for flat in flats.all]
    in_region = [flat for flat in in_region if not flat.area.buffer(-graph.WELD).is_empty]
    if not in_region and not flats.ends:
        return points, elements

    # A flange of shells passes through a cut-out in a plate, as it does in a frame or a bulkhead.
    is_wall = np.array([isinstance(p, Sheet) and not p.is_flange for p in builder.parts], bool)
    is_wall = is_wall[elements.part]
    swept = SweptShells(points[four_corners(elements.nodes[is_wall])], closeness(size))
    drawn = drawings(in_region, swept, region, size)
    sizes = [_element_size(each, size) for each in drawn]
    work = Patchwork(points, elements, is_wall, _fixed_planes(model, region), size, tolerance)
    all_wires = wire(work, drawn, sizes, flats.ends)
    points, elements = work.result()

    added = [points]
    pieces = [elements]
    held = {}
    count = len(points)
    for drawing, wires, own_size in zip(drawn, all_wires, sizes, strict=True):
        with located(title(drawing.flat)):
            plate = _PlateMesh(drawing, wires, points, own_size, tolerance)
        added.append(drawing.flat.plane.in_ship(plate.points[len(plate.nodes) :]))
        number = np.append(plate.nodes, count + np.arange(len(added[-1])))
        pieces.append(builder.rows(plate.blocks(model)).renumbered(number))
        held[drawing.flat] = number[plate.rim[plate.is_held]]
        count += len(added[-1])
    points = np.vstack(added)
    elements = Elements.joined(pieces)
    limits = [Plane(0, x) for x in (*region.extent, *region.clamped)]
    _check_no_gaps(held, [*limits, CENTRE_PLANE], points, elements)
    return points, elements


def add_flats(
    model: Model, flats: Flats, region: Region, builder: Builder, points: Array, elements: Elements
) -> tuple[Array, Elements]:
    """Return the points and elements with the flat plates of a region, joined to what they meet.

    Args:
        model: The ship.
        flats: Its flat plates.
        region: The part of it that is being meshed.
        builder: What numbered the elements' members and parts.
        points: The (n, 3) nodes so far.
        elements: The elements so far.
    """
    tolerance = closeness(region.element_size(model))
    try:
        return _with_flats(model, flats, region, builder, points, elements, tolerance)
    except _NotJoinedError as error:
        # A detail of about the size of the tolerance is merged in part. A finer one keeps it all.
        with suppress(_NotJoinedError):
            return _with_flats(model, flats, region, builder, points, elements, _FINEST)
        raise InputError(str(error)) from None
