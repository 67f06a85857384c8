"""The probabilities of a history, by importance sampling of the variables that last a life.

One set of samples serves every year, so the cumulative probability cannot fall.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from frpopt.analyses.service_life.history import History
from frpopt.core.arrays import Array
from frpopt.reliability.mixture import wide_variance
from frpopt.reliability.problem import Batch
from frpopt.reliability.scouting import log_masses, survey
from frpopt.reliability.settings import stream

_ROUND = 1000
_POINTS_AN_AGE = 6
_UNSHIFTED, _WIDE = 0.2, 0.15
"""Of the samples, and of the shifted ones. The first bounds every weight by 5."""
_PIECE = 200_000
"""Years by designs by samples, in one array."""
_SEARCH_BUDGET = 2_000_000
_MOST_SAMPLES, _MOST_FOR_YEARLY = 500, 100
"""Times 1 / target_cov²."""
YEARLY_ALLOWANCE = 2
"""The yearly probability is a difference, and may have this many times the target's error."""


class Ratio:
    """Weighted sums for the ratio of two means, by design and time."""

    def __init__(self, designs: int, times: int) -> None:
        self._sums = np.zeros((5, designs, times))

    def add(self, rows: Array, weight: Array, above: Array, below: Array) -> None:
        a, b = np.broadcast_arrays(weight * above, weight * below)
        products = (np.einsum("tds,tds->dt", x, y) for x, y in ((a, a), (a, b), (b, b)))
        self._sums[:, rows] += [a.sum(axis=-1).T, b.sum(axis=-1).T, *products]

    @property
    def value(self) -> Array:
        return np.minimum(self._sums[0] / self._sums[1], 1)

    @property
    def error(self) -> Array:
        """One standard error."""
        _, b, aa, ab, bb = self._sums
        return np.sqrt(np.maximum(aa - 2 * self.value * ab + self.value**2 * bb, 0)) / b

    def within(self, target_cov: float) -> Array:
        """For each design, whether every time has this COV, and β an error of 0.4 times it."""
        p = self.value
        density = stats.norm.pdf(special.ndtri(np.minimum(p, 0.9)))
        return ~np.any(self.error > target_cov * np.minimum(p, 0.4 * density), axis=1)


@dataclass(frozen=True)
class Estimates:
    cumulative: Ratio
    without_creep: Ratio
    conditional: Ratio
    """Of failing within each run of years, having survived until it."""
    samples: Array


class _Density:
    """For each design, normal densities at the origin and at the design points of three ages."""

    def __init__(self, history: History, lasting: Batch, seed: int, target_cov: float) -> None:
        ages = sorted({1, -(-history.horizon // 5), history.horizon})
        found = [_design_points(history, age, lasting, seed, target_cov) for age in ages]
        shares = np.concatenate([share for _, share in found], axis=1) / len(ages)
        used = shares.any(axis=0)
        points, shares = np.concatenate([p for p, _ in found], axis=1)[:, used], shares[:, used]
        shares = shares * (1 - _UNSHIFTED)
        origin = np.zeros((lasting.size, 1, lasting.dimension))
        self._centres = np.concatenate([origin, points], axis=1)
        self._shares = np.concatenate([1 - shares.sum(axis=1, keepdims=True), shares], axis=1)
        self._wide = np.sqrt(wide_variance(max(lasting.dimension, 1)))

    def draw(self, rows: Array, normals: Array, picks: Array) -> tuple[Array, Array]:
        """Points by design, variable and sample, and their weights."""
        centres, shares = self._centres[rows], self._shares[rows]
        edges = np.cumsum(shares, axis=1)[:, :-1, None]
        chosen = (picks[0] > edges).sum(axis=1)
        spread = np.where((chosen > 0) & (picks[1] < _WIDE), self._wide, 1)
        shift = np.take_along_axis(centres, chosen[..., None], axis=1)
        u = np.swapaxes(shift, 1, 2) + spread[:, None] * normals
        squares = np.einsum("dvs,dvs->ds", u, u)[:, None]
        apart = (squares - 2 * centres @ u + (centres**2).sum(axis=-1)[..., None])[:, 1:]
        ratio = (1 - _WIDE) * np.exp((squares - apart) / 2)
        ratio += _WIDE * self._wide ** -len(normals) * np.exp((squares - apart / self._wide**2) / 2)
        return u, 1 / (shares[:, :1] + np.nansum(shares[:, 1:, None] * ratio, axis=1))


def _design_points(
    history: History, age: int, lasting: Batch, seed: int, target_cov: float
) -> tuple[Array, Array]:
    """The likeliest points of failure by one age, in the lasting variables, and their shares."""
    whole = Batch(history.until(age))
    points = survey(whole, seed, target_cov, _SEARCH_BUDGET).points
    order = np.argsort(-log_masses(points), axis=1, kind="stable")[:, :_POINTS_AN_AGE]
    points = np.take_along_axis(points, order[..., None], axis=1)
    mass = log_masses(points)
    # The flatter part keeps samples on a mode that matters at other ages.
    shares = np.nan_to_num(sum(special.softmax(mass / k, axis=1) for k in (1, 4)) / 2)
    normals = whole.correlate(np.swapaxes(np.nan_to_num(points), 1, 2))[:, : lasting.dimension]
    if lasting.root is not None:
        normals = np.linalg.pinv(lasting.root) @ normals
    return np.swapaxes(normals, 1, 2), shares


def estimate(history: History, run: int, seed: int, target_cov: float) -> Estimates:
    """Samples until the errors meet the target. `run` divides the history's horizon."""
    lasting = Batch(history.problem(lambda **_: 0.0, {}))
    density = _Density(history, lasting, seed, target_cov)
    count, years = history.count, history.horizon
    by_run = Ratio(count, years // run)
    found = Estimates(Ratio(count, years), Ratio(count, years), by_run, np.zeros(count, dtype=int))
    rows: Array = np.arange(count)
    for number in range(max(2, int(_MOST_SAMPLES / target_cov**2 / _ROUND))):
        rng = stream(seed, "service life", number)
        normals, picks = rng.standard_normal((lasting.dimension, _ROUND)), rng.random((2, _ROUND))
        for some in np.array_split(rows, min(len(rows), -(-len(rows) * years * _ROUND // _PIECE))):
            u, weight = density.draw(some, normals, picks)
            values = {**lasting.take(some).physical(u), "row": some[:, None]}
            _add(found, history, values, weight, run)
        found.samples[rows] += _ROUND
        yearly = found.conditional.within(YEARLY_ALLOWANCE * target_cov)
        yearly |= found.samples >= _MOST_FOR_YEARLY / target_cov**2
        # One round alone is too small a basis for an error.
        rows = rows[~(found.cumulative.within(target_cov) & yearly)[rows] | (number == 0)]
        if not rows.size:
            break
    return found


def _add(
    found: Estimates, history: History, values: dict[str, Array], weight: Array, run: int
) -> None:
    rows, shape = values["row"][:, 0], (history.horizon, *weight.shape)
    peaks = np.broadcast_to(history.log_survival(values), shape)
    log_survival = np.minimum.accumulate(peaks + history.log_creep_survival(values))
    failed = -np.expm1(log_survival)
    found.cumulative.add(rows, weight, failed, 1.0)
    if history.creep is not None:
        found.without_creep.add(rows, weight, -np.expm1(peaks), 1.0)
    ends = np.concatenate([np.zeros_like(failed[:1]), log_survival[run - 1 :: run]])
    alive = np.exp(ends[:-1])
    found.conditional.add(
        rows, weight, np.nan_to_num(-np.expm1(np.diff(ends, axis=0))) * alive, alive
    )
