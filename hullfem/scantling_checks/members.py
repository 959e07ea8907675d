"""A model's members as rules see them: each with its place, span, spacing and scantlings."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely

from hullfem.arrays import Array
from hullfem.geometry.topology.members import Member
from hullfem.geometry.topology.parts import Field, Span, Strip
from hullfem.hull_girder.plates import GirderPlates
from hullfem.hull_girder.section import girder_section
from hullfem.model.members import Frame
from hullfem.rules.scantlings import Kind, Scantling, Spot
from hullfem.scantling_checks.fitted import plate as plate_of, profiled
from hullfem.scantling_checks.floors import FloorSpan
from hullfem.scantling_checks.grillage import Grillage
from hullfem.scantling_checks.piece import Piece, of_profile
from hullfem.scantling_checks.survey import Survey
from hullfem.scantling_checks.tanks import TankHeads
from hullfem.scantling_checks.walls import WallPieces
from hullfem.units import MM


class Pieces:
    """Goes through the fields and spans of a hull. Of a symmetric one it takes the port side."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.model = survey.model
        self.topology = survey.topology
        self._grillage = Grillage(self.topology)
        self._floors = survey.floors
        self._tanks = TankHeads(survey.model)
        self._walls = WallPieces(survey, self._tanks)
        self._girder = None
        if survey.names("bottom", needed=False) and survey.names("deck", needed=False):
            middle = sum(self.model.extent) / 2
            section = survey.sections.at(middle)
            plates = GirderPlates.at(self.topology.flats, middle)
            self._girder = girder_section(self.model, section, middle, plates).walls

    def _is_to_port(self, y: Array) -> bool:
        return not self.model.hull.symmetric or y.max() >= -y.min()

    def _spot(self, strip: Strip, kind: Kind, span: float, spacing: float) -> Spot:
        """A plate is taken at its lower edge, and other members at the middle of their strip."""
        line = shapely.LineString(strip.points)
        y, z = line.centroid.coords[0]
        middle = np.array([strip.x, *line.interpolate(0.5, normalized=True).coords[0]])
        run, rise = np.abs(strip.points[-1] - strip.points[0])
        foot, top = strip.points[:, 1].min(), strip.points[:, 1].max()
        return replace(
            self.survey.spot(strip.strake, strip.x, abs(y), foot if kind == "plate" else z),
            tank=self._tanks.at(strip.strake.name, middle),
            kind=kind,
            span=span,
            spacing=spacing,
            flare=math.atan2(rise, run),
            foot=foot,
            top=top,
            floor_top=self._floors.top_near(strip.x),
        )

    def _plate(self, material: str, thickness: float, z: float | None = None) -> Scantling:
        """With a height, the plate takes part in the hull girder's bending."""
        plate = plate_of(self.model.material(material), thickness)
        if self._girder is None or z is None:
            return plate
        lever = z - self._girder.centroid[1]
        return replace(plate, girder_stress=lever / self._girder.inertia[1, 1])

    def _profiled(self, member: Member, on: Scantling, **more: Any) -> Scantling:
        assert member.profile
        return profiled(member.profile, self.model.material(member.material), on, **more)

    def _plating(self, field: Field) -> Iterator[Piece]:
        length = field.sizes[0]
        for strip in field.strips:
            if self._is_to_port(strip.points[:, 0]):
                spacing, span = sorted((length, strip.breadth))
                spot = self._spot(strip, "plate", span, spacing)
                spot = replace(spot, transverse=strip.breadth > length)
                name = strip.strake.name
                fitted = self._plate(strip.strake.material, strip.strake.thickness, spot.z)
                yield Piece(name, name, spot, fitted, owner=name, plating=name)

    def _longitudinal(self, span: Span) -> Iterator[Piece]:
        member, (strip,) = span.member, span.strips
        if self._is_to_port(span.points[:, 1]):
            kind: Kind = "girder" if member.kind == "girder" else "stiffener"
            spot = self._spot(strip, kind, span.length, span.breadth)
            spot = self._grillage.placed_longitudinal(spot, span)
            plate = self._plate(strip.strake.material, strip.strake.thickness, spot.z)
            fitted = self._profiled(member, plate, floating=span.floating)
            yield of_profile(member, member.entry, spot, fitted, strip.strake.name)

    def _is_replaced(self, frame: Frame, strip: Strip) -> bool:
        """Whether a deeper frame has its place there, as a web frame has an ordinary frame's."""
        others = [each.entry for each in self.topology.framing.frames_at(strip.x)]
        return any(
            strip.strake.name in other.on and other.shape.height > frame.shape.height
            for other in others
            if isinstance(other, Frame)
        )

    def _frame(self, span: Span) -> Iterator[Piece]:
        """A piece for each strake under the span, at the frame's least depth."""
        frame, member = span.frame, span.member
        assert frame and member.profile
        if frame.web_heights_mm:
            least = replace(member.profile, web_height=MM * min(frame.web_heights_mm))
            member = replace(member, profile=least)
        in_zone: dict[str, float] = defaultdict(float)
        for strip in span.strips:
            in_zone[strip.strake.exposure] += shapely.LineString(strip.points).length
        for strip in span.strips:
            strake = strip.strake
            # The load on less than a quarter of the span does not size it.
            matters = in_zone[strake.exposure] >= span.length / 4
            stands_here = strake.name in frame.on and not self._is_replaced(frame, strip)
            if matters and stands_here and self._is_to_port(strip.points[:, 0]):
                spot = self._spot(strip, "frame", span.length, strip.breadth)
                spot = self._grillage.placed_frame(replace(spot, transverse=True), span, strip)
                plate = self._plate(strake.material, 0 if span.floating else strake.thickness)
                title = f"{member.entry} on {strake.name}"
                yield of_profile(member, title, spot, self._profiled(member, plate), strake.name)

    def _floor(self, span: FloorSpan) -> Iterator[Piece]:
        """A floor is judged as a web frame on each strake that it stands on."""
        member = replace(span.member, profile=span.profile)
        for strip in span.strips:
            if self._is_to_port(strip.points[:, 0]):
                strake = strip.strake
                spot = self._spot(strip, "frame", span.length, strip.breadth)
                plate = self._plate(strake.material, strake.thickness)
                fitted = self._profiled(member, plate, is_floor=True)
                title = f"{member.entry} on {strake.name}"
                yield of_profile(member, title, replace(spot, transverse=True), fitted, strake.name)

    def _pillar(self, span: Span) -> Iterator[Piece]:
        """It carries the deck above it, halfway to the next supports."""
        if not self._is_to_port(span.points[:, 1]):
            return
        member, framing = span.member, self.topology.framing
        assert member.profile
        x, head = span.points[0, 0], span.points[span.points[:, 2].argmax(), 1:]
        in_line = [
            other.points[0, 0]
            for other in self._pillars
            if np.allclose(other.points[:, 1:], span.points[:, 1:])
        ]
        supports = np.array([*framing.compartment(x), *in_line])
        aft = supports[supports < x].max(initial=self.model.extent[0])
        forward = supports[supports > x].min(initial=self.model.extent[1])
        runs = framing.runs(framing.sections.at(x))
        at = runs.near(head)
        spot = replace(
            self.survey.spot(runs.strake_at(at), x, *at),
            kind="pillar",
            span=span.length,
            spacing=(forward - aft) / 2 * runs.carried(framing.frame_runs(x), head),
        )
        own = member.profile.constants()
        fitted = self._profiled(
            member,
            self._plate(member.material, 0),
            area=own.area,
            inertia=np.linalg.eigvalsh([[own.iyy, own.iyz], [own.iyz, own.izz]])[0],
            is_tube=member.profile.is_tube,
        )
        yield Piece(member.entry, member.name, spot, fitted, owner=member.entry)

    @cached_property
    def _pillars(self) -> list[Span]:
        return [span for span in self.topology.spans if span.member.kind == "pillar"]

    def _hull_girder(self) -> Iterator[Piece]:
        x, girder = sum(self.model.extent) / 2, self._girder
        if girder is None:
            return
        for zone, outermost in (("bottom", np.min), ("deck", np.max)):
            z = float(outermost(self.survey.facets(x, zone)[:, :, 1]))
            strake = self.model.strake(self.survey.names(zone)[0])
            modulus = girder.inertia[1, 1] / abs(z - girder.centroid[1])
            fitted = replace(
                self._plate(strake.material, 0),
                inertia=girder.inertia[1, 1],
                section_modulus=partial(_constant, modulus),
            )
            spot = Spot(zone, x, 0, z, "hull girder")
            yield Piece(f"hull girder at the {zone}", "hull girder", spot, fitted)

    def _of_members(self) -> Iterator[Piece]:
        of_field = {
            "strake": self._plating,
            "bulkhead": self._walls.of_field,
            "plate": self._walls.of_field,
        }
        of_span = {
            "stiffener": self._longitudinal,
            "girder": self._longitudinal,
            "frame": self._frame,
            "bulkhead stiffener": self._walls.of_stiffener,
            "pillar": self._pillar,
        }
        for field in self.topology.fields:
            if field.member.kind in of_field:
                yield from of_field[field.member.kind](field)
        for span in self.topology.spans:
            yield from of_span[span.member.kind](span)
        for floor in self._floors.spans:
            yield from self._floor(floor)

    def __iter__(self) -> Iterator[Piece]:
        """Strake by strake, each with its longitudinals; then the transverse members from aft."""
        strakes = {strake.name: k for k, strake in enumerate(self.model.strakes)}

        def place_in_table(piece: Piece) -> tuple[int, float, bool]:
            spot = piece.spot
            if spot.kind == "pillar":
                return len(strakes) + 1, 0, False
            if spot.kind == "frame" or piece.plating not in strakes or spot.zone == "bulkhead":
                return len(strakes), spot.x, spot.kind != "frame"
            return strakes[piece.plating], 0, spot.kind != "plate"

        yield from sorted(self._of_members(), key=place_in_table)
        yield from self._hull_girder()


def _constant(value: float, breadth: float) -> float:
    return value
