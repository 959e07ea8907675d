"""Ready load cases, which a case asks for by its `rule`.

Every rule set gets the cases of `common` from its `RULES`. A module here that is named after a rule
set adds that set's own cases in `CASES`, and in `SETS` the rules that stand for several cases.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hullfem.errors import InputError, located, suggest
from hullfem.loads.plan import Plan
from hullfem.loads.rule_cases.common import common_cases
from hullfem.loads.rule_cases.sets import NotedCase, every_case
from hullfem.model.cases import Case
from hullfem.model.model import Model
from hullfem.plugins import offers
from hullfem.rules.default_criteria import default_criteria
from hullfem.scantling_checks.fitted import grade
from hullfem.scantling_checks.survey import survey_of


def builder(name: str) -> Callable[[Model, Case], Plan]:
    """Find the function that plans a rule's case.

    Args:
        name: The rule, such as "dnv-hslc.slamming".
    """
    found = common_cases() | offers(__name__, "CASES")
    if name not in found:
        known = [*found, *offers(__name__, "SETS")]
        raise InputError(f'there is no rule "{name}". {suggest(name, known)}')

    def build(model: Model, case: Case) -> Plan:
        plan = found[name](survey_of(model), case)
        of_its_set = case.notes if isinstance(case, NotedCase) else ()
        return replace(plan, notes=[*of_its_set, *plan.notes])

    return build


def _material_names(model: Model) -> set[str]:
    plates = [*model.strakes, *model.transverse_plates, *model.plates]
    stiffeners = [each for strake in model.strakes for each in strake.stiffeners]
    ribs = [plate.stiffeners for plate in model.transverse_plates if plate.stiffeners]
    on_plates = [each for plate in model.plates for each in plate.stiffeners]
    beams = [*stiffeners, *ribs, *on_plates, *model.frames, *model.girders, *model.pillars]
    entries: list[Any] = [*plates, *model.inserts, *beams]
    return {entry.material for entry in entries if entry.material}


def with_default_criteria(model: Model, plan: Plan) -> Plan:
    """Return a plan with the criteria of the vessel's rule sets, unless its case has limits.

    Args:
        model: The model.
        plan: The plan of one case. It gains a note if the criteria are another society's.
    """
    if plan.case.criteria or plan.case.allowable_mpa:
        return plan
    grades = [grade(model.material(name)) for name in _material_names(model)]
    metals = [each for each in grades if not each.is_composite]
    name, note = default_criteria(model.vessel.rules, metals)
    notes = [*plan.notes, note] if note else plan.notes
    return replace(plan, case=plan.case.model_copy(update={"criteria": name}), notes=notes)


def _members(model: Model, case: Case) -> list[Case]:
    rule = case.rule or ""
    sets = offers(__name__, "SETS")
    if rule in sets:
        return sets[rule](survey_of(model), case)
    if rule.endswith(".all"):
        return every_case(survey_of(model), case)
    return [case]


def with_sets_expanded(model: Model) -> tuple[Model, dict[str, str]]:
    """Replace each case whose rule stands for several by those cases.

    Args:
        model: The model as its file gives it.

    Returns:
        The model with single cases only, and for each of them the name of its entry in the file.
    """
    cases = []
    entries: dict[str, str] = {}
    for case in model.cases:
        with located(f'case "{case.name}"'):
            members = _members(model, case)
        cases += members
        entries |= {each.name: case.name for each in members}
    return model.model_copy(update={"cases": tuple(cases)}), entries
