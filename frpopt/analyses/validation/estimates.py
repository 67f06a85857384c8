"""Statistics of test / prediction. Intervals come from resampling whole series of tests."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, betaincinv, ndtri

from frpopt.core.arrays import Array

CONFIDENCE = 0.95
TAILS = ((1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2)
RESAMPLES = 2000
LEAST_SERIES = 5
"""With fewer, resampling says next to nothing, and there is no interval."""
LEAST_TESTS = 3
FEW_TESTS, FEW_SERIES = 20, 10
LARGE_RESIDUAL = 3.0
"""Robust standard deviations of the logarithm from its median."""
NO_SCATTER = 1e-6

_UNKNOWN = (np.nan, np.nan)
_LEAST_SPREAD = 0.01
"""A variable whose logarithm varies less than this among the tests can show no trend."""
_MOST_DRAWS = 4_000_000


def lognormal(log_mean: Array, log_variance: Array) -> tuple[Array, Array]:
    """Mean and COV."""
    variance = np.where(log_variance > NO_SCATTER**2, log_variance, 0)
    return np.exp(log_mean + variance / 2), np.sqrt(np.expm1(variance))


def quantile(bias: float, cov: float, chance: Array) -> Array:
    deviation = np.sqrt(np.log1p(cov**2))
    return bias * np.exp(deviation * ndtri(chance) - deviation**2 / 2)


def _robust_deviation(values: Array) -> float:
    return float(np.median(np.abs(values - np.median(values))) / ndtri(0.75))


def moments(ratios: Array) -> tuple[float, float]:
    """The mean and the sample COV; NaN where there are too few."""
    if len(ratios) < 2:
        return (float(ratios[0]) if len(ratios) else np.nan), np.nan
    cov = ratios.std(ddof=1) / ratios.mean()
    return float(ratios.mean()), float(cov) if cov > NO_SCATTER else 0.0


def resampled_means(terms: list[Array], series: Array) -> Array | None:
    """For each resample, the count of its tests and then the mean of each term."""
    labels, place = np.unique(series, return_inverse=True)
    if len(labels) < LEAST_SERIES:
        return None
    sums = np.column_stack([np.bincount(place, term) for term in (np.ones(len(place)), *terms)])
    generator, count = np.random.default_rng(0), len(labels)
    blocks = np.array_split(np.arange(RESAMPLES), RESAMPLES * count // _MOST_DRAWS + 1)
    draws = (generator.multinomial(count, np.full(count, 1 / count), len(b)) for b in blocks)
    totals = np.concatenate([times @ sums for times in draws]).T
    return np.vstack([totals[0], totals[1:] / totals[0]])


def interval(values: Array) -> tuple[float, float]:
    if not len(values):
        return _UNKNOWN
    low, high = np.quantile(values, TAILS)
    return float(low), float(high)


@dataclass(frozen=True)
class Fit:
    """A lognormal fitted to the logarithms. All is NaN with too few tests."""

    tests: int
    series: int
    bias: float
    cov: float
    robust_bias: float
    robust_cov: float
    """From the median and the median absolute deviation."""
    resamples: Array
    """A row of bias and COV for each resample; none with too few series."""


def fit_lognormal(ratios: Array, series: Array) -> Fit:
    counts, none = (len(ratios), len(np.unique(series))), np.empty((0, 2))
    if len(ratios) < LEAST_TESTS:
        return Fit(*counts, *_UNKNOWN, *_UNKNOWN, none)
    logs = np.log(ratios)
    centred = logs - logs.mean()
    bias, cov = lognormal(logs.mean(), logs.var(ddof=1))
    robust = lognormal(np.median(logs), _robust_deviation(logs) ** 2)
    resamples = none
    if (means := resampled_means([centred, centred**2], series)) is not None:
        n, first, second = means
        resamples = np.column_stack(
            lognormal(logs.mean() + first, (second - first**2) * n / (n - 1))
        )
    return Fit(*counts, float(bias), float(cov), float(robust[0]), float(robust[1]), resamples)


def large_residuals(ratios: Array, among: Array) -> Array:
    """True for the ratios that lie far from the bulk of those `among` them."""
    logs = np.log(ratios)
    spread = _robust_deviation(logs[among]) if among.sum() >= LEAST_TESTS else 0
    if spread <= NO_SCATTER:
        return np.zeros(len(ratios), bool)
    return np.abs(logs - np.median(logs[among])) > LARGE_RESIDUAL * spread


def too_many(found: int, tests: int, chance: float) -> bool:
    """Whether so many tests, each with this chance, are beyond what luck explains."""
    return bool(found and bdtrc(found - 1, tests, chance) < 1 - CONFIDENCE)


def share_at_most(found: int, tests: int) -> float:
    """The one-sided bound of Clopper and Pearson, which takes the tests as independent."""
    return float(betaincinv(found + 1, tests - found, CONFIDENCE)) if found < tests else 1.0


@dataclass(frozen=True)
class Trend:
    """The ratio goes as the variable to the power `slope`."""

    tests: int
    slope: float
    low: float
    high: float

    @property
    def distinct(self) -> bool:
        """Whether the interval leaves out zero."""
        return self.low > 0 or self.high < 0


def fit_trend(ratios: Array, values: Array, series: Array) -> Trend | None:
    """None where the variable is missing, or does not vary."""
    known = np.isfinite(values) & (values > 0)
    x, y = np.log(values[known]), np.log(ratios[known])
    if len(x) < LEAST_TESTS or x.std() < _LEAST_SPREAD:
        return None
    x, y = x - x.mean(), y - y.mean()
    bounds = _UNKNOWN
    if (means := resampled_means([x, y, x * x, x * y], series[known])) is not None:
        _, mean_x, mean_y, square, product = means
        variance = square - mean_x**2
        varies = variance > _LEAST_SPREAD**2
        # If it moves in one or two series alone, their effect cannot be told from its own.
        if varies.mean() >= CONFIDENCE:
            bounds = interval((product - mean_x * mean_y)[varies] / variance[varies])
    slope, low, high = np.round([x @ y / (x @ x), *bounds], 9)
    return Trend(len(x), float(slope), float(low), float(high))


def thin_evidence(tests: int, series: int, cov: float) -> str:
    """What to say of a fit to so few; "" if they are enough."""
    if tests < LEAST_TESTS:
        return f"with fewer than {LEAST_TESTS} sound tests, nothing is fitted."
    remarks = []
    if cov == 0:
        remarks.append("every ratio is the same, as it never is in real tests.")
    elif tests < FEW_TESTS:
        remarks.append(f"with fewer than {FEW_TESTS} tests, the scatter is poorly known.")
    if series < LEAST_SERIES:
        remarks.append(f"with fewer than {LEAST_SERIES} series of tests, there is no interval.")
    elif series < FEW_SERIES:
        remarks.append(f"with fewer than {FEW_SERIES} series of tests, intervals are too narrow.")
    return " ".join([*remarks[:1], *(remark.capitalize() for remark in remarks[1:])])
