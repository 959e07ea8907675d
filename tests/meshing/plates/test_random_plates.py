"""Random plates in a hull: the mesh is conforming and has the right mass, or the error is clear."""

import json
import re
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from hullfem import HullfemError, Model
from hullfem.meshing.hull import Region, mesh_hull
from hullfem.meshing.take_off.hull import take_off
from hullfem.meshing.weights import weigh
from tests.meshing.plates.conformity import (
    KG_PER_M2,
    STEEL,
    assert_conforming,
    free_edges,
    masses,
    plate,
)

BOX = np.array([[0, 0, 0], [4, 2, 1.5]])
"""The least and the greatest corner of the barge's port half."""
STIFFENED = {"stiffeners": {"profile": "HP80x6", "spacing_mm": 500}, **STEEL}
LOFTED = {
    "hull": {
        "station": [
            {"x_m": 0, "points_m": [[0, 0.2], [1.0, 0.25], [1.5, 0.4], [1.8, 0.8], [1.9, 1.5]]},
            {"x_m": 2, "points_m": [[0, 0.0], [1.1, 0.1], [1.6, 0.3], [1.9, 0.7], [2.0, 1.5]]},
            {"x_m": 4, "points_m": [[0, 0.1], [0.6, 0.3], [1.0, 0.6], [1.3, 1.0], [1.5, 1.6]]},
        ]
    },
    "strake": [
        {"name": "bottom", "hull_z_m": [0, 0.9], **STIFFENED},
        {"name": "side", "hull_z_m": [0.9, 2], **STEEL},
        {"name": "deck", "hull_deck": True, **STIFFENED},
    ],
}
CLEAR_ERROR = r'"p\d".* near \(.*(touches nothing|lies outside|lies beyond|already lie|nearly lie)'


def clipped(corners, axis, at, sign):
    """Sutherland and Hodgman's clipping of a convex polygon."""
    kept = []
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        here, there = sign * (start[axis] - at), sign * (end[axis] - at)
        if here >= 0:
            kept.append(start)
        if here * there < 0:
            kept.append(start + here / (here - there) * (end - start))
    return np.reshape(kept, (-1, 3))


def area_in_box(corners):
    for axis in range(3):
        corners = clipped(clipped(corners, axis, BOX[0, axis], 1), axis, BOX[1, axis], -1)
    return np.linalg.norm(np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0)) / 2


def random_plate(random, name):
    """A convex plate. One in two is upright or level, and placed near to round numbers."""
    centre = random.uniform(*BOX)
    axes = Rotation.random(random_state=random).as_matrix()
    if random.random() < 0.5:
        about = np.eye(3)[random.integers(3)]
        turn = Rotation.from_rotvec(about * random.choice([0, 0.05, 0.5, np.pi / 4])).as_matrix()
        axes = random.permutation(np.eye(3)) @ turn
        centre = np.round(centre * 4) / 4 + random.choice([0, 0, 0.002, 0.008, 0.03])
    count = random.integers(3, 7)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.6, count)) / count
    flat = random.uniform(0.4, 1.8, 2) * np.column_stack([np.cos(angles), np.sin(angles)])
    corners = clipped(centre + flat @ axes[:2], 1, -1e-9, 1)
    keys = {"flange": "FB60x8"} if random.random() < 0.3 else {}
    if random.random() < 0.4:
        keys["stiffeners"] = {"profile": "FB60x6", "spacing_mm": 400, "direction": list(axes[0])}
    return plate(name, corners, **keys)


@cache
def bare_masses(text):
    model = Model.from_data(json.loads(text))
    return masses(weigh(mesh_hull(model, Region(model.extent, half=True)), 2))


def random_model(barge, seed):
    random = np.random.default_rng(seed)
    plates = [random_plate(random, f"p{k}") for k in range(random.integers(1, 5))]
    changes = {
        "mesh.stiffeners": ["beam", "shell-web", "shell"][seed % 3],
        "mesh.size_mm": float(random.choice([250, 400])),
    }
    bare = barge.changed(changes | (LOFTED if seed % 2 else {}))
    return bare, bare.changed({"plate": plates})


def check_seed(barge, seed):
    """Return whether the model of a seed was meshed."""
    bare, model = random_model(barge, seed)
    try:
        structure = mesh_hull(model, Region(model.extent, half=True))
    except HullfemError as error:
        assert re.search(CLEAR_ERROR, str(error)), str(error)
        return False
    assert_conforming(structure)
    assert not free_edges(structure, "strake")[:, :, 1].any()  # The hull is still closed.
    meshed = masses(weigh(structure, 2))
    of_hull = bare_masses(json.dumps(bare.to_data()))
    for entry, mass in of_hull.items():
        assert meshed[entry] == pytest.approx(mass, rel=0.002), entry
    taken_off = masses(take_off(model))
    for entry in {*meshed, *taken_off} - set(of_hull):
        assert meshed[entry] == pytest.approx(taken_off[entry], rel=0.02, abs=1.5), entry
    for entry in model.plates if not model.hull.stations else ():
        corners = np.array(entry.corners_m)
        normal = np.linalg.svd(corners - corners.mean(axis=0)).Vh[2]
        is_square = np.abs(normal).max() > 0.99  # Other members may lie in its place.
        if not is_square and not entry.flange:
            perimeter = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1).sum()
            assert meshed[entry.name] / 2 / KG_PER_M2 == pytest.approx(
                area_in_box(corners), abs=0.005 * perimeter
            )
    return True


def test_random_plates(barge):
    assert check_seed(barge, 4)


@pytest.mark.slow
def test_many_random_plates(barge):
    assert np.mean([check_seed(barge, seed) for seed in (1, 2, 3, 5, 6)]) > 0.7
