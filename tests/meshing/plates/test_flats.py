import numpy as np
import pytest

import hullfem
from hullfem import InputError
from hullfem.geometry.flats import idle
from hullfem.geometry.topology.hull import Topology
from hullfem.meshing.hull import Region, mesh_hull
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh
from tests.meshing.plates.conformity import (
    KG_PER_M2,
    STEEL,
    assert_conforming,
    assert_weighs_as_taken_off,
    free_edges,
    masses,
    plate,
)

SKEWED = [[0, 0.4, -1], [4, 1.6, -1], [4, 1.6, 0.6], [0, 0.4, 0.6]]
SKEWED_LENGTH = np.hypot(4, 1.2)
TRIPPING = [[0, 2, 0.75], [0.4, 2, 0.75], [0, 1.76, 0.75]]
RAKED = {
    "bulkhead": [
        {"name": "transom", "at_m": 0, "rake_deg": 45, **STEEL},
        {"at_m": 4, **STEEL},
    ]
}


def half(model):
    return mesh_hull(model, Region(model.extent, half=True))


def parts_of(parts, entry):
    return [each for each in parts if each.member.entry == entry]


@pytest.mark.parametrize(
    "stiffeners",
    ["beam", *(pytest.param(s, marks=pytest.mark.slow) for s in ("shell-web", "shell"))],
)
def test_stiffeners_run_up_to_a_skewed_girder_and_on_beyond_it(barge, stiffeners):
    bare = barge.changed({"mesh.stiffeners": stiffeners, "mesh.size_mm": 400})
    model = bare.changed({"plate": [plate("girder", SKEWED, flange="FB100x10")]})
    structure = half(model)
    assert_conforming(structure)
    flange = SKEWED_LENGTH * 0.1 * 0.01 * (1 - 8 / 200) * 7850
    expected = masses(take_off(bare))
    expected["girder"] = 2 * (KG_PER_M2 * 0.6 * SKEWED_LENGTH + flange)
    assert masses(weigh(structure, 2)) == pytest.approx(expected, rel=0.002)
    assert masses(take_off(model)) == pytest.approx(expected, rel=0.002)
    assert np.allclose(free_edges(structure, "plate")[:, :, 2], 0.6)
    nodes = structure.mesh.element_nodes
    joints = np.intersect1d(
        nodes[structure.select("girder")], nodes[structure.of_kind("stiffener")]
    )
    assert set(structure.mesh.nodes[joints, 1].round(3)) >= {0.5, 1.0, 1.5}


def test_a_raked_transom_cuts_off_the_hull_and_closes_it(barge):
    ribs = {"bulkhead.transom.stiffeners": {"profile": "FB60x6", "spacing_mm": 500}}
    model = barge.changed(RAKED | ribs | {"mesh.size_mm": 400})
    structure = half(model)
    assert_conforming(structure)
    assert not free_edges(structure, "strake", "plate")[:, :, 1].any()
    x, _, z = structure.mesh.nodes.T
    assert (x + z).min() == pytest.approx(1.5, abs=0.01)
    found = masses(weigh(structure, 2))
    assert found["transom"] == pytest.approx(KG_PER_M2 * 4 * 1.5 * np.sqrt(2), rel=0.002)
    assert found["bottom"] == pytest.approx(KG_PER_M2 * 4 * 2.5, rel=0.002)
    assert found["transom stiffeners"] == pytest.approx(7 * 1.5 * np.sqrt(2) * 360e-6 * 7850, 0.002)
    assert_weighs_as_taken_off(model, structure, copies=2, rel=0.02)

    topology = structure.topology
    assert {field.member.role for field in parts_of(topology.fields, "transom")} == {"transom"}
    for field in (*parts_of(topology.fields, "transom"), *parts_of(topology.fields, "deck")):
        assert field.edges == (("held", "held"), ("held", "held"))
    assert all(f.axes[2] @ [1, 0, 1] > 1.41 for f in parts_of(topology.fields, "transom"))


