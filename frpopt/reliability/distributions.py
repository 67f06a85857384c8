"""Random variables with array parameters, each defined by its map from a standard normal."""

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
            setattr(changed, name, _mapped(value, change))
        return changed

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean}, std={self.std})"


def _mapped(value: Any, change: Callable[[Array], Array]) -> Any:
    if isinstance(value, np.ndarray) and value.ndim:
        return change(value)
    if isinstance(value, Distribution):
        return value.map_parameters(change)
    if isinstance(value, dict):
        return {key: _mapped(item, change) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(_mapped(item, change) for item in value)
    return value


def _numbers(owner: str, **given: Array) -> list[Array]:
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


class _FromMoments(Distribution):
    """A family given by its mean and either its COV or its standard deviation."""

    def __init__(self, mean: Array, *, cov: Array = None, std: Array = None) -> None:
        name = type(self).__name__
        if (cov is None) == (std is None):
            raise InputError(f"{name}: give either cov or std.")
        key, given = ("std", std) if cov is None else ("cov", cov)
        self.mean, scatter = _numbers(name, mean=mean, **{key: given})
        if np.any(scatter < 0):
            raise InputError(f"{name}: {key} must be zero or more, not {np.min(scatter):g}.")
        self.std = scatter if cov is None else scatter * np.abs(self.mean)
        self._fit()

    @abstractmethod
    def _fit(self) -> None:
        """Sets the family's own parameters from the moments."""

    def _positive_cov(self) -> Array:
        """The COV of a family that has no negative values. A constant zero is allowed."""
        if np.any((self.mean < 0) | ((self.mean == 0) & (self.std > 0))):
            raise InputError(
                f"{type(self).__name__}: the mean must be positive, not {np.min(self.mean):g}. "
                "Use a normal variable, or change the sign in the limit state."
            )
        return self.std / np.where(self.mean == 0, 1, self.mean)


class Normal(_FromMoments):
    """The normal distribution."""

    def _fit(self) -> None:
        """The moments are the parameters."""

    def from_normal(self, u: Array) -> Array:
        return self.mean + self.std * u

    def _cdf(self, x: Array) -> Array:
        return special.ndtr((x - self.mean) / self.std)


class Lognormal(_FromMoments):
    """The lognormal distribution, by the moments of the variable and not of its logarithm."""

    def _fit(self) -> None:
        self._sigma = np.sqrt(np.log1p(self._positive_cov() ** 2))
        self._median = self.mean * np.exp(-(self._sigma**2) / 2)

    def from_normal(self, u: Array) -> Array:
        return self._median * np.exp(self._sigma * u)

    def _cdf(self, x: Array) -> Array:
        return special.ndtr(np.log(np.maximum(x, 0) / self._median) / self._sigma)


def _standard_gumbel(u: Array) -> Array:
    """-ln(-ln Φ(u)), which tends to -ln Φ(-u) where Φ(u) rounds to 1."""
    u = np.asarray(u)
    value = -np.log(-special.log_ndtr(np.minimum(u, FAR)))
    far = u > FAR
    return np.where(far, -special.log_ndtr(-u), value) if far.any() else value


def _draw_gumbel(rng: np.random.Generator, count: int) -> Array:
    return -np.log(rng.standard_exponential(count))


class Gumbel(_FromMoments):
    """The Gumbel distribution of largest values, with its `location` and `scale`."""

    def _fit(self) -> None:
        self.scale = self.std * np.sqrt(6) / np.pi
        self.location = self.mean - np.euler_gamma * self.scale

    def from_normal(self, u: Array) -> Array:
        return self.from_variate(_standard_gumbel(u))

    def draw_variate(self, rng: np.random.Generator, count: int) -> Array:
        return _draw_gumbel(rng, count)

    def from_variate(self, variate: Array) -> Array:
        return self.location + self.scale * variate

    def _cdf(self, x: Array) -> Array:
        return np.exp(-np.exp((self.location - x) / self.scale))


def bisect(rising: Callable[[Array], Array], target: Array, low: float, high: float) -> Array:
    """Where a rising function of arrays reaches `target`."""
    point, step = np.full(np.shape(target), (low + high) / 2), (high - low) / 4
    for _ in range(60):
        point = point + np.where(rising(point) < target, step, -step)
        step /= 2
    return point


class _PowerOfExponential(_FromMoments):
    """scale · E^power for a standard exponential E: Weibull above zero and Fréchet below."""

    _power_limit: float

    def _fit(self) -> None:
        def log_second_moment(fraction: Array) -> Array:
            power = fraction * self._power_limit
            return special.gammaln(1 + 2 * power) - 2 * special.gammaln(1 + power)

        cov = self._positive_cov()
        fraction = bisect(log_second_moment, np.log1p(cov**2), 0, 1)
        self._power = np.where(cov > 0, fraction * self._power_limit, 0)[()]
        self.scale = self.mean / special.gamma(1 + self._power)

    def draw_variate(self, rng: np.random.Generator, count: int) -> Array:
        return _draw_gumbel(rng, count)

    def from_variate(self, variate: Array) -> Array:
        return self.scale * np.exp(-self._power * variate)

    def _exponential(self, x: Array) -> Array:
        return (np.maximum(x, 0) / self.scale) ** (1 / self._power)


class Weibull(_PowerOfExponential):
    """The two-parameter Weibull distribution of smallest values."""

    _power_limit = 50.0

    def from_normal(self, u: Array) -> Array:
        return self.from_variate(_standard_gumbel(np.negative(u)))

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self._exponential(x))


