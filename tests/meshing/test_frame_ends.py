"""Where frames begin and end: on the centreline, on a tank top, and at a hatch."""

import math

import numpy as np
import pytest

import hullfem
from hullfem.geometry.topology.hull import Topology
from hullfem.meshing.hull import Region, mesh_hull
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh
from tests.meshing.test_hull import assert_conforming

COARSE = {"mesh.size_mm": 600}


@pytest.fixture(scope="module")
def fault(root):
    return lambda name: hullfem.load(root / f"tests/data/structure/{name}.toml")


def mass_of(weights, entry="frame"):
    return sum(each.mass for each in weights if each.entry == entry)


def points_of(structure, name):
    return structure.mesh.nodes[np.unique(structure.mesh.element_nodes[structure.select(name)])]


def shared_points(structure, first, second):
    nodes = [structure.mesh.element_nodes[structure.select(name)] for name in (first, second)]
    return structure.mesh.nodes[np.intersect1d(*nodes)]


def test_a_web_on_the_centreline_is_built_once(fault):
    model = fault("centreline-web-doubled").changed(COARSE)
    one_web = 7850 * 4 * (0.5 * 0.01 + 0.15 * 0.015)
    whole = mesh_hull(model)
    half = mesh_hull(model, Region(model.extent, half=True))
    found = [mass_of(each) for each in (weigh(whole), weigh(half, copies=2), take_off(model))]
    assert found == pytest.approx([one_web] * 3, rel=1e-3)
    assert points_of(whole, "frame")[:, 1].min() == 0
    on_both = take_off(model.changed({"frame.both_faces": True}))
    assert mass_of(on_both) == pytest.approx(2 * one_web, rel=1e-3)


@pytest.mark.slow
def test_a_ring_has_both_sides_but_one_web_on_the_centreline(fault):
    model = fault("centreline-web-doubled").changed(COARSE)
    without = model.changed({"frame.on": "shell"})
    ring = model.changed({"frame.on": ["shell", "cl bulkhead"]})
    structure = mesh_hull(ring)
    assert_conforming(structure)
    below_the_beam = 7850 * (4 - 0.5135) * (0.5 * 0.01 + 0.15 * 0.015)
    expected = mass_of(take_off(without)) + below_the_beam
    found = [mass_of(each) for each in (weigh(structure), take_off(ring))]
    assert found == pytest.approx([expected] * 2, rel=3e-3)


@pytest.mark.parametrize("onto", ["tank top", "floor"])
def test_a_frame_lands_on_what_is_under_its_foot(fault, onto):
    data = fault("frame-foot-gap").changed(COARSE | {"hull.x_m": [0, 1], "frame.at_m": 0.5, "floor.at_m": 0.5}).to_data()  # fmt: skip
    if onto == "floor":
        shell, deck, _ = data["strake"]
        bottom = shell | {"name": "bottom", "points_m": [[0, 0], [3, 0], [3.75, 1.2]]}
        data["strake"] = [bottom, shell | {"points_m": [[3.75, 1.2], [4, 1.6], [4, 6]]}, deck]
    structure = mesh_hull(hullfem.Model.from_data(data))
    assert_conforming(structure)
    _, y, z = shared_points(structure, "frame", "floor").T
    assert z == pytest.approx(1.2, abs=1e-5)
    # The flange of the upright side comes down to the sloping one, 0.5135 m from the shell.
    level_depth = 0.5135 * math.hypot(1, 1.6) / 1.6
    assert [np.abs(y).min(), y.max()] == pytest.approx([3.75 - level_depth, 3.75], abs=1e-3)


def test_web_frames_take_the_places_of_small_ones(fault):
    weights = take_off(fault("web-frames-dropped"))
    density = 2660
    assert mass_of(weights, "web") == pytest.approx(2 * 1.8 * density * 0.008, rel=0.01)
    assert mass_of(weights, "ordinary") == pytest.approx(5 * 1.8 * density * 840e-6, rel=0.01)


@pytest.mark.parametrize("as_beams", [False, True])
@pytest.mark.slow
def test_a_hatch_cuts_the_beams_that_it_names(barge, as_beams):
    hatch = {"on": "deck", "centre_m": [2, 0, 1.5], "length_m": 1.4, "width_m": 1.6}
    girder = {"on": "deck", "y_m": 0, "profile": "FB200x10"}
    changes = {"mesh.size_mm": 500, "bulkhead": [], "girder": [girder], "frame.as_beams": as_beams}
    spanned = barge.variant("base").changed(changes | {"opening": [hatch]})
    model = spanned.changed({"opening.cuts": ["frame", "girder"]})
    structure = mesh_hull(model)
    assert_conforming(structure)
    x, y, z = structure.mesh.nodes.T
    assert not ((np.abs(x - 2) < 0.699) & (np.abs(y) < 0.799) & (z > 1)).any()
    cut_out = {"frame": 1.6 * (240 * 6 + 80 * 8), "girder": 1.4 * 200 * 10}
    for entry, volume in cut_out.items():
        expected = mass_of(take_off(spanned), entry) - 7850e-6 * volume
        found = [mass_of(each, entry) for each in (weigh(structure), take_off(model))]
        assert found == pytest.approx([expected] * 2, rel=2e-3)
    beams = [
        span
        for span in Topology(model).spans
        if span.member.name == "frame 2" and span.points[:, 2].min() > 1
    ]
    assert [span.length for span in beams] == pytest.approx([1.2, 1.2])
    assert [sorted(span.ends) for span in beams] == [["held", "open"]] * 2
