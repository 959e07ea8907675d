"""Flat plates count in the hull girder, in buoyancy and under masses, as strakes do."""

from itertools import pairwise

import numpy as np
import pytest

import hullfem
from hullfem.afloat.floating import Form
from hullfem.errors import HullfemWarning
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.take_off.hull import take_off

STEEL = {"thickness_mm": 10, "material": "A"}
BOTTOM = {"name": "bottom", "points_m": [[0, 0], [2, 0]], "inside": "up", **STEEL}
SIDE = {"name": "side", "points_m": [[2, 0], [2, 2]], **STEEL}
DECK = {"name": "deck", "points_m": [[2, 2], [0, 2]], "inside": "down", **STEEL}


def plate(name, corners, **keys):
    return {"name": name, "corners_m": corners, **STEEL, **keys}


def deck_plate(**keys):
    return plate("deck", [[0, 0, 2], [4, 0, 2], [4, 2, 2], [0, 2, 2]], role="deck", **keys)


def box(plates, strakes=(BOTTOM, SIDE, DECK), **keys):
    """A hull of 4 x 4 x 2 m."""
    data = {"hull": {"x_m": [0, 4]}, "mesh": {"size_mm": 1000}, "strake": list(strakes)}
    return hullfem.Model.from_data({**data, "plate": plates, **keys})


@pytest.mark.slow
def test_a_deck_made_of_a_plate_closes_the_section():
    found = hullfem.section(box([deck_plate()], [BOTTOM, SIDE]))
    assert found.area == pytest.approx(0.12)
    assert found.modulus_deck == pytest.approx(2 * 0.04 + 2 * 0.01 * 2**3 / 12, rel=1e-4)
    assert found.torsion_constant == pytest.approx(4 * 8**2 * 0.01 / 12, rel=1e-3)  # Bredt
    assert 'without the plates "deck"' in found.ultimate.notes[-1]


def test_stiffeners_and_flanges_along_the_ship_count():
    along = {"profile": "FB100x10", "lines_m": [[[0, 1, 2], [4, 1, 2]]]}
    across = {"profile": "FB100x10", "lines_m": [[[2, 0, 2], [2, 2, 2]]]}
    keelson = plate("keelson", [[0, 0, 0], [4, 0, 0], [4, 0, 0.5], [0, 0, 0.5]], flange="FB100x20")
    found = hullfem.section(box([deck_plate(stiffeners=[along, across]), keelson], [BOTTOM, SIDE]))
    areas = np.array([0.12, 0.002, 0.005, 0.002])
    assert found.area == pytest.approx(areas.sum())
    assert found.neutral_axis == pytest.approx(np.average([1, 1.945, 0.25, 0.5], weights=areas))


@pytest.mark.parametrize(
    ("corners", "keys"),
    [
        ([[1.8, 1, 0], [2.3, 1, 0], [1.8, 1, 0.5]], {}),
        ([[0, 0.2, 0], [4, 1.8, 0], [4, 1.8, 1], [0, 0.2, 1]], {}),
        ([[0, 1, 0], [4, 1, 0], [4, 1, 2], [0, 1, 2]], {"corrugation": {"depth_mm": 500}}),
    ],
)
def test_a_plate_that_does_not_count_is_named(corners, keys):
    with pytest.warns(HullfemWarning, match='leaves out the plates "odd"'):
        assert hullfem.section(box([plate("odd", corners, **keys)])).area == pytest.approx(0.12)


def test_a_bow_of_plates_floats():
    wedge = [
        plate("bottom", [[0, 0, 0], [0, 2, 0], [4, 0, 0]], role="shell"),
        plate("side", [[0, 2, 0], [4, 0, 0], [4, 0, 2], [0, 2, 2]], role="shell"),
        plate("deck", [[0, 0, 2], [0, 2, 2], [4, 0, 2]], role="deck"),
    ]
    form = Form(box(wedge, []))
    assert form.areas(np.ones(len(form.x))).sum() * form.step == pytest.approx(8, rel=1e-3)


@pytest.mark.slow
def test_a_sponson_of_plates_adds_buoyancy():
    outline = [(2, 0), (2.5, 0), (2.5, 2), (2, 2)]
    sponson = [
        plate(f"s{k}", [[1, *a], [3, *a], [3, *b], [1, *b]], role="shell", trim=False)
        for k, (a, b) in enumerate(pairwise(outline))
    ]
    form = Form(box(sponson))
    assert form.areas(np.ones(len(form.x))).sum() * form.step == pytest.approx(16 + 2, rel=1e-3)


def test_a_plate_that_ends_the_hull_takes_the_sea():
    raked = [[0, 0, 2], [0, 2, 2], [1, 2, 0], [1, 0, 0]]
    assert box([plate("end", raked, ends_hull=True)]).plates[0].exposure == "side"


def test_wet_plates_that_bound_nothing_are_noted():
    skeg = [[2, 0, 0], [3, 0, 0], [3, 0, -1], [2, 0, -1]]
    raked = [[0, 0, 2], [0, 2, 2], [1, 2, 0], [1, 0, 0]]
    plates = [plate("skeg", skeg, role="shell", trim=False), plate("end", raked, role="transom")]
    notes = mesh_hull(box(plates)).notes
    assert any('"skeg"' in note and "sea on both faces" in note for note in notes)
    assert any('"end"' in note and "ends_hull" in note for note in notes)


@pytest.mark.slow
def test_cargo_lies_on_a_plate():
    cargo = {"name": "cargo", "on": "deck", "mass_t": 6, "x_m": [1, 4]}
    case = {"name": "aft", "x_m": [0, 2], "support": {"z_m": 0}, "load": {"type": "gravity"}}
    model = box([deck_plate()], [BOTTOM, SIDE], mass=cargo, case=case)
    (taken_off,) = (each for each in take_off(model) if each.group == "masses")
    assert (taken_off.mass, taken_off.x, taken_off.z) == pytest.approx((6000, 2.5, 2))
    assert hullfem.floating(model).mass == pytest.approx(6000 + 0.12 * 4 * 7850)
    assert hullfem.run(model)["aft"].mesh.masses.mass.sum() == pytest.approx(2000)
