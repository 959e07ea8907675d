"""Each source of geometric stiffness, against a closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from hullfem import fem
from validation.grids import beam_line, grid, solid_grid

X, Y, Z, RX, RY, RZ = np.eye(6)
BAR = fem.BeamSection(210e3, 8e4, 100, 1000, 5000, 0, 2000)


def factor(mesh, loads, supports, **more):
    case = fem.Case("", loads, supports, buckling=fem.ModeRange(1), **more)
    return fem.solve(mesh, [case])[0].buckling.values[0]


@pytest.mark.parametrize("deep", [1, 2])
def test_a_web_of_few_elements_buckles_sideways_under_a_moment(deep):
    web = grid(lambda s, t: (1000 * s, 20 * t, 0), 20, deep, fem.ShellSection.isotropic(1e5, 0, 1))
    corners = web.index[[0, 0, -1, -1], [0, -1, 0, -1]]
    couples = fem.NodalLoad(corners, np.outer([10, -10, -10, 10], X))
    forks = [
        fem.Support(web.index[[0, -1]], (2,)),
        fem.Support(corners[0], (0, 1)),
        fem.Support(corners[2], (1,)),
    ]
    by_hand = np.pi * (1e5 * 20 / 12 * 5e4 * 20 / 3) ** 0.5 / (1000 * 200)
    assert factor(web.mesh, [couples], forks) == pytest.approx(by_hand, rel=0.02)


ARM = brentq(lambda k: k * np.tan(k) - 1, 0.1, 1.5) ** 2 * 210e3 * 1000 / 1000**2
"""The buckling load of a cantilever that is pushed through a rigid arm as long as itself."""


@pytest.mark.parametrize("kind", ["rigid", "reversed", "chained", "distributing"])
def test_a_column_is_pushed_through_a_link(kind):
    column = beam_line(BAR, 10, 1000)
    points = np.vstack([column.nodes, [2000, 0, 0], [1300, 200, -100]])
    links = {
        "rigid": fem.rigid_link(points, 10, [11]),
        "reversed": fem.rigid_link(points, 11, [10]),
        "chained": fem.rigid_link(points, 12, [11]) + fem.rigid_link(points, 10, [12]),
        "distributing": fem.distributing_link(points, 11, [10], np.ones((1, 6))),
    }
    mesh = replace(column, nodes=points, equations=links[kind])
    assert factor(mesh, [fem.NodalLoad([11], -X)], [fem.Support([0])]) == pytest.approx(
        ARM, rel=1e-5
    )


def test_a_column_is_pushed_through_its_offset():
    offsets = np.zeros((10, 2, 3))
    offsets[-1, 1, 0] = -1000
    column = beam_line(BAR, 10, 1000, offsets=offsets)
    mesh = replace(column, nodes=np.vstack([column.nodes[:-1], [2000, 0, 0]]))
    assert factor(mesh, [fem.NodalLoad([10], -X)], [fem.Support([0])]) == pytest.approx(
        ARM, rel=1e-5
    )


RING = 210e3 * 10**3 / 12 / (1000**3 * 0.01)
"""E I / R^3 p. A ring buckles at three times this under a fluid, and four under dead pressure."""
both_pressures = pytest.mark.parametrize(("following", "expected"), [(True, 3), (False, 4)])


@both_pressures
@pytest.mark.parametrize("triangles", [False, True])
def test_a_ring_of_shells_under_pressure(following, expected, triangles):
    def surface(s, t):
        return 1000 * np.cos(s * np.pi / 2), 1000 * np.sin(s * np.pi / 2), 50 * t

    ring = grid(surface, 24, 1, fem.ShellSection.isotropic(210e3, 0, 10), triangles)
    held = [
        fem.Support.symmetry(ring.index[0], 1),
        fem.Support.symmetry(ring.index[-1], 0),
        fem.Support(ring.index, (2,)),
    ]
    found = factor(ring.mesh, [ring.surface_load(-0.01)], held, following_pressure=following)
    assert found == pytest.approx(expected * RING, rel=0.01)


@both_pressures
def test_a_ring_of_solids_under_pressure(following, expected):
    def volume(r, s, t):
        return (
            (995 + 10 * r) * np.cos(s * np.pi / 2),
            (995 + 10 * r) * np.sin(s * np.pi / 2),
            50 * t,
        )

    mesh = solid_grid(volume, (1, 12, 1), fem.SolidSection(210e3, 0, integration="reduced"))
    held = [fem.Support(np.flatnonzero(mesh.nodes[:, k] < 1e-9), (k,)) for k in range(3)]
    outside = fem.FaceLoad(np.arange(12), 3, 0.01)
    found = factor(mesh, [outside], held, following_pressure=following)
    assert found == pytest.approx(expected * RING, rel=0.01)


def test_a_ring_whose_edges_are_free_follows_too_and_so_does_a_preload():
    def surface(s, t):
        return 1000 * np.cos(s * np.pi / 2), 1000 * np.sin(s * np.pi / 2), 50 * t

    ring = grid(surface, 24, 1, fem.ShellSection.isotropic(210e3, 0, 10))
    held = [
        fem.Support.symmetry(ring.index[0], 1),
        fem.Support.symmetry(ring.index[-1], 0),
        fem.Support(ring.index[0, 0], (2,)),
    ]
    preload = fem.Case("", [ring.surface_load(-0.01 * RING)], held)
    found = factor(ring.mesh, [ring.surface_load(-0.01)], held, preload=preload)
    assert found == pytest.approx(2 * RING, rel=0.01)


def test_pressure_on_the_end_of_a_free_column_gives_the_load_of_euler():
    mesh = solid_grid(
        lambda r, s, t: (40 * r, s, t), (12, 1, 1), fem.SolidSection(12, 0), node_count=8
    )
    root = [fem.Support(np.flatnonzero(mesh.nodes[:, 0] == 0))]
    case = fem.Case("", [fem.FaceLoad([11], 3, 1.0)], root, buckling=fem.ModeRange(1))
    (solution,) = fem.solve(mesh, [case])
    assert solution.pressure_kept_direction
    assert solution.buckling.values[0] == pytest.approx(np.pi**2 / 80**2, rel=0.01)
