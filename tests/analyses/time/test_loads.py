from functools import cache

import numpy as np
import pytest
from scipy import special, stats

import frpopt.reliability
from frpopt.files.study.keys import METHODS
from tests.analyses.time import simulation
from tests.analyses.time.simulation import gumbel, index, rupture_moment
from tests.studies import BEAM, run_study

SHARES = {"live": 0.3, "snow": 0.25, "wind": 0.15}

# The governing combination by hand, where D = 0.3 and (L, S, W) is led by each in turn.
FACTORED = {
    (0.4, 0.2, 0.1): {
        "eurocode": 1.35 * 0.3 + 1.5 * (0.4 + 0.5 * 0.2 + 0.6 * 0.1),
        "canadian": 1.25 * 0.3 + 1.5 * 0.4 + 0.5 * 0.2,
        "north-american": 1.2 * 0.3 + 1.6 * 0.4 + 0.5 * 0.2,
        "bs8110": 1.4 * 0.3 + 1.6 * (0.4 + 0.2),
        "bs5400": 1.1 * (1.15 * 0.3 + 1.5 * (0.4 + 0.2)),
    },
    (0.1, 0.4, 0.2): {
        "eurocode": 1.35 * 0.3 + 1.5 * (0.7 * 0.1 + 0.4 + 0.6 * 0.2),
        "canadian": 1.25 * 0.3 + 1.5 * 0.4 + 0.4 * 0.2,
        "north-american": 1.2 * 0.3 + 1.6 * 0.4 + 0.8 * 0.2,
        "bs8110": 1.4 * 0.3 + 1.6 * (0.1 + 0.4),
        "bs5400": 1.1 * (1.15 * 0.3 + 1.25 * (0.1 + 0.4) + 1.1 * 0.2),
    },
    (0.1, 0.05, 0.55): {
        "eurocode": 1.35 * 0.3 + 1.5 * (0.7 * 0.1 + 0.5 * 0.05 + 0.55),
        "canadian": 1.25 * 0.3 + 1.4 * 0.55 + 0.5 * 0.1,
        "north-american": 1.2 * 0.3 + 1.6 * 0.55 + 1.0 * 0.1 + 0.5 * 0.05,
        "bs8110": 1.2,
        "bs5400": 1.1 * (1.15 * 0.3 + 1.25 * (0.1 + 0.05) + 1.1 * 0.55),
    },
}


@pytest.mark.parametrize("shares", FACTORED)
def test_the_governing_combination_sets_the_nominal_load(tmp_path, shares):
    by_hand = FACTORED[shares]
    loads = dict(zip(("live_share", "snow_share", "wind_share"), shares, strict=True))
    result = run_study(
        tmp_path,
        members=simulation.MEMBER | {"m_ed": 200},
        loads=loads | {"level": "given", "combinations": list(by_hand)},
        uncertainty={"model": "none", "model_error": simulation.ERROR},
    )
    margins = rupture_moment(1000) * np.array(list(by_hand.values())) / 200
    spread = np.sqrt(np.log1p(0.12**2))
    expected = np.log(margins) / spread - spread / 2
    assert result["beta_rupture"].values.ravel() == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("action", "period", "counted"),
    [("live", 1, 5), ("live", 12, 15), ("live", 100, 100), ("snow", 1, 1), ("wind", 7, 7)],
)
def test_a_maximum_moves_with_the_period_in_whole_renewals(tmp_path, action, period, counted):
    study = simulation.study(130, {action: 1.0}, model_error=simulation.ERROR | {"cov": 0})
    study["loads"]["period"], study["reliability"] = period, {"method": "form"}
    result = run_study(tmp_path, **study)
    expected = special.ndtri(gumbel(action, counted).cdf(rupture_moment(1000) / 130))
    assert result["beta_rupture"].item() == pytest.approx(expected, abs=2e-3)
    target = special.ndtri(special.ndtr(3.8) ** (period / 50))
    assert result["target_beta"].item() == pytest.approx(target)


