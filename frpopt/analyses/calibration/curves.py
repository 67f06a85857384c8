"""Each situation's index as a function of its level of load.

Factors act on an index only through that level, so one table serves every trial.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from frpopt.analyses.calibration.subject import Margin, Subject, first_order_indices
from frpopt.core.arrays import Array

NODES = 8
_STEP = 1.3
"""Between nodes, in the second-moment estimate of the index."""
_BELOW_TARGET = 3 * _STEP
_LEAST_SCATTER = 1e-3
_LEAST_RISE = 0.01


@dataclass(frozen=True)
class Curves:
    """Cubic splines between the nodes, and straight lines beyond them."""

    heaviest: Array
    """The level at the first node."""
    spacing: Array
    coefficients: Array
    """By power, piece and situation."""
    offset: Array = 0.0
    """What the study's own method adds to the table."""

    def __call__(self, level: Array) -> Array:
        return self.with_slope(level)[0]

    def with_slope(self, level: Array) -> tuple[Array, Array]:
        """The index, and its derivative by the level."""
        place = (self.heaviest - level) / self.spacing
        inside = np.clip(np.nan_to_num(place), 0, NODES - 1)
        piece = np.minimum(inside.astype(int), NODES - 2)
        t = inside - piece
        count = self.coefficients.shape[-1]
        a, b, c, d = self.coefficients.reshape(4, -1)[:, piece * count + np.arange(count)]
        rise = (3 * a * t + 2 * b) * t + c
        beta = ((a * t + b) * t + c) * t + d + np.maximum(rise, _LEAST_RISE) * (place - inside)
        return beta + self.offset, -rise / self.spacing

    def stronger(self, gain: Array) -> "Curves":
        """For resistances whose logarithm is higher by `gain`."""
        return replace(self, heaviest=self.heaviest + gain)

    def raised(self, change: Array) -> "Curves":
        return replace(self, offset=self.offset + change)

    def through(self, level: Array, beta: Array) -> "Curves":
        """Raised or lowered to meet these indices, where they are known."""
        gap = beta - self(level)
        return self.raised(np.where(np.isfinite(gap), gap, 0))


def _second_moments(margin: Margin) -> Array:
    """The median of ln(resistance / load effect), and about its standard deviation."""

    def at(name: str, u: float) -> Array:
        return margin.log_ratio(margin.values({name: u}))

    swings = [(at(name, 1) - at(name, -1)) / 2 for name in margin.variables]
    scatter = np.sqrt(sum(np.where(np.isfinite(s), s, 0) ** 2 for s in swings))
    median = at("", 0)
    return np.array([np.where(np.isfinite(median), median, 0), np.fmax(scatter, _LEAST_SCATTER)])


def tabulate(subject: Subject) -> Curves:
    """By FORM, whose index is smooth, at levels from well below the target to well above it."""
    present = subject.trials(None)
    median, scatter = np.hstack([_second_moments(margin) for margin in subject.margins(None)])
    estimates = present.target.mean() - _BELOW_TARGET + _STEP * np.arange(NODES)[:, None]
    shifts = median - estimates * scatter
    excess = first_order_indices(subject, None, shifts) - estimates
    excess = pd.DataFrame(np.where(np.isfinite(excess), excess, np.nan))
    beta = estimates + excess.interpolate(limit_direction="both").fillna(0).to_numpy()
    # A search that missed the nearest failure gives too high an index, never too low a one.
    beta = np.minimum.accumulate(beta[::-1])[::-1]
    spline = CubicSpline(np.arange(NODES), beta, bc_type="natural")
    return Curves(present.level[0] + shifts[0], _STEP * scatter, np.ascontiguousarray(spline.c))
