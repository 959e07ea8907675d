"""Labels the elements of a mesh with the fields, spans and crossings of its hull."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np
import shapely

from hullfem import fem
from hullfem.arrays import Array, lengths
from hullfem.geometry.topology.framing import follow
from hullfem.geometry.topology.hull import Topology
from hullfem.geometry.topology.members import TRANSVERSE_PLATES, Member
from hullfem.geometry.topology.parts import Crossing, Field, Span
from hullfem.geometry.topology.plating import Cell
from hullfem.model.schema import TOLERANCE

NONE = -1
"""The label of an element that is in no field, or in no span."""


def _nearest(shapes: Sequence[shapely.Geometry], points: Array) -> Array:
    return shapely.STRtree(shapes).nearest(shapely.points(points))


def _nearest_along_ship(centres: Array, half_lengths: Array, points: Array) -> Array:
    """For each point, the part of a longitudinal member that it is in: the one on its side of the
    ship whose length covers it."""
    beyond = (np.abs(points[:, :1] - centres[:, 0]) - half_lengths).clip(0)
    other_side = points[:, 1:2] * centres[:, 1] < 0
    return (beyond + 1e6 * other_side).argmin(axis=1)


def _on_a_station(corners: Array) -> Array:
    """For each swept shell, the middle of an edge that lies in a cross-section.

    On a lofted hull the plating is known exactly only there. A shell with no such edge, as those
    around an opening, gives its centre.
    """
    points = corners.mean(axis=1)
    for end in (corners[:, :, 0].max(axis=1), corners[:, :, 0].min(axis=1)):
        on_end = np.abs(corners[:, :, :1] - end[:, None, None]) < 1e-9
        low = np.where(on_end, corners, np.inf).min(axis=1)
        high = np.where(on_end, corners, -np.inf).max(axis=1)
        is_edge = (high - low).max(axis=1) > 1e-9
        own = (corners * on_end).sum(axis=1) / on_end.sum(axis=1)
        points[is_edge] = own[is_edge]
    return points


def _nearest_line(ends: Array, points: Array) -> Array:
    """For each point, the nearest of some straight lines in space, from their (n, 2, 3) ends."""
    nearest = np.zeros(len(points), int)
    least = np.full(len(points), np.inf)
    for k, (start, end) in enumerate(ends):
        run = end - start
        shares = ((points - start) @ run / (run @ run)).clip(0, 1)
        distances = lengths(points - start - np.outer(shares, run))
        nearest[distances < least] = k
        least = np.minimum(least, distances)
    return nearest


def _nearest_field(fields: Sequence[Field], points: Array) -> Array:
    """For each point, the nearest of some flat fields that have outlines."""
    nearest = np.zeros(len(points), int)
    least = np.full(len(points), np.inf)
    for k, field in enumerate(fields):
        heights = np.abs((points - field.centre) @ field.axes[2])
        rows = np.flatnonzero(heights < least)
        in_plane = shapely.points(points[rows] @ field.axes[:2].T)
        distances = np.hypot(heights[rows], shapely.distance(field.outline, in_plane))
        nearest[rows[distances < least[rows]]] = k
        least[rows] = np.minimum(least[rows], distances)
    return nearest


class Labels:
    """Each array is made when first asked for.

    Args:
        topology: That of the meshed length of hull.
        mesh: Its mesh: whole, or the port half.
        members: The members of the mesh.
        member: For each element, its index in `members`.
    """

    def __init__(
        self, topology: Topology, mesh: fem.Mesh, members: Sequence[Member], member: Array
    ) -> None:
        self.topology = topology
        self._mesh, self._members, self._member = mesh, members, member

    @cached_property
    def _elements(self) -> dict[Hashable, Array]:
        """Those of each member with its inserts, by the member's identity."""
        order = np.argsort(self._member, kind="stable")
        starts = np.searchsorted(self._member[order], np.arange(1, len(self._members)))
        found = defaultdict(list)
        for member, own in zip(self._members, np.split(order, starts), strict=True):
            found[member.identity].append(own)
        return {identity: np.sort(np.concatenate(parts)) for identity, parts in found.items()}

    def _by_member(self, parts: Sequence[Field | Span]) -> Iterator[tuple[Member, Array, Array]]:
        """Each meshed member, the indices of its parts, and its elements."""
        numbers = defaultdict(list)
        for k, part in enumerate(parts):
            numbers[part.member.identity].append(k)
        for identity, own in numbers.items():
            if identity in self._elements:
                yield parts[own[0]].member, np.array(own), self._elements[identity]

    @cached_property
    def span(self) -> Array:
        """For each element, its index in `topology.spans`, or NONE."""
        spans, centres = self.topology.spans, self._mesh.centres
        labels = np.full(self._mesh.element_count, NONE)
        for member, own, elements in self._by_member(spans):
            if member.is_longitudinal:
                ends = np.array([spans[k].points[[0, -1]] for k in own])
                halves = (ends[:, 1, 0] - ends[:, 0, 0]) / 2
                found = _nearest_along_ship(ends.mean(axis=1), halves, centres[elements])
            elif (plating := spans[own[0]].plating) and plating.kind == "plate":
                beams = elements - len(self._mesh.shells)
                feet = self._mesh.nodes[self._mesh.beams.nodes[beams]].mean(axis=1)
                found = _nearest_line(np.array([spans[k].points for k in own]), feet)
            else:
                lines = [shapely.LineString(spans[k].points[:, 1:]) for k in own]
                found = _nearest(lines, centres[elements, 1:])
            labels[elements] = own[found]
        return labels

    @cached_property
    def is_flange(self) -> Array:
        """A mask of the elements of spans that are not shells of the web: flanges, the gauges on
        a free edge, and beams that stand for a whole profile."""
        mesh, in_span = self._mesh, self.span != NONE
        shells = np.flatnonzero(in_span[: len(mesh.shells)])
        sideways = np.array([span.axes[1] for span in self.topology.spans]).reshape(-1, 3)
        facing = (mesh.shell_axes[shells, 2] * sideways[self.span[shells]]).sum(axis=1)
        mask = in_span.copy()
        mask[shells] = np.abs(facing) < 0.5
        return mask

    @cached_property
    def field(self) -> Array:
        """For each shell, its index in `topology.fields`, or NONE. Flanges, and the webs of
        stiffeners, are in no field."""
        fields, mesh = self.topology.fields, self._mesh
        number = {field: k for k, field in enumerate(fields)}
        labels = np.full(len(mesh.shells), NONE)
        self._label_plating(labels, number)
        webs = self.topology.frame_webs
        web_of = np.array(
            [number[webs[s]] if s in webs else NONE for s in self.topology.spans], int
        )
        for member, own, elements in self._by_member(fields):
            shells = elements[elements < len(mesh.shells)]
            if member.kind in TRANSVERSE_PLATES:
                shells = shells[np.abs(mesh.shell_axes[shells, 2, 0]) > 0.5]  # not its flanges
                outlines = [fields[k].outline for k in own]
                labels[shells] = own[_nearest(outlines, mesh.centres[shells, 1:])]
            elif member.kind == "plate":
                labels[shells] = own[_nearest_field([fields[k] for k in own], mesh.centres[shells])]
            elif member.kind == "frame":
                shells = shells[~self.is_flange[shells]]
                labels[shells] = web_of[self.span[shells]]
            elif member.kind == "girder":
                shells = shells[~self.is_flange[shells]]
                middles = np.array([fields[k].centre for k in own])
                halves = np.array([fields[k].sizes[0] * fields[k].axes[0, 0] / 2 for k in own])
                labels[shells] = own[_nearest_along_ship(middles, halves, mesh.centres[shells])]
        return labels

    def _label_plating(self, labels: Array, number: dict[Field, int]) -> None:
        mesh, framing = self._mesh, self.topology.framing
        is_strake = np.array([member.kind == "strake" for member in self._members])
        shells = np.flatnonzero(is_strake[self._member[: len(mesh.shells)]])
        bays = framing.bays_in(self.topology.extent)
        in_bay = np.searchsorted([bay.forward for bay in bays[:-1]], mesh.centres[shells, 0])
        on_station = _on_a_station(mesh.nodes[mesh.shells.corners[shells]])
        for k, bay in enumerate(bays):
            section, points = framing.section_in(bay), on_station[in_bay == k]
            if not framing.is_prismatic:
                for x in np.unique(points[:, 0].round(6)):
                    own = points[:, 0].round(6) == x
                    points[own, 1:] = follow(framing.sections.at(x), section, points[own, 1:])[0]
            runs, run = np.unique(framing.runs(section).locate(points[:, 1:]), return_inverse=True)
            found = [number[self.topology.plating.field(Cell(bay, each))] for each in runs.tolist()]
            labels[shells[in_bay == k]] = np.array(found, int)[run]

    @cached_property
    def crossings(self) -> list[tuple[Crossing, Array]]:
        """Each crossing that is in the mesh, with the stiffener's nodes there."""
        mesh, found = self._mesh, []
        nodes_of: dict[Hashable, Array] = {}
        for crossing in self.topology.crossings:
            identity = crossing.stiffener.identity
            if identity not in self._elements:
                continue
            if identity not in nodes_of:
                nodes_of[identity] = np.unique(mesh.element_nodes[self._elements[identity]])
            nodes = nodes_of[identity]
            points = mesh.nodes[nodes]
            is_there = np.abs(points[:, 0] - crossing.point[0]) < 2 * TOLERANCE
            if self.topology.model.hull.symmetric and abs(crossing.point[1]) > TOLERANCE:
                is_there &= points[:, 1] * crossing.point[1] > 0
            if is_there.any():
                found.append((crossing, nodes[is_there]))
        return found
