import warnings

import numpy as np
import pandas as pd
import pytest

import frpopt
from frpopt.files.codes import code_ids, load_code
from tests.analyses.time.simulation import index, lognormal
from tests.studies import BEAM, LOADS, run_study, write_study

SPAN = BEAM | {"h": 560, "db": 20, "n_bars": 5, "rho": 0.01, "span": 7000, "partitions": "robust"}
CHECKS = ["deflection", "long-term-deflection", "crack-control"]
ERROR = {"dist": "lognormal", "bias": 1.0, "cov": 0.2}
ONLY_ERROR = {"model": "none", "model_error": ERROR}
SPREAD = np.sqrt(np.log1p(0.2**2))
ROOT = np.cbrt(0.85 * 35)
TENSILE, MODULUS = 0.3 * ROOT**2, 10_500 * ROOT


def sections(modulus, b=300, h=560, d=500, af=1500):
    """The neutral axis and inertia of the whole and of the cracked section."""
    n = 50_000 / modulus
    whole = (b * h * h / 2 + (n - 1) * af * d) / (b * h + (n - 1) * af)
    inertia = b * h**3 / 12 + b * h * (h / 2 - whole) ** 2 + (n - 1) * af * (d - whole) ** 2
    ratio = n * af / (b * d)
    axis = d * (np.sqrt(2 * ratio + ratio**2) - ratio)
    return (whole, inertia), (axis, b * axis**3 / 3 + n * af * (d - axis) ** 2)


def cracking_moment(tensile, modulus):
    (axis, inertia), _ = sections(modulus)
    return tensile * inertia / (560 - axis)


def sag(moment, cracking, modulus, shrinkage=0.0):
    """At midspan under a uniform load, by virtual work over 200 strips of half of the span."""
    total = 0.0
    for x in (np.arange(200) + 0.5) / 400:
        here = 4 * moment * x * (1 - x)
        whole, broken = (
            (here + shrinkage * 50_000 * 1500 * (500 - axis)) / (modulus * inertia)
            for axis, inertia in sections(modulus)
        )
        intact = np.minimum(cracking / here, 1) ** 2
        total += (intact * whole + (1 - intact) * broken) * x * 7000**2 / 400
    return total


def width(moment, modulus, kb=1.1):
    _, (axis, inertia) = sections(modulus)
    spacing = (300 - 2 * 50 - 20) / 4
    return 2 * kb * moment * (560 - axis) / (modulus * inertia) * np.hypot(60, spacing / 2)


def given(tmp_path, check, uncertainty=ONLY_ERROR, members=SPAN, moment=100, **changes):
    """The index under a moment in kN·m, of which 40% is live, and 30% of that sustained."""
    loads = {"level": "given", "live_share": 0.4}
    study = {"checks": [check], "members": members | {"m_ser": moment}, "loads": loads}
    return run_study(tmp_path, **study, uncertainty=uncertainty, **changes)["beta"].item()


def by_error_alone(limit, effect):
    return pytest.approx(np.log(limit / effect) / SPREAD + SPREAD / 2, abs=0.01)


def test_the_best_estimates_by_hand(tmp_path):
    cracking = cracking_moment(TENSILE, MODULUS)
    total, dead = (sag(moment, cracking, MODULUS) for moment in (100e6, 60e6))
    assert given(tmp_path, "deflection") == by_error_alone(28, total)
    variable = {"deflection_under": "variable", "deflection_limit": 360}
    added = given(tmp_path, "deflection", serviceability=variable)
    assert added == by_error_alone(7000 / 360, total - dead)
    lasting = sag(72e6, cracking * 0.5**0.5 * 0.72, MODULUS / 3, 0.0004)
    assert given(tmp_path, "long-term-deflection") == by_error_alone(28, lasting)
    auto = {"reliability": {"target_cov": 0.005}}
    assert given(tmp_path, "crack-control", **auto) == by_error_alone(0.5, width(100e6, MODULUS))
    sustained = {"crack_under": "sustained", "crack_width": 0.3}
    own_bond = given(
        tmp_path, "crack-control", members=SPAN | {"kb": 0.9}, serviceability=sustained, **auto
    )
    assert own_bond == by_error_alone(0.3, width(72e6, MODULUS / 3, 0.9))


