"""Lets what a free ship carries resist the loads with its inertia, as the structure does.

The solver's inertia relief knows only the masses of the mesh. So the acceleration of the loaded
ship is found first, and the inertia of the contents is added to the loads. What is then left over
gives the mesh that same acceleration.
"""

from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from hullfem import fem
from hullfem.loads.applying import ALL_PARTS, ANTISYMMETRIC_PARTS, SYMMETRIC_PARTS, total
from hullfem.loads.conditions import carried_loads, carries_anything
from hullfem.loads.placing import applied_loads
from hullfem.loads.plan import Action, Plan, Scene
from hullfem.model.model import Model

NAME = "inertia of what is carried"
_FREE_MOTIONS = {None: ALL_PARTS, "symmetry": SYMMETRIC_PARTS, "antisymmetry": ANTISYMMETRIC_PARTS}
"""Those of a case without supports, by what holds its centreline."""


def _inertia(plan: Plan, scene: Scene) -> list[fem.Load]:
    free = _FREE_MOTIONS[plan.case.centreline]
    unbalanced = total(scene, list(chain(*applied_loads(scene, plan))))
    inertia = [
        total(scene, [fem.BodyLoad(field), *carried_loads(scene, field)])[free]
        for field in np.eye(6)[free]
    ]
    field = np.zeros(6)
    field[free] = -np.linalg.solve(np.transpose(inertia), unbalanced[free])
    return carried_loads(scene, field)


def with_inertia(model: Model, plan: Plan, unrelieved: list[Action]) -> Plan:
    """Return a plan with the inertia of its tanks and masses, if nothing else holds the ship.

    Args:
        model: The model.
        plan: The case.
        unrelieved: The actions to resist. Those that it takes from other cases have their own.
    """
    case = plan.case
    is_adrift = case.free and not case.supports and case.centreline in _FREE_MOTIONS
    is_balanced = any(each.balances for each in plan.actions)
    if not (is_adrift and unrelieved and carries_anything(model, plan.condition)) or is_balanced:
        return plan
    apply = partial(_inertia, replace(plan, actions=unrelieved))
    return replace(plan, actions=[*plan.actions, Action(NAME, apply, condition=plan.condition)])
