"""What a polynomial lacks under a point load, beside a least-squares fit of the exact curves."""

import numpy as np
import pytest
from numpy.polynomial import Legendre

from hullfem.assessment.local_bending.beam_shapes import READINGS
from hullfem.assessment.local_bending.kinks import PointLoads, lacking_forces


def beyond_fit(curve, degree):
    places = (np.arange(20_000) + 0.5) / 20_000
    return curve(READINGS) - Legendre.fit(places, curve(places), degree)(READINGS)


def test_a_force_and_a_couple_on_a_beam_of_three_metres():
    load = PointLoads(np.array([0]), np.array([0.3]), np.array([10.0]), np.array([2.0]))
    (moments,), (shear_forces,) = lacking_forces(load, np.array([3.0]), np.array([9]))
    exact = beyond_fit(lambda at: (2 - 10 * 3 * (at - 0.3)) * (at > 0.3), 7)
    assert moments == pytest.approx(exact, abs=1e-3)
    assert shear_forces == pytest.approx(beyond_fit(lambda at: -10.0 * (at > 0.3), 8), abs=1e-3)
