"""GZ against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import hullfem
from hullfem.afloat.heeling import Ship, level_axes
from hullfem.afloat.liquids import closed_boundary, tank_below
from hullfem.afloat.watertight import Watertight
from hullfem.loads.conditions import loading_of

STEEL = {"thickness_mm": 12, "material": "A"}
BOX = [[0, 0], [10, 0], [10, 10], [0, 10]]


def prism(points, *more, **entries):
    strakes = [{"name": "shell", "points_m": points, **STEEL}, *more]
    return hullfem.Model.model_validate(
        {"format": 1, "hull": {"x_m": [0, 100]}, "strake": strakes, **entries}
    )


def box_lever(heel, breadth=20, depth=10, height=7):
    """For a half-immersed box, whose centre of gravity is at a height."""
    if np.tan(heel) <= depth / breadth:
        radius = breadth**2 / (6 * depth)
        return np.sin(heel) * (depth / 4 + radius - height + radius / 2 * np.tan(heel) ** 2)
    cot = 1 / np.tan(heel)
    across = breadth / 4 - depth**2 * cot**2 / (12 * breadth)
    up = depth / 2 - depth**2 * cot / (6 * breadth)
    return across * np.cos(heel) + (up - height) * np.sin(heel)


@pytest.fixture(scope="module")
def box():
    return Watertight.of(prism(BOX))


def test_the_box_is_exact_before_and_after_its_deck_edge_dips(box):
    ship = Ship(box, 1e7, np.array([50, 0, 7.0]), 1000)
    heels = np.radians(np.arange(91))
    levers = [each.lever for each in ship.heeled_through(heels)]
    assert levers == pytest.approx([box_lever(heel) for heel in heels], abs=1e-6)
    assert ship.metacentric_height(ship.at(0)) == pytest.approx(2.5 + 20 / 3 - 7)


def test_a_box_that_is_heavy_forward_trims_as_it_heels(box):
    """With wall sides, B moves by BM tan, and rises by half BM tan², along both axes."""
    centre = np.array([53, 0.2, 7])
    heel = np.radians(12)
    radii = np.array([100**2, 20**2]) / (12 * 5)

    def separation(trim):
        slopes = np.array([np.tan(trim) / np.cos(heel), -np.tan(heel)])
        buoyancy = np.append([50, 0] + radii * slopes, 2.5 + radii @ slopes**2 / 2)
        return centre - buoyancy

    def keel_is_balanced(trim):
        return separation(trim) @ [1, np.tan(trim) * np.sin(heel), np.tan(trim) * np.cos(heel)]

    trim = brentq(keel_is_balanced, 0, 0.1)
    found = Ship(box, 1e7, centre, 1000).at(heel)
    assert found.trim == pytest.approx(trim, abs=1e-6)
    assert found.lever == pytest.approx(separation(trim) @ [0, np.cos(heel), -np.sin(heel)])


def test_twin_hulls_are_exact_with_both_wet_and_with_one_flying():
    twin = prism([[0, 9], [8, 9], [8, 0], [10, 0], [10, 10], [0, 10]])
    ship = Ship(Watertight.of(twin), 8e5, np.array([50, 0, 6.0]), 1000)
    for degrees, draught, inertia, keel_y in ((5, 2, 2 * (10**3 - 8**3) / 3, 0), (30, 4, 2 / 3, 9)):
        heel = np.radians(degrees)
        radius = inertia / 8
        height = draught / 2 + radius * (1 + np.tan(heel) ** 2 / 2) - 6
        assert ship.at(heel).lever == pytest.approx(keel_y * np.cos(heel) + height * np.sin(heel))


def test_a_deckhouse_gives_buoyancy_only_when_asked_and_only_over_its_length():
    house = {"name": "house", "x_m": [31, 42], "points_m": [[4, 10], [4, 13], [0, 13]], **STEEL}
    model = prism(BOX, house)
    for top, volume in ((None, 20000), (12, 20000 + 11 * 8 * 2)):
        hull = Watertight.of(model, top)
        assert Ship(hull, 1e7, np.zeros(3), 1000).whole_volume == pytest.approx(volume)
        assert hull.lateral_area(5, np.inf)[0] == pytest.approx(500 + 11 * 3)


@pytest.mark.slow
def test_liquid_shifts_as_buoyancy_does_also_where_it_meets_the_top(box):
    model = prism(
        BOX, tank=[{"name": "all", "contains_m": [5, 0, 1], "surface_m": 5, "density_kg_m3": 400}]
    )
    slack = loading_of(model, None).contents
    ship = Ship(box, 1e7, np.array([50, 0, 7.0]), 1000, slack)
    for heel in np.radians([10, 40, 75]):
        shift = box_lever(heel, height=2.5)
        assert ship.at(heel).lever == pytest.approx(box_lever(heel) - 0.4 * shift, abs=1e-6)
    assert ship.metacentric_height(ship.at(0)) == pytest.approx(2.5 + 0.6 * 20 / 3 - 7)


@pytest.mark.slow
@pytest.mark.parametrize("bulkheads", [[], [{"at_m": [0, 50], **STEEL}]])
def test_a_tank_that_is_open_above_or_at_an_end_keeps_its_volume_when_turned(bulkheads):
    tank = {"name": "well", "contains_m": [5, 0, 1], "surface_m": 2, "top_m": 8}
    (contents,) = loading_of(prism(BOX[:3], tank=[tank], bulkhead=bulkheads), None).contents
    turned = closed_boundary(contents.space) @ level_axes(1.0, 0.3).T
    assert tank_below(turned, 200).volume == pytest.approx((50 if bulkheads else 100) * 20 * 8)


def test_a_hull_that_sinks_is_refused(box):
    with pytest.raises(hullfem.InputError, match="at most 20,000.0 t"):
        Ship(box, 3e7, np.zeros(3), 1000)


def plate(name, role, corners):
    return {"name": name, "role": role, "corners_m": corners, **STEEL}


@pytest.mark.slow
def test_plates_close_a_deck_and_make_a_bow():
    deck = plate("deck", "deck", [[0, 0, 10], [100, 0, 10], [100, 10, 10], [0, 10, 10]])
    assert len(Watertight.of(prism(BOX[:3])).rim)
    assert not len(Watertight.of(prism(BOX[:3], plate=[deck])).rim)
    wedge = [
        plate("bottom", "shell", [[0, 0, 0], [0, 2, 0], [4, 0, 0]]),
        plate("side", "shell", [[0, 2, 0], [4, 0, 0], [4, 0, 2], [0, 2, 2]]),
        plate("deck", "deck", [[0, 0, 2], [0, 2, 2], [4, 0, 2]]),
    ]
    bow = Watertight.of(hullfem.Model.from_data({"hull": {"x_m": [0, 4]}, "plate": wedge}))
    assert Ship(bow, 1e3, np.zeros(3), 1000).whole_volume == pytest.approx(16, rel=1e-3)
