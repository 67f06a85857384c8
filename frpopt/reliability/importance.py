"""Importance sampling around the design points, which knows when it cannot be trusted."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability import crude
from frpopt.reliability.blocks import in_blocks
from frpopt.reliability.mixture import WIDE_SHARE, wide_variance
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import UNFINISHED, Table, as_dataset, flag, put, report_nan
from frpopt.reliability.scouting import Survey, log_masses, relevant, survey
from frpopt.reliability.settings import checked_budget, checked_cov, stream, whole
from frpopt.reliability.weighted import WeightedSums

if TYPE_CHECKING:
    import xarray as xr

_COMMON = 0.1  # crude sampling is cheap, and misses nothing, when both outcomes are this likely
_UNEXPLAINED = np.log(4)  # of the first-order probability


def importance_sampling(
    problem: Problem, *, seed: int = 0, target_cov: float = 0.02, max_evaluations: int = 2_000_000
) -> "xr.Dataset":
    """Samples around all the design points of each design until pf has a COV of `target_cov`.

    A design whose samples seem to miss part of the failure region is marked as not converged.
    """
    batch, seed, target_cov = Batch(problem), whole("seed", seed, 0), checked_cov(target_cov)
    budget = checked_budget(max_evaluations)
    table = first_pass(batch, seed, target_cov, budget, hasty=False)
    del table["leads"], table["survival"]
    return as_dataset(batch, report_nan(table), seed=seed, target_cov=target_cov)


def first_pass(batch: Batch, seed: int, target_cov: float, budget: int, hasty: bool) -> Table:
    """Every design by importance sampling.

    When `hasty`, common events are sampled crudely, and a hopeless design is given up early.
    The table also has each doubtful design's `leads`, and whether `survival` is its rare outcome.
    """
    size = int(
        np.clip(250 * (target_cov / 0.05) ** 2, 16, 250) * min(1, 30 / (batch.dimension + 1))
    )
    solve = partial(_solve, seed, target_cov, budget, hasty)
    return in_blocks(solve, batch, max(size, 1), "Importance sampling")


def _solve(seed: int, target_cov: float, budget: int, hasty: bool, batch: Batch) -> Table:
    pilot = crude.pilot(batch, seed)
    table, pf = crude.from_tally(pilot, batch.certain), crude.failed_share(pilot)
    table["leads"], table["survival"] = np.full(batch.size, None), pf > 0.5
    plain = hasty & (np.minimum(pf, 1 - pf) > _COMMON)
    if (rows := np.flatnonzero(plain)).size:
        left = budget - crude.PILOT_SAMPLES
        put(table, rows, crude.count_to_target(batch.take(rows), seed, target_cov, left))
    for survival in (False, True):
        rows = np.flatnonzero(~plain & ~batch.certain & (table["survival"] == survival))
        if rows.size:
            designs = batch.take(rows).about(batch.node, survival)
            part = _sample(designs, seed, target_cov, budget, hasty)
            put(table, rows, crude.keep_failures(part, table, rows) if survival else part)
    return table


class _Mixture:
    """Normal densities at the relevant design points of each design, by their probabilities."""

    def __init__(self, points: Array) -> None:
        kept = relevant(points)
        order = np.argsort(~kept, axis=1, kind="stable")
        self.count = kept.sum(axis=1)
        mass = np.take_along_axis(np.where(kept, log_masses(points), -np.inf), order, axis=1)
        self.log_mass = np.logaddexp.reduce(mass, axis=1)
        self.centres = np.nan_to_num(np.take_along_axis(points, order[..., None], axis=1))
        # The flatter part keeps some samples on a point that FORM underrates.
        self.shares = 0.8 * special.softmax(mass, axis=1) + 0.2 * special.softmax(mass / 3, axis=1)
        self.wide = np.sqrt(wide_variance(points.shape[-1]))

    def draw(self, rows: Array, offsets: Array, pick: Array) -> Array:
        """Points for some designs, from shared offsets and uniform numbers."""
        used = self.count[rows].max()
        edges = np.cumsum(self.shares[rows, : used - 1], axis=1)
        chosen = np.minimum((pick > edges[..., None]).sum(axis=1), self.count[rows, None] - 1)
        selector = (chosen[:, None] == np.arange(used)[:, None]).astype(float)
        return np.swapaxes(self.centres[rows, :used], 1, 2) @ selector + offsets

    def log_ratio(self, rows: Array, u: Array) -> Array:
        """ln of the mixture's density over the true one."""
        used = max(self.count[rows].max(), 1)
        centres, squares = self.centres[rows, :used], np.einsum("ijk,ijk->ik", u, u)
        apart = squares[:, None] - 2 * centres @ u + (centres**2).sum(axis=-1)[..., None]
        apart = np.where(self.shares[rows, :used, None] > 0, apart, np.inf)
        least = apart.min(axis=1, keepdims=True) / (2 * self.wide**2)
        density = (1 - WIDE_SHARE) * np.exp(least - apart / 2)
        density += (
            WIDE_SHARE * self.wide ** -u.shape[1] * np.exp(least - apart / (2 * self.wide**2))
        )
        total = np.einsum("ij,ijk->ik", self.shares[rows, :used], density)
        return np.log(total) - least[:, 0] + squares / 2


