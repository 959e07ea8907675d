"""The stresses in stiffeners, frames and girders, from the forces in their whole sections."""

from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.lateral_loads import LateralLoad
from hullfem.assessment.local_bending.beam_shapes import (
    READINGS,
    BeamStresses,
    CombinedSection,
    read_at,
)
from hullfem.assessment.local_bending.beams import Beams
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges
from hullfem.assessment.local_bending.flanges import sideways_in_mesh
from hullfem.assessment.local_bending.parts import Holds, dot, greatest, means
from hullfem.assessment.local_bending.span_elements import (
    FOOT,
    LEVELS,
    OUTERMOST,
    WEB_TOP,
    SpanElements,
    level_heights,
)
from hullfem.assessment.local_bending.span_lines import SpanForces, SpanLines
from hullfem.meshing.labelled import LabelledMesh
from hullfem.results.fields import largest

_STEPS = (8, 24)
"""A segment is read in from so few to so many steps, to match the readings of a typical beam."""
_LOST_AT_PEAKS = 0.4
"""The share of the effective breadth that shear lag takes at a support, or under a patch."""
_SHOWS_SHEAR_LAG = 1 / 3
"""In breadths. A mesh with shorter elements than this begins to show that loss itself."""
_BENT_BY_SUPPORT = 1 / 2
"""In depths. Nearer than this to a support, a web does not bend as the fine beam's does."""
_SEAT_CUSP = 1 / 12
"""In depths. Under a floating frame the foot of a web is read up to this near. The fine beam is held
at a point and not over the seat, which gives it a cusp there."""
_POISSON = 0.3
"""A bent web is kept from contracting, so this share of its stress also acts along it."""


@dataclass(frozen=True, eq=False)
class ElementStresses:
    """What the sections give for every element of the mesh.

    Attributes:
        stresses: (elements, 3) the greatest von Mises, normal and shear stress, in Pa.
        sideways: The stress at the edge of a flange from its sideways bending, in Pa.
    """

    stresses: Array
    sideways: Array


def _shear_stresses(section: CombinedSection) -> list[float]:
    """Return the shear stress at each level, per unit of shear force."""
    return [*map(section.shear_stress, level_heights(section)[:OUTERMOST]), 0.0]


def _under_seats(structure: LabelledMesh, lines: SpanLines) -> Array:
    """Return a mask of the nodes at which a stiffener's foot has only a floating frame above it."""
    mesh = structure.mesh
    floats = np.array([span.floating for span in lines.spans], bool)[lines.span]
    is_under = np.zeros(len(mesh.nodes), bool)
    is_under[lines.nodes[floats[:, None] & lines.is_attached[lines.stations]]] = True
    is_under[mesh.element_nodes[~structure.of_kind("strake", "stiffener")]] = False
    return is_under