def test_random_loads_and_concrete_agree_with_a_simulation(tmp_path):
    rng, count = np.random.default_rng(5), 40_000
    tensile, modulus = TENSILE * lognormal(rng, 0.3, count), MODULUS * lognormal(rng, 0.15, count)
    scale = 0.25 * np.sqrt(6) / np.pi
    live = rng.gumbel(1 - np.euler_gamma * scale, scale, count)
    moment, error = 60e6 * rng.normal(1.05, 0.105, count) + 40e6 * live, lognormal(rng, 0.2, count)
    cracking = cracking_moment(tensile, modulus)
    entries = ONLY_ERROR | LOADS
    entries["tensile_strength"] = {"dist": "lognormal", "cov": 0.3}
    entries["concrete_modulus"] = {"dist": "lognormal", "cov": 0.15}
    keys = {"reliability": {"target_cov": 0.02}, "serviceability": {"crack_width": 0.15}}
    sagging = index(error * sag(moment, cracking, modulus) > 28)
    assert given(tmp_path, "deflection", entries, **keys) == pytest.approx(sagging, abs=0.035)
    # Under half of the moment, many sections stay whole.
    wide = index((moment / 2 > cracking) & (error * width(moment / 2, modulus) > 0.15))
    found = given(tmp_path, "crack-control", entries, moment=50, **keys)
    assert found == pytest.approx(wide, abs=0.035)


def test_every_code_is_loaded_until_its_own_check_is_just_met(tmp_path):
    codes = [code for code in code_ids() if load_code(code).find("crack-control", "beam")]
    span = SPAN | {"deflection_limit": 300}  # BS 5400 has no limit of its own
    result = run_study(tmp_path, codes=codes, checks=CHECKS, members=span, uncertainty=ONLY_ERROR)
    limits = result["design_resistance"].to_series().dropna()
    covered = {(c, k) for c in codes for k in CHECKS if load_code(c).find(k, "beam")}
    assert set(limits.index) == covered
    for (code, check), limit in limits.items():
        moments = limit * np.array([0.5, 0.999, 1.001])
        table = pd.DataFrame(
            span | {"m_ser": moments, "m_dead": moments / 2, "m_sus": 0.65 * moments}
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", frpopt.FrpoptWarning)
            statuses = frpopt.check(table, codes=[code], checks=[check])["status"]
        assert (statuses == "fail").tolist() == [False, False, True], (code, check)


def test_one_member_under_one_load_has_one_index_whatever_the_code_measures(tmp_path):
    result = run_study(
        tmp_path,
        codes=["csa-s806-12", "isis-canada", "aci-440-1r-15", "istructe-bs8110"],
        checks=["crack-control"],
        members=SPAN | {"w_dead": 5, "w_live": 8},
        loads={"level": "given", "combinations": "canadian"},
    )
    assert np.isfinite(result["beta"]).all()
    assert np.ptp(result["beta"].values) == pytest.approx(0, abs=1e-6)


def test_by_its_own_equation_a_member_at_its_limit_has_only_the_model_error(tmp_path):
    result = run_study(
        tmp_path,
        codes=["csa-s806-12", "aci-440-1r-15"],
        checks=CHECKS,
        members=SPAN,
        uncertainty={"model": "none", "resistance": "code", "model_error": ERROR | {"bias": 0.8}},
    )
    assert result["beta"].values == by_error_alone(1, 0.8)


def test_service_has_its_own_target_and_the_report_says_what_failure_is(tmp_path):
    path = write_study(tmp_path, checks=["flexure", "deflection"], members=SPAN)
    with pytest.warns(frpopt.FrpoptWarning, match="model error of (deflection|flexure) is assumed"):
        result = frpopt.run(path, out=tmp_path / "out", workers=1)
    assert result["target_beta"].values.tolist() == [3.8, 1.5]
    summary = pd.read_csv(tmp_path / "out" / "summary.csv")
    assert summary["below_target"].tolist() == (summary["beta_median"] < [3.8, 1.5]).tolist()
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "is over span / 250" in page
    assert "tensile_strength" in page
    alone = run_study(
        tmp_path, checks=["deflection"], members=SPAN, reliability={"target_beta": 2.0}
    )
    assert alone["target_beta"].item() == alone.attrs["target_beta"] == 2.0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"members": BEAM}, "loaded: needs h; needs span\\.$"),
        ({"loads": {"level": "given"}}, "loaded: needs m_ser, or loads\\.$"),
        ({"loads": {"live_share": 0}}, "no load just meets"),
        ({"codes": ["isis-canada"]}, "none of these codes checks deflection"),
    ],
)
def test_what_is_lacking_is_named(tmp_path, changes, message):
    with pytest.raises(frpopt.InputError, match=message):
        run_study(tmp_path, **{"checks": ["deflection"], "members": SPAN} | changes)
