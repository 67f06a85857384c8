"""What a calibration minimises."""

from dataclasses import dataclass

import numpy as np

from frpopt.core.arrays import Array
from frpopt.files.study.calibration import Calibration

_SHORTFALL_WEIGHT = 4.0
_NO_RESISTANCE = 10.0
"""The miss charged for a situation that some factors leave with no limit at all."""


@dataclass(frozen=True)
class Goal:
    """The weighted mean square of the index less its target, perhaps above a floor."""

    weights: Array
    shortfall_weight: float = 1.0
    floor: float | None = None
    floor_at_target: bool = False

    @classmethod
    def of(cls, keys: Calibration, weights: Array) -> "Goal":
        heavier = keys.shortfall_weight or _SHORTFALL_WEIGHT
        at_target = keys.objective == "floor" and keys.floor is None
        return cls(weights, heavier if keys.objective == "asymmetric" else 1, keys.floor, at_target)

    @property
    def has_floor(self) -> bool:
        return self.floor_at_target or self.floor is not None

    def stiffness(self, miss: Array) -> Array:
        return self.weights * np.where(miss < 0, self.shortfall_weight, 1)

    def value(self, beta: Array, target: Array) -> Array:
        miss = np.where(np.isfinite(beta), beta - target, -_NO_RESISTANCE)
        return np.sum(self.stiffness(miss) * miss**2, axis=-1)

    def headroom(self, beta: Array, target: Array) -> Array:
        """How far each situation that counts lies above the floor."""
        above = beta - (target if self.floor is None else self.floor)
        return np.nan_to_num(above[..., self.weights > 0], nan=-_NO_RESISTANCE)

    def breach(self, beta: Array, target: Array) -> Array:
        """How far the worst situation lies below the floor, if there is one."""
        if not self.has_floor:
            return np.zeros(np.shape(beta)[:-1])
        return np.maximum(-self.headroom(beta, target).min(axis=-1), 0)

    @property
    def description(self) -> str:
        text = "the weighted mean of (β − target)²"
        if self.shortfall_weight != 1:
            text += f", with a shortfall counted {self.shortfall_weight:g} times"
        if self.has_floor:
            floor = "its target" if self.floor is None else f"{self.floor:g}"
            text += f", with no situation below {floor}"
        return text
