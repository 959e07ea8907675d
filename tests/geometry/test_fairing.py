import numpy as np
import pytest
import shapely
from pytest import approx

import hullfem
from hullfem.geometry.fairing import PARTS, FairHull


def stations(sections):
    return [
        hullfem.Station(x_m=x, points_m=np.asarray(each).tolist()) for x, each in sections.items()
    ]


def wigley_breadth(x, z):
    return 5 * (1 - (x / 50) ** 2) * (1 - (1 - z / 6.25) ** 2)


HEIGHTS = np.linspace(0, 6.25, 5)
WIGLEY = stations(
    {x: np.column_stack([wigley_breadth(x, HEIGHTS), HEIGHTS]) for x in np.linspace(-50, 50, 7)}
)


def test_35_offsets_give_the_wigley_hull_within_15_mm():
    hull = FairHull(WIGLEY, ())
    for x in (-41, -7, 0, 23):
        y, z = hull.at(x).T
        assert y == approx(wigley_breadth(x, z), abs=0.015)


def test_flats_stay_flat_beside_a_round_bilge_and_a_parallel_body_stays_parallel():
    angles = np.radians([0, 22.5, 45, 67.5, 90])
    bilge = np.column_stack([8 + 2 * np.sin(angles), 2 - 2 * np.cos(angles)])
    midship = np.vstack([[0, 0], bilge, [10, 12]])
    shapes = {0: midship * [0.7, 1], 20: midship, 60: midship, 80: midship * [0.5, 1]}
    points = FairHull(stations(shapes), ()).at(33)
    assert points[: PARTS + 1, 1] == approx(0)
    assert points[-PARTS - 1 :, 0] == approx(10)
    assert np.linalg.norm(points[PARTS:-PARTS] - [8, 2], axis=1) == approx(2, abs=0.006)


@pytest.mark.parametrize(
    ("section", "chines"),
    [
        ([(0, 0), (2, 0.5), (2.2, 2)], ()),
        ([(0, 0), (2, 1), (3, 2)], (2,)),
        ([(0, 0), (2, 1), (2, 1), (3, 2)], ()),
    ],
    ids=["sharp", "named", "repeated"],
)
def test_a_knuckle_stays_sharp(section, chines):
    shapes = {0: section, 5: np.multiply(section, 1.1), 10: section}
    points = FairHull(stations(shapes), chines).at(3)
    straight = shapely.LineString(points[::PARTS])
    assert shapely.distance(straight, shapely.points(points)) == approx(0, abs=1e-9)


def wigley_model(faired, **strake):
    shell = {"name": "shell", "thickness_mm": 10, "material": "NV-NS"} | strake
    return hullfem.Model(hull=hullfem.Hull(stations=WIGLEY, faired=faired), strakes=[shell])


@pytest.mark.parametrize(("faired", "error"), [(False, -0.0429), (True, -0.003)])
def test_a_faired_model_displaces_what_the_wigley_hull_does(faired, error):
    table = hullfem.hydrostatics(wigley_model(faired, hull_z_m=(0, 7)), 6.25)
    assert table.records()[0]["volume_m3"] / (6250 * 4 / 9) - 1 == approx(error, abs=0.001)


def test_points_of_a_faired_hull_keep_their_numbers():
    from hullfem.geometry.lofting import course

    model = wigley_model(True, hull_points=(2, 4))
    assert course(model, model.strakes[0], 10).path.joints[[0, -1], 1] == approx(HEIGHTS[[1, 3]])
