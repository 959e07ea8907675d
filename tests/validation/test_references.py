from importlib import import_module

import pytest

from validation import shells
from validation.__main__ import QUICK
from validation.mechanism import Reference, Table, judge, references, write_table


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize("group", shells.GROUPS)
@pytest.mark.slow
def test_shell_benchmarks(group, triangles):
    values = group(triangles)
    listed = [each for each in references("shells") if each.key in values]
    assert len(listed) == len(values)
    assert not judge("", listed, {"": values}).failures


WHOLE_MODELS = ("berntsen", "tosun", "modes", "solids")


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow if name in WHOLE_MODELS else ())
        for name in QUICK
        if name != "shells"
    ],
)
def test_every_tested_reference_is_met(name):
    tables = list(import_module(f"validation.{name}").tables())
    assert tables
    assert [key for table in tables for key in table.failures] == []


def test_a_slip_is_tested_against_its_correction_and_a_comparison_not_at_all():
    listed = [
        Reference("plain", "", "", 10, 0.01),
        Reference("slip", "", "", 10, 0.01, status="known slip", corrected=20),
        Reference("comparison", "", "", 10, 0.01, status="comparison only"),
    ]
    assert judge("", listed, {"": {"plain": 10, "slip": 20, "comparison": 99}}).failures == []
    assert judge("", listed, {"": {"plain": 11, "slip": 10}}).failures == [
        "plain",
        "slip",
        "comparison",
    ]


def test_a_table_replaces_its_place_in_a_page(tmp_path):
    (tmp_path / "page.md").write_text("before\n<!-- table t -->\nold\n<!-- end -->\nafter\n")
    page = write_table(Table("t", ["a"], [["1"]]), tmp_path)
    assert (
        page.read_text() == "before\n<!-- table t -->\n| a |\n| --- |\n| 1 |\n<!-- end -->\nafter\n"
    )


@pytest.mark.slow
def test_calculix_agrees_on_an_exported_compartment_in_both_framings(program):
    program("ccx")
    (table,) = import_module("validation.calculix").tables()
    assert (len(table.rows), table.failures) == (4, [])