class SpanStresses:
    """Reads the sections of the spans.

    Attributes:
        targets: The elements that take the readings.
    """

    def __init__(
        self,
        structure: LabelledMesh,
        cells: Cells,
        edges: CellEdges,
        lines: SpanLines,
        beams: Beams,
        holds: Holds,
    ) -> None:
        self._structure = structure
        self._mesh = structure.mesh
        self._cells = cells
        self._edges = edges
        self._lines = lines
        self._beams = beams
        self.targets = SpanElements(structure, lines, beams)
        self._heights = self.targets.heights
        pieces = np.bincount(beams.beam)[beams.is_whole_span]
        typical = np.median(pieces) if len(pieces) else len(READINGS)
        self._shares = np.linspace(0, 1, int(np.clip(len(READINGS) / typical, *_STEPS)) + 1)
        self._shear = lines.of_sections(_shear_stresses).reshape(-1, len(LEVELS))
        is_stiffener = np.array([span.member.group == "stiffeners" for span in lines.spans], bool)
        breadths = np.array([span.breadth for span in lines.spans]) * is_stiffener
        self._is_under_seat = _under_seats(structure, lines)
        is_held = holds.deflection(lines.nodes, lines.axes[:, 2])
        self._loaded_breadths = np.where(is_held, 0, breadths[lines.span])

    def _by_statics(self, forces: SpanForces, load: LateralLoad, shares: Array) -> BeamStresses:
        """Return the mesh's moments, with the load on a stiffener spread out between its nodes."""
        lines = self._lines
        cells = self._cells
        mesh = self._mesh
        pushes = load.pressures[cells.shells, None] * mesh.shell_axes[cells.shells, 2]
        nodes = mesh.shells.corners[cells.shells].ravel()
        at_nodes = means(nodes, np.repeat(pushes, 4, axis=0), np.ones(len(nodes)), len(mesh.nodes))
        pressures = dot(at_nodes[lines.nodes].mean(axis=1), lines.axes[:, 2])
        line_load = (self._loaded_breadths * pressures)[:, None]
        length = lines.lengths[:, None]
        rise = np.diff(forces.moments)
        moments = forces.moments[:, :1] + rise * shares
        moments += line_load * length**2 * (shares * (1 - shares) / 2 - 1 / 12)
        axial = forces.axial_stresses[:, None]
        moments -= axial * lines.values("first_moment")[:, None]
        gradient = moments / lines.values("inertia")[:, None]
        return BeamStresses(
            foot=axial - gradient * lines.values("neutral_axis")[:, None],
            gradient=gradient,
            shear_force=rise / length + line_load * length * (0.5 - shares),
            web_bending=np.zeros_like(gradient),
            top_bending=np.zeros_like(gradient),
            sideways=np.zeros_like(gradient),
            flange_bending=np.zeros_like(gradient),
        )

    def _from_beams(self, forces: SpanForces, fine: BeamStresses, shares: Array) -> BeamStresses:
        """Return the stresses of the fine model at places in the segments of its beams."""
        lines = self._lines
        beams = self._beams
        segment = beams.segment
        shares = np.where(beams.is_reversed[:, None], 1 - shares[segment], shares[segment])
        limits = self._edges.piece_places[beams.pieces]
        places = limits[:, :1] + np.diff(limits) * shares
        found = BeamStresses(*(read_at(each, beams.beam, places) for each in fine))
        # The axial stress varies along a beam, while its moment about the foot stays as it is.
        axial = forces.axial_stresses[segment]
        excess = axial - beams.mean(forces.axial_stresses)
        relief = excess * (lines.values("first_moment") / lines.values("inertia"))[segment]
        length = self._edges.lengths[self._edges.piece_edge[beams.pieces], None]
        from_end = np.minimum(places, 1 - places) * length / self._heights[segment, OUTERMOST, None]
        is_clear = from_end > _BENT_BY_SUPPORT
        nearest_end = self._edges.nodes[
            self._edges.piece_edge[beams.pieces, None], (places > 0.5) * 1
        ]
        is_foot_clear = np.where(self._is_under_seat[nearest_end], from_end > _SEAT_CUSP, is_clear)
        return found._replace(
            foot=found.foot + (axial + relief * lines.values("neutral_axis")[segment])[:, None],
            gradient=found.gradient - relief[:, None],
            web_bending=np.where(is_foot_clear, found.web_bending, 0),
            top_bending=np.where(is_clear, found.top_bending, 0),
        )

    def _with_shear_lag(self, carried: BeamStresses) -> BeamStresses:
        """Return the same moments on less plating, as far as the mesh is too coarse to show that."""
        lines = self._lines
        breadths = np.array([span.breadth for span in lines.spans])[lines.span]
        coarseness = np.minimum(lines.lengths / (_SHOWS_SHEAR_LAG * breadths), 1)
        area = lines.values("area") - coarseness * _LOST_AT_PEAKS * lines.values("plate_area")
        first_moment = lines.values("first_moment")
        old_axis = lines.values("neutral_axis")
        new_axis = first_moment / area
        inertia = lines.values("inertia")
        growth = inertia / (inertia - first_moment * (new_axis - old_axis))
        foot = carried.foot + carried.gradient * (old_axis - growth * new_axis)[:, None]
        return carried._replace(foot=foot, gradient=growth[:, None] * carried.gradient)

    def _at_levels(self, carried: BeamStresses) -> Array:
        """Return (segments, levels, 3): the greatest von Mises, normal and shear stress."""
        found = np.zeros((*self._heights.shape, 3))
        for level, heights in enumerate(self._heights.T):
            along = carried.foot + carried.gradient * heights[:, None]
            if level == OUTERMOST:
                along += carried.flange_bending
            shear = np.abs(carried.shear_force) * self._shear[:, level, None]
            across = np.zeros_like(along)
            if level in (FOOT, WEB_TOP):  # the two faces of the web differ
                bending = carried.web_bending if level == FOOT else carried.top_bending
                across = np.hstack([bending, -bending])
                along = np.tile(along, 2) + _POISSON * across
                shear = np.tile(shear, 2)
            squares = along**2 + across**2 - along * across + 3 * shear**2
            normal = largest(np.column_stack([largest(along), largest(across)]))
            found[:, level] = np.column_stack(
                [np.sqrt(squares.max(axis=1)), normal, shear.max(axis=1)]
            )
        return found

    def read(
        self,
        solution: fem.Solution,
        stresses: fem.Stresses,
        forces: SpanForces,
        fine: BeamStresses,
        load: LateralLoad,
    ) -> ElementStresses:
        """Return the stresses of the spans in one case.

        Args:
            solution: The solved case.
            stresses: The mesh's own.
            forces: What the mesh gives for each segment.
            fine: What the fine model gives along each beam.
            load: The case's lateral load.
        """
        count = self._mesh.element_count
        parts = self._lines.plane_part
        shares = parts[:, :1] + np.diff(parts) * self._shares
        carried = self._by_statics(forces, load, shares)
        for whole, own in zip(carried, self._from_beams(forces, fine, shares), strict=True):
            whole[self._beams.segment] = own
        targets = self.targets
        readings = self._at_levels(self._with_shear_lag(carried))[targets.segments, targets.levels]
        found = ElementStresses(np.zeros((count, 3)), np.zeros(count))
        read = np.unique(targets.elements)
        for k, values in enumerate(readings.T):
            found.stresses[read, k] = values[
                greatest(targets.elements, np.abs(values), count)[read]
            ]

        flanges = targets.flanges[
            ~targets.is_modelled[self._structure.labels.span[targets.flanges]]
        ]
        found.sideways[flanges] = sideways_in_mesh(
            self._structure, self._lines, flanges, solution.motion, stresses
        )
        is_flange = targets.levels == OUTERMOST
        sideways = np.abs(carried.sideways).max(axis=1)[targets.segments[is_flange]]
        np.maximum.at(found.sideways, targets.elements[is_flange], sideways)
        return found
