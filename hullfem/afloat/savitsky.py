"""A prismatic hull that planes, by Savitsky (1964) and Savitsky and Brown (1976).

The forces and the accelerations are those of openplaning.
"""

import math
import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from hullfem.errors import InputError, SolveError
from hullfem.units import GRAVITY, KNOT, SEA_WATER

VISCOSITY = 1.19e-6
"""The kinematic viscosity of sea water at 15 °C, in m²/s."""
ROUGHNESS = 150e-6
"""The mean roughness of a new bottom, in m."""
_SAVITSKY_WETTED_LENGTHS = 2
"""openplaning's number for the wetted lengths of the 1964 paper."""
_TRIMS = np.geomspace(0.5, 30, 25)
"""The balance is sought between these trims, in degrees."""
_KEEL_LENGTHS = np.geomspace(64, 1 / 64, 25)
"""And between these wetted lengths of the keel, in beams."""
_FOOT = 0.3048
_LONG_TON = 1016.05


@dataclass(frozen=True)
class Craft:
    """A hard-chine monohull, and the water that it runs in. Lengths are in m.

    Attributes:
        mass: In kg.
        beam: The breadth between the chines.
        deadrise: In degrees.
        lcg: How far the centre of gravity is ahead of the transom.
        vcg: How far it is above the keel.
        length: The length of the hull, if it is known.
        thrust_angle: How far the thrust points above the keel, in degrees.
        thrust_arm: How far its line passes below the centre of gravity.
        roughness: The mean roughness of the bottom.
        density: That of the water, in kg/m³.
        viscosity: Its kinematic viscosity, in m²/s.
    """

    mass: float
    beam: float
    deadrise: float
    lcg: float
    vcg: float
    length: float | None = None
    thrust_angle: float = 0.0
    thrust_arm: float = 0.0
    roughness: float = ROUGHNESS
    density: float = SEA_WATER
    viscosity: float = VISCOSITY


@dataclass(frozen=True)
class Running:
    """A craft at one steady speed.

    Attributes:
        trim: The angle of the keel, in degrees. Bow up is positive.
        transom_draught: The depth of the keel at the transom, in m.
        keel_length: The wetted length of the keel, in m.
        resistance: That of the bare hull in calm water, in N.
        impact_at_centre: The mean impact acceleration in head seas at the centre of gravity, in g.
        impact_at_bow: The same at the bow. Both are None in calm water.
        beyond_range: A sentence for each limit of a method that is passed.
    """

    trim: float
    transom_draught: float
    keel_length: float
    resistance: float
    impact_at_centre: float | None
    impact_at_bow: float | None
    beyond_range: tuple[str, ...]


class _Range(NamedTuple):
    name: str
    value: float
    least: float
    most: float


def _outside(method: str, ranges: list[_Range]) -> list[str]:
    return [
        f"{each.name} is {each.value:.3g}, outside the {each.least:g} to {each.most:.4g} of {method}"
        for each in ranges
        if not each.least <= each.value <= each.most
    ]


def _boat(craft: Craft, speed: float, wave_height: float | None) -> Any:
    try:
        from openplaning import PlaningBoat
    except ImportError:
        raise InputError(
            'planing needs openplaning. In hullfem\'s folder, run: pip install ".[planing]"'
        ) from None
    return PlaningBoat(
        speed=speed,
        weight=craft.mass * GRAVITY,
        beam=craft.beam,
        lcg=craft.lcg,
        vcg=craft.vcg,
        r_g=None,  # only porpoising needs the radius of gyration
        beta=craft.deadrise,
        epsilon=craft.thrust_angle,
        vT=craft.vcg - craft.thrust_arm / math.cos(math.radians(craft.thrust_angle)),
        lT=craft.lcg,
        loa=craft.length,
        H_sig=wave_height,
        ahr=craft.roughness,
        rho=craft.density,
        nu=craft.viscosity,
        g=GRAVITY,
        wetted_lengths_type=_SAVITSKY_WETTED_LENGTHS,
    )


