"""Load combinations for the ultimate limit state."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from math import prod

import numpy as np

from frpopt.codes.factors import Factor, Factors
from frpopt.core.arrays import Array


@dataclass(frozen=True)
class Combination:
    terms: Mapping[str, tuple[str, ...]]
    """For each action, the factors whose product multiplies it. `dead_unloaded`, if there, replaces
    `dead` on the spans that a pattern leaves unloaded."""

    def factor(self, action: str, f: Factors) -> Array:
        if action not in self.terms:
            return self.factor("dead", f) if action == "dead_unloaded" else 0.0
        return prod(getattr(f, name) for name in self.terms[action])


@dataclass(frozen=True)
class LoadRules:
    name: str
    title: str
    statistics: str
    """The load statistics of the same country, in a statistical model."""
    factors: Mapping[str, Factor]
    combinations: tuple[Combination, ...]

    def factored(self, effects: Mapping[str, Array], f: Factors) -> Array:
        """The governing combination of nominal load effects that all act the same way."""
        totals = (
            sum(combination.factor(action, f) * effect for action, effect in effects.items())
            for combination in self.combinations
        )
        return reduce(np.maximum, totals)
