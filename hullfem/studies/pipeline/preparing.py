"""Meshes a model and loads it: everything short of solving."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import located
from hullfem.loads.applying import total
from hullfem.loads.conditions import condition_notes, tank_notes
from hullfem.loads.frame_loads import gathered, in_its_plane
from hullfem.loads.idle import idle_load_notes
from hullfem.loads.masses import with_masses
from hullfem.loads.placing import applied_loads, placed_supports
from hullfem.loads.plan import Plan, Scene
from hullfem.loads.planning import plans
from hullfem.loads.records import Analysis, Figure, LoadRecord, Setup
from hullfem.loads.sea import water
from hullfem.meshing.beam_frame import mesh_plane_frame
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.labelled import LabelledMesh
from hullfem.meshing.region import Region
from hullfem.model.cases import Case
from hullfem.model.composites import Composite
from hullfem.model.model import Model
from hullfem.progress import Progress
from hullfem.rules.allowables import Allowable, criteria
from hullfem.rules.dnv_hslc.composite import composite_allowable
from hullfem.scantling_checks.survey import grade
from hullfem.units import MM, MPA

_COARSE_MM = 500

PLATE_ROWS = 6
"""With fewer elements between stiffeners, their centres miss most of the plate's own bending."""


class Meshes:
    """Made once for models that differ only in their loads."""

    def __init__(self) -> None:
        self._made: dict[Region, LabelledMesh] = {}

    def scene(self, model: Model, region: Region) -> Scene:
        if region not in self._made:
            bare = Scene(model, mesh_hull(model, region), region)
            self._made[region] = with_masses(bare).structure
        return Scene(model, self._made[region], region)


def _allowables(scene: Scene, case: Case) -> tuple[str, Array]:
    """The criteria in words, and each member's limits on von Mises, normal and shear stress."""
    members = scene.structure.members
    if limit := case.allowable_mpa:
        only_von_mises = Allowable(limit * MPA, np.inf, np.inf)
        return f"{limit:g} MPa von Mises, as given", np.tile(only_von_mises, (len(members), 1))
    chosen = criteria(case.criteria or "")

    @cache
    def limits(group: str, material_name: str) -> Allowable:
        material = scene.model.material(material_name)
        if isinstance(material, Composite):
            return composite_allowable(material.strength, material.shear_mpa * MPA)
        return chosen.allowable(group, grade(material))

    return chosen.clause, np.array([limits(each.group, each.material) for each in members])


def _coarse_plating(scene: Scene, loads: Sequence[fem.Load]) -> list[str]:
    """A note if the mesh is too coarse to show how a loaded field bends."""
    pressed = [load.shells for load in loads if isinstance(load, fem.SurfaceLoad)]
    if not pressed:
        return []
    labels, size = scene.structure.labels, MM * (scene.region.size_mm or scene.model.mesh.size_mm)
    loaded = np.unique(labels.field[np.concatenate(pressed)])
    breadths = [min(labels.topology.fields[k].sizes) for k in loaded[loaded >= 0]]
    if min(breadths, default=np.inf) >= (PLATE_ROWS - 1) * size:
        return []
    return [
        "On this mesh the plating's stress fields leave out most local bending between stiffeners. "
        "The utilisation and the verdict include it."
    ]


def _mode_notes(scene: Scene, case: Case) -> list[str]:
    notes = []
    if (case.buckling_modes or case.vibration_modes) and (
        scene.region.half or scene.region.mirror_planes
    ):
        notes.append("A model with planes of symmetry has only the modes of that symmetry.")
    return notes


def _describe(case: Case, region: Region) -> str:
    """A case's extent, mesh and supports in words."""
    aft, forward = region.extent
    words = [
        f"x = {aft:g} to {forward:g} m",
        f"{case.breadth} breadth",
        f"{region.size_mm:g} mm mesh",
    ]
    if case.beam_frame_m is not None:
        words.append(f"beam model of the frame at x = {case.beam_frame_m} m")
    if case.centreline:
        words.append(f"centreline: {case.centreline}")
    for number, support in enumerate(case.supports, 1):
        words.append(support.name or f"support {number}: {' '.join(support.fix)}")
    if case.free:
        words.append("inertia relief")
    return "; ".join(words)


