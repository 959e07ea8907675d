"""Which of DNV HSLC's formulas for fibre composites apply to a member."""

from collections.abc import Iterator, Mapping

from hullfem.rules.craft import Craft
from hullfem.rules.dnv_hslc import composite
from hullfem.rules.scantlings import Layup, Pressure, Requirement, Scantling, Spot, inputs

_BOOK = "DNV HSLC (2011) Pt.3 Ch.4"
_THIN_FACES = 5.77
"""The least core thickness over face thickness for which the sandwich formulas hold."""


def _skin(spot: Spot, fitted: Scantling, load: str, pressure: float) -> Iterator[Requirement]:
    sizes, slam, strength = (
        (spot.span, spot.spacing),
        load.endswith("slamming"),
        fitted.grade.yield_strength,
    )
    words = inputs(spot, load, pressure, strength)
    for quantity, needed in (
        (
            "thickness for deflection",
            composite.skin_for_deflection(pressure, *sizes, fitted.modulus, slam),
        ),
        ("thickness for strength", composite.skin_for_strength(pressure, *sizes, strength, slam)),
    ):
        yield Requirement(quantity, needed, fitted.plate, "mm", f"{_BOOK} Sec.6 B", words)


def _sandwich(
    spot: Spot, fitted: Scantling, layup: Layup, load: str, pressure: float
) -> Iterator[Requirement]:
    strength, clause = fitted.grade.yield_strength, f"{_BOOK} Sec.5 B"
    panel = composite.Sandwich(
        fitted.plate, layup.core, fitted.modulus, strength, *layup.core_properties
    )
    response = composite.sandwich_response(
        panel, pressure, spot.span, spot.spacing, load.endswith("slamming")
    )
    limits, words = (
        composite.sandwich_limits(panel, spot.spacing),
        inputs(spot, load, pressure, strength),
    )
    quantities = ("face strength", "MPa"), ("core shear strength", "MPa"), ("room to deflect", "mm")
    for (quantity, unit), needed, limit in zip(quantities, response, limits, strict=True):
        yield Requirement(quantity, needed, limit, unit, clause, words)
    yield Requirement("core thickness", _THIN_FACES * fitted.plate, layup.core, "mm", clause)


def _top_hat(spot: Spot, fitted: Scantling, load: str, pressure: float) -> Iterator[Requirement]:
    sizes, strength, clause = (
        (spot.span, spot.spacing),
        fitted.grade.yield_strength,
        f"{_BOOK} Sec.7",
    )
    needs = composite.top_hat_requirements(pressure, *sizes, strength, load.endswith("slamming"))
    actual, words = (
        fitted.section_modulus(composite.laminate_effective_breadth(*sizes)),
        inputs(spot, load, pressure, strength),
    )
    yield Requirement("section modulus", needs.section_modulus, actual, "cm³", clause, words)
    yield Requirement(
        "shear area", needs.shear_area, fitted.web[0] * fitted.web[1], "cm²", clause, words
    )


def requirements(
    craft: Craft, spot: Spot, fitted: Scantling, pressures: Mapping[str, Pressure]
) -> Iterator[Requirement]:
    layup = fitted.layup
    if spot.kind == "plate" and spot.zone == "bottom" and layup and layup.fibre:
        least, clause = (
            composite.least_reinforcement(craft.length, bool(layup.core)),
            5 if layup.core else 6,
        )
        yield Requirement("fibre mass", least, layup.fibre, "kg/m²", f"{_BOOK} Sec.{clause} A")
    for load, (pressure, _) in pressures.items():
        if spot.kind != "plate":
            yield from _top_hat(spot, fitted, load, pressure)
        elif layup and layup.core:
            yield from _sandwich(spot, fitted, layup, load, pressure)
        else:
            yield from _skin(spot, fitted, load, pressure)
