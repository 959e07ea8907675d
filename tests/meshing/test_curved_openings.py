"""Openings in plating that is curved or folded."""

import math

import numpy as np
import pytest

import hullfem
from hullfem import InputError
from hullfem.meshing.hull import mesh_hull
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh
from tests.meshing.test_hull import assert_conforming

WALL = {"name": "wall", "thickness_mm": 10, "material": "A"}
TUBE = WALL | {"points_m": [[0, 0], [0, 2]], "arc_radius_m": 1}
KNUCKLED = WALL | {"points_m": [[0, 0], [1, 1], [1, 2]]}


def with_opening(strake, width):
    opening = {"on": "wall", "centre_m": [1, 1, 1], "length_m": 0.8, "width_m": width}
    data = {"hull": {"x_m": [0, 2]}, "mesh": {"size_mm": 250}, "strake": [strake]}
    return hullfem.Model.from_data(data | {"opening": [opening] if width else []})


@pytest.mark.parametrize(
    ("strake", "girth"), [(TUBE, 2 * math.asin(0.5)), (KNUCKLED, 1 / math.cos(math.pi / 8))]
)
def test_an_opening_takes_out_the_plating_behind_its_outline(strake, girth):
    model = with_opening(strake, width=1)
    structure = mesh_hull(model)
    assert_conforming(structure)
    assert not structure.flaws
    whole = sum(each.mass for each in weigh(mesh_hull(with_opening(strake, width=0))))
    taken = whole - sum(each.mass for each in weigh(structure))
    assert taken == pytest.approx(2 * 78.5 * 0.8 * girth, rel=3e-3)
    assert sum(each.mass for each in take_off(model)) == pytest.approx(whole - taken, rel=0.015)
    if strake is TUBE:
        radii = np.linalg.norm(structure.mesh.nodes[:, 1:] - [0, 1], axis=1)
        assert radii == pytest.approx(1, abs=1 - math.cos(math.radians(5.1)))


def test_an_opening_that_wraps_too_far_round_is_refused():
    with pytest.raises(InputError, match="turns by more than 50°"):
        mesh_hull(with_opening(TUBE, width=1.8))
