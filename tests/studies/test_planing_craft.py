import sys

import pytest

import hullfem
from hullfem.studies.planing_craft import planing
from hullfem.units import KNOT

FOOT = 0.3048
POUND_KN = 4.44822e-3
SAVITSKY = {
    "speeds_kn": 67.5 * FOOT / KNOT,
    "mass_t": 60000 * POUND_KN / 9.81,
    "beam_m": 14 * FOOT,
    "deadrise_deg": 10,
    "lcg_m": 29 * FOOT,
    "vcg_m": 2 * FOOT,
    "density_kg_m3": 1.94 * 515.379,
    "viscosity_m2_s": 1e-5 * FOOT**2,
}


@pytest.mark.parametrize(
    ("thrust", "trim", "pounds"),
    [({"thrust_angle_deg": 4, "thrust_arm_m": 0.5 * FOOT}, 2.3, 9095), ({}, 2.23, 9010)],
)
def test_tables_1_and_2_of_savitsky_1964(thrust, trim, pounds):
    found = planing(**SAVITSKY, **thrust)
    (row,) = found.table.records()
    assert row["trim_deg"] == pytest.approx(trim, rel=0.03)
    assert row["resistance_kn"] == pytest.approx(pounds * POUND_KN, rel=0.03)
    assert not found.doubts


def test_impacts_follow_savitsky_and_brown_and_name_the_range_that_is_left():
    found = planing(**SAVITSKY, length_m=64 * FOOT, wave_height_m=7 * FOOT)
    (row,) = found.table.records()
    speed_ratio = row["speed_kn"] / 8
    load = 60000 / (1.94 * 32.185 * 14**3)
    at_centre = 0.0104 * 0.584 * row["trim_deg"] / 4 * 4 / 3 * speed_ratio**2 * 64 / 14 / load
    assert row["impact_at_centre_g"] == pytest.approx(at_centre, rel=1e-3)
    at_bow = at_centre * (1 + 3.8 * (64 / 14 - 2.25) / speed_ratio)
    assert row["impact_at_bow_g"] == pytest.approx(at_bow, rel=1e-3)
    assert row["in_range"] == "no"
    (doubt,) = found.doubts
    assert "outside the 3 to 7 of the impact formula" in doubt


@pytest.mark.slow
def test_a_model_gives_its_particulars_and_its_bottom(tmp_path):
    found = planing(hullfem.new("workboat", tmp_path / "boat.toml"), lcg_m=6, vcg_m=1.2)
    mass, beam, deadrise = (row["value"] for row in found.particulars.records()[:3])
    assert (mass, beam, deadrise) == pytest.approx((17, 3.9, 17.64), abs=0.01)
    assert found.table.records()[0]["speed_kn"] == 22


@pytest.mark.slow
def test_a_part_of_a_ship_gives_no_centre_and_twin_hulls_are_refused(catamaran):
    with pytest.raises(hullfem.InputError, match="Give --lcg-m, --vcg-m"):
        planing(catamaran)
    with pytest.raises(hullfem.InputError, match="twin hulls"):
        planing(catamaran, lcg_m=10, vcg_m=2)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"beam_m": None}, "Give --beam-m"),
        ({"wave_height_m": 1}, "Give --length-m"),
        ({"mass_t": float("nan")}, "--mass-t is nan"),
        ({"speeds_kn": [20, -3]}, "--speed-kn is -3"),
        ({"lcg_m": 0.05}, "no trim"),
    ],
)
def test_bad_particulars_are_named(change, words):
    with pytest.raises(hullfem.HullfemError, match=words):
        planing(**SAVITSKY | change)


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "openplaning", None)
    with pytest.raises(hullfem.InputError, match=r'pip install "\.\[planing\]"'):
        planing(**SAVITSKY)
