"""Lognormal resistance against lognormal live load alone, where everything has a closed form:

β = [ln(bias·γq / φ) + (σq² − σr²) / 2] / σ,   σ² = σr² + σq²,   σx² = ln(1 + COVx²).
"""

import numpy as np
import pytest
import tomli_w

from frpopt.core.errors import InputError
from frpopt.files.attributes import stored
from tests.studies import BEAM, run_study

BIAS, COV, LOAD_COV, TARGET = 1.1, 0.2, 0.25, 3.5
ERROR = {"dist": "lognormal", "bias": BIAS, "cov": COV}


def variance(cov):
    return np.log1p(np.square(cov))


SIGMA = np.sqrt(variance(COV) + variance(LOAD_COV))


def phi_for(target=TARGET, bias=BIAS, cov=COV, load_cov=LOAD_COV):
    own, load = variance(cov), variance(load_cov)
    return 1.6 * bias * np.exp((load - own) / 2 - target * np.sqrt(own + load))


def calibrated(folder, calibration, model_error=ERROR, **changes):
    live = {"dist": "lognormal", "bias": 1.0, "cov": LOAD_COV}
    study = {
        "analysis": "calibration",
        "codes": ["aci-440-1r-15"],
        "checks": ["shear"],
        "members": BEAM | {"rho": 0.03},
        "loads": {"live_share": 1.0},
        "uncertainty": {"model": "none", "resistance": "code", "live": live},
        "calibration": {"target_beta": TARGET} | calibration,
    }
    study["uncertainty"] |= {"model_error": model_error} if model_error else {}
    return run_study(folder, **study | changes)


SHEAR = {"free": {"phi_shear": [0.2, 1.2]}}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return calibrated(tmp_path_factory.mktemp("plain"), SHEAR)


def test_factor_is_one_value_and_agrees_with_the_closed_form(plain):
    assert float(plain["calibrated"].sel(factor="phi_shear")) == pytest.approx(phi_for(), abs=1e-4)
    assert plain["rounded"].item() == 0.6  # of 0.582
    assert plain["beta"].item() == pytest.approx(TARGET, abs=1e-3)
    for name, phi in (("beta_before", 0.75), ("beta_rounded", 0.6)):
        expected = TARGET + np.log(phi_for() / phi) / SIGMA
        assert plain[name].item() == pytest.approx(expected, abs=1e-3)


def test_factors_of_codes_left_out_are_passed_over_unless_no_other_is_free(tmp_path):
    others = {"gamma_c": [1, 2], "csa-s806-12.phi_c": [0.2, 1]}
    found = calibrated(tmp_path, {"free": SHEAR["free"] | others})
    assert found["calibrated"].item() == pytest.approx(phi_for(), abs=1e-4)
    assert sum("not among `codes`" in text for text in stored(found, "warnings")) == 2
    with pytest.raises(InputError, match=r"gamma_c: it belongs to a code .* phi_shear"):
        calibrated(tmp_path, {"free": others})


def test_the_automatic_method_adds_no_noise_where_form_is_exact(tmp_path):
    found = calibrated(tmp_path, SHEAR, reliability={"method": "auto"}, seed=3)
    assert found["calibrated"].item() == pytest.approx(phi_for(), abs=1e-4)
    assert found["method"].item() == "form"


def test_the_automatic_method_still_samples_a_curved_limit_state(tmp_path):
    mixed = {"reliability": {"method": "auto"}, "model_error": ERROR | {"dist": "normal"}}
    assert calibrated(tmp_path, SHEAR, **mixed)["method"].item() == "importance-sampling"


@pytest.mark.slow
def test_factor_by_sampling_agrees_too(tmp_path):
    sampling = {"method": "importance-sampling", "target_cov": 0.01}
    found = calibrated(tmp_path, SHEAR, reliability=sampling)
    assert found["calibrated"].item() == pytest.approx(phi_for(), abs=0.002)


def test_design_value_is_the_resistance_at_alpha_times_the_target(plain):
    alpha = np.sqrt(variance(COV)) / SIGMA
    expected = BIAS * np.exp(-variance(COV) / 2 - alpha * TARGET * np.sqrt(variance(COV)))
    assert plain["design_value"].item() == pytest.approx(expected, abs=1e-3)
    assert abs(plain["alpha"].sel(variable="model_error").item()) == pytest.approx(alpha, abs=1e-3)


def test_slopes_are_derivatives_by_the_logarithm(plain):
    expected = {
        "model error: mean": phi_for(),
        "live: mean": -phi_for(),
        "model error: COV": (phi_for(cov=COV * 1.001) - phi_for()) / 0.001,
        "live: COV": (phi_for(load_cov=LOAD_COV * 1.001) - phi_for()) / 0.001,
    }
    assert plain["slope"].squeeze().to_series().to_dict() == pytest.approx(expected, abs=2e-3)


def test_other_targets(plain):
    found = plain["calibrated_by_target"].squeeze()
    assert found.to_numpy() == pytest.approx(phi_for(TARGET + found["target_change"]), abs=1e-3)


def test_no_interval_without_tests(plain):
    assert plain[["calibrated_low", "calibrated_robust"]].to_array().isnull().all()


