"""Crude Monte Carlo, reduced to counts inside each block."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from frpopt import parallel
from frpopt.core.arrays import Array
from frpopt.reliability.blocks import MOST_TASKS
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
from frpopt.reliability.settings import stream, whole

if TYPE_CHECKING:
    import xarray as xr

_DRAW = 8192  # samples drawn at once, so that they stay in the cache
_STREAM = 8 * _DRAW  # samples that have a random stream of their own
_TASK = 2**22  # evaluations that are worth a task
_FEW = 10
PILOT_SAMPLES = 200

# The columns of a tally; each component's failures follow them.
_SAMPLES, _FAILED, _NAN, _COMPONENTS = range(4)


def monte_carlo(problem: Problem, *, samples: int = 1_000_000, seed: int = 0) -> "xr.Dataset":
    """The share of `samples` that fail, with its exact binomial interval."""
    batch, samples, seed = Batch(problem), whole("samples", samples, 1), whole("seed", seed, 0)
    tasks = _tasks(batch.size, samples)
    counted = parallel.map_blocks(_count_task, (batch, samples, seed), tasks, label="Monte Carlo")
    tally = empty_tally(batch)
    for (rows, _), part in zip(tasks, counted, strict=True):
        tally[rows] += part
    table = report_nan(from_tally(tally, batch.certain))
    return as_dataset(batch, table | {"evaluations": np.full(batch.size, samples)}, seed=seed)


def _tasks(designs: int, samples: int) -> list[tuple[slice, range]]:
    """Groups of designs by runs of streams. Groups are large, as their designs share the draws."""
    wanted = int(np.clip(designs * samples // _TASK, 1, MOST_TASKS))
    streams = -(-samples // _STREAM)
    groups = min(wanted, designs, max(-(-designs // 256), wanted // streams))
    group, run = -(-designs // groups), -(-streams // (wanted // groups))
    return [
        (slice(row, row + group), range(first, min(first + run, streams)))
        for row in range(0, designs, group)
        for first in range(0, streams, run)
    ]


def _count_task(shared: tuple[Batch, int, int], task: tuple[slice, range]) -> Array:
    (batch, samples, seed), (rows, streams) = shared, task
    batch = batch.detach(rows)
    tally = empty_tally(batch)
    for number in streams:
        size = min(_STREAM, samples - number * _STREAM)
        tally += count(batch, stream(seed, "crude", number), size)
    return tally


def empty_tally(batch: Batch) -> Array:
    """Counts of no samples."""
    return np.zeros((batch.size, _COMPONENTS + len(batch.node.leaves())))


def count(batch: Batch, rng: np.random.Generator, samples: int) -> Array:
    """A tally of new samples, which all the designs share."""
    tally, pieces = empty_tally(batch), list(batch.pieces(min(samples, _DRAW)))
    for first in range(0, samples, _DRAW):
        size = min(_DRAW, samples - first)
        variates = {
            name: (rng.standard_normal(size) if linked else each.draw_variate(rng, size))[None]
            for name, each in batch.random.items()
            for linked in [name in batch.correlated]
        }
        alike = {
            name: each.from_variate(variates[name])
            for name, each in batch.random.items()
            if not each.shape and name not in batch.correlated
        }
        for rows, piece in pieces:
            _add(tally[rows], piece, piece.components(_values(piece, variates, alike), size))
    return tally


def pilot(batch: Batch, seed: int) -> Array:
    """A small tally, which tells whether failure or survival is the rare outcome."""
    return count(batch, stream(seed, "pilot"), PILOT_SAMPLES)


def _values(batch: Batch, variates: Table, alike: Table) -> Table:
    values = dict(alike)
    if batch.root is not None:
        names = [name for name in batch.random if name in batch.correlated]
        linked = [name in batch.correlated for name in batch.random]
        root = batch.root[..., linked, :][..., linked]
        z = root @ np.stack([variates[name] for name in names], axis=1)
        values |= {name: batch.random[name].from_normal(z[:, i]) for i, name in enumerate(names)}
    for name, each in batch.random.items():
        if name not in values:
            values[name] = each.from_variate(variates[name])
    return values


def _add(tally: Array, batch: Batch, margins: list[Array]) -> None:
    g = batch.node.combine(iter(margins))
    tally[:, _SAMPLES] += g.shape[1]
    where = np.flatnonzero(~(g >= 0))
    if where.size:
        failed = np.divmod(where, g.shape[1])
        for column, weights in enumerate(
            (None, np.isnan(g[failed]), *blame(batch.node, margins, failed).T)
        ):
            tally[:, _FAILED + column] += np.bincount(failed[0], weights, minlength=batch.size)


def failed_share(tally: Array) -> Array:
    """The share of a tally's samples that failed."""
    return tally[:, _FAILED] / tally[:, _SAMPLES]


def from_tally(tally: Array, certain: Array) -> Table:
    """The result of crude sampling. With no failures, `pf_high` is the one-sided 95% bound."""
    samples, failed, pf = tally[:, _SAMPLES], tally[:, _FAILED], failed_share(tally)
    safe = samples - failed
    with np.errstate(all="ignore"):
        table = estimate(np.log(pf), np.sqrt((1 - pf) / failed), "monte-carlo")
        table["share"] = tally[:, _COMPONENTS:] / failed[:, None]
        table["nan_share"] = tally[:, _NAN] / failed
    table["pf"], table["nan_samples"] = pf, tally[:, _NAN].astype(np.int64)
    tail = np.where((failed == 0) | (safe == 0), 0.05, 0.025)
    table["pf_low"] = np.where(failed > 0, special.betaincinv(failed, safe + 1, tail), 0)
    table["pf_high"] = np.where(safe > 0, special.betaincinv(failed + 1, safe, 1 - tail), 1)
    few = (np.minimum(failed, safe) < _FEW) & ~certain
    flag(table, few, f"fewer than {_FEW} samples failed, or survived: use the interval")
    flag(table, few & (failed == 0), "no sample failed: pf is below pf_high")
    flag(table, few & (safe == 0), "every sample failed: pf is above pf_low")
    for name in ("pf_low", "pf_high"):
        table[name][certain] = pf[certain]
    table["cov"][certain] = table["beta_error"][certain] = 0
    return table


def count_to_target(batch: Batch, seed: int, target_cov: float, budget: int) -> Table:
    """Crude sampling of each design until it meets the target, for events that are not rare."""
    tally, rows = empty_tally(batch), np.arange(batch.size)
    size = int(np.clip(4 / target_cov**2, 1024, _STREAM))
    for number in range(max(1, budget // size)):
        tally[rows] += count(batch.take(rows), stream(seed, "common", number), min(size, budget))
        rarer = np.minimum(failed_share(tally), 1 - failed_share(tally))
        cov = np.sqrt((1 - rarer) / (rarer * tally[:, _SAMPLES]))
        rows = np.flatnonzero((cov > allowed_cov(np.log(rarer), target_cov)) & ~batch.certain)
        if not rows.size:
            break
    table = from_tally(tally, batch.certain)
    flag(table, rows, UNFINISHED)
    return table


def keep_failures(survivals: Table, crude_table: Table, rows: Array) -> Table:
    """Samples that seek survival say little of the failures, so crude ones speak for those."""
    return survivals | {
        "share": crude_table["share"][rows],
        "nan_share": crude_table["nan_share"][rows],
        "nan_samples": survivals["nan_samples"] + crude_table["nan_samples"][rows],
    }
