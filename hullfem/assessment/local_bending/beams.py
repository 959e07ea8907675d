"""The beams of the fine model: their shapes, and the loads and motions that the mesh gives them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, lengths
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.beam_shapes import (
    READINGS,
    BeamShape,
    BeamStresses,
    CombinedSection,
    FlangeEnd,
    beam_shape,
    read_at,
)
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges, EdgeMotions
from hullfem.assessment.local_bending.equations import Alike
from hullfem.assessment.local_bending.kinks import PointLoads, lacking_forces, sharp_share
from hullfem.assessment.local_bending.parts import alike, dot, members
from hullfem.assessment.local_bending.plate_shapes import SIDE_DIRECTION, SIDE_PLACE
from hullfem.assessment.local_bending.plates import PlateLoads, Rectangles
from hullfem.assessment.local_bending.span_lines import SpanForces, SpanLines
from hullfem.assessment.local_bending.unknowns import Unknowns

_LENGTH_STEP = 0.02
"""Beams whose lengths are within this share of each other have one shape."""
_WHOLE_SPAN = 0.9
_STRAIGHT = 0.999
"""The least ratio of a straight beam's chord to its length."""
_SPREAD_AT_FLANGE = 2 / 3
"""In depths. The shear strain of a point load on the foot changes over this length at the flange."""
_ON_SUPPORT = 1 / 4
"""In depths. A load that is nearer than this to a support goes straight into it."""
_NEGLIGIBLE = 0.01
"""A load at a node puts no kink into a beam if it is below this share of the shear force."""
_TRUSTED_ELEMENTS = 10
"""With so many elements in a span, its mesh and its fine model count equally for its flexibility."""


@dataclass(frozen=True, eq=False)
class _Group:
    shape: BeamShape
    beams: Array
    pieces: Array
    equations: Alike


@dataclass(frozen=True, eq=False)
class BeamLoads:
    """What the mesh puts on the beams in one case.

    Attributes:
        concentrated: The loads that act on them at points.
        motions: For each group, (n, outer) before they are corrected.
        loads: For each group, (n, all) in the units of its shape.
        unbalanced: For each group, the (n, outer) forces that are left over.
    """

    concentrated: PointLoads
    motions: list[Array]
    loads: list[Array]
    unbalanced: list[Array]


