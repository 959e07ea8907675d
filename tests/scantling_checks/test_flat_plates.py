"""Raked, corrugated and skewed plates, as the rules and sizing see them."""

import math

import pytest

import hullfem
from hullfem.scantling_checks.members import Pieces
from hullfem.scantling_checks.survey import Survey

ALLOY = {"thickness_mm": 6, "material": "5083-H116"}
FOLDS = {"depth_mm": 100, "flange_mm": 400, "angle_deg": 45}
CORRUGATED = {"name": "wall", "at_m": 3, "corrugation": FOLDS, **ALLOY}
WEB = {"name": "web", "corners_m": [[1, 0.5, 0], [2, 1, 0], [2, 1, 0.4], [1, 0.5, 0.4]], **ALLOY}


@pytest.fixture(scope="module")
def boat(root):
    model = hullfem.load(root / "tests/data/structure/transom-as-bulkhead.toml")
    return model.changed({"frame.spacing_m": 2, "strake.stiffeners.spacing_mm": 1000})


def pieces_of(model, plating):
    return [piece for piece in Pieces(Survey(model)) if piece.plating == plating]


def test_a_raked_transom_is_shell_and_its_stiffeners_span_its_slope(boat):
    pieces = pieces_of(boat.changed({"bulkhead.rake_deg": 20}), "transom")
    assert {(piece.spot.zone, piece.spot.faces) for piece in pieces} == {("side", "aft")}
    longest = max(piece.spot.span for piece in pieces if piece.spot.kind == "stiffener")
    assert longest == pytest.approx(2 / math.cos(math.radians(20)), rel=0.01)
    assert min(piece.spot.z for piece in pieces) == pytest.approx(0, abs=0.005)


def test_a_corrugation_is_judged_as_plating_and_as_a_beam(boat):
    rows = hullfem.scantlings(boat.changed({"bulkhead": [CORRUGATED]})).table.records()
    own = {row["quantity"]: row for row in rows if row["member"].startswith("wall")}
    assert own["thickness"]["inputs"].startswith("flooded-bulkhead 20.0 kPa, span 2.000 m, spacing 0.400 m")  # fmt: skip
    assert own["section modulus"]["inputs"].startswith("flooded-bulkhead 10.0 kPa, span 2.000 m, spacing 0.500 m")  # fmt: skip
    half_flanges = 2 * 20 * 0.6 * 5**2
    web = math.hypot(10, 10) * 0.6 * 10**2 / 12
    assert own["section modulus"]["actual"] == pytest.approx((half_flanges + web) / 5)


def test_a_sloping_house_front_takes_the_pressure_of_a_front(boat):
    corners = [[4, 0, 2], [4, 1, 2], [3.5, 1, 3], [3.5, 0, 3]]
    front = {"name": "front", "corners_m": corners, "role": "deckhouse", "inside": "aft", **ALLOY}
    (piece,) = pieces_of(boat.changed({"plate": [front]}), "front")
    assert (piece.spot.zone, piece.spot.wall) == ("house", "front")
    assert piece.spot.flare == pytest.approx(math.atan(2))


@pytest.mark.slow
def test_sizing_thins_a_corrugation_and_its_stool_but_no_web_that_it_cannot_judge(boat):
    stool = {"height_m": 0.4, "width_m": 0.3, "diaphragms_y_m": 0.5}
    keep = [f"{name}{part}" for name in ("bottom", "side", "deck") for part in ("", " stiffeners")]
    changes = {
        "bulkhead": [CORRUGATED | {"thickness_mm": 20, "lower_stool": stool}],
        "plate": [WEB | {"thickness_mm": 20}],
        "strake.thickness_mm": 30,
        "strake.stiffeners.profile": "T190x20+100x20",
        "frame.profile": "T400x20+200x20",
        "sizing": {"thicknesses_mm": [3, 4, 5, 6, 8, 20], "keep": [*keep, "frame"]},
    }
    sized = hullfem.size(boat, changes=changes)
    model = sized.models["base"]
    assert hullfem.scantlings(model).passed
    (wall,) = model.bulkheads
    assert wall.thickness_mm < 8
    assert wall.lower_stool.thickness_mm < 20
    thinner = model.changed({"bulkhead.thickness_mm": wall.thickness_mm - 1})
    assert not hullfem.scantlings(thinner).passed
    assert model.plates[0].thickness_mm == 20
    assert any("No formula judges web" in note for note in sized.notes)
    masses = [row["mass_t"] for row in sized.table.records()]
    assert 1000 * sum(masses) == pytest.approx(sized.structure_after["base"])
