"""The bending moment along every span, by statics from the forces that the mesh puts on it.

On a coarse mesh the fibres of one element say little: an offset beam and a plate of constant strain
share their forces in a way that no real section does. The moment of the whole profile about the
middle of its plating is free of that. The plating pulls at that level, so only the lateral forces
count, and they are in equilibrium on any mesh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from operator import attrgetter

import numpy as np
import shapely

from hullfem.arrays import Array, lengths, sum_rows, unit
from hullfem.assessment.local_bending import modes
from hullfem.assessment.local_bending.beam_shapes import CombinedSection
from hullfem.assessment.local_bending.parts import (
    Separated,
    dot,
    edge_keys,
    element_edges,
    greatest,
)
from hullfem.geometry.topology.members import PLATES
from hullfem.geometry.topology.parts import Span
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.model import Model

PARALLEL = np.cos(np.radians(25))
"""Directions whose scalar product is above this count as one."""
_ON_FOOT = 0.004
"""In m. A frame's nodes that are this near to its lowest are on its foot."""
_SAME_PLACE = 1e-4
"""In m."""
_BREADTH_STEP = 0.1
"""Effective breadths are rounded in steps of this share. The section modulus hardly feels it."""
_LEAST_RADIUS = 4.0
"""In depths. Plane sections do not describe a web of shells that curves more tightly."""


def effective_breadth(breadth: float, length: float) -> float:
    """Return the breadth of plating that bends with a span whose ends are clamped.

    It is the formula for shear lag of the IACS Common Structural Rules, Pt 1 Ch 8 Sec 5 [2.3.5].
    """
    ratio = length / (np.sqrt(3) * breadth)
    share = 1.12 / (1 + 1.75 / ratio**1.6) if ratio >= 1 else 0.407 * ratio
    return breadth * min(share, 1.0)


def _is_floating_frame(span: Span) -> bool:
    return span.frame is not None and span.floating


def _combined_sections(model: Model, spans: list[Span]) -> list[CombinedSection]:
    material = cache(model.material)
    section = cache(CombinedSection)
    found = []
    for span in spans:
        own = material(span.member.material)
        profile = span.member.profile
        assert profile is not None
        lift = -profile.seat.thickness / 2
        plate_area = 0.0
        if span.plating and not _is_floating_frame(span):
            across = 1 if span.member.is_longitudinal else int(abs(span.axes[1, 2]) > 0.5)
            if span.plating.kind == "plate" and span.beside:
                across = int(np.abs(span.beside[0].axes[:2] @ span.axes[1]).argmax())
            outstands = [f.sizes[across] / 2 for f in span.beside if "open" in f.edges[across]]
            breadth = effective_breadth(span.breadth + max(outstands, default=0), span.length)
            lift = span.plating.thickness / 2
            plate_area = float(modes.rounded(np.array(breadth), _BREADTH_STEP)) * 2 * lift
            plate_area *= material(span.plating.material).modulus / own.modulus
        found.append(section(profile, own.modulus, own.shear_modulus, lift, plate_area))
    return found


@dataclass(frozen=True, eq=False)
class SpanForces:
    """What the mesh gives for each segment in one case.

    Attributes:
        moments: (segments, 2) at its two ends, the moment of the stresses in the whole profile about
            its foot, in N m. Tension in the flange is positive.
        axial_stresses: Its mean stress at the neutral axis of its section with plating, in Pa.
    """

    moments: Array
    axial_stresses: Array


