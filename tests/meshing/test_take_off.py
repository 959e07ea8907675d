import numpy as np
import pytest

import hullfem
from hullfem import InputError
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh
from hullfem.studies.pipeline.preparing import whole_hull

STEEL = {"material": "NV-NS"}
FITTINGS = {
    "opening": [
        {"on": "deck", "centre_m": [1.5, 0.7, 1.5], "length_m": 0.6, "width_m": 0.5, "radius_m": 0.1},
        {"on": "bulkhead", "centre_m": [4, 1, 0.7], "length_m": 0.6, "width_m": 0.5},
        {"on": "girder", "centre_m": [1.7, 1.25, 0.2], "length_m": 0.25, "width_m": 0.12},
    ],
    "bulkhead.stiffeners": {"profile": "HP100x6", "spacing_mm": 450},
    "insert": [
        {"on": "bottom", "x_m": [1.1, 1.73], "y_m": [0.3, 0.9], "thickness_mm": 20},
        {"name": "web", "on": "frame", "x_m": [1.9, 2.1], "thickness_mm": 12},
    ],
    "pillar": [{"at_m": 2, "from_m": [0, 0.244], "to_m": [0, 1.257], "profile": "TUBE100x10", **STEEL}],
    "floor": [{"at_m": 3.5, "z_m": [0, 0.6], "thickness_mm": 10, "flange": "FB80x8", **STEEL}],
    "girder": [{"on": "bottom", "y_m": [0, 1.25], "x_m": [1, 3], "profile": "T400x8+100x10"}],
    "equipment": [{"name": "pump", "mass_t": 1, "centre_m": [3.2, 0.5, 0.5], "mounts_m": [[3.2, 0.7, 0]], "mirror": True}],
    "mass": [{"name": "cargo", "on": "deck", "mass_t": 3, "x_m": [0.3, 3.3], "y_m": [-1, 1.5]}],
}  # fmt: skip


def assert_same_as_its_mesh(model):
    def by_heading(weights):
        return {(w.entry, w.group, w.material, w.scantling): w for w in weights}

    found = by_heading(take_off(model))
    meshed = by_heading(weigh(*whole_hull(model)))
    assert found.keys() == meshed.keys()
    for heading, weight in meshed.items():
        own = found[heading]
        assert own.mass == pytest.approx(weight.mass, rel=0.005), heading
        assert (own.x, own.y, own.z) == pytest.approx((weight.x, weight.y, weight.z), abs=0.02)


def test_it_gives_the_mass_of_the_drawing(barge):
    volumes = {weight.entry: weight.mass / 7850 for weight in take_off(barge.variant("base"))}
    assert volumes["bottom"] == pytest.approx(4 * 4 * 0.008)
    assert volumes["deck stiffeners"] == pytest.approx(7 * 4 * (80 * 6 + 40 * 8) * 1e-6)
    assert volumes["bulkhead"] == pytest.approx(2 * 4 * 1.5 * 0.006)


@pytest.mark.parametrize(
    ("variant", "changes"),
    [
        ("base", FITTINGS),
        ("floating", {"mesh.stiffeners": "shell"}),
        ("base", {"mesh.stiffeners": "beam", "frame.as_beams": True}),
    ],
    ids=["fitted", "floating", "beams"],
)
def test_it_agrees_with_the_mesh(barge, variant, changes):
    assert_same_as_its_mesh(barge.variant(variant).changed(changes))


def test_a_lofted_plate_has_its_true_area():
    stations = [
        {"x_m": x, "points_m": [[0, z], [half, z]]} for x, half, z in ((0, 2, 0), (4, 1, 3))
    ]
    model = hullfem.Model(
        strakes={"name": "ramp", "station": stations, "thickness_mm": 10, **STEEL}
    )
    (weight,) = take_off(model)
    assert weight.mass == pytest.approx(7850 * 0.01 * np.hypot(4, 3) * (4 + 2) / 2)
    assert (weight.x, weight.z) == pytest.approx((4 * 4 / 9, 3 * 4 / 9))


@pytest.mark.slow
@pytest.mark.parametrize("starter", ["monohull", "catamaran", "panel", "web-frame"])
def test_it_agrees_with_the_mesh_of_each_starter(tmp_path, starter):
    assert_same_as_its_mesh(hullfem.load(hullfem.new(starter, tmp_path / "model.toml")))


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"girder": [{"on": "bottom", "y_m": 7, "profile": "FB200x8"}]}, "has no place"),
        ({"insert": [{"on": "deck", "z_m": [0, 1], "thickness_mm": 9}]}, "hits nothing"),
        ({"mass": [{"name": "m", "on": "deck", "z_m": [0, 1], "mass_t": 1}]}, "hits nothing"),
    ],
)
def test_it_refuses_what_a_mesh_of_the_whole_hull_would(barge, entry, words):
    with pytest.raises(InputError, match=words):
        take_off(barge.changed(entry))


def test_a_flange_of_shells_stops_at_the_end_of_the_model():
    steel = {"thickness_mm": 10, "material": "A"}
    panel = {
        "hull": {"x_m": [0, 1], "symmetric": False},
        "mesh": {"size_mm": 500, "stiffeners": "shell"},
        "strake": {"name": "plate", "points_m": [[0, 0], [2, 0]], "inside": "up", **steel},
    }

    def frame_mass(x):
        frame = {"on": "plate", "profile": "T200x8+100x10", "at_m": x}
        weights = take_off(hullfem.Model.from_data({**panel, "frame": frame}))
        return sum(each.mass for each in weights if each.group == "frames")

    half_flange = 7850 * 2 * (0.1 - 0.004) * 0.01 / 2
    assert frame_mass(0.5) - frame_mass(0) == pytest.approx(half_flange, rel=0.01)
