import numpy as np
import pytest

import hullfem
from hullfem import InputError, fem
from hullfem.arrays import resultant
from hullfem.errors import HullfemWarning
from hullfem.loads.conditions import loading_of
from hullfem.progress import Progress
from hullfem.studies.pipeline.preparing import Meshes, prepare

G = 9.81
GRAVITY = {"type": "gravity"}
SHAKE = {"type": "acceleration", "linear_m_s2": [1, -2, 3], "angular_rad_s2": [0.3, 0.2, -0.1]}
TANKS = [
    {"name": "aft", "contains_m": [1, 0, 3], "density_kg_m3": 1000},
    {"name": "fore", "contains_m": [5, 0, 3], "density_kg_m3": 1000},
    {"name": "wing", "contains_m": [1, 3.5, 3], "mirror": True},
]
ORE = {"surface_m": 4, "density_kg_m3": 2000, "repose_deg": 30}
BOXES = {"name": "boxes", "on": "deck", "mass_t": 10, "x_m": [1.3, 3.1], "y_m": [-2, 2]}
THRUST = 1000 * G * (6 * 2**2 / 2 + 5 * 2 + 7 / 3)
"""On the end of a hold that has water up to z = 4 m: above the hoppers, and between them."""


@pytest.fixture(scope="module")
def ship(root):
    return hullfem.load(root / "tests/data/spaces/double-hull.toml").changed({"tank": TANKS})


@pytest.fixture(scope="module")
def meshes():
    return Meshes()


def prepared(model, meshes, **case):
    case = {"name": "c", "load": [GRAVITY], "support": [{"x_m": 4, "fix": "pinned"}]} | case
    (analysis,) = prepare(model.changed({"case": [case]}), "base", None, Progress(), meshes)
    return analysis


def total(analysis, kinds=(fem.SurfaceLoad, fem.NodalLoad), on=None):
    """The force and moment of some kinds of load, without the structure's own weight."""
    mesh = analysis.structure.mesh
    loads = [each for each in analysis.cases[0].loads if isinstance(each, kinds)]
    chosen = None if on is None else analysis.structure.select(on)
    return resultant(mesh.nodes, fem.nodal_loads(mesh, loads, chosen))


def test_the_pressure_alone_gives_the_weight_and_the_thrust(ship, meshes):
    analysis = prepared(ship, meshes, tanks={"aft": {"surface_m": 4}})
    weight = 1000 * G * 4 * 17
    assert total(analysis, fem.SurfaceLoad) == pytest.approx(
        [0, 0, -weight, 0, 2 * weight, 0], abs=1e-3
    )
    assert total(analysis, on="bulkhead at 4 m")[0] == pytest.approx(THRUST)


def test_a_bulk_cargo_weighs_as_much_but_thrusts_less(ship, meshes):
    analysis = prepared(ship, meshes, tanks={"aft": ORE})
    assert total(analysis, fem.SurfaceLoad)[2] == pytest.approx(-2000 * G * 4 * 17)
    assert total(analysis, on="bulkhead at 4 m")[0] == pytest.approx(2 * THRUST * (1 - 0.5))


@pytest.mark.parametrize("filling", [{"surface_m": 4, "density_kg_m3": 2000}, ORE])
def test_an_acceleration_gives_the_inertia_of_the_contents(ship, meshes, filling):
    analysis = prepared(ship, meshes, tanks={"aft": filling}, load=[SHAKE])
    steps = (np.arange(60) + 0.5) / 60
    cells = np.stack(np.meshgrid(4 * steps, 6 * steps - 3, 3 * steps + 1), axis=3).reshape(-1, 3)
    cells = cells[np.abs(cells[:, 1]) < cells[:, 2] + 1]
    forces = -2000 * 72 / 60**3 * (SHAKE["linear_m_s2"] + np.cross(SHAKE["angular_rad_s2"], cells))
    expected = [*forces.sum(axis=0), *np.cross(cells, forces).sum(axis=0)]
    assert total(analysis) == pytest.approx(expected, rel=1e-3)


