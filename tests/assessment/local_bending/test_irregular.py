"""Fields that are no rectangles, on coarse meshes.

The circle is from Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells (1959), section 16.
The verdict aims to be within 10 %.
"""

import tomllib

import numpy as np
import pytest

import hullfem
from hullfem.model.model import Model
from tests.assessment.local_bending.test_closed_forms import (
    PER_MOMENT,
    PRESSURE,
    THICKNESS,
    UNIFORM,
    normal,
    solved,
)

RADIUS = 0.4
TURN = np.linspace(-np.pi / 2, np.pi / 2, 13)
HALF_CIRCLE = (RADIUS * np.column_stack([np.cos(TURN), 1 + np.sin(TURN)])).round(6).tolist()
HALF_TRIANGLE = [[0, 0], [0.8 / 3**0.5, 0], [0, 0.8]]


def end_of_tube(half_outline, size_mm):
    """A short, thick tube that clamps the plate at its end."""
    model = {
        "format": 1,
        "name": "tube",
        "hull": {"x_m": [0, 0.2]},
        "mesh": {"size_mm": size_mm},
        "strake": [
            {"name": "wall", "points_m": half_outline, "thickness_mm": 100, "material": "A"}
        ],
        "bulkhead": [
            {"name": "plate", "at_m": 0, "thickness_mm": 1e3 * THICKNESS, "material": "A"}
        ],
        "case": [
            {
                "name": "p",
                "breadth": "half",
                "panel_buckling": False,
                "load": [UNIFORM],
                "support": [{"x_m": 0.2}],
            }
        ],
    }
    return hullfem.run(Model.model_validate(model))[0]


@pytest.mark.parametrize("size_mm", [800, 200])
def test_a_clamped_circle(size_mm):
    result = end_of_tube(HALF_CIRCLE, size_mm)
    expected = PER_MOMENT * PRESSURE * RADIUS**2 / 8
    assert normal(result, "plate") == pytest.approx(expected, rel=0.1)
    rigidity = 206e9 * THICKNESS**3 / (12 * 0.91)
    sag = result.local_bending.deflection.max()
    assert sag == pytest.approx(PRESSURE * RADIUS**4 / (64 * rigidity), rel=0.05)


@pytest.mark.parametrize("size_mm", [800, 200])
def test_a_clamped_equilateral_triangle(size_mm):
    """The moment is the reaction of a converged mesh, of 64 triangles along each side."""
    expected = PER_MOMENT * 0.0263 * PRESSURE * 0.8**2
    assert normal(end_of_tube(HALF_TRIANGLE, size_mm), "plate") == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(("second_side", "moment"), [("pinned", 1 / 8), (None, 1 / 2)])
def test_a_strip_with_a_small_hole_keeps_its_kind_of_edge(second_side, moment):
    """It is no clamped rectangle, which would have a twelfth."""
    hole = {"on": "plate", "centre_m": [0.6, 0.225, 0], "length_m": 0.02, "width_m": 0.02}
    fixes = ["symmetry", "symmetry", "all", second_side]
    result = solved(1.2, 0.3, fixes, 300, opening=[hole | {"radius_m": 0.01}])
    at_root = result.mesh.nodes[result.mesh.shells.corners, 1].min(axis=1) == 0
    found = np.abs(result.judged_stress("normal")[np.flatnonzero(at_root)]).max()
    assert found == pytest.approx(PER_MOMENT * moment * PRESSURE * 0.3**2, rel=0.05)


def test_the_free_edge_of_a_floor_is_not_held_by_its_gauge():
    """A wall that stands free on the bottom is a cantilever."""
    floor = {"name": "wall", "at_m": 0.5, "z_m": [0, 0.3], "thickness_mm": 10, "material": "A"}
    floor["outline_m"] = [[0, 0], [0.6, 0], [0.6, 0.3], [0, 0.3]]
    supports = [{"on": "plate"}, *({"y_m": y, "fix": "symmetry"} for y in (0, 0.6))]
    case = {"name": "p", "panel_buckling": False, "support": supports}
    case["load"] = [UNIFORM | {"on": "wall"}]
    result = solved(1, 0.6, [None] * 4, 600, floor=[floor], case=[case])
    assert normal(result, "wall") == pytest.approx(PER_MOMENT * PRESSURE * 0.3**2 / 2, rel=0.02)


def test_a_round_bilge_is_not_given_the_thickness_of_a_flat_plate():
    """A flat plate of its girth would need all of its thickness."""
    arc = {"points_m": [[0, 0], [1.2, 1.2]], "arc_radius_m": 1.2}
    supports = [{"x_m": 0}, {"x_m": 2.4}, {"y_m": 0}, {"z_m": 1.2}]
    case = {"name": "p", "load": [UNIFORM], "support": supports}
    assert solved(2.4, 1.2, [None] * 4, 800, strake=arc, case=[case]).utilisation < 0.5


@pytest.mark.slow
def test_webs_that_end_on_an_unloaded_bulkhead_add_no_peak_of_their_own(root):
    """Read on its divided shells, the haunch of this bulkhead has twice the mesh's stress."""
    data = tomllib.loads((root / "models/jumbocat60.toml").read_text("utf-8"))
    push = {"type": "line", "from_m": [5, 6.4, 0], "to_m": [6, 6.4, 0], "force_kn_m": [0, 300, 0]}
    case = {"name": "c", "breadth": "half", "panel_buckling": False, "support": {"x_m": 8}}
    data |= {"hull": {"x_m": [5, 8]}, "vessel": {}, "fatigue": [], "case": case | {"load": push}}
    data["bulkhead"][0]["at_m"] = [5]
    (result,) = hullfem.run(Model.from_data(data), variant="floating")
    in_haunch = np.hypot(*(result.mesh.centres[:, 1:] - [4.3, 3]).T) < 0.8
    shells = in_haunch & result.structure.of_kind("bulkhead")
    assert result.judged_stress()[shells].max() < 1.25 * result.field("von_mises")[shells].max()