class Beams:
    """The spans, from each corner of a cell to the next.

    A coarse mesh makes a stiffener too stiff or too soft, so a beam that is a whole span takes its
    flexibility from its fine model. A piece of a frame or a girder keeps the mesh's moments, and only
    gains what lies between the nodes.

    Attributes:
        groups: The equations of each set of beams that are alike.
        pieces: The pieces of edges that are in a beam.
        beam: The beam of each of `pieces`.
        segment: The span's segment along each of `pieces`.
        is_reversed: Whether each of those segments runs against its beam.
        is_whole_span: A mask of the beams that reach from one support to the next.
    """

    def __init__(
        self, mesh: fem.Mesh, cells: Cells, edges: CellEdges, lines: SpanLines, unknowns: Unknowns
    ) -> None:
        self._mesh = mesh
        self._cells = cells
        self._edges = edges
        self._lines = lines
        self._unknowns = unknowns
        self._ends = ends = unknowns.ends
        self.pieces = np.flatnonzero(edges.is_beam[edges.piece_edge])
        self.beam = np.searchsorted(ends.edges, edges.piece_edge[self.pieces])
        self.segment = edges.piece_segment[self.pieces]
        self.is_reversed = lines.nodes[self.segment, 0] != edges.piece_nodes[self.pieces, 0]
        first = ends.segments[:, 0]
        self._span = lines.span[first]
        self._flange_side = np.sign(dot(ends.sideways, lines.flange_sides[first]))
        self._reaches = lines.values("reach")[first]
        self._kept = self._kept_shares()

        shape_lengths = modes.grouped(edges.lengths[ends.edges], _LENGTH_STEP)
        self._stretch = edges.lengths[ends.edges] / shape_lengths
        sections = lines.kind[self._span]
        in_place = ~unknowns.is_free[unknowns.of_node[ends.nodes]]
        in_direction = ~unknowns.is_free[unknowns.of_end] | (ends.count() > 1)
        degrees = edges.degrees[ends.edges]
        sets = alike(np.column_stack([sections, shape_lengths, degrees, in_place, in_direction]))
        self._row = np.zeros(len(ends.edges), int)
        kind = np.zeros(len(ends.edges), int)
        for k, beams in enumerate(sets):
            self._row[beams] = np.arange(len(beams))
            kind[beams] = k
        self._groups = []
        for beams, pieces in zip(sets, members(kind[self.beam], len(sets)), strict=True):
            one = beams[0]
            flange = tuple(map(FlangeEnd, in_place[one].tolist(), in_direction[one].tolist()))
            section = lines.sections[self._span[one]]
            shape = beam_shape(section, float(shape_lengths[one]), int(degrees[one]), flange)
            self._groups.append(_Group(shape, beams, pieces, self._equations(shape, beams)))
        self.groups = [group.equations for group in self._groups]

    def _kept_shares(self) -> Array:
        """Return (beams, 2): how far each end keeps the mesh's moment, and not its rotation."""
        edges = self._edges
        ends = self._ends
        lines = self._lines
        length = edges.lengths[ends.edges]
        least = [
            0 if s.member.group == "stiffeners" and not s.frame else s.length for s in lines.spans
        ]
        chord = lengths(np.diff(self._mesh.nodes[ends.nodes], axis=1)[:, 0])
        self.is_whole_span = length > _WHOLE_SPAN * np.array(least)[self._span]
        is_plain = (self.is_whole_span & (chord > _STRAIGHT * length))[:, None]

        must_keep = ends.is_in_corner | ends.is_alone | ~is_plain
        elements = np.bincount(self.beam, minlength=len(length))[:, None]
        return np.where(must_keep, 1, elements**2 / (elements**2 + _TRUSTED_ELEMENTS**2))

    def _equations(self, shape: BeamShape, beams: Array) -> Alike:
        numbers = self._unknowns
        ends = self._ends
        degree = shape.degree
        edges = ends.edges[beams]
        unknowns = np.zeros((len(beams), shape.flange_ends.stop), int)
        scales = np.zeros(unknowns.shape)
        unknowns[:, : degree + 1], scales[:, : degree + 1] = numbers.deflections(
            edges, self._edges.normals[edges], degree
        )
        unknowns[:, shape.edge] = numbers.of_edge[edges, None] + np.arange(2 * degree)
        scales[:, degree + 1 : shape.edge.stop] = self._flange_side[beams, None]
        unknowns[:, shape.end_slopes] = numbers.of_end[beams]
        scales[:, shape.end_slopes] = ends.signs[beams] * self._stretch[beams, None]
        unknowns[:, shape.flange_slopes] = numbers.of_flange_end[beams]
        scales[:, shape.flange_slopes] = scales[:, shape.end_slopes]
        factors = self._lines.shares[self._span[beams]] / self._stretch[beams] ** 3
        return Alike(shape.condensed.stiffness, [shape.edge], factors, unknowns, scales)

    def _end_motions(self, motion: Array) -> Array:
        """Return (beams, 8): the slopes of the end sections, and the motions of the flange's ends."""
        ends = self._ends
        points = self._mesh.nodes
        along = self._edges.directions[ends.edges, None]
        side = self._flange_side[:, None]
        tips = np.where(ends.tips >= 0, ends.tips, ends.nodes)
        rotations = motion[ends.nodes, 3:]
        rigid = np.cross(rotations, points[tips] - points[ends.nodes])
        distortion = motion[tips, :3] - motion[ends.nodes, :3] - rigid
        reaches = self._reaches[:, None]
        slopes = -dot(rotations, ends.sideways[:, None])
        slopes -= np.where(ends.is_tip_held, dot(distortion, along) / reaches, 0)
        sways = dot(distortion, ends.sideways[:, None]) - reaches * dot(rotations, along)
        twists = dot(motion[tips, 3:], along)
        return np.hstack(
            [slopes * self._stretch[:, None], np.zeros_like(slopes), side * sways, side * twists]
        )

    def mean(self, values: Array) -> Array:
        """Return for each of `pieces` its beam's mean of a value for each segment."""
        weights = self._lines.lengths[self.segment]
        totals = np.bincount(self.beam, weights * values[self.segment])
        return (totals / np.bincount(self.beam, weights))[self.beam]

    def loads(
        self, motion: Array, edge_motions: EdgeMotions, forces: SpanForces, plates: PlateLoads
    ) -> BeamLoads:
        """Return what the mesh puts on the beams in one case.

        Args:
            motion: (nodes, 6) that of the mesh.
            edge_motions: That of the edges.
            forces: What the spans carry.
            plates: What acts on the plating. What holds it cancels what it puts on a beam.
        """
        edges = self._edges
        ends = self._ends
        places = edges.piece_places[self.pieces]
        moments = forces.moments[self.segment]
        moments = np.where(self.is_reversed[:, None], moments[:, ::-1], moments)
        moments -= self.mean(forces.axial_stresses * self._lines.values("first_moment"))[:, None]
        shear = np.diff(moments) / (np.diff(places) * edges.lengths[ends.edges[self.beam], None])
        nodes = edges.piece_nodes[self.pieces]
        from_plate = -dot(plates.at_nodes[nodes, 3:], ends.sideways[self.beam, None])
        is_end = nodes == ends.nodes[self.beam]
        from_plate /= np.where(is_end, ends.count()[self.beam], 2)
        from_plate /= self._lines.shares[self._span[self.beam], None]
        end_motions = self._end_motions(motion)

        at_nodes = self._at_inner_nodes(shear * [-1, 1], moments * [1, -1] + from_plate, plates)
        found = BeamLoads(at_nodes + self._through_plates(plates.concentrated), [], [], [])
        for group in self._groups:
            shape = group.shape
            beams = group.beams
            own = group.pieces
            normals = edges.normals[ends.edges[beams]]
            on_edge = edge_motions.of(ends.edges[beams], normals, shape.degree)
            on_edge[:, shape.degree - 1 :] *= self._flange_side[beams, None]
            deflections = dot(motion[ends.nodes[beams], :3], normals[:, None])
            motions = np.hstack([deflections, on_edge, end_motions[beams]])

            loads = self._on_shape(group, shear[own] * [-1, 1], moments[own] * [1, -1])
            left = loads @ shape.condensed.following - motions @ shape.condensed.stiffness
            motions[:, shape.end_slopes] += self._kept[beams] * shape.released(left)
            loads += self._on_shape(group, np.zeros((len(own), 2)), from_plate[own])
            left = loads @ shape.condensed.following - motions @ shape.condensed.stiffness
            found.motions.append(motions)
            found.loads.append(loads)
            found.unbalanced.append(group.equations.factors[:, None] * left)
        return found

    def _at_inner_nodes(self, forces: Array, couples: Array, plates: PlateLoads) -> PointLoads:
        """Return what other members put on the beams between their ends, as a seat or a pillar does.

        Args:
            forces: (pieces, 2) those that hold each piece at its ends.
            couples: (pieces, 2) the same for moments, without the plating's.
            plates: What acts on the plating.
        """
        edges = self._edges
        places = edges.piece_places[self.pieces]
        order = np.lexsort((places[:, 0], self.beam))
        follows = np.diff(self.beam[order]) == 0
        before = order[:-1][follows]
        after = order[1:][follows]
        beams = self.beam[after]
        on_plating = plates.at_nodes[edges.piece_nodes[self.pieces[after], 0], :3]
        on_plating = dot(on_plating, edges.normals[self._ends.edges[beams]])
        on_plating /= self._lines.shares[self._span[beams]]
        found = PointLoads(
            beams=beams,
            places=places[after, 0],
            forces=forces[before, 1] + forces[after, 0] + on_plating,
            couples=couples[before, 1] + couples[after, 0],
        )
        sizes = np.abs(found.forces) + np.abs(found.couples) / self._reaches[beams]
        return found[sizes > _NEGLIGIBLE * np.abs(forces[after, 0])]

    def _through_plates(self, loads: Rectangles) -> PointLoads:
        """Return what the patches and point loads beside the beams put on them at points."""
        cells = self._cells
        edges = self._edges
        row, side = np.nonzero(np.append(edges.is_beam, False)[edges.of_cell[loads.cells]])
        cell = loads.cells[row]
        edge = edges.of_cell[cell, side]
        direction = SIDE_DIRECTION[side]
        along = loads.limits[row, direction]
        across = np.abs(loads.limits[row, 1 - direction].mean(axis=1) - SIDE_PLACE[side])
        across *= cells.sizes[cell, 1 - direction] / edges.lengths[edge]
        distances = np.hypot(across, np.diff(along)[:, 0] / 2)
        beams = np.searchsorted(self._ends.edges, edge)
        forces = loads.resultants[row, 0] * dot(cells.axes[cell, 2], edges.normals[edge])
        forces *= sharp_share(distances, edges.degrees[edge])
        forces /= self._lines.shares[self._span[beams]]
        places = along.mean(axis=1)
        places = np.where(edges.is_reversed[cell, side], 1 - places, places)
        from_end = np.minimum(places, 1 - places) * edges.lengths[edge]
        found = PointLoads(beams, places, forces, np.zeros(len(beams)))
        return found[from_end > _ON_SUPPORT * self._reaches[beams]]

    def _on_shape(self, group: _Group, forces: Array, moments: Array) -> Array:
        """Return the loads that move a group's shape as (pieces, 2) loads move its beams."""
        beam = self.beam[group.pieces]
        stretch = self._stretch[beam, None]
        return group.shape.loads(
            len(group.beams),
            np.repeat(self._row[beam], 2),
            self._edges.piece_places[self.pieces[group.pieces]].ravel(),
            (forces * stretch**3).ravel(),
            (moments * stretch**2).ravel(),
        )

    def _lateral_loads(self, shear_forces: Array, depths: float) -> Array:
        """Return the force per length on each beam, as a mean over so many depths of its web."""
        stretch = depths * self._reaches[:, None]
        half = stretch / self._edges.lengths[self._ends.edges, None] / 2
        beams = np.arange(len(half))
        before, after = (read_at(shear_forces, beams, READINGS + way * half) for way in (-1, 1))
        return (before - after) / stretch

    def _of_sections(self, value: Callable[[CombinedSection], float]) -> Array:
        """Return (beams, 1): a function of each beam's section."""
        return self._lines.of_sections(value)[self._ends.segments[:, :1]]

    def stresses(self, loads: BeamLoads, corrections: Array) -> BeamStresses:
        """Return what the beams carry at their `READINGS`, apart from their mean axial stress.

        The stress at the foot of a web includes that from the load which presses on it.
        """
        found = np.zeros((len(self._span), len(BeamStresses._fields), len(READINGS)))
        for group, motions, own in zip(self._groups, loads.motions, loads.loads, strict=True):
            outer = motions + group.equations.own(corrections)
            found[group.beams] = group.shape.stresses(group.shape.condensed.motions(outer, own))
        stresses = BeamStresses(*found.transpose(1, 0, 2))
        stretch = self._stretch[:, None]
        edges = self._ends.edges
        moments, shear_forces = lacking_forces(
            loads.concentrated, self._edges.lengths[edges], self._edges.degrees[edges]
        )
        per_moment = self._lines.of_sections(CombinedSection.per_free_moment).reshape(-1, 2)
        foot, gradient = per_moment[self._ends.segments[:, 0]].T[:, :, None] * moments
        crushing = self._lateral_loads(stresses.shear_force, depths=1)
        crushing /= self._of_sections(lambda section: section.profile.web_thickness)
        shear_forces += stresses.shear_force / stretch**3
        at_flange = self._lateral_loads(shear_forces, _SPREAD_AT_FLANGE)
        at_flange *= self._of_sections(CombinedSection.per_lateral_load)
        reactions = shear_forces[:, [0, -1]] * [-1, 1] * self.is_whole_span[:, None]
        at_flange[:, [0, -1]] += reactions * self._of_sections(CombinedSection.per_reaction)
        return stresses._replace(
            web_bending=np.abs(stresses.web_bending) + np.abs(crushing),
            flange_bending=at_flange,
            foot=stresses.foot / stretch**2 + foot,
            gradient=stresses.gradient / stretch**2 + gradient,
            shear_force=shear_forces,
            sideways=np.where(self.is_whole_span[:, None], stresses.sideways, 0),
        )
