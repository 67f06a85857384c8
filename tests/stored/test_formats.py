"""What a release has stored opens, whole, in every later one."""

import shutil
from pathlib import Path

import pytest

import frpopt
from frpopt.cli import execute
from frpopt.files.results import FORMAT_VERSION, load_result


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_result_reports_and_runs_again(version, tmp_path):
    stored = Path(__file__).with_name(f"format-{version}.nc")
    shutil.copy(stored, tmp_path / "result.nc")
    assert execute(["report", str(tmp_path)]) == 0
    assert "GFRP beams in bending" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert execute(["rerun", str(tmp_path), "--workers", "1"]) == 0
    then = load_result(stored)["beta"].to_numpy()
    for now in (load_result(tmp_path / "rerun"), frpopt.run(stored.with_suffix(".toml"))):
        assert now["beta"].to_numpy() == pytest.approx(then, abs=1e-3)
