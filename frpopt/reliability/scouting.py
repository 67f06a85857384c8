"""Finds every design point that matters, by scattering points far and wide."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability.design_points import design_point
from frpopt.reliability.problem import Batch
from frpopt.reliability.search import Outcome, creep, descend, length
from frpopt.reliability.settings import is_quick, stream

_ITERATIONS = 30
_EXPLAINED = 0.8  # a point this far towards a known plane belongs to its design point
_SEVERAL = 3  # points found by scouts that suggest that there are more
_RELEVANT = np.log(1e-4)  # of the nearest point's probability
_SPREADS = np.array([0.2, 0.45, 0.7, 0.85, 1.0])  # powers of the widest deviation


@dataclass
class Survey:
    """What is known of each design's event before it is sampled."""

    points: Array  # design, slot, variable; NaN in an empty slot
    crowded: Array  # the search ended while it was still finding points
    normals: Array  # variable, scout: the scouts before they are spread
    spreads: Array  # design, group of scouts
    hits: Array  # design, scout

    def scouts(self, rows: Array) -> Array:
        """The scouts of some designs."""
        return self.normals * self.scale(rows)[:, None, :]

    def scale(self, rows: Array) -> Array:
        """The deviation with which each scout was drawn."""
        return np.tile(self.spreads[rows], self.normals.shape[1] // len(_SPREADS))

    def leads(self, row: Array, worth: Array) -> Array:
        """One design's points and its scouts of most `worth`, as variables by count."""
        best = np.argsort(-worth)[:8]
        scouts = self.scouts(slice(row, row + 1))[0][:, best[worth[best] > -np.inf]]
        return np.hstack([self.points[row, np.isfinite(self.points[row, :, 0])].T, scouts])

    def log_ratio(self, rows: Array, squares: Array) -> Array:
        """ln of the scouts' density over the true one, at these squared distances."""
        spread = self.spreads[rows][..., None]
        terms = squares[:, None] * (1 - spread**-2) / 2 - len(self.normals) * np.log(spread)
        return np.logaddexp.reduce(terms, axis=1) - np.log(len(_SPREADS))


def log_masses(points: Array) -> Array:
    """ln of the first-order probability of each point; -inf for an empty slot."""
    return np.fmax(special.log_ndtr(-np.linalg.norm(points, axis=-1)), -np.inf)


def relevant(points: Array) -> Array:
    """The points that are near enough to be worth sampling."""
    mass = log_masses(points)
    return mass > mass.max(axis=1, keepdims=True) + _RELEVANT


def survey(batch: Batch, seed: int, target_cov: float, budget: int) -> Survey:
    """Searches from the origin for each mode, then from the scouts that no point explains."""
    nodes = [batch.node] if batch.survival else batch.node.modes()
    modes = [batch.about(node, batch.survival) for node in nodes]
    turns = int(np.clip(2 * batch.dimension, 16, 100))
    points = np.full((batch.size, len(modes) + turns, batch.dimension), np.nan)
    for slot, mode in enumerate(modes):
        found = design_point(mode, np.zeros((batch.size, batch.dimension)), _ITERATIONS)
        on_surface = np.isfinite(found["beta"]) & (np.abs(found["gap"]) < 0.1)
        points[on_surface, slot] = found["u"][on_surface]
    # An unknown plane as near as the nearest one catches 8% of the widest scouts.
    nearest = np.fmin.reduce(np.linalg.norm(points, axis=-1), axis=1)
    widest = np.clip(np.nan_to_num(nearest, nan=10) / 1.4, 1.6, 25)
    count = min(np.clip(400 * (0.05 / target_cov) ** 3, 400, 8000), max(budget / 8, 50))
    shape = (batch.dimension, round(count / len(_SPREADS)) * len(_SPREADS))
    normals = stream(seed, "scouts").standard_normal(shape)
    crowded, hits = np.zeros(batch.size, dtype=bool), np.zeros((batch.size, shape[1]), dtype=bool)
    known = Survey(points, crowded, normals, widest[:, None] ** _SPREADS, hits)
    culprit = _send_scouts(modes, known)
    patience = 2 if is_quick(target_cov) else 6
    _follow_scouts(modes, known, culprit, seed, patience)
    for row in np.flatnonzero(relevant(points)[:, len(modes) :].sum(axis=1) >= _SEVERAL):
        one = slice(row, row + 1)
        rng, scouts = stream(seed, "behind"), known.scouts(one)[..., :1000]
        known.crowded[row] |= not _look_behind(batch.take(one), points[one], scouts, rng, patience)
    return known


def _send_scouts(modes: list[Batch], known: Survey) -> Array:
    """Marks the scouts that lie in the event, and returns a mode in which each does."""
    culprit = np.zeros(known.hits.shape, dtype=np.int16)
    for number, mode in enumerate(modes):
        for rows, piece in mode.pieces(known.hits.shape[1]):
            hits = piece.hits(known.scouts(rows))
            known.hits[rows] |= hits
            culprit[rows][hits] = number
    return culprit


def _reach(points: Array, u: Array) -> Array:
    """How far each `u` is towards the plane of the nearest point: 1 on it, 0 at the origin."""
    planes = points / (points**2).sum(axis=-1, keepdims=True)
    return np.fmax.reduce(planes @ u, axis=1, initial=-9)


def _follow_scouts(
    modes: list[Batch], known: Survey, culprit: Array, seed: int, patience: int
) -> None:
    """Adds a point a round to each design, until `patience` rounds have brought nothing of note."""
    everyone = slice(None)
    scale = known.scale(everyone)
    distance = scale * np.linalg.norm(known.normals, axis=0)
    reach = np.full(scale.shape, -9.0)
    for slot in range(len(modes)):
        reach = np.maximum(reach, scale * _reach(known.points[:, slot, None], known.normals))
    waiting, failures = known.hits.copy(), np.zeros(len(scale), dtype=int)
    for turn in range(known.points.shape[1] - len(modes)):
        waiting &= (reach < _EXPLAINED) & (failures < patience)[:, None]
        rows = np.flatnonzero(waiting.any(axis=1))
        if not rows.size:
            return
        # By turns the nearest scout, and the one least like anything known.
        rank = reach if turn % 2 else distance
        scout = np.where(waiting[rows], rank[rows], np.inf).argmin(axis=1)
        waiting[rows, scout] = False
        start = known.normals.T[scout] * scale[rows, scout, None]
        slot = len(modes) + turn
        for number in np.unique(culprit[rows, scout]):
            own = culprit[rows, scout] == number
            mode, rng = modes[number].take(rows[own]), stream(seed, "creep", turn)
            earlier = known.points[rows[own], :slot]
            known.points[rows[own], slot] = _new_point(mode, start[own], earlier, rng)
        new = known.points[rows, slot, None]
        reach[rows] = np.maximum(reach[rows], scale[rows] * _reach(new, known.normals))
        failures[rows] += ~relevant(known.points[rows])[:, slot]
    known.crowded = (waiting & (reach < _EXPLAINED)).any(axis=1) & (failures < patience)


def _look_behind(
    design: Batch, points: Array, scouts: Array, rng: np.random.Generator, patience: int
) -> bool:
    """Fills empty slots of one design's `points`, and tells whether there were enough of them.

    Among many modes a scout fails in several, and a known one hides the others. So the scouts are
    drawn back from every known plane, and those that still fail are followed.
    """
    fresh = points[0, relevant(points)[0]]
    for slot in np.flatnonzero(np.isnan(points[0, :, 0])):
        for point in fresh:
            scouts = scouts - point[:, None] * np.maximum(
                point @ scouts / (point @ point) - _EXPLAINED / 2, 0
            )
        waiting = (design.hits(scouts) & (_reach(points, scouts) < _EXPLAINED))[0]
        if not waiting.any() or not patience:
            return True
        start = scouts[..., rng.choice(np.flatnonzero(waiting))]
        points[:, slot] = _new_point(design, start, points, rng)
        fresh = points[:, slot][relevant(points)[:, slot]]
        patience -= not len(fresh)
    return False


def _new_point(mode: Batch, start: Array, earlier: Array, rng: np.random.Generator) -> Array:
    """The design point to which each scout leads; NaN where it is one of the earlier ones."""

    def is_new(point: Array, rows: Array) -> Array:
        return ~(np.linalg.norm(earlier[rows] - point[:, None], axis=-1) < 0.5).any(axis=1)

    found = descend(mode, start, _ITERATIONS)
    point = found["u"]
    good = (found["outcome"] == Outcome.FOUND) & (length(point) <= length(start))
    rows = np.flatnonzero(~(good & is_new(point, slice(None))))
    if rows.size:  # gradients lead away from a region behind a jump, so do without them
        crept = creep(mode.take(rows), start[rows], rng, rounds=min(12 + mode.dimension, 60))
        apart = _reach(earlier[rows], crept[..., None])[:, 0] < _EXPLAINED
        point[rows] = np.where(apart[:, None], crept, np.nan)
    return point
