"""Nonlinear decks against closed forms and CalculiX's solids, and what they refuse."""

import json

import meshio
import numpy as np
import pytest

import hullfem
from hullfem.errors import InputError, SolveError
from validation.collapse import decks
from validation.collapse.plates import CLAMPED

slow = pytest.mark.slow
# A rod of unit area and length 100. It yields at 200, and hardens by 10,000 per plastic strain.
ROD = """*Node
1, 0
2, 100
*Element, type=T3D2, elset=rod
1, 1, 2
*Solid Section, elset=rod, material=steel
1.
*Material, name=steel
*Elastic
200000., 0.3
*Plastic
200., 0.
1200., 0.1
*Boundary
1, 1, 3
2, 2, 3
"""
# Half of a shallow arch of two rods. It snaps through at 2 EA h³ / (3√3 L³) / 2 = 38.3.
ARCH = (
    ROD.replace("2, 100", "2, 100, 10")
    .replace("*Plastic\n200., 0.\n1200., 0.1\n", "")
    .replace("2, 2, 3", "2, 1\n2, 3")
)
SOL_106 = """SOL 106
CEND
SPC=1
NLPARM=1
SUBCASE 1
LOAD=1
SUBCASE 2
BEGIN BULK
NLPARM,1,5,,AUTO,,,UPW,YES
GRID,1,,0.,0.,0.
GRID,2,,100.,0.,0.
CONROD,1,1,2,1,1.
MAT1,1,200000.,,0.3
MATS1,1,,PLASTIC,10000.,1,1,200.
SPC1,1,123456,1
SPC1,1,23456,2
FORCE,1,2,,300.,1.,0.,0.
"""
TABULATED = SOL_106.replace(",,PLASTIC,10000.,", ",7,PLASTIC,,")


def step(*lines, options="", static="*Static"):
    return "\n".join([f"*Step{options}", static, *lines, "*End Step\n"])


@pytest.fixture
def run(tmp_path):
    def solve(text, **options):
        path = tmp_path / ("deck.bdf" if text.startswith("SOL") else "deck.inp")
        path.write_text(text)
        return hullfem.run(path, **options)

    return solve


def stretches(results):
    return [each.displacement[1, 0] for each in results]


@slow
@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([["*Cload", "2, 1, 300."], ["*Cload", "2, 1, 0."], []], [1.15, 1.0, 1.0]),
        ([["*Cload", "2, 1, 300."], ["*Cload, op=new"], ["*Cload", "2, 1, -310."]], [1.15, 1, 0.745]),
        ([["*Boundary", "2, 1, 1, 1.15"], ["*Boundary, op=new", "1, 1, 3", "2, 2, 3"]], [1.15, 1]),
        ([["*Cload", "2, 1, 300."], ["*Boundary", "2, 1, 1, 1.1"]], [1.15, 1.1]),
        ([["*Amplitude, name=a", "0,0, .3,1, 1,.5", "*Cload, amplitude=a", "2, 1, 300."]], [1.075]),
        ([["*Amplitude, name=a", "0,1, 1,0", "*Cload, amplitude=a", "2, 1, 300."]], [1.0]),
        (
            [["*Amplitude, name=a, time=total time", "0,0, 1.5,1, 2,0", "*Cload, amplitude=a", "2, 1, 300."], []],
            [0.1, 1.0],
        ),
    ],
)  # fmt: skip
def test_each_step_goes_on_from_the_state_that_the_last_one_left(run, steps, expected):
    results = run(ROD + "".join(step(*lines) for lines in steps))
    assert stretches(results) == pytest.approx(expected, rel=1e-5)
    assert all(each.solution.imbalance < 1e-5 for each in results if each.solution.loads.any())


@slow
def test_a_chosen_step_is_reached_through_the_others_and_is_stored_with_its_path(run, tmp_path):
    text = ROD + step("*Cload", "2, 1, 300.") + step("*Cload, op=new")
    assert run(text, case="step-1")[0].nonlinear.first_yield == pytest.approx(2 / 3)
    run(text, case="step-2", out=tmp_path / "out")
    (case,) = json.loads((tmp_path / "out/summary.json").read_text())["cases"]
    assert case["nonlinear"]["permanent_set"] == pytest.approx(1.0)
    vtu = meshio.read(tmp_path / "out" / case["vtu"])
    assert vtu.point_data["displacement"][1, 0] == pytest.approx(1.0)
    assert vtu.cell_data["plastic_strain"][0] == pytest.approx([0.01])
    assert hullfem.open_results(tmp_path / "out")[0].nonlinear.deflections[0] == pytest.approx(1.15)


