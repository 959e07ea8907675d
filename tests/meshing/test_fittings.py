import numpy as np
import pytest

import hullfem
from hullfem import InputError

WEIGHED = {
    "case": [{"name": "c", "load": {"type": "gravity"}, "support": [{"x_m": 0}, {"x_m": 4}]}]
}


def mass(model, **entries):
    results = hullfem.run(model.changed(WEIGHED | entries), variant="base")
    return -results[0].solution.applied[2] / 9.81


@pytest.mark.slow
def test_a_hole_in_a_wide_plate_converges_to_kirschs_factor():
    def factor(edge_size):
        model = hullfem.Model(
            hull={"x_m": [0, 6], "symmetric": False},
            mesh={"size_mm": 100},
            strakes={"name": "plate", "points_m": [[0, 0], [6, 0]], "thickness_mm": 10, "material": "NV-NS"},
            openings={"on": "plate", "centre_m": [3, 3, 0], "length_m": 0.4, "width_m": 0.4, "radius_m": 0.2, "edge_size_mm": edge_size},
            cases={
                "name": "pull",
                "load": {"type": "line", "from_m": [6, 0, 0], "to_m": [6, 6, 0], "force_kn_m": [10, 0, 0]},
                "support": [{"x_m": 0, "fix": "symmetry"}, {"near_m": [0, 3, 0], "fix": ["uy", "uz", "rx"]}],
            },
        )  # fmt: skip
        return hullfem.run(model)[0].peak("von_mises").value / 1e6

    coarse, medium, fine = map(factor, (16, 8, 4))
    assert abs(coarse - 3) > abs(medium - 3) > abs(fine - 3)
    assert fine == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("frame", ["workboat", "steel", "aluminium"])
@pytest.mark.slow
def test_a_web_frame_as_beams_agrees_with_its_shells(tmp_path, root, frame):
    if frame == "workboat":  # without its knees, which a beam model leaves out
        starter = hullfem.new("web-frame", tmp_path / "frame.toml")
        beams, shells = hullfem.run(starter, changes={"frame.corner_radius_m": 0})
        spans = [[1, 0, 3.2], [1, 0.5, 0.06]]
    else:
        beams, shells = hullfem.run(root / "models/ferry-frame.toml", variant=frame)
        spans = [[15, 2, 3], [15, 1.8, 0.45]]
    for place in spans:
        assert beams.displacement_at(place)[2] == pytest.approx(
            shells.displacement_at(place)[2], rel=0.1
        )

    def flange_stress(result):
        mesh = result.mesh
        chosen = result.structure.select("frames") & (
            np.arange(mesh.element_count) >= len(mesh.shells)
        )
        gaps = np.linalg.norm(mesh.centres - spans[0] + [0, 0, 0.3], axis=1)
        return result.field("normal")[np.where(chosen, gaps, np.inf).argmin()]

    assert flange_stress(beams) == pytest.approx(flange_stress(shells), rel=0.1)


@pytest.mark.parametrize(
    ("entries", "volume"),
    [
        ({"opening": [{"on": "deck", "centre_m": [1.5, 0, 1.5], "length_m": 0.6, "width_m": 0.4, "radius_m": 0.1}], "strake.deck.stiffeners": []}, -(0.24 - 0.01 * (4 - np.pi)) * 0.006),
        ({"opening": [{"on": "bulkhead", "centre_m": [2.5, 1, 0.7], "length_m": 0.6, "width_m": 0.8}], "bulkhead.at_m": [2.5]}, -2 * 0.48 * 0.006),
        ({"insert": [{"on": "bottom", "x_m": [1.1, 1.73], "y_m": [0.3, 0.9], "thickness_mm": 20}]}, 2 * 0.63 * 0.6 * 0.012),
        ({"pillar": [{"at_m": 2, "from_m": [0, 0.244], "to_m": [0, 1.257], "profile": "TUBE100x10", "material": "NV-NS"}]}, 1.013 * np.pi * 0.09 * 0.01),
        ({"floor": [{"at_m": 1.5, "z_m": [0, 0.6], "thickness_mm": 10, "material": "NV-NS"}]}, 4 * 0.6 * 0.01),
        ({"bracket": [{"at_m": 1.5, "outline_m": [[1.4, 0], [2, 0], [2, 0.6]], "thickness_mm": 10, "material": "NV-NS"}]}, 0.36 * 0.01),
        ({"girder": [{"on": "bottom", "y_m": 1.25, "x_m": [1, 3], "profile": "T400x8+100x10"}]}, 4 * 0.0042),
        ({"strake.deck.corrosion_mm": 1.5}, -16 * 0.0015),
    ],
    ids=["hatch", "door", "insert", "pillar", "floor", "bracket", "girder", "corrosion"],
)  # fmt: skip
@pytest.mark.slow
def test_a_fitting_changes_the_mass_by_its_own(barge, entries, volume):
    bare = {key: value for key, value in entries.items() if isinstance(value, list) and "." in key}
    assert mass(barge, **entries) - mass(barge, **bare) == pytest.approx(7850 * volume, rel=0.01)


def test_an_opening_in_no_bulkhead_is_refused(barge):
    door = {"on": "bulkhead", "centre_m": [2.5, 1, 0.7], "length_m": 0.6, "width_m": 0.8}
    with pytest.raises(InputError, match='there is no "bulkhead" at its x'):
        barge.changed({"opening": [door]})


def test_a_pillar_in_the_air_is_named(barge):
    pillar = {
        "at_m": 1.5,
        "from_m": [0, 0],
        "to_m": [0, 0.8],
        "profile": "TUBE100x10",
        "material": "NV-NS",
    }
    with pytest.raises(InputError, match=r"pillar at 1\.5 m.*touches nothing"):
        mass(barge, pillar=[pillar])


@pytest.mark.parametrize(
    "changes",
    [
        {"frame.connection": "alternating"},
        {"frame.as_beams": True},
        {"frame.web_heights_mm": [260, 220, 260]},
        {"frame.spacing_m": None, "frame.at_m": [0.9, 2, 3.1]},
        {"bulkhead.stiffeners": {"profile": "HP100x6", "spacing_mm": 450}},
    ],
    ids=str,
)
def test_other_framings_deflect_much_as_the_plain_one(barge, stored, changes):
    result = hullfem.run(barge.changed(changes), variant="base", case="sea")[0]
    assert result.displacement_at([2, 0, 0])[2] == pytest.approx(
        stored["base", "sea"].displacement_at([2, 0, 0])[2], rel=0.3
    )


def test_a_strake_that_tapers_out_leaves_no_hole():
    stations = [
        {"x_m": x, "points_m": [[0, keel], [2, keel + 1], [2, 4]]}
        for x, keel in ((0, 1.9), (2, 0), (4, 1.9))
    ]
    steel = {"thickness_mm": 8, "material": "NV-NS"}
    model = hullfem.Model(
        hull={"station": stations},
        mesh={"size_mm": 450},
        strakes=[{"name": "bottom", "hull_z_m": [0, 1.2], **steel}, {"name": "side", "hull_z_m": [1.2, 4], **steel}],
        cases={"name": "c", "support": {"x_m": 0}, "load": {"type": "pressure", "on": ["bottom", "side"], "pressure_kpa": 1}},
    )  # fmt: skip
    assert hullfem.run(model)[0].solution.applied[2] == pytest.approx(16e3)
