"""The GZ curve of a loading condition, judged by the intact stability criteria."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullfem.afloat.heeling import Position, Ship
from hullfem.afloat.intact_criteria import (
    LAST_HEEL,
    WIND_PRESSURE,
    Criterion,
    LeverCurve,
    Rolling,
    Weather,
    general_criteria,
    weather_criteria,
    wind_lever,
)
from hullfem.afloat.loading import Loading
from hullfem.afloat.watertight import Watertight
from hullfem.arrays import Array
from hullfem.errors import InputError, SolveError, located
from hullfem.loads.conditions import loading_of
from hullfem.model.conditions import condition_named
from hullfem.model.model import Model
from hullfem.studies.girder import floating
from hullfem.studies.particulars import check_number, missing_length
from hullfem.studies.pipeline.jobs import Source, variants_of
from hullfem.tables import Cell, Table

_HEELS = np.arange(91.0)
"""The angles at which the hull is floated, to each side, in degrees."""
_SIDES = {"starboard": 1, "port": -1}
_DECIMALS = 4
"""Two sides whose margins agree to so many decimals are equally strong."""
_SAME_MASS = 0.05
_LEAST_VOLUME = 0.05
"""A smaller volume than this, in m³, is not worth a note."""


@dataclass(frozen=True, eq=False)
class Stability:
    """The intact stability of one loading condition, towards its weaker side.

    Attributes:
        title: The names of the model and the condition.
        side: "port" or "starboard". Heel and GZ are positive towards it.
        heels_deg: The angles of heel, rising from windward through upright, in degrees.
        levers: GZ at each, in m.
        trims_deg: The trim at each, in degrees. By the bow is positive.
        flooding_deg: The heel at which water gets in, in degrees, or infinity.
        particulars: A table of the values that the criteria rest on.
        criteria: Each requirement, with its `name`, `value`, `limit`, `unit` and `passed`.
        weather: The gust's lever and the heels that bound the areas a and b, if there are any.
        is_whole_ship: Whether the model has the vessel's whole length.
        notes: What was taken as watertight, and what else was assumed.
        not_judged: What no criterion covered.
    """

    title: str
    side: str
    heels_deg: Array
    levers: Array
    trims_deg: Array
    flooding_deg: float
    particulars: Table
    criteria: tuple[Criterion, ...]
    weather: Weather | None
    is_whole_ship: bool
    notes: tuple[str, ...]
    not_judged: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """Either "pass" or "fail"; or "incomplete", for a model of a part of the ship."""
        if not self.is_whole_ship:
            return "incomplete"
        return "pass" if all(each.passed for each in self.criteria) else "fail"

    @property
    def passed(self) -> bool:
        """Whether the verdict is "pass"."""
        return self.verdict == "pass"

    def table(self, step_deg: int = 1) -> Table:
        """Return the curve from upright, with a row for every `step_deg` whole degrees."""
        rows = np.column_stack([self.heels_deg, self.levers, self.trims_deg]).round(5) + 0.0
        return Table(
            f"Righting lever, heeled to {self.side}",
            ["heel_deg", "gz_m", "trim_deg"],
            rows[self.heels_deg >= 0][::step_deg].tolist(),
            ["Heel (°)", "GZ (m)", "Trim by the bow (°)"],
        )

    def criteria_table(self) -> Table:
        """Return each criterion with its value, its limit and its result."""
        rows: list[list[Cell]] = [
            [
                each.name,
                each.value,
                "at most" if each.is_upper_limit else "at least",
                each.limit,
                each.unit,
                "pass" if each.passed else "fail",
            ]
            for each in self.criteria
        ]
        columns = ["criterion", "value", "needs", "limit", "unit", "result"]
        return Table("IMO Intact Stability Code (2008), Part A, 2.2 and 2.3", columns, rows)


def _positions(ship: Ship, sign: int) -> list[Position]:
    """Return the positions from upright towards one side, for as long as the hull has any."""
    positions = list(ship.heeled_through(sign * np.radians(_HEELS)))
    if len(positions) <= LAST_HEEL:
        raise SolveError(
            f"at a heel of {len(positions)}° the hull goes over its bow or stern, so it has no GZ "
            "curve. Check the masses, and that the whole length is modelled."
        )
    return positions


def _dipping_heel(positions: list[Position], points: Array) -> float:
    """Return the heel in degrees at which the first of some points dips, or infinity."""
    if not len(points):
        return math.inf
    freeboards = np.array([each.freeboard(points) for each in positions])
    if freeboards.min() > 0:
        return math.inf
    first_wet = int((freeboards <= 0).argmax())
    around = [first_wet, max(first_wet - 1, 0)]
    return float(np.interp(0, freeboards[around], _HEELS[around]))


def _curve(
    leeward: list[Position], windward: list[Position], sign: int, flooding: float, deck: Array
) -> LeverCurve:
    heels = np.append(-_HEELS[1 : len(windward)][::-1], _HEELS[: len(leeward)])
    levers = np.array([sign * each.lever for each in windward[:0:-1] + leeward])
    return LeverCurve(heels, levers, flooding, _dipping_heel(leeward, deck))


def _weakness(side: Stability) -> tuple[int, float, float]:
    """Rank a side by how many criteria it fails, how little it has to spare, and its flooding."""
    criteria = side.criteria
    spare = sum(each.margin / each.limit for each in criteria if each.limit)
    failures = sum(not each.passed for each in criteria)
    return failures, -round(spare, _DECIMALS), -round(side.flooding_deg, _DECIMALS)


def _waterline(hull: Watertight, upright: Position) -> Array:
    """Return the z of the water at each section."""
    return (upright.level + hull.x * np.sin(upright.trim)) / np.cos(upright.trim)


def _rolling(ship: Ship, upright: Position, keel_area: float, is_sharp: bool) -> Rolling:
    hull = ship.hull
    waterline = _waterline(hull, upright)
    bottoms, tops = hull.silhouette.T
    wet_lengths = hull.lengths * ((bottoms < waterline) & (bottoms < tops))
    keel = hull.sides[..., 1].min()
    return Rolling(
        length=float(wet_lengths.sum()),
        breadth=float(np.ptp(hull.sides[..., 0])),
        draught=float(np.average(waterline, weights=wet_lengths) - keel),
        volume=ship.volume,
        gravity_height=float(ship.centre[2] - keel),
        metacentric_height=ship.metacentric_height(upright),
        bilge_keel_area=keel_area,
        has_sharp_bilges=is_sharp,
    )


def _watertight_notes(model: Model, ship: Ship, top: float | None) -> list[str]:
    body = "the hull up to its deck" if top is None else f"all that is enclosed below z = {top:g} m"
    notes = [
        f"Taken as watertight: {body}, {ship.whole_volume:,.1f} m³ in all, with its ends and all "
        "its doors, windows and hatches closed."
    ]
    if ship.hull.volume_left_out > _LEAST_VOLUME:
        notes.append(
            f"The {ship.hull.volume_left_out:,.1f} m³ enclosed above that catch the wind, and give "
            "no buoyancy. --watertight-to-m sets the height."
        )
    stated = model.vessel.displacement_t
    if stated and abs(ship.mass / 1e3 - stated) > _SAME_MASS * stated:
        notes.append(
            f'The masses add up to {ship.mass / 1e3:,.1f} t, and "displacement_t" is {stated:,g}. '
            "The curve is that of the masses."
        )
    if any(np.isfinite(each.space.open_top) for each in ship.slack):
        notes.append("Nothing spills from the tanks that are open above.")
    return notes


def _not_judged(model: Model, ship: Ship, upright: Position, carried: Loading) -> list[str]:
    lines = []
    if missing := missing_length(model):
        lines.append(f"The whole ship: {missing}, and that part floats by itself.")
    hull = ship.hull
    is_wet = hull.sides[..., 1].min(axis=1) < _waterline(hull, upright)[hull.section]
    if (hull.sides[is_wet, :, 0].prod(axis=1) > 0).all():
        lines.append(
            "The criteria for fast multihulls (HSC Code, Annex 7). Those above are meant for "
            "monohulls, and twin hulls often reach their greatest GZ before 25°."
        )
    if any(each.repose for each in carried.contents):
        lines.append("The shifting of bulk cargo, which is held in place.")
    return [
        *lines,
        "Damage stability, icing, crowding of passengers, turning, towing and lifting.",
    ]


def _flooding_points(points: Sequence[Sequence[float]]) -> Array:
    for point in points:
        if len(point) != 3 or not all(map(math.isfinite, point)):
            raise InputError("give a flooding point as x, y and z in m, as in 12,2.5,4.")
    return np.array(points, float).reshape(-1, 3)


def stability(
    source: Source,
    *,
    condition: str | None = None,
    watertight_to_m: float | None = None,
    flooding_points_m: Sequence[Sequence[float]] = (),
    flooding_angle_deg: float | None = None,
    wind_pressure_pa: float = WIND_PRESSURE,
    wind_area_m2: float | None = None,
    wind_centre_m: float | None = None,
    bilge_keel_area_m2: float = 0.0,
    sharp_bilges: bool = False,
    variant: str | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Stability:
    """Find a loading condition's GZ curve, free to trim and with free surfaces, and judge it.

    Args:
        source: A model, or the path of its file.
        condition: The name of a loading condition. By default, each tank is filled to its own
            `surface_m`.
        watertight_to_m: The z up to which all that the plating encloses is watertight, in m. By
            default the hull is, and deckhouses are not.
        flooding_points_m: The x, y and z of each opening that cannot be closed, in m.
        flooding_angle_deg: A heel at which water gets in, in degrees.
        wind_pressure_pa: The pressure of the steady wind, in Pa.
        wind_area_m2: The lateral area above the water, in m². By default, that of the model.
        wind_centre_m: The z of the centre of that area, in m. It goes with `wind_area_m2`.
        bilge_keel_area_m2: The area of all bilge keels and a bar keel together, in m².
        sharp_bilges: Whether the bilges are hard chines, which damp the roll.
        variant: The name of the variant. By default, the first.
        changes: Dotted keys to set first, with their values, as a variant sets them.
    """
    check_number("--watertight-to-m", watertight_to_m)
    check_number("--flooding-angle-deg", flooding_angle_deg, 0, 180)
    check_number("--wind-pressure-pa", wind_pressure_pa, 0)
    check_number("--wind-area-m2", wind_area_m2, 0)
    check_number("--wind-centre-m", wind_centre_m)
    check_number("--bilge-keel-area-m2", bilge_keel_area_m2, 0)
    if (wind_area_m2 is None) != (wind_centre_m is None):
        raise InputError("give --wind-area-m2 and --wind-centre-m together, or neither.")
    inlets = _flooding_points(flooding_points_m)

    model = next(iter(variants_of(source, variant, changes).values()))
    weights = floating(model, condition=condition)
    with located(model.source):
        chosen = None if condition is None else condition_named(model.conditions, condition)
        carried = loading_of(model, chosen)
        hull = Watertight.of(model, watertight_to_m)
        slack = [each for each in carried.contents if each.free_surface]
        sea = weights.water.density_kg_m3
        ship = Ship(hull, weights.mass, weights.centre_of_gravity, sea, slack)
        positions = {1: _positions(ship, 1)}
        if model.hull.symmetric and ship.is_loaded_evenly:
            positions[-1] = [each.mirrored() for each in positions[1]]
        else:
            positions[-1] = _positions(ship, -1)
    upright = positions[1][0]
    notes = _watertight_notes(model, ship, watertight_to_m)
    not_judged = _not_judged(model, ship, upright, carried)

    is_flooding_given = flooding_angle_deg is not None or len(inlets) > 0
    if len(hull.rim) and is_flooding_given:
        notes.append("The hull is open above, and is taken to have a tight cover there.")
    elif len(hull.rim):
        inlets = hull.rim
        notes.append("The hull is open above, and floods when the edge of that opening dips.")
    elif not is_flooding_given:
        not_judged.insert(0, "Downflooding. Give --flooding-point or --flooding-angle-deg.")

    waterline = _waterline(hull, upright)
    if wind_area_m2 is None or wind_centre_m is None:
        wind_area_m2, wind_centre_m = hull.lateral_area(waterline, np.inf)
        notes.append("The wind meets the modelled plating alone, with no deck cargo or masts.")
    elif wind_centre_m <= waterline.min():
        raise InputError(
            f"--wind-centre-m is under the water, which is at z = {waterline.mean():.2f} m. Give "
            "the height above the baseline."
        )
    _, underwater_centre = hull.lateral_area(-np.inf, waterline)
    arm = wind_centre_m - underwater_centre
    steady_lever = wind_lever(wind_pressure_pa, wind_area_m2, arm, ship.mass)
    rolling = _rolling(ship, upright, bilge_keel_area_m2, sharp_bilges)
    roll = rolling.angle if rolling.metacentric_height > 0 else None
    if roll is not None and (beyond := rolling.beyond_range()):
        notes.append(f"The roll to windward is extrapolated: {'; '.join(beyond)}.")
    if min(map(len, positions.values())) < len(_HEELS):
        notes.append("The curve ends where the hull goes over its bow or stern.")

    def towards(side: str) -> Stability:
        sign = _SIDES[side]
        leeward = positions[sign]
        windward = positions[-sign]
        flooding = _dipping_heel(leeward, inlets)
        if flooding_angle_deg is not None:
            flooding = min(flooding, flooding_angle_deg)
        curve = _curve(leeward, windward, sign, flooding, hull.deck)
        in_wind, weather = weather_criteria(curve, steady_lever, roll)
        at_rest = curve.balance(0.0)
        rows: list[list[Cell]] = [
            ["displacement", ship.mass / 1e3, "t"],
            ["mean draught", rolling.draught, "m"],
            ["centre of gravity above the keel", rolling.gravity_height, "m"],
            ["metacentric height, with free surfaces", rolling.metacentric_height, "m"],
            [f"list to {side}", None if at_rest is None else round(at_rest, 2), "°"],
            ["heel at which the deck edge dips", curve.deck_edge, "°"],
            ["heel at which it floods", flooding if math.isfinite(flooding) else "none", "°"],
            ["wind area", wind_area_m2, "m²"],
            ["its centre above that of the underwater area", arm, "m"],
            ["lever of the steady wind", steady_lever, "m"],
            ["roll to windward", roll, "°"],
        ]
        title = ", ".join(name for name in (model.name, condition) if name)
        return Stability(
            title=title,
            side=side,
            heels_deg=curve.heels,
            levers=curve.levers,
            trims_deg=np.degrees([each.trim for each in windward[:0:-1] + leeward]),
            flooding_deg=flooding,
            particulars=Table(title, ["quantity", "value", "unit"], rows),
            criteria=(*general_criteria(curve, rolling.metacentric_height), *in_wind),
            weather=weather,
            is_whole_ship=not missing_length(model),
            notes=tuple(notes),
            not_judged=tuple(not_judged),
        )

    return max(map(towards, _SIDES), key=_weakness)
