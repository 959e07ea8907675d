import os
import subprocess
import sys
import sysconfig

import pytest


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_runs_from_another_folder(root, program, tmp_path, origin):
    def run(*words):
        clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        done = subprocess.run(words, cwd=tmp_path, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run(sys.executable, "-m", "venv", "env")
    python = tmp_path / "env/bin/python"
    # It borrows this environment's libraries, but not the link to the source that lies among them.
    site = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip()
    (tmp_path / site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if origin == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", root)
        package = next(tmp_path.glob("hullfem-*.whl"))
    else:
        package = program("git") and f"git+file://{root}"
    run(python, "-m", "pip", "install", "--no-deps", "--ignore-installed", package)
    assert site in run(python, "-c", "import hullfem; print(hullfem.__file__)")
    run(tmp_path / "env/bin/hullfem", "new", "catamaran")
    if origin == "git":  # It builds the same wheel, so compiling the kernels again shows no more.
        assert "slamming" in run(tmp_path / "env/bin/hullfem", "check", "catamaran.toml")
        return
    assert "PASSES" in run(
        tmp_path / "env/bin/hullfem", "run", "catamaran.toml", "--out", "results"
    )
    assert (tmp_path / "results/report.html").read_text("utf-8").count("data:image/png") == 9
