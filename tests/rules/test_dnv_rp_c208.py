import numpy as np
import pytest

from hullfem.errors import InputError
from hullfem.fem.nonlinear import Plasticity
from hullfem.rules.dnv_rp_c208 import scaled_steel_curve, steel_curve


def test_the_curve_passes_through_the_tabulated_points_and_then_follows_the_power_law():
    stresses, strains = steel_curve("S355", 0.016)
    found = np.interp([0, 0.004, 0.015, 0.1], strains, stresses / 1e6)
    assert found == pytest.approx([320.0, 357.0, 363.3, 740 * 0.09877**0.166], rel=1e-3)
    assert steel_curve("S355", 0.0161).stresses[0] == pytest.approx(311e6)


@pytest.mark.parametrize("grade", ["S235", "S275", "S355", "S420", "S460"])
@pytest.mark.parametrize("thickness", [0.01, 0.03, 0.06])
def test_every_curve_hardens(grade, thickness):
    assert (Plasticity(*steel_curve(grade, thickness)).slopes[:-1] > 0).all()


def test_a_hull_steel_takes_the_shape_of_the_nearest_grade():
    assert scaled_steel_curve(390e6).stresses[1] == pytest.approx(422.5e6 * 390 / 420)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: steel_curve("S356", 0.01), 'Did you mean "S355"'),
        (lambda: steel_curve("S355", 12), "in metres"),
        (lambda: scaled_steel_curve(355), "in Pa"),
    ],
)
def test_a_slip_is_refused(ask, words):
    with pytest.raises(InputError, match=words):
        ask()
