"""Transoms, deckhouses and inner bulkheads are each judged as what they are."""

import math

import pytest

import hullfem
from hullfem.scantling_checks.members import Pieces
from hullfem.scantling_checks.survey import Survey

FEW_MEMBERS = {"frame": [], "strake.stiffeners": []}


@pytest.fixture(scope="module")
def boat(root):
    return hullfem.load(root / "tests/data/structure/transom-as-bulkhead.toml").changed(FEW_MEMBERS)


@pytest.fixture(scope="module")
def with_house(root):
    return hullfem.load(root / "tests/data/spaces/wheelhouse-flooded.toml").changed(FEW_MEMBERS)


def rows_of(model, name, rules=None):
    records = hullfem.scantlings(model, rules=rules).table.records()
    return {row["quantity"]: row for row in records if row["member"].split(":")[0] == name}


def walls(model):
    names = {each.name for each in model.bulkheads}
    spots = [piece.spot for piece in Pieces(Survey(model)) if piece.plating in names]
    return {(spot.x, spot.zone, spot.faces) for spot in spots}


def test_a_transom_is_judged_as_shell(boat):
    rows = rows_of(boat, "transom (as shell)")
    at_standard_spacing = (4 + 0.03 * 6) / math.sqrt(215 / 240)
    assert rows["least thickness"]["required"] == pytest.approx(at_standard_spacing)
    assert rows["least thickness"]["utilisation"] > 1
    assert rows["thickness"]["inputs"].startswith("sea-pressure")


@pytest.mark.parametrize(
    ("changes", "zone", "is_doubted"),
    [
        ({"bulkhead.name": "wall"}, "side", False),
        ({"bulkhead.name": "wall", "vessel.length_m": 20}, "bulkhead", True),
        ({"bulkhead.name": "wall", "vessel.length_m": 20, "bulkhead.zone": "side"}, "side", False),
        ({"bulkhead.zone": "internal"}, "bulkhead", False),
    ],
)
def test_the_end_of_a_model_is_a_transom_only_at_the_end_of_the_ship(
    boat, changes, zone, is_doubted
):
    model = boat.changed(changes)
    assert {found for _, found, _ in walls(model)} == {zone}
    assert any("If it is the transom" in each for each in hullfem.scantlings(model).remarks) == is_doubted  # fmt: skip


@pytest.mark.slow
def test_a_wheelhouse_is_not_flooded(with_house):
    expected = {(2, "bulkhead", ""), (2, "house", "aft"), (4, "house", "forward")}
    assert walls(with_house) == expected | {(0, "side", "aft"), (6, "side", "forward")}
    assert rows_of(with_house, "bulkhead")["thickness"]["inputs"].startswith("flooded-bulkhead 20.0 kPa")  # fmt: skip
    assert Survey(with_house).compartment(3) == (2, 6)
    front = rows_of(with_house, "house ends (as deckhouse)")["thickness"]
    assert front["inputs"].startswith(f"sea-pressure {5 + 5 + 0.05 * 6:.1f} kPa")
    assert rows_of(with_house, "house")["thickness"]["clause"]
    by_rina = rows_of(with_house, "house ends (as deckhouse)", "rina-hsc")["thickness"]
    assert by_rina["inputs"].startswith(f"sea-pressure {6.5 + 0.06 * 6:.1f} kPa")


def test_one_plate_may_be_a_bulkhead_below_and_a_house_front_above(with_house):
    plate = {"at_m": 4, "thickness_mm": 6, "material": "5083-H116"}
    model = with_house.changed({"bulkhead": [plate], "case": []})
    assert walls(model) == {(4, "bulkhead", ""), (4, "house", "forward")}
