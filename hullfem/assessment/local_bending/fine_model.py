"""A fine model of all plating and spans, which corrects what a coarse mesh gives for them.

Each cell is a plate, and each span a row of beams. They start from the mesh's motion, and carry the
true lateral load and the forces with which the rest of the mesh holds them. What is then out of
balance is what the mesh lacks, so nothing is counted twice, and a fine mesh needs no correction.
"""

from hullfem import fem
from hullfem.assessment.lateral_loads import LateralLoad
from hullfem.assessment.local_bending.beams import Beams
from hullfem.assessment.local_bending.cells import Cells
from hullfem.assessment.local_bending.edges import CellEdges
from hullfem.assessment.local_bending.equations import Equations
from hullfem.assessment.local_bending.irregular import IrregularCells
from hullfem.assessment.local_bending.parts import Holds
from hullfem.assessment.local_bending.plate_stresses import PlateStresses, ShellStresses
from hullfem.assessment.local_bending.plates import Plates
from hullfem.assessment.local_bending.span_lines import SpanLines
from hullfem.assessment.local_bending.span_stresses import ElementStresses, SpanStresses
from hullfem.assessment.local_bending.unknowns import Unknowns
from hullfem.meshing.labelled import LabelledMesh

_MIDDLE = fem.SURFACES.index("middle")


class FineModel:
    """The fine model of one mesh under one set of supports.

    Args:
        structure: The mesh.
        lines: Its spans.
        holds: The supports.

    Attributes:
        cells: The cells of its plating.
        plating: Reads the stresses of the plating.
        spans: Reads the stresses of the spans.
    """

    def __init__(self, structure: LabelledMesh, lines: SpanLines, holds: Holds) -> None:
        mesh = structure.mesh
        self._lines = lines
        self.cells = cells = Cells(structure, holds)
        self._edges = edges = CellEdges(structure, cells, lines, holds)
        unknowns = Unknowns(mesh, cells, edges, lines, holds)
        self._plates = Plates(mesh, cells, edges, unknowns)
        self._beams = Beams(mesh, cells, edges, lines, unknowns)
        self._irregular = None if cells.is_regular.all() else IrregularCells(mesh, cells, holds)
        groups = [*(group.equations for group in self._plates.groups), *self._beams.groups]
        self._equations = Equations(groups, unknowns.springs, unknowns.is_free)
        self.plating = PlateStresses(mesh, cells, edges, unknowns, self._plates)
        self.spans = SpanStresses(structure, cells, edges, lines, self._beams, holds)

    def solve(
        self, solution: fem.Solution, stresses: fem.Stresses, load: LateralLoad
    ) -> tuple[ShellStresses, ElementStresses]:
        """Return the stresses of the plating and of the spans, in one case."""
        motion = solution.motion
        edge_motions = self._edges.motions(motion)
        forces = self._lines.forces(motion)
        on_plates = self._plates.loads(motion, stresses, edge_motions, load)
        on_beams = self._beams.loads(motion, edge_motions, forces, on_plates)
        unbalanced = self._equations.gather([*on_plates.unbalanced, *on_beams.unbalanced])
        corrections = self._equations.solve(unbalanced + on_plates.from_rims)

        membrane = stresses.shells[self.cells.shells, _MIDDLE]
        in_plating = self.plating.read(on_plates, corrections, membrane)
        if self._irregular:
            self._irregular.read(in_plating, motion, load, on_plates.on_copies, membrane)
        if self.plating.trust.any():
            self.plating.fade(in_plating, stresses, fem.corner_stresses(solution))
        in_beams = self._beams.stresses(on_beams, corrections)
        return in_plating, self.spans.read(solution, stresses, forces, in_beams, load)
