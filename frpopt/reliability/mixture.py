"""A mixture of normal densities fitted to the points of one design's failure region."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from frpopt.core.arrays import Array

WIDE_SHARE = 0.2
"""The share of samples that are spread more widely, to bound the weights on a curved surface."""

_MOST_CLUSTERS = 16
_POINTS_PER_VARIABLE = 15  # independent points that a cluster needs


def wide_variance(dimension: int) -> float:
    """The variance of the wide samples: as large as leaves them useful in so many dimensions."""
    return float(1 + 4 / np.sqrt(dimension))


@dataclass(frozen=True)
class Bell:
    """A normal density with `variances` along a few `axes`, and `rest` in every other direction."""

    share: float
    centre: Array
    axes: Array
    variances: Array
    rest: float

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Points, as variables by samples."""
        z = rng.standard_normal((len(self.centre), count))
        stretch = (np.sqrt(self.variances) - np.sqrt(self.rest))[:, None]
        along = self.axes @ (stretch * (self.axes.T @ z))
        return self.centre[:, None] + np.sqrt(self.rest) * z + along

    def log_density(self, u: Array, squares: Array) -> Array:
        """ln of the share times the density, less the constant that all normals have."""
        apart = squares - 2 * self.centre @ u + self.centre @ self.centre
        along = self.axes.T @ u - (self.centre @ self.axes)[:, None]
        exponent = apart / self.rest + (1 / self.variances - 1 / self.rest) @ along**2
        log_volume = np.log(self.variances / self.rest).sum() + len(u) * np.log(self.rest)
        return np.log(self.share) - (exponent + log_volume) / 2

    def with_wide_twin(self) -> list["Bell"]:
        """This density, and a wider one whose tails are no lighter than the true ones."""
        wide = wide_variance(len(self.centre))
        twin = replace(
            self,
            share=WIDE_SHARE * self.share,
            variances=np.maximum(wide * self.variances, 1),
            rest=max(wide * self.rest, 1),
        )
        return [replace(self, share=(1 - WIDE_SHARE) * self.share), twin]


Mixture = list[Bell]


def round_bell(share: float, centre: Array, variance: float = 1.0) -> Bell:
    """A density with the same variance in every direction."""
    return Bell(share, centre, np.empty((len(centre), 0)), np.empty(0), variance)


def blend(*parts: tuple[float, Mixture]) -> Mixture:
    """Mixtures together, in these proportions. Empty ones are left out."""
    total = sum(share for share, mixture in parts if mixture)
    merged: dict[int, Bell] = {}  # copies of a bell have the same array for their centre
    for share, mixture in parts:
        for bell in mixture:
            earlier = merged[id(bell.centre)].share if id(bell.centre) in merged else 0
            merged[id(bell.centre)] = replace(bell, share=earlier + bell.share * share / total)
    return list(merged.values())


def _log_densities(mixture: Mixture, u: Array) -> Array:
    squares = np.einsum("ij,ij->j", u, u)
    return np.array([bell.log_density(u, squares) + squares / 2 for bell in mixture])


def sample(mixture: Mixture, rng: np.random.Generator, count: int) -> tuple[Array, Array]:
    """Points of the mixture and of its wide twins, and ln of their importance weights."""
    bells = [each for bell in mixture for each in bell.with_wide_twin()]
    shares = np.array([bell.share for bell in bells])
    counts = rng.multinomial(count, shares / shares.sum())
    u = np.hstack([bell.draw(rng, size) for bell, size in zip(bells, counts, strict=True)])
    terms = _log_densities(bells, u)
    top = terms.max(axis=0)
    return u, -top - np.log(np.exp(terms - top).sum(axis=0))


def reshare(mixture: Mixture, points: Array, weights: Array) -> Mixture:
    """The bells with the shares that best explain these points, less those that explain none."""
    shares = np.array([bell.share for bell in mixture])
    terms = _log_densities(mixture, points) - np.log(shares)[:, None]
    density = np.exp(terms - terms.max(axis=0))
    for _ in range(5):  # expectation and maximisation, stopped short of fitting the noise
        shares *= density @ (weights / (shares @ density + 1e-300))
    kept = np.flatnonzero(shares > 0.003 * shares.max())
    return [replace(mixture[i], share=shares[i] / shares[kept].sum()) for i in kept]


def fit(points: Array, independent: float, rng: np.random.Generator) -> Mixture:
    """A density for each cluster of `points`, which are worth so many `independent` ones."""
    from scipy.cluster.vq import kmeans2

    dimension, count = points.shape
    if not count:
        return []
    clusters = np.clip(independent // (_POINTS_PER_VARIABLE * dimension), 1, _MOST_CLUSTERS)
    clusters = min(int(clusters), len(np.unique(points[0])))
    with warnings.catch_warnings(action="ignore"):  # of an empty cluster, which does no harm
        labels = kmeans2(points.T, clusters, minit="++", rng=rng)[1]
    groups = [points[:, labels == label] for label in np.unique(labels)]
    return [_fit_bell(group, group.shape[1] / count, independent) for group in groups]


def _fit_bell(points: Array, share: float, independent: float) -> Bell:
    """Keeps only the axes whose variances stand out from the noise (Marchenko and Pastur)."""
    dimension, centre = len(points), points.mean(axis=1)
    noise = np.sqrt(dimension / (share * independent))
    if noise > 0.7:
        return round_bell(share, centre)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(points, bias=True)))
    # A cluster is cut off by its neighbours, so it understates the spread.
    variances = np.maximum(variances, 1e-6) * (1 + 1 / dimension)
    typical = np.sort(variances)[dimension // 2]
    plain = np.abs(np.sqrt(variances / typical) - 1) <= 1.2 * noise
    return Bell(share, centre, axes[:, ~plain], variances[~plain], variances[plain].mean())
