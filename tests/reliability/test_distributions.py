import numpy as np
import pytest
from scipy import special, stats

from frpopt.core.errors import InputError
from frpopt.reliability import (
    DISTRIBUTIONS,
    Frechet,
    Gamma,
    Gumbel,
    Lognormal,
    Maximum,
    Normal,
    Uniform,
    Weibull,
)
from frpopt.reliability.correlation import normal_correlation
from frpopt.reliability.distributions.derived import as_distribution

FAMILIES = list(DISTRIBUTIONS.values())
PEERS = [
    (Normal, stats.norm(10, 2)),
    (Lognormal, stats.lognorm(0.3, scale=5)),
    (Gumbel, stats.gumbel_r(1, 0.2)),
    (Weibull, stats.weibull_min(12, scale=900)),
    (Weibull, stats.weibull_min(0.7)),
    (Gamma, stats.gamma(2.5, scale=3)),
    (Frechet, stats.invweibull(5.8, scale=2)),
    (Uniform, stats.uniform(2, 3)),
]


@pytest.mark.parametrize(("family", "peer"), PEERS)
def test_a_family_matches_scipy_far_into_both_tails(family, peer):
    u = np.array([0.1, 1, 3, 8, 20])
    for ours in (family(mean=peer.mean(), std=peer.std()), as_distribution(peer)):
        assert ours.from_normal(u) == pytest.approx(peer.isf(special.ndtr(-u)), rel=1e-8, abs=0)
        assert ours.from_normal(-u) == pytest.approx(peer.ppf(special.ndtr(-u)), rel=1e-8, abs=0)
        assert ours.cdf(peer.ppf([0.01, 0.6])) == pytest.approx([0.01, 0.6])
        assert ours.ppf(0.05) == pytest.approx(peer.ppf(0.05))


@pytest.mark.parametrize(("family", "peer"), PEERS)
def test_native_draws_have_the_same_distribution(family, peer):
    ours = family(mean=peer.mean(), std=peer.std())
    values = ours.from_variate(ours.draw_variate(np.random.default_rng(1), 20_000))
    assert stats.kstest(values, peer.cdf).pvalue > 0.001


def test_published_parameters():
    gumbel = Gumbel(mean=1, std=0.2)
    assert (gumbel.location, gumbel.scale) == pytest.approx((0.909989, 0.155939), abs=1e-6)
    assert Lognormal(mean=5, std=0.4).ppf(0.05) == pytest.approx(4.370466, abs=1e-6)
    assert Normal(mean=-10, cov=0.1).std == 1


@pytest.mark.parametrize("family", FAMILIES)
def test_scatter_can_be_swept_from_zero(family):
    swept = family(mean=7, cov=np.array([0, 1e-4, 0.2]))
    values = swept.from_normal(np.array([[-40], [2.0], [40]]))
    assert (values[:, 0] == 7).all()
    assert values[1, 1] == pytest.approx(7, rel=1e-3)
    assert values[1, 2] == pytest.approx(family(mean=7, cov=0.2).from_normal(2.0))
    assert (swept.cdf(6.9)[0], swept.cdf(7)[0], swept.ppf(0)[0]) == (0, 1, 7)
    assert family(mean=0, cov=0.3).from_normal(2.0) == 0


@pytest.mark.parametrize("family", FAMILIES)
def test_a_maximum_raises_the_cdf_to_a_power(family):
    parent, n = family(mean=3, cov=0.3), np.array([0.02, 1, 50])
    largest = Maximum(parent, n)
    assert parent.cdf(largest.ppf(0.9)) ** n == pytest.approx(0.9)
    assert largest.cdf(4) == pytest.approx(parent.cdf(4) ** n)
    assert (largest.mean[1], largest.std[1]) == pytest.approx((3, 0.9), rel=1e-4)


def test_moments_and_tail_of_a_maximum():
    largest = Maximum(stats.norm(), 2)
    assert (largest.mean, largest.std) == pytest.approx((np.pi**-0.5, np.sqrt(1 - 1 / np.pi)))
    assert largest.from_normal(12) == pytest.approx(stats.norm.isf(stats.norm.sf(12) / 2))


def test_nataf_matches_closed_forms():
    lognormal, uniform = Lognormal(1, cov=0.3), Uniform(low=0, high=1)
    assert normal_correlation(lognormal, lognormal, 0.5) == pytest.approx(0.510769, abs=1e-6)
    assert normal_correlation(uniform, uniform, 0.5) == pytest.approx(2 * np.sin(np.pi / 12))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Normal(1), "either cov or std"),
        (lambda: Normal(1, cov=0.1, std=1), "either cov or std"),
        (lambda: Normal(1, cov=-0.1), "zero or more"),
        (lambda: Normal(np.nan, std=1), "finite"),
        (lambda: Normal("big", std=1), "must be a number"),
        (lambda: Normal([1, 2], std=[1, 2, 3]), "shapes"),
        (lambda: Lognormal(-1, cov=0.1), "must be positive"),
        (lambda: Weibull(0, std=1), "must be positive"),
        (lambda: Uniform(low=2, high=1), "at least low"),
        (lambda: Uniform(low=2), "low and high"),
        (lambda: Maximum(Normal(1, std=1), 0), "must be positive"),
        (lambda: Maximum(3, 2), "not a distribution"),
        (lambda: as_distribution(stats.norm(0, -1)), "not valid"),
    ],
)
def test_bad_parameters_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
