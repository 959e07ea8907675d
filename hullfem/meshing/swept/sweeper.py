"""Meshes the strakes, longitudinals and transverse members of a region, on one side of the ship."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullfem.arrays import Array
from hullfem.errors import located
from hullfem.geometry.cross_section import Section
from hullfem.geometry.topology.framing import Framing
from hullfem.geometry.topology.members import bulkhead_stiffener_member, transverse_member
from hullfem.geometry.topology.parts import at_x
from hullfem.geometry.transverse import Placed, Webs
from hullfem.meshing.assemble import Builder, Elements
from hullfem.meshing.parts import Block
from hullfem.meshing.region import Region
from hullfem.meshing.swept.slices import Slice, make_slice
from hullfem.meshing.swept.stations import flange_limits, stations
from hullfem.meshing.swept.sweep import sweep
from hullfem.meshing.swept.webs import ShellFlange, WebMesh, mesh_webs
from hullfem.model.schema import within


@dataclass(frozen=True, eq=False)
class Station:
    """A place along the ship that has a slice of nodes.

    Attributes:
        x: Where it is, in metres.
        section: The cross-section there.
        placed: The transverse members there, if any.
    """

    x: float
    section: Section
    placed: Sequence[Placed]


class Sweeper:
    """Sweeps a region. Equal slices, and equal webs, are meshed once and then copied.

    Args:
        framing: The hull's cross-sections and transverse members.
        region: The part to mesh.
        members: The transverse members to mesh, by their x.

    Attributes:
        stations: The region's stations, from aft to forward.
    """

    def __init__(
        self, framing: Framing, region: Region, members: Mapping[float, Sequence[Placed]]
    ) -> None:
        self.framing = framing
        self.model = framing.model
        self.region = region
        self.size = region.element_size(self.model)
        places = stations(self.model, region, members, self.size, framing.sections.skew_crossings)
        placed_at = {np.abs(np.array(places) - x).argmin(): own for x, own in members.items()}
        self.stations = [
            Station(x, framing.sections.at(x), placed_at.get(k, ())) for k, x in enumerate(places)
        ]
        self._framed = [station for station in self.stations if station.placed]
        self._builder = Builder()

    def build(self) -> Builder:
        """Mesh the region, and return the builder that holds its nodes and elements."""
        slices = self._slices()
        nodes = {
            station: self._builder.add_points(at_x(slices[station.section].points, station.x))
            for station in self.stations
        }
        self._add_longitudinal_members(slices, nodes)
        self._add_transverse_members(slices, nodes)
        return self._builder

    def _slices(self) -> dict[Section, Slice]:
        """Return a slice for each section, with nodes for all the webs that stand on it anywhere."""
        webs_on: dict[Section, list[Webs]] = defaultdict(list)
        for station in self._framed:
            webs = self.framing.webs(station.section, station.placed)
            if webs not in webs_on[station.section]:
                webs_on[station.section].append(webs)
        marks = self.region.marks()
        return {
            section: make_slice(self.model, section, webs_on[section], marks, self.size)
            for section in dict.fromkeys(station.section for station in self.stations)
        }

    def _add_longitudinal_members(
        self, slices: Mapping[Section, Slice], nodes: Mapping[Station, Array]
    ) -> None:
        swept: dict[tuple[Section, Section], Elements] = {}
        for aft, forward in pairwise(self.stations):
            pair = (aft.section, forward.section)
            if pair not in swept:
                blocks = sweep(slices[aft.section], slices[forward.section])
                swept[pair] = self._builder.rows(blocks)
            both_slices = np.append(nodes[aft], nodes[forward])
            self._builder.pieces.append(swept[pair].renumbered(both_slices))

    def _add_transverse_members(
        self, slices: Mapping[Section, Slice], nodes: Mapping[Station, Array]
    ) -> None:
        meshes: dict[Hashable, WebMesh] = {}
        for station in self._framed:
            likeness = self.framing.likeness(station.section, station.placed)
            if likeness not in meshes:
                slice_ = slices[station.section]
                webs = self.framing.webs(station.section, station.placed)
                with located(f'"{station.placed[0].name}"'):
                    meshes[likeness] = mesh_webs(
                        self.model, slice_, station.placed, webs, self.size
                    )
            self._add_webs(meshes[likeness], station, nodes[station])

    def _as_at(self, station: Station, owner: int | None, block: Block) -> Block:
        """Return a block that was meshed at some station, as a member of this one."""
        if owner is None:
            return block
        placed = station.placed[owner]
        if block.member.kind == "bulkhead stiffener":
            return replace(block, member=bulkhead_stiffener_member(placed))
        return replace(block, member=transverse_member(self.model, placed))

    def _add_webs(self, mesh: WebMesh, station: Station, slice_nodes: Array) -> None:
        builder = self._builder
        own_nodes = builder.add_points(at_x(mesh.points[len(slice_nodes) :], station.x))
        blocks = [self._as_at(station, owner, block) for owner, block in mesh.blocks]
        builder.pieces.append(builder.rows(blocks).renumbered(np.append(slice_nodes, own_nodes)))
        for flange in mesh.flanges:
            self._add_shell_flange(flange, mesh.points, station)

    def _add_shell_flange(self, flange: ShellFlange, points: Array, station: Station) -> None:
        """Sweep a flange's edges through the stations within its width. Its nodes are welded later."""
        builder = self._builder
        block = self._as_at(station, flange.owner, flange.block)
        used, edges = np.unique(block.nodes, return_inverse=True)
        limits = flange_limits(flange.shape, station.x)
        edges_at_stations = [
            builder.add_points(at_x(points[used], each.x))[edges]
            for each in self.stations
            if within(each.x, limits)
        ]
        strips = [
            replace(block, nodes=np.hstack([aft, np.flip(forward, axis=1)]))
            for aft, forward in pairwise(edges_at_stations)
        ]
        builder.pieces.append(builder.rows(strips))
