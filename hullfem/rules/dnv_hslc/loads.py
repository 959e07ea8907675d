"""Design loads of DNV HSLC Pt.3 Ch.1. Arguments and results are in SI units, angles in radians.

The rule's own formulas take tonnes, knots and degrees, and give kN and kPa.
"""

import math
from typing import NamedTuple

import numpy as np

from hullfem.errors import InputError
from hullfem.rules.craft import Craft
from hullfem.rules.formulas import clamp
from hullfem.units import GRAVITY, KPA

FOREBODY_FROM = 0.4
"""The share of the length from which bow impact acts."""
PITCHING_REFERENCE_AREA = 0.3
"""The load area, in m², on which the 2011 and 2012 editions give the same pitching slamming."""
_TONNE = 1e3
_KN = 1e3


class _Service(NamedTuple):
    """What a service area restriction changes."""

    wave_share: float
    least_acceleration_g: float
    least_side_kpa: float
    least_deck_kpa: float


_SERVICES = {
    "R0": _Service(1.0, 1.0, 6.5, 5),
    "R1": _Service(1.0, 1.0, 6.5, 5),
    "R2": _Service(0.9, 1.0, 6.5, 5),
    "R3": _Service(0.8, 1.0, 6.5, 5),
    "R4": _Service(0.6, 1.0, 5, 4),
    "R5": _Service(0.4, 0.5, 4, 3),
    "R6": _Service(0.4, 0.5, 4, 3),
}


def _hull_spacing(craft: Craft) -> float:
    if not craft.hull_spacing:
        raise InputError("twin-hull loads need the distance between the hulls' centrelines.")
    return craft.hull_spacing


def _limited_speed_ratio(craft: Craft) -> float:
    """Return the speed ratio, which the local loads take as no more than 3."""
    return min(craft.speed_ratio, 3)


def _limited_deadrise(deadrise: float) -> float:
    """Return the deadrise in degrees, which the slamming pressures take as 10 to 30."""
    return clamp(math.degrees(deadrise), 10, 30)


def design_acceleration(craft: Craft) -> float:
    """Return the vertical acceleration at the centre of gravity, in m/s².

    DNV HSLC (2011) Pt.3 Ch.1 Sec.2 B201.

    Args:
        craft: The vessel. An acceleration that it specifies replaces the formula's.
    """
    in_g = _limited_speed_ratio(craft) * 3.2 / craft.length**0.76 * craft.acceleration_factor
    least = _SERVICES[craft.service].least_acceleration_g * GRAVITY
    return max(craft.acceleration or in_g * GRAVITY, least)


def vertical_acceleration(craft: Craft, x: float) -> float:
    """Return the vertical acceleration at a section, in m/s². DNV HSLC (2011) Pt.3 Ch.1 Sec.2 B202.

    Args:
        craft: The vessel.
        x: The distance from the aft perpendicular, in m.
    """
    k_v = clamp(2 * x / craft.length, 1, 2)
    return k_v * design_acceleration(craft)


def wave_coefficient(craft: Craft) -> float:
    """Return the wave coefficient C_W, in m. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 A201.

    Args:
        craft: The vessel. A restricted service reduces the coefficient.
    """
    unrestricted = min(0.08 * craft.length, 6 + 0.02 * craft.length)
    return unrestricted * _SERVICES[craft.service].wave_share


def bottom_slamming_pressure(
    craft: Craft,
    area: float,
    x: float,
    deadrise: float = 0.0,
    deadrise_at_cg: float = 0.0,
    service_draught: float | None = None,
) -> float:
    """Return the slamming pressure on the bottom, in Pa. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C201.

    Args:
        craft: The vessel.
        area: The member's design load area, in m².
        x: The distance from the aft perpendicular, in m.
        deadrise: The deadrise at that section, in radians.
        deadrise_at_cg: The deadrise at the centre of gravity, in radians.
        service_draught: The draught amidships at service speed, in m. By default it is the
            vessel's draught.
    """
    tonnes = craft.displacement / _TONNE
    area = max(area, 0.002 * tonnes / craft.draught)
    k_l = clamp(0.5 + x / craft.length, 0.5, 1)
    shape = (50 - _limited_deadrise(deadrise)) / (50 - _limited_deadrise(deadrise_at_cg))
    size = (tonnes / (craft.hulls * area)) ** 0.3 * (service_draught or craft.draught) ** 0.7
    return 1.3 * k_l * size * shape * design_acceleration(craft) * KPA


def plate_load_area(span: float, spacing: float) -> float:
    """Return a plate field's design load area, in m². DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C201.

    Args:
        span: The field's longer side, in m.
        spacing: Its shorter side, in m.
    """
    return min(span * spacing, 2.5 * min(span, spacing) ** 2)


