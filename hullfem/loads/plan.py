"""A load case before it has a mesh, and the scene that it is then put on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError, suggest
from hullfem.loads.records import Figure
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.region import Region
from hullfem.model.cases import Case
from hullfem.model.conditions import Condition
from hullfem.model.model import Model


@dataclass(frozen=True, eq=False)
class Scene:
    """What a load lands on.

    Attributes:
        model: The whole ship.
        structure: The mesh of the part of it that the case covers.
        region: Which part that is.
        applied: The loads that the case has put on it so far.
        condition: What the ship carries. With None, each tank is filled to its own surface.
    """

    model: Model
    structure: LabelledMesh
    region: Region
    applied: Sequence[fem.Load] = ()
    condition: Condition | None = None


@dataclass(frozen=True, eq=False)
class Action:
    """A named load that is waiting for a mesh.

    Attributes:
        name: What the results call it.
        apply: The function that puts it on a scene.
        clause: The rule that it comes from, if any.
        balances: Whether it answers the case's other loads, and so must come after them.
        condition: That of the case that it is from. It keeps this in a combination.
    """

    name: str
    apply: Callable[[Scene], Sequence[fem.Load]]
    clause: str = ""
    balances: bool = False
    condition: Condition | None = None

    def loads_on(self, scene: Scene) -> Sequence[fem.Load]:
        """Return its loads on a scene, with the ship in its own condition."""
        return self.apply(replace(scene, condition=self.condition))


@dataclass(frozen=True, eq=False)
class Target:
    """A value that a rule asks for, to be shown beside what the mesh was given.

    Attributes:
        figure: The rule's value.
        measure: The function that finds the applied value, if one can be found. It is given each
            action's force and moment about the origin, by the action's name.
    """

    figure: Figure
    measure: Callable[[Mapping[str, Array]], float] | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """A load case with everything settled that needs no mesh.

    Attributes:
        case: The model's entry, with the defaults and its rule's choices filled in.
        actions: Its loads, in the order in which they are applied.
        targets: The rule values that they are meant to give.
        notes: What the user should know about it.
        points: Each (y, z), in metres, where its actions need nodes.
        condition: What the ship carries under the case's own loads.
    """

    case: Case
    actions: Sequence[Action] = ()
    targets: Sequence[Target] = ()
    notes: Sequence[str] = ()
    points: Sequence[tuple[float, float]] = ()
    condition: Condition | None = None


def with_defaults(case: Case, **defaults: object) -> Case:
    """Return a case with these values for the keys that the user left open.

    An allowable stress settles the criteria too, and `free` settles the supports.
    """
    settled = {key for key in case.model_fields_set if getattr(case, key) not in (None, ())}
    if "allowable_mpa" in settled:
        settled.add("criteria")
    if case.free:
        settled.add("supports")
    still_open = {key: value for key, value in defaults.items() if key not in settled}
    return case.model_copy(update=still_open)


def options(case: Case, **defaults: float | None) -> list[float | None]:
    """Return the value of each of a rule's options, in the order of `defaults`.

    An option of the case that is not among them is an error.
    """
    for key in case.options:
        if key not in defaults:
            raise InputError(f'options: unknown key "{key}". {suggest(key, defaults)}')
    return [case.options.get(key, default) for key, default in defaults.items()]
