"""The design point of one limit state, with the remedies for a search that stalls."""

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import Table, put, rows_of
from frpopt.reliability.search import (
    OFF_SURFACE,
    Outcome,
    blank,
    descend,
    dot,
    length,
    linearise,
    unit,
)
from frpopt.reliability.settings import stream

_ASTRIDE = 1e-3  # either side of a ridge: well clear of the finite differences
_PROBE_RADII = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 6.5, 8, 11, 16, 24, 37])


def _search(batch: Batch, start: Array, side: Array, max_iterations: int) -> Table:
    """Descends, and follows the ridge where that stops short."""
    found = descend(batch, start, max_iterations)
    # A point on the far side of a failure region faces away from the origin.
    wrong = (found["outcome"] == Outcome.FOUND) & (found["beta"] * side < -OFF_SURFACE)
    found["outcome"][wrong], found["gap"][wrong] = Outcome.STALLED, np.nan
    rows = np.flatnonzero((found["outcome"] != Outcome.FOUND) & np.isfinite(found["gap"]))
    if rows.size:
        part, last = batch.take(rows), found["u"][rows]
        ridge = _along_ridge(part, last, side[rows], min(max_iterations, 25))
        # Planes astride a jump can meet off the surface, so see that it is really crossed.
        ends = part.margin(ridge["u"][..., None] * [0.999, 1.001]) * side[rows, None]
        good = (ridge["outcome"] == Outcome.FOUND) & (ends[:, 0] > 0) & (ends[:, 1] < 0)
        put(found, rows[good], rows_of(ridge, good))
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
            put(found, again[better], rows_of(second, better))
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
    own = np.nan_to_num(unit(last))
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


def _along_ridge(batch: Batch, start: Array, side: Array, max_iterations: int) -> Table:
    """The design point where two smooth branches of g meet, as they do at a cap on a strength.

    Each step goes to the nearest point of two planes, taken just either side of the ridge.
    """
    found, u = blank(start), start
    rows: Array = np.arange(batch.size)
    normal = linearise(batch, u)[2]
    across = 30 * unit(u - dot(u, normal)[:, None] * normal)
    planes, settled = None, np.zeros(batch.size, dtype=bool)
    for iteration in range(max_iterations):
        part = batch.take(rows)
        fresh = [_plane(part, u + way * _ASTRIDE * across, side[rows]) for way in (1, -1)]
        stale = (
            np.zeros(rows.size, dtype=bool) if planes is None else _recall(fresh, planes, settled)
        )
        planes, point = fresh, _nearest(fresh[0], fresh[1], side[rows])
        step = point["u"] - u
        settled = length(step) < _ASTRIDE
        done = settled & ~stale & (point["beta"] * side[rows] > 0) & (iteration > 0)
        put(found, rows[done], rows_of(point, done))
        found["outcome"][rows[done]], found["gap"][rows[done]] = Outcome.FOUND, 0
        one, other = (plane["normal"] for plane in planes)
        across = unit(np.where(point["bend"][:, None] > 1e-5, one - other, across))
        if iteration > 5:  # whole steps along the ridge may swing; those onto it must be whole
            onto = sum(dot(step, way)[:, None] * way for way in (across, unit(one + other)))
            step = (step + onto) / 2
        going = ~done & np.isfinite(point["beta"])
        rows, u, across, settled = rows[going], (u + step)[going], across[going], settled[going]
        planes = [rows_of(plane, going) for plane in planes]
        if not rows.size:
            break
    return found


def _plane(batch: Batch, u: Array, side: Array) -> Table:
    g, steepness, normal, alpha = linearise(batch, u)
    return {"distance": side * (dot(u, normal) + g / steepness), "normal": normal, "alpha": alpha}


def _recall(fresh: list[Table], earlier: list[Table], settled: Array) -> Array:
    """Where both fresh planes lie on one branch, brings back the other branch's, and says so."""
    bend, earlier_bend = (1 - dot(a["normal"], b["normal"]) for a, b in (fresh, earlier))
    stale = (bend < 0.1 * earlier_bend) & ~settled
    first, second = (dot(fresh[0]["normal"], plane["normal"]) for plane in earlier)
    for i, lost in enumerate((first < second, first >= second)):
        put(fresh[i], stale & lost, rows_of(earlier[i], stale & lost))
    return stale


def _nearest(one: Table, other: Table, side: Array) -> Table:
    """The point nearest the origin that is on or beyond both planes."""
    first, second = one["distance"], other["distance"]
    bend = 1 - dot(one["normal"], other["normal"])
    share = np.clip((first - (1 - bend) * second) / (bend * (first + second)), 0, 1)
    share = np.where(bend > 1e-12, share, 1)[:, None]
    normal, alpha = (
        unit(share * one[name] + (1 - share) * other[name]) for name in ("normal", "alpha")
    )
    beta = side * np.maximum(
        first / dot(normal, one["normal"]), second / dot(normal, other["normal"])
    )
    return {
        "u": beta[:, None] * normal,
        "normal": normal,
        "alpha": alpha,
        "beta": beta,
        "bend": bend,
    }
