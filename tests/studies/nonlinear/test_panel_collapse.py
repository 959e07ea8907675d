"""A panel that is taken out of a solved model."""

import numpy as np
import pytest

import hullfem
from hullfem import fem
from hullfem.errors import InputError
from hullfem.geometry.topology.members import Member
from hullfem.model.profiles import Profile
from hullfem.rules.buckling import Loading
from hullfem.studies.nonlinear.panel_cell import PanelCell

STEEL = {"name": "steel", "kind": "steel", "yield_mpa": 627.2, "modulus_gpa": 411.6}
"""It has the yield strain of the reference, and is too strong to get a curve that hardens."""


@pytest.mark.parametrize("profile", ["T100x6+60x8", "L100x6+50x8"])
def test_a_cell_has_the_stresses_that_it_is_given(profile):
    plate = Member("plate", "plating", material="steel", thickness=0.01)
    bar = Member("bar", "stiffeners", material="steel", profile=Profile.parse(profile))
    load = Loading(along=-90e6, across=-20e6, shear=30e6)
    structure, case = PanelCell(
        1, 0.5, plate, bar, {"steel": hullfem.Material(**STEEL)}, load
    ).built()
    (stresses,) = fem.recover(fem.solve(structure.mesh, [case]))
    in_plate = stresses.shells[structure.member == 0, 1].mean(axis=0)
    assert in_plate == pytest.approx([-90e6, -20e6, 30e6], rel=0.01)


@pytest.mark.slow
def test_a_square_plate_out_of_a_model_collapses_as_calculix_s_does(tmp_path):
    """Its slenderness is 2.5."""
    side = 0.85
    plate = {"name": "plate", "points_m": [[0, 0], [side, 0]], "inside": "up", "material": "steel"}
    supports = [{axis: at, "fix": "uz"} for axis in ("x_m", "y_m") for at in (0, side)]
    supports += [{"x_m": 0, "fix": "ux"}, {"near_m": [0, 0, 0], "fix": "uy"}]
    supports += [{"x_m": side, "fix": "ux", "displacement_mm": -1000 * side * 250 / 205.8e3}]
    model = hullfem.Model.model_validate(
        {
            "hull": {"x_m": [0, side], "symmetric": False},
            "material": [STEEL],
            "strake": [plate | {"thickness_mm": 13.27}],
            "case": [{"name": "push", "support": supports}],
        }
    )
    solved = hullfem.run(model, out=tmp_path)
    (panel,) = hullfem.collapse(tmp_path)
    assert 500 * panel.nonlinear.ultimate_factor / 627.2 == pytest.approx(0.633, rel=0.03)
    assert panel.verdict == "fail" and panel.nonlinear.permanent_set is None
    with pytest.raises(InputError, match="no metal plating near"):
        hullfem.collapse(solved, at=np.array([9, 9, 9]))
    with pytest.raises(InputError, match="own results"):
        hullfem.collapse(solved, out=tmp_path)
