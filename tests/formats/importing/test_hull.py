import tomllib
import warnings

import numpy as np
import pytest
from pytest import approx

import hullfem
from tests.formats.surfaces.hulls import CHINED, both_sides, box, grid, prism, wigley, write_stl

pytestmark = pytest.mark.filterwarnings("ignore::hullfem.errors.HullfemWarning")


@pytest.fixture
def imported(tmp_path, monkeypatch):
    def of(triangles, cuts=11, **options):
        monkeypatch.setattr("hullfem.geometry.surfaces.stations._CUTS", cuts)
        monkeypatch.setattr("hullfem.afloat.immersion._STRIPS", cuts)
        monkeypatch.setattr("hullfem.afloat.floating._STATIONS", 6)
        source = write_stl(tmp_path / "hull.stl", triangles)
        return hullfem.import_model(source, tmp_path / "hull.toml", **options)

    return of


def volume(model, level):
    return hullfem.hydrostatics(model, level).records()[0]["volume_m3"]


def test_a_chine_keeps_its_point_and_every_input_is_marked(imported):
    sections = {0: CHINED, 20: [(0, 0.5), (1, 1), (1, 3)]}
    path = imported(grid([[[x, y, z] for y, z in points] for x, points in sections.items()]))
    hull = hullfem.load(path).hull
    assert hull.chines == (2,)
    assert [station.x_m for station in hull.stations] == [0, 20]
    assert [list(station.points_m) for station in hull.stations] == list(sections.values())
    keys = [line for line in path.read_text().splitlines() if line[:1].isalpha()]
    unmarked = {
        line.split()[0] for line in keys if "# assumed" not in line and "# derived" not in line
    }
    assert unmarked == {"format", "name", "station"}


def test_a_cambered_deck_is_listed_and_the_origin_moves(imported):
    path = imported(both_sides(prism([*CHINED, (0, 3.2)], -5, 15)), origin_m=(-5, 1))
    station = hullfem.load(path).hull.stations[0]
    assert (station.x_m, station.points_m) == (0, ((0, -1), (2, 0), (2, 2)))
    assert "The top 0.20 m" in path.read_text()


@pytest.mark.parametrize(
    "half",
    [prism([(0, 2.5), (2, 2.5), (2, 0), (4, 0), (4, 3)]), box(0, 20, 2, 4, 0, 3)],
    ids=["bridged", "apart"],
)
def test_twin_hulls_keep_their_volume(imported, half):
    assert volume(imported(both_sides(half)), 2) == approx(160, rel=1e-3)


def test_an_existing_file_is_kept_unless_it_is_to_be_replaced(imported, tmp_path):
    (tmp_path / "hull.toml").write_text("mine")
    with pytest.raises(hullfem.InputError, match="already exists.*--replace"):
        imported(prism(CHINED))
    assert (tmp_path / "hull.toml").read_text() == "mine"
    assert hullfem.load(imported(prism(CHINED), replace=True)).name == "hull"


def test_a_lopsided_hull_is_refused_and_nothing_is_written(imported, tmp_path):
    with pytest.raises(hullfem.InputError, match="hull.stl: has two sides that differ"):
        imported(prism([(-2, 3), (-2, 0), (2, 1), (2, 3)]))
    assert not (tmp_path / "hull.toml").exists()


def test_text_from_a_file_stays_text(tmp_path):
    from hullfem.formats.importing.draft import Draft

    draft = Draft(tmp_path / 'a"\nformat = 2\\.stl')
    draft.account.left_out.append("a\n[hull]\x1b")
    assert tomllib.loads(draft.text()) == {"format": 1, "name": 'a" format = 2\\'}


@pytest.mark.slow
def test_a_wigley_hull_keeps_its_volume(imported):
    assert volume(imported(wigley(81, 41), cuts=81), 0) == approx(6250 * 4 / 9, rel=0.005)


@pytest.mark.slow
def test_the_outside_iges_hull_is_imported_and_solves_afloat(shared, tmp_path):
    source = shared / "outside/hulls/hullmod/test_1_hull_exported.igs"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        path = hullfem.import_model(source, tmp_path / "ship.toml")
    assert any("--forward -x" in str(each.message) for each in caught)
    assert volume(path, 0) == approx(18_616, rel=0.005)
    (result,) = hullfem.run(path, changes={"mesh.size_mm": 4000})
    assert np.isfinite(result.peak("von_mises").value)
