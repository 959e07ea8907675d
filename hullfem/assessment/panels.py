"""Buckling of every plate field, stiffener, flange and pillar, under the stresses of a solution."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.lateral_loads import LateralLoad, LateralLoads
from hullfem.assessment.panel_buckling.choice import BucklingRule, Usages, rule_of
from hullfem.assessment.panel_buckling.fields import FieldChecks, OpeningChecks
from hullfem.assessment.panel_buckling.members import Materials, is_tube, least, profile_panel
from hullfem.assessment.panel_buckling.membrane import MembraneStresses
from hullfem.assessment.panel_buckling.neighbours import STIFFENERS
from hullfem.assessment.panel_buckling.outcome import COLUMNS, Outcome
from hullfem.assessment.panel_buckling.primaries import BeamFrameChecks, FlangeChecks, PillarChecks
from hullfem.assessment.panel_buckling.rectangles import Rectangles
from hullfem.assessment.panel_buckling.stiffeners import StiffenerChecks
from hullfem.assessment.panel_buckling.stretches import Stretches
from hullfem.assessment.panel_buckling.supports import Supported, supported
from hullfem.geometry.topology.members import Member
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.composites import Composite
from hullfem.model.members import Bulkhead
from hullfem.model.model import Model
from hullfem.model.plates import Plate
from hullfem.results.element_checks import ON_RESERVE, ElementChecks, Judging
from hullfem.rules import iacs_s35
from hullfem.rules.buckling import Panel


class _PlatedChecks:
    """The checks that start from the stresses in plate fields."""

    def __init__(
        self, model: Model, structure: LabelledMesh, materials: Materials, rectangles: Rectangles
    ) -> None:
        self._model, self._mesh, self._rectangles = model, structure.mesh, rectangles
        self._stretches = stretches = Stretches(structure.mesh, rectangles)
        shell_count = len(structure.mesh.shells)
        span, spacing = stretches.oriented(rectangles.sizes[stretches.rectangle])
        plates = Panel(
            span=span,
            spacing=spacing,
            thickness=stretches.mean @ materials.thickness[:shell_count],
            strength=least(stretches.stretch, materials.strength[rectangles.shells]),
            modulus=stretches.mean @ materials.modulus[:shell_count],
        )
        self._stiffeners = StiffenerChecks(structure, materials, stretches, plates)
        if self._stiffeners.spans:
            restraint = iacs_s35.plates.side_restraint(self._stiffeners.panel)
            plates = replace(plates, side_restraint=self._stiffeners.side_restraint(restraint))
        self._membrane = MembraneStresses(structure.mesh, rectangles, materials.modulus)
        self._fields = FieldChecks(stretches, plates)
        self._openings = OpeningChecks(stretches, plates)
        self._flanges = FlangeChecks(model, structure, stretches, plates)
        self._known: dict[Hashable, Supported] = {}

    def _supported(self, case: fem.Case) -> Supported:
        """Many cases have the same supports."""
        key = case.inertia_relief, *((each.nodes.tobytes(), *each.dofs) for each in case.supports)
        if key not in self._known:
            self._known[key] = supported(self._mesh, self._model, self._rectangles, case)
        return self._known[key]

    def check(
        self,
        rule: BucklingRule,
        solution: fem.Solution,
        stresses: fem.Stresses,
        lateral: LateralLoad,
    ) -> Iterator[Outcome]:
        edges = self._supported(solution.case)
        corner_stresses = self._membrane.at_corners(solution, stresses)
        fit = self._stretches.fit(corner_stresses)
        pressure = self._stretches.mean @ lateral.pressures
        yield self._fields.check(rule, edges, fit, pressure)
        yield from self._openings.check(rule, corner_stresses)
        yield from self._flanges.check(rule, fit)
        if self._stiffeners.spans:
            yield self._stiffeners.check(rule, edges, fit, stresses, lateral.corner_forces)


def beyond_slenderness_limits(model: Model, stiffener: Member) -> dict[str, float]:
    """The parts of a stiffener that are more slender than the model's buckling rule allows.

    Returns:
        For each such part, such as "web", its slenderness over the limit.
    """
    slenderness = rule_of(model.vessel).slenderness
    material = model.material(stiffener.material)
    if not slenderness or is_tube(stiffener) or isinstance(material, Composite):
        return {}
    panel = profile_panel(
        [stiffener],
        span=None,
        spacing=None,
        thickness=None,
        strength=material.strength,
        modulus=material.modulus,
    )
    return {part: ratio.item() for part, ratio in slenderness(panel).items() if ratio.item() > 1}


def _entries(members: list[Member]) -> str:
    return ", ".join(f'"{entry}"' for entry in dict.fromkeys(member.entry for member in members))


def _with_reserve_named(usages: Usages, elastic_factor: Array) -> Usages:
    """The same utilisations, under modes that say so where a part passes beyond elastic buckling."""
    on_reserve = (elastic_factor < 1) & (np.max(list(usages.values()), axis=0) <= 1)
    if not on_reserve.any():
        return usages
    plain = {mode: np.where(on_reserve, -1, used) for mode, used in usages.items()}
    return plain | {
        mode + ON_RESERVE: np.where(on_reserve, used, -1) for mode, used in usages.items()
    }


class PanelChecks:
    """The buckling checks of one mesh, for any number of its load cases.

    Args:
        model: The hull, whose vessel chooses the rule.
        structure: Its mesh.
    """

    def __init__(self, model: Model, structure: LabelledMesh) -> None:
        self._model, self._structure = model, structure
        self._rule = rule_of(model.vessel)

    def _is_composite(self, member: Member) -> bool:
        return isinstance(self._model.material(member.material), Composite)

    @cached_property
    def _members(self) -> list[Member]:
        """Those that are in the mesh."""
        return [self._structure.members[k] for k in np.unique(self._structure.member)]

    @cached_property
    def not_judged(self) -> tuple[str, ...]:
        """Sentences on the buckling that no check covers in this mesh."""
        composite = [member for member in self._members if self._is_composite(member)]
        metal = [member for member in self._members if not self._is_composite(member)]
        pillars = [member for member in metal if member.kind == "pillar"]
        plates: list[Bulkhead | Plate] = [*self._model.transverse_plates, *self._model.plates]
        corrugated = {plate.name for plate in plates if plate.corrugation}
        left_out = {
            "Buckling of composite members": composite,
            "Buckling of tubes that stiffen plating": [
                member for member in metal if is_tube(member) and member.kind != "pillar"
            ],
            "Local and torsional buckling of pillars of open profile": [
                member for member in pillars if not is_tube(member)
            ],
            "Buckling of corrugations as columns": [
                member for member in metal if member.kind == "plate" and member.entry in corrugated
            ],
            "Buckling of frames and girders together with the members that cross them": [
                member for member in metal if member.kind in ("frame", "girder")
            ],
        }
        return tuple(
            f'{what}: {_entries(members)}. "buckling_modes" finds it.'
            for what, members in left_out.items()
            if members
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Sentences on the stiffeners that are beyond the rule's limits of slenderness.

        Such a limit holds whatever the load, so it fails no case. The part is checked under its
        stress instead.
        """
        stiffeners = {
            (member.entry, member.scantling): member
            for member in self._members
            if member.kind in STIFFENERS
        }
        return tuple(
            f'"{member.entry}", {member.scantling}: the slenderness of the {part} is {ratio:.2f} '
            f"times the limit of {self._rule.clause}. Its buckling is checked under this load alone."
            for member in stiffeners.values()
            for part, ratio in beyond_slenderness_limits(self._model, member).items()
        )

    @cached_property
    def _materials(self) -> Materials:
        return Materials(self._model, self._structure)

    @cached_property
    def _plated(self) -> _PlatedChecks | None:
        structure = self._structure
        is_metal = self._materials.is_metal[: len(structure.mesh.shells)]
        if not (is_metal & (structure.labels.field >= 0)).any():
            return None
        return _PlatedChecks(
            self._model, structure, self._materials, Rectangles(structure, is_metal)
        )

    @cached_property
    def _beams(self) -> tuple[BeamFrameChecks, PillarChecks]:
        return (
            BeamFrameChecks(self._structure, self._materials),
            PillarChecks(self._structure, self._materials),
        )

    @cached_property
    def _lateral_loads(self) -> LateralLoads:
        return LateralLoads(self._model, self._structure)

    def check(
        self, solution: fem.Solution, stresses: fem.Stresses, lateral: LateralLoad | None = None
    ) -> ElementChecks | None:
        """The worst utilisation of each element in one load case; None if nothing can be checked.

        Args:
            solution: That of the case.
            stresses: Its stresses.
            lateral: Its lateral load, if that is at hand.
        """
        if self._structure.topology is None or not self._materials.is_metal.any():
            return None
        outcomes: list[Outcome] = []
        if self._plated:
            lateral = lateral or self._lateral_loads.of(solution.case)
            outcomes += self._plated.check(self._rule, solution, stresses, lateral)
        outcomes += [each for checks in self._beams for each in checks.check(self._rule, stresses)]
        judging = Judging(solution.mesh.element_count, COLUMNS)
        allowed = self._model.vessel.buckling_usage
        for outcome in outcomes:
            usages = {mode: used / allowed for mode, used in outcome.usages.items()}
            named = _with_reserve_named(usages, outcome.inputs[:, COLUMNS.index("elastic_factor")])
            judging.add(outcome.elements, outcome.rows, named, outcome.inputs)
        clause = self._rule.clause + (f", to a usage of {allowed:g}" if allowed != 1 else "")
        return judging.judged(clause)
