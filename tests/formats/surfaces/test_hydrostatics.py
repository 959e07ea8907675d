import csv
import warnings

import numpy as np
import pytest
from pytest import approx

import hullfem
from hullfem.errors import HullfemWarning
from tests.formats.surfaces.hulls import (
    CHINED,
    both_sides,
    box,
    gdf_text,
    grid,
    obj_text,
    prism,
    stl_text,
    wall,
    wigley,
    write_half_cylinder,
    write_stl,
)

HALF = prism(CHINED)
WHOLE = both_sides(HALF)


@pytest.fixture(autouse=True)
def few_strips(monkeypatch, request):
    """A prism needs few sections."""
    if not request.node.get_closest_marker("slow"):
        monkeypatch.setattr("hullfem.afloat.immersion._STRIPS", 4)


def measured(path, level=2, **options):
    """The table's row, and all the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HullfemWarning)
        (row,) = hullfem.hydrostatics(path, level, **options).records()
    return row, " ".join(str(each.message) for each in caught)


def with_gaps():
    bottom = [(0.005, 0.0025), (1.99, 0.995)]
    side = [(2, 1.01), (2, 3)]
    lengths = [(0, 9.99), (10.01, 20)]
    return np.vstack([prism(part, *ends) for part in (bottom, side) for ends in lengths])


def with_mixed_normals():
    triangles = WHOLE.copy()
    triangles[::3] = triangles[::3, ::-1]
    return triangles


TUNNEL = [(0, 2.5), (2, 2.5), (2, 0), (4, 0), (4, 3)]
SHAPES = {
    "open deck and ends": (WHOLE, 120, ""),
    "port half": (HALF, 120, ""),
    "starboard half": (HALF * [1, -1, 1], 120, ""),
    "mixed normals": (with_mixed_normals(), 120, ""),
    "every face twice": (np.vstack([WHOLE, WHOLE[:, ::-1]]), 120, ""),
    "gaps": (with_gaps(), 120, ""),
    "patches that cross": (np.vstack([prism([(0, 0), (2.02, 1.01)]), prism([(2, 0.98), (2, 3)])]), 120, ""),
    "half elsewhere": (np.add(HALF, [-300, 7, 0]), 120, "open along y = 7 m"),
    "half with its side on y = 0": (HALF - [0, 2, 0], 120, "open along y = -2 m"),
    "whole to one side": (np.add(WHOLE, [0, 2, 0]), 120, "give --half"),
    "half of a solid": (prism([*CHINED, (0, 3), (0, 0)]), 120, "flat wall"),
    "twin hulls": (both_sides(np.add(WHOLE, [0, 3, 0])), 240, ""),
    "half a catamaran": (prism(TUNNEL), 160, ""),
    "a keel that overlaps": (np.vstack([box(0, 20, -2, 2, 0, 3), box(5, 15, -0.5, 0.5, -1, 1)]), 170, "inside"),
    "a thick skin": (both_sides(prism([*CHINED, (1.9, 3), (1.9, 1.1), (0, 0.2)])), 120, "inside"),
    "bilge keels": (both_sides(np.vstack([HALF, prism([(2, 1), (2.4, 0.6)])])), 120, "encloses nothing"),
    "a missing strake": (np.vstack([prism([(0, 0), (2, 1), (2, 1.2)]), prism([(2, 1.8), (2, 3)])]), 120, "open below"),
    "length along y": (HALF[..., [1, 0, 2]], 120, "longest along y"),
}  # fmt: skip


@pytest.mark.parametrize("shape", SHAPES)
def test_a_surface_gives_its_volume_and_says_what_was_assumed(shape, tmp_path):
    triangles, volume, warning = SHAPES[shape]
    row, warned = measured(write_stl(tmp_path / "hull.stl", triangles))
    assert row["volume_m3"] == approx(volume, rel=1e-3)
    assert warning in warned if warning else not warned


def test_open_raked_transoms_of_twin_hulls_are_closed_hull_by_hull(tmp_path):
    section = [(0.5, 3), (0.5, 0), (4.5, 0), (4.5, 3)]
    hull = grid([[[-z, y, z] for y, z in section], [[20, y, z] for y, z in section]])
    row, warned = measured(write_stl(tmp_path / "twin.stl", both_sides(hull)))
    assert row["volume_m3"] == approx(2 * 4 * (20 * 2 + 2), rel=1e-3)
    assert "open below" in warned


def test_a_box_has_the_hydrostatics_of_the_textbook(tmp_path):
    triangles = np.vstack([box(10, 30, -2, 2, 0, 3), wall(17, -2, 2, 0, 3)])
    row, _ = measured(write_stl(tmp_path / "box.stl", triangles))
    assert list(row.values()) == approx(
        [2, 160, 164, 20, 0, 1, 80, 20, 4**2 / 24, 20**2 / 24, 80 + 80 + 16], rel=1e-5
    )


def test_a_model_gives_the_same_columns_and_scales():
    points = [[0, 0], [2, 1], [2, 3]]
    strake = {"name": "shell", "points_m": points, "thickness_mm": 8, "material": "NV-NS"}
    model = hullfem.Model.from_data({"hull": {"x_m": [0, 20]}, "strake": [strake]})
    rows = hullfem.hydrostatics(model, [0, 2, 4], scale=2).records()
    assert [row["volume_m3"] for row in rows] == approx([0, 8 * 40, 8 * 120])
    assert rows[2]["waterplane_area_m2"] == approx(320)


QUARTER = prism(CHINED, 0, 10)
L_SHAPED_END = "v 0 0 0\nv 0 2 0\nv 0 2 1\nv 0 1 1\nv 0 1 3\nv 0 0 3\nf 3 4 5 6 1 2\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("hull.STL", stl_text(HALF).upper()),
        ("hull.obj", obj_text(HALF)),
        ("half.gdf", gdf_text(HALF, "0 1")),
        ("quarter.gdf", gdf_text(QUARTER, "1, 1")),
        ("whole.gdf", gdf_text(WHOLE).replace("20.0", "2.0D+01")),
    ],
    ids=["stl", "obj", "half gdf", "quarter gdf", "whole gdf"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_text_format_is_read(name, text, encoding, tmp_path):
    (tmp_path / name).write_text(text, encoding, newline="\r\n")
    row, warned = measured(tmp_path / name)
    assert (row["volume_m3"], warned) == (approx(120, rel=1e-5), "")


def test_a_concave_face_keeps_its_area():
    from hullfem.formats.surfaces.facets import obj
    from hullfem.geometry.surfaces.triangles import area_vectors

    assert np.linalg.norm(area_vectors(obj(L_SHAPED_END)), axis=1).sum() == approx(4)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".igs", ".step"])
def test_curved_patches_are_read_in_their_own_unit_and_refused_when_cut_short(
    suffix, tmp_path, capfd
):
    path = write_half_cylinder(tmp_path / f"hull{suffix}")
    capfd.readouterr()
    assert measured(path, 0)[0]["volume_m3"] == approx(20 * 2 * np.pi, rel=1e-3)
    assert capfd.readouterr().out == ""
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:-4]))
    with pytest.raises(hullfem.InputError, match="cut short"):
        measured(path, 0)


def test_options_settle_units_axes_and_halves(tmp_path):
    y_up_in_mm = 1000 * np.add(WHOLE, [0, 5, 0])[..., [0, 2, 1]]
    path = write_stl(tmp_path / "hull.stl", y_up_in_mm)
    row, warned = measured(path, scale=0.001, up="y", forward="-x", half=True)
    assert (row["volume_m3"], row["centre_of_buoyancy_x_m"]) == approx((240, -10), rel=1e-5)
    assert not warned
    assert "--up y" in measured(path, 5, scale=0.001)[1]


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.stl", stl_text(1000 * HALF), {}, "20,000 m long.*0.001 for millimetres"),
        ("a.stl", stl_text(HALF), {"level": 5}, "ends open at z = 3.000"),
        ("a.stl", stl_text(HALF), {"level": -1}, "below the hull"),
        ("a.stl", stl_text(WHOLE), {"half": True}, "both sides"),
        ("a.stl", stl_text(HALF).replace("2.0", "2,0"), {}, "line 6.*decimal point"),
        ("a.stl", stl_text(HALF)[:-60], {}, "cut short|needs 3"),
        ("a.stl", "", {}, "no surface"),
        ("a.obj", "v 0 0 0\nf 1 2 3\n", {}, "line 2"),
        ("a.obj", "v 0 0 nan\n", {}, "line 1"),
        ("a.obj", obj_text(wall(0, 0, 2, 0, 3)), {}, "flat"),
        ("a.gdf", gdf_text(WHOLE, "0 1"), {}, "line 3: ISY = 1.*both sides"),
        ("a.gdf", gdf_text(HALF, gravity=32.174), {}, "line 2.*0.3048"),
        ("a.gdf", gdf_text(HALF) + "1 2 3\n", {}, "line 4: announces 4 panels"),
        ("a.igs", "hello\n", {}, "line 1"),
        ("a.3dm", "", {}, ".igs"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_bad_file_is_refused_with_its_name_and_the_fix(name, text, options, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(hullfem.InputError, match=f"{name}: .*({message})"):
        measured(tmp_path / name, **options)


def test_a_binary_stl_that_is_cut_short_is_refused(tmp_path):
    path = write_stl(tmp_path / "hull.stl", WHOLE)
    path.write_bytes(path.read_bytes()[:-70])
    with pytest.raises(hullfem.InputError, match="announces 8 triangles"):
        measured(path)


@pytest.mark.slow
def test_the_command_tabulates_a_wigley_hull(command, tmp_path):
    write_stl(tmp_path / "wigley.stl", 1000 * wigley(81, 41))
    levels = ["--waterline-m", "-3.125", "--waterline-m", "0"]
    done = command("hydrostatics", "wigley.stl", *levels, "--scale", "0.001", "--csv", "t.csv")
    assert (done.returncode, done.stderr) == (0, "")
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    volumes = [float(row["volume_m3"]) for row in rows]
    assert volumes == approx([6250 * 2 / 3 * 5 / 24, 6250 * 4 / 9], rel=1e-3)
    assert float(rows[1]["centre_of_buoyancy_z_m"]) == approx(-3 / 8 * 6.25, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "level", "scale", "expected"),
    [
        ("tanker/tanker.gdf", 0, None, {"volume_m3": 92_312, "waterplane_area_m2": 10_222}),
        (
            "hullmod/test_1_hull_exported.igs",
            0,
            None,
            {"volume_m3": 18_616, "wetted_area_m2": 4370},
        ),
        ("f50/F50HullSTB.stl", 1, 0.001, {"volume_m3": 9.274, "wetted_area_m2": 44.91}),
    ],
)
def test_outside_hulls_give_their_volumes(shared, file, level, scale, expected):
    row, _ = measured(shared / "outside/hulls" / file, level, scale=scale)
    assert {key: row[key] for key in expected} == approx(expected, rel=1e-3)


@pytest.mark.slow
def test_sections_without_a_surface_are_refused(shared):
    with pytest.raises(hullfem.InputError, match="192 curves and no surface"):
        measured(shared / "outside/hulls/hullmod/test_1_hull_sections.igs")


def test_a_damaged_number_in_an_iges_file_is_refused_with_its_line(tmp_path):
    path = write_half_cylinder(tmp_path / "hull.igs")
    path.write_text(path.read_text().replace("\n110,0.,", "\n110, x,"))
    with pytest.raises(hullfem.InputError, match=r"hull.igs: line \d+: .*no number"):
        measured(path, 0)


@pytest.mark.slow
def test_a_reader_that_does_not_finish_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("hullfem.meshing.cad._PATIENCE_S", 0.01)
    monkeypatch.setattr("hullfem.meshing.cad._BYTES_PER_S", np.inf)
    with pytest.raises(hullfem.InputError, match="hull.stp: was not read within"):
        measured(write_half_cylinder(tmp_path / "hull.stp"), 0)


@pytest.mark.slow
def test_triangles_that_are_all_apart_give_their_volume(tmp_path, monkeypatch):
    monkeypatch.setattr("hullfem.afloat.immersion._STRIPS", 40)
    triangles = both_sides(wigley(21, 11))
    shaken = triangles + np.random.default_rng(0).normal(0, 0.001, triangles.shape)
    row, _ = measured(write_stl(tmp_path / "hull.stl", shaken), 0)
    assert row["volume_m3"] == approx(6250 * 4 / 9 * (1 - 1 / 400) ** 2, rel=0.002)


def test_a_surface_in_shreds_is_refused(tmp_path):
    slats = [prism([(2, z), (2, z + 0.1)]) for z in np.arange(0.5, 3, 0.25)]
    shreds = both_sides(np.vstack([*slats, prism([(0, 0), (0.2, 0.1)])]))
    with pytest.raises(hullfem.InputError, match="hull.stl: .*encloses nothing"):
        measured(write_stl(tmp_path / "hull.stl", shreds), 2.9)
