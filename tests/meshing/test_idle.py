import pytest

from hullfem import InputError
from hullfem.loads.masses import with_masses
from hullfem.loads.plan import Scene
from hullfem.meshing.hull import Region, mesh_hull

STEEL = {"material": "NV-NS"}
FRAME = {"on": "bottom", "profile": "T240x6+80x8", "at_m": 1}
BEAMS = FRAME | {"as_beams": True}
ROW = {"profile": "FB80x8", "spacing_mm": 500}
FLOOR = {"at_m": 1, "z_m": [0, 0.6], "thickness_mm": 8, **STEEL}
PATCH = {"on": "deck", "x_m": [0.5, 1.5], "thickness_mm": 9}
HOLE = {"on": "floor", "centre_m": [1, 1, 0.35], "length_m": 0.4, "width_m": 0.2}
PILLAR = {"at_m": 1, "from_m": [1, 0], "to_m": [1, 1.5], "profile": "TUBE100x10", **STEEL}


@pytest.fixture(scope="module")
def box(barge):
    bare = {"frame": [], "bulkhead": [], "case": [], "strake.stiffeners": []}
    return barge.variant("base").changed({**bare, "hull.x_m": [0, 2], "mesh.size_mm": 700})


def notes(model, extent=(0, 2)):
    region = Region(extent)
    return " ".join(with_masses(Scene(model, mesh_hull(model, region), region)).structure.notes)


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"frame": [FRAME], "floor": [FLOOR]}, 'Frame "frame" makes nothing'),
        ({"floor": [FLOOR, FLOOR | {"z_m": [0, 0.3]}]}, 'Floor "floor" (entry 2) makes nothing'),
        ({"floor": [FLOOR | {"stiffeners": ROW | {"direction": "horizontal", "spacing_mm": 900}}]}, "no room for any of its stiffeners"),
        ({"frame": [BEAMS, BEAMS | {"profile": "FB90x9"}]}, "lies on another frame of beams"),
        ({"girder": [{"on": "bottom", "y_m": [1, 7], "profile": "FB200x8"}]}, "makes no girder at y = 7 m"),
        ({"strake.deck.stiffeners": [ROW, ROW | {"profile": "FB90x9"}]}, "stiffeners (entry 2) make nothing"),
        ({"insert": [PATCH, PATCH | {"x_m": [0, 2], "thickness_mm": 12}]}, "(entry 1) has no effect: later inserts"),
        ({"insert": [PATCH | {"thickness_mm": 6}]}, "the same as the plate"),
        ({"floor": [FLOOR], "opening": [HOLE, HOLE | {"centre_m": [1, 1, 1.2]}]}, "(entry 2) cuts nothing"),
        ({"pillar": [PILLAR, PILLAR | {"name": "post"}]}, "lies on another pillar"),
        ({"mass": [{"name": "m", "on": ["deck", "bottom"], "z_m": [1, 2], "mass_t": 1}]}, 'puts nothing on "bottom"'),
    ],
)  # fmt: skip
def test_an_entry_without_effect_or_counted_twice_is_named(box, entries, words):
    assert words in notes(box.changed(entries))


def test_sound_entries_are_not_named_nor_those_beyond_the_mesh(box):
    entries = {
        "frame": [FRAME | {"at_m": [0, 0.5]}],
        "bulkhead": [{"at_m": 0, "thickness_mm": 6, **STEEL}],
        "floor": [FLOOR],
        "opening": [HOLE],
        "girder": [{"on": "deck", "y_m": 1, "x_m": [1, 2], "profile": "FB200x8"}],
        "insert": [PATCH],
    }
    assert notes(box.changed(entries)) == ""
    assert notes(box.changed(entries), extent=(0, 0.3)) == ""


def test_an_opening_beyond_the_model_or_its_girder_is_refused(box):
    hatch = {"on": "deck", "centre_m": [15, 1, 1.5], "length_m": 0.4, "width_m": 0.2}
    with pytest.raises(InputError, match="outside the modelled length"):
        notes(box.changed({"opening": [hatch]}))
    girder = {"on": "bottom", "y_m": 1, "x_m": [1.5, 2], "profile": "FB400x8"}
    hole = hatch | {"on": "girder", "centre_m": [0.5, 1, 0.2]}
    with pytest.raises(InputError, match="not on its member"):
        notes(box.changed({"girder": [girder], "opening": [hole]}), extent=(0, 1))


def test_a_strake_named_twice_gets_one_frame_of_beams(box):
    once, twice = (
        mesh_hull(box.changed({"frame": [BEAMS | {"on": on}]})).mesh.element_masses.sum()
        for on in (["bottom"], ["bottom", "bottom"])
    )
    assert twice == once


def test_a_web_frame_takes_an_ordinary_frames_place_in_either_order(box):
    ordinary = FRAME | {"name": "ordinary", "at_m": [0.5, 1]}
    web = FRAME | {"name": "web", "profile": "T400x10+200x20"}
    for frames in ([ordinary, web], [web, ordinary]):
        members = mesh_hull(box.changed({"frame": frames})).members
        assert {each.name for each in members if each.kind == "frame"} == {
            "ordinary at 0.5 m",
            "web at 1 m",
        }
