"""Variables made of others: the largest of several, and one of SciPy's."""

from typing import Any

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.reliability.distributions.base import (
    FAR,
    WEIGHTS,
    Distribution,
    at_nodes,
    finite_parameters,
    mapped,
)
from frpopt.reliability.distributions.families import Frechet, Gumbel, standard_gumbel


class Maximum(Distribution):
    """The largest of `n` independent values, F^n. Any n > 0 will do, to change a period."""

    def __init__(self, distribution: Any, n: Array) -> None:
        parent = as_distribution(distribution)
        if parent is None:
            raise InputError(f"Maximum: {distribution!r} is not a distribution.")
        self.distribution = parent
        self.n, _ = finite_parameters("Maximum", n=n, distribution=np.zeros(parent.shape))
        if np.any(self.n <= 0):
            raise InputError(f"Maximum: n must be positive, not {np.min(self.n):g}.")
        values = at_nodes(self, np.broadcast_shapes(parent.shape, np.shape(self.n)))
        mean = values @ WEIGHTS
        std = np.sqrt((values - mean[..., None]) ** 2 @ WEIGHTS)
        self.mean = np.where(parent.std == 0, parent.mean, mean)[()]
        self.std = np.where(parent.std == 0, 0, std)[()]

    def from_normal(self, u: Array) -> Array:
        parent = self.distribution
        if isinstance(parent, Gumbel | Frechet):  # closed under maxima, and much quicker so
            return parent.from_variate(standard_gumbel(u) + np.log(self.n))
        log_p = special.log_ndtr(np.minimum(u, FAR)) / self.n
        return parent.from_normal(special.ndtri_exp(log_p))

    def _cdf(self, x: Array) -> Array:
        return self.distribution.cdf(x) ** self.n

    def __repr__(self) -> str:
        return f"Maximum({self.distribution!r}, n={self.n})"


class _Frozen(Distribution):
    """A frozen scipy.stats distribution."""

    def __init__(self, frozen: Any) -> None:
        self._family = frozen.dist
        self._args = tuple(np.asarray(value) for value in frozen.args)
        self._kwds = {key: np.asarray(value) for key, value in frozen.kwds.items()}
        if np.isnan(frozen.support()).any():
            raise InputError(f"scipy.stats.{frozen.dist.name}: its parameters are not valid.")
        self.mean, self.std = frozen.mean(), frozen.std()

    def from_normal(self, u: Array) -> Array:
        u = np.broadcast_to(u, np.broadcast_shapes(np.shape(u), self.shape))
        tail, value = special.ndtr(-np.minimum(np.abs(u), FAR)), np.empty(u.shape)
        for side, inverse in ((u > 0, self._family.isf), (~(u > 0), self._family.ppf)):
            args, kwds = mapped(
                (self._args, self._kwds),
                lambda each: np.broadcast_to(each, u.shape)[side],  # noqa: B023
            )
            value[side] = inverse(tail[side], *args, **kwds)
        return value[()]

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, (*self._args, *self._kwds.values())))

    def _cdf(self, x: Array) -> Array:
        return self._family.cdf(x, *self._args, **self._kwds)


def as_distribution(value: Any) -> Distribution | None:
    """`value` as one of our distributions, or None when it is not random."""
    if isinstance(value, Distribution):
        return value
    if all(hasattr(value, name) for name in ("dist", "args", "kwds", "isf")):
        return _Frozen(value)
    return None
