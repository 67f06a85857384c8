"""A method run on blocks of designs, which workers can share."""

from collections.abc import Callable

import numpy as np

from frpopt import parallel
from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import Table, stacked

MOST_TASKS = 256


def in_blocks(
    solve: Callable[..., Table], batch: Batch, size: int, label: str, *columns: Array
) -> Table:
    """`solve(designs, *their columns)` on blocks of `size` designs, with their evaluations."""
    step = size * -(-batch.size // (size * MOST_TASKS))
    tasks = [range(i, min(i + step, batch.size), size) for i in range(0, batch.size, step)]
    return stacked(parallel.map_blocks(_solve_task, (solve, batch, columns), tasks, label=label))


def _solve_task(shared: tuple[Callable[..., Table], Batch, tuple], firsts: range) -> Table:
    solve, batch, columns = shared
    tables = []
    for first in firsts:
        rows = slice(first, first + firsts.step)
        block = batch.detach(rows)
        with np.errstate(all="ignore"):
            table = solve(block, *(column[rows] for column in columns))
        tables.append(table | {"evaluations": block.evaluations})
    return stacked(tables)
