import numpy as np
import pytest

import hullfem
from hullfem import InputError
from hullfem.meshing.hull import Region, mesh_hull
from hullfem.meshing.take_off.hull import take_off
from tests.meshing.plates.conformity import (
    KG_PER_M2,
    STEEL,
    assert_conforming,
    assert_weighs_as_taken_off,
    free_edges,
    masses,
    plate,
)

DEPTH = FLANGE = 0.3
WEB = DEPTH / np.sin(np.radians(60))
PITCH = FLANGE + DEPTH / np.tan(np.radians(60))
"""The breadth of one flange and one web."""
MODULUS = 0.008 * DEPTH * (3 * FLANGE + WEB) / 6
"""Their section modulus, as thin plates."""
PRESSURE = 20e3
SPAN = 6.0


def hold(direction="vertical", held=(), **keys):
    """A square box with a corrugated bulkhead across it."""
    corrugation = {"depth_mm": 1000 * DEPTH, "direction": direction}
    return hullfem.Model.from_data(
        {
            "hull": {"x_m": [0, 1.8]},
            "mesh": {"size_mm": 400},
            "strake": {"name": "shell", "points_m": [[0, 0], [3, 0], [3, 6], [0, 6]], **STEEL},
            "bulkhead": {"at_m": 0.9, "corrugation": corrugation, **STEEL, **keys},
            "case": {
                "name": "flood",
                "breadth": "half",
                "panel_buckling": False,
                "support": list(held) or [{"x_m": 0}],
                "load": {"type": "pressure", "on": "bulkhead", "pressure_kpa": PRESSURE / 1e3},
            },
        }
    )


def middle_flange(result, along):
    """The place along the middle flange of each of its shells, and its stress that way."""
    mesh = result.mesh
    centres = mesh.centres[: len(mesh.shells)]
    across = centres[:, 1] if along == 2 else centres[:, 2] - SPAN / 2
    is_on_it = (np.abs(centres[:, 0] - 0.9 - DEPTH / 2) < 1e-6) & (np.abs(across) < FLANGE / 2)
    shells = np.flatnonzero(is_on_it & result.structure.select("bulkhead")[: len(centres)])
    return centres[shells, along], result.stresses.shells[shells, 1, along - 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("direction", "along", "held"),
    [
        ("vertical", 2, [{"z_m": 0}, {"z_m": 6}]),
        ("horizontal", 1, [{"y_m": 3}]),
    ],
)
def test_a_clamped_corrugation_has_the_stress_of_a_beam(direction, along, held):
    places, stresses = middle_flange(hullfem.run(hold(direction, held))["flood"], along)
    from_middle = places - (SPAN / 2 if direction == "vertical" else 0)
    moments = PRESSURE * PITCH * (SPAN**2 / 24 - from_middle**2 / 2)
    for shell in (np.abs(from_middle).argmin(), np.abs(from_middle).argmax()):
        assert stresses[shell] == pytest.approx(moments[shell] / MODULUS, rel=0.1)


STOOLS = {
    "lower_stool": {
        "height_m": 1,
        "width_m": 1.2,
        "diaphragms_y_m": [0, 1.4],
        "stiffeners": {"profile": "HP100x6", "spacing_mm": 700},
    },
    "upper_stool": {"height_m": 0.6, "thickness_mm": 10},
}


@pytest.mark.slow
def test_a_corrugation_between_stools_has_the_free_moment_of_a_beam():
    """The stools' fixity is not known, but the sag of the moment between two places is."""
    model = hold(held=[{"z_m": 0}, {"z_m": 6}], **STOOLS)
    result = hullfem.run(model)["flood"]
    places, stresses = middle_flange(result, along=2)
    clear_of_ends = np.abs(places - 3.2) < 1.7
    curvature = 2 * np.polyfit(places[clear_of_ends], stresses[clear_of_ends], 2)[0]
    assert curvature == pytest.approx(-PRESSURE * PITCH / MODULUS, rel=0.1)

    structure = result.structure
    assert_conforming(structure)
    assert not free_edges(structure, "plate")[:, :, 1].any()
    assert_weighs_as_taken_off(model, structure, copies=2, rel=0.002)
    found = masses(take_off(model))
    assert found["bulkhead lower stool"] == pytest.approx(
        KG_PER_M2 * 6 * (DEPTH + 2 * np.hypot(1, 0.45))
    )
    assert found["bulkhead lower stool diaphragms"] == pytest.approx(KG_PER_M2 * 3 * 0.75)
    assert found["bulkhead upper stool"] == pytest.approx(KG_PER_M2 * 1.25 * 6 * (DEPTH + 1.2))


