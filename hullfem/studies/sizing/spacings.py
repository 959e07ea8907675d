"""Sizes one model at each spacing of its frames, and picks the lightest outcome."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from hullfem.errors import InputError, SolveError
from hullfem.model.member_keys import Repeated
from hullfem.model.model import Model
from hullfem.studies.sizing.choosing import Choices, Design
from hullfem.studies.sizing.members import Member
from hullfem.studies.sizing.mounts import carries_all
from hullfem.studies.sizing.requirements import tabulate
from hullfem.studies.sizing.searching import Search
from hullfem.studies.sizing.trials import Trial


@dataclass(frozen=True, eq=False)
class Outcome:
    """The lightest design that was found to pass.

    Attributes:
        members: What was sized.
        design: Their options.
        trial: The check of that design.
        is_lightest: Whether every lighter design was ruled out.
    """

    members: Sequence[Member]
    design: Design
    trial: Trial
    is_lightest: bool


def _at_each_frame_spacing(model: Model) -> list[Model]:
    """Return the model with its evenly spaced frames, floors and brackets at each spacing to try."""
    if not model.sizing.frame_spacings_m:
        return [model]

    def is_respaced(entry: Repeated) -> bool:
        return bool(entry.spacing_m) and entry.name not in model.sizing.keep

    if len({each.spacing_m for each in model.frames if is_respaced(each)}) != 1:
        raise InputError(
            'sizing: "frame_spacings_m" needs frames with one "spacing_m". '
            'List any others under "keep".'
        )
    kinds: dict[str, Sequence[Repeated]] = {
        "frame": model.frames,
        "floor": model.floors,
        "bracket": model.brackets,
    }
    keys = [
        f"{kind}.{number}.spacing_m"
        for kind, entries in kinds.items()
        for number, entry in enumerate(entries, 1)
        if is_respaced(entry)
    ]
    respaced = [model.changed(dict.fromkeys(keys, each)) for each in model.sizing.frame_spacings_m]
    return [each for each in respaced if carries_all(each, as_well_as=model)] or [model]


def _why_no_design(members: Sequence[Member], choices: Choices) -> str:
    """Return words for why the rules' tables admit no design."""
    for member, allowed in zip(members, choices.allowed, strict=True):
        if not allowed.any():
            return f'nothing in stock meets the rules for "{member.name}"'
    for first, second, together in choices.pairs:
        if not together[choices.allowed[first]][:, choices.allowed[second]].any():
            return f'nothing in stock meets the rules for "{members[second].name}"'
    return "the members in stock that meet the rules do not fit together"


def _why_none_passed(search: Search) -> str:
    *_, last = search.tried.values()
    worst = max(last.governing.values(), key=lambda finding: finding.utilisation)
    return (
        f"no design passes in {len(search.tried)} trials: "
        f'"{worst.member}" is still at {worst.utilisation:.2f} in {worst.check}'
    )


def _check_design(
    model: Model, members: Sequence[Member], check: Callable[[Model], Trial], design: Design
) -> Trial:
    changes: dict[str, Any] = {}
    for member, option in zip(members, design, strict=True):
        changes |= member.changes(member.options[option])
    return check(model.changed(changes))


def lightest_design(
    model: Model,
    *,
    rules: Sequence[str],
    with_cases: bool,
    check: Callable[[Model], Trial],
    trials: int,
) -> Outcome:
    """Return the lightest design that is found to pass, at any spacing of the frames.

    Args:
        model: The model to size.
        rules: The names of the rule sets that judge it.
        with_cases: Whether `check` runs its load cases too.
        check: The function that checks a whole design.
        trials: The most designs to check at each spacing.

    Raises:
        SolveError: If none passes.
    """
    least_mass: dict[Search, float] = {}
    obstacles = []
    for spaced in _at_each_frame_spacing(model):
        members, choices = tabulate(spaced, rules, with_cases)
        lightest = choices.lightest()
        if lightest:
            search = Search(
                members, choices, partial(_check_design, spaced, members, check), trials
            )
            least_mass[search] = choices.mass(lightest)
        else:
            obstacles.append(_why_no_design(members, choices))

    best: tuple[Search, Design] | None = None
    mass_to_beat = float("inf")
    tabulated_mass_to_beat = float("inf")
    is_lightest = True
    for search in sorted(least_mass, key=lambda each: least_mass[each]):
        if least_mass[search] >= tabulated_mass_to_beat:
            break
        is_lightest &= search.run()
        if search.best is None:
            obstacles.insert(0, _why_none_passed(search))
        elif search.tried[search.best].mass < mass_to_beat:
            best = (search, search.best)
            mass_to_beat = search.tried[search.best].mass
            tabulated_mass_to_beat = search.choices.mass(search.best)
    if best is None:
        raise SolveError(f"{obstacles[0]}. Widen the stock under [sizing], or change the layout.")
    search, design = best
    return Outcome(search.members, design, search.tried[design], is_lightest)
