"""`analyse`: the cheap method for every design, and dearer ones for those left in doubt."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability import crude
from frpopt.reliability.adaptive import more_credible, settle
from frpopt.reliability.blocks import in_blocks
from frpopt.reliability.importance import first_pass
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import UNFINISHED, Table, as_dataset, put, report_nan
from frpopt.reliability.settings import checked_budget, checked_cov, is_quick, whole

if TYPE_CHECKING:
    import xarray as xr

_FIRST_PASS = 100  # times 1 / target_cov²: about twenty times the samples that a plane needs


def analyse(
    problem: Problem, *, seed: int = 0, target_cov: float = 0.02, max_evaluations: int = 2_000_000
) -> "xr.Dataset":
    """The probability of failure of every design, by whichever method can vouch for it.

    `target_cov` sets the effort, of the search for failure regions as well as of the sampling:
    pf gets that COV or better, and β an error of at most 0.4 times it. 0.05 suits a large study.
    `max_evaluations` is for each design. Where no method succeeds, `converged` is false and
    `status` says why.
    """
    batch, seed, target_cov = Batch(problem), whole("seed", seed, 0), checked_cov(target_cov)
    budget = checked_budget(max_evaluations)
    allowance = int(min(budget / 2, max(_FIRST_PASS / target_cov**2, 40_000)))
    table = first_pass(batch, seed, target_cov, allowance, hasty=True)
    leads, survival = table.pop("leads"), table.pop("survival")
    if (rows := np.flatnonzero(~table["converged"])).size:
        solve = partial(_second_pass, seed, target_cov, budget, list(table))
        columns = [column[rows] for column in (leads, survival, *table.values())]
        settled = in_blocks(solve, batch.take(rows), 1, "Doubtful designs", *columns)
        settled["evaluations"] += table["evaluations"][rows]
        put(table, rows, settled)
    return as_dataset(batch, report_nan(table), seed=seed, target_cov=target_cov)


def _second_pass(
    seed: int,
    target_cov: float,
    budget: int,
    names: list[str],
    design: Batch,
    leads: Array,
    survival: Array,
    *columns: Array,
) -> Table:
    first = dict(zip(names, columns, strict=True))
    left = budget - int(first.pop("evaluations")[0])
    design = design.about(design.node, bool(survival[0]))
    points = np.empty((design.dimension, 0)) if leads[0] is None else leads[0]
    merely_slow = first["status"][0] == UNFINISHED and points.size and is_quick(target_cov)
    second = settle(design, points, seed, target_cov, left, explore=not merely_slow)
    if design.survival:
        second = crude.keep_failures(second, first, slice(None))
    return more_credible(first, second, design.survival)
