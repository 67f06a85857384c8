import json

import numpy as np
import openturns as ot
import pytest
from scipy import optimize, special

from frpopt.files.study.uncertainty import shipped_model_errors
from tests.kinds import MEMBERS
from tests.studies import BEAM, LOADS, run_study

ERROR = {"dist": "lognormal", "bias": 1.05, "cov": 0.12}
ONLY_ERROR = {"model": "none", "resistance": "code", "model_error": ERROR}


def lognormal_index(margin, bias=1.05, cov=0.12):
    """Of θ · margin against 1."""
    variance = np.log1p(cov**2)
    return (np.log(bias * margin) - variance / 2) / np.sqrt(variance)


def csa_crushing(fc, ef, af, d, phi_c=1.0, phi_f=1.0, b=300):
    alpha, beta, e = 0.85 - 0.0015 * fc, 0.97 - 0.0025 * fc, ef * 0.0035
    stress = e / 2 * (np.sqrt(1 + 4 * alpha * beta * phi_c * fc * b * d / (af * phi_f * e)) - 1)
    force = phi_f * af * stress
    return force * (d - force / (alpha * phi_c * fc * b) / 2)


def test_a_lone_model_error_gives_the_closed_form_under_the_governing_combination(tmp_path):
    result = run_study(tmp_path, uncertainty=ONLY_ERROR, loads={"live_share": [0.25, 0.75]})
    nominal, design = csa_crushing(35, 5e4, 2250, 500), csa_crushing(35, 5e4, 2250, 500, 0.65, 0.75)
    factors = np.array([1.25 * 0.75 + 1.5 * 0.25, 1.25 * 0.25 + 1.5 * 0.75])
    assert result["beta"].dims == ("code", "check", "live_share")
    assert result["design_resistance"].values.ravel() == pytest.approx(design / 1e6)
    assert result["beta"].values.ravel() == pytest.approx(
        lognormal_index(nominal / design * factors), abs=2e-3
    )
    dead = run_study(tmp_path, uncertainty=ONLY_ERROR, loads={"live_share": 0})
    assert dead["beta"].item() == pytest.approx(lognormal_index(nominal / design * 1.4), abs=2e-3)


def test_the_rule_on_rupture_lightens_the_load(tmp_path):
    light = {"members": BEAM | {"rho": 0.002}, "uncertainty": ONLY_ERROR}
    usual = run_study(tmp_path, **light)
    waived = run_study(tmp_path, **light, factors={"csa-s806-12": {"rupture_margin": 1.0}})
    assert usual["mode"].item() == "rupture"
    shift = np.log(1.6) / np.sqrt(np.log1p(0.12**2))
    assert usual["beta"].item() - waived["beta"].item() == pytest.approx(shift, abs=2e-3)


def test_one_truth_gives_one_index_for_one_beam_under_one_load(tmp_path):
    result = run_study(
        tmp_path,
        codes=["csa-s806-12", "cnr-dt-203", "istructe-bs8110"],
        checks=["flexure", "shear"],
        members=BEAM | {"m_ed": 200, "v_ed": 70},
        loads={"combinations": "eurocode", "level": "given"},
    )
    assert np.isfinite(result["beta"]).all()
    assert np.ptp(result["beta"].values, axis=0) == pytest.approx(0, abs=1e-6)


def test_a_code_takes_its_own_characteristic_strength_unless_a_bias_is_given(tmp_path):
    def limit(**ffu):
        entries = ONLY_ERROR | {"ffu": {"dist": "normal", "cov": 0.07} | ffu}
        study = {"codes": ["cnr-dt-203"], "members": BEAM | {"rho": 0.001}, "uncertainty": entries}
        return run_study(tmp_path, **study)["design_resistance"].item()

    # The 5% fractile against the mean less three deviations; the lever arm hardly changes.
    assert limit() / limit(bias=1.2) == pytest.approx((1 - 1.645 * 0.07) / 0.79, rel=5e-3)


def test_a_span_keeps_the_proportions_of_its_own_loads(tmp_path):
    span = {"span": 6000, "w_dead": 10, "w_live": 30, "self_weight": False}
    entries = ONLY_ERROR | LOADS
    own = run_study(tmp_path, members=BEAM | span, loads={}, uncertainty=entries)
    same = run_study(tmp_path, loads={"live_share": 0.75}, uncertainty=entries)
    assert own["beta"].item() == pytest.approx(same["beta"].item(), abs=1e-4)


def test_axes_gaps_and_another_codes_factor(tmp_path):
    result = run_study(
        tmp_path,
        codes=["csa-s806-12", "cnr-dt-203"],
        members=BEAM | {"d": [450, 650], "h": 600},
        factors={"csa-s806-12": {"phi_c": [0.55, 0.65]}},
    )
    beta = result["beta"].sel(check="flexure")
    assert beta.dims == ("code", "d", "phi_c")
    assert beta.sel(d=650).isnull().all()
    csa, cnr = beta.sel(d=450).values
    assert csa[0] > csa[1] and cnr[0] == cnr[1]
    assert any("1 of 2 members were left out" in w for w in json.loads(result.attrs["warnings"]))


RATIOS = [0.003, 0.004, 0.005, 0.0056, 0.006, 0.007, 0.008, 0.01, 0.015, 0.02]
"""With the mean strengths below, the balanced ratio is 0.57%."""
RANDOM = LOADS | {
    "model": "none",
    "model_error": ERROR,
    "fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15},
    "ffu": {"dist": "weibull", "bias": 1.2, "cov": 0.07},
    "ef": {"dist": "normal", "bias": 1.0, "cov": 0.05},
}
TEN = {
    "codes": ["cnr-dt-203"],
    "members": BEAM | {"rho": RATIOS, "ffu": 750},
    "uncertainty": RANDOM,
}


