"""Puts what a loading condition carries on a mesh, and says what of a condition has no effect.

A condition only adds loads. The mesh and its stiffness stay as they are, so that cases in different
conditions share one factorisation.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from hullfem import fem
from hullfem.afloat.loading import Loading, fillings_in, loading
from hullfem.arrays import Array
from hullfem.errors import InputError, located
from hullfem.geometry.spaces.space import Space
from hullfem.loads.applying import press
from hullfem.loads.masses import boxes_of, mass_per_area
from hullfem.loads.plan import Plan, Scene
from hullfem.loads.tanks import contents_loads
from hullfem.meshing.spaces import spaces_of
from hullfem.model.cases import Buoyancy
from hullfem.model.conditions import Condition
from hullfem.model.model import Model
from hullfem.model.outfit import SpreadMass, Tank

_LEVEL = 0.7
"""Plating whose normal has more than this along z is a deck or a tank top."""


def carries_anything(model: Model, condition: Condition | None) -> bool:
    """Say whether a condition fills any tank, or has masses of its own."""
    return bool(fillings_in(condition, model.tanks) or (condition and condition.masses))


def loading_of(model: Model, condition: Condition | None) -> Loading:
    """Return what a model carries in a condition; for None, what its tanks hold of their own."""
    if not carries_anything(model, condition):
        return Loading()
    return loading(spaces_of(model), condition)


def _cargo_loads(entry: SpreadMass, scene: Scene, field: Array) -> Iterator[fem.Load]:
    """Yield the force on a spread mass, as a load on its plating along each axis."""
    per_area = mass_per_area(scene, entry)
    per_mass = fem.BodyLoad(field)
    for box in boxes_of(scene, entry):
        for axis, direction in enumerate(np.eye(3)):

            def intensity(points: Array, axis: int = axis) -> Array:
                return per_area * per_mass.at(points)[:, axis]

            load = press(scene, entry.on, intensity, box, direction)
            if len(load.shells):
                yield load


def carried_loads(scene: Scene, field: Array) -> list[fem.Load]:
    """Return the loads from the tanks and the masses of a scene's condition.

    Args:
        scene: What the loads land on.
        field: The force per mass, as the six values of a `fem.BodyLoad`.
    """
    carried = loading_of(scene.model, scene.condition)
    loads = []
    for contents in carried.contents:
        with located(f'tank "{contents.name}"'):
            loads += contents_loads(contents, scene, field)
    for cargo in carried.cargoes:
        with located(f'mass "{cargo.entry.name}"'):
            loads += _cargo_loads(cargo.entry, scene, field)
    return loads


def _hole_notes(space: Space) -> Iterator[str]:
    tank = space.tank
    walls = space.walls
    for hole in space.covers:
        if hole.opening.name not in tank.covered and hole.sill < space.open_top:
            yield (
                f'Tank "{tank.name}" has opening "{hole.opening.name}" in its boundary, and that is '
                'taken as covered. If it is, name it in "covered".'
            )
    for hole in () if tank.is_by_section else space.passages:
        member = walls.member_of(hole.facets[0])
        is_seldom_open = (
            member.group == "bulkheads" or abs(walls.normals[hole.facets[0], 2]) > _LEVEL
        )
        if is_seldom_open and not {member.entry, member.name} & set(tank.through):
            yield (
                f'Tank "{tank.name}" runs on through opening "{hole.opening.name}" in '
                f'"{member.entry}". Name the opening in "covered", or the plating in "through".'
            )


def _notes_on(model: Model, tank: Tank) -> Iterator[str]:
    try:
        spaces = spaces_of(model).of(tank)
    except InputError as error:
        if not tank.is_by_section:
            raise
        yield f"A tank cannot be filled: {error}"  # that stops only the cases that need its liquid
        return
    if tank.mirror and len(spaces) == 1:
        yield f'Tank "{tank.name}" spans the centreline, so "mirror" adds nothing. Remove it.'
    listed = [each.tanks for each in model.conditions] + [each.tanks for each in model.cases]
    is_listed = any(tank.name in (fillings or ()) for fillings in listed)
    if tank.surface_m is None and not is_listed:
        yield f'Tank "{tank.name}" holds nothing. Give it a "surface_m", or list it in "tanks".'
    elif tank.surface_m is not None and tank.surface_m <= spaces[0].box[2, 0]:
        yield f'Tank "{tank.name}" holds nothing: its "surface_m" is not above its bottom.'
    for space in spaces:
        yield from _hole_notes(space)


def tank_notes(model: Model) -> list[str]:
    """Return what a user should know about a model's tanks, and refuse one that is not closed."""
    return list(dict.fromkeys(note for tank in model.tanks for note in _notes_on(model, tank)))


def condition_notes(scene: Scene, plan: Plan, loads: Sequence[fem.Load]) -> Iterator[str]:
    """Yield a sentence for each part of a case's condition that does less than it seems to.

    Args:
        scene: What the case's loads landed on.
        plan: The case.
        loads: All its loads.
    """
    case = plan.case
    condition = plan.condition
    is_carrying = carries_anything(scene.model, condition)
    if case.vibration_modes and is_carrying:
        masses = ", and so are the condition's masses" if condition and condition.masses else ""
        yield f"The liquid in tanks is left out of the natural frequencies{masses}."
    has_weight = any(isinstance(load, fem.BodyLoad) for load in loads)
    if condition and is_carrying and not (has_weight or case.free):
        yield 'Its tanks and masses load nothing, since it has no load of type "gravity".'
    has_sea = any(isinstance(load, Buoyancy) for load in case.loads) or case.combine
    if condition and condition.draught_m and not has_sea:
        yield 'The draught of its condition loads nothing, since it has no load of type "buoyancy".'
    if case.free and case.supports and is_carrying and loads:
        yield (
            "In a free case that also has supports, the contents of tanks and the condition's "
            'masses have no inertia. Balance the loads with an "acceleration", or remove the supports.'
        )
