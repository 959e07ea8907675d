"""Which of the ice class regulations' formulas apply to a member."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from hullfem.rules.allowables import Allowable, Criteria, Grade
from hullfem.rules.craft import Craft
from hullfem.rules.ice import classes, traficom, zones
from hullfem.rules.ice.classes import BOOK
from hullfem.rules.ice.traficom import SectionNeeds
from hullfem.rules.ice.zones import Zone
from hullfem.rules.scantlings import (
    Pressure,
    Requirement,
    RuleSet,
    Scantling,
    Spot,
    Stringer,
    inputs,
)
from hullfem.units import MM

Role = Literal["plating", "transverse frame", "longitudinal frame", "stringer", "web frame"]

_ALUMINIUM_WEAR = 4 * MM
"""The regulations are for steel. This is what Ahlström and Kilsmark (2015) add to aluminium."""
_SQUARE = math.radians(1)
"""A web that leans less than this is at right angles to the shell."""
_EFFECTIVE_SPAN_SHARE = 0.2
"""The attached plating is no broader than this share of the span. The regulations leave that to
the classification society; this is the limit of RINA HSC."""


@dataclass(frozen=True)
class IceLoad:
    """The ice on a member in one of its roles.

    Attributes:
        role: What the regulations take the member for.
        zone: The strengthened zone that the load comes from.
        length: The load length l_a of Table 4-4, in m.
        spacing: The spacing of such members along the shell, in m.
        outside_share: The share of the load that reaches a stringer outside the belt, or the web
            frame under one. It is None in the belt.
    """

    role: Role
    zone: Zone
    length: float
    spacing: float
    outside_share: float | None = None


def _through_stringer(role: Role, zone: Zone, stringer: Stringer) -> Iterator[IceLoad]:
    """Yield the load that a stringer takes from a band of plating, if any reaches it."""
    length = stringer.span if role == "stringer" else 2 * stringer.span
    load = IceLoad(role, zone, length, spacing=stringer.span)
    if zone.share_of(stringer.z, stringer.z):
        yield load
        return
    if stringer.z < zone.low:
        share = traficom.outside_share(zone.low - stringer.z, stringer.above - stringer.z)
    else:
        share = traficom.outside_share(stringer.z - zone.high, stringer.z - stringer.below)
    if share:
        yield replace(load, outside_share=share)


def _on_frame(spot: Spot, framing: list[Zone]) -> Iterator[IceLoad]:
    spacing = spot.spacing / math.cos(spot.lean)
    reached = [zone for zone in framing if zone.share_of(spot.foot, spot.top)]
    if spot.carries_longitudinals:
        yield from (IceLoad("web frame", zone, 2 * spacing, spacing) for zone in reached)
        return
    if spot.stringers:
        return  # it is a web frame, and takes its load through them
    whole_span = spot.span_heights or (spot.foot, spot.top)
    if sum(zone.share_of(*whole_span) for zone in framing) >= traficom.LEAST_SHARE_IN_BELT:
        yield from (IceLoad("transverse frame", zone, spacing, spacing) for zone in reached)


def ice_loads(craft: Craft, spot: Spot) -> Iterator[IceLoad]:
    """Yield each way in which ice loads a member. Traficom (2021) Table 4-4, 4.3.1 and 4.4.1.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
    """
    x = zones.forward_end(spot)
    plating = zones.plating_zones(craft, x)
    framing = zones.framing_zones(craft, x, spot.floor_top)
    if spot.zone not in ("bottom", "side"):
        return
    if spot.kind == "plate":
        length = spot.spacing if spot.transverse else 1.7 * spot.spacing
        for zone in plating:
            if zone.share_of(spot.foot, spot.top):
                yield IceLoad("plating", zone, length, spot.spacing)
    elif spot.kind == "frame" or (spot.faces and spot.top - spot.foot > spot.span / 2):
        yield from _on_frame(spot, framing)
    elif spot.kind in ("stiffener", "girder") and not spot.stringers:
        for zone in framing:
            if zone.share_of(spot.z, spot.z):
                yield IceLoad("longitudinal frame", zone, spot.span, spot.spacing)
    role: Role = "web frame" if spot.kind == "frame" else "stringer"
    for stringer in spot.stringers:
        for zone in plating:
            if zone.name != "forefoot":  # only its plating is strengthened
                yield from _through_stringer(role, zone, stringer)


def pressures(craft: Craft, spot: Spot) -> dict[str, Pressure]:
    """Return the greatest ice pressure on a member, as "ice". Traficom (2021) 4.2.2.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
    """
    found = [
        zones.pressure(craft, load.zone.region, load.length) for load in ice_loads(craft, spot)
    ]
    return {"ice": Pressure(max(found), f"{BOOK} 4.2.2")} if found else {}


class _LoadedMember:
    """One member under one ice load, with what the regulations then ask of it."""

    def __init__(self, craft: Craft, spot: Spot, fitted: Scantling, load: IceLoad) -> None:
        self.craft = craft
        self.spot = replace(spot, spacing=load.spacing) if load.role != "stringer" else spot
        self.fitted = fitted
        self.load = load
        self.class_name, _ = zones.class_and_power(craft)
        self.height = classes.ice_class(self.class_name).height
        self.pressure = zones.pressure(craft, load.zone.region, load.length)
        self.strength = fitted.grade.welded_strength

    def _words(self, *more: str) -> str:
        given = inputs(self.spot, "ice", self.pressure, self.strength)
        place = f"{self.load.zone.name} at {self.load.zone.region} pressure"
        return ", ".join([given, f"height {self.height:g} m", place, *more])

    def _net_plating(self, transverse: bool) -> float:
        spacing = self.spot.spacing
        formula = traficom.transverse_plating if transverse else traficom.longitudinal_plating
        length = spacing if transverse else 1.7 * spacing
        pressure = zones.pressure(self.craft, self.load.zone.region, length)
        return formula(pressure, self.height, spacing, self.strength, wear=0)

    def _section(self, needs: SectionNeeds, clause: str, *more: str) -> Iterator[Requirement]:
        """A web that leans counts with its height at right angles to the shell."""
        upright = math.cos(self.spot.lean)
        breadth = min(self.spot.spacing, _EFFECTIVE_SPAN_SHARE * self.spot.span)
        modulus = upright * self.fitted.section_modulus(breadth)
        area = upright * self.fitted.web_area
        clause = f"{BOOK} {clause}"
        words = self._words(self.load.role, *more)
        # Where shear exhausts a web frame, no modulus would do, and its shear area falls short.
        if math.isfinite(needs.section_modulus):
            yield Requirement(
                "section modulus", needs.section_modulus, modulus, "cm³", clause, words
            )
        yield Requirement("shear area", needs.shear_area, area, "cm²", clause, words)

    def _stability(self) -> Iterator[Requirement]:
        spot = self.spot
        fitted = self.fitted
        clause = f"{BOOK} 4.4.4.2"
        plate = self._net_plating(transverse=spot.kind == "frame")
        least = traficom.least_web(fitted.web_height, plate, self.strength, fitted.is_flat_bar)
        words = f"web height {fitted.web_height / MM:.0f} mm, net plating {plate / MM:.1f} mm"
        yield Requirement("web thickness", least, fitted.web_thickness, "mm", clause, words)

        may_trip = fitted.is_asymmetric or spot.lean > _SQUARE
        region = zones.region_at(self.craft, zones.forward_end(spot))
        if may_trip and traficom.needs_tripping_supports(self.class_name, region, spot.span):
            free_length = spot.tripping_length or spot.span
            words = (
                f"{free_length:.2f} m between supports; an asymmetric or leaning frame needs a "
                f"bracket or stringer every {traficom.TRIPPING_SPACING:g} m"
            )
            required = 1 / traficom.TRIPPING_SPACING
            yield Requirement("tripping supports", required, 1 / free_length, "1/m", clause, words)

    def plating(self) -> Iterator[Requirement]:
        wear = traficom.WEAR if self.fitted.grade.is_steel else _ALUMINIUM_WEAR
        required = self._net_plating(self.spot.transverse) + wear
        words = self._words(
            "transverse framing" if self.spot.transverse else "longitudinal framing"
        )
        yield Requirement("thickness", required, self.fitted.plate, "mm", f"{BOOK} 4.3.2", words)

    def transverse_frame(self) -> Iterator[Requirement]:
        spot = self.spot
        m_0 = traficom.CONTINUOUS_FRAME if spot.continuous else traficom.SINGLE_SPAN_FRAME
        needs = traficom.transverse_frame(
            self.pressure, self.height, spot.span, spot.spacing, self.strength, m_0
        )
        yield from self._section(needs, "4.4.2.1", f"m0 {m_0:g}")
        yield from self._stability()

    def longitudinal_frame(self) -> Iterator[Requirement]:
        needs = traficom.longitudinal_frame(
            self.pressure, self.height, self.spot.span, self.spot.spacing, self.strength
        )
        yield from self._section(needs, "4.4.3")
        yield from self._stability()

    def stringer(self) -> Iterator[Requirement]:
        span = self.spot.span
        share = self.load.outside_share
        if share is None:
            needs = traficom.stringer(self.pressure, self.height, span, self.strength)
            return self._section(needs, "4.5.1")
        needs = traficom.stringer_outside_belt(
            self.pressure, self.height, span, self.strength, share
        )
        return self._section(needs, "4.5.2", f"outside the belt, share {share:.2f}")

    def web_frame(self) -> Iterator[Requirement]:
        force = traficom.web_frame_load(self.pressure, self.height, self.spot.spacing)
        if self.load.outside_share is not None:
            force *= self.load.outside_share
        needs = traficom.web_frame(
            force, self.spot.span, self.strength, self.fitted.web_area, self.fitted.flange_area
        )
        return self._section(needs, "4.6.2", f"force {force / 1e3:.0f} kN")


_REQUIREMENTS_OF = {
    "plating": _LoadedMember.plating,
    "transverse frame": _LoadedMember.transverse_frame,
    "longitudinal frame": _LoadedMember.longitudinal_frame,
    "stringer": _LoadedMember.stringer,
    "web frame": _LoadedMember.web_frame,
}


def requirements(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    """Yield all that the ice class asks of a member. Traficom (2021) 4.3 to 4.6.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
        fitted: The member's material and sizes.
    """
    for load in ice_loads(craft, spot):
        yield from _REQUIREMENTS_OF[load.role](_LoadedMember(craft, spot, fitted, load))


def remarks(craft: Craft) -> Iterator[str]:
    """Say where a vessel is outside the regulations' scope, and what is assumed of it."""
    name, _ = zones.class_and_power(craft)
    yield "The regulations are for steel; aluminium gets its welded strength and 4 mm for wear."
    if name in classes.DNV_ONLY:
        nearest = "IA Super" if classes.ice_class(name).has_forefoot else "IC"
        yield f"Outside the scope: class {name} is DNV's own. It is judged by the formulas of {nearest}."
    if not craft.ice_midbody:
        yield 'The bow region is taken to start at 0.6 L, with no stern region. Give "ice_midbody_m".'
    if classes.ice_class(name).has_forefoot and craft.ice_forefoot is not None:
        yield (
            f"The forefoot is taken to start at x = {craft.ice_forefoot:.1f} m. "
            '"ice_forefoot_m" sets that.'
        )


