"""Finds the factors that minimise an objective which may jump, as failure modes switch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize
from scipy.stats import qmc

from frpopt.analyses.calibration.curves import Curves
from frpopt.analyses.calibration.goal import Goal
from frpopt.analyses.calibration.subject import Subject, Trials
from frpopt.core.arrays import Array

_PULL = 1e-6
"""Towards the present factors: it settles only what the situations leave open."""
_BREACH = 1e3
_CLEARANCE = 1e-5
_DIFFERENCE = 1e-5
_JUMP = 50
"""A level that changes faster than this power of a factor has jumped."""
_STEEPEST = 3
"""No smooth level goes as a higher power of a factor."""
_REACH = 0.6
"""Of one local step, in the logarithm of a factor."""
_NEARBY = 0.08
_STEPS = 4
_MOST_VALUES = 2_000_000
"""Trials times situations that are held at once."""


@dataclass(frozen=True)
class Tangent:
    """The levels around one point, as straight lines: no failure mode switches."""

    point: Array
    level: Array
    target: Array
    gradient: Array
    """By situation and factor."""


@dataclass(frozen=True)
class Search:
    """A point holds the factors' logarithms; a factor that may be zero, its share of its bound."""

    subject: Subject
    goal: Goal
    seed: int

    @cached_property
    def _limits(self) -> Array:
        return np.array([(f.low, f.high) for f in self.subject.free], dtype=float).T

    @cached_property
    def bounds(self) -> Array:
        return self.point_of(self._limits)

    @cached_property
    def present(self) -> Array:
        return self.point_of(np.clip([f.present for f in self.subject.free], *self._limits))

    def point_of(self, factors: Array) -> Array:
        low, high = self._limits
        return np.where(low > 0, np.log(np.where(low > 0, factors, 1)), factors / high)

    def factors_at(self, point: Array) -> Array:
        low, high = self._limits
        # Twelve digits, so that a bound or a present value comes back as it was typed.
        return np.round(np.where(low > 0, np.exp(point), point * high), 12)

    def trials(self, points: Array) -> Trials:
        return self.subject.trials(self.factors_at(np.atleast_2d(points)))

    def pieces(self, points: Array) -> list[Array]:
        return np.array_split(points, -(-len(points) * len(self.goal.weights) // _MOST_VALUES))

    def _score(self, curves: Curves, points: Array, level: Array, target: Array) -> Array:
        beta = curves(level)
        pull = _PULL * np.sum((points - self.present) ** 2, axis=-1)
        return self.goal.value(beta, target) + _BREACH * self.goal.breach(beta, target) + pull

    def scores(self, scenarios: Sequence[Curves], points: Array) -> Array:
        """By scenario and point."""
        found = []
        for some in filter(len, self.pieces(np.atleast_2d(points))):
            tried = self.trials(some)
            found.append([self._score(c, some, tried.level, tried.target) for c in scenarios])
        return np.hstack(found)

    def _cloud(self, low: Array, high: Array, count: int) -> Array:
        unit = qmc.Sobol(len(low), seed=self.seed).random_base2(int(np.ceil(np.log2(count))))
        return low + unit * (high - low)

    def best(self, curves: Curves, near: Array | None = None) -> Array:
        """The least of all within the bounds; or around `near`, the best under similar curves.

        Differential evolution takes no slopes, so jumps do not mislead it. Local steps then give
        the last digits.
        """
        (low, high), size = self.bounds, len(self.present)
        start = self.present if near is None else near
        if near is not None:
            low, high = np.maximum(low, near - _NEARBY), np.minimum(high, near + _NEARBY)
        cloud = self._cloud(low, high, (256 if near is None else 32) * size)
        cloud = np.vstack([start, self.follow([curves], start[None]).clip(low, high), cloud])
        evolved = optimize.differential_evolution(
            lambda points: self.scores([curves], points.T)[0],
            list(zip(low, high, strict=True)),
            init=cloud[np.argsort(self.scores([curves], cloud)[0])[: 8 + 8 * size]],
            maxiter=(15 if near is None else 8) * (1 + size),
            tol=1e-5,
            seed=self.seed,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        polished = self.follow([curves] * 2, np.array([evolved.x, start]))
        least = polished[self.scores([curves], polished)[0].argmin()]
        return self._as_printed(curves, self._least_changed(curves, least))

    def _as_printed(self, curves: Curves, point: Array) -> Array:
        """Beside a jump, only the digits that a report prints, lest rounding cross the jump."""
        factors = self.factors_at(point)
        unit = 10.0 ** np.minimum(np.floor(np.log10(np.maximum(factors, 1e-9))) - 2, -3)
        cloud = self._cloud(factors - 1.5 * unit, factors + 1.5 * unit, 16 * len(point))
        cloud = np.round(np.vstack([factors, cloud]) / unit) * unit
        nearby = self.point_of(np.unique(cloud.clip(*self._limits), axis=0))
        tried = self.trials(np.vstack([point, nearby]))
        apart = np.abs(nearby - point).sum(axis=1, keepdims=True)
        leaps = np.abs(tried.level[1:] - tried.level[0]) > _STEEPEST * apart + 1e-6
        if not np.any(leaps | (tried.target[1:] != tried.target[0])):
            return point
        return nearby[self.scores([curves], nearby)[0].argmin()]

    def _least_changed(self, curves: Curves, point: Array) -> Array:
        """Each factor goes back to its present value if that costs nothing."""
        for place in range(len(point)):
            pair = np.array([np.where(np.arange(len(point)) == place, self.present, point), point])
            point = pair[self.scores([curves], pair)[0].argmin()]
        return point

    def each_best(self, scenarios: Sequence[Curves], near: Array) -> Array:
        """The best point for each of many scenarios, which learn from one another's trials."""
        low, high = self.bounds
        cloud = self._cloud(np.maximum(low, near - 0.4), np.minimum(high, near + 0.4), 64)
        cloud = np.vstack([near, cloud])
        found = self.follow(scenarios, cloud[self.scores(scenarios, cloud).argmin(axis=1)])
        return found[self.scores(scenarios, found).argmin(axis=1)]

    def follow(self, scenarios: Sequence[Curves], starts: Array) -> Array:
        """Local steps from a start for each scenario. One may cross a jump, so the best is kept."""
        points, best, least = starts.copy(), starts.copy(), np.full(len(starts), np.inf)
        moving = np.arange(len(starts))
        for step in range(_STEPS + 1):
            following = points.copy()
            for row, tangent in zip(moving.tolist(), self.tangents(points[moving]), strict=True):
                score = self._score(scenarios[row], tangent.point, tangent.level, tangent.target)
                if score < least[row]:
                    best[row], least[row] = tangent.point, score
                if step < _STEPS:
                    following[row] = self.step(scenarios[row], tangent)
            moving = np.flatnonzero(np.abs(following - points).max(axis=1) > 1e-7)
            points = following
            if not len(moving):
                break
        return best

    def tangents(self, points: Array) -> list[Tangent]:
        size, found = points.shape[1], list[Tangent]()
        for some in filter(len, self.pieces(points)):
            around = some[:, None] + _DIFFERENCE * np.eye(size + 1, size, -1)
            tried = self.trials(around.reshape(-1, size))
            levels = tried.level.reshape(len(some), size + 1, -1)
            rates = (levels[:, 1:] - levels[:, :1]) / _DIFFERENCE
            rates = np.where(np.abs(rates) < _JUMP, rates, 0).swapaxes(1, 2)
            found += map(Tangent, some, levels[:, 0], tried.target[:: size + 1], rates)
        return found

    def step(self, curves: Curves, at: Tangent) -> Array:
        """The best point on a tangent."""
        goal, level = self.goal, np.where(np.isfinite(at.level), at.level, curves.heaviest)
        rates = curves.with_slope(level)[1][:, None] * at.gradient
        # In these coordinates the objective is nearly a round bowl, even along a flat valley.
        steepness, axes = np.linalg.eigh((rates.T * goal.weights) @ rates)
        basis = axes / np.sqrt(np.maximum(steepness, 0) + _PULL)
        gradient = at.gradient @ basis

        def indices(v: Array) -> tuple[Array, Array]:
            beta, slope = curves.with_slope(level + gradient @ v)
            return beta, slope[:, None] * gradient

        def objective(v: Array) -> tuple[float, Array]:
            (beta, rate), away = indices(v), at.point + basis @ v - self.present
            pull = goal.stiffness(beta - at.target) * (beta - at.target)
            value = pull @ (beta - at.target) + _PULL * away @ away
            return value / 2, pull @ rate + _PULL * away @ basis

        low, high = np.clip(self.bounds - at.point, -_REACH, _REACH)
        both = np.vstack([basis, -basis])
        limits = [(lambda v: both @ v + np.concatenate([-low, high]), lambda v: both)]
        if goal.has_floor:
            limits.append(
                (
                    lambda v: goal.headroom(indices(v)[0], at.target) - _CLEARANCE,
                    lambda v: indices(v)[1][goal.weights > 0],
                )
            )
        found = optimize.minimize(
            objective,
            np.zeros(len(basis)),
            jac=True,
            method="SLSQP",
            constraints=[{"type": "ineq", "fun": fun, "jac": jac} for fun, jac in limits],
            options={"ftol": 1e-13, "maxiter": 40},
        )
        return at.point + np.clip(np.nan_to_num(basis @ found.x), low, high)