def test_interval_and_robust_value_come_from_the_stored_fit(tmp_path):
    bias, cov = np.random.default_rng(1).normal([BIAS, COV], [0.05, 0.03], (60, 2)).T
    entry = ERROR | {
        "robust": {"bias": 1.05, "cov": 0.12},
        "resamples": np.column_stack([bias, cov]).tolist(),
    }
    (tmp_path / "errors.toml").write_text(tomli_w.dumps({"model_error": [entry]}))
    found = calibrated(tmp_path, SHEAR, model_error="errors.toml")
    each = phi_for(bias=bias, cov=cov)
    assert found["resampled"].squeeze().to_numpy() == pytest.approx(each, abs=2e-3)
    interval = [found["calibrated_low"].item(), found["calibrated_high"].item()]
    assert interval == pytest.approx(np.quantile(each, [0.025, 0.975]), abs=2e-3)
    robust = phi_for(bias=1.05, cov=0.12)
    assert found["calibrated_robust"].item() == pytest.approx(robust, abs=1e-3)


# One load factor serves flexure (φ = 0.65) and shear (φ = 0.75). Each check alone would want
# γq = 1.6·φ / phi_for(); the optimum is a weighted mean of those two logarithms.
@pytest.mark.parametrize(
    ("keys", "share_of_shear"),
    [
        pytest.param({}, 1 / 2, marks=pytest.mark.slow),
        ({"weights": {"check": {"flexure": 1, "shear": 3}}}, 3 / 4),
        ({"objective": "asymmetric", "shortfall_weight": 9}, 9 / 10),
        ({"objective": "floor"}, 1),
        pytest.param({"floor": 3.4}, 1 - 0.1 * SIGMA / np.log(0.75 / 0.65), marks=pytest.mark.slow),
    ],
)
def test_objectives(tmp_path, keys, share_of_shear):
    found = calibrated(tmp_path, {"free": {"gamma_q": [1, 3]}} | keys, checks=["flexure", "shear"])
    expected = 1.6 * 0.75**share_of_shear * 0.65 ** (1 - share_of_shear) / phi_for()
    assert found["calibrated"].item() == pytest.approx(expected, abs=1e-3)


def test_targets_by_check_and_mode(tmp_path):
    keys = {
        "free": {"phi_shear": [0.2, 1.2], "phi_crushing": [0.2, 1.2]},
        "target_beta": {"shear": 4.0, "flexure": 2.0, "crushing": 3.0},
    }
    found = calibrated(tmp_path, keys, checks=["flexure", "shear"])
    assert found["calibrated"].to_numpy() == pytest.approx([phi_for(4), phi_for(3)], abs=1e-3)


@pytest.mark.slow
def test_a_list_of_fixed_factors_is_an_axis_of_calibrations(tmp_path):
    found = calibrated(tmp_path, SHEAR, factors={"aci-440-1r-15": {"gamma_q": [1.6, 2.0]}})
    by_load = found["calibrated"].sel(factor="phi_shear", gamma_q=[1.6, 2.0]).to_numpy()
    assert by_load == pytest.approx(phi_for() * np.array([1, 1.25]), abs=1e-3)


PLUGIN = """
from frpopt.plugin import Factor, Outcome, check, define_code

@check("flexure", "1", needs=["af", "d"], unit="kN·m", action="m_ed")
def flexure(m, f):
    "Bars at 400 MPa."
    return Outcome(f.phi * 400 * m.af * m.d, m.m_ed)

factors = {"phi": Factor(0.8, "member", "flexure", "a test")}
code = define_code("own", title="Own", checks=[flexure], factors=factors, loads="north-american")
"""
OWN = {"codes": ["own"], "plugins": ["own.py"], "checks": ["flexure"]}


def test_plug_in_and_its_change_in_material(tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN, encoding="utf-8")
    found = calibrated(tmp_path, {"free": {"phi": [0.2, 1]}}, **OWN)
    assert found["calibrated"].item() == pytest.approx(phi_for(), abs=1e-3)
    assert found["material_change"].item() == pytest.approx(0.8 / phi_for() - 1, abs=1e-3)
    assert found["load_change"].item() == pytest.approx(phi_for() / 0.8 - 1, abs=1e-3)


def test_model_error_from_a_table_of_tests(tmp_path):
    logs, areas = np.random.default_rng(2).normal(0.1, 0.15, 40), np.linspace(600, 2500, 40)
    rows = [
        f"300,500,35,glass,1000,50000,{af},{0.2 * af * np.exp(log)},paper {n % 8}"
        for n, (af, log) in enumerate(zip(areas, logs, strict=True))
    ]
    (tmp_path / "t.csv").write_text("\n".join(["b,d,fc,fibre,ffu,ef,af,m_test,source", *rows]))
    (tmp_path / "own.py").write_text(PLUGIN, encoding="utf-8")
    found = calibrated(tmp_path, {"free": {"phi": [0.2, 1]}, "tests": "t.csv"}, None, **OWN)
    spread = logs.var(ddof=1)
    expected = phi_for(bias=np.exp(logs.mean() + spread / 2), cov=np.sqrt(np.expm1(spread)))
    assert found["calibrated"].item() == pytest.approx(expected, abs=1e-3)
    assert found["calibrated_low"].item() < expected < found["calibrated_high"].item()
