"""The entry of a model that describes a loading condition."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from hullfem.errors import InputError, suggest
from hullfem.model.cases import Case
from hullfem.model.fillings import Fillings
from hullfem.model.outfit import Opening, SpreadMass, Tank
from hullfem.model.schema import Coordinate, Entry, Name, Several


class Condition(Entry):
    """A loading condition: what the ship carries beside the model's own masses, and its draught."""

    name: Name
    """The name by which cases refer to it."""
    tanks: Fillings | None = None
    """The tanks that hold something, with how much. The others are empty. Without this key, each
    tank is filled to its own `surface_m`."""
    masses: Several[SpreadMass] = Field((), alias="mass")
    """Masses that are aboard in this condition only."""
    draught_m: Annotated[Several[Coordinate], Field(max_length=2)] = ()
    """The z of the still water for a buoyancy load, in m: one value, or one for each end of the
    model, aft first. By default it is where the hull floats."""


def condition_named(conditions: Sequence[Condition], name: str) -> Condition:
    """Return the condition with a name, or refuse the name."""
    for condition in conditions:
        if condition.name == name:
            return condition
    known = [each.name for each in conditions]
    raise InputError(f'there is no condition "{name}". {suggest(name, known)}')


def condition_of(conditions: Sequence[Condition], case: Case) -> Condition | None:
    """Return the condition of a case, with any tanks that the case lists in place of its own."""
    named = condition_named(conditions, case.condition) if case.condition else None
    if case.tanks is None:
        return named
    return (named or Condition(name=case.name)).model_copy(update={"tanks": case.tanks})


def unknown_names(
    tanks: Sequence[Tank],
    openings: Sequence[Opening],
    conditions: Sequence[Condition],
    cases: Sequence[Case],
) -> Iterator[str]:
    """Yield a message for each tank, condition or covered opening that is named but not there."""

    def missing(place: str, kind: str, names: Sequence[str], known: list[str]) -> Iterator[str]:
        for name in names:
            if name not in known:
                yield f'{place}: there is no {kind} "{name}". {suggest(name, known)}'

    tank_names = [each.name for each in tanks]
    condition_names = [each.name for each in conditions]
    opening_names = [each.name for each in openings]
    for tank in tanks:
        yield from missing(f'tank "{tank.name}": covered', "opening", tank.covered, opening_names)
    for condition in conditions:
        filled = list(condition.tanks or ())
        yield from missing(f'condition "{condition.name}": tanks', "tank", filled, tank_names)
    for case in cases:
        place = f'case "{case.name}"'
        yield from missing(f"{place}: tanks", "tank", list(case.tanks or ()), tank_names)
        if case.condition:
            yield from missing(place, "condition", [case.condition], condition_names)