def _lift_to_spare(keel_length: float, boat: Any) -> float:
    """Sink a boat at its trim until a length of its keel is wet, and return the net force up."""
    trim = math.radians(boat.tau)
    boat.z_wl = (boat.lcg - keel_length) * math.sin(trim) + boat.vcg * math.cos(trim)
    boat.get_forces()
    return float(boat.net_force[1])


def _bow_up_moment(trim: float, boat: Any) -> float:
    """Let a boat carry its weight at a trim, and return the moment left; NaN if it cannot."""
    boat.tau = trim
    for longer, shorter in pairwise(boat.beam * _KEEL_LENGTHS):
        if _lift_to_spare(shorter, boat) <= 0 < _lift_to_spare(longer, boat):
            _lift_to_spare(brentq(_lift_to_spare, shorter, longer, args=(boat,)), boat)
            return float(boat.net_force[2])
    return math.nan


def _balance(boat: Any) -> None:
    """Leave a boat at its steady trim.

    openplaning's own search needs a good first guess, and has loops without a limit.
    """
    moments = ((trim, _bow_up_moment(trim, boat)) for trim in _TRIMS)
    for (low, at_low), (high, at_high) in pairwise(moments):
        if at_high <= 0 < at_low:
            _bow_up_moment(brentq(_bow_up_moment, low, high, args=(boat,)), boat)
            return
    raise SolveError(f"no trim from {_TRIMS[0]:g} to {_TRIMS[-1]:g}° balances the craft")


def _beyond_calm_water_range(craft: Craft, boat: Any) -> list[str]:
    ranges = [
        _Range("the beam Froude number", boat.speed / math.sqrt(GRAVITY * craft.beam), 0.6, 13),
        _Range("the trim in degrees", boat.tau, 2, 15),
        _Range("the mean wetted length in beams", boat.lambda_W, 0, 4),
    ]
    found = _outside("the lift formula", ranges)
    if boat.L_C <= 0:
        found.append("the chines are dry, and the lift formula is for wet ones")
    if craft.length and craft.length < boat.L_K:
        found.append(f"the wetted keel of {boat.L_K:.3g} m is longer than the hull")
    return found


def _beyond_seaway_range(craft: Craft, boat: Any) -> list[str]:
    feet = boat.loa / _FOOT
    ranges = [
        _Range("long tons / (0.01 L in ft)³", craft.mass / _LONG_TON / (feet / 100) ** 3, 100, 250),
        _Range("length / beam", boat.loa / craft.beam, 3, 5),
        _Range("the trim in degrees", boat.tau, 3, 7),
        _Range("the deadrise in degrees", craft.deadrise, 10, 30),
        _Range("wave height / beam", boat.H_sig / craft.beam, 0.2, 0.7),
        _Range("knots / √(L in ft)", boat.speed / KNOT / math.sqrt(feet), 2, 6),
    ]
    return _outside("the impact formula", ranges)


def running(craft: Craft, speed: float, wave_height: float | None = None) -> Running:
    """Find how a craft runs.

    Args:
        craft: The craft. In waves it must have a length.
        speed: In m/s.
        wave_height: The significant height of head seas, in m.

    Raises:
        InputError: If openplaning is not installed.
        SolveError: If no trim balances the craft.
    """
    # openplaning warns at every trial position. The ranges are checked at the final one.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        boat = _boat(craft, speed, wave_height)
        _balance(boat)
        beyond = _beyond_calm_water_range(craft, boat)
        at_centre = at_bow = None
        if wave_height:
            boat.get_seaway_behavior()
            at_centre, at_bow = boat.avg_impact_acc.tolist()
            beyond += _beyond_seaway_range(craft, boat)
    return Running(
        trim=float(boat.tau),
        transom_draught=float(boat.T),
        keel_length=float(boat.L_K),
        resistance=float(-boat.thrust_force[0]),
        impact_at_centre=at_centre,
        impact_at_bow=at_bow,
        beyond_range=tuple(beyond),
    )
