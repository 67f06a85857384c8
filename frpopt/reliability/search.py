"""Searches for the point of a limit state nearest the origin, for many designs at once."""

from enum import IntEnum

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import Table, put, stream

_OFF_SURFACE = 1e-5
_OFF_NORMAL = 5e-5  # β errs by about the square of this
_NOISY = 100  # a search that can get no further is accepted within this many tolerances
_ASTRIDE = 1e-3  # either side of a ridge: well clear of the finite differences
_FARTHEST = 1e7
_CURVED_STEPS = 0.5 ** np.arange(4)
_STRAIGHT_STEPS = 0.5 ** np.array([1, 2, 3, 4, 5, 6, 8, 10, 13])
_PROBE_RADII = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 11, 16, 24, 37])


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


def _unit(a: Array) -> Array:
    return a / length(a)[:, None]


def _blank(start: Array) -> Table:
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


def _linearise(batch: Batch, u: Array) -> tuple[Array, Array, Array, Array]:
    """The margin, its steepness, and the way down in independent and in correlated normals."""
    g, gradient = batch.slope(u)
    scale = np.abs(gradient).max(axis=1, initial=0)  # the square of a margin could overflow
    down = gradient / -scale[:, None]
    normal = batch.correlate(down[..., None])[..., 0]
    size = length(normal)
    return g, scale * size, normal / size[:, None], _unit(down)


def descend(batch: Batch, start: Array, max_iterations: int) -> Table:
    """Hasofer-Lind-Rackwitz-Fiessler steps with a line search; finished designs drop out."""
    found, rows, u = _blank(start), np.arange(batch.size), start
    moved, last_drift = np.zeros_like(start), np.zeros_like(start)
    for iteration in range(max_iterations):
        g, steepness, normal, alpha = _linearise(batch, u)
        gap, along = g / steepness, dot(u, normal)
        drift = u - along[:, None] * normal
        error = np.maximum(
            np.abs(gap) / _OFF_SURFACE, length(drift) / (_OFF_NORMAL * (1 + np.abs(along)))
        )
        stuck = (length(moved) < 1e-7) & (iteration > 0)
        done = (error < 1) | (stuck & (error < _NOISY))
        ended = done | stuck | ~np.isfinite(error) | (np.abs(along) > _FARTHEST)
        outcome = np.where(done, Outcome.FOUND, np.where(ended, Outcome.STALLED, Outcome.EXHAUSTED))
        if iteration == max_iterations - 1:
            ended[:] = True
        if ended.any():
            state = {"u": u, "normal": normal, "alpha": alpha, "beta": along + gap, "gap": gap}
            state["outcome"] = outcome
            put(found, rows[ended], {name: value[ended] for name, value in state.items()})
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


def _along_ridge(batch: Batch, start: Array, side: Array, max_iterations: int) -> Table:
    """The design point where two smooth branches of g meet, as they do at a cap on a strength.

    Each step goes to the nearest point of two planes, taken just either side of the ridge.
    """
    found = _blank(start)
    rows, u = np.arange(batch.size), start
    normal = _linearise(batch, u)[2]
    across = 30 * _unit(u - dot(u, normal)[:, None] * normal)
    for iteration in range(max_iterations):
        planes = []
        for point in (u + _ASTRIDE * across, u - _ASTRIDE * across):
            g, steepness, normal, alpha = _linearise(batch.take(rows), point)
            planes.append((side[rows] * (dot(point, normal) + g / steepness), normal, alpha))
        (first, one, alpha_one), (second, other, alpha_other) = planes
        cosine = dot(one, other)
        share = np.clip((first - cosine * second) / ((1 - cosine) * (first + second)), 0, 1)
        share = np.where(cosine < 1 - 1e-12, share, 1)[:, None]
        normal = _unit(share * one + (1 - share) * other)
        beta = side[rows] * np.maximum(first / dot(normal, one), second / dot(normal, other))
        step = beta[:, None] * normal - u
        done = (length(step) < _ASTRIDE) & (beta * side[rows] > 0) & (iteration > 0)
        alpha = _unit(share * alpha_one + (1 - share) * alpha_other)
        state = {"u": u + step, "normal": normal, "alpha": alpha, "beta": beta, "bend": 1 - cosine}
        put(found, rows[done], {name: value[done] for name, value in state.items()})
        found["outcome"][rows[done]], found["gap"][rows[done]] = Outcome.FOUND, 0
        # Planes that agree lie on one branch: keep the direction that did straddle the ridge.
        across = np.where((cosine < 1 - 1e-5)[:, None], _unit(one - other), _unit(across))
        # Whole steps along the ridge may swing; those towards it must be whole.
        sideways = step - dot(step, across)[:, None] * across
        sideways -= dot(sideways, _unit(one + other))[:, None] * _unit(one + other)
        u = u + step - (0.5 if iteration > 5 else 0) * sideways
        going = ~done & np.isfinite(beta)
        rows, u, across = rows[going], u[going], across[going]
        if not rows.size:
            break
    return found


