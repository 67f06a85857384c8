"""The second-order reliability method."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability.blocks import in_blocks
from frpopt.reliability.first_order import (
    NEGLIGIBLE,
    block_size,
    search_components,
    starting_points,
    summarise,
)
from frpopt.reliability.linear_system import system_index
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import Table, as_dataset, flag, hazard
from frpopt.reliability.search import Outcome
from frpopt.reliability.settings import whole

if TYPE_CHECKING:
    import xarray as xr

_STEPS = (0.005, 0.05)  # a kink shows as curvatures that depend on the step
_AGREEMENT = 0.01
_LEAST_FACTOR = 0.05  # towards zero the formula grows without bound


def sorm(
    problem: Problem, *, start: "xr.Dataset | None" = None, max_iterations: int = 100
) -> "xr.Dataset":
    """FORM corrected for curvature by Hohenbichler and Rackwitz's formula, beside `beta_form`.

    The index is NaN, with the reason, where FORM did not converge or the formula does not hold.
    """
    batch = Batch(problem)
    solve = partial(_solve, whole("max_iterations", max_iterations, 1))
    size = max(1, block_size(batch) // 8)
    return as_dataset(batch, in_blocks(solve, batch, size, "SORM", starting_points(batch, start)))


def _solve(max_iterations: int, batch: Batch, start: Array) -> Table:
    found = search_components(batch, start, max_iterations)
    table = summarise(batch, found, "sorm")
    table["beta_form"] = table["beta"].copy()
    corrected = found["beta"].copy()
    for i, leaf in enumerate(batch.node.leaves().values()):
        rows = np.flatnonzero(found["outcome"][:, i] == Outcome.FOUND)
        if rows.size:
            part = batch.take(rows).about(leaf)
            u, normal, index = (found[name][rows, i] for name in ("u", "normal", "beta"))
            fine, coarse = (_corrected(index, _curvatures(part, u, normal, h)) for h in _STEPS)
            corrected[rows, i] = np.where(np.abs(fine - coarse) < _AGREEMENT, fine, np.nan)
    # A mode that is far beyond the others may keep its first-order index.
    remote = found["beta"] > np.sqrt(table["beta"] ** 2 + NEGLIGIBLE)[:, None]
    remote &= len(batch.node.modes()) == remote.shape[1]
    corrected = np.where(remote & np.isnan(corrected), found["beta"], corrected)
    beta = system_index(batch.node, corrected, found["normal"])
    refused = ~table["converged"] & ~np.isinf(table["beta_form"])
    table["status"][refused] = "SORM refused: FORM has " + table["status"][refused]
    too_curved = np.isnan(beta) & table["converged"]
    flag(table, too_curved, "SORM refused: the surface is too curved, or not smooth, at its point")
    beta[refused] = np.nan
    corrected[refused[:, None] & ~table["converged_component"]] = np.nan
    return table | {"beta": beta, "pf": special.ndtr(-beta), "beta_component": corrected}


def _curvatures(batch: Batch, u: Array, normal: Array, h: float) -> Array:
    """Principal curvatures, positive where the surface bends into the failure region."""
    n = batch.dimension

    def gradient(point: Array) -> Array:
        return batch.correlate(batch.slope(point)[1][..., None])[..., 0]

    steepness = -(gradient(u) * normal).sum(axis=1)
    columns = [gradient(u + step) - gradient(u - step) for step in h * np.eye(n)]
    hessian = np.stack(columns, axis=-1) / (2 * h * steepness[:, None, None])
    tangent = np.eye(n) - normal[:, :, None] * normal[:, None, :]
    bend = tangent @ (hessian + np.swapaxes(hessian, 1, 2)) @ tangent / 2
    defined = np.isfinite(bend).all(axis=(1, 2))
    curvatures = np.linalg.eigvalsh(np.where(defined[:, None, None], bend, 0))
    return np.where(defined[:, None], curvatures, np.nan)


def _corrected(beta: Array, curvatures: Array) -> Array:
    """The generalised index. When the origin fails, it is the safe region that is corrected."""
    side, distance = np.where(beta < 0, -1, 1), np.abs(beta)
    factors = 1 + (side * hazard(distance))[:, None] * curvatures
    log_p = special.log_ndtr(-distance) - np.log(factors).sum(axis=1) / 2
    return np.where(factors.min(axis=1) > _LEAST_FACTOR, -side * special.ndtri_exp(log_p), np.nan)
