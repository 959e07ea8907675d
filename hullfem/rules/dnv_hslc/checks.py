"""Which of DNV HSLC's pressures and formulas apply to a member."""

from collections.abc import Iterator
from typing import NamedTuple

from hullfem.rules.allowables import Grade
from hullfem.rules.craft import Craft
from hullfem.rules.dnv_hslc import composite_checks, loads, metal
from hullfem.rules.scantlings import Pressure, Requirement, RuleSet, Scantling, Spot, inputs
from hullfem.units import MPA

_LOADS = "DNV HSLC (2011) Pt.3 Ch.1 Sec.2"
_SLAMMING_SPEED_RATIO = 3
"""The speed ratio from which bottom slamming applies."""


class _BendingLimits(NamedTuple):
    """Allowable bending stresses by load, in MPa, for a material factor f1 of 1."""

    slamming: float
    flooding: float
    other: float


_STEEL_LIMITS = {
    "plate": _BendingLimits(slamming=160, flooding=160, other=120),
    "stiffener": _BendingLimits(slamming=150, flooding=220, other=160),
    "frame": _BendingLimits(slamming=160, flooding=160, other=160),
    "girder": _BendingLimits(slamming=160, flooding=160, other=160),
}
_ALUMINIUM_LIMITS = {
    "plate": _BendingLimits(slamming=200, flooding=220, other=180),
    "stiffener": _BendingLimits(slamming=180, flooding=200, other=160),
    "frame": _BendingLimits(slamming=180, flooding=160, other=160),
    "girder": _BendingLimits(slamming=180, flooding=160, other=160),
}
_SHEAR_LIMIT = 90
"""The allowable shear stress, in MPa, for a material factor f1 of 1."""


def _load_area(spot: Spot) -> float:
    if spot.kind == "plate":
        return loads.plate_load_area(spot.span, spot.spacing)
    return spot.span * spot.spacing


def _pitching_slamming(craft: Craft, spot: Spot) -> float:
    """Return the greater of the pressures of the 2011 and 2012 editions."""
    area = min(_load_area(spot), loads.PITCHING_REFERENCE_AREA)
    if spot.kind == "plate":
        extent = None
        transverse_span = None
    elif spot.transverse:
        extent = spot.spacing
        transverse_span = spot.span
    else:
        extent = spot.span
        transverse_span = None
    at_bow = loads.pitching_slamming_pressure(craft, spot.deadrise, extent, transverse_span, area)
    return at_bow * loads.pitching_slamming_share(craft, spot.x)


def pressures(craft: Craft, spot: Spot) -> dict[str, Pressure]:
    """Return the design pressures on a member, by name. DNV HSLC (2011) Pt.3 Ch.1 Sec.2 C.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
    """
    found = {}
    area = _load_area(spot)
    if spot.zone in ("bottom", "side", "wet-deck", "deck"):
        sea = loads.sea_pressure(craft, spot.x, spot.z, weather_deck=spot.zone == "deck")
        found["sea-pressure"] = Pressure(sea, f"{_LOADS} C501")
    if spot.zone == "house" and spot.wall == "roof":
        sea = loads.sea_pressure(craft, spot.x, spot.z, weather_deck=True)
        found["sea-pressure"] = Pressure(sea, f"{_LOADS} C501")
    elif spot.zone == "house":
        sea = loads.deckhouse_pressure(craft, spot.wall, spot.x, spot.z, spot.flare)
        found["sea-pressure"] = Pressure(sea, f"{_LOADS} C502")
    if spot.zone == "bottom":
        if craft.speed_ratio >= _SLAMMING_SPEED_RATIO:
            slam = loads.bottom_slamming_pressure(
                craft, area, spot.x, spot.deadrise, craft.deadrise
            )
            found["slamming"] = Pressure(slam, f"{_LOADS} C201")
        found["pitching-slamming"] = Pressure(_pitching_slamming(craft, spot), f"{_LOADS} C203")
    if spot.zone == "side" and spot.faces != "aft":
        bow = loads.bow_impact_pressure(craft, area, spot.x, spot.z, spot.flare, spot.entrance)
        if spot.x >= loads.FOREBODY_FROM * craft.length:
            bow = max(bow, loads.least_side_pressure(craft))
        found["bow-impact"] = Pressure(bow, f"{_LOADS} C301")
    if spot.cargo:
        cargo = loads.deck_pressure(craft, spot.cargo, spot.x)
        found["deck-cargo"] = Pressure(cargo, f"{_LOADS} C701")
    if spot.zone == "bulkhead":
        flood = loads.bulkhead_pressure(spot.top - spot.z)
        found["flooded-bulkhead"] = Pressure(flood, f"{_LOADS} C500")
    return {name: pressure for name, pressure in found.items() if pressure.value > 0}


