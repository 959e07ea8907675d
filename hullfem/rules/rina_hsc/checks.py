"""Which of RINA HSC's pressures and formulas apply to a member."""

import math
from collections.abc import Iterator
from functools import partial

from hullfem.errors import InputError
from hullfem.rules import buckling
from hullfem.rules.allowables import Allowable, Criteria, Grade
from hullfem.rules.craft import Craft
from hullfem.rules.rina_hsc import loads, metal
from hullfem.rules.scantlings import Pressure, Requirement, RuleSet, Scantling, Spot, inputs
from hullfem.units import GRAVITY, KNOT, KPA, MPA

_BOOK = "RINA HSC (as of 2013)"
_CLAUSE = f"{_BOOK} C3.8"
_LEAST_SHELTERED_DECK_LOAD = 3 * KPA


def _material_factor(grade: Grade) -> float:
    if grade.is_steel:
        raise InputError(
            "the RINA HSC formulas here are those for aluminium. Use other rules for steel."
        )
    return metal.material_factor(grade.welded_strength)


def _impact(craft: Craft, spot: Spot) -> float:
    loaded_length = min(spot.span, 3 * spot.spacing) if spot.kind == "plate" else spot.span
    area = loaded_length * spot.spacing
    return loads.impact_pressure(craft, area, spot.x, spot.kind, spot.deadrise)


def _is_weather_deck(spot: Spot) -> bool:
    return spot.zone == "deck" or (spot.zone == "house" and spot.wall == "roof")


def _on_deck(craft: Craft, spot: Spot) -> float:
    if _is_weather_deck(spot):
        static = loads.weather_deck_load(craft, spot.z, spot.cargo)
    else:
        static = max(GRAVITY * spot.cargo, _LEAST_SHELTERED_DECK_LOAD)
    return loads.deck_pressure(craft, static, spot.x)


def pressures(craft: Craft, spot: Spot) -> dict[str, Pressure]:
    """Return the design pressures on a member, by name. RINA HSC (as of 2013) C3.5.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
    """
    found = {}
    if spot.zone in ("bottom", "side", "wet-deck"):
        sea = loads.sea_pressure(craft, spot.x, spot.z)
        found["sea-pressure"] = Pressure(sea, f"{_BOOK} C3.5.5")
    if spot.zone == "bottom":
        found["slamming"] = Pressure(_impact(craft, spot), f"{_BOOK} C3.5.3")
    if spot.zone == "house" and spot.wall != "roof":
        wall = "other" if spot.wall == "aft" else spot.wall
        sea = loads.deckhouse_pressure(craft, wall, spot.x, spot.z, breadth=2 * abs(spot.y))
        found["sea-pressure"] = Pressure(sea, f"{_BOOK} C3.5.7")
    if _is_weather_deck(spot) or spot.cargo:
        found["deck-cargo"] = Pressure(_on_deck(craft, spot), f"{_BOOK} C3.5.8")
    if spot.tank:
        top, overflow, density = spot.tank
        liquid = loads.tank_pressure(craft, spot.x, top - spot.z, density, overflow=overflow - top)
        found["tank"] = Pressure(liquid, f"{_BOOK} C3.5.9")
    if spot.zone == "bulkhead":
        flood = loads.bulkhead_pressure(spot.top - spot.z)
        found["flooded-bulkhead"] = Pressure(flood, f"{_BOOK} C3.5.10")
    return {name: pressure for name, pressure in found.items() if pressure.value > 0}


def _moment_size(craft: Craft, hogging: bool) -> float:
    return max(loads.impact_moment(craft), loads.wave_moment(craft, hogging))


def _greatest_moment(craft: Craft) -> float:
    return max(_moment_size(craft, hogging=True), _moment_size(craft, hogging=False))


def _moment(craft: Craft, x: float, hogging: bool) -> tuple[float, str]:
    """Return the midship moment, which is taken all along the hull, and its clause."""
    size = _moment_size(craft, hogging)
    return size if hogging else -size, f"{_BOOK} C3.4.1"


def _racking(craft: Craft, z: float) -> tuple[float, str]:
    """A monohull rolls about half its depth, and a twin hull about its waterline."""
    axis = craft.depth / 2 if craft.depth and craft.hulls == 1 else craft.draught
    return loads.transverse_acceleration(craft, abs(z - axis)), f"{_BOOK} C3.3.2"


def _hull_girder(craft: Craft, fitted: Scantling, k: float) -> Requirement:
    moment = _greatest_moment(craft)
    stress = 70 * MPA / k
    actual = fitted.section_modulus(0)
    words = f"moment {moment / 1e3:.0f} kNm, stress {stress / MPA:.1f} MPa"
    return Requirement("section modulus", moment / stress, actual, "m³", _CLAUSE, words)


