import io
import json
import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import frpopt
from frpopt.cli import execute
from tests.analyses.validation.specimens import BEAM, CODE, STRENGTH, beams, each_test, quietly
from tests.studies import run_study, write_study

FIXED = ["code", "check", "n", "mean", "cov"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(table, *words):
    table.to_csv("tests.csv", index=False)
    return execute(["validate", "tests.csv", "--check", "shear", *words])


@pytest.mark.parametrize("style", ["csv", "json"])
def test_the_fixed_columns(capsys, style):
    assert command(beams([0.8, 1.0, 1.2, 1.4]), "--code", CODE, "--format", style) == 0
    out = capsys.readouterr().out
    found = pd.DataFrame(json.loads(out)) if style == "json" else pd.read_csv(io.StringIO(out))
    assert list(found)[:5] == FIXED
    assert list(found.loc[0, FIXED]) == pytest.approx(
        [CODE, "shear", 4, 1.1, (0.2 / 3) ** 0.5 / 1.1]
    )
    assert found.loc[0, "share_below_1"] == 0.25


def test_without_a_code_all_that_cover_the_members_are_taken(capsys):
    assert command(beams([1.25])) == 0
    out = capsys.readouterr().out
    assert [CODE, "shear", "1", "1.250", "-"] in [line.split()[:5] for line in out.splitlines()]
    assert "csa-s806-12" in out
    assert "icc-ac125" not in out


def test_flagged_rows_count_in_the_headline_but_not_in_the_fit():
    table = beams([0.9, 1.0, 1.1, 0.3, 30])
    line = quietly(pd.concat([table, table[:1]])).iloc[0]
    assert (line["n"], line["repeats"], line["suspect"], line["n_screened"]) == (6, 1, 1, 4)
    assert line["mean"] == pytest.approx(34.2 / 6)
    assert line["mean_screened"] == pytest.approx(3.3 / 4)  # the weak test stays


def test_groups_and_conditions():
    table = beams([1, 1.2, 2, 2.2], Lab=list("xxyy"))
    assert quietly(table, where='lab == "y"')["mean"].item() == pytest.approx(2.1)
    for by, labels in (("Lab", ["x", "y"]), ("b > 205", ["not b > 205", "b > 205"])):
        means = quietly(table, by=by).set_index("group")["mean"]
        assert list(means[["all", *labels]]) == pytest.approx([1.6, 1.1, 2.1])


def test_every_row_gets_a_ratio_or_a_reason():
    table = beams(
        [1, 1, 1, np.nan], a_d=[3, np.nan, 3, 3], fibre=["glass", "glass", "carbon", "glass"]
    )
    rows = each_test(table, codes=["csa-s806-12", "aci-440-11-22", "icc-ac125"])
    assert list(rows["ratio"].isna()) == list(rows["no_prediction"] != "")
    reasons = rows.groupby("code")["no_prediction"].agg(list)
    assert reasons["csa-s806-12"] == ["", "needs a_d", "", "the row has no v_test"]
    assert "carbon" in reasons["aci-440-11-22"][2]
    assert "no shear check for a beam" in reasons["icc-ac125"][0]


def test_a_test_out_of_scope_is_predicted_and_flagged():
    rows = each_test(beams([1, 1], ffu=[800, 350]), codes="cnr-dt-203")
    assert rows["ratio"].notna().all()
    assert list(rows["out_of_scope"] != "") == [False, True]


def test_design_actions_in_the_table_change_nothing():
    table = beams([1, 1.1], rho_v=0.004, ffv=700, efv=45000)
    plain, loaded = (
        each_test(t, codes="csa-s806-12") for t in (table, table.assign(v_ed=20, m_ed=90))
    )
    np.testing.assert_allclose(loaded["ratio"], plain["ratio"])


def test_the_other_measured_forces_give_the_loading():
    column = {"member": "column", "b": 300, "h": 300, "length": 1500, "fc": 40, "rho": 0.02}
    column |= {"fibre": "glass", "ef": 50000, "ffu": 900, "n_test": [1000]}
    given = quietly(pd.DataFrame(column | {"eccentricity": 120}), "axial")
    with pytest.warns(frpopt.FrpoptWarning) as said:
        implied = frpopt.validate(pd.DataFrame(column | {"m_test": 120}), "axial", CODE)
    assert any("m_test / n_test" in str(warning.message) for warning in said)
    assert implied["mean"].item() == pytest.approx(given["mean"].item())
    assert implied["mean"].item() > 1.5 * quietly(pd.DataFrame(column), "axial")["mean"].item()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--where", "d > 900"], "no row of tests.csv has d > 900"),
        (["--code", "icc-ac125"], "no shear check for a beam"),
        (["--code", "refrence"], "'reference'"),
        (["--by", "fibr"], "'fibre'"),
        (["--check", "punching"], "no code has a punching check for a beam"),
        (["--check", "flexure"], "m_test"),
        (["--check", "deflection"], "no test measures"),
        (["--out", "tests.csv"], "is a file"),
    ],
)
def test_bad_input_gets_one_message(capsys, words, message):
    assert command(beams([1, 1.1]), *words) == 2
    said = capsys.readouterr()
    assert message in said.err
    assert not said.out