class Frechet(_PowerOfExponential):
    """The two-parameter Fréchet distribution of largest values."""

    _power_limit = -0.5

    def from_normal(self, u: Array) -> Array:
        return self.from_variate(_standard_gumbel(u))

    def _cdf(self, x: Array) -> Array:
        return np.exp(-self._exponential(x))


class Gamma(_FromMoments):
    """The gamma distribution."""

    def _fit(self) -> None:
        cov = self._positive_cov()
        self._order = 1 / np.where(cov > 0, cov, 1) ** 2
        self.scale = self.mean * cov**2

    def from_normal(self, u: Array) -> Array:
        order, u = np.broadcast_arrays(self._order, u)
        tail, upper = special.ndtr(-np.minimum(np.abs(u), FAR)), u > 0
        value = np.empty(u.shape)
        value[upper] = special.gammainccinv(order[upper], tail[upper])
        value[~upper] = special.gammaincinv(order[~upper], tail[~upper])
        return np.where(self.std > 0, self.scale * value, self.mean)[()]

    def _cdf(self, x: Array) -> Array:
        return special.gammainc(self._order, np.maximum(x, 0) / self.scale)


class Uniform(_FromMoments):
    """The uniform distribution, by its moments or by `low` and `high`."""

    def __init__(
        self,
        mean: Array = None,
        *,
        cov: Array = None,
        std: Array = None,
        low: Array = None,
        high: Array = None,
    ) -> None:
        if low is None and high is None and mean is not None:
            super().__init__(mean, cov=cov, std=std)
            return
        if low is None or high is None or any(each is not None for each in (mean, cov, std)):
            raise InputError("Uniform: give low and high, or the mean with cov or std.")
        self.low, self.high = _numbers("Uniform", low=low, high=high)
        if np.any(self.high < self.low):
            raise InputError("Uniform: high must be at least low.")
        self.mean, self.std = (self.low + self.high) / 2, (self.high - self.low) / np.sqrt(12)

    def _fit(self) -> None:
        self.low, self.high = self.mean - np.sqrt(3) * self.std, self.mean + np.sqrt(3) * self.std

    def from_normal(self, u: Array) -> Array:
        from_end = (self.high - self.low) * special.ndtr(-np.abs(u))
        return np.where(np.greater(u, 0), self.high - from_end, self.low + from_end)[()]

    def draw_variate(self, rng: np.random.Generator, count: int) -> Array:
        return rng.random(count)

    def from_variate(self, variate: Array) -> Array:
        return self.low + (self.high - self.low) * variate

    def _cdf(self, x: Array) -> Array:
        return np.clip((x - self.low) / (self.high - self.low), 0, 1)


class Maximum(Distribution):
    """The largest of `n` independent values, F^n. Any n > 0 will do, to change a period."""

    def __init__(self, distribution: Any, n: Array) -> None:
        parent = as_distribution(distribution)
        if parent is None:
            raise InputError(f"Maximum: {distribution!r} is not a distribution.")
        self.distribution = parent
        self.n, _ = _numbers("Maximum", n=n, distribution=np.zeros(parent.shape))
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
            return parent.from_variate(_standard_gumbel(u) + np.log(self.n))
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
            args, kwds = _mapped(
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


def at_nodes(variable: Distribution, shape: tuple[int, ...]) -> Array:
    """The values at the quadrature nodes, which run along a last axis after `shape`."""
    values = variable.from_normal(NODES.reshape(-1, *[1] * len(shape)))
    return np.moveaxis(np.broadcast_to(values, (len(NODES), *shape)), 0, -1)


def as_distribution(value: Any) -> Distribution | None:
    """`value` as one of our distributions, or None when it is not random."""
    if isinstance(value, Distribution):
        return value
    if all(hasattr(value, name) for name in ("dist", "args", "kwds", "isf")):
        return _Frozen(value)
    return None


DISTRIBUTIONS: dict[str, Callable[..., Distribution]] = {
    family.__name__.lower(): family
    for family in (Normal, Lognormal, Gumbel, Weibull, Gamma, Uniform, Frechet)
}
