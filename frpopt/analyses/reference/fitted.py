"""What a reference model with fitted coefficients consists of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array
from frpopt.core.member import Member

Coefficients = Mapping[str, float]

FREE = (-np.inf, np.inf)
RISING = (0.0, 1.0)
"""The bounds of an exponent, where more of something never weakens a member."""

TYPICAL_FC, TYPICAL_STIFFNESS = 40.0, 600.0
"""MPa. The power laws are centred on a typical test, so that each leading factor is a stress."""

_TINY = 1e-9


@dataclass(frozen=True)
class FittedModel:
    check: str
    members: tuple[str, ...]
    description: str
    resistance: Callable[[Coefficients, Member], Array]
    stages: tuple[tuple[Callable[[Member], Array], Mapping[str, tuple[float, float]]], ...]
    """In the order of fitting: the tests of each stage, and the bounds of its coefficients."""
    not_covered: Callable[[Member], Remarks]
    """The members for which `resistance` gives a number that must not be used."""
    notes: Callable[[Member], Remarks]

    @property
    def names(self) -> list[str]:
        return [name for _, bounds in self.stages for name in bounds]


def positive(values: Array) -> Array:
    """A sample from a far tail gives a small resistance, not NaN."""
    return np.maximum(values, _TINY)


def log_over(values: Array, typical: float) -> Array:
    return np.log(positive(values) / typical)


def light_concrete(m: Member) -> Remarks:
    return [
        (m.density_factor < 1, "the tests are of normal concrete; the reference is scaled by λ")
    ]
