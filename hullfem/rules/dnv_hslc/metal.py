"""Scantlings in steel (Pt.3 Ch.2) and aluminium (Pt.3 Ch.3) of DNV HSLC, in SI units."""

import math

import numpy as np

from hullfem.rules.formulas import clamp, kpa_per_mpa
from hullfem.units import CM2, CM3, MM, MPA

# The least thickness is t_0 + k L. These are t_0 in mm, and k in mm per metre of length.
_STEEL = {"bottom": (5, 0.04), "side": (5, 0.04), "deck": (4.5, 0.025), "bulkhead": (5, 0.025)}
_ALUMINIUM = {
    "bottom": (4, 0.03),
    "side": (3.5, 0.02),
    "deck": (3, 0.03),
    "bulkhead": (3, 0.02),
    "house front": (3, 0.01),
    "house": (2.5, 0.01),
}
_EFFECTIVE_SHARE = {0: 0, 1: 0.38, 2: 0.67, 3: 0.84, 4: 0.93, 5: 0.97, 6: 0.99, 7: 1}
"""The effective share of a plate flange, by its length over its breadth."""


def _spacing_ratio(spacing: float, standard: float) -> float:
    return clamp(spacing / standard, 0.5, 1)


def _strength_ratio(strength: float) -> float:
    """Return the rule's f, by which a stronger aluminium may be thinner."""
    return strength / (240 * MPA)


def least_steel_plating(length: float, place: str, spacing: float) -> float:
    """Return the least thickness of steel plating, in m. DNV HSLC (2011) Pt.3 Ch.2 Sec.5 B100.

    Args:
        length: The rule length, in m.
        place: "bottom", "side", "deck" or "bulkhead".
        spacing: The stiffener spacing, in m.
    """
    t_0, k = _STEEL[place]
    standard_spacing = 0.76 if place == "bulkhead" else 2 * (240 + length) * MM
    return (t_0 + k * length) * _spacing_ratio(spacing, standard_spacing) * MM


def least_aluminium_plating(length: float, place: str, spacing: float, strength: float) -> float:
    """Return the least thickness of aluminium plating, in m. DNV HSLC (2011) Pt.3 Ch.3 Sec.5 B101.

    Args:
        length: The rule length, in m.
        place: "bottom", "side", "deck", "bulkhead", "house front", or "house" for the rest of a
            deckhouse. The side below the waterline is "bottom".
        spacing: The stiffener spacing, in m.
        strength: The unwelded yield strength, in Pa.
    """
    t_0, k = _ALUMINIUM[place]
    standard_spacing = 2 * (100 + length) * MM
    at_standard_spacing = (t_0 + k * length) / math.sqrt(_strength_ratio(strength))
    return at_standard_spacing * _spacing_ratio(spacing, standard_spacing) * MM


def least_aluminium_web(length: float, is_girder: bool, strength: float) -> float:
    """Return the least web thickness of an aluminium bottom frame or girder, in m.

    DNV HSLC (2011) Pt.3 Ch.3 Sec.6, Table A2.

    Args:
        length: The rule length, in m.
        is_girder: Whether the member is a girder, and not a frame.
        strength: The unwelded yield strength, in Pa.
    """
    k = 0.03 if is_girder else 0.02
    return (3 + k * length) / math.sqrt(_strength_ratio(strength)) * MM


def steel_plating(pressure: float, span: float, spacing: float, stress: float) -> float:
    """Return the thickness that steel plating needs under pressure, in m.

    DNV HSLC (2011) Pt.3 Ch.2 Sec.5 B200 and B300.

    Args:
        pressure: The design pressure, in Pa.
        span: The field's longer side, in m.
        spacing: Its shorter side, in m.
        stress: The allowable bending stress, in Pa.
    """
    k_a = clamp((1.1 - 0.25 * spacing / span) ** 2, 0.72, 1)
    return 15.8 * k_a * spacing * math.sqrt(kpa_per_mpa(pressure, stress)) * MM