def pitching_slamming_pressure(
    craft: Craft,
    deadrise: float,
    extent: float | None = None,
    transverse_span: float | None = None,
    area: float | None = None,
) -> float:
    """Return the pressure on the bottom at the bow as the vessel pitches, in Pa.

    DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C203.

    Args:
        craft: The vessel.
        deadrise: The deadrise at the section, in radians.
        extent: The length along the ship of a stiffener's or girder's load area, in m. It is None
            for plating.
        transverse_span: The span of a member that runs across the ship, in m.
        area: The member's design load area, in m². With it the pressure is that of the 2012
            edition, as in equation 3.5 of Ahlström and Kilsmark (2015).
    """
    k_a = 1.0 if extent is None else clamp(1.1 - 20 * extent / craft.length, 0.35, 1)
    k_b = min(craft.length / (40 * transverse_span) + 0.5, 1) if transverse_span else 1.0
    bow_draught = craft.least_draught or 0.7 * craft.draught
    emergence = max(1 - 20 * bow_draught / craft.length, 0)
    slope = math.tan(math.radians(_limited_deadrise(deadrise)))
    area_factor = (PITCHING_REFERENCE_AREA / area) ** 0.3 if area else 1.0
    return 21 / slope * k_a * k_b * area_factor * wave_coefficient(craft) * emergence * KPA


def pitching_slamming_share(craft: Craft, x: float) -> float:
    """Return the share of the pitching slamming pressure that acts at a section.

    DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C203.

    Args:
        craft: The vessel.
        x: The distance from the aft perpendicular, in m.
    """
    full_from = 0.9 - 0.15 * _limited_speed_ratio(craft)
    return float(np.interp(x / craft.length, [full_from - 0.175, full_from], [0, 1]))


def bow_impact_pressure(
    craft: Craft, area: float, x: float, z: float, flare: float, entrance: float
) -> float:
    """Return the impact pressure on the forebody's side, in Pa. It is zero aft of 0.4 L.

    DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C301.

    Args:
        craft: The vessel.
        area: The member's design load area, in m².
        x: The distance from the aft perpendicular, in m.
        z: The height above the baseline, in m.
        flare: The plating's angle to the horizontal, in radians.
        entrance: The waterline's angle to the centreline, in radians.
    """
    length = craft.length
    if x < FOREBODY_FROM * length:
        return 0.0
    wave = wave_coefficient(craft)
    speed = _limited_speed_ratio(craft)
    limited_length = min(length, 100)
    c_l = (250 * limited_length - limited_length**2) / 15000
    c_h = max(1 - 0.5 * max(z - craft.draught, 0) / wave, 0)
    c_v = min(math.sqrt(length) / 50, 0.2)
    a_0 = 3 * wave / length + c_v * speed
    from_speed = 0.4 * speed * math.sin(entrance) * math.sin(flare)
    motion = 2.1 * a_0 / craft.block_coefficient * math.sqrt(0.4 * speed + 0.6)
    from_motion = motion * math.cos(flare) * (x / length - FOREBODY_FROM)
    area = max(area, length * craft.wetted_breadth / 1000)
    return 0.7 * length * c_l * c_h / area**0.3 * (0.6 + from_speed + from_motion) ** 2 * KPA


def least_side_pressure(craft: Craft) -> float:
    """Return the least pressure on the side, from the sea or from bow impact, in Pa.

    DNV HSLC (2012) Pt.3 Ch.1 Sec.2 C, as in section 3.2.3 of Ahlström and Kilsmark (2015).

    Args:
        craft: The vessel, whose service restriction sets it.
    """
    return _SERVICES[craft.service].least_side_kpa * KPA


def bulkhead_pressure(head: float) -> float:
    """Return the pressure on a flooded bulkhead, in Pa. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C500.

    Args:
        head: The load point's depth below the bulkhead's top, in m.
    """
    return 10 * max(head, 0) * KPA


def _sea_factor(craft: Craft, x: float) -> float:
    """Return the rule's k_s, by which the sea's pressure grows towards the bow."""
    return float(np.interp(x / craft.length, [0.5, 1], [7.5, 5 / craft.block_coefficient]))


def sea_pressure(craft: Craft, x: float, z: float, weather_deck: bool = False) -> float:
    """Return the design sea pressure, in Pa. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C501.

    Args:
        craft: The vessel.
        x: The distance from the aft perpendicular, in m.
        z: The height above the baseline, in m.
        weather_deck: Whether the point is on a weather deck, and not on the shell.
    """
    k_s = _sea_factor(craft, x)
    wave = wave_coefficient(craft)
    if z <= craft.draught:
        depth = craft.draught - z
        pressure = 10 * depth + (k_s - 1.5 * depth / craft.draught) * wave
    else:
        exposure = 0.8 if weather_deck else 1.0
        pressure = exposure * k_s * (wave - 0.67 * (z - craft.draught))
    service = _SERVICES[craft.service]
    least = service.least_deck_kpa if weather_deck else service.least_side_kpa
    return max(pressure, least) * KPA


