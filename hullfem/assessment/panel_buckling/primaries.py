"""Buckling of the flanges of frames, girders, floors and brackets; of frames that are meshed as
beams; and of pillars. The mesh gives all their stresses."""

from dataclasses import dataclass

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.panel_buckling.choice import BucklingRule
from hullfem.assessment.panel_buckling.members import (
    CLAMPED,
    Materials,
    carries_stiffeners,
    is_tube,
    profile_panel,
)
from hullfem.assessment.panel_buckling.outcome import Outcome, inputs_of, worst_window
from hullfem.assessment.panel_buckling.rectangles import HIGH, LOW
from hullfem.assessment.panel_buckling.stretches import Fit, Stretches, in_windows
from hullfem.geometry.topology.parts import Field, Span
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.members import Bulkhead
from hullfem.model.model import Model
from hullfem.model.plates import Plate
from hullfem.model.profiles import Flange, Profile
from hullfem.rules.buckling import Loading, Panel, elastic, profiles
from hullfem.rules.buckling.profiles import PartUsage, SectionStress

_TRIPPING_WINDOW = 2.0
"""The length over which the stress that trips a member is averaged, in depths of its web."""


@dataclass(frozen=True)
class _Root:
    """The plating that keeps a web from turning.

    Attributes:
        thickness: In m.
        spacing: To the next member that is parallel to the web, in m.
        stiffness: The factor on its own stiffness.
    """

    thickness: float
    spacing: float
    stiffness: float = 1.0


def _root_of(span: Span) -> _Root:
    """Stiffeners that cross a frame clamp its root."""
    assert span.plating
    if span.member.kind == "frame":
        stiffness = CLAMPED if carries_stiffeners(span) else 1.0
        return _Root(span.plating.thickness, span.breadth, stiffness)
    spacing = max((field.sizes[1] for field in span.beside), default=span.breadth)
    return _Root(span.plating.thickness, spacing)


def _flange_at(model: Model, field: Field, side: int) -> Flange:
    if profile := field.member.profile:
        return profile.flange if side == HIGH else profile.seat
    plates: list[Bulkhead | Plate] = [*model.transverse_plates, *model.plates]
    bar = Profile.parse(next(p.flange for p in plates if p.name == field.member.entry and p.flange))
    return Flange(bar.web_height, bar.web_thickness)


class FlangeChecks:
    """Checks each flange along a field for local buckling and tripping, under the stress at that
    edge of the field.

    Args:
        model: The hull.
        structure: Its mesh.
        stretches: The plate fields of the mesh.
        plates: Their thickness, strength and modulus.
    """

    def __init__(
        self, model: Model, structure: LabelledMesh, stretches: Stretches, plates: Panel
    ) -> None:
        self._stretches, rectangles = stretches, stretches.rectangles
        # A row is a stretch, with the direction and the side at which it has a flange.
        self._stretch, self._direction, side = np.nonzero(
            rectangles.edges[stretches.rectangle] == "flanged"
        )
        if not len(side):
            return
        self._sign = np.where(side == LOW, -1, 1)
        rectangle = stretches.rectangle[self._stretch]
        fields = [rectangles.fields[k] for k in rectangle]
        flanges = [_flange_at(model, field, int(k)) for field, k in zip(fields, side, strict=True)]
        spans = structure.labels.topology.spans
        girders = {span.member: span for span in spans if span.member.kind == "girder"}

        def root(field: Field) -> _Root:
            span = rectangles.spans.get(field) or girders.get(field.member)
            return _root_of(span) if span else _Root(field.member.thickness, min(field.sizes))

        roots = [root(field) for field in fields]
        self._root_stiffness = np.array([each.stiffness for each in roots])
        self._panel = Panel(
            span=rectangles.sizes[rectangle, 1 - self._direction],
            spacing=np.array([each.spacing for each in roots]),
            thickness=np.array([each.thickness for each in roots]),
            strength=plates.strength[self._stretch],
            modulus=plates.modulus[self._stretch],
            web=(rectangles.sizes[rectangle, self._direction], plates.thickness[self._stretch]),
            flange=(
                np.array([flange.width for flange in flanges]),
                np.array([flange.thickness for flange in flanges]),
            ),
            flange_offset=np.array([flange.offset for flange in flanges]),
        )
        self._edge = 2 * self._direction + side

    def _stress(self, fit: Fit, depths: float) -> SectionStress:
        """The stresses (3, rows) in windows that are some depths of the web long."""
        stretches, own = self._stretches, self._stretch
        length, breadth = stretches.oriented((stretches.high - stretches.low).clip(1e-9))
        windows = fit.windows(np.minimum(depths * breadth / length, 1))
        is_at_side = self._direction != stretches.direction[own]
        middle = np.where(is_at_side, in_windows(fit.along, windows)[:, own], fit.across[0, own])
        change = in_windows(fit.along_variation, windows)[:, own]
        change = self._sign * np.where(is_at_side, change, fit.across[1, own])
        return SectionStress(root=change - middle, top=-middle - change)

    def check(self, rule: BucklingRule, fit: Fit) -> list[Outcome]:
        """The outcomes on the webs' shells, one for each of the four edges that flanges are on."""
        if not len(self._stretch):
            return []
        panel = self._panel
        local = self._stress(fit, 1.0)
        tripping = self._stress(fit, _TRIPPING_WINDOW)
        parts = {
            profiles.FLANGE: profiles.flange_usage(panel, local),
            profiles.TRIPPING: profiles.tripping_usage(
                panel, tripping, self._root_stiffness, panel.span
            ),
        }
        inputs = inputs_of(panel, Loading(along=-local.top), _elastic_usage(parts))
        usages, inputs = worst_window(rule.parts(panel, parts), inputs)
        outcomes = []
        for edge in np.unique(self._edge):
            row_of_stretch = np.full(len(self._stretches), -1)
            row_of_stretch[self._stretch[self._edge == edge]] = np.flatnonzero(self._edge == edge)
            rows = row_of_stretch[self._stretches.stretch]
            shells = self._stretches.rectangles.shells[rows >= 0]
            outcomes.append(Outcome(shells, rows[rows >= 0], usages, inputs))
        return outcomes


