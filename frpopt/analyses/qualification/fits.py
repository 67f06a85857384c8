"""Distributions of a sample, and lines through lives of which some were cut short."""

from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from frpopt.codes.common.specimens import LogLine
from frpopt.codes.qualification import deviation
from frpopt.core.arrays import Array

FRACTILE = 0.05
CONFIDENCE = 0.95


def distributions(values: Array) -> dict[str, Any]:
    """Frozen distributions: two by the sample's moments, and Weibull's by maximum likelihood."""
    if len(values) < 3 or np.ptp(values) <= 1e-9 * values.max():
        return {}
    logs = np.log(values / values.max())

    def score(log_shape: float) -> float:
        shape = np.exp(log_shape)
        return float(np.average(logs, weights=np.exp(shape * logs)) - 1 / shape - logs.mean())

    shape = np.exp(optimize.brentq(score, -5, 40))
    scale = values.max() * np.mean(np.exp(shape * logs)) ** (1 / shape)
    return {
        "normal": stats.norm(values.mean(), deviation(values)),
        "lognormal": stats.lognorm(deviation(logs), scale=values.max() * np.exp(logs.mean())),
        "Weibull": stats.weibull_min(shape, scale=scale),
    }


def anderson_darling(values: Array, distribution: Any) -> float:
    """A², which is smaller for a closer fit."""
    ordered, count = np.sort(values), len(values)
    logs = distribution.logcdf(ordered) + distribution.logsf(ordered[::-1])
    return float(-count - np.mean((2 * np.arange(count) + 1) * logs))


def tolerance_factor(count: int) -> float:
    """Deviations below the mean of a normal sample at which the 5% fractile is 95% sure."""
    shift = stats.norm.isf(FRACTILE) * np.sqrt(count)
    return float(stats.nct.ppf(CONFIDENCE, count - 1, shift) / np.sqrt(count))


def outlier(values: Array) -> int | None:
    """The place of the farthest value, if Grubbs's two-sided test at 5% rejects it."""
    count = len(values)
    if count < 4 or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return None
    t = stats.t.isf(0.05 / (2 * count), count - 2)
    critical = (count - 1) / np.sqrt(count) * t / np.sqrt(count - 2 + t**2)
    distance = np.abs(values - values.mean()) / deviation(values)
    return int(distance.argmax()) if distance.max() > critical else None


@dataclass(frozen=True)
class Lives:
    """log10(life) is normal about a straight line in the load."""

    coefficients: Array
    scatter: float
    covariance: Array
    failures: int

    @property
    def line(self) -> LogLine:
        """The load that half of the specimens bear for a given life."""
        constant, gradient = self.coefficients
        return LogLine(-constant / gradient, 1 / gradient)

    @property
    def std(self) -> float:
        """Of the load about that line."""
        return -self.scatter * self.line.slope

    def fractile(self, life: Array) -> Array:
        return self.line(life) + stats.norm.ppf(FRACTILE) * self.std

    def confidence_bound(self, life: float) -> float:
        """The line's lower bound, by Fieller's theorem. NaN if its slope is itself in doubt."""
        spread = stats.t.ppf(CONFIDENCE, self.failures - 2) ** 2 * self.covariance
        gap = self.coefficients - [np.log10(life), 0]
        (c, b), (_, a) = np.outer(gap, gap) - spread
        return float((-b - np.sqrt(max(b * b - a * c, 0))) / a) if a > 0 else nan


def fit_lives(load: Array, life: Array, runout: Array) -> Lives | None:
    """By maximum likelihood, in which a run-out counts as a life longer than its test.

    None without three failures at two loads, or if life does not shorten with load.
    """
    failed, logs = ~runout, np.log10(life)
    count = int(failed.sum())
    if count < 3 or np.ptp(load[failed]) <= 0.01 * load.max() or np.ptp(logs[failed]) == 0:
        return None
    centre, spread = load.mean(), load.std()
    design = np.column_stack([np.ones(len(load)), (load - centre) / spread])
    start = np.linalg.lstsq(design[failed], logs[failed])[0]
    misses = logs - design @ start
    scatter = float(np.sqrt(np.mean(np.where(failed, misses, np.maximum(misses, 0)) ** 2)))
    if scatter < 1e-7:
        found, scatter, covariance = start, 0.0, np.zeros((2, 2))
    else:
        shift, ratio, covariance = _censored_normal(design, misses / scatter, failed)
        found, covariance = start + scatter * shift, scatter**2 * covariance
        scatter *= ratio
    unscale = np.array([[1, -centre / spread], [0, 1 / spread]])
    # The likeliest scatter is too small: two of the failures went to place the line.
    widen = count / (count - 2)
    covariance = widen * unscale @ covariance @ unscale.T
    lives = Lives(unscale @ found, scatter * np.sqrt(widen), covariance, count)
    return lives if found[1] < 0 else None


def _censored_normal(design: Array, y: Array, failed: Array) -> tuple[Array, float, Array]:
    """Coefficients, scatter and the coefficients' covariance.

    The unknowns are the coefficients over the scatter and its inverse, in which the likelihood
    has one peak (Olsen's form).
    """
    rows, count = np.column_stack([-design, y]), failed.sum()

    def terms(unknowns: Array) -> tuple[float, Array, Array]:
        z, precision = rows @ unknowns, max(unknowns[2], 1e-300)
        log_survival = special.log_ndtr(-z)
        hazard = np.exp(stats.norm.logpdf(z) - log_survival)
        cost = np.where(failed, z**2 / 2, -log_survival).sum() - count * np.log(precision)
        gradient = rows.T @ np.where(failed, z, hazard)
        hessian = rows.T * np.where(failed, 1, hazard * (hazard - z)) @ rows
        gradient[2] -= count / precision
        hessian[2, 2] += count / max(precision, 1e-100) ** 2
        return cost, gradient, hessian

    best = optimize.minimize(
        lambda u: terms(u)[:2],
        [0.0, 0.0, 1.0],
        jac=True,
        hess=lambda u: terms(u)[2],
        method="trust-exact",
        options={"gtol": 1e-9},
    ).x
    coefficients = best[:2] / best[2]
    jacobian = np.column_stack([np.eye(2), -coefficients]) / best[2]
    return coefficients, 1 / best[2], jacobian @ np.linalg.inv(terms(best)[2]) @ jacobian.T