def _pillar(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    deck = pressures(craft, spot).get("deck-cargo")
    if deck is None:
        return
    strength = fitted.grade.welded_strength
    gyration_radius = math.sqrt(fitted.inertia / fitted.area)
    stress = metal.pillar_stress(spot.span, gyration_radius, strength)
    if fitted.is_tube:
        diameter, wall = fitted.web
        stress = min(stress, metal.tube_wall_stress(diameter, wall, strength))
    deck_area = spot.spacing
    load = deck.value * deck_area
    words = f"{deck.value / KPA:.1f} kPa on {deck_area:.2f} m², pinned over {spot.span:.2f} m"
    yield Requirement("axial load", load, stress * fitted.area, "kN", _CLAUSE, words)


def _girder_stress(craft: Craft, fitted: Scantling) -> float | None:
    """Return the size of the hull girder's stress, or None if the section is not whole."""
    if fitted.girder_stress is None:
        return None
    return _greatest_moment(craft) * abs(fitted.girder_stress)


def _plate_buckling(spot: Spot, fitted: Scantling, stress: float) -> Requirement:
    factor = (1 + (spot.spacing / spot.span) ** 2) ** 2 if spot.transverse else 4
    elastic = buckling.plate_buckling_stress(fitted.modulus, fitted.plate, spot.spacing, factor)
    critical = buckling.critical_stress(elastic, fitted.grade.yield_strength)
    words = f"hull-girder stress, spacing {spot.spacing:.3f} m, factor {factor:.2f}"
    return Requirement("buckling stress", stress, critical, "MPa", _CLAUSE, words)


def _plating(craft: Craft, spot: Spot, fitted: Scantling, k: float) -> Iterator[Requirement]:
    least = metal.least_plating(craft.length, spot.zone)
    yield Requirement("least thickness", least, fitted.plate, "mm", _CLAUSE)
    if girder_stress := _girder_stress(craft, fitted):
        yield _plate_buckling(spot, fitted, girder_stress)
    for load, (pressure, _) in pressures(craft, spot).items():
        stress = (95 if load in ("slamming", "flooded-bulkhead") else 85) * MPA / k
        required = metal.plating(pressure, spot.span, spot.spacing, stress)
        words = inputs(spot, load, pressure, stress)
        yield Requirement("thickness", required, fitted.plate, "mm", _CLAUSE, words)


def _profile(craft: Craft, spot: Spot, fitted: Scantling, k: float) -> Iterator[Requirement]:
    if not fitted.is_floor:
        slenderness = 15 if fitted.is_flat_bar else 35
        least = fitted.web_height / slenderness
        words = f"height / {slenderness}"
        yield Requirement("web thickness", least, fitted.web_thickness, "mm", _CLAUSE, words)

    girder_stress = _girder_stress(craft, fitted)
    # Where the hull girder's stress is not known, it is taken to be at its limit.
    c_a = metal.girder_stress_factor(math.inf if girder_stress is None else girder_stress, k)
    is_side_girder = spot.kind == "girder" and spot.zone == "side"
    m = 12 if spot.kind == "stiffener" or is_side_girder else 10
    modulus = fitted.section_modulus(min(spot.spacing, 0.2 * spot.span))
    for load, (pressure, _) in pressures(craft, spot).items():
        flooded = load == "flooded-bulkhead"
        bending = (95 if flooded else 70) * MPA / k
        if not spot.transverse and load != "slamming":
            bending *= c_a
        required = metal.section_modulus(pressure, spot.span, spot.spacing, bending, m)
        words = f"{inputs(spot, load, pressure, bending)}, m {m}"
        yield Requirement("section modulus", required, modulus, "cm³", _CLAUSE, words)

        shear = (55 if flooded else 45) * MPA / k
        required = metal.shear_area(pressure, spot.span, spot.spacing, shear)
        words = inputs(spot, load, pressure, shear)
        yield Requirement("shear area", required, fitted.web_area, "cm²", _CLAUSE, words)


def requirements(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    """Yield all that the rules ask of an aluminium member. RINA HSC (as of 2013) C3.8.

    Args:
        craft: The vessel.
        spot: The member's place and supports.
        fitted: The member's material and sizes.
    """
    k = _material_factor(fitted.grade)
    if spot.kind == "hull girder":
        yield _hull_girder(craft, fitted, k)
    elif spot.kind == "pillar":
        yield from _pillar(craft, spot, fitted)
    elif spot.kind == "plate":
        yield from _plating(craft, spot, fitted, k)
    else:
        yield from _profile(craft, spot, fitted, k)


def remarks(craft: Craft) -> Iterator[str]:
    """Say where a vessel is outside the rules' scope, and what is assumed of it."""
    least = loads.least_speed(craft)
    if craft.speed < least:
        yield f"Outside the scope: a high speed craft of this size makes at least {least / KNOT:.1f} knots."
    if craft.length > 65:
        yield "Outside the scope: over 65 m, the rules ask for the moment along the whole hull."
    yield "Taken as in open-sea service, without end brackets."


def not_judged(craft: Craft) -> Iterator[str]:
    """Say what the rules ask of a vessel that no requirement here covers."""
    yield "Not covered: the still-water moment, wet-deck slamming, and the buckling of stiffeners."


def _allowable(safety: float, group: str, grade: Grade) -> Allowable:
    return metal.allowable_stresses(_material_factor(grade), safety)


CRITERIA = {
    "still-water": Criteria(f"{_BOOK} C3.6, still water", partial(_allowable, 1.25)),
    "combined": Criteria(f"{_BOOK} C3.6, combined loads", partial(_allowable, 1.0)),
}
RULES = RuleSet(
    pressures=pressures,
    requirements=requirements,
    remarks=remarks,
    loads={
        "sea-pressure": ("bottom", "side", "wet-deck"),
        "slamming": ("bottom",),
        "deck-cargo": ("deck", "internal", "house"),
        "flooded-bulkhead": ("bulkhead",),
    },
    criteria={"": "rina-hsc.combined"},
    moment=_moment,
    racking=_racking,
    not_judged=not_judged,
    reach={"deck-cargo": 'It acts on the zone "deck", and on strakes that have "cargo_t_m2".'},
    loads_not_covered="wet-deck slamming, tank pressures, deckhouses and the loads between twin hulls",
)