def deckhouse_pressure(craft: Craft, wall: str, x: float, z: float, slope: float) -> float:
    """Return the sea pressure on a deckhouse's wall, in Pa. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C502.

    A front is taken as unprotected, and in the lowest tier.

    Args:
        craft: The vessel.
        wall: "front", "side" or "aft".
        x: The distance from the aft perpendicular, in m.
        z: The height above the baseline, in m.
        slope: The wall's angle to the deck, in radians.
    """
    exposure = {"front": 2.0, "side": 1.0, "aft": 0.8}[wall]
    when_upright = {"front": 5 + 0.05 * craft.length, "side": 0.025 * craft.length, "aft": 0}[wall]
    pressure = (
        exposure * _sea_factor(craft, x) * (wave_coefficient(craft) - 0.67 * (z - craft.draught))
    )
    return max(pressure, 5 + when_upright * math.sin(slope)) * KPA


def deck_pressure(craft: Craft, mass_per_area: float, x: float) -> float:
    """Return the pressure of cargo, stores or passengers on a deck, in Pa.

    DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C701.

    Args:
        craft: The vessel.
        mass_per_area: The load on the deck, in kg/m².
        x: The distance from the aft perpendicular, in m.
    """
    return mass_per_area * (GRAVITY + 0.5 * vertical_acceleration(craft, x))


def split_force(craft: Craft) -> float:
    """Return the horizontal force on each of twin hulls, in N.

    DNV HSLC (2005) Pt.3 Ch.1 Sec.3 B202.

    Args:
        craft: The vessel.
    """
    wave_height = min(0.143 * craft.breadth, craft.wave_height or math.inf)
    size = craft.length**1.05 * craft.draught**1.3 * (0.5 * craft.wetted_breadth) ** 0.146
    wide_share = min(craft.submerged_breadth_length / craft.length, 1)
    widening = (craft.submerged_breadth or craft.wetted_breadth) / craft.wetted_breadth
    bulge = 1 - wide_share + wide_share * widening**2.1
    return 3.25 * (1 + 0.0172 * craft.speed_ratio) * size * bulge * wave_height * _KN


def still_water_transverse_moment(craft: Craft) -> float:
    """Return the still-water moment on the centreline between twin hulls, in N m.

    DNV HSLC (2011) Pt.3 Ch.1 Sec.3 B204.

    Args:
        craft: The vessel.
    """
    lever = _hull_spacing(craft) / 2 - 0.4 * craft.breadth**0.88
    return 4.91 * craft.displacement / _TONNE * lever * _KN


def split_moment(craft: Craft, axis_height: float) -> float:
    """Return the moment between twin hulls from still water and the split force, in N m.

    DNV HSLC (2005) Pt.3 Ch.1 Sec.3 B202.

    Args:
        craft: The vessel.
        axis_height: The height of the cross structure's neutral axis above the baseline, in m.
    """
    lever = axis_height - 0.5 * craft.draught
    return still_water_transverse_moment(craft) + split_force(craft) * lever


def transverse_bending_moment(craft: Craft) -> float:
    """Return the moment between twin hulls from still water and vertical acceleration, in N m.

    DNV HSLC (2005) Pt.3 Ch.1 Sec.3 B202.

    Args:
        craft: The vessel.
    """
    return still_water_transverse_moment(craft) * (1 + design_acceleration(craft) / GRAVITY)


def pitch_connecting_moment(craft: Craft) -> float:
    """Return the moment with which twin hulls pitch against each other, in N m.

    DNV HSLC (2005) Pt.3 Ch.1 Sec.3 B301.

    Args:
        craft: The vessel.
    """
    return craft.displacement * design_acceleration(craft) * craft.length / 8


def torsional_moment(craft: Craft) -> float:
    """Return the moment that twists a twin hull about its length, in N m.

    DNV HSLC (2005) Pt.3 Ch.1 Sec.3 B401.

    Args:
        craft: The vessel.
    """
    return craft.displacement * design_acceleration(craft) * _hull_spacing(craft) / 4


def light_craft_limit(craft: Craft) -> float:
    """Return the greatest displacement of a light craft, in kg.

    DNV HSLC (2011) Pt.1 Ch.1 Sec.2 A100.

    Args:
        craft: The vessel, whose length and breadth set the limit.
    """
    return (0.13 * craft.length * craft.breadth) ** 1.5 * _TONNE
