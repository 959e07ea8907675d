"""The hold of this hull has a section of 23 m², its double bottom one of 4 m², and a wing 6.5 m²."""

import math

import pytest

import hullfem
from hullfem import InputError
from hullfem.meshing.spaces import spaces_of

STEEL = {"thickness_mm": 12, "material": "NV-NS"}
HOLD = {"contains_m": [1, 0, 3]}
BOTTOM = {"contains_m": [1, 0, 0.5]}
MANHOLE = {
    "name": "manhole",
    "on": "floor",
    "centre_m": [2, 1, 0.5],
    "length_m": 0.6,
    "width_m": 0.4,
}
HATCH = {"name": "hatch", "on": "deck", "centre_m": [2, 0, 5], "length_m": 2, "width_m": 2}
NO_DECK = {"strake.deck.points_m": [[4, 5], [2.5, 5]]}


@pytest.fixture(scope="module")
def ship(root):
    return hullfem.load(root / "tests/data/spaces/double-hull.toml")


def found(model, tank, changes=None):
    model = model.changed({"tank": [{"name": "t", **tank}], **(changes or {})})
    return spaces_of(model).of(model.tanks[0])


def with_strake(ship, **keys):
    return {"strake": [*ship.to_data()["strake"], STEEL | keys]}


@pytest.mark.parametrize(
    ("tank", "changes", "volume"),
    [
        pytest.param(HOLD, {}, 92, id="hold"),
        pytest.param(BOTTOM, {}, 8, id="up to a solid floor"),
        pytest.param(BOTTOM | {"through": "floor"}, {}, 16, id="through floors"),
        pytest.param(BOTTOM | {"through": ["floor", "girder"]}, {}, 68, id="round the hold"),
        pytest.param(BOTTOM, {"opening": [MANHOLE]}, 16, id="through a manhole"),
        pytest.param(BOTTOM | {"covered": "manhole"}, {"opening": [MANHOLE]}, 8, id="covered"),
        pytest.param({"contains_m": [1, 3.5, 3]}, {}, 26, id="over a low floor"),
        pytest.param({"contains_m": [0, 0.5], "x_m": [0, 8]}, {}, 32, id="by section"),
        pytest.param({"contains_m": [3.5, 0.5], "x_m": [0, 2], "surface_m": 0.8}, {}, 3.2, id="by section, between low floors"),
        pytest.param(HOLD | {"top_m": 4}, {"opening": [HATCH]}, 68, id="under a hatch"),
        pytest.param(HOLD, {"bulkhead.at_m": [4]}, 92, id="up to a cut end"),
        pytest.param(BOTTOM | {"through": "floor"}, {"bulkhead.at_m": [4], "floor.at_m": [0, 2]}, 16, id="a floor in the cut end"),
        pytest.param(HOLD | {"top_m": 5}, NO_DECK, 92, id="open top"),
    ],
)  # fmt: skip
def test_a_space_finds_its_own_boundary(ship, tank, changes, volume):
    (space,) = found(ship, tank, changes)
    assert space.volume == pytest.approx(volume, rel=1e-9)


def test_a_pipe_from_end_to_end_is_no_part_of_the_hold_around_it(ship):
    pipe = with_strake(ship, name="pipe", points_m=[[0, 3], [0.5, 3], [0.5, 4], [0, 4]])
    stay = {
        "at_m": 2,
        "from_m": [0, 1],
        "to_m": [0, 3],
        "profile": "TUBE100x10",
        "material": "NV-NS",
    }
    (space,) = found(ship, {"contains_m": [1, 2, 3]}, pipe | {"bulkhead": [], "pillar": [stay]})
    assert space.volume == pytest.approx(8 * (23 - 1))


def test_a_round_bilge_and_a_tapering_hull_have_their_true_volumes(ship):
    def hull(**shape):
        return {"strake": [{"name": "shell", **STEEL, **shape}], "floor": [], "bulkhead": []}

    rounded = hull(points_m=[[0, 0], [2, 0], [2, 4], [0, 4]], corner_radius_m=1.9)
    assert found(ship, HOLD, rounded)[0].volume == pytest.approx(
        8 * (16 - (4 - math.pi) * 1.9**2), rel=1e-3
    )
    boxes = [
        {"x_m": x, "points_m": [[0, 0], [b, 0], [b, 2 * b], [0, 2 * b]]}
        for x, b in ((0, 2), (8, 1))
    ]
    assert found(ship, HOLD, hull(station=boxes))[0].volume == pytest.approx(8 / 3 * (16 + 8 + 4))


def test_a_mirror_image_is_another_space_unless_it_is_the_same(ship):
    port, starboard = found(ship, {"contains_m": [1, 3.5, 3], "mirror": True})
    assert [*port.box[1], *starboard.box[1]] == [2, 4, -4, -2]
    assert len(found(ship, {"contains_m": [1, 1, 3], "mirror": True})) == 1


@pytest.mark.parametrize(
    ("tank", "changes", "words"),
    [
        (HOLD, {"opening": [HATCH]}, r'leaks through opening "hatch" in "deck" at \(2, 0, 5\)'),
        (HOLD | {"through": "deck"}, {}, 'leaks through "deck"'),
        (BOTTOM | {"x_m": [0, 2]}, {"opening": [MANHOLE]}, r'"manhole" in "floor at 2 m" at \(2, -?1, 0.5\)'),
        (HOLD | {"x_m": [0, 2]}, {}, "at x = 2 m, where nothing closes it between y = -3 and 3 m and z = 1 and 5 m"),
        (HOLD | {"x_m": [4, 8]}, {}, 'outside "x_m"'),
        ({"contains_m": [1, 9, 3]}, {}, "outside the hull"),
        ({"contains_m": [1, 0, 6]}, {}, "no plating is above"),
        ({"contains_m": [4, 0, 3]}, {}, 'lies on "bulkhead at 4 m"'),
        (HOLD | {"through": "flor"}, {}, 'Did you mean "floor"'),
        (HOLD, NO_DECK, 'give "top_m"'),
        (HOLD, {"strake.deck.x_m": [0, 3]}, r'past the free edge of "deck" at \(3, \S+, 5\)'),
    ],
)  # fmt: skip
def test_a_space_that_is_not_closed_is_refused_with_the_place(ship, tank, changes, words):
    with pytest.raises(InputError, match=f'tank "t": .*{words}'):
        found(ship, tank, changes)


@pytest.mark.slow
def test_a_tank_that_only_a_low_floor_ends_is_refused(root):
    words = "leaks at x = 2 m, where nothing closes it between y = -2 and 2 m and z = 0.6 and 2 m"
    with pytest.raises(InputError, match=words):
        hullfem.check(root / "tests/data/spaces/tank-open-end.toml")
