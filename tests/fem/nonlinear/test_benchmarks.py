"""The cheaper cases of validation/collapse, and the manual's example."""

import re

import pytest

from validation.collapse import large_deflections, panels, plates
from validation.mechanism import references

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("group", "triangles"),
    [
        (large_deflections.cantilevers, False),
        (large_deflections.cantilevers, True),
        (large_deflections.hemisphere, False),
        (plates.compressed_values, False),
        (plates.clamped_values, False),
    ],
)
def test_references_are_met(group, triangles):
    values = group(triangles)
    listed = [*references("collapse-elastic"), *references("collapse-plates")]
    found = [each for each in listed if each.key in values]
    assert len(found) >= 4
    assert [each.key for each in found if each.fails(values[each.key])] == []


def test_arc_length_follows_a_roof_that_snaps_back():
    factors, deflections = large_deflections.roof_path(6.35, 8, triangles=False, increment=0.1)
    assert factors[-1] == pytest.approx(1.1)
    assert factors.min() == pytest.approx(-0.1288, rel=0.06)
    assert (deflections[1:] < deflections[:-1]).any()


def test_a_sharp_bend_under_a_force_does_not_buckle_by_twisting_about_the_normal():
    """If nothing steadies the drilling rotations, this mesh finds no path beyond 0.305."""
    assert large_deflections.semi_cylinder(False, 16)["pinched@1"] == pytest.approx(1.715, rel=0.02)


def test_the_strut_in_the_manual_collapses_soon_after_it_yields(root):
    example = re.search(
        "```py\n(.*?)```", (root / "docs/nonlinear-engine.md").read_text("utf-8"), re.DOTALL
    )
    made = {}
    exec(example[1], made)
    assert made["path"].first_yield < made["path"].ultimate < 1.1 * made["path"].first_yield


def test_a_welded_panel_collapses_within_a_tenth_of_its_test():
    panel = panels.specimens()[7]
    path = panels.collapse(panel, panels.measured(panel))
    assert path.ultimate == pytest.approx(panel.strength, rel=0.1)
