"""Strakes that take their edges from the hull's points, or from each other."""

import math

import numpy as np
import pytest

import hullfem
from hullfem import InputError
from hullfem.geometry.cross_section import Sections
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh

STEEL = {"thickness_mm": 10, "material": "A"}
STATIONS = [
    {"x_m": 0, "points_m": [[0, 0], [2, 0.5], [2, 2]]},
    {"x_m": 4, "points_m": [[0, 0], [2, 0.5], [2, 2.4]]},
]
HULL = [
    {"name": "bottom", "hull_points": [1, 2]},
    {"name": "side", "hull_points": [2, 3]},
    {"name": "deck", "hull_deck": True},
]
HOUSE = {"name": "house", "x_m": [1, 3], "points_m": [[1, 2], [1, 4], [0, 4]], "starts_on": "deck"}


def boat(*strakes):
    hull = {"station": STATIONS}
    data = {"hull": hull, "mesh": {"size_mm": 500}, "strake": [STEEL | each for each in strakes]}
    return hullfem.Model.from_data(data)


def line_of(model, name, x):
    (plate,) = [each for each in Sections(model).at(x).plates if each.strake.name == name]
    return plate.points[np.argsort(plate.girths)][[0, -1]]


def test_a_house_lands_on_a_sheered_deck_between_strakes_that_end_at_the_chine():
    model = boat(*HULL, HOUSE)
    structure = mesh_hull(model)
    areas = {"bottom": 4 * math.hypot(2, 0.5), "side": 4 * 1.7, "house": 2 * (1.8 + 1)}
    for weights in (weigh(structure), take_off(model)):
        found = {each.entry: each.mass / (2 * 78.5) for each in weights if each.entry in areas}
        assert found == pytest.approx(areas)
    house, deck = (structure.mesh.element_nodes[structure.select(n)] for n in ("house", "deck"))
    x, y, z = structure.mesh.nodes[np.intersect1d(house, deck)].T
    assert len(x) == 2 * 5
    assert np.abs(y) == pytest.approx(1)
    assert z == pytest.approx(2 + 0.1 * x)


def test_the_stiffeners_of_a_wall_stay_level_as_its_foot_rises():
    model = boat(*HULL, HOUSE | {"stiffeners": {"profile": "FB50x5", "positions_mm": 1000}})
    heights = [Sections(model).at(x).longitudinals[0].root[1] for x in (1, 3)]
    assert heights == pytest.approx([3, 3])


@pytest.mark.parametrize(
    ("keys", "ends"),
    [
        ({"points_m": [[1, 1], [1, 1.1]], "starts_on": "bottom", "ends_on": "deck"}, [[1, 0.25], [1, 2.2]]),
        ({"points_m": [[0, 0.25], [9, 0.25]], "ends_on": ["bottom", "side"]}, [[0, 0.25], [1, 0.25]]),
        ({"hull_deck": True, "hull_points": 2}, [[0, 0.5], [2, 0.5]]),
    ],
)  # fmt: skip
def test_a_strake_is_made_longer_or_shorter_to_meet_others(keys, ends):
    model = boat({"name": "inner"} | keys, *HULL)
    assert line_of(model, "inner", 2) == pytest.approx(np.array(ends))


def test_a_strake_may_run_from_the_chine_up_to_a_height():
    model = boat({"name": "side", "hull_points": [2, 3], "hull_z_m": [0, 1]})
    assert line_of(model, "side", 2) == pytest.approx(np.array([[2, 0.5], [2, 1]]))


def test_a_wall_lands_on_a_cambered_deck():
    deck = {"name": "deck", "points_m": [[2, 2], [0, 2.04]], "arc_radius_m": 50.02}
    _, height = line_of(boat(deck, HOUSE), "house", 2)[0]
    assert height == pytest.approx(2.04 - 50.02 + math.sqrt(50.02**2 - 1), abs=1e-5)


@pytest.mark.parametrize(
    ("strake", "words"),
    [
        (HOUSE | {"starts_on": "dek"}, 'no strake "dek" to land on. Did you mean "deck"'),
        (HOUSE | {"ends_on": "house"}, "lands on itself"),
        (HOUSE | {"points_m": [[3, 2], [3, 4]]}, "meets nothing that it should land on"),
        ({"name": "rail", "hull_points": [3, 4]}, "have only 3 points"),
        ({"name": "rail", "hull_points": [2, 1]}, "two rising numbers"),
    ],
)
def test_a_strake_that_cannot_be_placed_is_refused(strake, words):
    with pytest.raises(InputError, match=words):
        Sections(boat(*HULL, strake))
