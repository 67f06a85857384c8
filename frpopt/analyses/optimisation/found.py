"""What a search or an enumeration works on, and what it returns."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from frpopt.core.arrays import Array


class Searchable(Protocol):
    """Layouts are rows of integers, each below its entry of `shape`."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def leading(self) -> list[int]:
        """The columns that tell one design from another, and not just its details."""

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        """The objectives, a column for each, and the violation, which is 0 where feasible."""


@dataclass(frozen=True)
class Front:
    """Feasible layouts that no other betters, in order of their objectives."""

    x: Array
    scores: Array

    def __len__(self) -> int:
        return len(self.x)

    @classmethod
    def of(cls, x: Array, scores: Array) -> "Front":
        """Of layouts that score alike, the first in the design space is kept."""
        order, kept = np.lexsort([*x.T[::-1], *scores.T[::-1]]), []
        while len(order):
            kept.append(order[0])
            order = order[np.any(scores[order] < scores[order[0]], axis=1)]
        return cls(x[kept], scores[kept])

    def joined(self, *others: "Front") -> "Front":
        fronts = (self, *others)
        return Front.of(
            *(np.concatenate(v) for v in zip(*((f.x, f.scores) for f in fronts), strict=True))
        )

    def betters(self, scores: Array) -> Array:
        """True for the rows that some layout here dominates."""
        beaten = np.zeros(len(scores), dtype=bool)
        for own in self.scores:
            beaten |= np.all(own <= scores, axis=1) & np.any(own < scores, axis=1)
        return beaten


@dataclass(frozen=True)
class Found:
    front: Front
    nearest: Array
    """The layout that falls least short."""
    violation: float
    evaluations: int
    proven: bool = False
    histories: list[list[tuple[int, float]]] = field(default_factory=list)
    """For each search: the evaluations so far, and the least first objective, as it fell."""

    @property
    def best(self) -> Array:
        return self.front.x[0] if len(self.front) else self.nearest

    def joined(self, *others: "Found") -> "Found":
        every = (self, *others)
        nearest = min(every, key=lambda found: found.violation)
        return Found(
            self.front.joined(*(other.front for other in others)),
            nearest.nearest,
            nearest.violation,
            sum(found.evaluations for found in every),
            any(found.proven for found in every),
            [history for found in every for history in found.histories],
        )


def rows_of(numbers: Array, shape: tuple[int, ...]) -> Array:
    """The layouts at these places in the design space."""
    return np.stack(np.unravel_index(numbers, shape), axis=-1)
