"""Running sums of weighted samples, and the judgement of when they are enough."""

import numpy as np

from frpopt.core.arrays import Array
from frpopt.reliability.problem import Batch
from frpopt.reliability.results import Table, allowed_cov, blame, estimate


class WeightedSums:
    """Sums over the samples in the event, in units of exp(`log_unit`) so that none underflows."""

    def __init__(self, batch: Batch, log_unit: Array) -> None:
        self.survival, self.log_unit = batch.survival, log_unit
        self.samples, self.total, self.squares, self.largest, self.nan, self.nan_weight = np.zeros(
            (6, batch.size)
        )
        self.blamed = np.zeros((batch.size, len(batch.node.leaves())))

    def add(self, rows: Array, batch: Batch, u: Array, log_weight: Array) -> None:
        """Evaluates the points `u` of the designs `rows`, which make up `batch`."""
        margins = batch.components(batch.physical(u), u.shape[-1])
        g = batch.node.combine(iter(margins))
        hits, nan = (g >= 0) == self.survival, np.isnan(g)
        every = np.exp(log_weight - self.log_unit[rows, None])
        weight = np.where(hits, every, 0)
        self.samples[rows] += g.shape[1]
        self.total[rows] += weight.sum(axis=1)
        self.squares[rows] += (weight**2).sum(axis=1)
        self.largest[rows] = np.maximum(self.largest[rows], weight.max(axis=1))
        if nan.any():
            self.nan[rows] += nan.sum(axis=1)
            self.nan_weight[rows] += np.where(nan, every, 0).sum(axis=1)
        if len(margins) == 1:
            self.blamed[rows, 0] = self.total[rows]
        elif not self.survival:
            design = np.nonzero(hits)[0]
            for i, part in enumerate(blame(batch.node, margins, hits).T * weight[hits]):
                self.blamed[rows, i] += np.bincount(design, part, minlength=batch.size)

    @property
    def log_p(self) -> Array:
        """ln of the probability of the event."""
        return np.log(self.total / np.maximum(self.samples, 1)) + self.log_unit

    @property
    def cov(self) -> Array:
        """The COV of that probability."""
        spread = np.sqrt(np.maximum(self.squares / self.total**2 - 1 / self.samples, 0))
        return np.where(self.total > 0, spread, np.inf)

    def enough(self, target_cov: float) -> Array:
        """The target is met, and no lone sample weighs enough to cast doubt on the error."""
        allowed = allowed_cov(self.log_p, target_cov)
        return (self.cov <= allowed) & (self.largest <= 0.3 * allowed * self.total)

    def needed(self, target_cov: float) -> Array:
        """The samples that the target will take, at the rate so far."""
        return self.samples * (self.cov / allowed_cov(self.log_p, target_cov)) ** 2

    def table(self, method: str) -> Table:
        """The result."""
        return estimate(self.log_p, self.cov, method, self.survival) | {
            "share": self.blamed / self.total[:, None],
            "nan_share": self.nan_weight / self.total,
            "nan_samples": self.nan.astype(np.int64),
        }
