"""A model's nonlinear cases: against closed forms, and in their verdicts, files and window."""

import json

import numpy as np
import pytest

import hullfem
from hullfem.errors import InputError
from hullfem.fem.nonlinear import newton
from hullfem.model.nonlinear import Nonlinear
from hullfem.studies.nonlinear.initial_shapes import initial_shape
from hullfem.studies.nonlinear.metals import aluminium, element_metals
from hullfem.views.state import State
from hullfem.views.subjects import solved_subjects

slow = pytest.mark.slow
PLASTIC_KPA = 8 * 600e3 * 0.02**2 / 4 / 0.4**2
"""The pressure at which a hinge forms in the strip, 8 Mp / L²."""


def strip(share, **settings):
    """A simply supported strip of a steel that does not harden, under a share of that pressure."""
    plate = {"name": "plate", "points_m": [[0, 0], [0.01, 0]], "inside": "up", "thickness_mm": 20}
    case = {
        "name": "pressed",
        "nonlinear": {"imperfection": "none", "plastic_strain_limit": 0.02} | settings,
        "load": [{"type": "pressure", "on": "plate", "pressure_kpa": share * PLASTIC_KPA}],
        "support": [{"x_m": 0, "fix": ["ux", "uy", "uz"]}, {"x_m": 0.4, "fix": ["uy", "uz"]}],
    }
    return hullfem.Model.model_validate(
        {
            "hull": {"x_m": [0, 0.4], "symmetric": False},
            "mesh": {"size_mm": 20},
            "material": [{"name": "hard", "kind": "steel", "yield_mpa": 600, "poisson": 0.0}],
            "strake": [plate | {"material": "hard"}],
            "case": [case],
        }
    )


def deck(size_mm, material="NV-36", stiffeners="shell-web", **keys):
    """Three fields of plating between two flat bars, shortened along them."""
    plate = {"name": "deck", "points_m": [[0, 0], [1.8, 0]], "inside": "up", "thickness_mm": 10}
    plate |= {"material": material, "stiffeners": {"profile": "FB150x12", "spacing_mm": 600}}
    supports = [{"x_m": 0}, {"y_m": 0, "fix": "uz"}, {"y_m": 1.8, "fix": "uz"}]
    supports += [
        {"x_m": 1.8, "fix": ["uy", "uz"]},
        {"x_m": 1.8, "fix": "ux", "displacement_mm": -1},
    ]
    return hullfem.Model.model_validate(
        {
            "hull": {"x_m": [0, 1.8], "symmetric": False},
            "mesh": {"size_mm": size_mm, "stiffeners": stiffeners},
            "strake": [plate],
            "case": [{"name": "push", "support": supports} | keys],
        }
    )


@pytest.fixture(scope="module")
def yielded(tmp_path_factory):
    model = strip(0.9, required_factor=1.05)
    return hullfem.run(model, out=tmp_path_factory.mktemp("yielded"))


@slow
def test_a_strip_yields_at_two_thirds_of_its_plastic_load_and_passes_by_its_capacity(yielded):
    (result,) = hullfem.open_results(yielded.folder)
    path = result.nonlinear
    assert 0.9 * path.first_yield == pytest.approx(2 / 3, rel=0.02)
    assert 0.9 * path.capacity == pytest.approx(1, rel=0.05)
    # Unloading is elastic, and takes back 5 p L⁴ / 384 EI.
    elastic = 5 * 0.9e3 * PLASTIC_KPA * 0.4**4 / (384 * 206e9 * 0.02**3 / 12)
    assert result.peak("displacement").value - path.permanent_set == pytest.approx(
        elastic, rel=0.02
    )
    assert path.permanent_set > 0.03 * elastic
    assert result.utilisation == pytest.approx(1.05 / path.capacity) and result.passed
    summary = json.loads((yielded.folder / "summary.json").read_text())
    assert summary["cases"][0]["nonlinear"]["permanent_set"] == path.permanent_set
    assert list(summary["worst"]) == ["collapse"]


@slow
def test_what_takes_stresses_from_displacements_refuses_a_nonlinear_case(yielded):
    with pytest.raises(InputError, match="is nonlinear"):
        yielded[0].cut([0.2, 0, 0])
    with pytest.raises(InputError, match="linear case"):
        hullfem.submodel(yielded)


