"""Puts all of a planned case's loads and supports on a mesh."""

from collections.abc import Sequence
from dataclasses import replace

from hullfem import fem
from hullfem.errors import located
from hullfem.loads.applying import check_half_model
from hullfem.loads.plan import Plan, Scene
from hullfem.loads.supports import centreline_support, place_support
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.cases import Case


def applied_loads(scene: Scene, plan: Plan) -> list[Sequence[fem.Load]]:
    """Return the loads of each of a plan's actions. Each action sees the loads before it."""
    by_action = []
    so_far: list[fem.Load] = []
    for action in plan.actions:
        with located(f'load "{action.name}"'):
            loads = action.loads_on(replace(scene, applied=tuple(so_far)))
            if plan.case.centreline:
                check_half_model(loads, plan.case.centreline)
        by_action.append(loads)
        so_far += loads
    return by_action


def placed_supports(structure: LabelledMesh, case: Case) -> list[fem.Support]:
    """Return a case's supports, after that on the centreline if it is of half the breadth."""
    supports = [centreline_support(structure, case.centreline)] if case.centreline else []
    for number, support in enumerate(case.supports, 1):
        with located(f'support "{support.name}"' if support.name else f"support {number}"):
            supports.append(place_support(structure, support))
    return supports
