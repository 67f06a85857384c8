"""Subset simulation, with its error taken from independent runs."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability import crude
from frpopt.reliability.blocks import in_blocks
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import (
    UNFINISHED,
    Table,
    allowed_cov,
    as_dataset,
    blame,
    estimate,
    flag,
    report_nan,
)
from frpopt.reliability.settings import checked_budget, checked_cov, stream, whole

if TYPE_CHECKING:
    import xarray as xr

CHAIN = 10  # each level keeps a tenth of its samples, and grows each into a chain
_MOST_LEVELS = 40
_LEAST_RUNS = 8
_ACCEPTANCE = 0.44


@dataclass
class Run:
    """One descent through the levels, for one design."""

    log_p: float  # -inf if the event was not reached
    log_bound: float  # an upper bound in that case
    points: Array  # variable, sample: those in the event
    nan_samples: int


def subset_simulation(
    problem: Problem, *, seed: int = 0, target_cov: float = 0.05, max_evaluations: int = 2_000_000
) -> "xr.Dataset":
    """Reaches failure through ever rarer levels of g, with no design point and no gradient."""
    batch, seed, target_cov = Batch(problem), whole("seed", seed, 0), checked_cov(target_cov)
    solve = partial(_solve, seed, target_cov, checked_budget(max_evaluations))
    table = report_nan(in_blocks(solve, batch, 1, "Subset simulation"))
    return as_dataset(batch, table, seed=seed, target_cov=target_cov)


def _solve(seed: int, target_cov: float, budget: int, design: Batch) -> Table:
    pilot = crude.pilot(design, seed)
    plain = crude.from_tally(pilot, design.certain)
    if design.certain[0]:
        return plain
    survival = bool(crude.failed_share(pilot)[0] > 0.5)
    table = repeat_runs(design.about(design.node, survival), seed, target_cov, budget)
    return crude.keep_failures(table, plain, slice(None)) if survival else table


def run_levels(design: Batch, rng: np.random.Generator, samples: int, budget: int) -> Run:
    """Conditional sampling with an adaptive step, until the design has used `budget`."""
    u = rng.standard_normal((design.dimension, samples))
    g, undefined = _levels(design, u)
    log_p, step = 0.0, 0.6
    for _ in range(_MOST_LEVELS):
        threshold = np.partition(g, len(g) // CHAIN)[len(g) // CHAIN]
        if threshold <= 0 or design.evaluations[0] + samples > budget:
            break
        if not (g < threshold).any():  # the lowest samples lie on a plateau
            if not (g > threshold).any():
                break
            threshold = np.nextafter(threshold, np.inf)
        seeds = g < threshold
        log_p += np.log(seeds.mean())
        u, g, step, nan = grow_chains(design, rng, u[:, seeds], g[seeds], threshold, samples, step)
        undefined += nan
    hits = g < 0
    # Chains are correlated, so the bound counts one sample for each.
    log_bound = min(0.0, log_p + np.log(3 * (CHAIN if log_p else 1) / len(g)))
    return Run(log_p + np.log(hits.mean()), log_bound, u[:, hits], undefined)


def _levels(design: Batch, u: Array) -> tuple[Array, int]:
    """The level of each point, and the number at which g is NaN."""
    margin = design.margin(u[None])[0]
    return design.level(margin), int(np.isnan(margin).sum())


def grow_chains(
    design: Batch,
    rng: np.random.Generator,
    u: Array,
    g: Array,
    threshold: float,
    samples: int,
    step: float,
) -> tuple[Array, Array, float, int]:
    """Markov chains from the seeds, by moves that leave the normal density unchanged."""
    points, levels, undefined = [], [], 0
    for _ in range(max(1, samples // len(g))):
        # Mixed step sizes suit regions of different widths at once.
        size = np.minimum(step * np.exp(rng.uniform(-0.7, 0.7, len(g))), 1)
        trial = np.sqrt(1 - size**2) * u + size * rng.standard_normal(u.shape)
        level, nan = _levels(design, trial)
        accepted = level < threshold
        u, g = np.where(accepted, trial, u), np.where(accepted, level, g)
        step = min(step * np.exp(accepted.mean() - _ACCEPTANCE), 2)
        undefined += nan
        points.append(u)
        levels.append(g)
    return np.hstack(points), np.concatenate(levels), step, undefined


def repeat_runs(design: Batch, seed: int, target_cov: float, budget: int) -> Table:
    """The mean of independent runs, as many as the target needs and the budget allows."""
    samples = int(np.clip(budget // 2000, 20, np.clip(1 / target_cov**2, 200, 1000))) * CHAIN
    logs: list[float] = []
    bound, causes, undefined, cost = -np.inf, [], 0, 0
    while not logs or design.evaluations[0] + 1.3 * cost <= budget:
        before = design.evaluations[0]
        run = run_levels(design, stream(seed, "subset", len(logs)), samples, budget - samples)
        logs.append(run.log_p)
        causes.append(_causes(design, run.points[:, ::7]))
        bound, undefined = max(bound, run.log_bound), undefined + run.nan_samples
        cost = max(cost, design.evaluations[0] - before)
        log_p = np.logaddexp.reduce(logs) - np.log(len(logs))
        ratios = np.exp(np.array(logs) - log_p)
        cov = ratios.std(ddof=1) / np.sqrt(len(logs)) if len(logs) > 1 else np.inf
        enough = len(logs) >= _LEAST_RUNS and bool(cov <= allowed_cov(log_p, target_cov))
        if enough or (len(logs) > 1 and log_p == -np.inf):
            break
    factor = special.stdtrit(max(len(logs) - 1, 1), 0.975)
    table = estimate(np.array([log_p]), np.array([cov]), "subset", design.survival, factor)
    shares = (ratios @ np.array(causes) / len(logs))[None]
    table |= {"share": shares[:, 1:], "nan_share": shares[:, 0]}
    table["nan_samples"] = np.array([undefined])
    flag(table, [not enough], UNFINISHED)
    if log_p == -np.inf:
        _report_nothing_found(table, design, bound)
    return table


def _report_nothing_found(table: Table, design: Batch, log_bound: float) -> None:
    """States the bound that is all one can say of an event that no sample reached."""
    if design.survival:
        table["pf_low"][:] = -np.expm1(log_bound)
        flag(table, [True], "no survival found: pf is above pf_low")
    else:
        table["pf_high"][:] = np.exp(log_bound)
        flag(table, [True], "no failure found: pf is below pf_high")


def _causes(design: Batch, points: Array) -> Array:
    """The share of these failures at which g is NaN, and then each component's share."""
    if design.survival or not points.size:
        return np.zeros(1 + len(design.node.leaves()))
    margins = design.components(design.physical(points[None]), points.shape[1])
    g = design.node.combine(iter(margins))
    return np.append(np.isnan(g).mean(), blame(design.node, margins, ~(g >= 0)).mean(axis=0))