def test_a_cut_end_takes_its_thrust_on_its_edges_and_leaves_the_bulkhead_its_own(ship, meshes):
    cut = {"x_m": [1, 6], "breadth": "half"}
    analysis = prepared(ship, meshes, tanks={"aft": {"surface_m": 4}}, **cut)
    assert total(analysis)[[0, 2]] == pytest.approx([0, -1000 * G * 3 * 17 / 2], abs=1e-3)
    mesh = analysis.structure.mesh
    (rest,) = (each for each in analysis.cases[0].loads if isinstance(each, fem.NodalLoad))
    at_the_cut = mesh.nodes[rest.nodes, 0] == 1
    assert rest.values[at_the_cut, 0].sum() == pytest.approx(-THRUST / 2)
    assert np.abs(rest.values[~at_the_cut]).max() < 1e-3


def test_a_tank_beyond_a_compartment_presses_on_its_end_bulkhead(ship, meshes):
    analysis = prepared(ship, meshes, tanks={"fore": {"surface_m": 4}}, x_m=[0, 4])
    assert total(analysis, on="bulkhead at 4 m")[0] == pytest.approx(-THRUST)
    assert total(analysis) == pytest.approx(np.zeros(6), abs=1e-3)


def test_a_cover_hands_its_load_to_the_rim_of_its_opening(ship):
    hatch = {"name": "hatch", "on": "deck", "centre_m": [2, 0, 5], "length_m": 2, "width_m": 1}
    model = ship.changed({"opening": [hatch], "tank.aft.covered": "hatch"})
    analysis = prepared(model, None, tanks={"aft": {"surface_m": 7}}, breadth="half")
    (rest,) = (each for each in analysis.cases[0].loads if isinstance(each, fem.NodalLoad))
    on_the_deck = np.isclose(analysis.structure.mesh.nodes[rest.nodes, 2], 5)
    assert rest.values[on_the_deck, 2].sum() == pytest.approx(1000 * G * 2 * 1)


@pytest.mark.parametrize(
    ("tanks", "tonnes"),
    [
        (["aft", "wing"], 92 + 52 * 1.025),
        ({"aft": 0.25, "fore": 0}, 23),
        ({"aft": {"mass_t": 30, "density_kg_m3": 700}}, 30),
        ({"aft": {"flooded": True}}, 92 * 1.025),
    ],
)
def test_each_way_to_fill_a_tank_gives_its_weight(ship, meshes, tanks, tonnes):
    assert total(prepared(ship, meshes, tanks=tanks))[2] == pytest.approx(-1e3 * G * tonnes)


def test_a_condition_brings_its_masses_and_its_draught(ship, meshes):
    model = ship.changed({"condition": [{"name": "deep", "mass": BOXES, "draught_m": [2, 3]}]})
    weight = 10e3 * G
    assert total(prepared(model, meshes, condition="deep")) == pytest.approx(
        [0, 0, -weight, 0, 2.2 * weight, 0], abs=1e-3
    )
    afloat = prepared(model, meshes, condition="deep", load=[{"type": "buoyancy"}], x_m=[0, 4])
    assert total(afloat)[2] == pytest.approx(1025 * G * 4 * 8 * 2.25)


@pytest.mark.slow
def test_cases_in_different_conditions_share_one_factorisation(root):
    model = hullfem.load(root / "tests/data/spaces/tank-fill-per-case.toml")
    empty = model.cases[0].to_data()
    cases = [
        empty,
        empty | {"name": "full", "tanks": ["t"]},
        {"name": "liquid", "combine": {"full": 1, "g": -1}},
    ]
    steps = []
    changes = {"case": cases, "mesh.size_mm": 1000, "mesh.stiffeners": "beam"}
    results = hullfem.run(model.changed(changes), on_step=steps.append)
    assert sum("factorise" in step for step in steps) == 1
    assert results["g"].solution.applied[2] == pytest.approx(
        -G * results["g"].mesh.element_masses.sum()
    )
    assert results["liquid"].solution.applied[2] == pytest.approx(-1000 * G * 2 * 4 * 1.9)


@pytest.mark.slow
def test_the_contents_of_a_free_ship_resist_with_their_inertia(ship):
    push = {"type": "pressure", "on": "bottom", "force_kn": 500, "x_m": [1, 3]}
    case = {
        "name": "slam",
        "free": True,
        "breadth": "half",
        "load": [push],
        "tanks": ["aft", "fore"],
    }
    cases = [case | {"panel_buckling": False}, {"name": "twice", "combine": {"slam": 2}}]
    for factor, result in enumerate(hullfem.run(ship.changed({"case": cases})), 1):
        mass = 184e3 + 2 * result.mesh.element_masses.sum()
        at_the_middle = result.solution.case.loads[-1].at(np.array([4.0, 0, 0]))
        assert at_the_middle[2] == pytest.approx(-factor * 500e3 / mass)


