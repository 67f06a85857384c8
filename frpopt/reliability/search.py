"""Searches for the point of a limit state nearest the origin, for many designs at once."""

from enum import IntEnum

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import Table, put, rows_of

OFF_SURFACE = 1e-5
_OFF_NORMAL = 5e-5  # β errs by about the square of this
_NOISY = 100  # a search that can get no further is accepted within this many tolerances
_FARTHEST = 1e7
_CURVED_STEPS = 0.5 ** np.arange(4)
_STRAIGHT_STEPS = 0.5 ** np.array([1, 2, 3, 4, 5, 6, 8, 10, 13])


class Outcome(IntEnum):
    """How a search ended."""

    FOUND = 0
    STALLED = 1
    EXHAUSTED = 2
    UNDEFINED = 3
    NO_SURFACE = 4


def dot(a: Array, b: Array) -> Array:
    """The scalar product of each design's vectors."""
    return np.einsum("ij,ij->i", a, b)


def length(a: Array) -> Array:
    """The length of each design's vector."""
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    """The direction of each design's vector."""
    return a / length(a)[:, None]


def blank(start: Array) -> Table:
    """The record of searches that have found nothing yet."""
    size = len(start)
    return {
        "u": start.copy(),
        "normal": np.zeros_like(start),
        "alpha": np.zeros_like(start),
        "beta": np.full(size, np.nan),
        "gap": np.full(size, np.nan),  # the distance still to go to the surface
        "bend": np.zeros(size),  # 1 - cos of the angle between two branches that meet there
        "outcome": np.full(size, Outcome.EXHAUSTED),
    }


def linearise(batch: Batch, u: Array) -> tuple[Array, Array, Array, Array]:
    """The margin, its steepness, and the way down in independent and in correlated normals."""
    g, gradient = batch.slope(u)
    scale = np.abs(gradient).max(axis=1, initial=0)  # the square of a margin could overflow
    down = gradient / -scale[:, None]
    normal = batch.correlate(down[..., None])[..., 0]
    size = length(normal)
    return g, scale * size, normal / size[:, None], unit(down)


def descend(batch: Batch, start: Array, max_iterations: int) -> Table:
    """Hasofer-Lind-Rackwitz-Fiessler steps with a line search; finished designs drop out."""
    found, u = blank(start), start
    rows: Array = np.arange(batch.size)
    moved, last_drift = np.zeros_like(start), np.zeros_like(start)
    for iteration in range(max_iterations):
        g, steepness, normal, alpha = linearise(batch, u)
        gap, along = g / steepness, dot(u, normal)
        drift = u - along[:, None] * normal
        error = np.maximum(
            np.abs(gap) / OFF_SURFACE, length(drift) / (_OFF_NORMAL * (1 + np.abs(along)))
        )
        stuck = (length(moved) < 1e-7) & (iteration > 0)
        done = (error < 1) | (stuck & (error < _NOISY))
        ended = done | stuck | ~np.isfinite(error) | (np.abs(along) > _FARTHEST)
        if (near := np.flatnonzero(done)).size:
            done[near] = _crosses(batch.take(near), u[near], gap[near], normal[near])
        outcome = np.where(done, Outcome.FOUND, np.where(ended, Outcome.STALLED, Outcome.EXHAUSTED))
        if iteration == max_iterations - 1:
            ended[:] = True
        if ended.any():
            state = {"u": u, "normal": normal, "alpha": alpha, "beta": along + gap, "gap": gap}
            state["outcome"] = outcome
            put(found, rows[ended], rows_of(state, ended))
            if ended.all():
                break
            going = np.flatnonzero(~ended)
            batch = batch.take(going)
            rows, u, gap, steepness, normal, drift, moved, last_drift = (
                each[going] for each in (rows, u, gap, steepness, normal, drift, moved, last_drift)
            )
        step = gap[:, None] * normal - _damping(moved, normal, drift - last_drift)[:, None] * drift
        step *= np.minimum(1, (8 + 2 * length(u)) / length(step))[:, None]
        moved = _line_search(batch, u, step, gap, steepness, normal)
        u, last_drift = u + moved, drift
    return found


