import pytest

import hullfem
from hullfem.rules import dnv_hslc, ice, rina_hsc
from hullfem.units import KNOT

VESSEL = {"length_m": 8, "breadth_m": 4, "draught_m": 0.8, "displacement_t": 15, "speed_kn": 25}
CRAFT = dnv_hslc.Craft(8, 4, 0.8, 15e3, 25 * KNOT)


def run(barge, rule, **changes):
    changes |= {
        "strake.material": "5083-H321",
        "bulkhead.material": "5083-H321",
        "strake.deck.cargo_t_m2": 0.5,
    }
    changes |= {
        "vessel": VESSEL | {"ice_class": "1C", "power_kw": 500},
        "case": [{"name": "set", "rule": rule}],
    }
    return hullfem.run(barge.changed(changes), variant="base", case="set")


@pytest.mark.slow
def test_a_rule_set_gives_each_of_its_cases_with_the_right_resultant(barge):
    results = {r.name.removeprefix("set: "): r for r in run(barge, "rina-hsc.all")}
    force = {name: result.solution.applied[:3] for name, result in results.items()}
    assert force["sea-pressure"][2] == pytest.approx(8 * rina_hsc.sea_pressure(CRAFT, 2, 0))
    assert force["slamming"][2] == pytest.approx(
        2 * rina_hsc.impact_pressure(CRAFT, 4, 2, "frame"), rel=1e-3
    )
    assert force["one-sided-slamming"][2] == pytest.approx(
        2 * rina_hsc.impact_pressure(CRAFT, 2, 2, "frame"), rel=1e-3
    )
    assert force["deck-cargo"][2] == pytest.approx(-8 * rina_hsc.deck_pressure(CRAFT, 6905, 2))
    assert force["flooded-bulkhead"][0] == pytest.approx(9810 * 2 * 1.5**2 / 2)
    assert force["racking"][1] / force["racking"][2] == pytest.approx(
        rina_hsc.transverse_acceleration(CRAFT, 0.7) / 9.81
    )
    for name, sign in (("hogging", 1), ("sagging", -1)):
        assert 2 * results[name].cut([2, 0, 0])[4] == pytest.approx(
            sign * rina_hsc.impact_moment(CRAFT)
        )


@pytest.mark.slow
def test_the_ice_patch_moves_along_the_belt_and_the_envelope_names_the_worst(barge):
    results = run(barge, "ice.belt")
    force = 1.8 * 0.22 * ice.class_pressure("1C", "midbody", 15e3, 500e3, 1)
    forces = [result.solution.applied[1] for result in results]
    assert forces[:21] == pytest.approx([-force] * 21)
    # The plate fields are 0.5 m wide, and so loaded over 0.85 m. The web frames are over 2 m.
    lengths = sorted({round((each / force) ** 2, 6) for each in forces[21:]})
    assert lengths == [0.85, 2]
    worst = max(results, key=lambda result: result.utilisation)
    envelope = results.envelope()
    assert envelope.governing()[worst.governing().peak.element] == worst.name
