"""Sums load cases, each times a factor."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from hullfem import fem
from hullfem.errors import InputError, suggest
from hullfem.loads.plan import Action, Plan, Scene
from hullfem.model.cases import Acceleration, Buoyancy, Case, Gravity, Support
from hullfem.model.conditions import Condition

_SHARED_KEYS = ("x_m", "breadth", "centreline", "free", "mesh_size_mm", "beam_frame_m")
"""The keys that cases must agree on to be summed, and that their sum takes from them."""
_MOVEMENT_KEYS = ("displacement_mm", "rotation_deg")


@dataclass(frozen=True, eq=False)
class _Term:
    """An action of some case, times a factor."""

    action: Action
    case: str
    factor: float

    def __call__(self, scene: Scene) -> list[fem.Load]:
        return [fem.scaled(load, self.factor) for load in self.action.loads_on(scene)]


def parts_first(cases: Sequence[Case]) -> list[Case]:
    """Return cases in an order in which each combination comes after the cases that it sums."""
    named = {case.name: case for case in cases}
    for case in cases:
        for name in case.combine:
            if name not in named:
                raise InputError(
                    f'case "{case.name}": combine: there is no case "{name}". {suggest(name, named)}'
                )
    order = TopologicalSorter({case.name: list(case.combine) for case in cases})
    try:
        return [named[name] for name in order.static_order()]
    except CycleError as error:
        part, combination, *_ = error.args[1]
        raise InputError(
            f'case "{combination}": combine: "{part}" leads back to this case. Break the loop.'
        ) from None


def _setting(case: Case) -> list[object]:
    """Return what must be equal in cases that are summed: all but how far their supports move."""
    supports = [each.model_dump(exclude={"name", *_MOVEMENT_KEYS}) for each in case.supports]
    return [*(getattr(case, key) for key in _SHARED_KEYS), supports]


def _check_can_be_summed(parts: Sequence[Plan]) -> None:
    if any(action.balances for part in parts for action in part.actions):
        raise InputError(
            "combine: a hull-girder load gives a total, which cannot be summed. "
            "Put it in the combination itself."
        )
    first = parts[0].case
    for part in parts:
        if _setting(part.case) != _setting(first):
            raise InputError(
                f'combine: "{part.case.name}" and "{first.name}" differ in extent, mesh or supports, '
                "so their loads cannot act together. Give them the same."
            )


def _summed_support(alike: Sequence[Support], factors: Sequence[float]) -> Support:
    """Return one support that moves by the sum of what it does in each case."""
    movements = {}
    for key in _MOVEMENT_KEYS:
        values = [getattr(support, key) or 0 for support in alike]
        summed = sum(factor * value for factor, value in zip(factors, values, strict=True))
        movements[key] = summed or None
    return alike[0].model_copy(update=movements)


def _criteria(case: Case, parts: Sequence[Plan]) -> dict[str, object]:
    """Return the keys that say how the sum is judged, where it does not say so itself."""
    if case.criteria or case.allowable_mpa:
        return {}
    if len({(part.case.criteria, part.case.allowable_mpa) for part in parts}) > 1:
        raise InputError('its cases have different criteria. Name the "criteria" for their sum.')
    first = parts[0].case
    return {"criteria": first.criteria, "allowable_mpa": first.allowable_mpa}


def _shared_condition(case: Case, parts: Sequence[Plan]) -> Condition | None:
    """Return the condition of the parts, for any loads of its own that their sum has."""
    if case.condition or case.tanks is not None:
        if not case.loads:
            raise InputError(
                'each of its cases keeps its own condition. Put "condition" or "tanks" in those.'
            )
        return None
    carried = [part.condition and part.condition.model_dump(exclude={"name"}) for part in parts]
    if all(each == carried[0] for each in carried):
        return parts[0].condition
    needs_masses = any(isinstance(load, Gravity | Acceleration | Buoyancy) for load in case.loads)
    if needs_masses or (case.loads and parts[0].case.free):
        raise InputError(
            'its cases differ in their conditions. Name the "condition" for its loads.'
        )
    return None


def _summed_actions(parts: Sequence[Plan], factors: Sequence[float]) -> list[Action]:
    """Return each load of the parts once, with its whole factor.

    A load that is reached through several combinations is still applied only once. Otherwise their
    number could double with each level.
    """
    terms: dict[Action, _Term] = {}
    for part, factor in zip(parts, factors, strict=True):
        for action in part.actions:
            is_summed = isinstance(action.apply, _Term)
            term = action.apply if is_summed else _Term(action, part.case.name, 1.0)
            assert isinstance(term, _Term)
            so_far = terms[term.action].factor if term.action in terms else 0.0
            terms[term.action] = _Term(term.action, term.case, so_far + factor * term.factor)
    if not all(math.isfinite(term.factor) for term in terms.values()):
        raise InputError("combine: its factors multiply to more than any number. Reduce them.")
    return [
        Action(f"{term.factor:g} x {term.case}: {action.name}", term, action.clause)
        for action, term in terms.items()
    ]


def combination(case: Case, planned: Mapping[str, Plan]) -> Plan:
    """Return the plan of a case that sums others, still without its own loads.

    Args:
        case: The combination.
        planned: The plans of the cases that it names, by their names.
    """
    parts = [planned[name] for name in case.combine]
    factors = list(case.combine.values())
    _check_can_be_summed(parts)
    shared = {key: getattr(parts[0].case, key) for key in _SHARED_KEYS}
    alike_supports = zip(*(part.case.supports for part in parts), strict=True)
    supports = tuple(_summed_support(alike, factors) for alike in alike_supports)
    return Plan(
        case.model_copy(update=shared | _criteria(case, parts) | {"supports": supports}),
        _summed_actions(parts, factors),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
        condition=_shared_condition(case, parts),
    )
