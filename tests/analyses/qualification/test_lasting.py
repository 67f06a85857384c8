import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from frpopt import InputError
from frpopt.analyses.qualification.fits import fit_lives

RATIOS = np.repeat([0.8, 0.75, 0.7, 0.65, 0.6], 5)


def lives(seed):
    """Hours about the line 0.82 - 0.06 log10(hours)."""
    return 10 ** ((0.82 - RATIOS) / 0.06 + np.random.default_rng(seed).normal(0, 0.3, 25))


def test_annex_h_fits_the_failures_by_least_squares(qualified):
    hours = np.minimum(lives(1), 3000)
    broke = hours < 3000
    table = {"Time to failure (h)": hours, "load": 200 * RATIOS, "capacity": 200, "area": 160}
    found = qualified(table | {"Failure": np.where(broke, "yes", "no")}, "creep-rupture")
    line = stats.linregress(np.log10(hours[broke]), RATIOS[broke])
    ratio = line.intercept + 6 * line.slope
    assert (found("a"), found("b"), found("r²")) == approx(
        (line.intercept, -line.slope, line.rvalue**2)
    )
    assert found("run-outs") == np.sum(~broke) > 0
    assert found("million-hour ratio") == approx(ratio)
    assert found("million-hour strength") == approx(1250 * ratio)
    assert found("million-hour capacity") == approx(200 * ratio)


def test_with_no_run_out_the_line_of_lives_is_the_ordinary_regression():
    logs = np.log10(lives(2))
    found, line = fit_lives(RATIOS, 10**logs, np.zeros(25, bool)), stats.linregress(RATIOS, logs)
    scatter = np.sqrt(np.sum((logs - line.intercept - line.slope * RATIOS) ** 2) / 23)
    assert found.line(1e6) == approx((6 - line.intercept) / line.slope)
    assert found.std == approx(-scatter / line.slope)
    load = found.confidence_bound(1e6)
    error = scatter * np.sqrt(1 / 25 + (load - 0.7) ** 2 / np.sum((RATIOS - 0.7) ** 2))
    assert line.intercept + line.slope * load - stats.t.ppf(0.95, 23) * error == approx(6)


@pytest.mark.parametrize("seed", range(3))
def test_run_outs_count_as_survivals(seed):
    hours = np.minimum(lives(seed), 1000)
    out, logs = hours == 1000, np.log10(hours)

    def cost(p):
        life = (logs, p[0] + p[1] * RATIOS, np.exp(p[2]))
        return -np.where(out, stats.norm.logsf(*life), stats.norm.logpdf(*life)).sum()

    best, found = optimize.minimize(cost, [13, -16, -1]).x, fit_lives(RATIOS, hours, out)
    assert found.coefficients == approx(best[:2], 1e-4)
    assert found.scatter == approx(np.exp(best[2]) * np.sqrt(sum(~out) / (sum(~out) - 2)), 1e-4)


def test_a_thin_programme_of_creep_tests_is_told_its_faults(qualified):
    table = {"hours": [0, 2, 50, 900, 3000, 3000], "ratio": [0.9, 0.8, 0.7, 0.6, 0.5, 0.5]}
    said = qualified(table, "creep-rupture").said
    for words in ("H.8.2", "H.7.4 asks for 5", "H.5.2 asks for 5", "count as failures", "decades"):
        assert words in said


def test_lives_that_lengthen_with_load_give_no_line(qualified):
    found = qualified({"hours": [1, 12, 90], "ratio": [0.5, 0.6, 0.7]}, "creep-rupture")
    assert np.isnan([found("million-hour ratio"), found("mean at a million hours")]).all()
    assert "study" not in found.table.attrs