def _book(grade: Grade) -> str:
    return "DNV HSLC (2011) Pt.3 Ch.2" if grade.is_steel else "DNV HSLC (2011) Pt.3 Ch.3"


def _is_slamming(load: str) -> bool:
    return load in ("slamming", "pitching-slamming")


def _allowable_bending(spot: Spot, grade: Grade, load: str) -> float:
    limits = (_STEEL_LIMITS if grade.is_steel else _ALUMINIUM_LIMITS)[spot.kind]
    if _is_slamming(load):
        limit = limits.slamming
    elif load == "flooded-bulkhead":
        limit = limits.flooding
    else:
        limit = limits.other
    return limit * grade.f1 * MPA


def _least_plating(craft: Craft, spot: Spot, fitted: Scantling) -> Requirement:
    grade = fitted.grade
    place = {"wet-deck": "side", "internal": "bulkhead"}.get(spot.zone, spot.zone)
    if place == "side" and spot.z < craft.draught:
        place = "bottom"
    if place == "house" and grade.is_steel:
        place = "bulkhead"
    elif place == "house" and spot.wall == "front":
        place = "house front"
    if grade.is_steel:
        least = metal.least_steel_plating(craft.length, place, spot.spacing)
    else:
        strength = grade.yield_strength
        least = metal.least_aluminium_plating(craft.length, place, spot.spacing, strength)
    clause = f"{_book(grade)} Sec.5 B100"
    words = f"{place}, spacing {spot.spacing:.3f} m"
    return Requirement("least thickness", least, fitted.plate, "mm", clause, words)


