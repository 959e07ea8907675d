"""The judged stresses on coarse meshes, beside closed forms.

Plate values are from Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells (1959), tables 8
and 35, with Poisson's ratio 0.3.
"""

import numpy as np
import pytest

import hullfem
from hullfem.model.model import Model
from hullfem.model.profiles import Profile

PRESSURE = 50e3
THICKNESS = 0.01
UNIFORM = {"type": "pressure", "on": "plate", "pressure_kpa": PRESSURE / 1e3}
PER_MOMENT = 6 / THICKNESS**2


def slow(value):
    return pytest.param(value, marks=pytest.mark.slow)


def solved(length, breadth, fixes, size_mm, loads=(UNIFORM,), strake=None, mesh=None, **entries):
    """A level plate, with a support or None at its aft, forward, first and second side."""
    edges = [{"x_m": 0}, {"x_m": length}, {"y_m": 0}, {"y_m": breadth}]
    supports = [edge | {"fix": fix} for edge, fix in zip(edges, fixes, strict=True) if fix]
    plate = {"name": "plate", "points_m": [[0, 0], [breadth, 0]], "inside": "up", "material": "A"}
    model = {
        "format": 1,
        "name": "plate",
        "hull": {"x_m": [0, length], "symmetric": False},
        "mesh": {"size_mm": size_mm} | (mesh or {}),
        "strake": [plate | {"thickness_mm": 1e3 * THICKNESS} | (strake or {})],
        "case": [{"name": "p", "panel_buckling": False, "load": loads, "support": supports}],
    }
    return hullfem.run(Model.model_validate(model | entries))[0]


def normal(result, group="plating"):
    return np.abs(result.judged_stress("normal")[result.structure.select(group)]).max()


@pytest.mark.parametrize("size_mm", [1000, slow(300), slow(80)])
@pytest.mark.parametrize(
    ("length", "fix", "moment"),
    [(0.6, "all", 0.0513), (1.2, "all", 0.0829), (0.6, "pinned", 0.0479), (1.2, "pinned", 0.1017)],
)
def test_a_rectangle_under_pressure(length, fix, moment, size_mm):
    result = solved(length, 0.6, [fix] * 4, size_mm)
    assert normal(result) == pytest.approx(PER_MOMENT * moment * PRESSURE * 0.6**2, rel=0.02)


def test_the_sag_of_a_field_between_its_edges():
    bending = solved(0.6, 0.6, ["all"] * 4, 300).local_bending
    rigidity = 206e9 * THICKNESS**3 / (12 * 0.91)
    assert bending.deflection == pytest.approx(0.00126 * PRESSURE * 0.6**4 / rigidity, rel=0.01)
    assert bending.breadth == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("second_side", "moment"),
    [("all", 1 / 12), ("pinned", 1 / 8), ("symmetry", 1 / 3), (None, 1 / 2)],
)
def test_a_strip_with_each_kind_of_edge(second_side, moment):
    result = solved(0.6, 0.3, ["symmetry", "symmetry", "all", second_side], 300)
    assert normal(result) == pytest.approx(PER_MOMENT * moment * PRESSURE * 0.3**2, rel=0.01)


def test_a_clamped_strip_under_a_rising_pressure():
    water = {"type": "hydrostatic", "on": "plate", "surface_m": 0.6, "density_kg_m3": 1e4 / 9.81}
    upright = {"points_m": [[0, 0], [0, 0.6]], "inside": "outboard"}
    supports = [{"x_m": x, "fix": "symmetry"} for x in (0, 1)] + [{"z_m": 0}, {"z_m": 0.6}]
    case = {"name": "p", "panel_buckling": False, "load": [water], "support": supports}
    result = solved(1, 0.6, [None] * 4, 600, strake=upright, case=[case])
    assert normal(result) == pytest.approx(PER_MOMENT * 6e3 * 0.6**2 / 20, rel=0.01)


def test_a_loaded_field_beside_an_unloaded_one_is_not_clamped():
    supports = [{"x_m": x, "fix": "symmetry"} for x in (0, 0.5)]
    supports += [{"y_m": y, "fix": "pinned"} for y in (0, 0.5, 1)]
    case = {"name": "p", "load": [UNIFORM | {"y_m": [0, 0.5]}], "support": supports}
    result = solved(0.5, 1, [None] * 4, 500, case=[case | {"panel_buckling": False}])
    assert normal(result) == pytest.approx(PER_MOMENT * 49 / 512 * PRESSURE * 0.5**2, rel=0.01)


