import numpy as np
import pytest

import hullfem

CLAMPED = [{"x_m": 0}, {"x_m": 4}]
SHAKEN = [{"type": "gravity"}, {"type": "acceleration", "linear_m_s2": [1, -2, 3]}]
FIELD = np.array([-1, 2, -12.81])


def applied(barge, size, load, **entries):
    changes = {"mesh.size_mm": size, "case": [{"name": "c", "load": load, "support": CLAMPED}]}
    return hullfem.run(barge.changed(changes | entries), variant="base")[0]


def at(point, force):
    return np.array([*force, *np.cross(point, force)])


@pytest.mark.parametrize("size", [170, 400])
@pytest.mark.slow
def test_equipment_loads_its_mounts_exactly_and_stiffens_nothing(barge, size):
    mounts = [[1.13, 0.31, 0], [2.4, 0.31, 0], [1.13, 1.27, 0], [2.4, 1.27, 0]]
    engine = {"name": "engine", "mass_t": 2, "centre_m": [1.7, 0.9, 0.8], "mounts_m": mounts}
    light = engine | {"mass_t": 1e-9}
    with_it, without = (applied(barge, size, SHAKEN, equipment=[e]) for e in (engine, light))
    assert with_it.solution.applied - without.solution.applied == pytest.approx(
        at([1.7, 0.9, 0.8], 2e3 * FIELD), rel=1e-6
    )
    bare = applied(barge, size, SHAKEN)
    assert without.peak("displacement").value == pytest.approx(
        bare.peak("displacement").value, rel=0.05
    )


@pytest.mark.parametrize("size", [170, 400])
def test_a_tank_presses_with_the_weight_and_inertia_of_its_contents(barge, size):
    tank = {
        "name": "oil",
        "x_m": [0, 4],
        "contains_m": [0, 0.5],
        "surface_m": 0.93,
        "density_kg_m3": 900,
    }
    full, empty = applied(barge, size, SHAKEN, tank=[tank]), applied(barge, size, SHAKEN)
    assert full.solution.applied - empty.solution.applied == pytest.approx(
        at([2, 0, 0.465], 900 * 16 * 0.93 * FIELD), rel=1e-6
    )


@pytest.mark.parametrize("size", [170, 400])
def test_wheels_are_exact_on_any_mesh(barge, size):
    places = [[1.23, 0.41], [2.71, -0.07]]
    wheels = {
        "type": "wheels",
        "on": "deck",
        "at_m": places,
        "force_kn": 20,
        "print_m": [0.21, 0.33],
    }
    assert applied(barge, size, wheels).solution.applied == pytest.approx(
        sum(at([*place, 1.5], [0, 0, -20e3]) for place in places), abs=1e-3
    )
