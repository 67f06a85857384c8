"""`analyse`: the cheap method for every design, and dearer ones for those left in doubt."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability import crude
from frpopt.reliability.importance import first_pass
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import (
    Table,
    as_dataset,
    checked_cov,
    in_blocks,
    put,
    report_nan,
    whole,
)
from frpopt.reliability.subset import repeat_runs

if TYPE_CHECKING:
    import xarray as xr

_FIRST_PASS = 100  # times 1 / target_cov²: about twenty times what a plane needs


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
    budget = whole("max_evaluations", max_evaluations, 10_000)
    table = first_pass(
        batch, seed, target_cov, int(min(budget / 2, max(_FIRST_PASS / target_cov**2, 40_000)))
    )
    points, survival = table.pop("points"), table.pop("survival")
    rows = np.flatnonzero(~table["converged"])
    if rows.size:
        spent = table["evaluations"][rows]
        solve = partial(_settle, seed, target_cov)
        columns = (points[rows], survival[rows], budget - spent)
        settled = in_blocks(solve, batch.take(rows), 1, "Doubtful designs", *columns)
        settled["evaluations"] += spent
        flipped = survival[rows]
        of_survival = {name: values[flipped] for name, values in settled.items()}
        put(settled, flipped, crude.keep_failures(of_survival, table, rows[flipped]))
        put(table, rows, settled)
    return as_dataset(batch, report_nan(table), seed=seed, target_cov=target_cov)


def _settle(
    seed: int, target_cov: float, design: Batch, points: Array, survival: Array, budget: Array
) -> Table:
    design = design.about(design.node, bool(survival[0]))
    return repeat_runs(design, seed, target_cov, int(budget[0]))