def true_moment(mode, fc, ffu, ef, af, b=300, d=500):
    """The reference model again, from the stress-block factors of the parabola-rectangle law."""

    def block(top):
        x = top / 0.002
        if x < 1:
            return x - x * x / 3, (4 - x) / (12 - 4 * x)
        return 1 - 1 / (3 * x), (6 * x * x - 4 * x + 1) / (12 * x * x - 4 * x)

    def excess(top, bars):
        return 0.85 * fc * b * d * top / (top + bars) * block(top)[0] - af * ef * bars

    top, bars = 0.0035, ffu / ef
    if mode == "crushing":
        bars = optimize.brentq(lambda e: excess(top, e), 1e-6, 1, xtol=1e-15)
    elif excess(top, bars) > 0:
        top = optimize.brentq(lambda e: excess(e, bars), 1e-9, top, xtol=1e-16)
    return af * ef * bars * d * (1 - block(top)[1] * top / (top + bars))


def openturns_index(mode, rho, load):
    def margin(x):
        fc, ffu, ef, error, dead, live = x
        moment = true_moment(mode, 35 * fc, 750 * ffu, 5e4 * ef, rho * 150_000)
        return [error * moment / load - (dead + live) / 2]

    variables = ot.JointDistribution(
        [
            ot.LogNormalMuSigmaOverMu(1.2, 0.15).getDistribution(),
            ot.WeibullMinMuSigma(1.2, 1.2 * 0.07).getDistribution(),
            ot.Normal(1, 0.05),
            ot.LogNormalMuSigmaOverMu(1.05, 0.12).getDistribution(),
            ot.Normal(1.05, 0.105),
            ot.GumbelMuSigma(1, 0.25).getDistribution(),
        ]
    )
    output = ot.CompositeRandomVector(ot.PythonFunction(6, 1, margin), ot.RandomVector(variables))
    solver = ot.Cobyla()
    solver.setMaximumCallsNumber(20_000)
    solver.setStartingPoint(variables.getMean())
    form = ot.FORM(solver, ot.ThresholdEvent(output, ot.Less(), 0))
    form.run()
    return form.getResult().getHasoferReliabilityIndex()


def test_form_agrees_with_openturns_mode_by_mode(tmp_path):
    result = run_study(tmp_path, **TEN).squeeze()
    loads = result["design_resistance"].values * 1e6 / ((1.35 + 1.5) / 2)
    assert result["converged"].all()
    for mode in ("crushing", "rupture"):
        peer = [openturns_index(mode, rho, load) for rho, load in zip(RATIOS, loads, strict=True)]
        assert result[f"beta_{mode}"].values == pytest.approx(peer, abs=0.01)


def test_the_default_method_agrees_with_crude_monte_carlo(tmp_path):
    # A bold load factor makes failure common enough to count quickly.
    study = TEN | {"factors": {"cnr-dt-203": {"gamma_q": 0.9}}}
    default = run_study(tmp_path, **study, reliability={})
    crude = run_study(
        tmp_path, **study, reliability={"method": "monte-carlo", "samples": 1_500_000}
    )
    errors = np.hypot(default["beta_error"], crude["beta_error"])
    assert (abs(default["beta"] - crude["beta"]) < 3 * errors).all()
    assert default["pf"].values == pytest.approx(special.ndtr(-default["beta"].values))
    shares = default["rupture_share"].values.ravel()
    assert shares[0] > 0.9 and shares[-1] < 0.01 and ((shares > 0.2) & (shares < 0.8)).any()


def test_no_failure_gives_a_bound_and_a_warning(tmp_path):
    result = run_study(tmp_path, reliability={"method": "monte-carlo", "samples": 100})
    assert result["pf"].item() == 0
    assert result["pf_high"].item() == pytest.approx(1 - 0.05 ** (1 / 100))
    assert "no sample failed" in result.attrs["warnings"]


def test_the_robust_index_is_that_of_a_study_with_the_robust_fit(tmp_path):
    study = {"checks": ["punching"], "members": MEMBERS["flat-slab"] | {"member": "flat-slab"}}
    (fit,) = (
        entry
        for entry in shipped_model_errors()
        if (entry.model, entry.check) == ("reference", "punching")
    )
    default = run_study(tmp_path, **study, reliability={"target_cov": 0.02})
    given = {"model_error": {"dist": "lognormal", **fit.robust.model_dump()}}
    direct = run_study(tmp_path, **study, uncertainty=given, reliability={"target_cov": 0.02})
    assert default["beta_robust"].item() == pytest.approx(direct["beta"].item(), abs=0.03)
    assert "beta_robust" not in direct


def test_a_slender_span_is_not_taken_to_arch_beside_its_support(tmp_path):
    beam = {"b": 300, "d": 500, "fc": 35, "rho": 0.015, "fibre": "glass", "ffu": 1000, "ef": 50000}
    study = {"codes": ["cnr-dt-203"], "checks": ["shear"]}
    span = {"span": 4000, "p_dead": 30, "p_live": 30, "self_weight": False}  # a = 4 d
    whole = run_study(tmp_path, **study, members=beam | span)
    section = run_study(tmp_path, **study, members=beam | {"a_d": 4})
    assert whole["beta"].item() == pytest.approx(section["beta"].item(), abs=1e-3)
