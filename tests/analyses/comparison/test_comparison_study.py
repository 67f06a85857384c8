"""A comparison as a whole: its indices, its sizing, its steel twins, its tests and its report."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frpopt
from frpopt.files.shipped import STUDIES
from tests.studies import BEAM, LOADS, run_study, write_study

pytestmark = pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")

CSA, CNR, ISIS, ACI = "csa-s806-12", "cnr-dt-203", "isis-canada", "aci-440-1r-15"
CLASSICAL = {
    "model": "none",
    "resistance": "code",
    "fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15},
    "model_error": {"dist": "lognormal", "bias": 1.05, "cov": 0.12},
    **LOADS,
}
EXAMPLE = {
    "codes": [CSA, CNR],
    "members": BEAM | {"d": [350, 550], "rho": {"from": 0.01, "to": 0.02, "steps": 3}},
    "loads": {"live_share": [0.25, 0.5, 0.75], "combinations": "own"},
    "uncertainty": CLASSICAL,
}
# ISIS gives these 0.2 × 0.6 × √25 × 200 × 250 × √(50 / 200) = 15 kN. The fourth is a repeat.
TESTS = "id,b,d,a_d,fc,fibre,ffu,ef,rho,v_test\n" + "".join(
    f"T{n},200,250,4,25,glass,900,50000,0.01,{load}\n"
    for n, load in enumerate([14.9, 15.1, 30, 14.9, 40])
)


def compared(folder, **changes):
    return run_study(folder, analysis="comparison", **changes)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return compared(tmp_path_factory.mktemp("example"), **EXAMPLE)


def test_the_indices_are_those_of_reliability_studies(example, tmp_path):
    assert example["beta"].dims == example["pf"].dims == ("code", "check", "d", "rho", "live_share")
    loads = EXAMPLE["loads"] | {"combinations": ["own", "canadian"]}
    beta = run_study(tmp_path, **EXAMPLE | {"loads": loads})["beta"]
    for name, combinations in (("beta", "own"), ("beta_own", "own"), ("beta_common", "canadian")):
        np.testing.assert_allclose(example[name], beta.sel(combinations=combinations), atol=1e-6)
    assert abs(example["beta_own"] - example["beta_common"]).sel(code=CNR).min() > 0.05


def test_own_loads_stand_beside_a_named_set(tmp_path):
    named = compared(tmp_path, loads={"combinations": "eurocode"})
    assert named["beta_common"].item() == named["beta"].item()
    own = run_study(tmp_path)["beta"].item()
    assert named["beta_own"].item() == pytest.approx(own) != pytest.approx(named["beta"].item())


def test_relative_resistance_is_a_ratio_of_capacities(example):
    beam = pd.DataFrame([BEAM | {"d": 550, "rho": 0.02}])
    csa, cnr = frpopt.check(beam, [CSA, CNR], "flexure")["capacity"]
    found = example["relative_resistance"].sel(d=550, rho=0.02, live_share=0.5, check="flexure")
    np.testing.assert_allclose(found, [1, cnr / csa])


def test_members_with_no_loads_are_sized_for_what_the_reference_allows(example):
    one = example.sel(d=550, rho=0.02, live_share=0.5, check="flexure")
    reference = one.sel(code=CSA)
    assert reference["needed"].item() == pytest.approx(0.02 * 300 * 550, rel=1e-5)
    assert reference["beta_sized"].item() == pytest.approx(reference["beta"].item(), abs=1e-3)
    moment = one["design_resistance"].sel(code=CSA).item() * (1.35 + 1.5) / (1.25 + 1.5)
    sized = BEAM | {"d": 550, "rho": one["needed"].sel(code=CNR).item() / (300 * 550)}
    capacity = frpopt.check(pd.DataFrame([sized]), CNR, "flexure")["capacity"].item()
    assert capacity == pytest.approx(moment, rel=1e-5)


def test_a_span_gets_the_least_reinforcement_that_passes_every_check(tmp_path):
    beam = {"b": 450, "h": 550, "d": 485, "fc": 35, "fibre": "glass", "ffu": 900, "ef": 50000}
    beam |= {"db": 22, "s": 150, "ffv": 900, "efv": 50000, "span": 6000, "w_dead": 12, "w_live": 12}
    study = {
        "codes": [ACI],
        "checks": ["flexure", "shear"],
        "members": beam | {"af": 900, "afv": 200},
    }
    result = compared(tmp_path, **study).sel(code=ACI)
    assert result["reinforcement"].to_numpy().tolist() == ["af", "afv_s"]
    bars, stirrups = result["needed"].to_numpy()
    assert result["needed_for_strength"][0] < 0.8 * bars  # service governs, as it does with glass

    def failing(af, afv_s):
        table = frpopt.check(pd.DataFrame([beam | {"af": af, "afv": afv_s * 150}]), ACI)
        return table.loc[table["status"] == "fail", "check"].tolist()

    assert failing(bars, stirrups) == []
    assert result["governing"][0].item() in failing(0.999 * bars, 1.1 * stirrups)
    assert failing(bars, 0.999 * stirrups) == [result["governing"][1].item()]
    built = {"members": beam | {"af": bars, "afv": stirrups * 150}, "loads": {"level": "given"}}
    afresh = run_study(tmp_path, **study | built)["beta"].squeeze()
    np.testing.assert_allclose(result["beta_sized"], afresh, atol=1e-4)


def test_where_no_amount_is_enough_the_check_is_named(tmp_path):
    result = compared(tmp_path, members=BEAM | {"m_ed": [200, 2000]}).squeeze()
    assert result["needed"].notnull().to_numpy().tolist() == [True, False]
    assert result["beta_sized"].notnull().to_numpy().tolist() == [True, False]
    assert result["governing"].to_numpy().tolist() == ["flexure", "flexure"]


@pytest.mark.parametrize(
    ("code", "steel", "concrete"),
    [
        (CSA, 0.85 * 400, 0.65 * (0.85 - 0.0015 * 35)),
        (CNR, 500 / 1.15, 0.85 / 1.5 * 0.8095 / 0.832),
    ],
)
def test_the_twin_has_the_steel_of_a_hand_calculation(tmp_path, code, steel, concrete):
    """M = T (d - T / (2 σ b)), where σ is the stress of the block with the same force and arm."""
    result = compared(tmp_path, codes=[code], members=BEAM | {"rho": 0.008})
    force = result["steel_area"].item() * steel
    moment = force * (500 - force / (2 * concrete * 35 * 300)) / 1e6
    assert moment == pytest.approx(result["design_resistance"].item(), rel=1e-3)
    assert 3 < result["beta_steel"].item() < 4.5 and not result["steel_capped"].item()


def test_tests_below_the_design_resistance_and_the_report(tmp_path):
    (tmp_path / "tests.csv").write_text(TESTS)
    study = write_study(
        tmp_path,
        analysis="comparison",
        codes=[ACI, ISIS],
        checks=["shear"],
        members=BEAM | {"rho": [0.006, 0.012], "a_d": 4},
        comparison={"relative_to": ISIS, "tests": "tests.csv", "where": "v_test < 35"},
    )
    frpopt.run(study, out=tmp_path / "out", workers=1)
    result = xr.load_dataset(tmp_path / "out" / "result.nc").sel(code=ISIS, check="shear")
    np.testing.assert_allclose(result["test_ratio"], np.array([14.9, 15.1, 30, 14.9]) / 15)
    assert (result["tests_counted"], result["share_below_design"]) == (4, 0.5)
    assert "tests.csv" in result.attrs["study_files"]

    summary = pd.read_csv(tmp_path / "out" / "summary.csv", index_col="code")
    np.testing.assert_allclose(summary.filter(like="log_").sum(axis=1), np.log(summary["margin"]))
    assert summary["caveat"].notna().tolist() == [True, False]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "2 of 4 under ISIS Canada" in page and "* ACI 440.1R-15: not checked" in page


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"comparison": {"relative_to": CNR}}, "relative_to: cnr-dt-203 is not among `codes`"),
        ({"comparison": {"relative_to": "csa-806"}}, "Did you mean 'csa-s806-12'"),
        ({"comparison": {"tests": "none.csv"}}, "comparison.tests: .*none.csv"),
        ({"comparison": {"tests": "tests.csv"}}, "no row of .* a result of flexure"),
        ({"comparison": {"where": "d > 1"}}, "chooses among `tests`"),
        ({"reliability": {"before": {"af": 100}}}, "before: this needs"),
    ],
)
def test_bad_keys_are_refused(tmp_path, changes, words):
    (tmp_path / "tests.csv").write_text(TESTS)
    with pytest.raises(frpopt.InputError, match=words):
        compared(tmp_path, **changes)


@pytest.mark.slow
def test_the_shipped_study_judges_every_code_against_one_truth(tmp_path):
    result = frpopt.run(STUDIES / "conservatism.toml", out=tmp_path)
    true = result["mean_resistance"]
    np.testing.assert_allclose(true.max("code"), true.min("code"), rtol=1e-6)
    assert result["converged"].all()
    np.testing.assert_allclose(result["margin_part"].sum("part"), np.log(result["margin"]))
