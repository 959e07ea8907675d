import re

import pytest
from typer.testing import CliRunner

from hullfem.cli import afloat


@pytest.mark.slow
def test_strict_fails_a_barge_that_floods_early_and_the_files_are_still_written(root, tmp_path):
    page = (root / "docs/afloat.md").read_text("utf-8")
    model = tmp_path / "barge.toml"
    model.write_text(re.search(r"barge.toml\n(.*?)```", page, re.DOTALL)[1])
    words = ["stability", model, "--condition", "laden", "--flooding-point", "6,2,2", "--strict"]
    words += ["--csv", tmp_path / "gz.csv", "--drawing", tmp_path / "gz.png"]
    done = CliRunner().invoke(afloat.app, list(map(str, words)))
    assert done.exit_code == 1
    assert "FAIL" in done.output
    assert len((tmp_path / "gz.csv").read_text("utf-8-sig").splitlines()) == 1 + 91
    assert (tmp_path / "gz.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_planing_gives_a_row_for_each_speed_of_the_manual(root, tmp_path):
    page = (root / "docs/afloat.md").read_text("utf-8")
    words = re.search(r"console\nhullfem (.*?)```", page, re.DOTALL)[1].replace("\\", "").split()
    done = CliRunner().invoke(afloat.app, [*words, "--csv", str(tmp_path / "speeds.csv")])
    assert done.exit_code == 0
    rows = (tmp_path / "speeds.csv").read_text("utf-8-sig").splitlines()
    assert [row.split(",")[0] for row in rows] == ["speed_kn", "30.0", "40.0"]