@slow
def test_the_window_steps_along_the_path_and_comes_back_to_the_result(yielded):
    state = State(solved_subjects(yielded), field="plastic_strain")
    state.next_step(1)
    assert not state.values(state.shown[0])[0].any()
    state.next_step(-1)
    state.next_step(-1)
    assert "factor 0: unloading" in state.shown[0].remark
    assert np.abs(state.shown[0].displacement).max() == pytest.approx(
        yielded[0].nonlinear.permanent_set, rel=1e-3
    )
    state.next_step(1)
    assert state.step is None and "passes" in state.shown[0].remark


@slow
@pytest.mark.parametrize(
    ("share", "settings"), [(1.2, {}), (0.9, {"required_factor": 1, "permanent_set_mm": 0.01})]
)
def test_too_little_capacity_or_too_much_set_fails(share, settings):
    assert hullfem.run(strip(share, **settings)).verdict == "fail"


@slow
def test_a_step_that_does_not_converge_is_no_collapse_and_no_pass(monkeypatch):
    step = newton.Newton.step

    def stubborn(self, start, aim):
        if start.factor > 2:
            raise newton.NoEquilibriumError("it is told to fail")
        return step(self, start, aim)

    monkeypatch.setattr(newton.Newton, "step", stubborn)
    (result,) = hullfem.run(strip(0.2))
    assert result.verdict == "incomplete" and "it is told to fail" in result.doubts[0]
    assert result.nonlinear.ultimate_factor is None and result.nonlinear.factors.max() > 2


@slow
def test_a_mesh_that_cannot_buckle_carries_no_pass():
    settings = {"required_factor": 1, "greatest_factor": 1}
    (result,) = hullfem.run(deck(300, stiffeners="beam", nonlinear=settings))
    assert result.verdict == "incomplete"
    assert '"mesh_size_mm" to 100' in result.doubts[0] and "is a beam" in result.doubts[1]


@slow
def test_the_initial_shapes_have_their_usual_sizes_and_welds_soften_aluminium():
    model = deck(100, "5083-H321")
    (linear,) = hullfem.run(model)
    x, y, z = linear.mesh.nodes.T
    bulge = 0.1 * 0.6**2 * 215 / 70e3 / 0.01
    shape, _ = initial_shape(model, linear, linear.solution.case, Nonlinear())
    tip = np.isclose(x, 0.9) & (z == z.max())
    assert np.abs(shape[tip, 1:]) == pytest.approx(0.0015 * 1.8, rel=0.01)
    crests = shape[np.isclose(x, 0.9) & np.isclose(y % 0.6, 0.3), 2]
    assert np.abs(np.diff(crests)) == pytest.approx(2 * 0.9 * bulge, rel=0.1)
    shape, words = initial_shape(
        model, linear, linear.solution.case, Nonlinear(imperfection="mode")
    )
    assert np.abs(shape).max() == pytest.approx(bulge, rel=0.01) and "mode 1" in words

    strengths = element_metals(model, linear.structure, 0.03).strengths
    plating = linear.structure.of_kind("strake")
    to_weld = np.abs(linear.mesh.centres[plating, 1, None] - [0.6, 1.2]).min(axis=1)
    assert strengths[plating] == pytest.approx(np.where(to_weld < 0.1, 125e6, 215e6))


def test_aluminium_has_its_proof_stress_at_two_thousandths():
    metal = aluminium(215e6)
    assert np.interp(0.002, metal.plastic_strains, metal.stresses) == pytest.approx(215e6)


def test_one_key_is_enough_and_survives_storing():
    model = deck(300, nonlinear=True)
    assert hullfem.Model.from_data(model.to_data()).cases[0].nonlinear == Nonlinear()
    assert deck(300, nonlinear=False).cases[0].nonlinear is None


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"mode": 2}, "belong to"), ({"required_factor": 20}, "is below"), ("yes", "true, false")],
)
def test_settings_that_make_no_sense_are_refused(settings, words):
    with pytest.raises(ValueError, match=words):
        deck(300, nonlinear=settings)
