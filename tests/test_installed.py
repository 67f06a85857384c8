"""The package as users get it: installed somewhere else, and run outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

ROOT = Path(__file__).resolve().parents[1]
STUDIES = sorted(path.stem for path in (ROOT / "studies").glob("*.toml"))
SMALL = ["members.fc=30", "members.rho=0.01", "loads.live_share=0.5", "reliability.method=form"]


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def installed(source, target):
    """A way to run the `frpopt` that pip installs from `source`. Dependencies are borrowed."""
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    run(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    environment = os.environ | {"PYTHONPATH": str(target)}
    origin = "import frpopt; print(frpopt.__file__)"
    assert str(target) in run(sys.executable, "-c", origin, cwd=target.parent, env=environment)
    program = (sys.executable, target / "bin" / "frpopt")
    return lambda *words, cwd: run(*program, *words, cwd=cwd, env=environment)


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return installed(next(folder.glob("*.whl")), folder / "site")


def run_main_job(frpopt, folder):
    frpopt("new", "compare-codes", cwd=folder)
    changes = (word for change in SMALL for word in ("--set", change))
    printed = frpopt("run", "compare-codes.toml", "--workers", "1", *changes, cwd=folder)
    assert "report.html" in printed
    with xr.open_dataset(folder / "out" / "compare-codes" / "result.nc") as result:
        assert 2 < result["beta"].median() < 6


def test_a_wheel_runs_the_main_job(from_wheel, tmp_path):
    run_main_job(from_wheel, tmp_path)


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a clone")
def test_an_install_from_git_runs_the_main_job(tmp_path):
    run_main_job(installed(f"git+{ROOT.as_uri()}", tmp_path / "site"), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES)
def test_every_shipped_study_runs_from_a_wheel(from_wheel, tmp_path, study):
    from_wheel("new", study, cwd=tmp_path)
    from_wheel("run", f"{study}.toml", "--out", "out", cwd=tmp_path)
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written >= {"result.nc", "summary.csv", "report.html", "figure.png"}
