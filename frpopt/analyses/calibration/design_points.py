"""FORM's design points at the calibrated factors, and the factors that they suggest."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import optimize, special

from frpopt.analyses.calibration.search import Search
from frpopt.analyses.calibration.subject import Margin, Subject, Values, runs, weighted_mean
from frpopt.core.arrays import Array

_WIDER = 3.0
"""Design values may lie this many times beyond a factor's bounds."""


@dataclass(frozen=True)
class _Points:
    """Those of one margin, by component and situation."""

    margin: Margin
    normals: Values
    alpha: Values
    beta: Array
    share: Array
    """Of each component in a change of the system's index."""

    def mean(self, values: Array) -> Array:
        return np.sum(np.where(self.share > 1e-9, values * self.share, 0), axis=0)

    def leading(self, values: Array) -> Array:
        return values[self.share.argmax(axis=0), np.arange(self.margin.count)]


def _points(margin: Margin, solved: xr.Dataset) -> _Points:
    def by_variable(name: str) -> dict[str, Array]:
        return {v: solved[name].sel(variable=v).to_numpy().T for v in margin.variables}

    beta = solved["beta_component"].to_numpy().T
    density = np.where(np.isfinite(beta), -(np.maximum(beta, 0) ** 2) / 2, -1e6)
    normals = margin.normals(by_variable("design_point"))
    return _Points(margin, normals, by_variable("alpha"), beta, special.softmax(density, axis=0))


@dataclass(frozen=True)
class DesignPoints:
    factors: Array
    beta: Array
    parts: list[_Points]

    @classmethod
    def of(cls, subject: Subject, factors: Array) -> "DesignPoints":
        solved = subject.solve(factors, np.zeros((1, len(subject.weights))), first_order=True)
        beta = np.concatenate([part["beta"].to_numpy() for part in solved])
        return cls(factors, beta, list(map(_points, subject.margins(factors), solved)))

    def gain(self, other: Subject | None, scaled: Iterable[str] = (), ratio: float = 1.0) -> Array:
        """To first order, how much more load each situation bears at the same index when it has
        the statistics of `other`, or some variables multiplied by `ratio`. A logarithm."""
        margins = other.margins(self.factors) if other else [part.margin for part in self.parts]
        gains = []
        for part, margin in zip(self.parts, margins, strict=True):
            values = margin.values(part.normals)
            values |= {name: ratio * values[name] for name in scaled if name in values}
            before = part.margin.log_ratio(part.margin.values(part.normals))
            with np.errstate(invalid="ignore"):
                gains.append(part.mean(margin.log_ratio(values) - before))
        gain = np.concatenate(gains)
        return np.where(np.isfinite(gain), gain, 0)

    def _at_target(self, target: Array) -> list[tuple[_Points, dict[str, Array]]]:
        """Each variable at α times the target."""
        found = []
        for part, rows in zip(self.parts, runs([p.margin.count for p in self.parts]), strict=True):
            with np.errstate(all="ignore"):
                stretch = target[rows] / part.leading(part.beta)
                normals = {name: part.leading(u) * stretch for name, u in part.normals.items()}
                found.append((part, part.margin.values(normals)))
        return found

    def by_variable(self, target: Array, weights: Array) -> xr.Dataset:
        """Means over the situations in which each variable plays a part."""
        names = list(dict.fromkeys(name for part in self.parts for name in part.margin.variables))
        columns = []
        for part, values in self._at_target(target):
            table = np.full((2, len(names), part.margin.count), np.nan)
            for name, variable in part.margin.variables.items():
                alpha = part.leading(part.alpha[name])
                ratio = values[name] / np.where(variable.mean > 0, variable.mean, np.nan)
                table[:, names.index(name)] = np.where(np.abs(alpha) > 1e-6, [alpha, ratio], np.nan)
            columns.append(table)
        alpha, ratio = weighted_mean(np.concatenate(columns, axis=-1), weights)
        found = {"alpha": ("variable", alpha), "design_over_mean": ("variable", ratio)}
        return xr.Dataset(found, {"variable": names})

    def design_value_factors(self, search: Search) -> Array:
        """Those with which the design resistance and the factored load are nearest, each by itself,
        to their values at α times the target."""
        subject, root = search.subject, np.sqrt(search.goal.weights)
        tried = subject.trials(self.factors[None])
        with np.errstate(all="ignore"):
            sides = [
                np.log([side(v) * np.ones(m.count) for side in (m.resistance, m.load)])
                for m, v in ((part.margin, v) for part, v in self._at_target(tried.target[0]))
            ]
        resistance, load = np.hstack(sides)
        load_factor = load - tried.level[0]

        def misfit(point: Array) -> Array:
            now = search.trials(point)
            gaps = now.resistance[0] - np.array([resistance, now.level[0] + load_factor])
            gaps = root * np.where(np.isfinite(gaps), gaps, 0)
            return np.concatenate([*gaps, 1e-3 * (point - search.present)])

        low, high = np.array([(f.low / _WIDER, f.high * _WIDER) for f in subject.free]).T
        bounds = search.point_of(low), search.point_of(high)
        start = search.point_of(self.factors)
        return search.factors_at(
            optimize.least_squares(misfit, start, bounds=bounds, max_nfev=30).x
        )
