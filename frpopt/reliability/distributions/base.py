"""What every random variable offers, and the quadrature that gives its moments."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from typing import Any, Self

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError

FAR = 37.0
"""Beyond this many deviations a tail probability underflows."""
NODES, _weights = special.roots_hermitenorm(96)
WEIGHTS = _weights / _weights.sum()
"""Gauss-Hermite rule for the mean of a function of a standard normal."""


class Distribution(ABC):
    """A random variable, or a batch of them when its parameters are arrays."""

    mean: Array
    std: Array

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """The value whose probability is that of the standard normal `u`."""

    @abstractmethod
    def _cdf(self, x: Array) -> Array:
        """The distribution function where there is scatter."""

    def cdf(self, x: Array) -> Array:
        """The probability of a value of at most `x`."""
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            return np.where(self.std == 0, x >= self.mean, self._cdf(x))[()]

    def ppf(self, p: Array) -> Array:
        """The fractile `p`."""
        with np.errstate(all="ignore"):
            return np.where(self.std == 0, self.mean, self.from_normal(special.ndtri(p)))[()]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch."""
        return np.broadcast_shapes(np.shape(self.mean), np.shape(self.std))

    def draw_variate(self, rng: np.random.Generator, count: int) -> Array:
        """The cheapest random numbers that are free of the parameters, for designs to share."""
        return rng.standard_normal(count)

    def from_variate(self, variate: Array) -> Array:
        """Values from the numbers of `draw_variate`."""
        return self.from_normal(variate)

    def map_parameters(self, change: Callable[[Array], Array]) -> Self:
        """A copy with `change` applied to every array parameter."""
        changed = copy(self)
        for name, value in vars(self).items():
            setattr(changed, name, mapped(value, change))
        return changed

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean}, std={self.std})"


def mapped(value: Any, change: Callable[[Array], Array]) -> Any:
    if isinstance(value, np.ndarray) and value.ndim:
        return change(value)
    if isinstance(value, Distribution):
        return value.map_parameters(change)
    if isinstance(value, dict):
        return {key: mapped(item, change) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(mapped(item, change) for item in value)
    return value


def finite_parameters(owner: str, **given: Array) -> list[Array]:
    """The parameters as finite floats that broadcast against each other."""
    arrays = []
    for name, value in given.items():
        try:
            arrays.append(np.array(value, dtype=float)[()])
        except (TypeError, ValueError):
            raise InputError(f"{owner}: {name} must be a number, not {value!r}.") from None
        if not np.isfinite(arrays[-1]).all():
            raise InputError(f"{owner}: {name} must be a finite number.")
    try:
        np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        raise InputError(f"{owner}: the shapes of {' and '.join(given)} do not match.") from None
    return arrays


def at_nodes(variable: Distribution, shape: tuple[int, ...]) -> Array:
    """The values at the quadrature nodes, which run along a last axis after `shape`."""
    values = variable.from_normal(NODES.reshape(-1, *[1] * len(shape)))
    return np.moveaxis(np.broadcast_to(values, (len(NODES), *shape)), 0, -1)
