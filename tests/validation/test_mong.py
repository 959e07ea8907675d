import numpy as np
import pytest

import hullfem
from validation import fitting
from validation.mechanism import Reference
from validation.mong_model import MODEL, his_model
from validation.mong_reading import Part


def test_the_cross_structure_has_its_axis_at_the_published_height():
    model = hullfem.load(MODEL)
    decks = [model.strake(name) for name in ("wet deck", "cross deck")]
    heights = [deck.points_m[0][1] for deck in decks]
    web = model.frames[-1].shape.web_thickness * (heights[1] - heights[0])
    areas = [*(deck.thickness for deck in decks), web]
    axis = np.average([*heights, np.mean(heights)], weights=areas)
    assert axis == pytest.approx(5.5, abs=0.01)


def test_his_model_is_the_ship_less_what_he_left_out():
    assert hullfem.load(MODEL).bulkheads[0].stiffeners
    his = his_model("traditional", 125, {})
    assert not his.bulkheads[0].stiffeners
    assert his.frames[0].profile == "T300x6+100x10"


def test_averaging_at_nodes_cancels_a_shear_that_changes_sign():
    shear = np.array([[[0, 0, 0, s]] for s in (1, 8, -8, -1)], float)
    part = Part(np.array([[0, 1], [1, 2], [2, 3], [3, 4]]), np.zeros(4, int), shear)
    assert (part.sizes[:, 3].max(), part.averaged()[3]) == (8, 4.5)


def test_a_fit_finds_buildable_sizes_and_stops_at_a_bound():
    dimensions = [
        fitting.Dimension("plate", "mm", 5, 15, step=0.5, start=7),
        fitting.Dimension("web", "mm", 4, 8, step=1, start=5),
    ]
    targets = [Reference("bending", "", "", 1, 0.02), Reference("shear", "", "", 1, 0.02)]

    def stresses(sizes):
        return {"bending": (10 / sizes["plate"]) ** 2, "shear": 12 / sizes["web"]}

    found = fitting.fit(stresses, dimensions, targets, {"plate": 7, "web": 5})
    assert found == {"plate": pytest.approx(10, abs=0.5), "web": 8}
