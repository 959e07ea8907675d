"""The sea around the hull: its pressure where the ship floats, and its mass in vibration."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.afloat.floating import Floating, mass_points, wave_profile
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.loads.applying import below, plating
from hullfem.loads.conditions import loading_of
from hullfem.loads.plan import Scene
from hullfem.model.cases import Buoyancy
from hullfem.model.schema import TOLERANCE
from hullfem.units import GRAVITY, SEA_WATER

WET_ZONES = ("bottom", "side", "wet-deck")
_GREATEST_IMBALANCE = 0.05
"""The share of the weight by which the lift on the mesh may differ from it."""
_WHOLE_SHIP = 0.9
"""A model that is shorter than this share of the ship's length is a part cut out of it."""
_SAMPLES = 601


class _Wetted(NamedTuple):
    """The shells that the sea can reach, by their indices.

    Attributes:
        shell: Those of the hull's plating, whose normals point away from the sea.
        aft_end: Those of a bulkhead that closes the aft end. Their normals point away from it too.
        forward_end: Those of one that closes the forward end. Their normals point into it.
    """

    shell: Array
    aft_end: Array
    forward_end: Array


def _wetted(scene: Scene) -> _Wetted:
    model = scene.model
    outer = [each.name for each in model.strakes if each.exposure in WET_ZONES]
    outer += [each.name for each in model.plates if each.exposure in WET_ZONES]
    mesh = scene.structure.mesh
    members = scene.structure.members
    is_raked = np.array([each.role == "transom" and each.x is not None for each in members])
    raked = np.flatnonzero(is_raked[scene.structure.member][: len(mesh.shells)])
    shell = np.union1d(plating(scene, outer), raked)
    bulkheads = plating(scene, [each.name for each in model.bulkheads if not each.is_shaped])
    places = mesh.centres[bulkheads, 0]
    aft, forward = model.extent
    return _Wetted(
        shell,
        aft_end=bulkheads[np.abs(places - aft) < TOLERANCE],
        forward_end=bulkheads[np.abs(places - forward) < TOLERANCE],
    )


def _check_lift(scene: Scene, loads: list[fem.Load], weight: float) -> None:
    lift = fem.nodal_loads(scene.structure.mesh, loads)[:, 2].sum()
    if scene.region.half:
        lift *= 2
    if abs(lift / weight - 1) > _GREATEST_IMBALANCE:
        raise InputError(
            f"the pressure on the shell carries {lift / weight:.0%} of the weight. Give every wetted "
            'strake the zone "bottom", "side" or "wet-deck", and keep the deck above water.'
        )


def _pressures(
    scene: Scene, load: Buoyancy, surface: Callable[[Array], Array], on_ends: bool
) -> list[fem.Load]:
    """Return the sea's pressure on the shell, and on the bulkheads that close the hull's ends.

    Args:
        scene: What it lands on.
        load: The sea.
        surface: Gives the z of the water at some x.
        on_ends: Whether the sea reaches the ends of the model.
    """

    def pressure(at: Array) -> Array:
        return load.density_kg_m3 * GRAVITY * np.maximum(surface(at[:, 0]) - at[:, 2], 0)

    under_the_crest = below(surface(np.linspace(*scene.model.extent, _SAMPLES)).max())
    shell, aft_end, forward_end = (
        fem.patch_load(scene.structure.mesh, shells, pressure, under_the_crest)
        for shells in _wetted(scene)
    )
    return [shell, aft_end, fem.scaled(forward_end, -1)] if on_ends else [shell]


def _at_draught(load: Buoyancy, scene: Scene, draughts: Sequence[float]) -> list[fem.Load]:
    """Return the sea's pressure at one draught, or at one for each end of the model."""
    model = scene.model
    aft, forward = model.extent
    ship_length = model.vessel.length_m or forward - aft
    is_whole_ship = forward - aft > _WHOLE_SHIP * ship_length
    if not is_whole_ship and not load.wave_length_m:
        load = load.model_copy(update={"wave_length_m": ship_length})

    def surface(x: Array) -> Array:
        still_water = np.interp(x, model.extent, [draughts[0], draughts[-1]])
        return still_water + wave_profile(load, model.extent, x)

    if not len(_wetted(scene).shell):
        raise InputError(
            'hits nothing. Give every wetted strake the zone "bottom", "side" or "wet-deck".'
        )
    return _pressures(scene, load, surface, on_ends=is_whole_ship)


def buoyancy(load: Buoyancy, scene: Scene) -> list[fem.Load]:
    """Return the sea's pressure at the condition's draught, or else where the ship floats."""
    model = scene.model
    if scene.condition and scene.condition.draught_m:
        return _at_draught(load, scene, scene.condition.draught_m)
    if scene.region.extent != model.extent:
        raise InputError(
            'needs the whole length of the hull. Remove "x_m", use a hydrostatic load, or give '
            'the case a condition with a "draught_m".'
        )
    carried = loading_of(model, scene.condition)
    points, masses = mass_points(model, scene.structure.mesh, scene.region.half, carried)
    position = Floating.find(model, points, masses, load)
    loads = _pressures(scene, load, position.surface, on_ends=True)
    _check_lift(scene, loads, position.mass * GRAVITY)
    return loads


def water(scene: Scene, level: float, centreline: str | None) -> fem.Water:
    """Return the sea whose added mass counts in vibration.

    Args:
        scene: The hull in it.
        level: The height of its surface, in metres.
        centreline: What holds a half-breadth case on the centreline; None for the full breadth.
    """
    wetted = _wetted(scene)
    behind_the_normal = np.full(len(wetted.shell) + len(wetted.aft_end), -1.0)
    ahead_of_the_normal = np.full(len(wetted.forward_end), 1.0)
    sides = np.concatenate([behind_the_normal, ahead_of_the_normal])
    if centreline is None:
        other_half = 0.0
    elif centreline == "antisymmetry":
        other_half = -1.0
    else:
        other_half = 1.0
    return fem.Water(np.concatenate(wetted), sides, SEA_WATER, level, other_half)