@pytest.mark.parametrize("size_mm", [600, slow(170)])
def test_a_wheel_that_is_smaller_than_an_element(size_mm):
    """Navier's double series gives the moment under it."""
    x, y, half = 0.5, 0.25, 0.06
    wheel = {"type": "wheels", "on": "plate", "at_m": [[x, y]], "force_kn": 10}
    result = solved(1.2, 0.6, ["pinned"] * 4, size_mm, [wheel | {"print_m": [2 * half] * 2}])
    a = np.arange(1, 400)[:, None] * np.pi / 1.2
    b = np.arange(1, 200) * np.pi / 0.6
    shares = (
        np.sin(a * x) ** 2
        * np.sin(b * y) ** 2
        * np.sinc(a * half / np.pi)
        * np.sinc(b * half / np.pi)
    )
    moment = 4 * 10e3 / (1.2 * 0.6) * (shares * (b**2 + 0.3 * a**2) / (a**2 + b**2) ** 2).sum()
    assert normal(result) == pytest.approx(PER_MOMENT * moment, rel=0.03)


def test_curved_plating_carries_its_pressure_as_a_membrane():
    """A tube has the hoop stress p r / t. Flat plating of this breadth would have 30 times that."""
    arc = {"points_m": [[0, 0], [0.5, 0.5]], "arc_radius_m": 0.5}
    supports = [
        {axis: at, "fix": "symmetry"}
        for axis, at in [("x_m", 0), ("x_m", 1), ("y_m", 0), ("z_m", 0.5)]
    ]
    case = {"name": "p", "panel_buckling": False, "load": [UNIFORM], "support": supports}
    result = solved(1, 0.5, [None] * 4, 200, strake=arc, case=[case])
    assert normal(result) == pytest.approx(PRESSURE * 0.5 / THICKNESS, rel=0.5)


def stiffened(profile, ends, size_mm, idealisation):
    row = {"stiffeners": {"profile": profile, "positions_mm": [250]}}
    fixes = [*ends, "symmetry", "symmetry"]
    return solved(3, 0.5, fixes, size_mm, strake=row, mesh={"stiffeners": idealisation})


@pytest.mark.parametrize("idealisation", ["beam", slow("shell-web"), slow("shell")])
@pytest.mark.parametrize("size_mm", [3000, 1500, 500])
@pytest.mark.parametrize(("end", "moment"), [("all", 1 / 12), (["uy", "uz", "rx"], 1 / 8)])
def test_a_stiffener_of_one_two_or_six_elements(end, moment, size_mm, idealisation):
    result = stiffened("T160x8+60x10", ["all", end], size_mm, idealisation)
    modulus = Profile.parse("T160x8+60x10").with_plating(0.5, THICKNESS)[1]
    by_hand = moment * PRESSURE * 0.5 * 3**2 / modulus
    assert normal(result, "stiffeners") == pytest.approx(by_hand, rel=0.07)


def test_a_flange_that_bends_sideways_is_reported_apart():
    tee, angle = (stiffened(f"{kind}160x8+60x10", ["all"] * 2, 500, "beam") for kind in "TL")
    assert tee.peak("flange_sideways").value < 1e4
    assert angle.governing("stiffeners").sideways == angle.peak("flange_sideways").value > 20e6
    assert normal(angle, "stiffeners") > 1.1 * normal(tee, "stiffeners")


@pytest.mark.parametrize("size_mm", [3000, slow(400)])
@pytest.mark.parametrize("x", [1.5, 0.3])
def test_a_point_load_keeps_its_kink_and_its_step(x, size_mm):
    row = {"stiffeners": {"profile": "T160x8+60x10", "positions_mm": [250]}}
    fixes = ["pinned", ["uy", "uz", "rx"], "symmetry", "symmetry"]
    load = {"type": "point", "at_m": [x, 0.25, 0], "force_kn": [0, 0, 10]}
    result = solved(3, 0.5, fixes, size_mm, [load], row, {"stiffeners": "beam"})
    modulus = Profile.parse("T160x8+60x10").with_plating(0.5, THICKNESS)[1]
    reaction = 10e3 * (3 - x) / 3
    assert normal(result, "stiffeners") == pytest.approx(reaction * x / modulus, rel=0.07)
    # V Q / (I t) by hand, with 400 mm of plating.
    shear = result.judged_stress("shear")[result.structure.select("stiffeners")].max()
    assert shear == pytest.approx(reaction * 0.844e3, rel=0.05)
