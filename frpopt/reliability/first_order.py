"""The first-order reliability method."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.reliability.blocks import in_blocks
from frpopt.reliability.design_points import design_point, is_only_local
from frpopt.reliability.linear_system import system_index
from frpopt.reliability.problem import Batch, Problem
from frpopt.reliability.results import OK, Table, as_dataset, flag, text
from frpopt.reliability.search import Outcome
from frpopt.reliability.settings import whole

if TYPE_CHECKING:
    import xarray as xr

_REASONS = {
    Outcome.STALLED: "not converged: the search stalled, as it does at a jump of g",
    Outcome.EXHAUSTED: "not converged: the search ran out of iterations",
    Outcome.UNDEFINED: "not converged: g is NaN where the search needs it",
}
_CORNER = "the design point is a sharp corner of g, which a plane fits poorly: check by sampling"
_LOCAL = "g also changes sign nearer the origin than this design point: check by sampling"
_SHARP = 1 - np.cos(np.radians(10))
NEGLIGIBLE = 25  # β² larger by this much means a probability under 1e-5 of the system's


def form(
    problem: Problem, *, start: "xr.Dataset | None" = None, max_iterations: int = 100
) -> "xr.Dataset":
    """FORM for every design: `beta`, `pf`, and `alpha` and `design_point` by variable.

    α is positive for a variable that is high at failure, as a load is. A system has a design point
    for each component, whose planes give its index. `start` is an earlier result for a batch of
    the same shape, whose design points the search starts from.
    """
    batch = Batch(problem)
    solve = partial(_solve, whole("max_iterations", max_iterations, 1))
    table = in_blocks(solve, batch, block_size(batch), "FORM", starting_points(batch, start))
    return as_dataset(batch, table)


def block_size(batch: Batch) -> int:
    """Designs to search at once: enough to outweigh each step, within a bounded memory."""
    return int(np.clip(2**21 // (batch.dimension + 1) ** 2, 1, 2048))


def starting_points(batch: Batch, start: "xr.Dataset | None") -> Array:
    """Points by design, component and variable: an earlier result's, or the origin."""
    shape = (batch.size, len(batch.node.leaves()), batch.dimension)
    if start is None:
        return np.broadcast_to(0.0, shape)
    if (
        "alpha" not in getattr(start, "data_vars", ())
        or start["alpha"].size != np.prod(shape)
        or list(start["variable"].values) != list(batch.random)
    ):
        raise InputError("start must be a FORM result with the same designs and variables.")
    beta = start.get("beta_component", start["beta"]).values.reshape(*shape[:2], 1)
    normal = np.swapaxes(start["alpha"].values.reshape(shape), 1, 2)
    normal = np.swapaxes(batch.correlate(normal), 1, 2)
    with np.errstate(all="ignore"):
        points = beta * normal / np.linalg.norm(normal, axis=-1, keepdims=True)
    return np.where(np.isfinite(points), points, 0)


def search_components(batch: Batch, start: Array, max_iterations: int) -> Table:
    """Each component's design point, along a second axis."""
    found = []
    for i, leaf in enumerate(batch.node.leaves().values()):
        point = design_point(batch.about(leaf), np.array(start[:, i]), max_iterations)
        found.append(point | {"local": is_only_local(batch.about(leaf), point["beta"])})
    return {name: np.stack([each[name] for each in found], axis=1) for name in found[0]}


def _solve(max_iterations: int, batch: Batch, start: Array) -> Table:
    return summarise(batch, search_components(batch, start, max_iterations), "form")


def summarise(batch: Batch, found: Table, method: str) -> Table:
    """The result for the whole system, with the reason where it cannot be relied on."""
    beta, outcome = system_index(batch.node, found["beta"], found["normal"]), found["outcome"]
    located = np.isfinite(found["beta"])[..., None]
    values = list(batch.physical(np.swapaxes(found["u"], 1, 2)).values())
    point = np.stack(values, axis=-1) if values else found["u"]
    table = {
        "beta": beta,
        "pf": special.ndtr(-beta),
        "converged": np.ones(batch.size, dtype=bool),
        "status": text(OK, batch.size),
        "method": text(method, batch.size),
        "beta_component": found["beta"],
        "converged_component": outcome == Outcome.FOUND,
        "alpha": np.where(located, found["alpha"] + 0.0, np.nan),
        "design_point": np.where(located, point, np.nan),
    }
    matters = found["beta"] < np.sqrt(beta**2 + NEGLIGIBLE)[:, None]
    table["status"][((found["bend"] > _SHARP) & matters).any(axis=1)] = _CORNER
    table["status"][(found["local"] & matters).any(axis=1)] = _LOCAL
    flag(table, (beta == np.inf) & ~batch.certain, "no failure found in any direction tried")
    flag(table, (beta == -np.inf) & ~batch.certain, "no survival found in any direction tried")
    # In a series system, a mode that stalls on its surface far beyond the others changes nothing.
    remote = ~matters & np.isfinite(beta)[:, None] & (np.abs(found["gap"]) < 0.1)
    remote &= len(batch.node.modes()) == outcome.shape[1]
    for i, name in enumerate(batch.node.leaves()):
        for ending, reason in _REASONS.items():
            rows = (outcome[:, i] == ending) & ~remote[:, i]
            flag(table, rows, f"{reason} ({name})" if name else reason)
    return table