def not_judged(craft: Craft) -> Iterator[str]:
    """Say what the regulations ask of a vessel's hull that no requirement here covers."""
    if not craft.ice_waterlines:
        yield (
            "The hull at a lighter draught is not judged, since both ice waterlines are taken at "
            'the draught. Give "ice_waterlines_m".'
        )
    yield (
        "Not covered: the stem and stern, brackets and welds, bulwarks, and decks or bulkheads that "
        "stand in place of a frame or stringer."
    )


def _allowable(beams: tuple[str, ...], group: str, grade: Grade) -> Allowable:
    """Von Mises stress may reach yield. In the groups that are beams, shear may reach 0.9 of it."""
    shear_yield = grade.welded_strength / math.sqrt(3)
    shear = 0.9 * shear_yield if group in beams else shear_yield
    return Allowable(equivalent=grade.welded_strength, normal=math.inf, shear=shear)


CRITERIA = {
    "yield": Criteria(f"{BOOK} 4.1, direct analysis", partial(_allowable, ("stiffeners",))),
    "beams": Criteria(
        f"{BOOK} 4.1, direct analysis by beam theory", partial(_allowable, ("stiffeners", "frames"))
    ),
}
RULES = RuleSet(
    pressures=pressures, requirements=requirements, remarks=remarks, not_judged=not_judged
)
