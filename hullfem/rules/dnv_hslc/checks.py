"""Which of DNV HSLC's pressures and formulas apply to a member."""

from collections.abc import Iterator

from hullfem.rules.craft import Craft
from hullfem.rules.dnv_hslc import composite_checks, loads, metal
from hullfem.rules.scantlings import Pressure, Requirement, RuleSet, Scantling, Spot, inputs
from hullfem.units import MPA

_LOADS = "DNV HSLC (2011) Pt.3 Ch.1 Sec.2"
# Allowable bending stress over f1, for steel and for aluminium: under slamming of the bottom, on a
# flooded bulkhead, and otherwise.
_STRESSES = {
    "plate": ((160, 160, 120), (200, 220, 180)),
    "stiffener": ((150, 220, 160), (180, 200, 160)),
    "frame": ((160, 160, 160), (180, 160, 160)),
}


def pressures(craft: Craft, spot: Spot) -> dict[str, Pressure]:
    found, plate = {}, spot.kind == "plate"
    area = loads.plate_load_area(spot.span, spot.spacing) if plate else spot.span * spot.spacing
    if spot.zone in ("bottom", "side", "wet-deck", "deck"):
        found["sea-pressure"] = (
            loads.sea_pressure(craft, spot.x, spot.z, spot.zone == "deck"),
            "C501",
        )
    if spot.zone == "bottom":
        if craft.speed_ratio >= 3:
            slam = loads.bottom_slamming_pressure(
                craft, area, spot.x, spot.deadrise, craft.deadrise
            )
            found["slamming"] = slam, "C201"
        extent = None if plate else spot.spacing if spot.transverse else spot.span
        across = spot.span if spot.transverse and not plate else None
        pitch = loads.pitching_slamming_pressure(craft, spot.deadrise, extent, across)
        found["pitching-slamming"] = pitch * loads.pitching_slamming_share(craft, spot.x), "C203"
    if spot.zone == "side":
        bow = loads.bow_impact_pressure(craft, area, spot.x, spot.z, spot.flare, spot.entrance)
        found["bow-impact"] = bow, "C301"
    if spot.cargo:
        found["deck-cargo"] = loads.deck_pressure(craft, spot.cargo, spot.x), "C701"
    if spot.zone == "bulkhead":
        found["flooded-bulkhead"] = loads.bulkhead_pressure(spot.top - spot.z), "C500"
    return {name: Pressure(p, f"{_LOADS} {clause}") for name, (p, clause) in found.items() if p > 0}


def _least(craft: Craft, spot: Spot, fitted: Scantling, book: str) -> Iterator[Requirement]:
    grade, (height, web) = fitted.grade, fitted.web
    if spot.kind == "plate":
        place = {"wet-deck": "side", "internal": "bulkhead"}.get(spot.zone, spot.zone)
        place = "bottom" if place == "side" and spot.z < craft.draught else place
        least = (
            metal.least_steel_plating(craft.length, place, spot.spacing)
            if grade.is_steel
            else metal.least_aluminium_plating(
                craft.length, place, spot.spacing, grade.yield_strength
            )
        )
        words = f"{place}, spacing {spot.spacing:.3f} m"
        yield Requirement("least thickness", least, fitted.plate, "mm", f"{book} Sec.5 B100", words)
    elif spot.kind == "stiffener" and not fitted.flange[0]:
        yield Requirement("web thickness", height / 15, web, "mm", f"{book} Sec.5 C", "height / 15")
    elif spot.kind != "stiffener" and spot.zone == "bottom" and not grade.is_steel:
        least = metal.least_aluminium_web(craft.length, spot.kind == "girder", grade.yield_strength)
        yield Requirement("web thickness", least, web, "mm", f"{book} Sec.6, Table A2")


def requirements(craft: Craft, spot: Spot, fitted: Scantling) -> Iterator[Requirement]:
    if spot.kind in ("pillar", "hull girder"):
        return
    if not fitted.grade.f1:
        yield from composite_checks.requirements(craft, spot, fitted, pressures(craft, spot))
        return
    steel, f1, sizes = fitted.grade.is_steel, fitted.grade.f1 * MPA, (spot.span, spot.spacing)
    book = f"DNV HSLC (2011) Pt.3 Ch.{2 if steel else 3}"
    yield from _least(craft, spot, fitted, book)
    for load, (pressure, _) in pressures(craft, spot).items():
        slam, shear = load.endswith("slamming"), 90 * f1
        allowed = _STRESSES.get(spot.kind, _STRESSES["frame"])[not steel]
        stress = f1 * allowed[0 if slam else 1 if load == "flooded-bulkhead" else 2]
        words = inputs(spot, load, pressure, stress)
        if spot.kind == "plate":
            needed = (metal.steel_plating if steel else metal.aluminium_plating)(
                pressure, *sizes, stress
            )
            if slam and not steel:
                needed = metal.aluminium_slamming_plating(pressure, spot.spacing, stress)
            yield Requirement("thickness", needed, fitted.plate, "mm", f"{book} Sec.5 B", words)
            continue
        if spot.kind == "stiffener":
            m, clause = 125 if spot.zone == "bulkhead" else 85, f"{book} Sec.5 C"
            area = metal.stiffener_shear_area(pressure, *sizes, shear, fitted.floating)
            area *= slam and (fitted.floating or not steel)
        else:
            m, clause = 100, f"{book} Sec.6 B"
            area = metal.girder_shear_area(pressure, *sizes, shear)
        needed = metal.section_modulus(pressure, *sizes, stress, m)
        actual = fitted.section_modulus(metal.effective_breadth(*sizes))
        yield Requirement("section modulus", needed, actual, "cm³", clause, f"{words}, m {m}")
        if area:
            web, words = fitted.web[0] * fitted.web[1], inputs(spot, load, pressure, shear)
            yield Requirement("shear area", area, web, "cm²", clause, words)


def remarks(craft: Craft) -> Iterator[str]:
    if craft.displacement > (limit := loads.light_craft_limit(craft)):
        yield f"Outside the scope: a light craft of this size displaces at most {limit / 1e3:.0f} t."
    if craft.speed_ratio < 3:
        yield "Bottom slamming (C201) does not apply below a speed ratio of 3."
    if craft.length > 50 or (craft.depth and craft.length > 12 * craft.depth):
        yield "At this length the rules also ask for a hull-girder check."
    yield "Not covered: wet-deck slamming, tank pressures, pillars, buckling and the hull girder."


RULES = RuleSet(
    pressures,
    requirements,
    remarks,
    {
        "sea-pressure": ("bottom", "side", "wet-deck"),
        "slamming": ("bottom",),
        "pitching-slamming": ("bottom",),
        "bow-impact": ("side",),
        "deck-cargo": ("deck", "internal"),
        "flooded-bulkhead": ("bulkhead",),
    },
    {"": "dnv-hslc.static"}
    | dict.fromkeys(("slamming", "pitching-slamming", "bow-impact"), "dnv-hslc.dynamic"),
    composites=True,
)
