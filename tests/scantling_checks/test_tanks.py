import hullfem
from hullfem.scantling_checks.members import Pieces
from hullfem.scantling_checks.survey import Survey


def test_the_rules_see_the_worst_filling_on_all_that_bounds_a_tank(root):
    changes = {
        "vessel": {
            "length_m": 8,
            "breadth_m": 8,
            "draught_m": 2,
            "speed_kn": 20,
            "displacement_t": 100,
        },
        "tank": [{"name": "hold", "contains_m": [1, 0, 3], "density_kg_m3": 800}],
        "condition": [
            {"name": "test", "tanks": {"hold": {"surface_m": 7}}},
            {"name": "brine", "tanks": {"hold": {"share": 0.5, "density_kg_m3": 1200}}},
        ],
    }
    model = hullfem.load(root / "tests/data/spaces/double-hull.toml").changed(changes)
    pressed = [piece for piece in Pieces(Survey(model)) if piece.spot.tank]
    assert {piece.spot.tank for piece in pressed} == {(5, 7, 1200)}
    plates = [piece for piece in pressed if piece.spot.kind == "plate"]
    assert {piece.member for piece in plates} == {
        "inner hull",
        "deck",
        "bulkhead at 0 m",
        "bulkhead at 4 m",
    }
    assert all(piece.spot.x <= 4 and abs(piece.spot.y) <= 3 for piece in plates)
