"""How sure the factors are: under resampled tests, other statistics and other targets."""

import numpy as np
import xarray as xr

from frpopt.analyses.calibration.curves import Curves
from frpopt.analyses.calibration.design_points import DesignPoints
from frpopt.analyses.calibration.search import Search
from frpopt.analyses.calibration.settling import Settled
from frpopt.analyses.calibration.subject import Subject, first_order_indices, weighted_mean
from frpopt.analyses.uncertainty.robust import robust_entries
from frpopt.analyses.validation.estimates import TAILS
from frpopt.core.arrays import Array

_MOST_RESAMPLES = 400
_STENCIL = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (-0.7, 0.7)])
"""Changes of bias and COV, in twice their deviations among the resamples."""
_NUDGE = 1e-4
_JUMP = 50
_PROBE = 0.005
"""The change of a statistic, or of the indices, across which a slope is taken."""
TARGET_CHANGES = np.linspace(-1, 1, 9)


def resampled(search: Search, settled: Settled, points: DesignPoints) -> Array:
    """The factors for each resample of the tests; no rows if no fit has any."""
    fits = search.subject.fits()
    count = min(max((len(entry.resamples) for entry in fits.entries), default=0), _MOST_RESAMPLES)
    if not count:
        return np.empty((0, len(settled.point)))
    drawn = np.stack(
        [np.resize(e.resamples or [(e.bias, e.cov)], (count, 2)) for e in fits.entries], axis=-1
    )
    changes = drawn - np.transpose([(entry.bias, entry.cov) for entry in fits.entries])
    gains = np.zeros((count, len(points.beta)))
    for choice in fits.choices:
        if np.any(changes[..., choice[choice >= 0]]):
            gains += _gains(search.subject, settled, points, changes, choice)
    scenarios = [settled.curves.stronger(gain) for gain in gains]
    return search.factors_at(search.each_best(scenarios, settled.point))


def _gains(
    subject: Subject, settled: Settled, points: DesignPoints, changes: Array, choice: Array
) -> Array:
    """How much more load each situation bears at the same index, by resample: a quadratic in the
    bias and the COV of its own entry, through FORM's values at the `_STENCIL`."""
    entries = subject.fits().entries
    own = np.transpose([(entry.bias, entry.cov) for entry in entries])
    reach = np.minimum(2 * np.sqrt(np.mean(changes**2, axis=0)), 0.7 * own)
    reach = np.where(np.isin(np.arange(len(entries)), choice), reach, 0)
    slope, found = settled.curves.with_slope(settled.measured.level)[1], []
    for place in _STENCIL:
        moved = zip(entries, *(own + place[:, None] * reach).tolist(), strict=True)
        other = subject.with_fits([e.model_copy(update={"bias": b, "cov": v}) for e, b, v in moved])
        gain = points.gain(other)
        with np.errstate(all="ignore"):
            left = (first_order_indices(other, points.factors, gain[None])[0] - points.beta) / slope
        found.append(gain - np.where(np.isfinite(left), left, 0))

    def terms(x: Array, y: Array) -> Array:
        return np.array([x, y, x * x, y * y, x * y])

    coefficients = np.linalg.solve(terms(*_STENCIL.T).T, np.array(found))
    places = (changes / np.where(reach > 0, reach, np.inf))[..., choice].swapaxes(0, 1)
    return np.einsum("trs,ts->rs", terms(*places), coefficients) * (choice >= 0)


def rests_on_tests(search: Search, settled: Settled) -> Array:
    """Whether each factor acts on a situation whose model error was fitted to tests."""
    fits, (tangent,) = search.subject.fits(), search.tangents(settled.point[None])
    fitted = np.array([*(bool(e.resamples or e.robust) for e in fits.entries), False])
    counted = np.any([fitted[c] for c in fits.choices], axis=0) & (search.goal.weights > 0)
    return np.any(np.abs(tangent.gradient[counted]) > 1e-4, axis=0)


def interval(resamples: Array) -> Array:
    if not len(resamples):
        return np.full((2, resamples.shape[1]), np.nan)
    return np.quantile(resamples, TAILS, axis=0)


def robust(subject: Subject) -> Subject | None:
    """The subject under the fits that outliers do not move, if it has any."""
    entries = subject.fits().entries
    if not any(entry.robust for entry in entries):
        return None
    return subject.with_fits(robust_entries(entries))


def slopes(search: Search, settled: Settled, points: DesignPoints) -> xr.Dataset:
    """Each factor's derivative by the logarithm of each statistic, with no switch of mode."""
    curves, (tangent,) = settled.curves, search.tangents(settled.point[None])

    def rate(higher: Curves, lower: Curves) -> Array:
        up, down = (search.factors_at(search.step(each, tangent)) for each in (higher, lower))
        return np.round((up - down) / (2 * _PROBE), 6)

    rows = {}
    for nudge in search.subject.nudges(np.exp(_NUDGE)):
        gain = points.gain(nudge.subject, nudge.scaled, np.exp(_NUDGE)) / _NUDGE
        gain = _PROBE * np.where(np.abs(gain) < _JUMP, gain, 0)
        if np.any(np.abs(gain) > 1e-9):
            found = rate(curves.stronger(gain), curves.stronger(-gain))
            rows[nudge.statistic] = (found, nudge.value, nudge.standing)
    found, values, standings = zip(*rows.values(), strict=True)
    # All situations share their random numbers, so their errors are taken not to cancel.
    error = weighted_mean(settled.measured.error, search.goal.weights)
    by_index = rate(curves.raised(_PROBE), curves.raised(-_PROBE))
    return xr.Dataset(
        {
            "slope": (("statistic", "factor"), np.array(found)),
            "statistic_value": ("statistic", np.array(values, dtype=object)),
            "standing": ("statistic", np.array(standings, dtype=object)),
            "sampling_error": ("factor", np.abs(by_index) * (error or np.nan)),
        },
        {"statistic": list(rows)},
    )


def by_target(search: Search, settled: Settled) -> xr.DataArray:
    """The factors when every target, and any floor, is higher or lower."""
    scenarios = [settled.curves.raised(-change) for change in TARGET_CHANGES]
    found = search.factors_at(search.each_best(scenarios, settled.point))
    found[TARGET_CHANGES == 0] = search.factors_at(settled.point)
    return xr.DataArray(found, {"target_change": TARGET_CHANGES}, ("target_change", "factor"))
