"""Which elements of the mesh take the stresses that are read in the sections of the spans.

Each segment is read at four levels: the foot of its web, its neutral axis, the top of its web, and
its outermost fibre.
"""

import numpy as np
from scipy.spatial import KDTree

from hullfem.arrays import Array
from hullfem.assessment.local_bending.beam_shapes import CombinedSection
from hullfem.assessment.local_bending.beams import Beams
from hullfem.assessment.local_bending.parts import dot, means
from hullfem.assessment.local_bending.span_lines import SpanLines
from hullfem.meshing.labelled import LabelledMesh

LEVELS = FOOT, NEUTRAL_AXIS, WEB_TOP, OUTERMOST = range(4)
_APART = 1e4
"""In m. Spans are set this far apart, so that a search for the nearest stays within one."""


def level_heights(section: CombinedSection) -> list[float]:
    """Return the heights of the levels above the middle of the plating, in m."""
    foot = min(section.lift, 0)
    return [foot, max(section.neutral_axis, foot), section.reach, section.top]


class SpanElements:
    """Gives each reading to the element that is at its place, and each flange its reading.

    Attributes:
        heights: (segments, levels) those of the levels, in m.
        elements: The element of each pair of an element and a reading.
        segments: The segment of each pair.
        levels: The level of each pair.
        is_replaced: A mask of the elements whose own stresses do not count: beams that stand for a
            whole profile or for its web, and flanges. Their readings count instead.
        flanges: The elements that are flanges, and neither gauges nor whole profiles.
        is_modelled: A mask of the spans that the fine model has from end to end.
        coarse_webs: The shells of webs that are too coarse to show how they bend. The fine model
            shows it instead.
    """

    def __init__(self, structure: LabelledMesh, lines: SpanLines, beams: Beams) -> None:
        self._structure = structure
        self._lines = lines
        labels = structure.labels
        self.heights = lines.of_sections(level_heights).reshape(-1, len(LEVELS))
        self._widths = np.array([section.profile.flange.width for section in lines.sections])
        own = lines.copies.elements[~lines.is_post[lines.copies.elements]]
        webs = own[~labels.is_flange[own]]
        outer = own[labels.is_flange[own]]
        has_shells = lines.has_shells[labels.span[outer]]
        self.flanges = outer[has_shells & (self._widths[labels.span[outer]] > 0)]
        self.is_replaced = np.zeros(structure.mesh.element_count, bool)
        self.elements = self.segments = self.levels = np.zeros(0, int)
        if len(lines.span):
            self._match(np.append(webs, outer[~has_shells]), outer)

        in_whole_span = np.zeros(len(lines.span))
        in_whole_span[beams.segment] = beams.is_whole_span[beams.beam]
        self.is_modelled = np.isclose(
            means(lines.span, in_whole_span, lines.lengths, len(lines.spans)), 1
        )
        posts = np.flatnonzero(lines.is_post)
        self.is_replaced[posts] = self.is_modelled[labels.span[posts]]
        is_coarse = np.zeros(len(lines.spans), bool)
        is_coarse[lines.span[lines.lengths > self.heights[:, OUTERMOST]]] = True
        is_coarse &= ~np.array([span.floating for span in lines.spans], bool)
        self.coarse_webs = webs[(self.is_modelled & is_coarse)[labels.span[webs]]]

    def _match(self, inner: Array, outer: Array) -> None:
        """Pair readings with the elements that have a web, and with those that have a flange."""
        mesh = self._structure.mesh
        span = self._structure.labels.span
        lines = self._lines
        feet = mesh.nodes[lines.nodes].mean(axis=1)
        points = feet[:, None] + self.heights[:, :, None] * lines.axes[:, None, 2]
        apart = np.broadcast_to(_APART * lines.span[:, None, None], (*self.heights.shape, 1))
        points = np.concatenate([points, apart], axis=2)
        centres = np.column_stack([mesh.centres, _APART * span])
        in_web = inner[KDTree(centres[inner]).query(points[:, :OUTERMOST])[1]]
        in_flange = outer[KDTree(centres[outer]).query(points[:, OUTERMOST])[1]]
        plane_shares = np.diff(lines.plane_part)[:, 0]
        is_read = np.broadcast_to(plane_shares[:, None] > 0, self.heights.shape)
        segments, levels = np.nonzero(is_read)

        distances, nearest = KDTree(points[:, OUTERMOST]).query(centres[outer])
        is_beside = distances < lines.lengths[nearest] + self._widths[span[outer]]
        heights = dot(mesh.centres[outer] - feet[nearest], lines.axes[nearest, 2])
        is_on_top = heights > self.heights[nearest, OUTERMOST] / 2  # and not a frame's seat
        is_read_there = np.where(
            lines.has_shells[span[outer]], is_beside & is_on_top, distances < _APART / 2
        )
        is_replaced = is_read_there & (plane_shares[nearest] == 1)
        self.is_replaced[outer[is_replaced]] = True
        self.elements = np.append(np.column_stack([in_web, in_flange])[is_read], outer[is_replaced])
        self.segments = np.append(segments, nearest[is_replaced])
        self.levels = np.append(levels, np.full(is_replaced.sum(), OUTERMOST))
