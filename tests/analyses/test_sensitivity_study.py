import json
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frpopt
from frpopt.core.errors import InputError
from frpopt.files.shipped import CONFIGS
from tests.analyses.test_reliability_study import csa_crushing
from tests.studies import BEAM, LOADS, run_study, write_study

ERROR = {"dist": "lognormal", "bias": 1.05, "cov": 0.12}
ONLY_ERROR = {"model": "none", "resistance": "code", "model_error": ERROR}
CONCRETE = ONLY_ERROR | {"fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15}}
NOMINAL, DESIGN = csa_crushing(35, 5e4, 2250, 500), csa_crushing(35, 5e4, 2250, 500, 0.65, 0.75)


def sensitivity(folder, keys, **changes):
    return run_study(folder, analysis="sensitivity", sensitivity=keys, **changes)


def report(folder, keys, **changes):
    path = write_study(folder, analysis="sensitivity", sensitivity=keys, **changes)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        result = frpopt.run(path, out=folder / "out", workers=1)
    return result, (folder / "out" / "report.html").read_text(encoding="utf-8")


def shares_on_grid(values, weights):
    """The first-order and total indices of a function of two inputs, by quadrature."""
    mean = weights @ values @ weights
    first = [weights @ (given - mean) ** 2 for given in (values @ weights, weights @ values)]
    first = np.array(first) / (weights @ (values - mean) ** 2 @ weights)
    return first, 1 - first[::-1]


def assert_shares(result, names, exact):
    for name, values in zip(("s1", "st"), exact, strict=True):
        assert result[name].sel(variable=names).values.ravel() == pytest.approx(values, abs=0.01)


def between(low, high):
    nodes, weights = np.polynomial.legendre.leggauss(20)
    return low + (high - low) * (nodes + 1) / 2, weights / 2


def lognormal_index(margin, bias=1.05, cov=0.12):
    return (np.log(bias * margin) - np.log1p(cov**2) / 2) / np.sqrt(np.log1p(cov**2))


@pytest.mark.parametrize("output", ["resistance", "utilisation"])
def test_a_resistance_against_quadrature_with_no_statistics_of_loads(tmp_path, output):
    result = sensitivity(tmp_path, {"output": output}, uncertainty=CONCRETE, loads={})
    u, weights = np.polynomial.hermite_e.hermegauss(16)
    fc, error = (
        mean * np.exp(np.sqrt(np.log1p(cov**2)) * u) / np.sqrt(1 + cov**2)
        for mean, cov in ((42, 0.15), (1.05, 0.12))
    )
    moment = np.outer(csa_crushing(fc, 5e4, 2250, 500), error)
    values = moment / 1e6 if output == "resistance" else DESIGN / 1.375 / moment
    weights = weights / weights.sum()
    assert result["s1"].dims == ("code", "check", "variable")
    assert_shares(result, ["fc", "model_error"], shares_on_grid(values, weights))
    assert result["output_mean"].item() == pytest.approx(weights @ values @ weights, rel=1e-3)


def test_a_margin_by_hand_for_each_live_share_with_the_studys_own_labels(tmp_path):
    idle = {"ffv": ERROR, "rho": ERROR | {"bias": 1, "cov": 0}}
    result = sensitivity(
        tmp_path,
        {"output": ["resistance", "margin"]},
        uncertainty=ONLY_ERROR | LOADS | idle,
        loads={"live_share": [0, 0.75]},
    ).squeeze()
    assert set(result["variable"].values) == {"model_error", "dead", "live", "ffv", "rho"}
    for live, factor in ((0, 1.4), (0.75, 1.25 * 0.25 + 1.5 * 0.75)):
        load = DESIGN / factor
        parts = (
            np.array([NOMINAL * 1.05 * 0.12, load * (1 - live) * 0.105, load * live * 0.25]) ** 2
        )
        own = result.sel(output="margin", live_share=live)
        assert_shares(own, ["model_error", "dead", "live"], [parts / parts.sum()] * 2)
    assert (result["st"].sel(variable=["ffv", "rho"]) == 0).all()
    assert (result["st"].sel(output="resistance", variable=["dead", "live"]) == 0).all()


def test_the_index_against_the_design_by_hand(tmp_path):
    keys = {"output": "beta", "design": {"fc": [25, 45], "phi_c": [0.55, 0.75]}, "samples": 1024}
    result, page = report(tmp_path, keys, uncertainty=ONLY_ERROR)
    assert "are those of phi_c (" in page
    (fc, weights), (phi_c, _) = between(25, 45), between(0.55, 0.75)
    ratio = csa_crushing(fc[:, None], 5e4, 2250, 500)
    ratio = ratio / csa_crushing(fc[:, None], 5e4, 2250, 500, phi_c, 0.75)
    beta = lognormal_index(1.375 * ratio)
    assert_shares(result, ["fc", "phi_c"], shares_on_grid(beta, weights))
    assert result["output_mean"].item() == pytest.approx(weights @ beta @ weights, abs=2e-3)


def test_a_design_follows_its_formulas_and_keeps_given_loads(tmp_path):
    result = sensitivity(
        tmp_path,
        {"output": "beta-design", "design": {"d": [450, 650], "fc": [25, 45]}, "samples": 1024},
        members=BEAM | {"b": "0.6 * d", "m_ed": 250},
        loads={"level": "given"},
        uncertainty=ONLY_ERROR,
    )
    (d, weights), (fc, _) = between(450, 650), between(25, 45)
    d = d[:, None]
    beta = lognormal_index(csa_crushing(fc, 5e4, 0.009 * d**2, d, b=0.6 * d) * 1.375 / 250e6)
    assert_shares(result, ["d", "fc"], shares_on_grid(beta, weights))
    assert result["output_mean"].item() == pytest.approx(weights @ beta @ weights, abs=2e-3)


@pytest.mark.parametrize(
    ("given", "biases", "covs"),
    [
        ({}, (1.05 * 0.94, 1.05 * 1.06), (0.084, 0.156)),
        ({"model_error": {"bias": [0.8, 1.3], "cov": [0.1, 0.14]}}, (0.8, 1.3), (0.1, 0.14)),
    ],
)
def test_the_index_against_the_assumptions_by_hand(tmp_path, given, biases, covs):
    keys = {"output": "beta", "assumptions": given}
    result = sensitivity(tmp_path, keys, uncertainty=ONLY_ERROR)
    (bias, weights), (cov, _) = between(*biases), between(*covs)
    beta = lognormal_index(1.375 * NOMINAL / DESIGN, bias[:, None], cov)
    assert_shares(result, ["model_error.bias", "model_error.cov"], shares_on_grid(beta, weights))
    assert result["range_high"].values.ravel() == pytest.approx([biases[1], covs[1]])


@pytest.mark.parametrize(("name", "entry"), [("snow", "cov"), ("d", "bias")])
def test_a_changed_assumption_is_the_study_with_that_statistic(tmp_path, name, entry):
    """For a load that is a companion too, over another period; and for an added error."""
    study = {"loads": {"live_share": 0.3, "snow_share": 0.3, "period": 100}}
    value = {"cov": 0.3, "bias": 0.9}[entry]
    keys = {"output": "beta", "samples": 16, "assumptions": {name: {entry: [value, value + 1e-6]}}}
    stated = {entry: value} | ({"cov": 10 / 500} if name == "d" else {})
    direct = run_study(tmp_path, uncertainty={name: stated}, **study)["beta"].item()
    found = sensitivity(tmp_path, keys, **study)
    assert found["output_mean"].item() == pytest.approx(direct, abs=1e-3)
    assert "constant" in found["status"].item()


def test_a_fitted_model_error_takes_its_ranges_from_the_tests(tmp_path):
    keys = {"output": "beta", "method": "morris", "samples": 16}
    result = sensitivity(tmp_path, keys, checks=["shear"], members=BEAM | {"a_d": 4}).squeeze()
    own = result.sel(variable="model_error.cov")
    assert (own["standing"], own["range_basis"]) == ("fitted", "resampled tests")
    assert own["range_low"] < own["study_value"] < own["range_high"] and own["mu"] < 0


def test_correlation_is_refused_only_where_it_bears_on_sobol_indices(tmp_path):
    def correlated(a, b, **keys):
        entries = CONCRETE | LOADS | {"correlation": [[a, b, 0.5]]}
        return sensitivity(tmp_path, {"samples": 16} | keys, uncertainty=entries)

    with pytest.raises(InputError, match="independent inputs, and fc and model_error are corr"):
        correlated("fc", "model_error")
    assert correlated("dead", "live")["st"].notnull().all()
    assert "ignores the corr" in correlated("fc", "model_error", method="morris").attrs["warnings"]
    index = correlated("fc", "model_error", output="beta", assumptions={"fc.cov": [0.1, 0.2]})
    assert index["st"].notnull().all()


@pytest.mark.parametrize(
    ("output", "entry", "reason"),
    [
        ("resistance", {"cov": 0}, "constant"),
        ("utilisation", {"dist": "normal", "cov": 0.5}, "not a number"),
    ],
)
def test_no_indices_are_given_for_a_constant_or_undefined_output(tmp_path, output, entry, reason):
    entries = ONLY_ERROR | LOADS | {"model_error": ERROR | entry}
    result, page = report(tmp_path, {"output": output}, uncertainty=entries)
    assert result["s1"].isnull().all() and result["st"].isnull().all()
    assert reason in result.attrs["warnings"] and reason in page
    assert pd.read_csv(tmp_path / "out" / "summary.csv")["status"].str.contains(reason).all()


def test_indices_that_cannot_be_told_apart_are_not_ranked(tmp_path):
    twins = {"model": "none", "dead": LOADS["dead"], "live": LOADS["dead"]}
    keys = {"output": "margin", "samples": 64, "second_order": True}
    result, page = report(tmp_path, keys, uncertainty=twins)
    assert "none clearly leads" in page and "wider than" in result.attrs["warnings"]
    assert list(pd.read_csv(tmp_path / "out" / "summary.csv")["rank"]) == [1, 1]
    assert len(pd.read_csv(tmp_path / "out" / "pairs.csv")) == 1


GRID = {
    "codes": ["csa-s806-12", "cnr-dt-203"],
    "checks": ["flexure", "shear"],
    "members": BEAM | {"d": [450, 650], "h": 600, "a_d": 4, "rho": [0.003, 0.02]},
}


def test_a_grid_equals_its_members(tmp_path):
    result, page = report(tmp_path, {"samples": 1024}, **GRID)
    assert result["st"].dims == ("code", "check", "d", "rho", "variable")
    assert result["st"].sel(d=650).isnull().all() and "4 designs" in page
    light, heavy = result["st"].sel(check="flexure", d=450, variable="ffu").values[0]
    assert light > 0.05 and heavy < 1e-3
    one = {"checks": ["shear"], "members": GRID["members"] | {"d": 450, "rho": 0.02}}
    alone = sensitivity(tmp_path, {"samples": 1024}, **one)["st"].squeeze(drop=True)
    among = result["st"].sel(code="csa-s806-12", check="shear", d=450, rho=0.02, drop=True)
    xr.testing.assert_allclose(among.sel(variable=alone["variable"]), alone)


@pytest.mark.slow
def test_workers_do_not_change_a_study(tmp_path):
    keys = {"output": ["margin", "beta"], "samples": 32, "design": {"fc": [30, 40]}}
    alone = sensitivity(tmp_path, keys, **GRID)
    with pytest.warns(frpopt.FrpoptWarning):
        xr.testing.assert_identical(frpopt.run(tmp_path / "study.toml", workers=2), alone)


PLUGIN = """
from frpopt.plugin import Factor, Outcome, check, define_code

@check("shear", "own", needs=["b", "d", "fc"], unit="kN", action="v_ed")
def shear(m, f):
    return Outcome(0.1 * m.fc**0.5 * m.b * m.d / f.gamma)

factors = {"gamma": Factor(1.5, "member", "on shear", "the test")}
own = define_code("own", title="Own", checks=[shear], loads="canadian", factors=factors)
"""
BARS = {"fc": 35, "fibre": "glass", "ffu": 1000, "ef": 50000}
SHEET = {"fibre": "carbon", "ffu": 3000, "ef": 230000, "plies": 2, "tf": 0.17, "fc": 30, "fy": 400}
TENDONS = {"fibre": "carbon", "ffu": 2400, "ef": 150_000, "af": 600, "fpe": 1200}
MEMBERS = {
    "slab": ("shear", BEAM | {"b": 1000, "d": 170, "rho": 0.01, "a_d": 5}),
    "flat-slab": ("punching", BARS | {"d": 180, "rho": 0.01, "c1": 400, "c2": 400}),
    "column": ("axial", BARS | {"b": 400, "h": 400, "rho": 0.02}),
    "bonded-beam": ("flexure", SHEET | {"b": 300, "h": 500, "d": 450, "a_s": 900, "wf": 250}),
    "wrapped-column": ("axial", SHEET | {"diameter": 400, "a_s": 2000}),
    "deep-beam": ("shear", BEAM | {"h": 1000, "d": 900, "a_d": 1.2, "bearing": 200}),
    "prestressed-beam": ("flexure", BARS | TENDONS | {"b": 300, "h": 600, "d": 450}),
}
SLOWER = [pytest.param(kind, marks=pytest.mark.slow) for kind in list(MEMBERS)[4:]]


@pytest.mark.parametrize("kind", [*list(MEMBERS)[:4], *SLOWER])
def test_every_type_of_member(tmp_path, kind):
    check, columns = MEMBERS[kind]
    keys = {"output": ["margin", "beta"], "method": "morris", "samples": 16}
    keys |= {"design": {"fc": [30, 40]}, "assumptions": {"model_error.cov": [0.1, 0.2]}}
    result = sensitivity(tmp_path, keys, checks=[check], members=columns | {"member": kind})
    mu = result["mu"].squeeze()
    assert (mu.sel(output="margin", variable=["fc", "model_error"]) > 0).all()
    assert mu.sel(output="margin", variable="live") < 0
    assert mu.sel(output="beta-assumptions", variable="model_error.cov") < 0
    assert np.isfinite(result["beta"]).all() and "not a number" not in result.attrs["warnings"]


def test_a_plug_in_with_a_range_of_its_own_factor(tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN, encoding="utf-8")
    result = sensitivity(
        tmp_path,
        {"output": "beta", "design": {"gamma": [1.2, 2.0], "d": [300, 600]}},
        plugins=["own.py"],
        codes=["own"],
        checks=["shear"],
        uncertainty=ONLY_ERROR,
    )
    assert_shares(result, ["gamma", "d"], [[1, 0], [1, 0]])
    curve = result.sel(variable="gamma").squeeze()
    exact = lognormal_index(curve["curve_at"].values * 1.375)
    assert curve["curve"].values == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize(
    ("keys", "changes", "message"),
    [
        ({"output": "resistence"}, {}, "Did you mean 'resistance'"),
        ({}, {"uncertainty": {"model": "none"} | LOADS}, "nothing that it depends on is random"),
        ({"output": "beta"}, {"uncertainty": {"model": "none"}}, "nothing that .* is random"),
        ({"method": "morris", "second_order": True}, {}, "no indices of pairs"),
        ({"output": "beta-design"}, {}, "needs the ranges"),
        ({"design": {"d": [700, 300]}}, {}, "must rise"),
        ({"design": {"d": [300, 500, 700]}}, {}, "two numbers"),
        ({"output": "beta", "design": {"af": [900, 2000]}}, {}, "does not set af"),
        ({"output": "beta", "design": {"phi_cc": [0.5, 1]}}, {}, "Did you mean 'phi_c'"),
        ({"output": "beta", "design": {"live_share": [20, 80]}}, {}, "from 0 to 1"),
        ({"output": "beta", "design": {"snow_share": [0, 0.8]}}, {}, "more than 1"),
        (
            {"output": "beta", "design": {"d": [400, 700]}},
            {"members": BEAM | {"h": 600}},
            "tie col",
        ),
        ({"output": "beta", "assumptions": {"fcc.cov": [0.1, 0.2]}}, {}, "Did you mean 'fc.cov'"),
        ({"assumptions": {"fc.cov": [10, 20]}}, {}, "percentage"),
        ({"assumptions": {"fc": [0.1, 0.2]}}, {}, "fc.bias or fc.cov"),
    ],
)
def test_bad_input_is_refused_with_the_remedy(tmp_path, keys, changes, message):
    with pytest.raises(InputError, match=message):
        sensitivity(tmp_path, keys, **changes)


@pytest.mark.slow
def test_the_shipped_study_states_its_ranges_and_what_to_measure(tmp_path):
    path = CONFIGS.parent / "studies" / "sensitivity-beam.toml"
    with pytest.warns(frpopt.FrpoptWarning):
        result = frpopt.run(path, out=tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "the first to measure, are model_error" in page and "assumed ± 30%" in page
    assert set(result["status"].values.ravel()) == {"ok"}
    assert any("uniform over their ranges" in line for line in json.loads(result.attrs["method"]))
