import io
import json
import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frpopt.analyses.qualification.tests import TESTS
from frpopt.cli import execute, qualify
from frpopt.files.codes import load_code
from tests.studies import LOADS, run_study

COUPONS = "ffu,ef,db\n960,50000,16\n980,48000,16\n1000,52000,16\n1020,49000,16\n1040,51000,16\n"


@pytest.fixture(autouse=True)
def _in_a_folder_with_coupons(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.csv").write_text(COUPONS)


def printed(capsys, *words):
    assert execute(["qualify", *words]) == 0
    return capsys.readouterr().out


def test_every_format_holds_the_same_results(capsys):
    as_csv = pd.read_csv(io.StringIO(printed(capsys, "c.csv", "--format", "csv")))
    as_json = pd.DataFrame(json.loads(printed(capsys, "c.csv", "--format", "json")))
    assert np.allclose(as_csv["value"], as_json["value"], equal_nan=True)
    assert as_csv["code"].nunique() == 8
    assert "905.1" in printed(capsys, "c.csv")


def test_a_table_as_people_save_it_gives_the_same_results(tmp_path, capsys):
    rows = "".join(
        f"16;{f},0;{e}\r\n" for f, e in [(960, 50), (980, 48), (1000, 52), (1020, 49), (1040, 51)]
    )
    text = f"Report 7;;\r\nØ;Festigkeit;E\r\nmm;N/mm²;GPa\r\n{rows}"
    (tmp_path / "lab.csv").write_text(text, encoding="utf-16", newline="")
    (tmp_path / "map.toml").write_text('[columns]\ndb = "Ø"\nffu = "Festigkeit"', encoding="utf-8")
    with pd.ExcelWriter("lab.xlsx") as book:
        pd.read_csv("c.csv").head(2).to_excel(book, sheet_name="trial", index=False)
        pd.read_csv("c.csv").to_excel(book, sheet_name="lot 1", index=False)
    clean = printed(capsys, "c.csv")
    assert printed(capsys, "lab.csv", "--column-map", "map.toml") == clean
    assert printed(capsys, "lab.xlsx", "--sheet-name", "lot 1") == clean


@pytest.mark.parametrize(
    ("text", "words", "said"),
    [
        ("ffu,ef\n1000,50\n990,50000\n", [], "GPa"),
        ("load,area\n2,200\n", [], "Check the units"),
        ("load,ef\n200,50000\n", [], "load with area"),
        ("ffu,hours\n1000,0\n900,1000\n", [], "--test retention"),
        ("ffu,fibre\n1000,glass\n", ["--fibre", "carbon"], "Drop --fibre"),
        ("ffu\n1000\n", ["--test", "creep"], "creep-rupture"),
        ("ffu\n1000\n", ["--out", "c.csv"], "is a file"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, capsys, text, words, said):
    (tmp_path / "t.csv").write_text(text)
    assert execute(["qualify", "t.csv", *words]) == 2
    assert said in capsys.readouterr().err


def test_the_help_names_every_test():
    assert qualify.TESTS.replace(" (the default)", "").split(", ") == list(TESTS)


def test_somebodys_product_file_is_not_replaced(tmp_path):
    (tmp_path / "product.toml").write_text("ffu = 1")
    assert execute(["qualify", "c.csv", "--fibre", "glass", "--out", "."]) == 2
    assert (tmp_path / "product.toml").read_text() == "ffu = 1"


def test_a_study_samples_the_mean_and_scatter_of_the_coupons(tmp_path, capsys):
    printed(capsys, "c.csv", "--fibre", "glass", "--out", "lab")
    assert "from 905.1 MPa to 948.1 MPa" in (tmp_path / "lab/report.html").read_text("utf-8")
    beam = {"b": 300, "d": 500, "fc": 35, "rho": 0.002}
    model = {"model": "none", "resistance": "code", **LOADS}
    ffu = 1000 - 3 * 31.6228
    named = run_study(
        tmp_path,
        members=beam | {"product": "lab/product.toml"},
        uncertainty=model | {"ffu": {"dist": "normal", "deviations": 3, "cov": 0.1}},
    )
    by_hand = run_study(
        tmp_path,
        members=beam | {"fibre": "glass", "ffu": ffu, "ef": 50_000},
        uncertainty=model | {"ffu": {"dist": "normal", "bias": 1000 / ffu, "cov": 0.0316228}},
    )
    assert named["beta"].item() == approx(by_hand["beta"].item(), abs=1e-3)


def test_a_study_of_service_life_takes_the_creep_rupture_curve(tmp_path, capsys):
    ratios = np.repeat([0.8, 0.7, 0.6], 2)
    logs = (0.82 - ratios) / 0.06 + np.tile([-0.2, 0.2], 3)
    pd.DataFrame({"ratio": ratios, "hours": 10**logs}).to_csv("creep.csv", index=False)
    printed(capsys, "creep.csv", "--test", "creep-rupture", "--out", "lab")
    keys = tomllib.loads((tmp_path / "lab/creep-rupture.toml").read_text("utf-8"))
    curve = keys["service_life"]["creep_rupture"]
    std = 0.06 * np.sqrt(6 * 0.2**2 / 4)
    assert (curve["intercept"], curve["slope"], curve["std"]) == approx((0.82, -0.06, std), 1e-4)
    study = {"analysis": "service-life", "reliability": {"target_cov": 0.2}}
    beam = {"b": 300, "d": 500, "fc": 35, "rho": 0.005, "product": "glass-50"}
    study |= {"members": beam, "loads": {"live_share": 0.2}}
    with_curve, without = (run_study(tmp_path, **study, **more) for more in (keys, {}))
    assert with_curve["beta"].min() < without["beta"].min() - 0.2


@pytest.mark.parametrize(
    ("code", "references"),
    [
        ("csa-s806-12", ["7.1.5.4 (b)", "Table 4", *(f"Annex {x}" for x in "ACDEFGHIJKLMNOS")]),
        ("cnr-dt-203", ["3.2.2", "Appendix B", "Appendix E"]),
        ("icc-ac125", ["Table 2", "Table 3", "5.17"]),
    ],
)
def test_the_coverage_tables_list_the_tests(code, references):
    done = " ".join(c.reference for c in load_code(code).clauses if c.standing == "implemented")
    assert [reference for reference in references if reference not in done] == []
