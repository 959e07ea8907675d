"""Follows a nonlinear case of a model, and says where its mesh cannot show the collapse."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.errors import InputError
from hullfem.fem.analysis.static import balanced
from hullfem.fem.nonlinear.imperfections import imperfect
from hullfem.model.model import Model
from hullfem.model.nonlinear import Nonlinear
from hullfem.progress import Progress
from hullfem.results.nonlinear import NonlinearPath
from hullfem.results.result import Result
from hullfem.studies.nonlinear.initial_shapes import initial_shape
from hullfem.studies.nonlinear.loading import Specimen, collapse_result
from hullfem.studies.nonlinear.metals import ElementMetals, element_metals
from hullfem.units import MM

PLATING_ROWS = 6
"""The elements that a field of plating needs across it, to buckle and to form hinges."""
WEB_ROWS = 4
"""The same for the web of a frame or a girder, which bears no pressure."""
STOCKY_PLATING = 30
STOCKY_WEB = 50
"""A field whose breadth is fewer thicknesses than this does not buckle."""
STOCKY_UNDER_PRESSURE = 10
"""Plating whose breadth is fewer thicknesses than this forms no hinges under pressure."""
_NEARLY_BROADEST = 0.75
"""Under pressure, a field that is narrower than this share of its member's broadest does not govern."""
_FREE = (
    "The inertia of the unloaded hull balances the loads, and pressure keeps its direction, in "
    "the nonlinear analysis of a free hull."
)
_BOTH = (
    "A fall in the force on displaced supports, in a nonlinear case that has loads too. Give that "
    "force as a load, to find its peak."
)
_NO_PLATES = "The buckling of plating, webs and flanges, in a frame's beam model."


def _is_pressed(linear: Result) -> Array:
    mask = np.zeros(len(linear.mesh.shells), bool)
    for load in linear.solution.case.loads:
        if isinstance(load, fem.SurfaceLoad):
            mask[load.shells[load.values.any(axis=1)]] = True
    return mask


def _coarse_fields(linear: Result) -> Iterator[str]:
    labels, mesh = linear.structure.labels, linear.mesh
    shells = np.flatnonzero(labels.field >= 0)
    if not len(shells):
        return
    fields = labels.topology.fields
    own = labels.field[shells]
    breadths = np.array([min(field.sizes) for field in fields])[own]
    across = np.array([field.axes[np.argmin(field.sizes)] for field in fields])[own]
    widths = np.ptp(np.einsum("nck,nk->nc", mesh.nodes[mesh.shells.corners[shells]], across), 1)
    mean_widths = np.bincount(own, widths)[own] / np.bincount(own)[own]
    is_plating = linear.structure.of_kind("strake", "bulkhead")[shells]
    rows = np.where(is_plating, PLATING_ROWS, WEB_ROWS)
    is_slender = (
        breadths > np.where(is_plating, STOCKY_PLATING, STOCKY_WEB) * mesh.thicknesses[shells]
    )
    member = linear.structure.member[shells]
    broadest = np.zeros(len(linear.structure.members))
    np.maximum.at(broadest, member, breadths)
    may_hinge = is_plating & _is_pressed(linear)[shells]
    may_hinge &= breadths > _NEARLY_BROADEST * broadest[member]
    may_hinge &= breadths > STOCKY_UNDER_PRESSURE * mesh.thicknesses[shells]
    is_coarse = (is_slender | may_hinge) & (breadths < (rows - 0.5) * mean_widths)
    if is_coarse.any():
        needed = np.where(is_coarse, breadths / rows, np.inf)
        name = linear.structure.member_names(shells[needed.argmin()])
        yield (
            f"The mesh is too coarse to show how {name} buckles and yields, so the capacity may be "
            f'too high. Set "mesh_size_mm" to {np.ceil(needed.min() / MM - 1e-6):.0f} or less.'
        )