def _crosses(batch: Batch, u: Array, gap: Array, normal: Array) -> Array:
    """Whether the margin changes sign here. A jump looks so steep that any margin seems spent."""
    side = np.where(gap < 0, -1, 1)
    beyond = u + (gap + side * 2 * _NOISY * OFF_SURFACE)[:, None] * normal
    return side * batch.margin(beyond[..., None])[:, 0] <= 0


def _damping(moved: Array, normal: Array, drift_change: Array) -> Array:
    """A secant length for the step along the surface, where plain steps would swing or crawl."""
    square = dot(moved, moved)
    sideways = square - dot(moved, normal) ** 2
    secant = sideways / dot(moved, drift_change)
    return np.where((sideways > 0.5 * square) & (secant > 0), np.clip(secant, 0.02, 10), 1)


def _line_search(
    batch: Batch, u: Array, step: Array, gap: Array, steepness: Array, normal: Array
) -> Array:
    """The move that lowers ½|u|² + c|g|: the full step if it does, else the best of several."""
    penalty = 2 * np.maximum(length(u), length(u + step)) + 1e-3
    merit = dot(u, u) / 2 + penalty * np.abs(gap)
    trial = u + step
    new_gap = batch.margin(trial[..., None])[:, 0] / steepness
    gain = merit - dot(trial, trial) / 2 - penalty * np.abs(new_gap)
    promised = penalty * np.abs(dot(step, normal)) - dot(u, step)
    rows = np.flatnonzero(~(gain > 0.05 * promised))
    if not rows.size:
        return step
    # Curved steps bend back to the surface, which a straight one leaves however good it is.
    full = step[rows, :, None]
    bend = np.where(np.abs(new_gap) < length(step), new_gap, 0)[rows, None] * normal[rows]
    curved = full * _CURVED_STEPS + bend[..., None] * _CURVED_STEPS**2
    moves = np.concatenate([curved, full * _STRAIGHT_STEPS], axis=-1)
    trials = u[rows, :, None] + moves
    gaps = np.abs(batch.take(rows).margin(trials)) / steepness[rows, None]
    merits = np.fmin((trials**2).sum(axis=1) / 2 + penalty[rows, None] * gaps, np.inf)
    best = moves[np.arange(rows.size), :, merits.argmin(axis=1)]
    step[rows] = np.where((merits.min(axis=1) < merit[rows])[:, None], best, 0)
    return step


def creep(batch: Batch, start: Array, rng: np.random.Generator, rounds: int) -> Array:
    """Moves points towards the origin without leaving the event, and without gradients.

    It copes with the corners, jumps and plateaus at which `descend` stalls.
    """
    u, (size, n), tries = start.copy(), start.shape, 24
    for _ in range(rounds):
        reach = np.exp(rng.uniform(np.log(0.03), 0, tries))
        turn = rng.standard_normal((n, tries)) * reach * 0.8 / np.sqrt(n)
        radius = length(u)[:, None, None]
        trials = u[..., None] + radius * turn
        shrink = 1 - 0.3 * reach * rng.random(tries) ** 2
        trials *= shrink * radius / np.linalg.norm(trials, axis=1, keepdims=True)
        # Some tries shorten a few coordinates instead, which sheds the variables of no account.
        chosen = rng.random((n, 6)) < rng.uniform(0.05, 0.6, 6)
        trials[..., :6] = u[..., None] * (1 - chosen * rng.random(6) ** 0.5)
        squares = np.where(batch.hits(trials), (trials**2).sum(axis=1), np.inf)
        better = squares.min(axis=1) < np.inf
        u[better] = trials[np.arange(size), :, squares.argmin(axis=1)][better]
    return u
