"""The permanent set that ice leaves in the metal panels of two theses. Neither prints one.

Ahlström and Kilsmark (2015) give the scantlings and the pressures of a ferry's ice belt, in class
1C. Its flat shape, its supports and the aluminium's welded strength are assumed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import hullfem
from hullfem.units import MM
from validation.mechanism import ROOT, Table

SPACING = 0.27
ICE_HEIGHT = 0.22
DIRECT_ANALYSIS = 1.8
"""The factor on the ice pressure in the class rules' direct analysis."""
ONLY_ITS_LOAD = {"imperfection": "none", "required_factor": 1, "greatest_factor": 1}
METALS = {
    "steel": {"kind": "steel", "yield_mpa": 690, "modulus_gpa": 210},
    "aluminium": {
        "kind": "aluminium",
        "yield_mpa": 215,
        "welded_yield_mpa": 125,
        "modulus_gpa": 71,
    },
}


class Belt(NamedTuple):
    """A panel of the ice belt, with the pressure for its stiffeners over one span."""

    place: str
    metal: str
    span_m: float
    thickness_mm: float
    stiffener: str
    pressure_kpa: float


BELTS = (
    Belt("midship", "steel", 0.75, 7, "FB65x5", 541.8),
    Belt("midship", "aluminium", 0.75, 13, "FB90x7", 541.8),
    Belt("bow", "steel", 1.125, 9.5, "FB90x9", 976.1),
    Belt("bow", "aluminium", 1.125, 17, "FB170x10", 976.1),
)
NICLASEN_KPA = {"E": 307, "1C": 1031}
"""His pressures at the bow in two ice classes."""


def belt_model(belt: Belt, factor: float) -> hullfem.Model:
    """Return half of a span between rigid frames, with the ice along its middle stiffener."""
    half_span = belt.span_m / 2
    middle = 2 * SPACING
    strake = {
        "name": "belt",
        "points_m": [[0, 0], [2 * middle, 0]],
        "inside": "up",
        "thickness_mm": belt.thickness_mm,
        "material": "metal",
        "stiffeners": {"profile": belt.stiffener, "spacing_mm": SPACING / MM},
    }
    ice = {
        "type": "pressure",
        "on": "belt",
        "pressure_kpa": factor * belt.pressure_kpa,
        "y_m": [middle - ICE_HEIGHT / 2, middle + ICE_HEIGHT / 2],
    }
    supports = [{"x_m": 0, "fix": "symmetry"}, {"x_m": half_span}, {"y_m": 0}, {"y_m": 2 * middle}]
    case = {"name": "ice", "load": [ice], "support": supports, "nonlinear": ONLY_ITS_LOAD}
    return hullfem.Model.model_validate(
        {
            "hull": {"x_m": [0, half_span], "symmetric": False},
            "mesh": {"size_mm": 30},
            "material": [{"name": "metal"} | METALS[belt.metal]],
            "strake": [strake],
            "case": [case],
        }
    )


def _cells(result: hullfem.Result) -> list[str]:
    path = result.nonlinear
    assert path is not None
    if path.permanent_set is None:
        return ["", "", f"{path.ending} at {path.capacity:.2f} of it"]
    deflection = path.deflections[path.shown] / MM
    return [
        f"{deflection:.1f}",
        f"{100 * path.plastic_strain:.2f}",
        f"{path.permanent_set / MM:.2f}",
    ]


def rows() -> Iterator[list[str]]:
    for belt in BELTS:
        for factor in (1, DIRECT_ANALYSIS):
            (result,) = hullfem.run(belt_model(belt, factor))
            name = f"Ahlström and Kilsmark, {belt.place}, {belt.metal}"
            yield [name, f"{factor * belt.pressure_kpa:.0f}", *_cells(result)]
    for metal in METALS:
        for ice_class, pressure in NICLASEN_KPA.items():
            changes = {"case.ice.nonlinear": ONLY_ITS_LOAD, "case.ice.load.pressure_kpa": pressure}
            panels = ROOT / "models/test-panels.toml"
            (result,) = hullfem.run(panels, variant=metal, case="ice", changes=changes)
            yield [f"Niclasen, {metal}, class {ice_class}", str(pressure), *_cells(result)]


def table() -> Table:
    header = ["Panel", "Ice (kPa)", "Deflection (mm)", "Plastic strain (%)", "Permanent set (mm)"]
    return Table("collapse-ice-panels", header, list(rows()))
