"""Expands each case of a model into a plan, and finds the mesh that it needs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hullfem.errors import InputError, located
from hullfem.loads.actions import action
from hullfem.loads.combinations import combination, parts_first
from hullfem.loads.inertia import with_inertia
from hullfem.loads.plan import Action, Plan, with_defaults
from hullfem.loads.rule_cases import builder, with_default_criteria
from hullfem.meshing.region import CENTRE_PLANE, Plane, Region
from hullfem.model.cases import Case, HullGirder, LineLoad, PointLoad, Support
from hullfem.model.conditions import condition_of
from hullfem.model.model import Model
from hullfem.model.schema import TOLERANCE, within
from hullfem.rules.allowables import criteria
from hullfem.scantling_checks.survey import Survey

_SHORTEST_CASE = 10 * TOLERANCE


def _on_one_frame(model: Model, case: Case, wanted: float) -> Case:
    """Return a beam-frame case with the length of hull that its frame carries."""
    x, aft, forward = Survey(model).frame_near(wanted)
    if abs(x - wanted) > TOLERANCE:
        raise InputError(
            f'"beam_frame_m" must be at a frame between the ends; the nearest is at {x:g} m.'
        )
    if case.x_m or case.free or not case.supports or any(support.x_m for support in case.supports):
        raise InputError(
            'a frame\'s beam model takes no "x_m", and needs supports that are placed by "y_m" and "z_m".'
        )
    return case.model_copy(update={"x_m": (aft, forward)})


def _with_extent(model: Model, case: Case) -> Case:
    """Return a case with its length and breadth filled in, once they are seen to fit the hull."""
    breadth = "half" if case.centreline else "full"
    case = with_defaults(case, x_m=model.extent, breadth=breadth)
    if case.breadth == "half":
        case = with_defaults(case, centreline="symmetry")
    elif case.centreline:
        raise InputError(
            '"centreline" is for a half-breadth case. Remove it, or set breadth = "half".'
        )
    aft, forward = case.x_m or model.extent
    is_on_the_hull = within(aft, model.extent) and within(forward, model.extent)
    if not is_on_the_hull or forward - aft < _SHORTEST_CASE:
        low, high = model.extent
        raise InputError(
            f"x_m must be a length of the hull, which runs from {low:g} to {high:g} m."
        )
    return case


def _held(case: Case, actions: Sequence[Action]) -> Case:
    """Return a case once something is seen to hold it. A hull-girder load makes it free."""
    balancing = [each for each in actions if each.balances]
    if balancing:
        if len(balancing) > 1 or case.supports:
            raise InputError(
                "a hull-girder load holds the case by its ends. Give only one, and no supports."
            )
        return case.model_copy(update={"free": True})
    if not (case.supports or case.free or case.centreline == "fixed"):
        raise InputError(
            'has no support. Add a [[case.support]], or "free = true" for a floating hull.'
        )
    return case


def _plan(model: Model, case: Case, planned: Mapping[str, Plan]) -> Plan:
    """Return the plan of one case. `planned` holds those of any cases that it combines."""
    if case.beam_frame_m is not None:
        case = _on_one_frame(model, case, case.beam_frame_m)
    if case.combine:
        plan = combination(case, planned)
    elif case.rule:
        plan = builder(case.rule)(model, case)
    else:
        plan = Plan(case)
    case = _with_extent(model, plan.case)
    condition = condition_of(model.conditions, case) or plan.condition
    own_actions = [
        replace(action(load, load.name or f"{load.type} {number}"), condition=condition)
        for number, load in enumerate(case.loads, 1)
    ]
    actions = [*(replace(each, condition=condition) for each in plan.actions), *own_actions]
    actions.sort(key=lambda each: each.balances)
    plan = replace(plan, case=_held(case, actions), actions=actions, condition=condition)
    plan = with_inertia(model, plan, own_actions if case.combine else actions)
    plan = with_default_criteria(model, plan)
    if plan.case.criteria:
        criteria(plan.case.criteria)  # an unknown name is refused before anything is meshed
    return plan


def _planes_of(support: Support) -> list[Plane]:
    return [Plane(axis, float(support.box[axis, 0])) for axis in support.planes]


def _region(model: Model, case: Case) -> Region:
    """Return the part of the hull that a planned case covers, and how its ends are held."""
    half = case.breadth == "half"
    mirror_planes: set[Plane] = set()
    for support in case.supports:
        if "symmetry" in support.fix or "antisymmetry" in support.fix:
            mirror_planes.update(_planes_of(support))
    if half:
        mirror_planes.discard(CENTRE_PLANE)  # `half` says that already
    clamped = [support.box[0, 0] for support in case.supports if support.clamps_a_section]
    return Region(
        extent=case.x_m or model.extent,
        half=half,
        size_mm=case.mesh_size_mm or model.mesh.size_mm,
        mirror_planes=tuple(sorted(mirror_planes)),
        clamped=tuple(sorted(clamped)),
    )


def _with_nodes(model: Model, region: Region, listed: Sequence[Plan]) -> Region:
    """Return a region with nodes wherever its cases are held or carry concentrated loads."""
    planes: set[Plane] = set()
    section_points = {point for plan in listed for point in plan.points}

    def add_node(x: float, y: float, z: float) -> None:
        planes.add(Plane(0, x))
        section_points.add((y, z))

    for plan in listed:
        for support in plan.case.supports:
            planes.update(_planes_of(support))
            if support.near_m:
                add_node(*support.near_m)
        for load in plan.case.loads:
            if isinstance(load, PointLoad):
                add_node(*load.at_m)
            elif isinstance(load, LineLoad):
                section_points.add(load.from_m[1:])
            elif isinstance(load, HullGirder):
                middle = sum(region.extent) / 2
                planes.add(Plane(0, middle if load.at_m is None else load.at_m))
    return region.marked(model, planes, section_points)


def plans(model: Model) -> dict[Region, list[Plan]]:
    """Return the plan of every case, by region. Cases on one part of the hull share a mesh."""
    planned: dict[str, Plan] = {}
    for case in parts_first(model.cases):
        with located(f'case "{case.name}"'):
            planned[case.name] = _plan(model, case, planned)
    by_region: dict[Region, list[Plan]] = defaultdict(list)
    for case in model.cases:
        plan = planned[case.name]
        by_region[_region(model, plan.case)].append(plan)
    return {_with_nodes(model, region, listed): listed for region, listed in by_region.items()}
