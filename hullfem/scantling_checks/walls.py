"""Bulkheads and flat plates as rules see them: as shell, deck, deckhouse or inner bulkhead."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullfem.arrays import Array
from hullfem.geometry.topology.members import Member, transverse_member
from hullfem.geometry.topology.parts import Field, Span, at_x
from hullfem.geometry.topology.weather import Wall
from hullfem.model.members import Bulkhead
from hullfem.model.schema import TOLERANCE
from hullfem.rules.scantlings import Spot
from hullfem.scantling_checks import fitted
from hullfem.scantling_checks.piece import Piece, of_profile
from hullfem.scantling_checks.survey import Survey

TankAt = Callable[[str, Array], tuple[float, float, float] | None]
"""Gives `Spot.tank` from the name of some plating and a point on it."""


class WallPieces:
    """Makes the pieces of the plating that is no strake, and of its stiffeners.

    Args:
        survey: The model's structure.
        tank_at: Finds the tank that a piece bounds.
    """

    def __init__(self, survey: Survey, tank_at: TankAt) -> None:
        self._survey = survey
        self._model = survey.model
        self._tank_at = tank_at

    @cached_property
    def _bulkheads(self) -> dict[Member, Bulkhead]:
        placed = [each for own in self._survey.topology.framing.placed.values() for each in own]
        return {
            transverse_member(self._model, each): each.entry
            for each in placed
            if isinstance(each.entry, Bulkhead)
        }

    def _wall(self, plating: Member, point: Array) -> Wall:
        assert plating.x is not None
        wall = self._survey.walls.at(self._bulkheads[plating], plating.x, *point[1:])
        return Wall("bulkhead") if wall.zone == "internal" else wall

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
            top = self._survey.walls.flood_level(x if plating.x is None else plating.x)
        along, across, up = np.abs(normal)
        return Spot(
            wall.zone,
            x,
            y,
            z,
            transverse=bool(along > across),
            deadrise=self._survey.craft.deadrise,
            flare=math.acos(min(up, 1)),
            entrance=math.atan2(along, across) if wall.faces != "aft" else 0.0,
            foot=float(outline[:, 2].min()),
            top=float(top),
            tank=self._tank_at(plating.name, middle),
            carries_longitudinals=False,
            faces=wall.faces,
        )

    def of_field(self, field: Field) -> Iterator[Piece]:
        """Yield the piece of a field, which is taken at its lower edge."""
        member = field.member
        assert field.outline
        x = field.centre[0]
        middle = at_x(np.array(field.outline.representative_point().coords[0]), x)
        corners = at_x(np.array(field.outline.exterior.coords), x)
        spot = self._spot(member, middle, corners, field.axes[2])
        spacing, span = sorted(field.sizes)
        is_upright = spot.top - spot.foot > spacing + TOLERANCE
        spot = replace(
            spot, z=spot.foot, kind="plate", span=span, spacing=spacing, transverse=is_upright
        )
        plate = fitted.plate(self._model.material(member.material), member.thickness)
        yield Piece(_title(member, spot), member.name, spot, plate, member.entry, member.entry)

    def of_stiffener(self, span: Span) -> Iterator[Piece]:
        """Yield the piece of a stiffener's span. That of a floor or a bracket has none."""
        member = span.member
        plating = span.plating
        if plating is None or plating.kind != "bulkhead":
            return
        assert member.profile
        spot = self._spot(plating, span.centre, span.points, span.axes[2])
        spot = replace(spot, kind="stiffener", span=span.length, spacing=span.breadth)
        plate = fitted.plate(self._model.material(plating.material), plating.thickness)
        profile = fitted.profiled(member.profile, self._model.material(member.material), plate)
        piece = of_profile(member, _title(member, spot), spot, profile, plating.entry)
        yield replace(piece, member=plating.name)


def _title(member: Member, spot: Spot) -> str:
    """Return what the table calls a piece. The parts of an entry that face the weather say so."""
    if not spot.faces:
        return member.entry
    return f"{member.entry} (as {'deckhouse' if spot.zone == 'house' else 'shell'})"