def _least_web(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    grade = fitted.grade
    actual = fitted.web_thickness
    if spot.kind == "stiffener":
        if fitted.is_flat_bar:
            least = fitted.web_height / 15
            clause = f"{_book(grade)} Sec.5 C"
            yield Requirement("web thickness", least, actual, "mm", clause, "height / 15")
    elif spot.zone == "bottom" and not grade.is_steel:
        least = metal.least_aluminium_web(craft.length, spot.kind == "girder", grade.yield_strength)
        yield Requirement("web thickness", least, actual, "mm", f"{_book(grade)} Sec.6, Table A2")


def _plating(spot: Spot, fitted: Scantling, load: str, pressure: float) -> Requirement:
    grade = fitted.grade
    stress = _allowable_bending(spot, grade, load)
    if grade.is_steel:
        required = metal.steel_plating(pressure, spot.span, spot.spacing, stress)
    elif _is_slamming(load):
        required = metal.aluminium_slamming_plating(pressure, spot.spacing, stress)
    else:
        required = metal.aluminium_plating(pressure, spot.span, spot.spacing, stress)
    words = inputs(spot, load, pressure, stress)
    return Requirement("thickness", required, fitted.plate, "mm", f"{_book(grade)} Sec.5 B", words)


def _shear_area(spot: Spot, fitted: Scantling, load: str, pressure: float, stress: float) -> float:
    """Return the shear area that a member needs, or zero where the rule asks for none."""
    if spot.kind != "stiffener":
        return metal.girder_shear_area(pressure, spot.span, spot.spacing, stress)
    if _is_slamming(load) and (fitted.floating or not fitted.grade.is_steel):
        return metal.stiffener_shear_area(
            pressure, spot.span, spot.spacing, stress, fitted.floating
        )
    return 0.0


def _profile(spot: Spot, fitted: Scantling, load: str, pressure: float) -> Iterator[Requirement]:
    grade = fitted.grade
    if spot.kind == "stiffener":
        m = 125 if spot.zone == "bulkhead" or spot.faces else 85
        clause = f"{_book(grade)} Sec.5 C"
    else:
        m = 100
        clause = f"{_book(grade)} Sec.6 B"

    bending = _allowable_bending(spot, grade, load)
    required = metal.section_modulus(pressure, spot.span, spot.spacing, bending, m)
    actual = fitted.section_modulus(metal.effective_breadth(spot.span, spot.spacing))
    words = f"{inputs(spot, load, pressure, bending)}, m {m}"
    yield Requirement("section modulus", required, actual, "cm³", clause, words)

    shear = _SHEAR_LIMIT * grade.f1 * MPA
    if area := _shear_area(spot, fitted, load, pressure, shear):
        words = inputs(spot, load, pressure, shear)
        yield Requirement("shear area", area, fitted.web_area, "cm²", clause, words)


def requirements(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    """Yield all that the rules ask of a member. DNV HSLC (2011) Pt.3 Ch.2 to Ch.4.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
        fitted: The member's material and sizes.
    """
    if spot.kind in ("pillar", "hull girder"):
        return
    acting = pressures(craft, spot)
    if fitted.grade.is_composite:
        yield from composite_checks.requirements(craft, spot, fitted, acting)
    elif spot.kind == "plate":
        yield _least_plating(craft, spot, fitted)
        for load, pressure in acting.items():
            yield _plating(spot, fitted, load, pressure.value)
    else:
        yield from _least_web(craft, spot, fitted)
        for load, pressure in acting.items():
            yield from _profile(spot, fitted, load, pressure.value)


def remarks(craft: Craft) -> Iterator[str]:
    """Say where a vessel is outside the rules' scope."""
    limit = loads.light_craft_limit(craft)
    if craft.displacement > limit:
        yield f"Outside the scope: a light craft of this size displaces at most {limit / 1e3:.0f} t."
    if craft.speed_ratio < _SLAMMING_SPEED_RATIO:
        yield "Bottom slamming (C201) does not apply below a speed ratio of 3."


def not_judged(craft: Craft) -> Iterator[str]:
    """Say what the rules ask of a vessel that no requirement here covers."""
    if craft.length > 50 or (craft.depth and craft.length > 12 * craft.depth):
        yield "At this length the rules also ask for a hull-girder check."
    yield "Not covered: wet-deck slamming, tank pressures, pillars, buckling and the hull girder."


RULES = RuleSet(
    pressures=pressures,
    requirements=requirements,
    remarks=remarks,
    loads={
        "sea-pressure": ("bottom", "side", "wet-deck"),
        "slamming": ("bottom",),
        "pitching-slamming": ("bottom",),
        "bow-impact": ("side",),
        "deck-cargo": ("deck", "internal", "house"),
        "flooded-bulkhead": ("bulkhead",),
    },
    criteria={
        "": "dnv-hslc.static",
        "slamming": "dnv-hslc.dynamic",
        "pitching-slamming": "dnv-hslc.dynamic",
        "bow-impact": "dnv-hslc.dynamic",
    },
    composites=True,
    not_judged=not_judged,
    reach={
        "slamming": 'It acts on the zone "bottom", from a speed ratio of 3.',
        "pitching-slamming": 'It acts forward on the zone "bottom", if the bow draws under 0.05 L.',
        "bow-impact": 'It acts on the zone "side", forward of 0.4 L.',
        "deck-cargo": 'It acts on strakes that have "cargo_t_m2".',
    },
    loads_not_covered="wet-deck slamming, sea pressure on decks and deckhouses, tank pressures and the hull girder",
)