@slow
def test_a_step_that_does_not_converge_keeps_its_path_and_ends_the_history(run):
    text = ROD.replace("1200., 0.1\n", "") + step("*Cload", "2, 1, 400.") + step("*Cload, op=new")
    results = run(text)
    (result,) = results
    assert result.nonlinear.factors[-1] == pytest.approx(0.5, abs=1e-3)
    assert result.nonlinear.ultimate_factor is None
    assert "not a collapse load" in results.doubts[-1] and not results.passed
    assert "step-2" in results.not_judged[0]
    with pytest.raises(SolveError, match="step-1 stops"):
        run(text, case="step-2")


@slow
@pytest.mark.parametrize(("end", "drop"), [(", 2, 2, -20.", 20.0), ("2.", 23.3), ("", None)])
def test_riks_passes_the_snap_of_an_arch_and_stops_where_it_is_told(run, end, drop):
    riks = f"*Static, riks\n0.05, 1., , , {end}"
    (result,) = run(ARCH + step("*Cload", "2, 2, -50.", options=", nlgeom", static=riks))
    assert not result.nonlinear.failure
    if drop:
        assert -result.displacement[1, 1] == pytest.approx(drop, rel=0.01)
    if end != "2.":
        assert 50 * result.nonlinear.ultimate_factor == pytest.approx(38.1, rel=0.005)


@slow
def test_without_nlgeom_a_deck_that_may_yield_has_small_displacements(run):
    strong = ARCH.replace("*Boundary", "*Plastic\n1e6\n*Boundary") + step("*Cload", "2, 2, -50.")
    linear = run(ARCH + step("*Cload", "2, 2, -50."))[0]
    assert run(strong)[0].displacement == pytest.approx(linear.displacement)


@slow
def test_a_pipe_reaches_its_plastic_moment(run):
    section = "*Beam Section, elset=rod, material=steel, section=pipe\n10., 1."
    text = (
        ROD.replace("T3D2", "B31")
        .replace("1200., 0.1\n", "")
        .replace("1, 1, 3\n2, 2, 3", "1, 1, 6")
    )
    text = text.replace("*Solid Section, elset=rod, material=steel\n1.", section)
    (result,) = run(text + step("*Boundary", "2, 6, 6, 0.2"))
    assert result.nonlinear.forces[-1] == pytest.approx(200 * 4 / 3 * (10**3 - 9**3), rel=0.005)


@slow
@pytest.mark.parametrize(
    "text", [SOL_106, TABULATED + "TABLES1,7\n,0.,0.,.001,200.,.00625,250.,ENDT\n"]
)
def test_sol_106_yields_by_a_slope_or_by_a_table(run, text):
    assert stretches(run(text)) == pytest.approx([1.15, 1.0], rel=1e-5)


@slow
@pytest.mark.parametrize("write", [decks.abaqus, decks.nastran])
def test_a_clamped_plate_deflects_and_sets_as_calculix_s_solids_do(run, write):
    loaded, unloaded = run(write(CLAMPED["long"], count=10))
    assert np.abs(loaded.displacement).max() == pytest.approx(9.184, rel=0.04)
    assert unloaded.nonlinear.permanent_set == pytest.approx(6.306, rel=0.1)
    assert loaded.solution.imbalance < 1e-5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ROD.replace("*Plastic", "*Plastic, hardening=kinematic") + step(), "kinematic hardening"),
        (ROD.replace("*Plastic", "*Plastic, hardening=combined") + step(), "HARDENING=COMBINED"),
        (ROD.replace("1200., 0.1", "150., 0., 300.") + step(), "dependence on temperature"),
        (ROD.replace("1200.", "100.") + step(), r"line 11: \*PLASTIC: .* may not fall"),
        (ROD + step("*Temperature", "2, 50."), "temperature in a nonlinear analysis"),
        (ROD + step("*Cload, follower", "2, 1, 1.", options=", nlgeom"), "turns with its node"),
        (ROD + step() + step(options=", perturbation"), "a perturbation of the state"),
        (SOL_106.replace("PLASTIC", "NLELAST"), "TYPE NLELAST"),
        (SOL_106.replace("10000.,1,1", "10000.,1,2"), "kinematic hardening"),
        (SOL_106.replace("10000.,1,1", "10000.,2,1"), "yield function"),
        (SOL_106.replace("NLPARM=1", "NLPARM=4"), "no NLPARM 4"),
        (SOL_106 + "PARAM,LGDISP,1\nFORCE1,1,2,1.,1,2\n", "turns with its grids"),
        (TABULATED, "no TABLES1 7"),
        (TABULATED + "TABLES1,7\n,0.,0.,.002,200.,.1,250.,ENDT\n", "first slope"),
    ],
)
def test_what_is_not_supported_is_refused(run, text, words):
    with pytest.raises(InputError, match=words):
        run(text)
