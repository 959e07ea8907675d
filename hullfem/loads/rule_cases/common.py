"""The load cases that every rule set gets from its `RULES`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.geometry.topology.bulkhead_deck import flood_level
from hullfem.loads.actions import action
from hullfem.loads.applying import plating, press
from hullfem.loads.plan import Action, Plan, Scene, Target, options
from hullfem.loads.records import Figure
from hullfem.loads.rule_cases.flooding import flood_water
from hullfem.loads.rule_cases.placing import PORT, UNLIMITED, box, clamped, middle
from hullfem.model.cases import Acceleration, Case, Gravity, HullGirder
from hullfem.model.members import Strake
from hullfem.model.schema import TOLERANCE
from hullfem.plugins import offers
from hullfem.rules.scantlings import Pressure, RuleSet, Spot
from hullfem.scantling_checks.survey import FrameShare, Survey
from hullfem.units import GRAVITY

Builder = Callable[[Survey, Case], Plan]
"""Plans a case of a model: fills in its extent and supports, and lists its loads."""

STEADY_PRESSURES = ("sea-pressure", "deck-cargo")
"""These cover a whole compartment. The rules' other pressures are impacts."""
_CHECK_ZONES = 'Check the strakes\' "zone" and the case\'s "x_m".'
_ON_THE_BOW = ("bow-impact", "pitching-slamming")
DOWN = np.array([0.0, 0.0, -1.0])


def _criteria(rules: RuleSet, load: str) -> str | None:
    return rules.criteria.get(load) or rules.criteria.get("")


@dataclass(frozen=True, eq=False)
class _RulePressure:
    """One of a rule set's pressures, as it acts on a frame.

    Attributes:
        survey: The model's structure.
        rules: The rule set.
        load: The name of the pressure.
        limits: The (3, 2) box that it acts in, in m.
        girth: The frame's loaded length, in m. An impact is weaker on a larger area.
        spacing: The length of hull that the frame carries, in m.
    """

    survey: Survey
    rules: RuleSet
    load: str
    limits: Array
    girth: float = 1.0
    spacing: float = 1.0

    def _at(self, strake: Strake, x: float, y: float, z: float, flare: float) -> Pressure | None:
        spot = self.survey.spot(strake, x, y, z)
        spot = replace(spot, span=self.girth, spacing=self.spacing, transverse=True, flare=flare)
        return self.rules.pressures(self.survey.craft, spot).get(self.load)

    def _on_strake(self, strake: Strake, scene: Scene) -> list[fem.Load]:
        mesh = scene.structure.mesh
        shells = plating(scene, [strake.name])
        if not len(shells):
            return []
        _, normal_y, normal_z = np.abs(mesh.shell_axes[shells, 2]).T
        flares = np.arctan2(normal_y, normal_z)
        centres = KDTree(mesh.centres[shells])

        def pressure(points: Array) -> Array:
            """Ask the rule once for all the points that lie within a centimetre of each other."""
            _, first, group = np.unique(
                points.round(2), axis=0, return_index=True, return_inverse=True
            )
            places = points[first]
            _, nearest = centres.query(places)
            values = []
            for (x, y, z), flare in zip(places.tolist(), flares[nearest].tolist(), strict=True):
                found = self._at(strake, x, abs(y), z, flare)
                values.append(found.value if found else 0.0)
            return np.array(values)[group]

        direction = DOWN if self.load == "deck-cargo" else None
        return [press(scene, [strake.name], pressure, self.limits, direction)]

    def actions(self, x: float) -> list[Action]:
        """Return one action for each strake that the pressure reaches in the section at x."""
        found = []
        for plate in self.survey.sections.at(x).plates:
            strake = plate.strake
            if strake.exposure not in self.rules.loads[self.load]:
                continue
            y, z = plate.points[plate.points[:, 1].argmin()]
            if at_lower_edge := self._at(strake, x, y, z, flare=0.0):
                apply = partial(self._on_strake, strake)
                found.append(Action(f"{self.load} on {strake.name}", apply, at_lower_edge.clause))
        if not found:
            reach = self.rules.reach.get(self.load, "")
            raise InputError(
                f"these rules give no {self.load} in this part of the hull. {reach or _CHECK_ZONES}"
            )
        return found


