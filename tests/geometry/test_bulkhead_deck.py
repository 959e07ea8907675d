import pytest

import hullfem
from hullfem.geometry.topology.bulkhead_deck import flood_level
from hullfem.geometry.topology.hull import Topology
from hullfem.progress import Progress
from hullfem.studies.pipeline.preparing import prepare

PLATE = {"thickness_mm": 6, "material": "5083-H116"}
FLUSH = {"strake.house.points_m": [[2, 2], [2, 4], [0, 4]]}
TALL = [{"at_m": [0, 2, 4, 6], **PLATE}]
TO_THE_DECK = [{"at_m": [0, 2, 4, 6], "z_m": [0, 2], **PLATE}]


@pytest.fixture(scope="module")
def boat(root):
    """A hull that is 2 m deep, with a wheelhouse from x = 2 to 4 m whose roof is at z = 4 m."""
    return hullfem.load(root / "tests/data/spaces/wheelhouse-flooded.toml")


def test_a_bulkhead_under_a_wheelhouse_is_flooded_to_the_deck(boat):
    (analysis,) = prepare(boat, "base", None, Progress())
    (water,) = analysis.setups[0].records
    assert water.resultant[0] == pytest.approx(10e3 * 2**2 / 2 * 2)


@pytest.mark.parametrize(
    ("changes", "level"),
    [
        pytest.param({"bulkhead": TALL}, 2, id="one plate in hull and house"),
        pytest.param({"strake.house.x_m": [0, 6], "bulkhead": TALL}, 2, id="a long house"),
        pytest.param(FLUSH, 2, id="the end of a house of full breadth"),
        pytest.param(FLUSH | {"strake.house.x_m": [0, 6], "bulkhead": TALL}, 4, id="a 'tween deck"),
        pytest.param(FLUSH | {"strake.house.x_m": [0, 6], "bulkhead": TO_THE_DECK}, 2, id="a car deck"),
        pytest.param({"bulkhead": [{"at_m": [0, 6], **PLATE}, {"at_m": 2, "z_m": [0, 1], **PLATE}]}, 2, id="a low bulkhead"),
        pytest.param({"strake.deck.points_m": [[2, 2], [1.2, 2.1], [0, 2.1]], "strake.house.points_m": [[1.2, 2.1], [1.2, 4], [0, 4]], "bulkhead": TALL}, 2.1, id="camber"),
    ],
)  # fmt: skip
def test_the_bulkhead_deck_is_where_the_hull_or_its_bulkheads_end(boat, changes, level):
    assert flood_level(Topology(boat.changed(changes)).framing, 2) == pytest.approx(level)