@pytest.mark.slow
def test_a_ship_floats_in_a_condition_and_loses_stability_to_its_free_surfaces(ship):
    slack = {"name": "slack", "tanks": {"aft": {"surface_m": 3}, "wing": 1}, "mass": BOXES}
    model = ship.changed({"condition": [slack]})
    model = model.changed({"tank": [TANKS[0], TANKS[2]]})
    with pytest.warns(HullfemWarning, match="no condition is named"):
        light = hullfem.floating(model)
    loaded = hullfem.floating(model, condition="slack")
    assert loaded.mass - light.mass == pytest.approx(1e3 * (44 + 52 * 1.025 + 10))
    assert loaded.free_surface_moment == pytest.approx(1000 * 4 * 6**3 / 12)
    (surface,) = loading_of(model, model.conditions[0]).free_surfaces
    assert [surface.area, *surface.centre, surface.longitudinal_inertia] == pytest.approx(
        [24, 2, 0, 3, 6 * 4**3 / 12], abs=1e-9
    )


def test_a_tank_that_spans_the_centreline_counts_once_although_it_is_mirrored(ship, meshes):
    analysis = prepared(ship.changed({"tank.aft.mirror": True}), meshes, tanks=["aft"])
    assert total(analysis)[2] == pytest.approx(-92e3 * G)
    assert '"mirror" adds nothing' in " ".join(analysis.setups[0].notes)


@pytest.mark.parametrize(
    ("changes", "case", "words"),
    [
        ({"tank.fore.contains_m": [3, 1, 4]}, {"tanks": ["aft", "fore"]}, '"fore" overlaps tank "aft"'),
        ({}, {"tanks": ["afft"]}, 'Did you mean "aft"'),
        ({}, {"condition": "full"}, 'no condition "full"'),
        ({}, {"tanks": {"aft": 98}}, "at most 1"),
        ({}, {"tanks": {"aft": {"mass_t": 93}}}, "full with 92.0 t"),
        ({}, {"tanks": {"aft": ORE | {"surface_m": 6}}}, "overflows"),
        ({}, {"tanks": {"aft": {"share": 1, "mass_t": 3}}}, "only one of"),
        ({"tank.wing.mirror": False}, {"tanks": ["wing"], "breadth": "half"}, "on one side only"),
    ],
)  # fmt: skip
def test_a_filling_that_cannot_be_is_refused(ship, meshes, changes, case, words):
    with pytest.raises(InputError, match=words):
        prepared(ship.changed(changes), meshes, **case)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"load": [{"type": "buoyancy"}]}, 'no load of type "gravity"'),
        ({}, 'no load of type "buoyancy"'),
        ({}, '"wing" holds nothing'),
        ({"free": True}, "have no inertia"),
    ],
)
def test_a_part_of_a_condition_without_effect_is_named(ship, meshes, case, words):
    model = ship.changed({"condition": [{"name": "deep", "tanks": ["aft"], "draught_m": 2}]})
    assert words in " ".join(prepared(model, meshes, condition="deep", **case).setups[0].notes)


@pytest.mark.slow
def test_a_submodel_and_the_local_bending_see_the_pressure_of_a_hold(ship):
    held = {"breadth": "half", "x_m": [0, 4], "support": [{"x_m": 0}, {"x_m": 4}]}
    water = {"type": "hydrostatic", "on": "inner hull", "surface_m": 1.2, "density_kg_m3": 1000}
    cases = [
        {"name": "tank", "tanks": {"aft": {"surface_m": 1.2}}, "load": [GRAVITY], **held},
        {"name": "head", "load": [GRAVITY, water], **held},
    ]
    results = hullfem.run(ship.changed({"case": cases, "strake.inner hull.inside": "down"}))
    tank, head = results
    assert tank.local_bending.deflection == pytest.approx(head.local_bending.deflection, abs=1e-9)
    tank, head = hullfem.submodel(results, at=(1, 1, 1)).submodels
    assert tank.peaks == pytest.approx(head.peaks)


