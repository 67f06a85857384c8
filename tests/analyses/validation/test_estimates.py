import numpy as np
import pytest
from scipy import stats

from frpopt.analyses.validation.estimates import fit_lognormal, fit_trend, interval, large_residuals


def test_the_lognormal_is_that_of_the_logarithms():
    ratios = np.random.default_rng(1).lognormal(0.1, 0.25, 40)
    fit = fit_lognormal(ratios, np.arange(40))
    shape, _, scale = stats.lognorm.fit(ratios, floc=0)
    peer = stats.lognorm(shape * np.sqrt(40 / 39), scale=scale)
    assert (fit.bias, fit.cov) == pytest.approx((peer.mean(), peer.std() / peer.mean()))


def test_copies_within_a_series_do_not_narrow_the_interval():
    ratios, series = np.random.default_rng(2).lognormal(0, 0.2, 30), np.arange(30)

    def width(fit):
        return np.ptp(interval(fit.resamples[:, 0]))

    once = width(fit_lognormal(ratios, series))
    assert once == pytest.approx(2 * 1.96 * ratios.std() / np.sqrt(30), rel=0.1)
    copies = np.repeat(ratios, 16)
    assert width(fit_lognormal(copies, np.repeat(series, 16))) == pytest.approx(once, rel=0.02)
    assert width(fit_lognormal(copies, np.arange(480))) == pytest.approx(once / 4, rel=0.1)


def test_intervals_cover_the_truth_when_laboratories_differ():
    generator, series, hits = np.random.default_rng(3), np.repeat(np.arange(40), 6), 0
    for _ in range(100):
        logs = generator.normal(0, 0.2, 40)[series] + generator.normal(0, 0.1, 240)
        low, high = interval(fit_lognormal(np.exp(logs), series).resamples[:, 0])
        hits += low < np.exp(0.05 / 2) < high
    assert 88 <= hits <= 99


def test_outliers_move_the_fit_but_not_the_robust_one():
    ratios = np.exp(0.1 * stats.norm.ppf((np.arange(200) + 0.5) / 200))
    ratios[:3] = 0.2
    fit = fit_lognormal(ratios, np.arange(200))
    assert fit.cov > 0.2
    assert fit.robust_cov == pytest.approx(0.1, rel=0.02)
    assert list(np.flatnonzero(large_residuals(ratios, np.ones(200, bool)))) == [0, 1, 2]


def test_a_trend_is_the_slope_of_the_logarithms():
    generator = np.random.default_rng(4)
    depth = generator.uniform(100, 1000, 60)
    ratios = depth**-0.25 * generator.lognormal(0, 0.1, 60)
    trend = fit_trend(ratios, depth, np.arange(60))
    peer = stats.linregress(np.log(depth), np.log(ratios))
    assert trend.slope == pytest.approx(peer.slope)
    assert trend.high - trend.low == pytest.approx(2 * 1.96 * peer.stderr, rel=0.25)
    assert trend.distinct
    assert fit_trend(ratios, np.full(60, 300.0), np.arange(60)) is None


def test_a_variable_that_moves_in_one_series_has_no_interval():
    depth, series = np.r_[np.full(27, 300.0), 600, 700, 800], np.repeat(np.arange(10), 3)
    assert np.isnan(fit_trend(depth / 300, depth, series).low)
