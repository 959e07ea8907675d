"""What a rule set is given of a member, and what it answers. All in SI units and radians.

A rule set is a module or package here with a `RULES` of this kind. That gives it `hullfem rules`,
its table in the report, and its load cases.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hullfem.plugins import find
from hullfem.rules.allowables import Grade
from hullfem.rules.craft import Craft
from hullfem.units import KPA, MPA

Kind = Literal["plate", "stiffener", "frame", "girder", "pillar", "hull girder"]
_STEEPEST_ROOF = math.radians(30)


class Stringer(NamedTuple):
    """A girder that holds frames.

    Attributes:
        z: Its height above the baseline, in m.
        span: The length between its own supports, in m.
        below: The height of the frames' next support below it, in m.
        above: The height of their next support above it, in m.
    """

    z: float
    span: float
    below: float
    above: float


@dataclass(frozen=True)
class Spot:
    """A member's place in the hull, and how it is supported.

    Attributes:
        zone: The zone of the strake that it is or stands on, or "bulkhead". A transom is in the
            zone "side", and the ends of a deckhouse are in "house".
        x: The load point's distance from the aft perpendicular, in m.
        y: The load point's distance from the centreline, in m.
        z: The load point's height above the baseline, in m.
        kind: What kind of member it is.
        span: The length between its supports, in m. For a plate it is the longer side.
        spacing: The breadth of plating that it carries, in m. For a plate it is the shorter side.
            For a pillar it is the area of deck that it carries, in m².
        transverse: Whether the span runs across the ship.
        deadrise: The deadrise of the section, in radians.
        flare: The plating's angle to the horizontal, in radians.
        entrance: The waterline's angle to the centreline, in radians.
        cargo: The cargo on the plating, in kg/m².
        foot: The height of the member's lowest point, in m.
        top: The height of its highest point, in m. On a bulkhead it is the bulkhead deck.
        tank: For a tank that it bounds, the heights of the top and of the overflow in m, and the
            liquid's density in kg/m³.
        span_heights: The lowest and highest point of a frame's whole span, in m. `foot` and `top`
            are those of its part on one strake.
        continuous: Whether a frame goes on beyond a stringer or deck at an end of this span.
        carries_longitudinals: Whether the plating on a frame is longitudinally framed, so that the
            frame takes its load through the longitudinals.
        stringers: For a frame, the stringers that it holds. For a girder that holds frames, itself.
        tripping_length: The greatest length over which nothing holds its web sideways, in m. By
            default it is the span.
        lean: The angle between its web and the plating's normal, in radians.
        floor_top: The height of the top of the floors beside it, in m, if there are any.
        faces: On a transom or another end wall, the way that its weather side looks.
    """

    zone: str
    x: float
    y: float
    z: float
    kind: Kind = "frame"
    span: float = 1.0
    spacing: float = 1.0
    transverse: bool = False
    deadrise: float = 0.0
    flare: float = 0.0
    entrance: float = 0.0
    cargo: float = 0.0
    foot: float = 0.0
    top: float = 0.0
    tank: tuple[float, float, float] | None = None
    span_heights: tuple[float, float] | None = None
    continuous: bool = False
    carries_longitudinals: bool = True
    stringers: tuple[Stringer, ...] = ()
    tripping_length: float | None = None
    lean: float = 0.0
    floor_top: float | None = None
    faces: Literal["", "aft", "forward"] = ""

    @property
    def wall(self) -> Literal["front", "aft", "side", "roof"]:
        """Which part of a deckhouse it is on, if it is on one."""
        if self.faces:
            return "front" if self.faces == "forward" else "aft"
        return "roof" if self.flare < _STEEPEST_ROOF else "side"


@dataclass(frozen=True)
class Layup:
    """What the rules need to know of a composite plate.

    Attributes:
        fibre: The mass of fibre in its outer skin, in kg/m². It is zero if that is not known.
        core: The thickness of a sandwich's core, in m. The plate's thickness and modulus are then
            those of one face.
        core_properties: The core's Young's modulus, shear modulus and shear strength, in Pa.
    """

    fibre: float = 0.0
    core: float = 0.0
    core_properties: tuple[float, float, float] = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Scantling:
    """The material and sizes that a member has.

    Attributes:
        grade: Its material.
        modulus: The material's Young's modulus, in Pa.
        plate: The thickness of the plate that it is or stands on, in m.
        web: The web's height and thickness, in m. For a tube they are the diameter and the wall.
        flange: The flange's width and thickness, in m.
        area: A pillar's cross-sectional area, in m².
        inertia: A pillar's least moment of inertia, or the hull girder's, in m⁴.
        section_modulus: Gives the least section modulus in m³, with a breadth of plating in m.
        floating: Whether the frames at its ends sit on the stiffeners, clear of the plating.
        is_tube: Whether the profile is a tube.
        girder_stress: The stress that a hull-girder moment of 1 N m gives there, in Pa. It is None
            where the model is not a whole section.
        layup: The plate's layers, if it is a composite.
        is_asymmetric: Whether the flange lies to one side of the web, as on an angle or bulb flat.
        is_floor: Whether the web is a floor's plate or a corrugation's. The limits on a profile's
            slenderness are not meant for those.
    """

    grade: Grade
    modulus: float
    plate: float = 0.0
    web: tuple[float, float] = (0.0, 0.0)
    flange: tuple[float, float] = (0.0, 0.0)
    area: float = 0.0
    inertia: float = 0.0
    section_modulus: Callable[[float], float] = lambda breadth: 0.0
    floating: bool = False
    is_tube: bool = False
    girder_stress: float | None = None
    layup: Layup | None = None
    is_asymmetric: bool = False
    is_floor: bool = False

    @property
    def web_height(self) -> float:
        """The height of the web, in m."""
        return self.web[0]

    @property
    def web_thickness(self) -> float:
        """The thickness of the web, in m."""
        return self.web[1]

    @property
    def web_area(self) -> float:
        """The area of the web, in m²."""
        return math.prod(self.web)

    @property
    def flange_area(self) -> float:
        """The area of the free flange, in m²."""
        return math.prod(self.flange)

    @property
    def is_flat_bar(self) -> bool:
        """Whether the profile has no flange."""
        return not self.flange_area


class Pressure(NamedTuple):
    """A design pressure in Pa, with the edition and clause that give it."""

    value: float
    clause: str


class Requirement(NamedTuple):
    """One thing that a rule asks of a member, beside what the member has.

    Attributes:
        quantity: What is asked for, such as "section modulus".
        required: The value that the rule asks for, in SI units.
        actual: The value that the member has, in SI units.
        unit: The unit in which to show both.
        clause: The edition and clause that ask for it.
        inputs: The values that went into the formula, in words.
    """

    quantity: str
    required: float
    actual: float
    unit: str
    clause: str
    inputs: str = ""

    @property
    def utilisation(self) -> float:
        """The required value over the actual one. The member falls short above 1."""
        if not self.actual:
            return math.inf
        if math.isclose(self.required, self.actual):
            return 1.0  # a web of 9 mm must not miss 9 mm by a rounding error
        return self.required / self.actual


@dataclass(frozen=True)
class RuleSet:
    """A society's rules for one kind of vessel.

    Attributes:
        pressures: Gives the design pressures that act on a member, by the names in `loads`.
        requirements: Gives all that the rules ask of a member.
        remarks: Says where a vessel is outside the rules' scope, and what is assumed of it.
        loads: For each pressure that makes a load case, the zones that it acts on.
        criteria: For each load, the name of the criteria that judge its finite-element case. The
            key "" names those for any other load, and for a case that the user wrote.
        moment: Gives the hull-girder moment in N m and its clause, from the vessel, an x in m and
            whether it hogs.
        racking: Gives the transverse acceleration in m/s² and its clause, from the vessel and a
            height in m.
        composites: Whether `requirements` covers fibre composites.
        not_judged: Says what the rules ask of a vessel that `requirements` does not cover.
        reach: For a pressure that does not act everywhere, a sentence on where it does.
        loads_not_covered: The rules' loads for which there is no load case, in words.
    """

    pressures: Callable[[Craft, Spot], Mapping[str, Pressure]]
    requirements: Callable[[Craft, Spot, Scantling], Iterable[Requirement]]
    remarks: Callable[[Craft], Iterable[str]]
    loads: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    criteria: Mapping[str, str] = field(default_factory=dict)
    moment: Callable[[Craft, float, bool], tuple[float, str]] | None = None
    racking: Callable[[Craft, float], tuple[float, str]] | None = None
    composites: bool = False
    not_judged: Callable[[Craft], Iterable[str]] = lambda craft: ()
    reach: Mapping[str, str] = field(default_factory=dict)
    loads_not_covered: str = ""

    def on(self, craft: Craft, spot: Spot, fitted: Scantling) -> Iterable[Requirement]:
        """Return the requirements on a member, or none if the rules do not cover its material.

        Args:
            craft: The vessel.
            spot: The member's place and supports.
            fitted: The member's material and sizes.
        """
        if fitted.grade.is_composite and not self.composites:
            return ()
        return self.requirements(craft, spot, fitted)


def rule_set(name: str) -> RuleSet:
    """Find a rule set by its name, such as "dnv-hslc"."""
    return find("hullfem.rules", "RULES", name, "rule set")


def inputs(spot: Spot, load: str, pressure: float, stress: float) -> str:
    """Say in words what went into a scantling formula.

    Args:
        spot: The member's place and supports.
        load: The name of the load.
        pressure: The design pressure, in Pa.
        stress: The allowable stress, in Pa.
    """
    return (
        f"{load} {pressure / KPA:.1f} kPa, span {spot.span:.3f} m, spacing {spot.spacing:.3f} m, "
        f"stress {stress / MPA:.1f} MPa"
    )