def _figures(plan: Plan, records: Sequence[LoadRecord]) -> Iterator[Figure]:
    """The rule's values, with what the loads on the mesh come to where that can be measured."""
    resultants = {record.name: record.resultant for record in reversed(records)}
    for target in plan.targets:
        if target.measure:
            yield replace(target.figure, applied=float(target.measure(resultants)))
        else:
            yield target.figure


def _prepare_case(scene: Scene, plan: Plan, beams: LabelledMesh | None) -> tuple[fem.Case, Setup]:
    """A case for the solver, and its description.

    With `beams`, the loads are put on the scene's shells and then taken over to that beam model of
    one frame.
    """
    case = plan.case
    by_action = applied_loads(scene, plan)
    loads = list(chain(*by_action))
    supports = placed_supports(beams or scene.structure, case)
    records = tuple(
        LoadRecord(action.name, total(scene, own), action.clause)
        for action, own in zip(plan.actions, by_action, strict=True)
    )
    idle = idle_load_notes(scene, plan, by_action, supports)
    idle += [*tank_notes(scene.model), *condition_notes(scene, plan, loads)]
    if beams:
        loads = [gathered(scene.structure.mesh, loads, beams.mesh)]
        supports.append(in_its_plane(beams.mesh))
        scene = replace(scene, structure=beams)
    criteria_words, allowables = _allowables(scene, case)
    coarse = [] if case.nonlinear else _coarse_plating(scene, loads)
    setup = Setup(
        description=_describe(case, scene.region),
        records=records,
        figures=tuple(_figures(plan, records)),
        criteria=criteria_words,
        allowables=allowables,
        notes=(*plan.notes, *idle, *coarse, *_mode_notes(scene, case)),
        panel_buckling=case.panel_buckling,
        nonlinear=case.nonlinear,
    )
    solvable = fem.Case(
        case.name,
        loads=tuple(loads),
        supports=tuple(supports),
        inertia_relief=case.free,
        buckling=fem.ModeRange(case.buckling_modes) if case.buckling_modes else None,
        vibration=fem.ModeRange(case.vibration_modes) if case.vibration_modes else None,
        water=None if case.water_m is None else water(scene, case.water_m, case.centreline),
    )
    return solvable, setup


def _copies(scene: Scene) -> int:
    """How many such meshes make up the whole model; 0 if it is only a part."""
    region = scene.region
    if region.extent != scene.model.extent or region.mirror_planes or region.clamped:
        return 0
    return 2 if region.half else 1


def _analyses(
    scene: Scene, variant: str, chosen: Sequence[Plan], progress: Progress
) -> Iterator[Analysis]:
    """One for the cases on the scene's shells, and one for those on each frame's beam model."""
    for frame_x in dict.fromkeys(plan.case.beam_frame_m for plan in chosen):
        beams = None if frame_x is None else mesh_plane_frame(scene.model, scene.region, frame_x)
        prepared = []
        for plan in (plan for plan in chosen if plan.case.beam_frame_m == frame_x):
            with progress.step("assemble"), located(f'case "{plan.case.name}"'):
                prepared.append(_prepare_case(scene, plan, beams))
        cases, setups = zip(*prepared, strict=True)
        copies = 0 if beams else _copies(scene)
        yield Analysis(variant, beams or scene.structure, cases, setups, copies=copies)


def prepare(
    model: Model,
    variant: str,
    cases: Collection[str] | None,
    progress: Progress,
    meshes: Meshes | None = None,
) -> list[Analysis]:
    """One analysis for each mesh that the named cases need. With None for `cases`, all count."""
    analyses: list[Analysis] = []
    for region, listed in plans(model).items():
        if chosen := [plan for plan in listed if cases is None or plan.case.name in cases]:
            progress.subject = f"{variant}, {', '.join(plan.case.name for plan in chosen)}"
            with progress.step("mesh"):
                scene = (meshes or Meshes()).scene(model, region)
            analyses += _analyses(scene, variant, chosen, progress)
    return analyses


def whole_hull(model: Model) -> tuple[LabelledMesh, int]:
    """A coarse mesh of all of a model or of half of it, and how many such make the whole."""
    half = model.hull.symmetric and all(item.mirror for item in model.equipment)
    region = Region(model.extent, half, max(model.mesh.size_mm, _COARSE_MM))
    return Meshes().scene(model, region).structure, 2 if half else 1