@pytest.mark.slow
def test_brackets_repeat_at_frames_on_both_sides_and_in_a_compartment(barge):
    model = barge.changed({"plate": [plate("tripping", TRIPPING, spacing_m=1.0, x_m=[1, 3])]})
    one = KG_PER_M2 * 0.4 * 0.248 / 2  # It reaches the middle of the frame's flange.
    assert masses(take_off(model))["tripping"] == pytest.approx(6 * one, rel=0.002)
    structure = mesh_hull(model, Region((0.5, 2.2)))
    assert_conforming(structure)
    assert masses(weigh(structure))["tripping"] == pytest.approx(2 * 1.75 * one, rel=0.002)
    fields = parts_of(structure.topology.fields, "tripping")
    assert sorted(np.sign(field.centre[1]) for field in fields) == [-1, -1, 1, 1]


@pytest.mark.parametrize(("stiffeners", "foot"), [("beam", 0), ("shell-web", 0.088)])
def test_a_bracket_on_top_of_a_stiffener_is_joined_to_it(barge, stiffeners, foot):
    bracket = plate("bracket", [[4, 1, 0.092], [3.6, 1, 0.092], [4, 1, 0.5]])
    model = barge.changed({"plate": [bracket], "mesh.stiffeners": stiffeners})
    structure = mesh_hull(model, Region((3.3, 4), half=True))
    nodes = structure.mesh.element_nodes
    joints = np.intersect1d(
        nodes[structure.select("bracket")], nodes[structure.select("stiffeners")]
    )
    x, _, z = structure.mesh.nodes[joints].T
    assert (x.min(), z[x.argmin()]) == pytest.approx((3.6, foot), abs=0.001)


def test_a_point_chooses_the_part_between_the_plating_that_a_plate_meets(barge):
    level = plate("flat", [[-1, 0, 0.75], [5, 0, 0.75], [5, 3, 0.75], [-1, 3, 0.75]])
    changes = {"bulkhead.at_m": [0, 2.5, 4], "plate": [level | {"contains_m": [3.2, 1, 0.75]}]}
    assert masses(take_off(barge.changed(changes)))["flat"] == pytest.approx(KG_PER_M2 * 4 * 1.5)


def test_a_deckhouse_wall_lands_on_the_deck(barge):
    wall = plate("front", [[2.5, 0, 0], [2.5, 1, 0], [2.5, 1, 3], [2.5, 0, 3]], role="deckhouse")
    (weight,) = (w for w in take_off(barge.changed({"plate": [wall]})) if w.entry == "front")
    assert (weight.mass, weight.z) == pytest.approx((KG_PER_M2 * 2 * 1.5, 2.25))


def test_an_opening_repeats_with_its_plate_and_stiffeners_stop_at_it(barge):
    corners = [[0.2, 0.8, -1], [0.8, 0.8, -1], [0.8, 0.8, 1], [0.2, 0.8, 1]]
    ribs = {"profile": "FB60x6", "lines_m": [[[0.5, 0.8, 0], [0.5, 0.8, 1]]]}
    hole = {"centre_m": [1.5, 0.8, 0.5], "length_m": 0.2, "width_m": 0.4, "x_m": [0, 2]}
    changes = {
        "plate": [plate("web", corners, at_m=[0, 1, 3], stiffeners=ribs)],
        "opening": [{"on": "web", **hole}],
        "insert": [{"on": "web", "x_m": [3, 3.5], "thickness_mm": 16}],
    }
    found = masses(take_off(barge.changed(changes)))
    assert found["web"] == pytest.approx(2 * KG_PER_M2 * (3 * 0.6 - 2 * 0.08 + 0.3), rel=1e-3)
    assert found["web stiffeners"] == pytest.approx(2 * 2.2 * 360e-6 * 7850, rel=0.005)


def test_a_skewed_plate_has_fields_and_spans_in_its_own_axes(barge):
    wall = [[0, 0.4, -1], [4, 1.6, -1], [4, 1.6, 2], [0, 0.4, 2]]
    ribs = {"profile": "FB60x6", "spacing_mm": 500, "direction": "horizontal"}
    changes = {"plate": [plate("wall", wall, stiffeners=ribs)], "bulkhead.at_m": [0, 2, 4]}
    topology = Topology(barge.changed(changes | {"frame": [], "mesh.stiffeners": "beam"}))
    fields = parts_of(topology.fields, "wall")
    spans = parts_of(topology.spans, "wall stiffeners")
    assert (len(fields), len(spans)) == (12, 8)
    for field in fields:
        assert field.sizes == pytest.approx((SKEWED_LENGTH / 2, 0.5), abs=0.005)
        assert np.abs(field.axes[0]) == pytest.approx(np.array([4, 1.2, 0]) / SKEWED_LENGTH)
        assert field.axes[2, 1] * field.centre[1] < 0  # It faces inboard.
    for span in spans:
        assert (span.length, span.breadth) == pytest.approx((SKEWED_LENGTH / 2, 0.5), abs=0.005)
        assert sorted(span.ends) == ["continuous", "held"]
        assert len(span.beside) == 2