def _sample(batch: Batch, seed: int, target_cov: float, budget: int, hasty: bool) -> Table:
    known = survey(batch, seed, target_cov, budget)
    mixture = _Mixture(known.points)
    sums = WeightedSums(batch, mixture.log_mass)
    size = int(min(np.clip(1.3 / target_cov**2, 500, 8192), budget // 8))
    rows, room = np.flatnonzero(mixture.count), budget - batch.evaluations
    for number in range(budget // size):
        rows = rows[sums.samples[rows] + size <= room[rows]]
        if not rows.size:
            break
        rng = stream(seed, "importance", number)
        offsets = rng.standard_normal((batch.dimension, size))
        offsets *= np.where(rng.random(size) < WIDE_SHARE, mixture.wide, 1)
        pick = rng.random(size)
        for part, piece in batch.take(rows).pieces(size):
            u = mixture.draw(rows[part], offsets, pick)
            sums.add(rows[part], piece, u, -mixture.log_ratio(rows[part], u))
        if number:  # one round alone is too small a basis for an error
            finished = sums.enough(target_cov)
            if hasty and number > 2:
                finished |= known.crowded | (sums.needed(target_cov) > room)
            rows = rows[~finished[rows]]
    table = sums.table("importance-sampling")
    unreached = _log_unreached(batch, known, mixture, sums.samples)
    flag(table, ~sums.enough(target_cov), UNFINISHED)
    missed = _may_have_missed(batch, known, mixture, sums.log_p, unreached, target_cov)
    flag(table, missed, "the design points do not account for the whole failure region")
    flag(table, sums.total == 0, f"no {'survival' if batch.survival else 'failure'} found")
    table["leads"] = np.full(batch.size, None)
    for row in np.flatnonzero(~table["converged"]):
        table["leads"][row] = known.leads(row, unreached[row])
    return table


def _may_have_missed(
    batch: Batch, known: Survey, mixture: _Mixture, log_p: Array, unreached: Array, target: float
) -> Array:
    """The designs whose samples may have missed part of the event."""
    slight = log_p + np.log(target / 2)
    left_out = np.where(relevant(known.points), -np.inf, log_masses(known.points))
    # A rare event that holds the origin is rare for want of volume, which no point describes.
    at_origin = batch.hits(np.zeros((1, batch.dimension, 1)))[:, 0] & (log_p < np.log(0.05))
    return (
        known.crowded
        | at_origin
        | (log_p > mixture.log_mass + _UNEXPLAINED)
        | (np.logaddexp.reduce(left_out, axis=1) > slight)
        | (np.logaddexp.reduce(unreached, axis=1) > slight)
    )


def _log_unreached(batch: Batch, known: Survey, mixture: _Mixture, samples: Array) -> Array:
    """ln of the probability that each scout stands for, where scouts outnumber the samples."""
    result, scouts = np.empty(known.hits.shape), known.hits.shape[1]
    for rows, _ in batch.pieces(scouts):
        u = known.scouts(rows)
        scouting = known.log_ratio(rows, np.einsum("ijk,ijk->ik", u, u)) + np.log(scouts)
        sampling = mixture.log_ratio(rows, u) + np.log(samples[rows, None])
        result[rows] = np.where(known.hits[rows] & ~(sampling > scouting), -scouting, -np.inf)
    return result
