"""Cuts a submodel out of a solved case, and solves it on finer and finer meshes."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullfem import fem
from hullfem.arrays import Array, longest_edges
from hullfem.assessment.overstress import Overstress
from hullfem.assessment.peaks import Reading, verdict
from hullfem.errors import InputError, located
from hullfem.fem.locating import nearest
from hullfem.fem.solution import place_words
from hullfem.loads.details.submodels import DeckRegion, ModelRegion
from hullfem.loads.records import Setup
from hullfem.meshing.details.refining import Refiner
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.model import Model
from hullfem.progress import Progress
from hullfem.results.collection import Results
from hullfem.results.refinement import Refinement
from hullfem.results.result import Result
from hullfem.results.submodel import MISMATCH, Submodel

_REACH_IN_ELEMENTS = 8

_REACH_IN_THICKNESSES = 60

_FINEST_IN_THICKNESSES = 1 / 8
"""Where refining stops if the peak is still undecided. Otherwise it stops at one thickness."""

_FIRST_IN_THICKNESSES = 4
"""Refining may start this coarse however small the radius is, which leaves it three steps."""

_DECK_SQUARE_IN_THICKNESSES = 5
"""Stands in for `_SQUARE` in a deck, whose units are not known."""

_SQUARE = 0.05
"""The side of the area that the stress is averaged over, in m."""

_LEAST_STEPS = 3
_OTHER_PLACES = 6
"""At how many of the parent's most stressed elements the mean stress is also read."""

_ELEMENTS_PER_RADIUS = 5

_NEXT_RADIUS_IN_ELEMENTS = 1.25
"""Each step seeks the peak this far from that of the step before, in that step's elements."""

_NEIGHBOURS = 100
"""How many shells around a place tell the size of the mesh there."""

_TYPICAL_QUANTILE = 0.8


class Plating(NamedTuple):
    """The shells nearest to a place."""

    distance: float
    thickness: float
    element_size: float

    @property
    def is_near(self) -> bool:
        return self.distance <= self.element_size


class Spot(NamedTuple):
    """A place to zoom in on, in one solved case."""

    parent: Result
    place: Array


@dataclass(frozen=True, eq=False)
class _Step:
    """One solution of a submodel, and the peak that was found in it."""

    size: float
    structure: LabelledMesh
    solution: fem.Solution
    reading: Reading
    peak: float
    shell: int
    position: Array

    @property
    def thickness(self) -> float:
        return float(self.solution.mesh.thicknesses[self.shell])


def plating_near(mesh: fem.Mesh, place: Array) -> Plating:
    corners = mesh.nodes[mesh.shells.corners]
    if not len(corners):
        return Plating(distance=math.inf, thickness=0.0, element_size=0.0)
    (shell,), _, (arm,) = nearest(corners, place[None])
    distances = np.linalg.norm(corners.mean(axis=1) - place, axis=1)
    neighbours = corners[np.argsort(distances)[:_NEIGHBOURS]]
    return Plating(
        distance=float(np.linalg.norm(arm)),
        thickness=float(mesh.thicknesses[shell]),
        element_size=float(np.quantile(longest_edges(neighbours), _TYPICAL_QUANTILE)),
    )


def _halving_size(limit: float, thickness: float) -> float:
    """The greatest element size within a limit from which halving passes through the thickness."""
    return thickness * 2.0 ** math.floor(math.log2(limit / thickness) + 1e-6)


def _is_fine_enough(steps: list[_Step]) -> bool:
    if len(steps) < _LEAST_STEPS:
        return False
    finest = steps[-1].thickness
    if verdict([step.peak for step in steps]) == "undecided":
        finest *= _FINEST_IN_THICKNESSES
    return steps[-1].size <= 1.01 * finest


def _refine(
    region: ModelRegion | DeckRegion,
    name: str,
    *,
    centre: Array,
    radius: float,
    size: float,
    progress: Progress,
) -> list[_Step]:
    """Solve a region again and again, halving the elements around its peak each time."""
    refiner = Refiner(region.coarse)
    steps: list[_Step] = []
    while not _is_fine_enough(steps):
        with progress.step(f"elements of {size:.3g}"):
            refiner.refine(centre, radius, size)
            fine = refiner.refined()
            structure = fine.structure
            (solution,) = fem.solve(structure.mesh, [region.case(fine, name)], names=structure)
            reading = Reading(solution)
            peak, shell, centre = reading.peak(centre, radius)
        size_at_peak = longest_edges(solution.mesh.nodes[solution.mesh.shells.corners[shell]])
        while size_at_peak < size / 2:  # it was finer there, and the next step must halve it
            size /= 2
        steps.append(_Step(size, structure, solution, reading, peak, shell, position=centre))
        if radius:
            radius = _NEXT_RADIUS_IN_ELEMENTS * size
        size /= 2
    return steps


def _with_stand_ins(made: Submodel, steps: list[_Step], others: Array) -> Submodel:
    """Add the stresses that are read in place of a peak that has not converged.

    The highest mean need not be beside the highest peak, so it is also sought at those of the
    points `others` that are well away from it.
    """
    last = steps[-1]
    at_thickness = min(steps, key=lambda step: abs(math.log(step.size / last.thickness)))
    side = _SQUARE if made.result.is_si else _DECK_SQUARE_IN_THICKNESSES * last.thickness
    others = others[np.linalg.norm(others - last.position, axis=1) > 2 * side]
    return replace(
        made,
        hot_spot=at_thickness.reading.hot_spot(at_thickness.position),
        area_average=last.reading.area_average(last.position, side),
        face_average=max(
            last.reading.area_average(point, side, on_faces=True)
            for point in (last.position, *others)
        ),
    )


