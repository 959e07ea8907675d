"""The criteria on a curve whose areas are known: GZ = sin(2 heel) / 2."""

from dataclasses import replace
from math import asin, cos, degrees, inf, radians, sin, sqrt

import numpy as np
import pytest

from hullfem.afloat.intact_criteria import LeverCurve, Rolling, general_criteria, weather_criteria

HEELS = np.arange(-90.0, 91)


def curve(flooding=inf, deck_edge=inf):
    return LeverCurve(HEELS, np.sin(2 * np.radians(HEELS)) / 2, flooding, deck_edge)


def area(start, end, above=0.0):
    return (cos(radians(2 * start)) - cos(radians(2 * end))) / 4 - above * radians(end - start)


@pytest.mark.parametrize(("flooding", "end", "peak"), [(inf, 40, 45), (33, 33, 33)])
def test_the_general_criteria_end_where_the_ship_floods(flooding, end, peak):
    found = general_criteria(curve(flooding), 1.0)
    values = [area(0, 30), area(0, end), area(30, end), sin(radians(2 * peak)) / 2, peak, 1]
    assert [each.value for each in found] == pytest.approx(values, rel=1e-5)
    assert [each.limit for each in found] == [0.055, 0.09, 0.03, 0.2, 25, 0.15]
    assert found[2].passed == (end == 40)


def test_flooding_before_30_degrees_leaves_no_lever_there():
    assert [each.passed for each in general_criteria(curve(20), 1.0)[2:5]] == [False] * 3


def test_the_weather_criterion_weighs_two_areas():
    steady = degrees(asin(0.2)) / 2
    gust = degrees(asin(0.3)) / 2
    (heel, areas), _ = weather_criteria(curve(deck_edge=7), 0.1, 20)
    assert (heel.value, heel.limit) == pytest.approx((steady, 5.6))
    assert not heel.passed
    assert areas.value == pytest.approx(area(gust, 50, 0.15) / -area(steady - 20, gust, 0.15))


@pytest.mark.parametrize("noise", [-1e-15, 0, 1e-15])
def test_an_even_ship_rests_upright_or_at_its_angle_of_loll(noise):
    stiff = np.sin(np.radians(HEELS) * 2.2)
    assert LeverCurve(HEELS, stiff + noise, inf, inf).balance(0) == 0
    lolling = HEELS * (HEELS**2 - 7.5**2) / 1e5
    assert LeverCurve(HEELS, lolling + noise, inf, inf).balance(0) == pytest.approx(7.5)


def test_a_wind_that_capsizes_the_ship_fails_both():
    found, weather = weather_criteria(curve(), 0.6, 20)
    assert weather is None
    assert not any(each.passed for each in found)


def test_the_roll_to_windward_by_hand():
    ship = Rolling(100, 15, 5, 4500, gravity_height=6, metacentric_height=0.9975**2)
    assert ship.period == pytest.approx(12)
    assert ship.angle == pytest.approx(109 * 0.9 * 0.95 * sqrt(0.85 * 0.065))
    assert replace(ship, bilge_keel_area=30).angle == pytest.approx(0.88 * ship.angle)
    assert replace(ship, has_sharp_bilges=True).angle == pytest.approx(0.7 * ship.angle)
    assert not ship.beyond_range()
    assert "B/d is 4.00" in replace(ship, breadth=20).beyond_range()[0]
