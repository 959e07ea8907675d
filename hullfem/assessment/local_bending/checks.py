"""Sets the stresses of the fine model beside the mesh's own, and says what neither covers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hullfem import fem
from hullfem.arrays import Array
from hullfem.assessment.lateral_loads import LateralLoad, LateralLoads
from hullfem.assessment.local_bending.fine_model import FineModel
from hullfem.assessment.local_bending.parts import Holds
from hullfem.assessment.local_bending.plate_stresses import ShellStresses
from hullfem.assessment.local_bending.span_lines import SpanLines
from hullfem.geometry.topology.members import PLATES
from hullfem.meshing.labelled import LabelledMesh
from hullfem.model.composites import Composite
from hullfem.model.model import Model
from hullfem.results.fields import CRITERIA, STRESSES, stress_field
from hullfem.results.local_bending import LocalBending

PRESSED_WEBS = "Local bending of the webs and flanges that a pressure acts on."
SEATS = (
    "The peak at the top of a stiffener's web, right at the seat of a floating frame, beyond what the mesh shows. "
    "A submodel shows it."
)
CORE_SHEAR = "Core shear in sandwich plating at its supports, beyond what the mesh shows."
_MOMENTS = slice(3, 6)
"""The columns of `fem.Stresses.shell_forces` that have the moments."""
_AXIAL = 2
"""The column of `fem.Stresses.beams` that has the axial stress."""
_MIDDLE = fem.SURFACES.index("middle")
_NEARLY = 0.9
"""Local bending accounts for an element's own stress where it finds this share of it."""


@dataclass(frozen=True, eq=False)
class Bent:
    """The outcome of local bending in one case.

    Attributes:
        local_bending: What is kept with the results.
        for_plies: The mesh's stresses, with the greatest moments of each shell of plating.
        not_judged: What it could not cover, in words.
        load: The lateral load that caused it.
    """

    local_bending: LocalBending
    for_plies: fem.Stresses
    not_judged: tuple[str, ...]
    load: LateralLoad


class LocalBendingChecks:
    """Finds the local bending of any case on one mesh of a hull.

    Args:
        model: The hull.
        structure: Its mesh, with its topology.
    """

    def __init__(self, model: Model, structure: LabelledMesh) -> None:
        self._hull = model
        self._structure = structure
        self._lateral = LateralLoads(model, structure)
        self._models: dict[object, FineModel] = {}
        materials = [model.material(member.material) for member in structure.members]
        self._is_sandwich = np.array(
            [
                isinstance(m, Composite) and any(lamina.core for _, lamina in m.layers)
                for m in materials
            ]
        )

    @cached_property
    def _lines(self) -> SpanLines:
        return SpanLines(self._hull, self._structure)

    def _model(self, case: fem.Case) -> FineModel:
        holds = Holds(case.supports, len(self._structure.mesh.nodes))
        if holds.key not in self._models:
            self._models[holds.key] = FineModel(self._structure, self._lines, holds)
        return self._models[holds.key]

    def _own_stresses(self, model: FineModel, stresses: fem.Stresses) -> Array:
        """Return (elements, 3): the mesh's stresses, as far as they count beside the fine model's."""
        own = np.column_stack([stress_field(stresses, name, "worst") for name in CRITERIA])
        mesh = self._structure.mesh
        labels = self._structure.labels
        bars = model.spans.targets.flanges[model.spans.targets.flanges >= len(mesh.shells)]
        is_even = np.array([not s.profile.flange.offset for s in self._lines.sections], bool)
        bars = bars[is_even[labels.span[bars]]]
        # A flange beam bends about its weak axis where a knee or a seat meets it at one node. A real
        # flange hands that moment to its web.
        own[bars, 1] = stresses.beams[bars - len(mesh.shells), _AXIAL]
        own[bars, 0] = np.abs(own[bars, 1])
        own[bars, 2] = 0
        own[model.spans.targets.is_replaced] = 0
        webs = model.spans.targets.coarse_webs
        own[webs] = np.column_stack(
            [STRESSES[name](stresses.shells[webs, _MIDDLE]) for name in CRITERIA]
        )
        return own

    def _not_judged(self, case: fem.Case) -> tuple[str, ...]:
        structure = self._structure
        is_plating = structure.of_kind(*PLATES)
        pressed = [each.shells for each in case.loads if isinstance(each, fem.SurfaceLoad)]
        pressed_shells = np.concatenate([np.zeros(0, int), *pressed])
        found = {
            PRESSED_WEBS: not is_plating[pressed_shells].all(),
            SEATS: any(span.frame and span.floating for span in self._lines.spans),
            CORE_SHEAR: self._is_sandwich[structure.member[pressed_shells]].any(),
        }
        return tuple(sentence for sentence, applies in found.items() if applies)

    def _with_moments(
        self, model: FineModel, found: ShellStresses, own: fem.Stresses
    ) -> fem.Stresses:
        shells = model.cells.shells
        moments = found.bending / model.plating.per_moment[:, None]
        is_greater = fem.von_mises(moments) > fem.von_mises(own.shell_forces[shells, _MOMENTS])
        forces = own.shell_forces.copy()
        forces[shells[is_greater], _MOMENTS] = moments[is_greater]
        return replace(own, shell_forces=forces)

    def check(self, solution: fem.Solution, stresses: fem.Stresses) -> Bent:
        """Return the local bending of a solved case, whose mesh has these stresses of its own."""
        model = self._model(solution.case)
        load = self._lateral.of(solution.case)
        in_plating, in_spans = model.solve(solution, stresses, load)
        cells = model.cells
        fine = in_spans.stresses
        fine[cells.shells] = in_plating.stresses
        own = self._own_stresses(model, stresses)

        governs = (fine[:, 0] > 0) & (fine[:, 0] >= _NEARLY * own[:, 0])
        membrane = fem.von_mises(stresses.shells[cells.shells, _MIDDLE])
        governs[cells.shells] &= fem.von_mises(in_plating.bending) > membrane
        governs[cells.shells] &= model.plating.trust[cells.cell] < 1
        deflection = np.zeros(len(own), np.float32)
        deflection[cells.shells] = in_plating.deflections
        breadth = np.zeros(len(own), np.float32)
        breadth[cells.shells] = cells.sizes.min(axis=1)[cells.cell]
        local_bending = LocalBending(
            stresses=np.where(np.abs(fine) > np.abs(own), fine, own),
            governs=governs,
            sideways=in_spans.sideways.astype(np.float32),
            deflection=deflection,
            breadth=breadth,
        )
        return Bent(
            local_bending,
            self._with_moments(model, in_plating, stresses),
            self._not_judged(solution.case),
            load,
        )