class SpanLines:
    """The feet of the spans of a mesh. Their nodes are stations, with segments between them.

    Args:
        model: The hull, for its materials.
        structure: Its mesh.

    Attributes:
        spans: The topology's spans.
        sections: The section of each span.
        kind: For each span, a number that it shares with the spans of the same section.
        shares: The share of each span that the mesh has: a half on a plane of symmetry.
        is_uniform: A mask of the spans that have one section all along.
        has_shells: A mask of the spans whose webs are shells.
        is_post: A mask of the beams that stand for a stiffener's web under a floating frame.
        copies: The spans, each with its own copies of its nodes.
        station_nodes: The node of each station.
        tips: For each station, the node at the top of the web, or -1 where there is none.
        is_joined: A mask of the stations at which another span goes on in the same plane.
        is_attached: A mask of the stations at which anything but plating meets the span.
        stations: (segments, 2) the stations at the ends of each segment.
        nodes: (segments, 2) their nodes.
        span: The span of each segment.
        lengths: The length of each segment, in m.
        axes: (segments, 3, 3) rows: along it, sideways, and up its web. They are right-handed.
        flange_sides: (segments, 3) the side of the web that an angle's flange is on.
        plane_part: (segments, 2) the part of each, from 0 to 1, in which sections stay plane. It is
            empty in the knee of a frame.
    """

    def __init__(self, model: Model, structure: LabelledMesh) -> None:
        self._structure = structure
        self._mesh = mesh = structure.mesh
        self.spans = structure.labels.topology.spans
        self.sections = _combined_sections(model, self.spans)
        self._kinds = {section: k for k, section in enumerate(dict.fromkeys(self.sections))}
        self.kind = np.array([self._kinds[section] for section in self.sections], int)
        self._span_axes = np.array([span.axes for span in self.spans]).reshape(-1, 3, 3)
        self._is_frame = np.array([span.frame is not None for span in self.spans], bool)
        self.has_shells = np.zeros(len(self.spans), bool)
        label = np.where(structure.of_kind("pillar"), -1, structure.labels.span)
        self.has_shells[label[: len(mesh.shells)][label[: len(mesh.shells)] >= 0]] = True
        self.copies = Separated(mesh, label[: mesh.first_solid])
        self.is_post = self._find_posts(label)
        self.shares = self._find_shares()
        partner = self._partners()
        self.is_uniform = self._find_uniform() & ~self._find_merged(partner)

        along, is_foot = self._find_feet()
        feet = np.flatnonzero(is_foot)
        feet = feet[np.lexsort((along[feet], self.copies.part[feet]))]
        self.station_nodes = self.copies.node[feet]
        self._find_segments(feet, along)
        self._station = self._nearest_stations(feet, along, partner >= 0)
        self.tips = self._find_tips()
        self.is_joined = self._at_stations(partner >= 0)
        self.is_attached = self._at_stations(self._is_touched(is_foot))
        self.plane_part = self._find_plane_parts(along[feet], partner)

    def values(self, name: str) -> Array:
        """Return an attribute of its section for each segment."""
        return self.of_sections(attrgetter(name))

    def of_sections(self, value: Callable[[CombinedSection], float | list[float]]) -> Array:
        """Return a function of its section for each segment."""
        return np.array(list(map(value, self._kinds)), float)[self.kind[self.span]]

    def _find_posts(self, label: Array) -> Array:
        mesh = self._mesh
        is_post = np.zeros(mesh.element_count, bool)
        beams = np.flatnonzero(label[len(mesh.shells) : mesh.first_solid] >= 0)
        span = label[len(mesh.shells) + beams]
        is_upright = np.abs(dot(mesh.beam_axes[beams, 0], self._span_axes[span, 2])) > PARALLEL
        is_post[len(mesh.shells) + beams] = is_upright & ~self._is_frame[span]
        return is_post

    def _find_shares(self) -> Array:
        mesh = self._mesh
        labels = self._structure.labels
        elements = self.copies.elements[~self.is_post[self.copies.elements]]
        shares = np.ones(len(self.spans))
        beams = elements[elements >= len(mesh.shells)]
        areas = np.array([section.profile.constants().area for section in self.sections])
        meshed = mesh.beams.values("area")[beams - len(mesh.shells)]
        shares[labels.span[beams]] = meshed / areas[labels.span[beams]]
        webs = elements[~labels.is_flange[elements]]
        of_shells = [s.abd[0, 0] / (s.stress[1, 0, 0] * s.thickness) for s in mesh.shells.sections]
        shares[labels.span[webs]] = np.array(of_shells)[mesh.shells.section[webs]]
        return np.exp2(np.round(np.log2(shares)))

    def _find_uniform(self) -> Array:
        structure = self._structure
        labels = self._structure.labels
        is_uniform = np.array(
            [
                not (span.frame and span.frame.web_heights_mm)
                and lengths(span.points[-1] - span.points[0]) > _SAME_PLACE
                for span in self.spans
            ],
            bool,
        )
        elements = self.copies.elements
        number = {member: k for k, member in enumerate(structure.members)}
        plain = np.array([number.get(span.member, -1) for span in self.spans], int)
        has_insert = structure.member[elements] != plain[labels.span[elements]]
        is_uniform[labels.span[elements[has_insert]]] = False
        is_cut = np.array([*(bool(field.openings) for field in labels.topology.fields), False])
        shells = elements[elements < len(self._mesh.shells)]
        is_uniform[labels.span[shells[is_cut[labels.field[shells]]]]] = False
        return is_uniform

    def _find_merged(self, partner: Array) -> Array:
        """Return a mask of the frames whose webs run into another's, beyond their knees."""
        rows = np.flatnonzero((partner >= 0) & self._is_frame[self.copies.part])
        span = self.copies.part[rows]
        ends = np.array([each.points[[0, -1]] for each in self.spans]).reshape(-1, 2, 3)
        radii = np.array([each.frame.corner_radius_m if each.frame else 0 for each in self.spans])
        depths = np.array([section.top for section in self.sections])
        distances = lengths(self._mesh.nodes[self.copies.node[rows], None] - ends[span]).min(axis=1)
        is_beyond = distances > depths[span] + depths[partner[rows]] + radii[span]
        return np.bincount(span[is_beyond], minlength=len(self.spans)) > 0

    def _touches(self, elements: Array) -> Array:
        is_touched = np.zeros(len(self._mesh.nodes), bool)
        is_touched[self._mesh.element_nodes[elements]] = True
        return is_touched[self.copies.node]

    def _find_feet(self) -> tuple[Array, Array]:
        """Return how far along its span each copy is, and whether it is on the span's foot."""
        structure = self._structure
        span = self.copies.part
        points = self._mesh.nodes[self.copies.node]
        starts = np.array([each.points[0] for each in self.spans]).reshape(-1, 3)
        along = dot(points - starts[span], self._span_axes[span, 0])
        on_wall = np.array([s.member.kind == "bulkhead stiffener" for s in self.spans], bool)
        is_foot = on_wall[span] | self._touches(structure.of_kind("strake"))

        rows = np.flatnonzero(self._is_frame[span])
        lines = np.array(
            [shapely.LineString(s.points[:, 1:]) if s.frame else None for s in self.spans]
        )
        in_section = shapely.points(points[rows, 1:])
        along[rows] = shapely.line_locate_point(lines[span[rows]], in_section)
        heights = shapely.distance(lines[span[rows]], in_section)
        heights += np.abs(points[rows, 0] - starts[span[rows], 0])
        lowest = (
            heights[greatest(span[rows], -heights, len(self.spans))[span[rows]]]
            if len(rows)
            else heights
        )
        floats = np.array(list(map(_is_floating_frame, self.spans)), bool)[span[rows]]
        is_foot[rows] = (is_foot[rows] | floats) & (heights < lowest + _ON_FOOT)
        return along, is_foot & self.is_uniform[span]

    def _find_segments(self, feet: Array, along: Array) -> None:
        """Join the stations that follow each other along the edge of an element."""
        copies = self.copies
        pairs = np.column_stack([feet[:-1], feet[1:]])
        edges = edge_keys(element_edges(copies.corners), len(copies.node))
        is_edge = np.isin(edge_keys(pairs, len(copies.node)), edges)
        first = np.flatnonzero(is_edge & (np.diff(along[feet]) > _SAME_PLACE))
        self.stations = np.column_stack([first, first + 1])
        self.nodes = self.station_nodes[self.stations]
        self.span = copies.part[feet[first]]
        run = np.diff(self._mesh.nodes[self.nodes], axis=1)[:, 0]
        self.lengths = lengths(run)
        handedness = np.sign(np.linalg.det(self._span_axes))[self.span, None]
        web = unit(np.cross(run, handedness * self._span_axes[self.span, 1]))
        self.axes = np.stack([unit(run), np.cross(web, unit(run)), web], axis=1)
        self.flange_sides = self._span_axes[self.span, 1]

    def _partners(self) -> Array:
        """Return for each copy another span that has its node and bends in its plane, or -1."""
        copies = self.copies
        order = np.argsort(copies.node, kind="stable")
        partner = np.full(len(order), -1)
        for gap in range(1, int(np.bincount(copies.node, minlength=1).max())):
            pairs = np.column_stack([order[:-gap], order[gap:]])
            pairs = pairs[np.diff(copies.node[pairs])[:, 0] == 0]
            sideways = self._span_axes[copies.part[pairs], 1]
            pairs = pairs[np.abs(dot(sideways[:, 0], sideways[:, 1])) > PARALLEL]
            partner[pairs] = copies.part[pairs[:, ::-1]]
        return partner

    def _nearest_stations(self, feet: Array, along: Array, is_shared: Array) -> Array:
        """Return the station at which the force on each copy counts; -1 in a span with none.

        What passes through the knee of a frame counts at the end of its span.
        """
        span = self.copies.part
        first = np.searchsorted(span[feet], span)
        last = np.searchsorted(span[feet], span, side="right") - 1
        if not len(feet):
            return last
        stretch = 2 * np.ptp(along) + 1
        order = stretch * span[feet] + along[feet]
        station = np.searchsorted((order[1:] + order[:-1]) / 2, stretch * span + along)
        station = station.clip(first, last)
        at_end = np.where(station - first < last - station, first, last)
        station = np.where(is_shared & self._is_frame[span], at_end, station)
        return np.where(first <= last, station, -1)

    def _at_stations(self, mask: Array) -> Array:
        stations = self._station[mask & (self._station >= 0)]
        return np.bincount(stations, minlength=len(self.station_nodes)) > 0

    def _is_touched(self, is_foot: Array) -> Array:
        structure = self._structure
        copies = self.copies
        is_plating = structure.of_kind(*PLATES)
        is_other = ~is_plating
        is_other[copies.elements] = False
        is_shared = np.bincount(copies.node, minlength=1)[copies.node] > 1
        return is_shared | self._touches(is_other) | (self._touches(is_plating) & ~is_foot)

    def _find_tips(self) -> Array:
        count = len(self.station_nodes)
        axes = np.zeros((count, 3, 3))
        axes[self.stations] = self.axes[:, None]
        rows = np.flatnonzero(self._station >= 0)
        station = self._station[rows]
        if not len(rows):
            return np.full(count, -1)
        points = self._mesh.nodes
        arms = points[self.copies.node[rows]] - points[self.station_nodes[station]]
        reaches = np.array([section.reach for section in self.sections])[self.copies.part[rows]]
        misses = lengths(arms / reaches[:, None] - axes[station, 2])
        best = greatest(station, -misses, count)
        return np.where(misses[best] < 1 / 4, self.copies.node[rows[best]], -1)

    def _find_plane_parts(self, along: Array, partner: Array) -> Array:
        """Leave out the knees of frames with webs of shells, and their tight bends."""
        span = self.copies.part
        limits = np.array([(0, each.length) for each in self.spans]).reshape(-1, 2)
        knees = np.zeros_like(limits)
        for copy in np.flatnonzero((partner >= 0) & self._is_frame[span] & (self._station >= 0)):
            own, other = self.spans[span[copy]], self.spans[partner[copy]]
            end = int(along[self._station[copy]] > limits[span[copy], 1] / 2)
            if own.frame and abs(own.axes[0] @ other.axes[0]) < PARALLEL:
                depth = max(self.sections[k].top for k in (span[copy], partner[copy]))
                knees[span[copy], end] = depth + own.frame.corner_radius_m
        limits += np.where(self.has_shells[:, None], knees * [1, -1], 0)
        places = along[self.stations]
        parts = ((limits[self.span] - places[:, :1]) / np.diff(places)).clip(0, 1)
        parts[~self._is_frame[self.span]] = [0, 1]

        follows = np.flatnonzero(self.stations[1:, 0] == self.stations[:-1, 1])
        turns = lengths(self.axes[follows + 1, 0] - self.axes[follows, 0])
        mean_lengths = (self.lengths[follows] + self.lengths[follows + 1]) / 2
        is_tight = mean_lengths < _LEAST_RADIUS * self.values("top")[follows] * turns
        tight = follows[is_tight & self.has_shells[self.span[follows]]]
        parts[[*tight, *(tight + 1)]] = 0
        return parts

    def forces(self, motion: Array) -> SpanForces:
        """Return the moments and strains of all segments in a motion of the mesh."""
        points = self._mesh.nodes - self._mesh.middle
        rows = self._station >= 0
        on_copies = self.copies.forces(motion)[rows]
        on_copies[:, 3:] += np.cross(points[self.copies.node[rows]], on_copies[:, :3])
        # Each span is in equilibrium, so the running sum starts from zero in each.
        at_stations = sum_rows(self._station[rows], on_copies, len(self.station_nodes))
        behind = np.cumsum(at_stations, axis=0)[self.stations[:, :1]]
        moments = np.cross(points[self.nodes], behind[:, :, :3]) - behind[:, :, 3:]
        moments = dot(moments, self.axes[:, None, 1]) / self.shares[self.span, None]
        stretch = dot(np.diff(motion[self.nodes, :3], axis=1)[:, 0], self.axes[:, 0])
        at_foot = self.values("modulus") * stretch / self.lengths
        per_moment = self.values("neutral_axis") / self.values("inertia")
        axial = at_foot + per_moment * moments.mean(axis=1)
        return SpanForces(moments, axial / (1 + per_moment * self.values("first_moment")))
