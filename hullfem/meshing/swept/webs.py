"""Makes the elements of the frames and plates at one station: webs, flanges and stiffeners."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array, unit
from hullfem.geometry.curves import Y
from hullfem.geometry.frame_lines import web_mass_share
from hullfem.geometry.topology.members import Member, bulkhead_stiffener_member, transverse_member
from hullfem.geometry.topology.parts import at_x
from hullfem.geometry.transverse import Placed, Webs, plate_flange
from hullfem.meshing.edges import Adjacency, among
from hullfem.meshing.parts import (
    ACROSS,
    ALONG,
    Bar,
    Block,
    Sheet,
    flange_bar,
    flange_sheet,
)
from hullfem.meshing.swept.slices import Slice
from hullfem.meshing.swept.web_shells import WebShells, web_shells
from hullfem.model.members import Bulkhead, Frame
from hullfem.model.model import Model
from hullfem.model.profiles import Flange
from hullfem.model.schema import TOLERANCE

_NO_FLANGE = Flange()


class OwnedBlock(NamedTuple):
    """Elements, with the index of their member among those at the station.

    The index is None for elements that belong to a longitudinal.
    """

    owner: int | None
    block: Block


class ShellFlange(NamedTuple):
    """A flange of shells. Its block holds the edges that are still to be swept to its width."""

    owner: int
    block: Block
    shape: Flange


@dataclass(frozen=True, eq=False)
class WebMesh:
    """The transverse members at a station. It serves all with the same slice and the same entries.

    Attributes:
        points: The (n, 2) y and z of the nodes. Those of the slice come first.
        blocks: The elements in the plane of the station.
        flanges: The flanges of shells, which reach out of that plane.
    """

    points: Array
    blocks: list[OwnedBlock] = field(default_factory=list)
    flanges: list[ShellFlange] = field(default_factory=list)


class _FreeEdges(NamedTuple):
    """Edges that may get a flange.

    Attributes:
        nodes: Their (n, 2) nodes.
        owner: For each, the index of its member.
        is_one_sided: A mask of those that have no mirror image.
    """

    nodes: Array
    owner: Array
    is_one_sided: Array


def _free_edges(slice_: Slice, shells: WebShells, is_one_sided: Array) -> _FreeEdges:
    """Return the edges of one shell only that are off the plating and the centreline.

    A flange runs on past the end of a one-sided web, as it does on the other side of the ship.

    Args:
        slice_: The nodes of the station.
        shells: The shells there.
        is_one_sided: A mask of those that have no mirror image.
    """
    adjacency = Adjacency.of(shells.cells)
    of_mirrored = ~is_one_sided[adjacency.side_cell]
    mirrored_sides = np.bincount(adjacency.side_edge, of_mirrored)[adjacency.side_edge]
    is_outer = np.where(of_mirrored, mirrored_sides == 1, adjacency.is_free_side)
    edges = adjacency.side_nodes[is_outer]
    cells = adjacency.side_cell[is_outer]
    is_free = ~among(edges, slice_.walls)
    if slice_.section.symmetric:
        is_free &= shells.points[edges, Y].max(axis=1, initial=0) > TOLERANCE
    return _FreeEdges(edges[is_free], shells.owner[cells[is_free]], is_one_sided[cells[is_free]])


def _along_frame(slice_: Slice, frame: Frame, centres: Array) -> Array:
    """Return, for each of some points, the direction of the nearest plating under a frame."""
    lines = [plate.points for plate in slice_.section.plates if plate.strake.name in frame.on]
    facets = np.array([facet for line in lines for facet in pairwise(line)])
    nearest = shapely.STRtree(shapely.linestrings(facets)).nearest(shapely.points(centres))
    return at_x(unit(facets[nearest, 1] - facets[nearest, 0]))


class _WebMesher:
    """Adds the elements of each member at a station to `mesh`."""

    def __init__(self, model: Model, slice_: Slice, webs: Webs, shells: WebShells) -> None:
        self.model = model
        self.slice = slice_
        self.webs = webs
        self.shells = shells
        self.mesh = WebMesh(shells.points)
        self.centres = shells.points[shells.cells[:, :3]].mean(axis=1)
        self.is_one_sided = shapely.contains_xy(webs.one_sided, self.centres)
        self.free_edges = _free_edges(slice_, shells, self.is_one_sided)
        middles = shells.points[self.free_edges.nodes].mean(axis=1)
        self.is_seat = webs.is_seat(middles)
        self.is_flanged = webs.is_flanged(middles)
        self.is_bare = ~self.is_seat & ~self.is_flanged
        self.widest_seat = 0.0

    def _add(self, owner: int | None, block: Block) -> None:
        if len(block.nodes):
            self.mesh.blocks.append(OwnedBlock(owner, block))

    def _runs(self, edges: Array) -> Array:
        """Return the (n, 3) vector along each of some edges."""
        return at_x(self.shells.points[edges[:, 1]] - self.shells.points[edges[:, 0]])

    def _profile_beams(self, member: Member, edges: Array, webs: Array, plate: float) -> Block:
        """Return beams of a member's whole profile along some edges.

        Args:
            member: What they belong to.
            edges: Their (n, 2) nodes.
            webs: The (n, 3) unit vectors along their webs.
            plate: The thickness of the plate that they stand on, in metres.
        """
        assert member.profile
        y_axes = np.cross(webs, unit(self._runs(edges)))
        sideways, up = member.profile.constants().centroid
        offsets = sideways * y_axes + (up + plate / 2) * webs
        bar = Bar(self.model.material(member.material), member.profile)
        return Block(member, bar, edges, y_axes, offsets[:, None])

    def _add_flange(
        self, owner: int, member: Member, web: Sheet, flange: Flange, on_edges: Array
    ) -> None:
        """Put a flange, or a gauge for none, on those of a member's free edges that are in a mask."""
        free = self.free_edges
        chosen = on_edges & (free.owner == owner)
        for central in np.unique(free.is_one_sided[chosen]).tolist():
            edges = free.nodes[chosen & (free.is_one_sided == central)]
            if self.model.mesh.stiffeners == "shell" and flange.area:
                sheet = flange_sheet(web.material, flange, web.thickness)
                block = Block(member, sheet, edges, self._runs(edges), central=central)
                self.mesh.flanges.append(ShellFlange(owner, block, flange))
            else:
                bar = flange_bar(web.material, flange, web.thickness)
                self._add(owner, Block(member, bar, edges, ALONG, flange.offset * ALONG, central))

    def add_frame_of_beams(self, owner: int, frame: Frame, member: Member) -> None:
        """Add beams along the frame's strakes, except at a web of shells or a hatch."""
        covered = shapely.union_all([*self.webs.areas, self.webs.cut_away[owner]])
        for name in dict.fromkeys(frame.on):
            row = self.slice.plate_row(name)
            if row is None:
                continue
            edges = np.array(list(pairwise(row.nodes)))
            middles = shapely.points(self.slice.points[edges].mean(axis=1))
            edges = edges[~shapely.dwithin(covered, middles, TOLERANCE)]
            inward = np.cross(ALONG, unit(self._runs(edges)))
            block = self._profile_beams(member, edges, inward, row.part.thickness)
            self._add(owner, replace(block, central=row.central))

    def add_frame(self, owner: int, frame: Frame, member: Member, floats: bool) -> None:
        is_own = self.shells.owner == owner
        if not is_own.any():
            return
        shape = frame.shape
        material = self.model.material(member.material)
        mass_share = web_mass_share(self.model, frame, floats)
        web = Sheet(material, shape.web_thickness, mass_share=mass_share)
        for central in np.unique(self.is_one_sided[is_own]).tolist():
            own = is_own & (self.is_one_sided == central)
            axes = _along_frame(self.slice, frame, self.centres[own])
            self._add(owner, Block(member, web, self.shells.cells[own], axes, central=central))
        self._add_flange(owner, member, web, shape.flange, self.is_flanged)
        self._add_flange(owner, member, web, shape.seat, self.is_seat)
        self._add_flange(owner, member, web, _NO_FLANGE, self.is_bare)
        self.widest_seat = max(self.widest_seat, shape.seat.width)

    def add_ribs(self, owner: int, member: Member, plate: float) -> None:
        """Add the stiffeners of a transverse plate of some thickness, on its forward face."""
        for chain in self.shells.ribs[owner]:
            edges = np.array(list(pairwise(chain)), dtype=np.int64).reshape(-1, 2)
            block = self._profile_beams(member, edges, np.tile(ALONG, (len(edges), 1)), plate)
            on_centreline = self.shells.points[edges, Y].max(initial=0) < TOLERANCE
            self._add(owner, replace(block, central=self.slice.section.symmetric and on_centreline))

    def add_plate(self, owner: int, entry: Bulkhead, member: Member) -> None:
        sheet = Sheet(self.model.material(member.material), entry.thickness)
        cells = self.shells.cells[self.shells.owner == owner]
        self._add(owner, Block(member, sheet, cells, ACROSS))
        self._add_flange(owner, member, sheet, plate_flange(entry), self.is_flanged)
        self._add_flange(owner, member, sheet, _NO_FLANGE, self.is_bare)

    def add_posts(self) -> None:
        """Carry floating frames on stiffeners that are one beam, by a length of their webs.

        That length is the seat's width and a spread of 45 degrees each way. It sets how far the
        web sways.
        """
        for top in np.intersect1d(list(self.slice.tops), self.shells.cells).tolist():
            beam = self.slice.tops[top]
            stiffener = beam.longitudinal
            web = Flange(self.widest_seat + 2 * stiffener.reach, stiffener.profile.web_thickness)
            post = Bar(beam.part.material, web, mass_share=0.0)
            nodes = np.array([[beam.node, top]])
            self._add(None, Block(beam.member, post, nodes, central=beam.central))


def mesh_webs(
    model: Model, slice_: Slice, placed: Sequence[Placed], webs: Webs, size: float
) -> WebMesh:
    """Return the elements of the transverse members at one station.

    Args:
        model: The model.
        slice_: The nodes of the station.
        placed: The members there.
        webs: Their shapes.
        size: The size of the elements, in metres.
    """
    mesher = _WebMesher(model, slice_, webs, web_shells(model, slice_, placed, webs, size))
    for owner, each in enumerate(placed):
        entry = each.entry
        member = transverse_member(model, each)
        if isinstance(entry, Bulkhead):
            if entry.stiffeners:
                mesher.add_ribs(owner, bulkhead_stiffener_member(each), entry.thickness)
            mesher.add_plate(owner, entry, member)
        elif entry.as_beams:
            mesher.add_frame_of_beams(owner, entry, member)
        else:
            mesher.add_frame(owner, entry, member, each.floats)
    mesher.add_posts()
    return mesher.mesh
