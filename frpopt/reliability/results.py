"""The form of the methods' results: tables by design, their estimates, and the Dataset."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.systems import Node, System

if TYPE_CHECKING:
    import xarray as xr

Table = dict[str, Array]
"""Results by name, with a row for each design."""

OK = "ok"
UNFINISHED = "the target error was not reached within max_evaluations"
Z95 = float(special.ndtri(0.975))

_EXTRA_DIMENSIONS = {
    "alpha": ("component", "variable"),
    "design_point": ("component", "variable"),
    "beta_component": ("component",),
    "converged_component": ("component",),
    "share": ("component",),
}


def text(value: str, size: int) -> Array:
    """A column of text, whose entries may be replaced by longer ones."""
    return np.full(size, value, dtype=object)


def stacked(tables: Sequence[Table]) -> Table:
    """The rows of all the tables."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def rows_of(table: Table, rows: Array) -> Table:
    """Some rows of `table`."""
    return {name: values[rows] for name, values in table.items()}


def put(table: Table, rows: Array, part: Table) -> None:
    """Replaces some rows of `table`."""
    for name, values in part.items():
        table[name][rows] = values


def as_dataset(batch: Batch, table: Table, **settings: Any) -> "xr.Dataset":
    """The table in the shape of the batch. Only a system has a `component` dimension."""
    import xarray as xr

    labels = {"variable": list(batch.random)}
    if isinstance(batch.node, System):
        labels["component"] = list(batch.node.leaves())
    dims = tuple(f"dim_{axis}" for axis in range(len(batch.shape)))
    data, coords = {}, {}
    for name, values in table.items():
        extra = {dim: labels[dim] for dim in _EXTRA_DIMENSIONS.get(name, ()) if dim in labels}
        if name in _EXTRA_DIMENSIONS and not extra:
            continue
        shape = (*batch.shape, *map(len, extra.values()))
        data[name] = ((*dims, *extra), values.reshape(shape))
        coords.update(extra)
    # As text, because a seed may be too large for any integer that a file can hold.
    return xr.Dataset(data, coords, {name: str(value) for name, value in settings.items()})


def hazard(beta: Array) -> Array:
    """φ(β) / Φ(-β): the relative change of a probability for a change of its index."""
    return np.sqrt(2 / np.pi) / special.erfcx(beta / np.sqrt(2))


def allowed_cov(log_p: Array, target_cov: float) -> Array:
    """The target, tightened for likely events so that β errs by at most 0.4 of it."""
    beta = -special.ndtri_exp(np.minimum(log_p, np.log(0.5)))
    return target_cov * np.fmin(1, 0.4 * hazard(beta))


def estimate(
    log_p: Array, cov: Array, method: str, survival: bool = False, factor: float = Z95
) -> Table:
    """A sampled result from the probability of the event sought, `factor` errors wide."""
    log_p = np.minimum(log_p, 0)
    index = -special.ndtri_exp(log_p)
    cov = np.where(log_p > -np.inf, cov, np.inf)
    p = np.exp(log_p)
    low, high = p * np.exp(-factor * cov), np.fmin(p * np.exp(factor * cov), 1)
    return {
        "beta": -index if survival else index,
        "pf": 1 - p if survival else p,
        "converged": np.ones(len(p), dtype=bool),
        "status": text(OK, len(p)),
        "method": text(method, len(p)),
        "cov": np.where(p > 0, cov * p / (1 - p), 0) if survival else cov,
        "pf_low": 1 - high if survival else low,
        "pf_high": 1 - low if survival else high,
        "beta_error": np.where(np.isfinite(index), cov / hazard(index), np.inf),
    }


def flag(table: Table, rows: Array, reason: str) -> None:
    """Marks some designs as not to be relied on."""
    table["converged"][rows] = False
    table["status"][rows] = reason


def blame(node: Node, margins: Sequence[Array], failed: Array) -> Array:
    """For each failed point, its equal split between the components that bring `node` down."""
    _, culprits = node.culprits(~(margin[failed] >= 0) for margin in margins)
    return np.stack(culprits, axis=-1) / np.sum(culprits, axis=0)[:, None]


def report_nan(table: Table) -> Table:
    """States the NaN samples, which void a result when they are over 1% of the failures."""
    for row in np.flatnonzero(table["nan_samples"]):
        note = f"g was NaN for {table['nan_samples'][row]} samples, counted as failures"
        status = table["status"][row]
        table["status"][row] = note if status == OK else f"{status}; {note}"
    table["converged"] &= ~(table.pop("nan_share") > 0.01)
    return table
