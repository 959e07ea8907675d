"""Loads and checks on plates that lie in any direction."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import hullfem
from hullfem.afloat.floating import Form
from hullfem.meshing.hull import mesh_hull
from tests.meshing.plates.conformity import STEEL, plate

TURN = Rotation.from_rotvec([0.5, -0.7, 0.4]).as_matrix()
RAKED = {
    "variant": {},
    "mesh.size_mm": 400,
    "bulkhead": [{"name": "transom", "at_m": 0, "rake_deg": 30, **STEEL}, {"at_m": 4, **STEEL}],
    "bulkhead.transom.stiffeners": {"profile": "FB80x8", "spacing_mm": 500},
}


def panel(turn):
    """A plate of 2 x 2 m with three stiffeners, inside a rim that is held."""

    def turned(points):
        return (np.array(points, float) @ turn.T).tolist()

    square = [[0, 0], [2, 0], [2, 2], [0, 2]]
    lines = [turned([[0, y, 0], [2, y, 0]]) for y in (0.5, 1, 1.5)]
    deck = plate(
        "deck",
        turned([[*corner, 0] for corner in square]),
        role="deck",
        inside=turned([0, 0, -1]),
        stiffeners={"profile": "T120x6+60x8", "lines_m": lines},
    )
    rims = [
        plate(
            f"rim {k}",
            turned([[*start, 0], [*end, 0], [*end, -0.4], [*start, -0.4]]),
            role="bulkhead",
        )
        for k, (start, end) in enumerate(zip(square, np.roll(square, -1, axis=0), strict=True))
    ]
    case = {
        "name": "pressed",
        "support": {"on": [each["name"] for each in rims], "x_m": [-9, 9]},
        "load": {"type": "pressure", "on": "deck", "pressure_kpa": 50},
    }
    keys = {"hull": {"symmetric": False}, "mesh": {"size_mm": 500}, "case": case}
    return hullfem.run(hullfem.Model.from_data({"plate": [deck, *rims], **keys}))["pressed"]


@pytest.mark.slow
def test_a_panel_is_judged_alike_in_any_direction_and_as_plate_and_beam_theory_say():
    level, turned = panel(np.eye(3)), panel(TURN)
    assert turned.setup.records[0].resultant[:3] == pytest.approx(TURN @ [0, 0, -200e3])

    def worst(result, name):
        chosen = result.structure.select(name)
        return result.local_bending.stresses[chosen, 0].max()

    for name in ("deck", "deck stiffeners"):
        assert worst(turned, name) == pytest.approx(worst(level, name), rel=1e-6)
    clamped_strip = 50e3 * 0.5**2 / (2 * 0.008**2)
    across_the_strip = turned.local_bending.stresses[turned.structure.select("deck"), 1].max()
    # The stiffeners sag and the rim does not, which adds to the moment along the rim.
    assert clamped_strip < across_the_strip < 1.15 * clamped_strip
    _, modulus = hullfem.Profile.parse("T120x6+60x8").with_plating(0.5, 0.008)
    assert worst(turned, "deck stiffeners") == pytest.approx(
        50e3 * 0.5 * 2**2 / 12 / modulus, rel=0.05
    )
    assert np.isfinite(turned.panels.utilisation[turned.structure.select("deck")]).all()
    assert turned.panels.worst == pytest.approx(level.panels.worst, rel=0.01)


@pytest.mark.slow
def test_the_sea_presses_on_a_raked_transom(barge):
    cargo = {"name": "cargo", "on": "deck", "mass_t": 8, "x_m": [0.9, 4]}
    loads = [{"type": "gravity"}, {"type": "buoyancy"}]
    case = {"name": "afloat", "breadth": "half", "free": True, "load": loads}
    result = hullfem.run(barge.changed(RAKED | {"mass": [cargo], "case": [case]}))["afloat"]
    weight, sea = (record.resultant for record in result.setup.records[:2])
    assert sea[2] == pytest.approx(-weight[2], rel=0.005)
    assert sea[4] == pytest.approx(-weight[4], rel=0.01)
    assert np.isfinite(result.panels.utilisation[result.structure.select("transom")]).all()


def test_a_raked_end_takes_its_wedge_out_of_the_displacement(barge):
    form = Form(barge.changed(RAKED))
    volume = form.step * form.areas(np.full(len(form.x), 1.0)).sum()
    assert volume == pytest.approx(4 * (4 - np.tan(np.radians(30))), rel=0.001)


@pytest.mark.slow
def test_rules_judge_plates_by_their_role_and_sizing_meets_them(barge):
    vessel = {"length_m": 4, "breadth_m": 4, "draught_m": 0.5, "speed_kn": 15, "displacement_t": 8}
    wall = [[2, 0.7, -1], [4, 1.3, -1], [4, 1.3, 2], [2, 0.7, 2]]
    ribs = {"profile": "FB60x6", "spacing_mm": 500}
    changes = {
        "vessel": vessel | {"rules": "dnv-hslc"},
        "plate": [plate("wall", wall, role="bulkhead", stiffeners=ribs, thickness_mm=1)],
        "bulkhead.transom.thickness_mm": 1,
        "case": [],
        "sizing": {
            "thicknesses_mm": [4, 6, 8, 12],
            "stiffeners": ["FB80x8", "T100x6+60x8"],
            "frames": ["T400x10+150x15"],
        },
    }
    model = barge.changed(RAKED | changes)
    failures = hullfem.scantlings(model).failures
    assert {"wall", "transom (as shell)"} <= {row["member"].split(":")[0] for row in failures}
    sized = hullfem.size(model).models["base"]
    assert 1 < sized.plates[0].thickness_mm < 8
    assert not hullfem.scantlings(sized).failures


def test_a_skewed_girder_leaves_no_tiny_triangle_at_a_stiffener():
    """It crosses the stiffener 42 mm from a row of nodes, where a triangle of 42 x 11 mm would
    show twice the true stress."""
    bottom = {"name": "bottom", "points_m": [[0, 0], [1.5, 0]], **STEEL}
    bottom |= {"inside": "up", "stiffeners": {"profile": "HP120x7", "positions_mm": [1000]}}
    girder = plate("girder", [[2, 0.8333, 0], [3, 1.1, 0], [3, 1.1, 0.3], [2, 0.8333, 0.3]])
    keys = {"hull": {"x_m": [2, 3]}, "mesh": {"size_mm": 400}}
    mesh = mesh_hull(hullfem.Model.from_data({"strake": bottom, "plate": girder, **keys})).mesh
    assert np.linalg.norm(mesh.shell_area_vectors, axis=1).min() > 0.05**2