def steady_pressure(rules: RuleSet, load: str, survey: Survey, case: Case) -> Plan:
    """Plan a pressure that covers a whole compartment.

    Args:
        rules: The rule set.
        load: The name of the pressure.
        survey: The model's structure.
        case: The case as the user wrote it. It takes no options.
    """
    options(case)
    x = middle(survey, case)
    case = clamped(survey, case, x, _criteria(rules, load))
    return Plan(case, _RulePressure(survey, rules, load, box()).actions(x))


def default_frame(survey: Survey, case: Case, load: str) -> FrameShare:
    """Return the frame that an impact strikes unless the case chooses one.

    That is the foremost one for the loads on the bow, and else the one in the middle.
    """
    _, end = case.x_m or survey.model.extent
    inside = [share for share in survey.frame_shares if share.x < end - TOLERANCE]
    if load in _ON_THE_BOW and inside:
        return inside[-1]
    return survey.frame_near(middle(survey, case))


def impact(rules: RuleSet, load: str, survey: Survey, case: Case, one_side: bool = False) -> Plan:
    """Plan an impact on one frame's share of the plating.

    Args:
        rules: The rule set.
        load: The name of the pressure.
        survey: The model's structure.
        case: The case as the user wrote it. Its option `frame_x_m` chooses the frame.
        one_side: Whether only the port side is struck.
    """
    (wanted,) = options(case, frame_x_m=None)
    frame = default_frame(survey, case, load) if wanted is None else survey.frame_near(wanted)
    x, aft, forward = frame
    zones = rules.loads[load]
    girth = np.linalg.norm(np.diff(survey.facets(x, *zones), axis=1), axis=2).sum()
    if "bottom" in zones and not one_side and not survey.is_twin(x):
        girth *= 2  # the loaded area runs on across the centreline
    if one_side and case.breadth == "half":
        raise InputError('this rule loads one side of the whole breadth. Leave "breadth" out.')
    case = clamped(survey, case, x, _criteria(rules, load), half=not one_side)
    limits = box(x=(aft, forward), y=PORT if one_side else UNLIMITED)
    return Plan(case, _RulePressure(survey, rules, load, limits, girth, forward - aft).actions(x))


def default_bulkhead(survey: Survey, case: Case) -> float:
    """Return the x of the bulkhead that a case asks for, or else of the one nearest to its middle."""
    wanted = case.options.get("bulkhead_x_m")
    bulkheads = survey.bulkheads()
    if not bulkheads:
        raise InputError("this rule floods a bulkhead, and the model has none. Add a [[bulkhead]].")
    near = sum(case.x_m or survey.model.extent) / 2 if wanted is None else wanted
    x = min(bulkheads, key=lambda place: abs(place - near))
    if wanted is not None and abs(x - wanted) > TOLERANCE:
        raise InputError(
            f'options: "bulkhead_x_m" must be at a bulkhead; the nearest is at {x:g} m.'
        )
    return x


def flooded_bulkhead(rules: RuleSet, survey: Survey, case: Case) -> Plan:
    """Plan water up to the bulkhead deck, on a bulkhead's aft face. Both compartments hold it.

    Args:
        rules: The rule set.
        survey: The model's structure.
        case: The case as the user wrote it. Its option `bulkhead_x_m` chooses the bulkhead.
    """
    options(case, bulkhead_x_m=None)
    x = default_bulkhead(survey, case)
    case = clamped(survey, case, x, _criteria(rules, "flooded-bulkhead"))
    # A bulkhead at the end of the model would be held by the clamp there, and carry nothing.
    supports = tuple(support for support in case.supports if support.x_m != (x, x))
    case = case.model_copy(update={"supports": supports})

    top = flood_level(survey.topology.framing, x)
    one_metre_down = Spot("bulkhead", x, y=0, z=top - 1, top=top)
    per_metre, clause = rules.pressures(survey.craft, one_metre_down)["flooded-bulkhead"]

    def apply(scene: Scene) -> list[fem.Load]:
        return [flood_water(scene, x, top, lambda points: per_metre * (top - points[:, 2]))]

    return Plan(case, [Action(f"water on the bulkhead at x = {x:g} m", apply, clause)])