def test_bad_rows_stop_the_command_or_are_listed(capsys):
    table = beams([1, 5, 1.2], id=["A", "B", "C"], ef=[50000, 50, 50000])
    assert command(table, "--code", CODE) == 2
    capsys.readouterr()
    assert command(table, "--code", CODE, "--skip-bad-rows", "--format", "json") == 0
    said = capsys.readouterr()
    assert "row 3 (B) was skipped" in said.err
    assert json.loads(said.out)[0]["mean"] == pytest.approx(1.1)


def test_a_sheet_of_a_workbook():
    with pd.ExcelWriter("tests.xlsx") as book:
        beams([1.0]).to_excel(book, sheet_name="first", index=False)
        beams([1.3]).to_excel(book, sheet_name="second", index=False)
    assert quietly("tests.xlsx", sheet_name="second")["mean"].item() == pytest.approx(1.3)


def test_an_equation_of_ones_own(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from frpopt.plugin import Factor, Outcome, check, define_code\n"
        '@check("shear", "mine", needs=["b", "d"], unit="kN", action="v_ed")\n'
        "def shear(m, f):\n"
        "    return Outcome(0.5 * m.b * m.d / f.gamma, m.v_ed)\n"
        'factors = {"gamma": Factor(1.3, "member", "shear", "made up")}\n'
        'mine = define_code("mine", title="M", checks=[shear], factors=factors, loads="eurocode")\n'
    )
    found = quietly(beams([1.0], v_test=60), codes="mine", plugins=["mine.py"])
    assert found["mean"].item() == pytest.approx(60_000 / (0.5 * 200 * 400))


RATIOS = 1.3 * np.exp(0.15 * stats.norm.ppf((np.arange(24) + 0.5) / 24))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("validation")
    ids, labs = ["=1+1", *map(str, range(23))], ["<b>x</b>", "$a_$"] * 12
    table = beams(RATIOS, id=ids, source=list("ABCDEF") * 4, lab=labs, a_d=np.linspace(3, 4, 24))
    quietly(table, where="a_d >= 2.5", by="lab", out=folder)
    return folder


def test_the_report_and_the_ratios(written):
    page = (written / "report.html").read_text(encoding="utf-8")
    assert f"mean of {RATIOS.mean():.2f}" in page
    assert "&lt;b&gt;x" in page
    assert "<b>x" not in page
    drawn = {path.stem for path in (written / "figures").glob("*.svg")}
    assert drawn == {"test-against-prediction", "groups", "lower-tail", "trends"}
    rows = pd.read_csv(written / "ratios.csv")
    np.testing.assert_allclose(rows["ratio"], RATIOS)
    assert not rows["id"][0].startswith("=")


def test_a_study_runs_with_the_model_error_file(written, tmp_path):
    fixed = {"dist": "lognormal", "bias": 1.0, "cov": 0}
    uncertainty = {"model": "none", "resistance": "code", "dead": fixed, "live": fixed}
    uncertainty["model_error"] = str(written / "model-errors.toml")
    result = run_study(
        tmp_path, codes=[CODE], checks=["shear"], members=BEAM, uncertainty=uncertainty
    )
    # Half dead load and half live, under 1.4 D + 1.6 L; only the model error is random.
    load, logs = result["design_resistance"].item() / 1.5, np.log(RATIOS)
    expected = (logs.mean() + np.log(STRENGTH / load)) / logs.std(ddof=1)
    assert result["beta"].item() == pytest.approx(expected, abs=0.005)


def test_the_file_serves_the_reference_too_and_says_whom_it_misses(written, tmp_path):
    file = written / "model-errors.toml"
    own = tomllib.loads(file.read_text(encoding="utf-8"))["model_error"]
    assert [entry["model"] for entry in own] == [CODE, "reference"]
    keys = {"codes": [CODE], "checks": ["shear"], "uncertainty": {"model_error": str(file)}}
    with pytest.warns(frpopt.FrpoptWarning) as said:
        result = frpopt.run(
            write_study(tmp_path, members=BEAM | {"a_d": [2, 3.5]}, **keys), workers=1
        )
    assert own[1]["source"] in result.attrs["assumptions"]
    missed = [str(w.message) for w in said if "fit no entry" in str(w.message)]
    assert missed
    assert all("arching" in message for message in missed)


def test_one_row_gives_a_report_and_leaves_no_stale_model_error(tmp_path):
    (tmp_path / "model-errors.toml").write_text("format = 1")
    assert quietly(beams([1.2]), out=tmp_path)["mean"].item() == pytest.approx(1.2)
    assert "nothing is fitted" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not (tmp_path / "model-errors.toml").exists()
