"""The trim, resistance and impact acceleration of a planing craft, over a list of speeds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hullfem.afloat.floating import Floating
from hullfem.afloat.savitsky import ROUGHNESS, VISCOSITY, Craft, running
from hullfem.errors import InputError, SolveError, located
from hullfem.model.model import Model
from hullfem.scantling_checks.survey import Survey
from hullfem.studies.girder import floating
from hullfem.studies.particulars import check_number, missing_length
from hullfem.studies.pipeline.jobs import Source, variants_of
from hullfem.tables import Cell, Table
from hullfem.units import KNOT, SEA_WATER

_COLUMNS = {
    "speed_kn": "Speed (knots)",
    "trim_deg": "Trim (°)",
    "transom_draught_m": "Transom draught (m)",
    "wetted_keel_m": "Wetted keel (m)",
    "resistance_kn": "Resistance (kN)",
    "effective_power_kw": "Effective power (kW)",
    "impact_at_centre_g": "Mean impact at G (g)",
    "impact_at_bow_g": "At the bow (g)",
    "in_range": "In range",
}


class _Input(NamedTuple):
    """What a particular is called, the values that it may have, and its default."""

    label: str
    unit: str
    least: float
    most: float
    default: float | None = None


_INPUTS = {
    "mass_t": _Input("mass", "t", 1e-4, 1e5),
    "beam_m": _Input("beam between the chines", "m", 0.01, 100),
    "deadrise_deg": _Input("deadrise", "°", 0, 49),  # the impact formula gives zero at 50°
    "lcg_m": _Input("centre of gravity ahead of the transom", "m", 0.01, 500),
    "vcg_m": _Input("centre of gravity above the keel", "m", 0, 100),
    "length_m": _Input("length", "m", 0.01, 500),
    "wave_height_m": _Input("significant wave height", "m", 0, 30),
    "thrust_angle_deg": _Input("thrust above the keel's direction", "°", -45, 45, 0.0),
    "thrust_arm_m": _Input("thrust line below the centre of gravity", "m", -100, 100, 0.0),
    "roughness_mm": _Input("roughness", "mm", 0, 50, 1e3 * ROUGHNESS),
    "density_kg_m3": _Input("density of the water", "kg/m³", 900, 1300, SEA_WATER),
    "viscosity_m2_s": _Input("kinematic viscosity", "m²/s", 1e-7, 1e-5, VISCOSITY),
}
_REQUIRED = ("mass_t", "beam_m", "deadrise_deg", "lcg_m", "vcg_m")
_SPEEDS_KN = (0.1, 300)
_SAME_MASS = 0.05


@dataclass(frozen=True)
class Planing:
    """How a craft planes.

    Attributes:
        particulars: A table of the values that were used, and where each came from.
        table: A row for each speed, with trim, draught, resistance and impact accelerations.
        doubts: A sentence for each limit of a method that is passed, and for each doubtful input.
    """

    particulars: Table
    table: Table
    doubts: tuple[str, ...]


class _Particulars:
    """The values that are known, each with its origin. The first that is offered stays."""

    def __init__(self) -> None:
        self.values: dict[str, float] = {}
        self.origins: dict[str, str] = {}

    def offer(self, origin: str, **values: float | None) -> None:
        for key, value in values.items():
            if value is not None and key not in self.values:
                name = _flag(key) if origin == "given" else f"{_flag(key)}, from {origin},"
                check_number(name, value, _INPUTS[key].least, _INPUTS[key].most)
                self.values[key] = float(value)
                self.origins[key] = origin

    def lacking(self, *keys: str) -> list[str]:
        return [key for key in keys if key not in self.values]

    def table(self) -> Table:
        rows: list[list[Cell]] = [
            [each.label, self.values[key], each.unit, self.origins[key]]
            for key, each in _INPUTS.items()
            if key in self.values
        ]
        return Table("Particulars", ["quantity", "value", "unit", "from"], rows)


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _take_masses(known: _Particulars, model: Model, weights: Floating) -> list[str]:
    """Take the mass and its centre from a floating model, and return any doubt about them."""
    x, _, z = weights.centre_of_gravity
    keel = Survey(model).sections.at(float(x)).plating.bounds[1]
    mass = weights.mass / 1e3
    known.offer("the masses", mass_t=mass, lcg_m=x - model.extent[0], vcg_m=z - keel)
    if abs(known.values["mass_t"] - mass) <= _SAME_MASS * mass:
        return []
    return [
        f"The centre of gravity is that of the model's {mass:,.1f} t, but the craft weighs "
        f"{known.values['mass_t']:,.1f} t. Check it, or give --lcg-m and --vcg-m."
    ]


def _take_bottom(known: _Particulars, model: Model) -> None:
    """Measure the bottom at the centre of gravity, or as near to it as the model reaches."""
    transom = 0.0 if missing_length(model) else model.extent[0]
    x = float(np.clip(transom + known.values["lcg_m"], *model.extent))
    survey = Survey(model)
    if not any(plate.strake.exposure == "bottom" for plate in survey.sections.at(x).plates):
        return
    if survey.is_twin(x):
        raise InputError(
            "has twin hulls, and Savitsky's method is for one. To run one hull by itself, leave "
            "out the model and give that hull's particulars."
        )
    known.offer(
        f"the bottom at x = {x:.2f} m",
        beam_m=2 * survey.facets(x, "bottom")[:, :, 0].max(),
        deadrise_deg=math.degrees(survey.deadrise(x)),
    )


def _craft(values: dict[str, float]) -> Craft:
    return Craft(
        mass=1e3 * values["mass_t"],
        beam=values["beam_m"],
        deadrise=values["deadrise_deg"],
        lcg=values["lcg_m"],
        vcg=values["vcg_m"],
        length=values.get("length_m"),
        thrust_angle=values["thrust_angle_deg"],
        thrust_arm=values["thrust_arm_m"],
        roughness=values["roughness_mm"] / 1e3,
        density=values["density_kg_m3"],
        viscosity=values["viscosity_m2_s"],
    )


def _over_speeds(known: _Particulars, speeds: list[float]) -> tuple[Table, list[str]]:
    """Return a row for each speed in knots, and a sentence for each range that is left."""
    craft = _craft(known.values)
    rows: list[list[Cell]] = []
    doubts = []
    for knots in speeds:
        row: dict[str, Cell] = {"speed_kn": knots, "in_range": "no"}
        try:
            run = running(craft, knots * KNOT, known.values.get("wave_height_m"))
        except SolveError as error:
            doubts.append(f"At {knots:g} knots, {error}.")
        else:
            doubts += [f"At {knots:g} knots, {words}." for words in run.beyond_range]
            row |= {
                "trim_deg": run.trim,
                "transom_draught_m": run.transom_draught,
                "wetted_keel_m": run.keel_length,
                "resistance_kn": run.resistance / 1e3,
                "effective_power_kw": run.resistance * knots * KNOT / 1e3,
                "impact_at_centre_g": run.impact_at_centre,
                "impact_at_bow_g": run.impact_at_bow,
                "in_range": "no" if run.beyond_range else "yes",
            }
        rows.append([row.get(key) for key in _COLUMNS])
    table = Table("Planing, by Savitsky's method", list(_COLUMNS), rows, list(_COLUMNS.values()))
    if all(row["trim_deg"] is None for row in table.records()):
        raise SolveError(f"{doubts[0]} Check the mass, its centre and the beam.")
    return table, doubts


def planing(
    source: Source | None = None,
    *,
    speeds_kn: float | Sequence[float] = (),
    mass_t: float | None = None,
    beam_m: float | None = None,
    deadrise_deg: float | None = None,
    lcg_m: float | None = None,
    vcg_m: float | None = None,
    length_m: float | None = None,
    wave_height_m: float | None = None,
    thrust_angle_deg: float | None = None,
    thrust_arm_m: float | None = None,
    roughness_mm: float | None = None,
    density_kg_m3: float | None = None,
    viscosity_m2_s: float | None = None,
    condition: str | None = None,
    variant: str | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Planing:
    """Find the trim, resistance and impact acceleration of a hard-chine monohull.

    It needs the extra `planing`. A particular that is not given comes from the model.

    Args:
        source: A model, or the path of its file. Without one, give the speeds, the mass and its
            centre, the beam and the deadrise.
        speeds_kn: One speed or several, in knots.
        mass_t: The displacement, in tonnes.
        beam_m: The breadth between the chines, in m.
        deadrise_deg: The deadrise, in degrees.
        lcg_m: How far the centre of gravity is ahead of the transom, in m.
        vcg_m: How far it is above the keel, in m.
        length_m: The length of the hull, in m. The impact accelerations need it.
        wave_height_m: The significant height of head seas, in m. Without it there are no impacts.
        thrust_angle_deg: How far the thrust points above the keel, in degrees. By default, 0.
        thrust_arm_m: How far its line passes below the centre of gravity, in m. By default, 0.
        roughness_mm: The mean roughness of the bottom, in mm. By default, 0.15.
        density_kg_m3: That of the water, in kg/m³. By default, 1025.
        viscosity_m2_s: Its kinematic viscosity, in m²/s. By default, that at 15 °C.
        condition: The name of the loading condition that gives the mass and its centre.
        variant: The name of the variant. By default, the first.
        changes: Dotted keys to set first, with their values, as a variant sets them.
    """
    known = _Particulars()
    known.offer(
        "given",
        mass_t=mass_t,
        beam_m=beam_m,
        deadrise_deg=deadrise_deg,
        lcg_m=lcg_m,
        vcg_m=vcg_m,
        length_m=length_m,
        wave_height_m=wave_height_m,
        thrust_angle_deg=thrust_angle_deg,
        thrust_arm_m=thrust_arm_m,
        roughness_mm=roughness_mm,
        density_kg_m3=density_kg_m3,
        viscosity_m2_s=viscosity_m2_s,
    )
    speeds = np.ravel(speeds_kn).astype(float).tolist()
    doubts = []
    if source is not None:
        model = next(iter(variants_of(source, variant, changes).values()))
        vessel = model.vessel
        if not speeds and vessel.speed_kn:
            speeds = [vessel.speed_kn]
        known.offer(
            "[vessel]",
            mass_t=None if condition else vessel.displacement_t,
            deadrise_deg=vessel.deadrise_deg,
            length_m=vessel.length_m,
            wave_height_m=vessel.wave_height_m,
        )
        needs_masses = known.lacking("mass_t", "lcg_m", "vcg_m")
        if needs_masses and (missing := missing_length(model)):
            flags = ", ".join(map(_flag, needs_masses))
            with located(model.source):
                raise InputError(f"{missing}, so its masses are not the craft's. Give {flags}.")
        if needs_masses:
            weights = floating(model, condition=condition)
            doubts += _take_masses(known, model, weights)
        elif condition:
            doubts.append("The condition is not used, since the mass and its centre are given.")
        with located(model.source):
            _take_bottom(known, model)
    elif condition or variant or changes:
        raise InputError("--condition, --variant and --set need a model. Name its file.")
    known.offer("default", **{key: each.default for key, each in _INPUTS.items()})

    lacking = known.lacking(*_REQUIRED)
    if known.values.get("wave_height_m"):
        lacking += known.lacking("length_m")
    if not speeds:
        lacking.append("speed_kn")
    if lacking:
        raise InputError(f"some particulars are not known. Give {', '.join(map(_flag, lacking))}.")
    for knots in speeds:
        check_number("--speed-kn", knots, *_SPEEDS_KN)
    table, beyond_range = _over_speeds(known, speeds)
    return Planing(known.table(), table, (*doubts, *beyond_range))
