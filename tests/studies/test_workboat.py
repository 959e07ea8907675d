"""The workboat starter is a sound boat as it stands."""

import pytest

import hullfem


@pytest.fixture
def starter(tmp_path):
    return hullfem.new("workboat", tmp_path / "workboat.toml")


def test_it_is_short(starter):
    assert len(starter.read_text().splitlines()) <= 150


@pytest.mark.slow
def test_it_passes_with_no_flaw_and_weighs_its_displacement(starter):
    results = hullfem.run(starter)
    assert results.verdict == "pass"
    assert not any(result.structure.flaws for result in results)
    (weights,) = results.weights.values()
    assert sum(each.mass for each in weights) == pytest.approx(17_000, rel=0.03)
