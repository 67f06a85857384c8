"""What a calibration needs to know of a design rule, be it a code or a generic equation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import xarray as xr
from scipy import special

from frpopt.core.arrays import Array
from frpopt.files.statistics import ModelError
from frpopt.files.study.keys import Reliability
from frpopt.reliability import Distribution

Values = Mapping[str, Array]
_FARTHEST = 8.0
"""Standard deviations beyond which a probability cannot be told from 0 or 1."""


@dataclass(frozen=True)
class FreeFactor:
    key: str
    low: float
    high: float
    present: float
    kind: str
    meaning: str


@dataclass(frozen=True)
class Trials:
    """Situations loaded to their limit. The last axis is theirs; any before it, sets of factors."""

    level: Array
    """The logarithm of the whole nominal load."""
    resistance: Array
    """The logarithm of the factored action that this load causes."""
    target: Array


@dataclass(frozen=True)
class Margin:
    """Both sides of the limit state, for a run of situations that have the same variables."""

    count: int
    variables: Mapping[str, Distribution]
    resistance: Callable[[Values], Array]
    load: Callable[[Values], Array]

    def values(self, normals: Values) -> dict[str, Array]:
        drawn = {name: v.from_normal(normals.get(name, 0.0)) for name, v in self.variables.items()}
        return drawn | {"row": np.arange(self.count)}

    def normals(self, values: Values) -> dict[str, Array]:
        found = {}
        for name, variable in self.variables.items():
            u = np.clip(special.ndtri(variable.cdf(values[name])), -_FARTHEST, _FARTHEST)
            found[name] = np.where((variable.std > 0) & np.isfinite(u), u, 0.0)
        return found

    def log_ratio(self, values: Values) -> Array:
        with np.errstate(all="ignore"):
            return np.log(self.resistance(values) / self.load(values)) + np.zeros(self.count)


@dataclass(frozen=True)
class Nudge:
    """One statistic, raised a little: either in a copy of the subject, or by scaling samples."""

    statistic: str
    value: str
    standing: str
    scaled: tuple[str, ...] = ()
    column: str = ""
    """One in which members may hold a value of their own for this statistic."""
    subject: "Subject | None" = None


@dataclass(frozen=True)
class Resized:
    change: Array
    """The amount after calibration over that before, less one."""
    what: Array
    mode_before: Array
    mode: Array


@dataclass(frozen=True)
class Fits:
    """The model errors in use."""

    entries: Sequence[ModelError] = ()
    choices: Sequence[Array] = ()
    """Each situation's place among them (-1 for none). A strengthened member also rests on the
    entry of the plain one; such entries are in a second array, and no entry is in both."""


class Subject(Protocol):
    """Design situations under one rule. `factors` holds the free ones; None means as at present."""

    @property
    def title(self) -> str: ...

    @property
    def free(self) -> Sequence[FreeFactor]: ...

    @property
    def method(self) -> Reliability: ...

    @property
    def weights(self) -> Array:
        """One for each situation. They add up to 1."""

    def trials(self, factors: Array | None) -> Trials:
        """`factors` has a row for each trial."""

    def margins(self, factors: Array | None) -> list[Margin]:
        """One after another, these cover the situations."""

    def solve(self, factors: Array | None, shifts: Array, first_order: bool) -> list[xr.Dataset]:
        """For each margin, its result under each row of `shifts`: changes of the level of load."""

    def by(self, method: str) -> "Subject":
        """With another method of reliability."""

    def nudges(self, ratio: float) -> Iterator[Nudge]:
        """Each mean and each scatter in turn, multiplied by `ratio`."""

    def fits(self) -> Fits: ...

    def with_fits(self, entries: Sequence[ModelError]) -> "Subject":
        """With these in place of the entries of `fits`."""

    def when_new(self) -> "Subject | None":
        """With new FRP, if that of the subject has aged."""

    def resized(self, factors: Array) -> Resized:
        """What the situations need under these factors, to carry the loads that they do now."""

    def on_grid(self, found: xr.Dataset) -> xr.Dataset:
        """Results along `dim_0`, over the axes of the study."""


def runs(counts: Sequence[int]) -> list[slice]:
    ends = np.cumsum(counts).tolist()
    return [slice(end - count, end) for count, end in zip(counts, ends, strict=True)]


def first_order_indices(subject: Subject, factors: Array | None, shifts: Array) -> Array:
    """FORM's index of each situation, for each row of `shifts`."""
    solved = subject.solve(factors, shifts, first_order=True)
    return np.hstack([part["beta"].to_numpy().reshape(len(shifts), -1) for part in solved])


def weighted_mean(values: Array, weights: Array) -> Array:
    """Along the last axis, without the gaps."""
    known = np.isfinite(values)
    with np.errstate(all="ignore"):
        return np.where(known, values, 0) @ weights / (known @ weights)
