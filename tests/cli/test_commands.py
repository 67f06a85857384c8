import io
import json

import pandas as pd
import pytest
import xarray as xr

import frpopt
from frpopt.cli import execute
from tests.studies import BEAM, write_study

COLUMNS = ["id", "code", "check", "clause", "demand", "capacity", "unit", "utilisation"]
# ISIS Canada's second example: 196 kN·m.
EXAMPLE = "id,b,d,fc,fibre,ffu,ef,af,precast,m_ed\n007,300,455,35,carbon,1596,111000,426,yes,200\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("style", ["csv", "json"])
def test_check_prints_the_fixed_columns(tmp_path, capsys, style):
    (tmp_path / "m.csv").write_text(EXAMPLE)
    words = ["check", "m.csv", "--code", "isis-canada", "--code", "icc-ac125", "--check", "flexure"]
    assert execute([*words, "--format", style]) == 0
    out = capsys.readouterr().out
    read = (
        json.loads if style == "json" else lambda t: pd.read_csv(io.StringIO(t), dtype={"id": str})
    )
    table = pd.DataFrame(read(out))
    assert list(table) == [*COLUMNS, "status", "mode", "note"]
    assert table["id"].tolist() == ["007", "007"]
    assert table["status"].tolist() == ["fail", "not-covered"]
    assert table["capacity"][0] == pytest.approx(196, rel=0.01)


def test_check_takes_a_frame_and_other_factors():
    frame = pd.read_csv(io.StringIO(EXAMPLE))
    ones = {"isis-canada": {"phi_c": 1.0, "phi_f": 1.0}}
    by_hand = frpopt.check(frame, codes=["isis-canada"], checks=["flexure"], factors=ones)
    nominal = frpopt.check(frame, codes=["isis-canada"], checks=["flexure"], nominal=True)
    assert by_hand["capacity"][0] == nominal["capacity"][0] > 196 / 0.8


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["chek"], "'check'"),
        (["check", "m.csv"], "--code"),
        (["check", "absent.csv", "--code", "isis-canada"], "absent.csv"),
        (["check", "m.csv", "--code", "isis"], "'isis-canada'"),
        (["check", "m.csv", "--code", "isis-canada", "--nominl"], "--nominal"),
        (["run", "absent.toml"], "absent.toml"),
        (["run", "study.toml", "--workers", "0"], "above zero"),
        (["run", "study.toml", "--set", "members.b=-1"], "--set members.b"),
        (["new", "compare-code"], "'compare-codes'"),
        (["report", "."], "result.nc"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(tmp_path, capsys, words, said):
    (tmp_path / "m.csv").write_text(EXAMPLE)
    write_study(tmp_path)
    assert execute(words) == 2
    captured = capsys.readouterr()
    assert captured.out == "" and said in captured.err and "Traceback" not in captured.err
    assert not (tmp_path / "out").exists()


def test_new_never_overwrites_a_changed_study(tmp_path):
    assert execute(["new", "compare-codes"]) == 0
    (tmp_path / "compare-codes.toml").write_text("# mine")
    assert execute(["new", "compare-codes"]) == 2
    assert (tmp_path / "compare-codes.toml").read_text() == "# mine"


def test_a_dry_run_counts_the_designs_and_writes_nothing(tmp_path, capsys):
    write_study(tmp_path, members=BEAM | {"d": [400, 500, 600]}, loads={"live_share": [0.2, 0.8]})
    assert execute(["run", "study.toml", "--dry-run"]) == 0
    assert "6 (3 d × 2 live_share)" in capsys.readouterr().out
    assert not (tmp_path / "out").exists()


def test_a_dry_run_knows_that_subset_simulation_is_dear(tmp_path, capsys):
    depths = {"from": 300, "to": 900, "steps": 500}
    write_study(tmp_path, members=BEAM | {"d": depths}, reliability={"method": "subset"})
    assert execute(["run", "study.toml", "--dry-run", "--workers", "1"]) == 0
    assert "minutes" in capsys.readouterr().out


def test_a_study_of_checks_that_no_code_covers_is_refused(tmp_path, capsys):
    write_study(tmp_path, analysis="check", codes=["icc-ac125"], checks=[])
    assert execute(["run", "study.toml"]) == 2
    assert "none of these codes has a check" in " ".join(capsys.readouterr().err.split())


def test_run_report_and_rerun(tmp_path, capsys):
    label = "<b>x</b> $a_$"
    (tmp_path / "m.csv").write_text(f"id,d\n=1+1,400\n{label},500\n")
    members = {key: value for key, value in BEAM.items() if key != "d"} | {"file": "m.csv"}
    write_study(tmp_path, title=label, members=members, seed=2**70, reliability={})
    assert execute(["run", "study.toml", "--out", "a", "--set", "members.fc=40"]) == 0
    assert capsys.readouterr().out.strip().endswith("report.html")
    page = (tmp_path / "a" / "report.html").read_text(encoding="utf-8")
    assert "<b>x</b>" not in page and "&lt;b&gt;x" in page
    assert ",=1+1" not in (tmp_path / "a" / "indices.csv").read_text(encoding="utf-8")
    assert {path.suffix for path in (tmp_path / "a" / "figures").iterdir()} == {".svg", ".pdf"}

    assert execute(["run", "study.toml", "--out", "a"]) == 2  # another study: fc differs
    for name in ("study.toml", "m.csv", "a/report.html"):
        (tmp_path / name).unlink()
    assert execute(["report", "a"]) == 0
    assert (tmp_path / "a" / "report.html").read_text(encoding="utf-8") == page
    assert execute(["rerun", "a", "--out", "b"]) == 0
    with xr.open_dataset("a/result.nc") as first, xr.open_dataset("b/result.nc") as second:
        xr.testing.assert_equal(first["beta"], second["beta"])
        assert first.attrs["format_version"] == 1


def test_a_study_of_checks_agrees_with_the_example(tmp_path):
    beam = pd.read_csv(io.StringIO(EXAMPLE)).drop(columns="id").iloc[0].to_dict()
    members = beam | {"m_ed": [150, 250]}
    study = write_study(
        tmp_path, analysis="check", codes=["isis-canada"], members=members, checks=[]
    )
    flexure = frpopt.run(study, out="a").sel(code="isis-canada", check="flexure")
    assert flexure["capacity"].values == pytest.approx(196, rel=0.01)
    assert flexure["status"].values.tolist() == ["pass", "fail"]
    assert "1 of 2 members fail" in (tmp_path / "a" / "report.html").read_text(encoding="utf-8")


def test_codes_lists_every_code_and_its_caveat(capsys):
    assert execute(["codes"]) == 0
    out = capsys.readouterr().out
    assert "istructe-bs5400" in out and out.count("not checked against the standard") == 2