@pytest.mark.slow
def test_plates_alone_make_a_box_that_bends_as_a_beam():
    """Their edges miss each other by half a thickness, as those from a design program do."""

    def level(z):
        return [[0, -0.5, z], [10, -0.5, z], [10, 0.5, z], [0, 0.5, z]]

    side = [[0, 0.5, 0.004], [10, 0.5, 0.004], [10, 0.5, 0.996], [0, 0.5, 0.996]]
    plates = [plate("bottom", level(0)), plate("deck", level(1)), plate("side", side, mirror=True)]
    case = {"name": "weight", "support": {"x_m": 0}, "load": {"type": "gravity"}}
    model = hullfem.Model.from_data(
        {"hull": {"symmetric": False}, "mesh": {"size_mm": 500}, "plate": plates, "case": case}
    )
    result = hullfem.run(model)["weight"]
    assert_conforming(result.structure)
    assert set(free_edges(result.structure, "plate")[:, :, 0].round(6).ravel()) == {0, 10}
    weight = 4 * KG_PER_M2 * 9.81
    modulus = model.material("NV-NS").modulus
    bending = weight * 10**4 / (8 * modulus * 0.008 * 2 / 3)
    shear = weight * 10**2 / (2 * modulus / 2.6 * 2 * 0.008)
    assert -result.displacement_at([10, 0.5, 0.5])[2] == pytest.approx(bending + shear, rel=0.02)


LOOSE = [[1.2, 0.6, 0.6], [1.8, 0.6, 0.6], [1.5, 0.9, 0.9]]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, r'"p" \(\d+ elements near \(1\.5.*touches nothing'),
        (
            {"corners_m": [[1, 3, 0], [2, 3, 0], [1.5, 3, 0.9]]},
            r'plate "p" near \(1\.5, 3, 0\.3\): lies outside the hull',
        ),
        (
            {"corners_m": [[5, 1, 0], [6, 1, 0], [5.5, 1, 0.9]]},
            r"near \(5\.5, 1, 0\.3\): lies beyond",
        ),
        ({"corners_m": [[1, 0, 0], [2, 0, 0], [1, 1, 0]]}, "already lie in all of its place"),
        ({"corners_m": [[1, -1, 0], [2, 1, 0], [2, 1, 1]]}, "crosses the centreline at a slant"),
        ({"corners_m": [*LOOSE, [1.2, 0.9, 1.2]]}, "mm off the plane"),
        ({"corners_m": [[1, 1, 0], [2, 1, 1], [2, 1, 0], [1, 1, 1]]}, "crosses itself"),
        ({"contains_m": [3, 1, 1]}, '"contains_m" is not on it'),
        ({"inside": "forward"}, '"inside" lies along the plate'),
    ],
)
def test_a_plate_that_cannot_be_built_is_reported(barge, keys, message):
    changes = {"frame": [], "bulkhead": [], "mesh.size_mm": 1000, "mesh.stiffeners": "beam"}
    with pytest.raises(InputError, match=message):
        half(barge.changed(changes | {"plate": [plate("p", LOOSE) | keys]}))


def test_what_makes_nothing_is_noted(barge):
    wall = [[0, 1.2, -1], [4, 1.2, -1], [4, 1.2, 2], [0, 1.2, 2]]
    lines = {
        "profile": "FB60x6",
        "lines_m": [[[1, 1.2, 0], [1, 1.2, 1]], [[1, 1.2, 3], [2, 1.2, 3]]],
    }
    hole = [[1, 1.2, 3], [2, 1.2, 3], [2, 1.2, 4]]
    entry = plate("wall", wall, flange="FB80x8", stiffeners=lines, holes_m=[hole])
    model = barge.changed({"plate": [entry]})
    notes = " ".join(idle.notes(model, Topology(model).flats))
    assert "has no free edge" in notes
    assert "hole 1 is outside it" in notes
    assert "stiffener from (1, 1.2, 3) to (2, 1.2, 3) is outside it" in notes
