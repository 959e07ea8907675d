"""Names the loads of a case that have no effect, or less than they seem to."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.loads import inertia
from hullfem.loads.applying import mirrored_box, nodal_areas
from hullfem.loads.plan import Plan, Scene
from hullfem.model.cases import Hydrostatic, OnPlating

_ROUND_OFF = 1e-9


def _rigidly_held(mesh: fem.Mesh, supports: Sequence[fem.Support]) -> Array:
    held = np.zeros((len(mesh.nodes), 6), bool)
    for support in supports:
        if support.stiffness is None:
            held[np.ix_(support.nodes, np.array(support.dofs, int))] = True
    return held


def _without_effect(
    mesh: fem.Mesh, plan: Plan, by_action: Sequence[Sequence[fem.Load]], held: Array
) -> Iterator[str]:
    for action, loads in zip(plan.actions, by_action, strict=True):
        if action.clause or action.name.endswith(inertia.NAME):  # these are not the user's to mend
            continue
        sizes = np.abs(fem.nodal_loads(mesh, loads))
        if not sizes.any():
            yield f'Load "{action.name}" is zero, and has no effect.'
        elif sizes[~held].max(initial=0) < _ROUND_OFF * sizes.max():
            yield f'Load "{action.name}" lands only on supports, and stresses nothing.'


def _unloaded_members(scene: Scene, load: OnPlating) -> list[str]:
    """Return the members in a load's `on` that are in the mesh, but outside its limits."""
    box = load.box
    if isinstance(load, Hydrostatic):
        box[2, 1] = min(box[2, 1], load.surface_m)
    if len(set(load.on)) == 1 or not np.isfinite(box).any():
        return []
    boxes = [box, mirrored_box(box)] if load.mirror else [box]
    in_mesh = {name for each in scene.structure.members for name in (each.name, each.entry)}
    return [
        name
        for name in dict.fromkeys(load.on)
        if name in in_mesh and not nodal_areas(scene, [name], boxes).any()
    ]


def _partly_idle(scene: Scene, plan: Plan) -> Iterator[str]:
    for number, load in enumerate(plan.case.loads, 1):
        if isinstance(load, OnPlating):
            title = load.name or f"{load.type} {number}"
            for name in _unloaded_members(scene, load):
                yield f'Load "{title}" puts nothing on "{name}", which is outside its limits.'


def idle_load_notes(
    scene: Scene,
    plan: Plan,
    by_action: Sequence[Sequence[fem.Load]],
    supports: Sequence[fem.Support],
) -> list[str]:
    """Return a sentence for each load of a case that does nothing, wholly or in part.

    Args:
        scene: What the loads landed on.
        plan: The case.
        by_action: The loads of each of its actions.
        supports: Its supports. Those of a frame's beam model are on another mesh, and are ignored.
    """
    mesh = scene.structure.mesh
    held = _rigidly_held(mesh, supports if plan.case.beam_frame_m is None else ())
    return [*_without_effect(mesh, plan, by_action, held), *_partly_idle(scene, plan)]
