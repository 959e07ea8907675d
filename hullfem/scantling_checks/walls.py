"""Bulkheads and flat plates as rules see them: as shell, deck, deckhouse or inner bulkhead."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.flats.flat import Flat
from hullfem.geometry.topology.members import Member, transverse_member
from hullfem.geometry.topology.parts import Field, Span
from hullfem.geometry.topology.weather import Faces, Wall
from hullfem.model.members import Bulkhead
from hullfem.model.plates import Plate
from hullfem.model.schema import TOLERANCE
from hullfem.rules.scantlings import Spot
from hullfem.scantling_checks import fitted
from hullfem.scantling_checks.piece import Piece, of_profile
from hullfem.scantling_checks.survey import Survey
from hullfem.scantling_checks.tanks import TankHeads

_FACING_ALONG = math.cos(math.radians(45))
"""A plate whose normal has more than this along the ship is an end wall, and not a side."""


class WallPieces:
    """Makes the pieces of the plating that is no strake, and of its stiffeners.

    Args:
        survey: The model's structure.
        tanks: The heads of its tanks.
    """

    def __init__(self, survey: Survey, tanks: TankHeads) -> None:
        self._survey = survey
        self._model = survey.model
        self._tanks = tanks

    @cached_property
    def _bulkheads(self) -> dict[Member, Bulkhead]:
        placed = [each for own in self._survey.topology.framing.placed.values() for each in own]
        return {
            transverse_member(self._model, each): each.entry
            for each in placed
            if isinstance(each.entry, Bulkhead)
        }

    @cached_property
    def _flats(self) -> dict[Member, Flat]:
        """One flat plate of each member. All those of a member have the same entry."""
        return {flat.member: flat for flat in self._survey.topology.flats.all}

    def _wall(self, plating: Member, point: Array) -> Wall:
        """Return the zone in which rules see some plating around a point, and the way it faces."""
        flat = self._flats.get(plating) if plating.kind == "plate" else None
        if flat and (flat.bulkhead is None or plating.role == "web"):
            return _wall_of_plate(flat)
        entry = flat.bulkhead if flat else self._bulkheads[plating]
        assert entry and plating.x is not None
        wall = self._survey.walls.at(entry, plating.x, *point[1:])
        return Wall("bulkhead") if wall.zone == "internal" else wall

    def _is_to_starboard(self, point: Array) -> bool:
        return self._model.hull.symmetric and point[1] < -TOLERANCE

    @cached_property
    def _top_of_plates(self) -> float:
        return max(flat.box[1, 2] for flat in self._flats.values())

    def _flood_level(self, plating: Member, x: float) -> float:
        """Return the z of the bulkhead deck; in a model of plates alone, that of its top."""
        if not self._model.strakes:
            return self._top_of_plates
        place = x if plating.x is None else plating.x
        return self._survey.walls.flood_level(float(np.clip(round(place, 3), *self._model.extent)))

    def _spot(self, plating: Member, middle: Array, outline: Array, normal: Array) -> Spot:
        """Return the place of a field or a span, with its load point at its middle.

        Args:
            plating: The plate that it is in, or stands on.
            middle: A point in its middle.
            outline: Its (n, 3) corners or ends.
            normal: The normal of the plate.
        """
        x, y, z = middle.tolist()
        wall = self._wall(plating, middle)
        top = outline[:, 2].max()
        if wall.zone == "bulkhead":
            top = self._flood_level(plating, x)
        along, across, up = np.abs(normal)
        flare = math.acos(min(up, 1))
        return Spot(
            wall.zone,
            x,
            y,
            z,
            transverse=bool(np.ptp(outline[:, 0]) < np.linalg.norm(np.ptp(outline[:, 1:], axis=0))),
            deadrise=flare if wall.zone == "bottom" else self._survey.craft.deadrise,
            flare=flare,
            entrance=math.atan2(along, across) if wall.faces != "aft" else 0.0,
            foot=float(outline[:, 2].min()),
            top=float(top),
            tank=self._tanks.at(plating.name, middle),
            carries_longitudinals=False,
            faces=wall.faces,
        )

    def of_field(self, field: Field) -> Iterator[Piece]:
        """Yield the piece of a field, taken at its lower edge; and that of its fold, if corrugated."""
        member = field.member
        assert field.outline
        in_plane = np.array(field.outline.representative_point().coords[0])
        middle = np.append(in_plane, field.centre @ field.axes[2]) @ field.axes
        if self._is_to_starboard(field.corners.max(axis=0)):
            return
        spacing, span = sorted(field.sizes)
        spot = replace(self._spot(member, middle, field.corners, field.axes[2]), span=span)
        title = _title(member, spot)
        plate = fitted.plate(self._model.material(member.material), member.thickness)
        long_side = field.axes[int(field.sizes[1] > field.sizes[0])]
        # On an end wall, plating counts as framed transversely if its long side is upright.
        lengthwise = long_side[1 if spot.faces else 0]
        as_plate = replace(
            spot,
            z=spot.foot,
            kind="plate",
            spacing=spacing,
            transverse=bool(abs(lengthwise) < _FACING_ALONG),
        )
        yield Piece(title, member.name, as_plate, plate, member.entry, member.entry)

        if member.kind == "plate" and (folds := self._flats[member].entry.corrugation):
            as_beam = replace(spot, kind="stiffener", spacing=fitted.half_pitch(folds))
            beam = fitted.corrugated(plate, folds)
            yield Piece(
                f"{title} corrugations",
                member.name,
                as_beam,
                beam,
                member.entry,
                member.entry,
                corrugation=folds,
            )

    def of_stiffener(self, span: Span) -> Iterator[Piece]:
        """Yield the piece of a stiffener's span. That of a floor or a bracket has none."""
        member = span.member
        plating = span.plating
        if plating is None or plating.kind not in ("bulkhead", "plate"):
            return
        if self._is_to_starboard(span.points.max(axis=0)):
            return
        assert member.profile
        spot = self._spot(plating, span.centre, span.points, span.axes[2])
        spot = replace(spot, kind="stiffener", span=span.length, spacing=span.breadth)
        plate = fitted.plate(self._model.material(plating.material), plating.thickness)
        profile = fitted.profiled(member.profile, self._model.material(member.material), plate)
        piece = of_profile(member, _title(member, spot), spot, profile, plating.entry)
        yield replace(piece, member=plating.name)


def is_inner_web(entry: Plate) -> bool:
    """Say whether a plate is a girder or a bracket, of which rules judge only the least thickness."""
    return entry.role == "web" and entry.exposure == "internal"


def _wall_of_plate(flat: Flat) -> Wall:
    """Return the zone of a [[plate]], and the way it faces. Its normal points away from the sea."""
    entry = flat.entry
    zone = entry.exposure
    if zone == "internal":
        zone = {"deckhouse": "house", "bulkhead": "bulkhead"}.get(entry.role, zone)
    inward = flat.plane.normal[0]
    faces: Faces = ""
    if zone in ("side", "house") and abs(inward) > _FACING_ALONG:
        faces = "aft" if inward > 0 else "forward"
    return Wall(zone, faces)


def _title(member: Member, spot: Spot) -> str:
    """Return what the table calls a piece. The parts of an entry that face the weather say so."""
    if not spot.faces:
        return member.entry
    return f"{member.entry} (as {'deckhouse' if spot.zone == 'house' else 'shell'})"
