"""The families of distributions, each given by its mean and its scatter."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.reliability.distributions.base import FAR, Distribution, finite_parameters


class _FromMoments(Distribution):
    """A family given by its mean and either its COV or its standard deviation."""

    def __init__(self, mean: Array, *, cov: Array = None, std: Array = None) -> None:
        name = type(self).__name__
        if (cov is None) == (std is None):
            raise InputError(f"{name}: give either cov or std.")
        key, given = ("std", std) if cov is None else ("cov", cov)
        self.mean, scatter = finite_parameters(name, mean=mean, **{key: given})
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


def standard_gumbel(u: Array) -> Array:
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
        return self.from_variate(standard_gumbel(u))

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
        return self.from_variate(standard_gumbel(np.negative(u)))

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self._exponential(x))


class Frechet(_PowerOfExponential):
    """The two-parameter Fréchet distribution of largest values."""

    _power_limit = -0.5

    def from_normal(self, u: Array) -> Array:
        return self.from_variate(standard_gumbel(u))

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
        self.low, self.high = finite_parameters("Uniform", low=low, high=high)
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


DISTRIBUTIONS: dict[str, Callable[..., Distribution]] = {
    family.__name__.lower(): family
    for family in (Normal, Lognormal, Gumbel, Weibull, Gamma, Uniform, Frechet)
}
