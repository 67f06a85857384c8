"""Brings the table and the study's own method to agree, at the factors that are reported."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from frpopt.analyses.calibration.curves import Curves
from frpopt.analyses.calibration.search import Search
from frpopt.analyses.calibration.subject import Subject, first_order_indices, weighted_mean
from frpopt.analyses.uncertainty.limit_state import tidied
from frpopt.core.arrays import Array
from frpopt.core.errors import warn

_ROUNDS = 6
_AGREEMENT = 0.001
_LARGEST_ERROR = 0.1
"""Of a sampled index that is to steer the factors."""
_NOISE = 4
"""Standard errors by which sampling may miss an exact index."""
_PROBE, _TABLED, _ASTRAY = 0.85, 3.0, 0.04
"""Factors so much lower must move an index that is so near its target as foreseen, within this."""
_KEPT = ("beta", "pf", "beta_error", "converged", "status", "method", "evaluations")


@dataclass(frozen=True)
class Measured:
    """The situations loaded to the limit of some factors, and analysed by the study's method."""

    result: xr.Dataset
    beta: Array
    """As in `result`; but where sampling saw too few failures, FORM's with the others' offset."""
    doubtful: Array
    level: Array
    target: Array

    @property
    def error(self) -> Array:
        return np.where(self.doubtful, 0, np.nan_to_num(self.result["beta_error"].to_numpy()))


def measure(subject: Subject, factors: Array | None) -> Measured:
    unshifted = np.zeros((1, len(subject.weights)))
    parts = [tidied(part) for part in subject.solve(factors, unshifted, first_order=False)]
    result = xr.concat([part[list(_KEPT)] for part in parts], "dim_0")
    beta = result["beta"].to_numpy()
    doubtful = ~np.isfinite(beta) | (result["beta_error"].to_numpy() > _LARGEST_ERROR)
    if doubtful.any():
        estimate = first_order_indices(subject, factors, unshifted)[0]
        with np.errstate(invalid="ignore"):
            offset = weighted_mean(np.where(doubtful, np.nan, beta - estimate), subject.weights)
        beta = np.where(doubtful, estimate + np.nan_to_num(offset), beta)
    tried = subject.trials(None if factors is None else factors[None])
    return Measured(result, beta, doubtful, tried.level[0], tried.target[0])


def form_is_exact(subject: Subject, factors: Array | None, sampled: Measured) -> bool:
    """No limit state curves at its design point, and sampling found nothing that FORM missed."""
    first = measure(subject.by("form"), factors).beta
    if sampled.doubtful.any() or not np.allclose(first, sampled.beta, 0, _NOISE * sampled.error):
        return False
    return np.allclose(first, measure(subject.by("sorm"), factors).beta, 0, _AGREEMENT)


def table_misleads(subject: Subject, table: Curves, factors: Array) -> bool:
    """Whether the factors move many indices otherwise than through the level of load."""
    unshifted, gaps = np.zeros((1, len(subject.weights))), []
    for trial in (factors, _PROBE * factors):
        tried, beta = subject.trials(trial[None]), first_order_indices(subject, trial, unshifted)[0]
        near = np.abs(beta - tried.target[0]) < _TABLED
        gaps.append(np.where(near, beta - table(tried.level[0]), np.nan))
    astray = np.abs(gaps[1] - gaps[0]) > _ASTRAY
    return bool(weighted_mean(astray.astype(float), subject.weights) > 0.1)


@dataclass(frozen=True)
class Settled:
    point: Array
    measured: Measured
    curves: Curves
    """Those of which `point` is the optimum."""

    @property
    def miss(self) -> Array:
        """The method's indices less those that the search took them to be."""
        with np.errstate(invalid="ignore"):
            return self.measured.beta - self.curves(self.measured.level)


def settle(search: Search, subject: Subject, curves: Curves, start: Measured) -> Settled:
    """The optimum for `subject`, whose statistics may differ from those behind `curves`."""
    measured, point = start, None
    for _ in range(_ROUNDS):
        curves = curves.through(measured.level, measured.beta)
        point = search.best(curves, point)
        measured = measure(subject, search.factors_at(point))
        found = Settled(point, measured, curves)
        if _agree(search, found):
            return found
    warn(
        f"{subject.title}: the search and the analysis still differ by up to "
        f"{np.nanmax(np.abs(found.miss)):.3f} in an index, so the factors may not be quite the "
        "best. The indices reported are those of the analysis."
    )
    return found


def _agree(search: Search, found: Settled) -> bool:
    """Within the noise of the method, and with the floor no more broken than was foreseen."""
    goal, measured = search.goal, found.measured
    noise = weighted_mean(measured.error, goal.weights)
    mean, square = weighted_mean(np.array([found.miss, found.miss**2]), goal.weights)
    foreseen = goal.breach(found.curves(measured.level), measured.target)
    breach = goal.breach(measured.beta, measured.target) - foreseen
    return not (
        abs(mean) > _AGREEMENT + noise / 2
        or np.sqrt(square) > 3 * _AGREEMENT + 2 * noise
        or abs(breach) > _AGREEMENT + noise / 2
    )