def hull_girder(rules: RuleSet, load: str, survey: Survey, case: Case) -> Plan:
    """Plan the rule's moment on a compartment's ends, which also balance the case's own loads.

    Args:
        rules: The rule set.
        load: "hogging" or "sagging".
        survey: The model's structure.
        case: The case as the user wrote it. It takes no options.
    """
    assert rules.moment is not None
    options(case)
    x = middle(survey, case)
    moment, clause = rules.moment(survey.craft, x, load == "hogging")
    case = clamped(survey, case.model_copy(update={"free": True}), x, _criteria(rules, load))
    ends = action(HullGirder(moment_knm=moment / 1e3, at_m=x), f"{load} moment", clause)
    return Plan(case, [ends], [Target(Figure(f"{load} moment", moment, "kNm", clause))])


def racking(rules: RuleSet, survey: Survey, case: Case) -> Plan:
    """Plan the masses and deck cargo under gravity and the transverse acceleration at the top.

    Args:
        rules: The rule set.
        survey: The model's structure.
        case: The case as the user wrote it. It takes no options.
    """
    assert rules.racking is not None
    options(case)
    x = middle(survey, case)
    *_, top = survey.sections.at(x).plating.bounds
    sideways, clause = rules.racking(survey.craft, top)
    force_per_mass = np.array([0, -sideways, -GRAVITY])
    size = float(np.linalg.norm(force_per_mass))

    def cargo(strake: Strake, scene: Scene) -> list[fem.Load]:
        pressure = 1e3 * strake.cargo_t_m2 * size
        return [press(scene, [strake.name], pressure, direction=force_per_mass / size)]

    actions = [
        action(Gravity(), "gravity"),
        action(Acceleration(linear_m_s2=(0, sideways, 0)), "transverse acceleration", clause),
    ]
    actions += [
        Action(f"cargo on {strake.name}", partial(cargo, strake), clause)
        for strake in survey.model.strakes
        if strake.cargo_t_m2
    ]
    case = clamped(survey, case, x, _criteria(rules, "racking"), half=False)
    return Plan(
        case, actions, [Target(Figure("transverse acceleration", sideways, "m/s2", clause))]
    )


def cases_of(rules: RuleSet) -> dict[str, Builder]:
    """Return the cases that a rule set gets from its pressures and moments, by the load's name."""
    found: dict[str, Builder] = {}
    for load in rules.loads:
        if load == "flooded-bulkhead":
            found[load] = partial(flooded_bulkhead, rules)
        elif load in STEADY_PRESSURES:
            found[load] = partial(steady_pressure, rules, load)
        else:
            found[load] = partial(impact, rules, load)
    if "slamming" in found:
        found["one-sided-slamming"] = partial(impact, rules, "slamming", one_side=True)
    if rules.moment:
        found["hogging"] = partial(hull_girder, rules, "hogging")
        found["sagging"] = partial(hull_girder, rules, "sagging")
    if rules.racking:
        found["racking"] = partial(racking, rules)
    return found


def common_cases() -> dict[str, Builder]:
    """Return those cases of all rule sets, by names such as "rina-hsc.slamming"."""
    return {
        f"{name}.{load}": build
        for name, rules in offers("hullfem.rules", "RULES").items()
        for load, build in cases_of(rules).items()
    }
