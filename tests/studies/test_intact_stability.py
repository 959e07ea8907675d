from math import atan, degrees

import pytest

import hullfem
from hullfem.studies.intact_stability import stability

BARGE = """
format = 1
hull = { x_m = [0, 12] }
mesh = { size_mm = 2000 }
strake = [
    { name = "shell", points_m = [[0, 0], [2, 0], [2, 3]], thickness_mm = 12, material = "A" },
    { name = "deck", points_m = [[2, 3], [0, 3]], thickness_mm = 12, material = "A" },
]
mass = { name = "ballast", on = "shell", mass_t = 50, z_m = [0, 0.001] }
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "barge.toml").write_text(BARGE)
    return tmp_path / "barge.toml"


def values(found):
    return {row["quantity"]: row["value"] for row in found.particulars.records()}


@pytest.mark.slow
def test_a_barge_passes_until_an_opening_to_port_floods_it(path):
    tight = stability(path)
    assert tight.verdict == "pass"
    assert "Downflooding" in tight.not_judged[0]
    mass = values(tight)["displacement"]
    draught = mass / 1.025 / 48
    wind = 504 * 12 * (3 - draught) * 1.5 / (9810 * mass)
    assert values(tight)["lever of the steady wind"] == pytest.approx(wind)

    leaky = stability(path, flooding_points_m=[[6, 2, 2]])
    assert (leaky.side, leaky.verdict) == ("port", "fail")
    assert leaky.flooding_deg == pytest.approx(degrees(atan((2 - draught) / 2)), abs=0.01)
    assert leaky.levers == pytest.approx(tight.levers)


@pytest.mark.slow
def test_an_open_hull_floods_at_its_gunwale_and_a_part_of_a_ship_never_passes(path):
    path.write_text("\n".join(line for line in BARGE.splitlines() if '"deck"' not in line))
    found = stability(path, changes={"vessel.length_m": 30})
    assert found.flooding_deg == pytest.approx(values(found)["heel at which the deck edge dips"])
    assert 30 < found.flooding_deg < 50
    assert found.verdict == "incomplete"


@pytest.mark.slow
def test_a_weight_off_the_centreline_is_judged_on_its_own_side(path):
    mounts = [[0, 2, 3], [12, 2, 3], [6, 0, 3]]
    winch = {"name": "winch", "mass_t": 3, "centre_m": [6, 1.5, 3], "mounts_m": mounts}
    found = stability(path, changes={"equipment": [winch]})
    assert found.side == "port"
    upright = found.table().records()[0]
    assert upright["gz_m"] == pytest.approx(-3 * 1.5 / values(found)["displacement"], abs=1e-4)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"wind_area_m2": 10}, "together"),
        ({"flooding_points_m": [[1, 2]]}, "x, y and z"),
        ({"flooding_angle_deg": -5}, "from 0 to 180"),
    ],
)
def test_bad_options_are_named(path, given, words):
    with pytest.raises(hullfem.InputError, match=words):
        stability(path, **given)