def test_a_leaky_floor_in_a_cut_end_takes_no_pressure(ship):
    changes = {"bulkhead.at_m": [4], "floor.at_m": [0, 2], "tank.aft.contains_m": [1, 0, 0.5]}
    model = ship.changed(
        changes | {"tank": [TANKS[0] | {"contains_m": [1, 0, 0.5], "through": "floor"}]}
    )
    analysis = prepared(model, None, tanks=["aft"])
    assert total(analysis, on="floor") == pytest.approx(np.zeros(6))
    assert total(analysis)[:3] == pytest.approx([0, 0, -16e3 * G], abs=1e-3)


@pytest.mark.slow
def test_a_corrugated_bulkhead_on_a_stool_takes_the_whole_thrust_of_cargo_and_of_flooding(ship):
    flat = {"at_m": [0, 8], "thickness_mm": 12, "material": "NV-NS"}
    corrugated = flat | {
        "name": "corrugated",
        "at_m": 4,
        "contains_m": [0, 3],
        "corrugation": {"depth_mm": 500, "flange_mm": 800},
        "lower_stool": {"height_m": 1, "width_m": 1.5},
    }
    vessel = {"length_m": 8, "breadth_m": 8, "draught_m": 2, "speed_kn": 20, "displacement_t": 100}
    held = {"breadth": "half", "support": [{"x_m": 0}, {"x_m": 8}]}
    cases = [
        {"name": "cargo", "tanks": {"aft": {"surface_m": 4}, "fore": 0}, "load": [GRAVITY], **held},
        {"name": "both", "tanks": ["aft", "fore"], "load": [GRAVITY], **held},
        {"name": "flood", "rule": "dnv-hslc.flooded-bulkhead", "options": {"bulkhead_x_m": 4}},
    ]
    model = ship.changed({"vessel": vessel, "bulkhead": [flat, corrugated], "case": cases})
    (holds,) = prepare(model, "base", None, Progress())
    parts = ["corrugated", "corrugated lower stool"]
    assert total(holds, on=parts)[0] == pytest.approx(THRUST / 2)
    stool = 6 - 1 / 2 - 2 / 3  # the integral of (1.5 - h) (4 + 2 h), from h = 0 to 1
    assert total(holds.with_cases(["both"]), fem.SurfaceLoad)[2] == pytest.approx(
        -1000 * G * (184 - stool) / 2
    )
    assert total(holds.with_cases(["flood"]))[0] == pytest.approx(
        10e3 * (6 * 3**2 / 2 + 5 * 3 + 7 / 3) / 2
    )


@pytest.mark.slow
def test_a_sloping_plate_and_a_raked_end_bound_a_tank(ship):
    steel = {"thickness_mm": 12, "material": "NV-NS"}
    slope = {"name": "slope", "corners_m": [[3, 0, 0], [3, 4, 0], [5, 4, 5], [5, 0, 5]], **steel}
    changes = {
        "strake": ship.to_data()["strake"][:3],
        "floor": [],
        "bulkhead": [{"at_m": 0, "rake_deg": 10, **steel}],
        "plate": [slope],
        "tank": [TANKS[0] | {"contains_m": [2, 0, 3]}],
    }
    analysis = prepared(ship.changed(changes), None, tanks=["aft"], support=[{"x_m": 8}])
    volume = 8 * 5 * (4 - 2.5 * np.tan(np.radians(10)))
    assert total(analysis, fem.SurfaceLoad)[:3] == pytest.approx([0, 0, -1000 * G * volume], abs=1)
    assert total(analysis, on="slope")[0] == pytest.approx(1000 * G * 8 * 5**2 / 2)


def test_an_open_hold_that_a_half_model_cuts_has_its_thrust_on_the_cut(ship):
    changes = {"strake.deck.points_m": [[4, 5], [2.5, 5]], "tank": [TANKS[0] | {"top_m": 4.5}]}
    case = {"tanks": {"aft": ORE}, "x_m": [1, 6], "breadth": "half"}
    analysis = prepared(ship.changed(changes), None, **case)
    assert total(analysis, fem.NodalLoad)[:3] == pytest.approx([-THRUST / 2, 0, 0], abs=1e-3)
