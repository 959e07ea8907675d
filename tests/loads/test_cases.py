import numpy as np
import pytest

import hullfem
from hullfem import InputError

CLAMPED = [{"x_m": 0}, {"x_m": 4}]


def run(barge, *cases):
    return hullfem.run(barge.changed({"case": list(cases)}), variant="base")


def at(point, force):
    return 1e3 * np.array([*force, *np.cross(point, force)])


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        (
            {
                "type": "pressure",
                "on": "deck",
                "pressure_kpa": 10,
                "x_m": [0.33, 1.33],
                "y_m": [0.1, 0.8],
            },
            at([0.83, 0.45, 1.5], [0, 0, -7]),
        ),
        (
            {
                "type": "pressure",
                "on": "deck",
                "pressure_kpa": 10,
                "y_m": [0.1, 0.8],
                "mirror": True,
                "side": "inside",
            },
            at([2, 0, 0], [0, 0, 56]),
        ),
        (
            {
                "type": "pressure",
                "on": "deck",
                "force_kn": 9,
                "x_m": [1, 1.1],
                "direction": [0, 2, 0],
            },
            at([1.05, 0, 1.5], [0, 9, 0]),
        ),
        (
            {"type": "hydrostatic", "on": "plating", "surface_m": 0.9},
            at([2, 0, 0], [0, 0, 1.025 * 9.81 * 0.9 * 16]),
        ),
        (
            {"type": "hydrostatic", "on": "side", "surface_m": 0.9, "y_m": [0, 3]},
            at([2, 2, 0.3], [0, -1.025 * 9.81 * 0.405 * 4, 0]),
        ),
        (
            {
                "type": "line",
                "from_m": [0.5, -1, 1.5],
                "to_m": [2.9, 0.8, 1.5],
                "force_kn_m": [1, 0, -2],
            },
            at([1.7, -0.1, 1.5], [3, 0, -6]),
        ),
        (
            {
                "type": "point",
                "at_m": [1.1, 2, 0.7],
                "force_kn": [0, 1, 2],
                "repeat": 3,
                "step_m": 0.4,
            },
            at([1.5, 2, 0.7], [0, 3, 6]),
        ),
    ],
)
def test_each_load_is_exact_in_force_and_moment(barge, load, expected):
    solution = run(barge, {"name": "c", "load": load, "support": CLAMPED})[0].solution
    assert solution.applied == pytest.approx(expected, abs=1e-4)
    assert solution.reaction == pytest.approx(-expected, abs=1e-3)


def test_an_acceleration_pulls_the_mass_back(barge):
    results = run(
        barge,
        {
            "name": "c",
            "load": {"type": "acceleration", "linear_m_s2": [0, 2, 0]},
            "support": {"x_m": 0, "fix": "pinned"},
        },
    )
    assert results[0].solution.applied[1] == pytest.approx(
        -2 * sum(w.mass for w in results.weights["base"])
    )


def test_a_half_model_refuses_a_sideways_acceleration(barge):
    with pytest.raises(InputError, match='Use breadth = "full"'):
        run(
            barge,
            {
                "name": "c",
                "breadth": "half",
                "load": {"type": "acceleration", "linear_m_s2": [0, 2, 0]},
                "support": CLAMPED,
            },
        )


def test_a_combination_sums_loads_and_displacements(barge):
    def held(lift):
        return [{"x_m": 0}, {"x_m": 4, "fix": "uz", "displacement_mm": lift}]

    weight, lifted, both = run(
        barge,
        {"name": "weight", "load": {"type": "gravity"}, "support": held(0)},
        {"name": "lifted", "support": held(0.5)},
        {"name": "both", "combine": {"weight": 1.2, "lifted": -2}},
    )
    assert both.displacement == pytest.approx(
        1.2 * weight.displacement - 2 * lifted.displacement, abs=1e-12
    )
    assert lifted.displacement_at([4, 2, 0])[2] == pytest.approx(5e-4)


@pytest.mark.slow
def test_the_jumbocat_gets_mongs_loads_and_balances(root):
    coarse = {"mesh.size_mm": 1000, "mesh.stiffeners": "beam", "case.slamming.mesh_size_mm": 400}
    results = hullfem.run(root / "models/jumbocat60.toml", variant="floating", changes=coarse)
    applied = {
        (r.name, f.name): f.applied / 1e3 for r in results for f in r.setup.figures if f.applied
    }
    assert applied == pytest.approx(
        {
            ("slamming", "slamming force, upward"): 82.3 * 3.7,
            ("split-inward", "still-water transverse moment"): 4800,
            ("split-inward", "split force, outward"): -1889,
            ("split-inward", "transverse bending moment"): -3473,
            ("split-outward", "still-water transverse moment"): 4800,
            ("split-outward", "split force, outward"): 1889,
            ("split-outward", "transverse bending moment"): 13073,
            ("torsion", "pitch-connecting moment"): 38406,
            ("torsion", "torsional moment"): 21848.8,
        },
        rel=1e-3,
    )
    assert all(result.solution.imbalance < 1e-6 for result in results)
    torsion = results["torsion"]
    assert np.abs(torsion.solution.reactions).max() < 1e-6 * 1707e3
    assert torsion.cut([27.5, 0, 0])[3] == pytest.approx(21848.8e3, rel=1e-3)
    assert abs(torsion.cut([27.5, 0, 0], (0, 1, 0))[4]) == pytest.approx(38406e3, rel=1e-3)
    assert {
        c.group: c.allowable for c in results["slamming"].checks if c.peak.field == "von_mises"
    } == pytest.approx({"plating": 105.6e6, "stiffeners": 96e6, "frames": 120e6})


def test_a_rule_names_the_particular_that_it_lacks(barge):
    with pytest.raises(InputError, match='needs "length_m". Add it under'):
        run(barge, {"name": "c", "rule": "dnv-hslc.bottom-slamming"})


@pytest.mark.slow
def test_transverse_bending_doubles_the_still_water_moment(catamaran):
    model = catamaran.changed(
        {"case": [{"name": "c", "rule": "dnv-hslc.transverse-bending"}], "mesh.size_mm": 600}
    )
    result = hullfem.run(model)[0]
    assert -result.solution.reaction[3] == pytest.approx(2 * 4.91 * 70e3 * (2.9 - 0.4 * 8**0.88))