@pytest.mark.parametrize(("fibre", "ratio"), [("glass", 0.2), ("aramid", 0.3), ("carbon", 0.46)])
def test_ac125_takes_the_lesser_of_the_tests_and_its_table(qualified, fibre, ratio):
    table = {"hours": 10 ** ((0.82 - RATIOS) / 0.06), "ratio": RATIOS}
    found = qualified(table, "creep-rupture", "icc-ac125", fibre=fibre)
    assert found("stress ratio for design") == approx(ratio)


def test_relaxation(qualified):
    # 1% at one hour, and 0.5% more for each decade. The load ratio is that of the test.
    readings = {"hours": [0, 1, 10, 100, 1000] * 2, "load": [80, 79.2, 78.8, 78.4, 78] * 2}
    found = qualified(readings | {"Load ratio": 0.7}, "relaxation")
    assert (found("a"), found("b"), found("million-hour loss")) == approx((99, 0.5, 4))
    assert found("loss at 50 years") == approx(1 + 0.5 * np.log10(438_300))
    assert found("specimens") == 2 and "I.5.2 asks for 5" in found.said


def test_fatigue_strength_at_two_million_cycles(qualified):
    table = {"N": [2e3, 2e4, 2e5, 4e6], "Max stress": [600, 520, 440, 250], "runout": list("nnny")}
    found = qualified(table, "fatigue")
    assert found("strength at two million cycles") == approx(360)
    assert found("specimens") == 4 and "J.7.1 asks for 5" in found.said


def exposed(environment, hours, kept):
    spread = np.array([0.98, 0.99, 1, 1.01, 1.02])
    return {
        "environment": ["control"] * 5 + [environment] * 5,
        "hours": [0] * 5 + [hours] * 5,
        "ffu": np.r_[1000 * spread, 10 * kept * spread],
    }


@pytest.mark.parametrize("code", ["csa-s806-12", "icc-ac125"])
@pytest.mark.parametrize(
    ("environment", "hours", "kept", "status"),
    [
        ("water", 1000, 90, "pass"),
        ("seawater", 1000, 89.9, "fail"),
        ("alkali", 3000, 85, "pass"),
        ("dry heat", 3000, 84.9, "fail"),
    ],
)
def test_retention_limits(qualified, code, environment, hours, kept, status):
    found = qualified(exposed(environment, hours, kept), "retention", code, form="sheet")
    row = found.row(f"retention of strength, {environment} {hours} h", code=code)
    assert (row["value"], row["status"]) == (approx(kept), status)
    assert "too few durations" in found.said


@pytest.mark.parametrize(("environment", "hours"), [("water", 10_000), ("diesel", 1000)])
def test_an_exposure_with_no_limit_neither_passes_nor_fails(qualified, environment, hours):
    found = qualified(exposed(environment, hours, 50), "retention", form="sheet")
    assert found.status(f"retention, {environment} {hours} h") == "not-covered"


def test_ac125_asks_more_of_freezing_and_weather(qualified):
    frozen = qualified(exposed("freeze-thaw", 320, 89), "retention", "icc-ac125")
    assert frozen.status("retention of strength, freeze-thaw 320 h", clause="5.10.2") == "fail"
    assert "5.10.1 asks for 15" in frozen.said
    weathered = qualified(exposed("UV", 1500, 95), "retention", "icc-ac125")
    assert weathered.status("duration, UV 1500 h") == "fail"


def test_bars_in_alkali(qualified):
    table = {"Duration (days)": [0, 30], "load": [200, 170], "db": 16}
    masses = {"W0": [None, 50], "W1": [None, 50.4], "W2": [None, 49.9]}
    found = qualified(table | masses, "retention")
    assert found("retention of strength, 720 h") == approx(85)
    assert (found("mass gain, 720 h"), found("mass loss, 720 h")) == approx((0.8, 0.2))
    assert "M.7.2 asks for 5" in found.said


def test_retention_needs_controls(qualified):
    with pytest.raises(InputError, match="controls"):
        qualified({"hours": [1000, 3000], "ffu": [900, 850]}, "retention")