def aluminium_plating(pressure: float, span: float, spacing: float, stress: float) -> float:
    """Return the thickness that aluminium plating needs under pressure, in m.

    DNV HSLC (2011) Pt.3 Ch.3 Sec.5 B200.

    Args:
        pressure: The design pressure, in Pa.
        span: The field's longer side, in m.
        spacing: Its shorter side, in m.
        stress: The allowable bending stress, in Pa.
    """
    aspect_factor = float(np.interp(spacing / span, [0.5, 1], [500, 425]))
    return spacing * math.sqrt(aspect_factor * kpa_per_mpa(pressure, stress)) * MM


def aluminium_slamming_plating(
    pressure: float, spacing: float, stress: float, k_r: float = 1.0
) -> float:
    """Return the thickness that aluminium plating needs under slamming, in m.

    DNV HSLC (2011) Pt.3 Ch.3 Sec.5 B300.

    Args:
        pressure: The slamming pressure, in Pa.
        spacing: The field's shorter side, in m.
        stress: The allowable bending stress, in Pa.
        k_r: The reduction for a curved plate, which is 1 for a flat one.
    """
    return 22.4 * k_r * spacing * math.sqrt(kpa_per_mpa(pressure, stress)) * MM


def section_modulus(
    pressure: float, span: float, spacing: float, stress: float, m: float = 85
) -> float:
    """Return the section modulus that a stiffener, frame or girder needs, in m³.

    DNV HSLC (2011) Pt.3 Ch.2 and Ch.3, Sec.5 C and Sec.6 B.

    Args:
        pressure: The design pressure, in Pa.
        span: The length between its supports, in m.
        spacing: The breadth of plating that it carries, in m.
        stress: The allowable bending stress, in Pa.
        m: The bending moment factor: 85 for longitudinals, 100 for frames and girders, and 125 for
            a bulkhead's stiffeners.
    """
    return m * span**2 * spacing * kpa_per_mpa(pressure, stress) * CM3


def stiffener_shear_area(
    pressure: float, span: float, spacing: float, stress: float, floating: bool = False
) -> float:
    """Return the shear area that a stiffener needs under slamming, in m².

    DNV HSLC (2011) Pt.3 Ch.3 Sec.5 C200.

    Args:
        pressure: The slamming pressure, in Pa.
        span: The length between its supports, in m.
        spacing: The breadth of plating that it carries, in m.
        stress: The allowable shear stress, in Pa.
        floating: Whether its frames float. Plating passes no load straight to a floating frame,
            so the whole span counts (Mong, 2011).
    """
    loaded_length = span if floating else max(span - spacing, 0)
    return 6.7 * loaded_length * spacing * kpa_per_mpa(pressure, stress) * CM2


def girder_shear_area(pressure: float, span: float, spacing: float, stress: float) -> float:
    """Return the shear area that a frame or girder needs, in m².

    DNV HSLC (2011) Pt.3 Ch.3 Sec.6 B400, with no deduction for the stiffeners near its ends.

    Args:
        pressure: The design pressure, in Pa.
        span: The length between its supports, in m.
        spacing: The breadth of plating that it carries, in m.
        stress: The allowable shear stress, in Pa.
    """
    return 6.3 * span * spacing * kpa_per_mpa(pressure, stress) * CM2


def effective_breadth(length: float, spacing: float) -> float:
    """Return the breadth of plating that bends with a member, in m.

    DNV HSLC (2011) Pt.3 Ch.3 Sec.6 B200, as tabulated by Niclasen (2015).

    Args:
        length: The length over which the member bends one way, in m.
        spacing: The breadth of plating that it carries, in m.
    """
    share = np.interp(length / spacing, list(_EFFECTIVE_SHARE), list(_EFFECTIVE_SHARE.values()))
    return spacing * float(share)
