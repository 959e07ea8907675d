import numpy as np
import pytest

from hullfem.views.flaw_marks import flaw_legend, flaw_marks
from tests.meshing.test_flaws import floor, meshed


@pytest.mark.slow
def test_a_gap_is_marked_where_it_is_drawn_and_only_if_its_part_is_shown():
    structure = meshed(**floor([0, 0], [1.97, 0], [1.97, 0.5], [0, 0.5]))
    mesh = structure.mesh
    everything = np.ones(mesh.element_count, bool)
    marks = flaw_marks(structure, everything, mesh.nodes + np.array([0, 0, 10]))
    assert marks.bounds == pytest.approx((0.5, 0.5, -1.97, 1.97, 10.25, 10.25), abs=0.2)
    assert flaw_legend(structure) == ["pink balls: gap"]
    assert not flaw_marks(structure, ~everything, mesh.nodes).n_points