def _zoom(
    model: Model | None,
    spot: Spot,
    name: str,
    *,
    reach: float | None,
    radius: float | None,
    progress: Progress,
) -> tuple[Submodel, Result]:
    """Cut a region out around a spot, refine it, and say what its peak does.

    Returns:
        The submodel, and the spot's case with the submodel's stress counted in its verdict.
    """
    parent, place = spot
    plating = plating_near(parent.mesh, place)
    if not plating.is_near:
        raise InputError(
            f"there is no plating near {place_words(place)} in this case. Check the place."
        )
    _, thickness, coarse = plating
    if radius is None:
        radius = coarse
    reach = reach or max(_REACH_IN_ELEMENTS * coarse, _REACH_IN_THICKNESSES * thickness, 2 * radius)
    core = max(radius, coarse)
    if reach < 1.99 * core:  # the limit as printed must pass
        raise InputError(f"the reach must be at least {2 * core:.3g} here. Raise it.")

    region_size = _halving_size(coarse / 2, thickness)
    with progress.step("mesh"):
        region = (
            ModelRegion(model, parent.structure, parent.solution, place, reach, region_size)
            if model
            else DeckRegion(parent.structure, parent.solution, place, reach)
        )
    for_radius = _halving_size((radius or coarse) / _ELEMENTS_PER_RADIUS, thickness)
    first_size = min(region_size, max(for_radius, _FIRST_IN_THICKNESSES * thickness))
    steps = _refine(region, name, centre=place, radius=radius, size=first_size, progress=progress)

    last = steps[-1]
    peaks = tuple(step.peak for step in steps)
    in_core = np.linalg.norm(parent.mesh.centres - place, axis=1) <= core
    made = Submodel(
        result=Result(
            variant=parent.variant,
            structure=last.structure,
            solution=last.solution,
            stresses=fem.recover([last.solution])[0],
            setup=Setup(f"{parent.name}, within {reach:.3g} of {place_words(place)}"),
            is_si=parent.is_si,
        ),
        case=parent.name,
        member=last.structure.members[last.structure.member[last.shell]].name,
        position=tuple(last.position.tolist()),
        parent=float(parent.field()[in_core].max(initial=0)),
        sizes=tuple(step.size for step in steps),
        peaks=peaks,
        verdict=verdict(peaks),
        cut_mismatch=region.mismatch(last.structure, last.solution),
    )
    distances = np.linalg.norm(parent.mesh.centres - place, axis=1)
    searched = np.flatnonzero(distances <= radius) if radius else np.zeros(0, int)
    if made.verdict != "converged":
        highest = searched[np.argsort(-parent.field()[searched])[:_OTHER_PLACES]]
        made = _with_stand_ins(made, steps, parent.mesh.centres[highest])
    return made, _counted(parent, made, searched)


def _counted(parent: Result, made: Submodel, searched: Array) -> Result:
    """The parent, with the submodel's stress counted in its verdict.

    A higher stress always counts. A lower one counts only for a peak that lay wholly among the
    `searched` elements, and only if the submodel carries the forces that the parent does.
    """
    if parent.setup.allowables is None:
        return parent
    mesh = parent.mesh
    distances = np.linalg.norm(mesh.centres - made.position, axis=1)
    is_member = parent.structure.member_names(np.arange(mesh.element_count)) == made.member
    if len(own := searched[is_member[searched]]):
        element = own[parent.judged_stress()[own].argmax()]
    else:
        element = np.where(is_member | ~is_member.any(), distances, np.inf).argmin()
    relieved = [
        place.elements
        for place in Overstress(parent).places()
        if place.is_peak
        and made.cut_mismatch <= MISMATCH
        and np.isin(place.elements, searched).all()
    ]
    refinement = Refinement(
        made.counted_stress, int(element), np.concatenate([np.zeros(0, int), *relieved])
    )
    refined = replace(parent, refined=(*parent.refined, refinement))
    check = parent.governing()
    if check and check.peak.element in searched and made.cut_mismatch <= MISMATCH:
        return replace(refined, doubts_of_mesh=())  # the submodel has a mesh of its own there
    return refined


def can_be_refined(result: Result) -> bool:
    is_linear = result.nonlinear is None
    return is_linear and bool(len(result.mesh.shells) and result.solution.motion.any())


def lies_on_plating(result: Result) -> Array:
    """A mask of the elements that a submodel can refine. A beam that stands free is not one."""
    on_shells: Array = np.isin(result.mesh.element_nodes, result.mesh.shells.corners)
    return np.asarray(on_shells.all(axis=1))


def with_submodel(
    results: Results,
    spot: Spot,
    *,
    reach: float | None,
    radius: float | None,
    progress: Progress,
) -> Results:
    """The results with one more submodel, which counts in the verdict on its case."""
    variant, case = spot.parent.variant, spot.parent.name
    parent = results[variant, case]  # with the submodels that came before
    earlier = sum(
        each.result.variant == variant and each.case == case for each in results.submodels
    )
    title = f"{case}: submodel {earlier + 1}"
    progress.subject = f"{variant}, {title}"
    model = results.models.get(variant)
    with located(f'case "{case}" of "{variant}"'):
        made, counted = _zoom(
            model, Spot(parent, spot.place), title, reach=reach, radius=radius, progress=progress
        )
    cases = tuple(counted if each is parent else each for each in results)
    return replace(results, results=cases, submodels=(*results.submodels, made))