def test_a_yearly_statistic_of_snow_serves_one_year(tmp_path):
    yearly = {"dist": "lognormal", "bias": 0.2, "cov": 0.73}
    certain = simulation.ERROR | {"cov": 0}
    study = simulation.study(200, {"snow": 1.0}, model_error=certain, snow_yearly=yearly)
    study["loads"]["period"], study["reliability"] = 1, {"method": "form"}
    spread = np.sqrt(np.log1p(0.73**2))
    expected = np.log(rupture_moment(1000) / 200 / 0.2) / spread + spread / 2
    assert run_study(tmp_path, **study)["beta_rupture"].item() == pytest.approx(expected, abs=2e-3)


def test_a_studys_own_snow_replaces_the_shipped_yearly_snow(tmp_path):
    def beta(bias):
        study = {"codes": ["aci-440-1r-15"], "loads": {"live_share": 0, "snow_share": 0.7}}
        study["loads"]["period"] = 1
        return run_study(tmp_path, **study, uncertainty={"snow": {"bias": bias}})["beta"].item()

    assert beta(0.8) - beta(1.6) > 0.5


def test_a_load_of_zero_on_an_axis_changes_nothing(tmp_path):
    study = simulation.study(170, {"live": 0.6})
    study["loads"]["period"], study["reliability"] = 10, {"method": "form"}
    alone = run_study(tmp_path, **study)["beta"].item()
    study["loads"]["snow_share"] = [0.0, 0.2]
    among = run_study(tmp_path, **study)["beta"].sel(snow_share=0).item()
    assert among == pytest.approx(alone, abs=2e-3)


@cache
def turkstra(total, count=400_000):
    rng = np.random.default_rng(3)
    largest = {a: gumbel(a, 50).rvs(count, rng).clip(0) for a in SHARES}
    usual = {a: gumbel(a, simulation.RENEWAL[a]).rvs(count, rng).clip(0) for a in SHARES}
    led = [
        sum(s * (largest if a == lead else usual)[a] for a, s in SHARES.items()) for lead in SHARES
    ]
    load = total * (0.3 * stats.norm(1.05, 0.105).rvs(count, rng) + np.max(led, axis=0))
    return index(simulation.lognormal(rng, 0.12, count) * rupture_moment(1000) < load)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_simulation_of_turkstras_rule(tmp_path, method):
    study = simulation.study(185, SHARES)
    study["reliability"] = {"method": method, "samples": 200_000}
    result = run_study(tmp_path, **study)
    assert result["converged"].item()
    assert result["beta"].item() == pytest.approx(
        turkstra(185), abs=0.2 if method == "form" else 0.05
    )


def test_turkstras_rule_is_a_little_unsafe_against_loads_that_meet_as_they_come(tmp_path):
    by_rule = run_study(tmp_path, **simulation.study(185, SHARES))["beta"].item()
    assert 0 < by_rule - index(simulation.lives(185, SHARES, 50, count=60_000)[-1]) < 0.25


def test_auto_is_one_batch_and_agrees_with_crude_sampling_of_competing_modes(tmp_path, monkeypatch):
    shapes, analyse = [], frpopt.reliability.analyse

    def spy(problem, **settings):
        shapes.append(problem.shape)
        return analyse(problem, **settings)

    monkeypatch.setattr(frpopt.reliability, "analyse", spy)
    study = {
        "members": BEAM | {"rho": {"from": 0.003, "to": 0.02, "steps": 6}, "m_ed": 260},
        "codes": ["cnr-dt-203"],
        "loads": {"level": "given", "live_share": 0.3, "snow_share": 0.3},
        "uncertainty": {"bars": "aged"},
    }
    auto = run_study(tmp_path, **study, reliability={})
    crude = run_study(tmp_path, **study, reliability={"method": "monte-carlo", "samples": 100_000})
    assert shapes == [(6,)]
    assert auto["converged"].all()
    assert auto["evaluations"].median() < 20_000
    apart = np.abs(auto["beta"] - crude["beta"]) / np.hypot(auto["beta_error"], crude["beta_error"])
    assert apart.max() < 3.5
