"""What floors and bulkheads fill, against areas worked by hand."""

import math

import pytest

import hullfem
from hullfem import InputError
from hullfem.meshing.take_off.hull import take_off

HOPPER = 2 * 1 + 2 * 2 / 2
DOUBLE_BOTTOM = 3 * 1
PLATE = {"at_m": 1, "thickness_mm": 12, "material": "A"}


@pytest.fixture(scope="module")
def hopper(root):
    return hullfem.load(root / "tests/data/structure/hopper-web-spills.toml")


@pytest.fixture(scope="module")
def bilge(root):
    return hullfem.load(root / "tests/data/structure/outline-outside-hull.toml")


def area_to_port(model, entry="floor"):
    (mass,) = [each.mass for each in take_off(model) if each.entry == entry]
    return mass / (2 * 7850 * 0.012)


def test_limits_around_a_hopper_fill_that_cell_alone(hopper):
    assert area_to_port(hopper) == pytest.approx(HOPPER)


@pytest.mark.parametrize(
    ("kind", "keys", "area"),
    [
        ("floor", {"y_m": [2.9, 6], "z_m": [-1, 3.1]}, HOPPER),
        ("floor", {"z_m": [0, 3]}, HOPPER + DOUBLE_BOTTOM),
        ("floor", {"z_m": [0, 1]}, 5 * 1),
        ("floor", {"z_m": [0, 4]}, 5 * 4),
        ("floor", {"contains_m": [4, 1]}, HOPPER),
        ("floor", {"contains_m": [[-4, 1], [1, 0.5]], "z_m": [0, 0.8]}, 5 * 0.8),
        ("bulkhead", {"y_m": [3, 5], "z_m": [0, 3]}, HOPPER),
        ("bulkhead", {"z_m": [0, 3]}, 5 * 3),
    ],
)
def test_cells_are_chosen_by_points_or_by_limits_drawn_round_them(hopper, kind, keys, area):
    model = hopper.changed({"floor": []} | {kind: [PLATE | keys]})
    assert area_to_port(model, kind) == pytest.approx(area)


def test_an_outline_is_clipped_to_the_bilge(bilge):
    assert area_to_port(bilge) == pytest.approx(HOPPER - (1 - math.pi / 4), rel=2e-3)


@pytest.mark.parametrize(
    ("outline", "area"),
    [([[0, 0], [0, -1], [1, 0]], 0.5), ([[4, 4], [5, 4], [5, 5.5], [4, 5.5]], 1.5)],
    ids=["a skeg's web", "a plate through the deck"],
)
def test_an_outline_that_is_meant_to_be_outside_stays_whole(bilge, outline, area):
    assert area_to_port(bilge.changed({"floor.outline_m": outline})) == pytest.approx(area)


def test_a_plate_has_one_shape(bilge):
    with pytest.raises(InputError, match="Use only one"):
        bilge.changed({"floor.contains_m": [4, 1]})
