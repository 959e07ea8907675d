"""The mesh size holds along every plate."""

import math

import numpy as np
import pytest

import hullfem
from hullfem.meshing.edges import Adjacency
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.weights import weigh
from tests.meshing.test_hull import assert_conforming


def longest_edge(structure):
    ends = structure.mesh.nodes[Adjacency.of(structure.mesh.shells.nodes).ends]
    return np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()


@pytest.mark.parametrize("size_mm", [200, 500])
@pytest.mark.slow
def test_steep_plating_has_short_edges_and_keeps_its_corner(root, size_mm):
    model = hullfem.load(root / "tests/data/structure/raked-transom-long-edges.toml")
    structure = mesh_hull(model.changed({"mesh.size_mm": size_mm}))
    assert longest_edge(structure) < 1.2 * size_mm / 1000
    (bottom,) = [each.mass for each in weigh(structure) if each.entry == "bottom"]
    assert bottom == pytest.approx(7850 * 0.008 * 4 * (5.9 + math.hypot(0.1, 1.97)))


def test_a_bulkhead_has_short_edges_between_its_stiffeners(root):
    data = hullfem.load(root / "hullfem/starters/monohull.toml").to_data()
    data = {key: data[key] for key in ("hull", "mesh", "strake", "bulkhead")}
    data["hull"]["x_m"] = [0, 0.3]
    data["bulkhead"][0]["at_m"] = [0]
    structure = mesh_hull(hullfem.Model.from_data(data))
    assert_conforming(structure)
    assert longest_edge(structure) <= 1.42 * 0.3
    (bulkhead,) = [each.mass for each in weigh(structure) if each.entry == "bulkhead"]
    assert bulkhead == pytest.approx(7850 * 0.006 * (2.7 * 0.4 + 5.7 * 1.9), rel=1e-4)
