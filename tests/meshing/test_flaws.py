"""What a mesh says of the places where it is not the ship."""

import numpy as np
import pytest

import hullfem
from hullfem.meshing.edges import Adjacency, among
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.weights import weigh
from tests.meshing.test_hull import assert_conforming

STEEL = {"thickness_mm": 10, "material": "A"}
BOX = {"name": "shell", "points_m": [[0, 0], [2, 0], [2, 2], [0, 2]], **STEEL}
HOUSE = {
    "name": "house",
    "x_m": [0, 1],
    "points_m": [[1, 2], [1, 3]],
    "starts_on": "shell",
    **STEEL,
}
TAPERED = [
    {"x_m": 0, "points_m": [[0, 2], [2, 2]]},
    {"x_m": 1, "points_m": [[0, 2], [0.8, 2]]},
]


def floor(*outline):
    return {"floor": [{"at_m": 0.5, "outline_m": outline, **STEEL}]}


def meshed(**keys):
    data = {"hull": {"x_m": [0, 1]}, "mesh": {"size_mm": 500}, "strake": [BOX]}
    return mesh_hull(hullfem.Model.from_data(data | keys))


@pytest.mark.parametrize(
    ("keys", "label", "words", "place"),
    [
        (floor([0, 0], [1.97, 0], [1.97, 0.5], [0, 0.5]), "gap", '30 mm between "floor at 0.5 m" and "shell"', [0.5, 1.97, 0.25]),
        (floor([1, 0], [1.5, 0.5], [0.5, 0.5]), "one node", 'one node only: "floor at 0.5 m"', [0.5, 1, 0]),
        (floor([0, 0], [2.2, 0], [2.2, 0.5], [0, 0.5]), "clipped", "clipped to the shell", [0.5, 2.1, 0.25]),
        (floor([2, 0], [2.2, 0], [2.2, 0.5], [2, 0.5]), "outside the hull", "lies outside the hull", [0.5, 2.1, 0.25]),
        ({"plate": [{"name": "fin", "corners_m": [[0, 1, 0], [0.2, 1, 0], [0.2, 1, -0.2], [0, 1, -0.2]], "trim": False, **STEEL}]}, "outside the hull", '"fin" lies outside', [0.1, 1, -0.1]),
        ({"floor": [{"at_m": 0.5, "contains_m": [[1, 1], [3, 1]], **STEEL}]}, "no cell", "finds no closed cell", [0.5, 3, 1]),
        ({"strake": [{"name": "shell", "station": TAPERED, **STEEL}, HOUSE]}, "left out", "meets nothing that it should land on (x = 1.00 m", [1, 1, 2]),
        (
            {
                "strake": [BOX | {"stiffeners": {"profile": "FB80x8", "spacing_mm": 3000, "first_mm": 1000}}],
                "girder": [{"on": "shell", "y_m": 1.1, "x_m": [0, 0.5], "profile": "FB200x10"}],
            },
            "left out",
            "shell stiffener 1 (x = 0.00 to 0.50 m, from y = 1.00, z = 0.00 m)",
            [0.5, 1, 0],
        ),
    ],
)  # fmt: skip
def test_a_flaw_is_named_with_its_place(keys, label, words, place):
    structure = meshed(**keys)
    (flaw,) = structure.flaws
    assert flaw.label == label
    assert words in flaw.words
    assert flaw.words in structure.notes
    assert np.linalg.norm(flaw.places - place, axis=1).min() < 0.15


def test_a_manhole_beside_the_shell_is_no_gap():
    manhole = {"on": "floor", "centre_m": [0.5, 1, 0.3], "length_m": 0.6, "width_m": 0.5}
    assert not meshed(floor=[{"at_m": 0.5, "z_m": [0, 1], **STEEL}], opening=[manhole]).flaws


@pytest.mark.parametrize("stiffeners", ["beam", "shell-web"])
@pytest.mark.slow
def test_stiffeners_run_through_a_skewed_girder(root, stiffeners):
    model = hullfem.load(root / "tests/data/structure/skewed-girder-drops-stiffeners.toml")
    structure = mesh_hull(model.changed({"mesh.stiffeners": stiffeners, "mesh.size_mm": 400}))
    assert_conforming(structure)
    assert not structure.notes
    (mass,) = [each.mass for each in weigh(structure) if each.group == "stiffeners"]
    area = hullfem.Profile.parse("HP100x6").constants().area
    assert mass == pytest.approx(7 * 6 * 7850 * area, rel=1e-3)

    mesh = structure.mesh
    edges = Adjacency.of(mesh.element_nodes[~structure.select("bottom")]).ends
    on_bottom = edges[(mesh.nodes[edges, 2] == 0).all(axis=1)]
    assert among(on_bottom, Adjacency.of(mesh.element_nodes[structure.select("bottom")]).ends).all()
