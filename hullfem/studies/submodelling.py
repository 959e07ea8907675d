"""Zooms in on places of a solved case, with finer and finer meshes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hullfem.arrays import Array
from hullfem.assessment.peaks import separated
from hullfem.errors import InputError
from hullfem.formats.store import open_results, store, stored_run
from hullfem.progress import Progress
from hullfem.results.collection import Results
from hullfem.results.result import Result
from hullfem.studies.comparing import as_results
from hullfem.studies.pipeline.jobs import Choice, Source, choose
from hullfem.studies.pipeline.zooming import (
    Spot,
    can_be_refined,
    lies_on_plating,
    plating_near,
    with_submodel,
)

_SPOTS_APART_IN_ELEMENTS = 3
"""Two of the worst spots count as one if they are closer than this."""


def _worst_spots(parents: list[Result], count: int, is_symmetric: bool) -> list[Spot]:
    """The places of highest utilisation, or without criteria of highest von Mises stress.

    Beams that do not lie on plating are passed over, since they cannot be refined.
    """
    field = "von_mises" if any(each.utilisation is None for each in parents) else "utilisation"
    severities = []
    for parent in parents:
        severities.append(np.where(lies_on_plating(parent), parent.field(field), 0))
    severity = np.concatenate(severities)
    places = np.vstack([parent.mesh.centres for parent in parents])
    owner = np.repeat(np.arange(len(parents)), [len(each) for each in severities])

    worst = severity.argmax()
    element_size = plating_near(parents[owner[worst]].mesh, places[worst]).element_size
    folded = places.copy()
    if is_symmetric:  # a spot and its mirror image count as one
        folded[:, 1] = np.abs(folded[:, 1])
    chosen = separated(severity, folded, _SPOTS_APART_IN_ELEMENTS * element_size, count)
    return [Spot(parents[owner[k]], places[k]) for k in chosen]


def _spots_at(parents: list[Result], place: Array) -> list[Spot]:
    """A place in each case that has plating there; or else in the first, to be refused."""
    near = [parent for parent in parents if plating_near(parent.mesh, place).is_near]
    return [Spot(parent, place) for parent in near or parents[:1]]


def submodel(
    source: Results | Source,
    *,
    at: ArrayLike | None = None,
    worst: int = 1,
    case: Choice = None,
    variant: Choice = None,
    reach: float | None = None,
    radius: float | None = None,
    on_step: Callable[[str], None] | None = None,
) -> Results:
    """Refine the mesh around some places, to tell a real stress peak from an artefact of the mesh.

    The results come back with more `submodels`, whose stresses count in the verdict.
    Stored results are stored again with them, unless
    their folder has been given newer results in the meantime, which is an error.

    Args:
        source: Results, their folder, or a model or deck to run.
        at: The x, y and z of the place, in m. It is refined in every chosen case.
        worst: Without `at`, how many of each variant's worst spots to refine.
        case: The name or names of the load cases to look in. By default, all.
        variant: The name or names of the variants to look in. By default, all.
        reach: How far the submodel, a cube, goes each way from the place, in m. By default,
            eight of the parent's elements.
        radius: How far from the place the peak is sought, in m. By default, one of the parent's
            elements. With 0, the place itself is read.
        on_step: Is called with the name of each step as it starts.
    """
    place = None if at is None else np.asarray(at, dtype=float)
    if place is not None and not (place.shape == (3,) and np.isfinite(place).all()):
        raise InputError("a place is three numbers: x, y and z.")
    if worst < 1 or not 0 <= (radius or 0) < math.inf or not 0 <= (reach or 0) < math.inf:
        raise InputError("the number of spots, the reach and the radius must be positive.")
    results = as_results(source)
    run = stored_run(results)
    # The folder may hold submodels that were added since these results were opened.
    stored = open_results(results.folder) if results.folder and run else results
    if len(stored.submodels) > len(results.submodels):
        results = stored
    count_before = len(results.submodels)
    progress = Progress(on_step)
    cases = choose(case, results.cases, "case")
    for name in choose(variant, results.variants, "variant"):
        model = results.models.get(name)
        chosen = [each for each in results if each.variant == name and each.name in cases]
        parents = list(filter(can_be_refined, chosen))
        if not parents:
            continue
        if place is None:
            spots = _worst_spots(parents, worst, bool(model and model.hull.symmetric))
        else:
            spots = _spots_at(parents, place)
        for spot in spots:
            results = with_submodel(results, spot, reach=reach, radius=radius, progress=progress)
    if len(results.submodels) == count_before:
        raise InputError(
            "a submodel needs a loaded, linear case with shells, and these have none. Choose another."
        )
    return store(results, results.folder, in_place_of=run) if results.folder else results
