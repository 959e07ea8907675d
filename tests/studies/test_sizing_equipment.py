"""Sizing keeps equipment on its mounts, and tells the structure's mass from what it carries."""

import pytest

import hullfem
from hullfem.meshing.take_off.hull import take_off
from hullfem.studies.sizing.mounts import carries_all, mount_heights


@pytest.fixture(scope="module")
def boat(root):
    return hullfem.load(root / "tests/data/structure/size-loses-engine-mounts.toml")


def with_mounts(boat, *mounts):
    return boat.changed({"equipment.mounts_m": mounts})


@pytest.mark.slow
def test_the_engine_keeps_its_girder_and_the_structure_is_weighed_alone(boat):
    stock = {"sizing.stiffeners": ["T70x5+40x6", "T80x5+40x6"], "sizing.frames": "T200x6+80x8"}
    sized = hullfem.size(boat, changes=stock)
    assert sized.models["base"].girders[0].shape.height > 0.55
    assert not any("cannot be meshed" in note for note in sized.notes)
    assert any('"engine girder" carries equipment' in note for note in sized.notes)
    engine = 1000
    before = sum(each.mass for each in take_off(boat)) - engine
    after = sized.masses["base"] - engine
    assert sized.structure_before == {"base": pytest.approx(before)}
    assert sized.structure_after == {"base": pytest.approx(after)}
    assert f"{before / 1000:.4g} t before, and {after / 1000:.4g} t after" in sized.verdict


def test_frames_and_stiffeners_carry_mounts_too(boat):
    on_frame = with_mounts(boat, [1, 1.0, 0.2], [1.5, 0.8, 0.07])
    assert mount_heights(on_frame) == pytest.approx({"frame": 0.2, "bottom stiffeners": 0.07})
    assert carries_all(on_frame.changed({"frame.spacing_m": 0.5}), as_well_as=on_frame)
    assert not carries_all(on_frame.changed({"frame.spacing_m": 0.75}), as_well_as=on_frame)