def _elastic_usage(parts: dict[str, PartUsage]) -> Array:
    return np.max([part.elastic for part in parts.values()], axis=0)


def _beams_of(structure: LabelledMesh, chosen: Array) -> tuple[Array, list[Span]]:
    """The beams among some elements that are in spans, and the span of each."""
    labels, first = structure.labels, len(structure.mesh.shells)
    elements = first + np.flatnonzero((chosen & (labels.span >= 0))[first:])
    return elements, [labels.topology.spans[k] for k in labels.span[elements]]


class BeamFrameChecks:
    """Checks the web, the flange and the tripping of each element of the frames that are beams."""

    def __init__(self, structure: LabelledMesh, materials: Materials) -> None:
        self._mesh = structure.mesh
        is_beam_frame = np.array(
            [
                m.kind == "frame" and m.group == "stiffeners" and not is_tube(m)
                for m in structure.members
            ]
        )
        chosen = is_beam_frame[structure.member] & materials.is_metal
        self._elements, spans = _beams_of(structure, chosen)
        roots = {span: _root_of(span) for span in set(spans)}
        lengths = {span: span.length for span in roots}
        self._root_stiffness = np.array([roots[span].stiffness for span in spans])
        self._panel = profile_panel(
            [span.member for span in spans],
            span=np.array([lengths[span] for span in spans]),
            spacing=np.array([roots[span].spacing for span in spans]),
            thickness=np.array([roots[span].thickness for span in spans]),
            strength=materials.strength[self._elements],
            modulus=materials.modulus[self._elements],
        )

    def check(self, rule: BucklingRule, stresses: fem.Stresses) -> list[Outcome]:
        """The outcome for each beam."""
        if not len(self._elements):
            return []
        panel, mesh = self._panel, self._mesh
        beams = self._elements - len(mesh.shells)
        axial, _, shear, _, moment, _ = stresses.beam_forces[beams].mean(axis=1).T
        # The mesh's own section counts, since one in the centre plane of a half model is halved.
        area = mesh.beams.values("area")[beams]
        gradient = moment / mesh.beams.values("iyy")[beams]
        profile = panel.with_plating(0)
        stress = SectionStress(
            root=gradient * (profile.to_plate - panel.thickness / 2) - axial / area,
            top=-gradient * profile.to_top - axial / area,
            shear=shear / area * profile.area / (panel.web[1] * (panel.web[0] + panel.flange[1])),
        )
        parts = profiles.section_usages(panel, stress, self._root_stiffness, panel.span)
        load = Loading(along=-stress.top, shear=stress.shear)
        inputs = inputs_of(panel, load, _elastic_usage(parts))
        return [Outcome(self._elements, np.arange(len(beams)), rule.parts(panel, parts), inputs)]


def _least_radius_of_gyration(profile: Profile) -> float:
    section = profile.constants()
    mean = (section.iyy + section.izz) / 2
    least = mean - np.hypot((section.iyy - section.izz) / 2, section.iyz)
    return float(np.sqrt(least / section.area))


class PillarChecks:
    """Checks each pillar as a pinned column about its weaker axis. UR S35 (2023) Sec.5 3.1."""

    def __init__(self, structure: LabelledMesh, materials: Materials) -> None:
        self._elements, spans = _beams_of(
            structure, structure.of_kind("pillar") & materials.is_metal
        )
        self._beams = self._elements - len(structure.mesh.shells)
        self._panel = Panel(
            span=np.array([span.length for span in spans]),
            spacing=0.0,
            thickness=materials.thickness[self._elements],
            strength=materials.strength[self._elements],
            modulus=materials.modulus[self._elements],
        )
        shapes = [span.member.profile for span in spans if span.member.profile]
        radii = np.array([_least_radius_of_gyration(shape) for shape in shapes])
        self._euler = np.pi**2 * self._panel.modulus * (radii / self._panel.span) ** 2

    def check(self, rule: BucklingRule, stresses: fem.Stresses) -> list[Outcome]:
        """The outcome for each beam of a pillar."""
        if not len(self._elements):
            return []
        axial = stresses.beams[self._beams, 2]
        compression = np.maximum(-axial, 0)
        critical = elastic.critical_stress(self._euler, self._panel.strength)
        usages = {"column buckling": rule.column_safety * compression / critical}
        inputs = inputs_of(self._panel, Loading(along=axial), compression / self._euler)
        return [Outcome(self._elements, np.arange(len(axial)), usages, inputs)]
