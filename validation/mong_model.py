"""Mong's models of the JumboCat, solved, and their peaks by the groups that he reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

import hullfem
from hullfem.arrays import Array
from validation.fitting import cached, solved
from validation.mechanism import ROOT
from validation.mong_reading import COMPONENTS, Part, parts, twist

MODEL = ROOT / "models/jumbocat60.toml"
HIS_MESH_MM = 125
VARIANTS = ("traditional", "floating")
SLAMMING = ("slamming",)
GLOBAL = ("split-inward", "split-outward", "torsion")
GROUPS = {
    "plating": ["plating"],
    "webs": ["webs"],
    "flanges": ["flanges"],
    "frames": ["frames", "frame flanges"],
    "bulkheads": ["bulkheads"],
    "stiffeners": ["webs", "flanges"],
    "plating and webs": ["plating", "webs"],
    "plating and stiffeners": ["plating", "webs", "flanges"],
    "girders": ["frames", "frame flanges", "bulkheads"],
}
"""The parts in each group that he reports."""

_AS_HE_MODELLED = {
    "traditional": {"frame.frame.profile": "T300x6+100x10", "strake.bottom.material": "6082-T6"},
    "floating": {
        f"strake.{name}.stiffeners.profile": "T49x4.5+30x6"
        for name in ("haunch", "inner side", "hull deck")
    },
}
"""These undo what the ship has beyond his models, besides the bulkheads' stiffeners."""
_MIDDLE = 27.5
_TORSION_KPA = 38406.2 / 22.5**2 / 3.7
"""The pressure on 3.7 m of breadth that gives his pitch-connecting moment."""
_HALF_TORSION: dict[str, Any] = {
    "name": "torsion",
    "breadth": "half",
    "centreline": "antisymmetry",
    "load": [
        {"type": "pressure", "on": "bottom", "x_m": [_MIDDLE, 50], "pressure_kpa": _TORSION_KPA},
        {"type": "pressure", "on": "bottom", "x_m": [5, _MIDDLE], "pressure_kpa": -_TORSION_KPA},
    ],
    "support": [
        {"near_m": [_MIDDLE, 0, 5.0], "fix": "uy"},
        {"near_m": [_MIDDLE, 0, 5.85], "fix": "uy"},
        {"near_m": [_MIDDLE, 8.25, 5.85], "fix": "ux", "stiffness_kn_m": 1000},
    ],
}
"""His torsion case is antisymmetric, so half of the hull gives the same answer."""


class Place(NamedTuple):
    """Where a peak is: the part, and its x, y and z in m."""

    part: str
    position: tuple[float, float, float]


class Cut(NamedTuple):
    """The (n, 4, 2) y and z of the shells at one x, and their equivalent stresses in MPa."""

    x: float
    corners: Array
    stresses: Array


@dataclass
class Measured:
    """What is kept of some solved cases.

    Attributes:
        values: His quantities, by the keys of the references less the variant.
        places: Where each stress among them is.
        averaged: Each stress among them, had it been averaged at the nodes of each member.
        cuts: By case and part, the bulkhead or frame that has the greatest equivalent stress.
    """

    values: dict[str, float] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    averaged: dict[str, float] = field(default_factory=dict)
    cuts: dict[str, Cut] = field(default_factory=dict)


def his_model(variant: str, size_mm: float, changes: Mapping[str, Any]) -> hullfem.Model:
    """Return the ship without what he left out, on a mesh of some size."""
    ship = hullfem.load(MODEL).variant(variant)
    data = ship.changed(_AS_HE_MODELLED[variant]).changed(changes).to_data()
    for bulkhead in data["bulkhead"]:
        bulkhead.pop("stiffeners", None)
    data["mesh"]["size_mm"] = size_mm
    data["case"] = [_HALF_TORSION if case["name"] == "torsion" else case for case in data["case"]]
    for case in data["case"]:
        case.pop("mesh_size_mm", None)
    data.pop("fatigue")
    return hullfem.Model.from_data(data)


def forward_half(model: hullfem.Model) -> hullfem.Model:
    """Return the global cases on the forward half of the hull, with a mirror amidships.

    It is cheap, and only near to his model, whose bulkheads are not symmetric. The rule puts the
    whole ship's split loads on it, so their stresses are twice too great.
    """
    data = model.to_data()
    _, *splits, torsion = data["case"]
    for case in splits:
        case |= {"x_m": [_MIDDLE, 50], "support": [{"x_m": _MIDDLE, "fix": "symmetry"}]}
    torsion |= {"x_m": [_MIDDLE, 50], "load": torsion["load"][:1]}
    torsion["support"] = [{"x_m": _MIDDLE, "fix": "antisymmetry"}, _HALF_TORSION["support"][-1]]
    # A point load gets a station of the mesh, so these give his length of element where the
    # peaks are: beside the bulkheads.
    markers = [
        {"type": "point", "at_m": [x, 8.25, 5.85], "force_kn": [0, 0, 1e-9]}
        for x in (34.75, 34.875, 35.125, 35.25, 49.75, 49.875)
    ]
    for case in (*splits, torsion):
        case["load"] = [*case.get("load", ()), *markers]
    return hullfem.Model.from_data(data)


def _cut(result: hullfem.Result, part: Part, x: float) -> Cut:
    corners = result.mesh.nodes[part.nodes]
    is_there = np.isclose(corners[:, 0, 0], x)
    return Cut(x, corners[is_there, :, 1:], part.sizes[is_there, 0] / 1e6)


def _add_stresses(measured: Measured, result: hullfem.Result) -> None:
    found = parts(result)
    sizes = {name: part.sizes / 1e6 for name, part in found.items()}
    averaged = {name: part.averaged() / 1e6 for name, part in found.items()}
    for group, names in GROUPS.items():
        present = [name for name in names if name in found]
        for column, component in enumerate(COMPONENTS if present else ()):
            key = f"{result.name}.{group}.{component}"
            worst = max(present, key=lambda name: sizes[name][:, column].max())
            element = sizes[worst][:, column].argmax()
            x, y, z = result.mesh.nodes[found[worst].nodes[element]].mean(axis=0).tolist()
            measured.values[key] = float(sizes[worst][element, column])
            measured.places[key] = Place(worst, (x, y, z))
            measured.averaged[key] = float(max(averaged[name][column] for name in present))
    for name in {"frames", "bulkheads"} & set(found):
        x, _, _ = measured.places[f"{result.name}.{name}.equivalent"].position
        measured.cuts[f"{result.name}.{name}"] = _cut(result, found[name], x)


@cached
def measure(model: hullfem.Model, cases: Sequence[str]) -> Measured:
    """Solve some cases of one of his models, and read his quantities."""
    measured = Measured()
    for result in solved(model, cases):
        _add_stresses(measured, result)
        if result.name == "slamming":
            measured.values["deflection"] = 1e3 * result.peak("displacement", "frame 30").value
        elif result.name == "torsion":
            measured.values |= twist(result)
    return measured
