"""Turns each kind of load in a model file into an action. A new kind of load is listed here."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.loads import concentrated, hull_girder, pressures, sea, temperatures
from hullfem.loads.conditions import carried_loads
from hullfem.loads.plan import Action, Scene
from hullfem.model import cases
from hullfem.units import GRAVITY


def _on_all_masses(scene: Scene, field: Array) -> list[fem.Load]:
    """Return the loads on the ship and all it carries in a field, as `fem.BodyLoad` defines it."""
    return [fem.BodyLoad(field), *carried_loads(scene, field)]


def _gravity(load: cases.Gravity, scene: Scene) -> list[fem.Load]:
    return _on_all_masses(scene, np.array([0, 0, -GRAVITY, 0, 0, 0]))


def _acceleration(load: cases.Acceleration, scene: Scene) -> list[fem.Load]:
    at_origin = np.array(load.linear_m_s2) - np.cross(load.angular_rad_s2, load.about_m)
    inertia = -np.concatenate([at_origin, load.angular_rad_s2])
    return _on_all_masses(scene, inertia)


_APPLY: dict[str, Callable[..., list[fem.Load]]] = {
    "pressure": pressures.pressure,
    "hydrostatic": pressures.hydrostatic,
    "wheels": pressures.wheels,
    "line": concentrated.line,
    "point": concentrated.point,
    "temperature": temperatures.temperature,
    "gravity": _gravity,
    "acceleration": _acceleration,
    "buoyancy": sea.buoyancy,
    "hull-girder": hull_girder.end_loads,
}
"""For each `type` of load, the function that takes such a load and a scene."""


def action(load: cases.Load, name: str, clause: str = "") -> Action:
    """Return a load of the model, ready to be put on any mesh.

    Args:
        load: The entry.
        name: What the results call it.
        clause: The rule that it comes from, if any.
    """
    apply = partial(_APPLY[load.type], load)
    return Action(name, apply, clause, balances=isinstance(load, cases.HullGirder))