@pytest.mark.parametrize("angle", [60, 90])
def test_a_corrugated_plate_along_the_ship_weighs_its_girth(barge, angle):
    pitch = 0.25 + 0.2 / np.tan(np.radians(angle))
    aft, forward = 2 - 2 * pitch, 2 + 2 * pitch
    corners = [[aft, 1, -1], [forward, 1, -1], [forward, 1, 2], [aft, 1, 2]]
    corrugation = {"depth_mm": 200, "flange_mm": 250, "angle_deg": angle}
    changes = {"plate": [plate("wall", corners, corrugation=corrugation)], "frame": []}
    model = barge.changed(changes | {"mesh.stiffeners": "beam"})
    girth = 4 * (0.25 + 0.2 / np.sin(np.radians(angle)))
    assert masses(take_off(model))["wall"] == pytest.approx(2 * KG_PER_M2 * 1.5 * girth, rel=1e-4)


@pytest.mark.slow
def test_a_corrugated_bulkhead_closes_a_stiffened_hull_around_its_door(root):
    model = hullfem.load(root / "tests/data/structure/corrugated-refused.toml")
    door = {"on": "bulkhead", "centre_m": [3, 0.9, 1], "length_m": 0.6, "width_m": 1.0}
    model = model.changed({"opening": [door]})
    structure = mesh_hull(model, Region((2, 4), half=True))
    assert_conforming(structure)
    in_bulkhead = structure.select("bulkhead")[: len(structure.mesh.shells)]
    assert structure.mesh.shell_area_vectors[in_bulkhead, 0].sum() == pytest.approx(4 - 0.6, 1e-3)
    assert any("is corrugated, so its stiffeners are left out" in n for n in structure.notes)


@pytest.mark.slow
@pytest.mark.parametrize(("direction", "x"), [("vertical", 4.5), ("horizontal", 15.5)])
def test_corrugations_close_a_lofted_hull_that_they_meet_at_a_fine_angle(direction, x):
    hull = [
        {"x_m": 0, "points_m": [[0, 0.3], [2.7, 0.7], [3.0, 2.6]]},
        {"x_m": 6, "points_m": [[0, 0.0], [2.7, 0.6], [3.0, 2.6]]},
        {"x_m": 13, "points_m": [[0, 0.0], [2.7, 0.6], [3.0, 2.6]]},
        {"x_m": 17, "points_m": [[0, 0.1], [1.7, 0.9], [2.3, 2.8]]},
    ]
    plating = {"stiffeners": {"profile": "HP80x6", "spacing_mm": 450}, **STEEL}
    corrugation = {"depth_mm": 200, "direction": direction}
    model = hullfem.Model.from_data(
        {
            "hull": {"station": hull, "chines": [2]},
            "mesh": {"size_mm": 300},
            "strake": [
                {"name": "shell", "hull_z_m": [0, 3], **plating},
                {"name": "deck", "hull_deck": True, **STEEL},
            ],
            "bulkhead": {"at_m": x, "corrugation": corrugation, **STEEL},
        }
    )
    structure = mesh_hull(model, Region((x - 0.5, x + 0.5), half=True))
    assert_conforming(structure)
    assert not free_edges(structure, "plate")[:, :, 1].any()


def test_stools_that_leave_no_room_are_refused():
    with pytest.raises(InputError, match=r"bulkhead at 0\.9 m.*6 m high, and its stools"):
        take_off(hold(lower_stool={"height_m": 4}, upper_stool={"height_m": 2}))
