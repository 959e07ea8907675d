"""Divides a cross-section into element edges. That gives a slice: the nodes of one station."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry import graph
from hullfem.geometry.cross_section import Longitudinal, Plate, Section
from hullfem.geometry.curves import Y
from hullfem.geometry.topology.members import Member, longitudinal_member, strake_member
from hullfem.geometry.transverse import Webs
from hullfem.meshing.dividing import divisions, subdivide
from hullfem.meshing.parts import Bar, Sheet, flange_bar, flange_edges, flange_sheet
from hullfem.model.members import Girder
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE

WEB_ROWS = 3
"""The number of elements over the web of a frame or girder, as DNV Classification Note 30.8 asks."""


class RowName(NamedTuple):
    """Names a row of nodes, the same in every slice: a strake, or a part of a longitudinal."""

    part: Literal["plate", "web", "flange"]
    member: str


@dataclass(frozen=True, eq=False)
class ShellRow:
    """A row of nodes that is swept along the ship into shells.

    Attributes:
        member: What the shells belong to.
        part: What they are made of.
        nodes: The nodes, in order.
        labels: The node on each of the named lines along the ship that cross the row.
        central: Whether it belongs to the centre plane, and so is not mirrored.
    """

    member: Member
    part: Sheet
    nodes: list[int]
    labels: dict[Hashable, int]
    central: bool


@dataclass(frozen=True, eq=False)
class BeamNode:
    """A node that is swept along the ship into beams.

    Attributes:
        member: What the beams belong to.
        part: What they are made of.
        node: The node.
        longitudinal: The stiffener or girder that they stand for, or are the flange of.
        offset: The (y, z) vector from the node to their centroid, in metres.
        central: Whether it belongs to the centre plane, and so is not mirrored.
    """

    member: Member
    part: Bar
    node: int
    longitudinal: Longitudinal
    offset: Array
    central: bool


@dataclass(frozen=True, eq=False)
class Slice:
    """The nodes of one station, and what they are swept into.

    Attributes:
        section: The cross-section that was divided.
        points: The (n, 2) y and z of the nodes.
        rows: The rows of nodes that become shells.
        beams: The nodes that become beams, by the name of their longitudinal.
        walls: The (m, 2) edges that transverse members are joined to. They are those of plating
            and webs, for flanges pass through cut-outs.
        tops: The longitudinals that are one beam, each by a spare node at its top, on which a
            floating frame may sit.
    """

    section: Section
    points: Array
    rows: dict[RowName, ShellRow]
    beams: dict[str, BeamNode]
    walls: Array
    tops: dict[int, BeamNode]

    def plate_row(self, strake: str) -> ShellRow | None:
        """Return the row of a strake, or None if it does not reach this station."""
        return self.rows.get(RowName("plate", strake))


def outlines(webs: Webs) -> list[Array]:
    """Return the edges of some transverse members as polylines, and after them their stiffeners."""
    rings = shapely.get_rings(shapely.get_parts([*webs.areas, webs.one_sided]))
    ribs = [rib for own in webs.ribs for rib in own]
    return [*(shapely.get_coordinates(ring) for ring in rings), *ribs]


def is_one_beam(model: Model, each: Longitudinal) -> bool:
    """Say whether a longitudinal is one line of beams, and has no web of shells."""
    if each.profile.is_tube:
        return True
    return model.mesh.stiffeners == "beam" and not isinstance(each.entry, Girder)


def _divided_walls(
    model: Model, section: Section, crossing: Sequence[Array], size: float
) -> tuple[Array, list[graph.Chain]]:
    """Divide the plates and the webs, with a node wherever one of the crossing lines meets them.

    Returns:
        The nodes; and a chain for each plate, and then for each longitudinal. That of a
        longitudinal which is one beam has only its root.
    """
    walls = [plate.points for plate in section.plates]
    for each in section.longitudinals:
        walls.append(np.array([each.root] if is_one_beam(model, each) else [each.root, each.tip]))
    points, chains = graph.join([*walls, *crossing])
    chains = chains[: len(walls)]

    edges = graph.edges_of(chains)
    sizes = dict.fromkeys(map(tuple, edges.tolist()), size)
    for each, chain in zip(section.longitudinals, chains[len(section.plates) :], strict=True):
        if isinstance(each.entry, Girder):
            for a, b in graph.edges_of([chain]).tolist():
                sizes[a, b] = min(size, each.reach / WEB_ROWS)
    points, inner = subdivide(points, edges, np.array(list(sizes.values())))
    chains = [graph.refined(chain, inner) for chain in chains]

    if section.symmetric:
        points[np.abs(points[:, Y]) < TOLERANCE, Y] = 0
    used = np.unique(np.concatenate(chains))
    return points[used], [np.searchsorted(used, chain).tolist() for chain in chains]


class _SliceMaker:
    """Gives the divided walls of a section their members, and adds the nodes of flanges."""

    def __init__(self, model: Model, section: Section, wall_points: Array, size: float) -> None:
        self.model = model
        self.section = section
        self.size = size
        self.points = list(wall_points)
        self.rows: dict[RowName, ShellRow] = {}
        self.beams: dict[str, BeamNode] = {}
        self.tops: dict[int, BeamNode] = {}

    def _new_node(self, point: Array) -> int:
        self.points.append(point)
        return len(self.points) - 1

    def add_plate(self, plate: Plate, chain: graph.Chain) -> None:
        strake = plate.strake
        on_chain = np.array([self.points[node] for node in chain])
        nearest = np.linalg.norm(plate.points[:, None] - on_chain, axis=2).argmin(axis=1)
        labels = {
            label: chain[position]
            for position, own_labels in zip(nearest, plate.labels, strict=True)
            for label in own_labels
        }
        sheet = Sheet(self.model.material(strake.material), strake.thickness)
        central = self.section.symmetric and plate.is_on_centreline
        row = ShellRow(strake_member(strake), sheet, chain, labels, central)
        self.rows[RowName("plate", strake.name)] = row

    def add_longitudinal(self, each: Longitudinal, chain: graph.Chain) -> None:
        member = longitudinal_member(each)
        material = self.model.material(each.material)
        central = self.section.symmetric and each.root[Y] < TOLERANCE
        profile = each.profile
        flange = profile.flange

        if is_one_beam(self.model, each):
            beam = BeamNode(
                member, Bar(material, profile), chain[0], each, each.to_centroid, central
            )
            self.beams[each.name] = beam
            self.tops[self._new_node(each.tip)] = beam
            return

        web = Sheet(material, profile.web_thickness, mass_share=each.web_mass_share)
        self.rows[RowName("web", each.name)] = ShellRow(member, web, chain, {}, central)

        tip = chain[-1]
        if self.model.mesh.stiffeners == "shell" and flange.area:
            one_side, other_side = (self._outstand(each, edge) for edge in flange_edges(flange))
            nodes = [*reversed(one_side), tip, *other_side]
            sheet = flange_sheet(material, flange, profile.web_thickness)
            row = ShellRow(member, sheet, nodes, {"web": tip}, central)
            self.rows[RowName("flange", each.name)] = row
        else:
            bar = flange_bar(material, flange, profile.web_thickness)
            offset = flange.offset * each.sideways
            self.beams[each.name] = BeamNode(member, bar, tip, each, offset, central)

    def _outstand(self, each: Longitudinal, edge: float) -> list[int]:
        """Add the nodes of a flange from beside its web out to one edge, and return them."""
        if not edge:
            return []
        count = divisions(abs(edge), self.size)
        return [
            self._new_node(each.tip + k / count * edge * each.sideways) for k in range(1, count + 1)
        ]


def make_slice(
    model: Model, section: Section, webs: Sequence[Webs], marks: Sequence[Array], size: float
) -> Slice:
    """Divide a cross-section into element edges.

    Args:
        model: The model.
        section: The cross-section.
        webs: The transverse members of every station that has this section. Each gets a node
            where its outline meets the plating or a longitudinal.
        marks: More polylines and single points that need a node where they meet the section.
        size: The greatest length of an edge, in metres.
    """
    crossing = [line for each in webs for line in outlines(each)]
    hatches = shapely.get_parts([cut for each in webs for cut in each.cut_away])
    crossing += map(shapely.get_coordinates, shapely.get_rings(hatches))
    wall_points, chains = _divided_walls(model, section, [*crossing, *marks], size)
    maker = _SliceMaker(model, section, wall_points, size)
    plate_count = len(section.plates)
    for plate, chain in zip(section.plates, chains[:plate_count], strict=True):
        maker.add_plate(plate, chain)
    for each, chain in zip(section.longitudinals, chains[plate_count:], strict=True):
        maker.add_longitudinal(each, chain)
    walls = graph.edges_of(chains)
    return Slice(section, np.array(maker.points), maker.rows, maker.beams, walls, maker.tops)