def _search(batch: Batch, start: Array, side: Array, max_iterations: int) -> Table:
    """Descends, and follows the ridge where that stops short."""
    found = descend(batch, start, max_iterations)
    # A point on the far side of a failure region faces away from the origin.
    wrong = (found["outcome"] == Outcome.FOUND) & (found["beta"] * side < -_OFF_SURFACE)
    found["outcome"][wrong], found["gap"][wrong] = Outcome.STALLED, np.nan
    rows = np.flatnonzero((found["outcome"] != Outcome.FOUND) & np.isfinite(found["gap"]))
    if rows.size:
        part, last = batch.take(rows), found["u"][rows]
        ridge = _along_ridge(part, last, side[rows], min(max_iterations, 25))
        # Planes astride a jump can meet off the surface, so see that it is really crossed.
        ends = part.margin(ridge["u"][..., None] * [0.999, 1.001]) * side[rows, None]
        good = (ridge["outcome"] == Outcome.FOUND) & (ends[:, 0] > 0) & (ends[:, 1] < 0)
        put(found, rows[good], {name: value[good] for name, value in ridge.items()})
    return found


def design_point(batch: Batch, start: Array, max_iterations: int) -> Table:
    """The design point, sought again from across the surface where the first search fails.

    β is signed by the origin, and infinite where no surface was found.
    """
    origin = batch.margin(np.zeros((1, batch.dimension, 1)))[:, 0]
    side = np.where(origin < 0, -1.0, 1.0)
    found = _search(batch, start, side, max_iterations)
    rows = np.flatnonzero((found["outcome"] != Outcome.FOUND) & ~np.isnan(origin))
    if rows.size:
        across, crossed, undefined = _probe(batch.take(rows), found["u"][rows], side[rows])
        lost = ~crossed & ~(np.abs(found["gap"][rows]) < 0.01)
        found["outcome"][rows[lost]] = np.where(
            undefined[lost], Outcome.UNDEFINED, Outcome.NO_SURFACE
        )
        if (again := rows[crossed]).size:
            second = _search(batch.take(again), across[crossed], side[again], max_iterations)
            better = (second["outcome"] == Outcome.FOUND) | ~(np.abs(found["gap"][again]) < 0.1)
            put(found, again[better], {name: value[better] for name, value in second.items()})
    outcome = found["outcome"]
    outcome[np.isnan(origin)] = Outcome.UNDEFINED
    found["beta"] = np.select(
        [outcome == Outcome.FOUND, outcome == Outcome.NO_SURFACE, outcome == Outcome.UNDEFINED],
        [found["beta"], side * np.inf, np.nan],
        side * length(found["u"]),
    )
    return found


def _probe(batch: Batch, last: Array, side: Array) -> tuple[Array, Array, Array]:
    """The nearest point across the surface on some rays, whether there is one, and any NaN."""
    n = batch.dimension
    rays = np.hstack(
        [np.eye(n), np.ones((n, min(n, 1))), stream(0, "probe").standard_normal((n, 12))]
    )
    rays = np.hstack([rays, -rays]) / np.tile(np.linalg.norm(rays, axis=0), 2)
    own = np.nan_to_num(_unit(last))
    across = np.zeros_like(last)
    crossed, undefined = np.zeros((2, batch.size), dtype=bool)
    for radius in _PROBE_RADII:
        rows = np.flatnonzero(~crossed)
        if not rows.size:
            break
        shared = np.broadcast_to(rays, (rows.size, *rays.shape))
        points = radius * np.concatenate([own[rows, :, None], shared], axis=-1)
        g = batch.take(rows).margin(points) * side[rows, None]
        undefined[rows] |= np.isnan(g).any(axis=1)
        g = np.fmin(g, np.inf)
        crossed[rows] = g.min(axis=1) < 0
        across[rows] = points[np.arange(rows.size), :, g.argmin(axis=1)]
    return across, crossed, undefined


def is_only_local(batch: Batch, beta: Array) -> Array:
    """Whether some axis crosses the surface nearer the origin than the design point is."""
    radius = np.where(np.isfinite(beta), 0.95 * np.abs(beta), 0)
    axes = np.hstack([np.eye(batch.dimension), -np.eye(batch.dimension)])
    g = batch.margin(radius[:, None, None] * axes)
    return (g * np.sign(beta)[:, None] < 0).any(axis=1) & (radius > 0.1)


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
