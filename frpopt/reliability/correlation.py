"""The Nataf model: Pearson correlations become those of the underlying normals."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.reliability.distributions.base import NODES, WEIGHTS, Distribution, at_nodes
from frpopt.reliability.distributions.families import bisect

_ORDERS = np.arange(1, 41)
_HERMITE = special.eval_hermitenorm(_ORDERS, NODES[:, None]) / np.sqrt(special.factorial(_ORDERS))
_ROUNDING = 1e-9


def _expansion(variable: Distribution) -> Array:
    """Hermite coefficients of the standardised variable. A constant counts as a normal."""
    terms = (at_nodes(variable, variable.shape) * WEIGHTS) @ _HERMITE
    terms = np.where(np.asarray(variable.std == 0)[..., None], _ORDERS == 1, terms)
    return terms / np.linalg.norm(terms, axis=-1, keepdims=True)


def normal_correlation(first: Distribution, second: Distribution, pearson: Array) -> Array:
    """The correlation of two normals that gives these variables the correlation `pearson`."""
    with np.errstate(all="ignore"):
        products = np.moveaxis(_expansion(first) * _expansion(second), -1, 0)
    if not all(np.isfinite(each).all() for each in (first.std, second.std, products)):
        raise InputError("a Pearson correlation needs variables of finite variance.")

    def reached(rho: Array) -> Array:  # Mehler's formula
        return rho * np.polynomial.polynomial.polyval(rho, products, tensor=False)

    pearson, least, most = np.broadcast_arrays(pearson, reached(-1.0), reached(1.0))
    outside = (pearson < least - _ROUNDING) | (pearson > most + _ROUNDING)
    if outside.any():
        raise InputError(
            f"these two distributions cannot have a correlation of {pearson[outside][0]:g}. "
            f"It must lie between {least[outside][0]:.3f} and {most[outside][0]:.3f}."
        )
    return bisect(reached, pearson, -1, 1)


def _checked(pair: tuple[str, str], value: Array, random: Mapping[str, Distribution]) -> Array:
    if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
        raise InputError("the key must be a pair of two different names, such as ('r', 's').")
    for name in pair:
        if name not in random:
            raise InputError(unknown("random variable", str(name), random))
    try:
        pearson = np.asarray(value, dtype=float)
        np.broadcast_shapes(pearson.shape, *(random[name].shape for name in pair))
    except (TypeError, ValueError):
        raise InputError("give a number, or an array that fits the batch.") from None
    if not np.all(np.abs(pearson) <= 1):
        raise InputError("it must lie between -1 and 1.")
    return pearson


def correlation_root(
    random: Mapping[str, Distribution], correlation: Mapping[tuple[str, str], Array]
) -> Array:
    """The symmetric matrix that turns independent normals into the correlated ones.

    Unlike a Cholesky factor, it allows a correlation of 1 and ignores the order of the variables.
    """
    entries: dict[tuple[int, int], Array] = {}
    names = list(random)
    for pair, value in correlation.items():
        try:
            pearson = _checked(pair, value, random)
            if pair[::-1] in correlation and np.any(correlation[pair[::-1]] != pearson):
                raise InputError("it is given twice, with different values.")
            rho = normal_correlation(random[pair[0]], random[pair[1]], pearson)
        except InputError as error:
            raise InputError(f"correlation {pair!r}: {error}") from None
        entries[names.index(pair[0]), names.index(pair[1])] = rho
    shape = np.broadcast_shapes(*(rho.shape for rho in entries.values()))
    matrix = np.tile(np.eye(len(names)), (*shape, 1, 1))
    for (i, j), rho in entries.items():
        matrix[..., i, j] = matrix[..., j, i] = rho
    values, vectors = np.linalg.eigh(matrix)
    if values.min(initial=0) < -_ROUNDING:
        raise InputError(
            "the correlations contradict each other: the matrix of the underlying normals is not "
            f"positive definite (least eigenvalue {values.min():.3g}). Weaken some of them."
        )
    return (vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ np.swapaxes(vectors, -1, -2)