def _stiffeners_as_beams(linear: Result) -> Iterator[str]:
    structure = linear.structure
    in_shells = set(structure.member[: len(linear.mesh.shells)].tolist())
    is_plated = structure.of_kind("stiffener", "bulkhead stiffener", "girder", "frame")
    for number in np.unique(structure.member[is_plated]).tolist():
        if number not in in_shells:
            yield (
                f"{structure.members[number].name} is a beam, whose web cannot buckle, so the "
                'capacity may be too high. Mesh it in shells, as with stiffeners = "shell-web".'
            )
            return


def _elastic_beyond_yield(
    linear: Result, path: NonlinearPath, metals: ElementMetals, factor: float
) -> Iterator[str]:
    """Name metal that cannot yield in the analysis, but would have by the factor that counts."""
    last = int((path.factors >= factor).argmax()) or len(path.factors)
    stays_elastic = np.array([curve is None for curve in metals.curves])
    shares = stays_elastic * path.von_mises[: last + 1].max(axis=0) / metals.strengths
    if shares.max() > 1:
        yield (
            f"{linear.structure.member_names(shares.argmax())} passes its yield strength, but its "
            "section cannot yield in the analysis. Mesh it in shells, or make it stronger."
        )


def _static_case(model: Model, linear: Result) -> fem.Case:
    """Return the case without its modes, and with supports in place of inertia relief."""
    for entry in model.fatigue:
        if linear.name in entry.cases:
            raise InputError(
                f'it is nonlinear, so fatigue "{entry.name}" cannot scale its stresses. Give that a '
                "linear case."
            )
    case = replace(linear.solution.case, buckling=None, vibration=None, water=None)
    if case.inertia_relief:
        return replace(balanced(linear.mesh, case), following_pressure=False)
    return case


def _with_patches_kept(case: fem.Case, perfect: fem.Mesh, built: fem.Mesh) -> fem.Case:
    """Return the case with the forces that a patch loses where plating bulges out of its box."""
    patches = [
        load for load in case.loads if isinstance(load, fem.SurfaceLoad) and load.box is not None
    ]
    if not patches:
        return case
    lost = fem.nodal_loads(perfect, patches) - fem.nodal_loads(built, patches)
    return replace(case, loads=(*case.loads, fem.NodalLoad(np.arange(len(lost)), lost)))


def specimen_of(
    model: Model, linear: Result, settings: Nonlinear
) -> tuple[Specimen, ElementMetals, str]:
    """Return a case's structure as it is built, its metals, and a sentence on its imperfection."""
    case = _static_case(model, linear)
    shape, words = initial_shape(model, linear, case, settings)
    mesh = imperfect(linear.mesh, shape)
    metals = element_metals(model, linear.structure, MM * settings.softened_zone_mm)
    return Specimen(mesh, metals.curves, _with_patches_kept(case, linear.mesh, mesh)), metals, words


def model_result(model: Model, linear: Result, settings: Nonlinear, progress: Progress) -> Result:
    """Return the nonlinear result of a case, from its judged `linear` one."""
    specimen, metals, shape_words = specimen_of(model, linear, settings)
    result = collapse_result(specimen, linear, settings, progress)
    assert result.nonlinear is not None
    doubts = list(_elastic_beyond_yield(linear, result.nonlinear, metals, settings.required_factor))
    not_judged = [_NO_PLATES]
    if linear.structure.topology is not None:
        doubts += [*_coarse_fields(linear), *_stiffeners_as_beams(linear)]
        not_judged = []
    is_displaced = any(np.any(support.value) for support in specimen.case.supports)
    if is_displaced and result.nonlinear.forces is None:
        not_judged.append(_BOTH)
    notes = [f'"{linear.name}" is nonlinear. {shape_words}', *metals.notes]
    if linear.utilisation is not None:
        notes[0] += (
            f" Allowable stresses and panel checks do not judge it; by the first, its linear "
            f"stresses would have a utilisation of {linear.utilisation:.2f}."
        )
    if linear.solution.case.inertia_relief:
        notes.append(_FREE)
    if linear.plies:
        notes.append("Laminates stay elastic, and their plies are judged by the linear stresses.")
    return replace(
        result,
        setup=replace(result.setup, notes=(*notes, *result.setup.notes)),
        plies=linear.plies,
        not_judged=tuple(not_judged),
        doubts_of_solution=(*result.doubts_of_solution, *doubts),
    )
