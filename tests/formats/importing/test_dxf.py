import math
import warnings

import ezdxf
import pytest
from pytest import approx

import hullfem
from hullfem.errors import HullfemWarning
from hullfem.formats.importing.dxf.labels import profile_in, thickness_in

QUARTER_TURN = math.tan(math.pi / 8)


def midship(units=4, shift=(0, 0), sides=(1,)):
    """A 12 x 8 m double-bottomed section in mm, with a bilge of 1 m, as a draughtsman draws it."""
    document = ezdxf.new(units=units)
    half = document.blocks.new("half")
    shell = [(0, 0, 0), (5000, 0, QUARTER_TURN), (6000, 1000, 0), (6000, 8000, 0)]
    half.add_lwpolyline(shell, "xyb", dxfattribs={"layer": "PL12_AH36"})
    half.add_line((6000, 8000), (0, 8000))
    half.add_text("t = 9,5", dxfattribs={"insert": (3000, 8100)})
    half.add_lwpolyline([(0, 1500), (5992, 1500)], dxfattribs={"const_width": 11})
    half.add_line((3000, 0), (3000, 2500), dxfattribs={"layer": "girder 10mm"})
    for y in (1000, 2000):
        half.add_line((y, 0), (y, 200), dxfattribs={"layer": "FB200x10"})
    half.add_line((6000, 4000), (5700, 4000))
    half.add_line((5700, 3950), (5700, 4050))
    half.add_mtext("T 300 x 10 + 100 x 10", dxfattribs={"insert": (5500, 4200)})
    document.blocks.new("FB150x10").add_line((0, 0), (0, -150))
    half.add_blockref("FB150x10", (2000, 8000))
    half.add_line((0, -500), (0, 9000), dxfattribs={"layer": "Centreline"})
    half.add_circle((4000, 700), 200)
    for side in sides:
        document.modelspace().add_blockref("half", shift, dxfattribs={"xscale": side})
    return document


PLATES_M2 = (12 + math.pi / 2) * 0.012 + 6 * 0.0095 + 6 * 0.011 + 2.5 * 0.010
STIFFENERS_M2 = 2 * 0.002 + 0.004 + 0.0015


def imported(document, folder, fmt="asc", **options):
    document.saveas(folder / "midship.dxf", fmt=fmt)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HullfemWarning)
        path = hullfem.import_model(folder / "midship.dxf", folder / "midship.toml", **options)
    return path, " ".join(
        str(each.message) for each in caught if "midship.dxf" in str(each.message)
    )


@pytest.mark.parametrize(
    ("drawn", "warning"),
    [
        ({}, ""),
        ({"sides": (1, -1)}, ""),
        ({"units": 0}, "millimetres"),
        ({"shift": (50_000, 20_000), "sides": (-1,)}, "(50.000, 20.000)"),
    ],
    ids=["half", "whole", "no unit", "elsewhere"],
)
def test_a_drawn_section_has_the_area_that_was_drawn(drawn, warning, tmp_path):
    path, warned = imported(midship(**drawn), tmp_path)
    section = hullfem.section(path)
    assert section.area == approx(2 * (PLATES_M2 + STIFFENERS_M2), rel=0.002)
    assert section.heights == approx((0, 8))
    assert warning in warned if warning else not warned


def test_the_model_says_where_each_size_is_from_and_what_is_left_out(tmp_path):
    path, _ = imported(midship(), tmp_path, fmt="bin")
    text = path.read_text()
    assert 'thickness_mm = 9.5  # derived: the text "t = 9,5" beside it' in text
    assert 'material = "AH36"  # published' in text
    assert 'LINE on layer "Centreline"' in text
    assert "1 x CIRCLE" in text
    bottom, side, deck, *inner = hullfem.load(path).strakes
    assert [each.zone for each in (bottom, side, deck, *inner)] == [
        "bottom",
        "side",
        "deck",
        "internal",
        "internal",
    ]
    assert (bottom.stiffeners[0].positions_mm, bottom.inside) == ((1000, 2000), "up")
    assert side.stiffeners[0].profile == "T300x10+100x10"


def test_bare_lines_get_sizes_that_are_marked_as_assumed_and_a_border_is_left_out(tmp_path):
    document = ezdxf.new(units=6)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0), (4, 0), (4, 3), (0, 3)])
    space.add_lwpolyline([(2, 0), (2, 0.18), (2.06, 0.18)])
    space.add_lwpolyline([(-2, -2), (9, -2), (9, 6), (-2, 6)], close=True)
    path, warned = imported(document, tmp_path)
    assert "no thickness for: bottom; side; deck" in warned
    assert "38.0 m of lines do not touch" in warned
    assert hullfem.load(path).strakes[0].stiffeners[0].profile == "L180x10+60x10"


def test_plates_drawn_by_their_two_faces_are_refused(tmp_path):
    document = midship()
    document.modelspace().add_line((0, 8012), (6000, 8012))
    with pytest.raises(
        hullfem.InputError, match="midship.dxf: has two lines side by side at y = 3.000"
    ):
        imported(document, tmp_path)


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        (6, {}, "8,000 m across.*--scale"),
        (4, {"layers": ["girder 10"]}, 'Did you mean "girder 10mm"'),
    ],
)
def test_a_wrong_unit_or_layer_is_refused(units, options, message, tmp_path):
    with pytest.raises(hullfem.InputError, match=message):
        imported(midship(units), tmp_path, **options)


@pytest.mark.parametrize("text", ["", "hello\nworld\n", "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n"])
def test_a_damaged_file_is_refused(text, tmp_path):
    (tmp_path / "a.dxf").write_text(text)
    with pytest.raises(hullfem.InputError, match="a.dxf: (is not a whole DXF|has no lines)"):
        hullfem.import_model(tmp_path / "a.dxf", tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("text", "thickness", "profile"),
    [
        ("PL. 12.5", 12.5, None),
        ("14 AH36", 14, None),
        ("SHELL_8mm", 8, None),
        ("T = 6.5 m", None, None),
        ("spacing 700 mm", None, None),
        ("FRAME 12", None, None),
        ("hp 200*9", None, "HP200x9"),
        ("T300x10", None, None),
    ],
)
def test_texts_are_understood_or_left_alone(text, thickness, profile):
    assert (thickness_in(text), profile_in(text)) == (thickness, profile)


@pytest.mark.slow
def test_an_imported_section_runs_as_it_is(command, tmp_path):
    midship().saveas(tmp_path / "midship.dxf")
    done = command("import", "midship.dxf", "midship.toml")
    assert (done.returncode, done.stderr) == (0, "")
    assert "Not imported: 1 x CIRCLE" in done.stdout
    assert hullfem.run(tmp_path / "midship.toml", changes={"mesh.size_mm": 500}).passed


def test_a_stiffener_that_runs_into_another_member_is_named(tmp_path):
    document = midship()
    document.blocks.new("FB500x20")
    document.modelspace().add_blockref("FB500x20", (3000, 8000))
    document.modelspace().add_line((0, 7700), (6000, 7700))
    assert "run into other members, and will be left out: deck" in imported(document, tmp_path)[1]
