"""Follows a structure through a load history, one equilibrium after another."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from hullfem.errors import InputError, located
from hullfem.fem.analysis.constraints import restraint
from hullfem.fem.analysis.static import solve
from hullfem.fem.cases import Case
from hullfem.fem.loads import TemperatureLoad
from hullfem.fem.mesh import Mesh
from hullfem.fem.nonlinear.materials import Materials
from hullfem.fem.nonlinear.path import LoadPath, Step
from hullfem.fem.nonlinear.stages import DisplacementControl, Stage
from hullfem.fem.nonlinear.walking import Walk
from hullfem.fem.solution import Names

_LEAST_RESPONSE = 1e-9
"""The share of the greatest motion by which a steered node must move in the linear solution."""


def _check_case(case: Case) -> None:
    if case.inertia_relief:
        raise InputError("nonlinear statics has no inertia relief. Give supports.")
    if any(isinstance(load, TemperatureLoad) for load in case.loads):
        raise InputError("nonlinear statics has no temperatures. Leave them out.")
    if case.buckling or case.vibration or case.preload:
        raise InputError(
            "nonlinear statics finds no modes and takes no `preload`. Find modes with `solve`, "
            "and apply a preload as an earlier stage."
        )


def _check_supports(mesh: Mesh, stages: Sequence[Stage], names: Names) -> None:
    for before, stage in pairwise(stages):
        old, new = (restraint(mesh, each.case.supports, names.nodes) for each in (before, stage))
        if not (
            np.array_equal(old.springs, new.springs) and (stage.replaces or new.holds_like(old))
        ):
            raise InputError(
                f'cases "{before.case.name}" and "{stage.case.name}" hold different directions. '
                "Give both the same supports, of which only the displacements may differ. A stage "
                "that `replaces` the earlier ones may have other rigid supports."
            )


def check_stages(mesh: Mesh, stages: Sequence[Stage], names: Names) -> None:
    """Refuse what cannot be followed. The linear solutions find mechanisms and loose parts."""
    if not stages or not mesh.element_count:
        raise InputError("nonlinear statics needs at least one stage, and shells or beams.")
    if len(mesh.solids):
        raise InputError("nonlinear statics takes no solids. Model the part in shells or beams.")
    cases = list(dict.fromkeys(stage.case for stage in stages))
    for case in cases:
        with located(f'case "{case.name}"'):
            _check_case(case)
    _check_supports(mesh, stages, names)
    solutions = dict(zip(cases, solve(mesh, cases, names=names), strict=True))
    for stage in stages:
        motion = np.abs(solutions[stage.case].motion) * np.repeat([1, mesh.size], 3)
        control = stage.control
        with located(f'case "{stage.case.name}"'):
            if not (motion.any() or stage.replaces):
                raise InputError(
                    "it moves nothing. To unload, give the loaded case with LoadControl(0)."
                )
            if not isinstance(control, DisplacementControl):
                continue
            if not 0 <= control.node < len(mesh.nodes):
                raise InputError(f"the steered node {control.node} is not in the mesh.")
            if motion[control.node, control.direction] <= _LEAST_RESPONSE * motion.max():
                raise InputError(
                    f"it does not move {names.nodes(np.array([control.node]))} in direction "
                    f"{control.direction}. Steer another, or use ArcLength."
                )


def follow(
    mesh: Mesh,
    stages: Sequence[Stage],
    materials: Materials = None,
    *,
    names: Names | None = None,
    listener: Callable[[Step], None] | None = None,
    large_rotations: bool = True,
) -> LoadPath:
    """Follow shells and beams through a load history, with large rotations and plasticity.

    A step that finds no equilibrium raises no error. The path so far is returned, and its
    `failure` says why it ends.

    Args:
        mesh: The structure, free of stress. Its nodes carry any imperfection.
        stages: The parts of the history, in their order.
        materials: One `Plasticity` for every section, or a dictionary from each section that
            yields to its own. Without it, everything stays elastic.
        names: The words for nodes and elements in messages.
        listener: It is called with each step as soon as that is found.
        large_rotations: False finds equilibrium in the unloaded shape, so that nothing buckles
            or goes over to membrane action, and only yielding is nonlinear.
    """
    names = names or Names(mesh)
    check_stages(mesh, stages, names)
    walk = Walk(mesh, materials, names, listener, large_rotations)
    for stage in stages:
        walk.take(stage)
        if walk.reason:
            break
    return walk.path()
