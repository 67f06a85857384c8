"""The index of a system whose components are planes in normal space."""

from collections.abc import Iterator
from functools import cache
from itertools import count

import numpy as np
from scipy import special

from frpopt.core.arrays import Array
from frpopt.reliability.systems import Component, Node, Series

Path = list[tuple[int, bool]]
"""Some components by number, each with whether it has failed."""

_DESIGNS = 256  # at once, to bound the memory
_CERTAIN = 1e3  # stands for an infinite index


def _paths(node: Node, failed: bool, numbers: Iterator[int]) -> list[Path]:
    """Disjoint events that together make up the failure of `node`, or its survival."""
    if isinstance(node, Component):
        return [[(next(numbers), failed)]]
    any_one_decides = isinstance(node, Series) == failed
    decided: list[Path] = []
    still_open: list[Path] = [[]]
    for part in node.parts.values():
        own = [next(numbers) for _ in part.leaves()]
        if any_one_decides:
            decided += [a + b for a in still_open for b in _paths(part, failed, iter(own))]
        passes = _paths(part, failed != any_one_decides, iter(own))
        still_open = [a + b for a in still_open for b in passes]
    return decided if any_one_decides else still_open


@cache
def _rule(dimension: int) -> tuple[Array, Array]:
    """Points of the unit cube, and their weights."""
    if dimension == 0:
        return np.empty((0, 1)), np.ones(1)
    if dimension == 1:
        nodes, weights = special.roots_legendre(48)
        return (nodes[None] + 1) / 2, weights / 2
    from scipy.stats import qmc

    size = 1024
    return qmc.Sobol(dimension, scramble=False).random(size).T + 0.5 / size, np.full(size, 1 / size)


def _multipliers(beta: Array, correlation: Array) -> Array:
    """Roughly how hard each plane presses on the nearest point that is beyond them all."""
    pressure = np.zeros_like(beta)
    for _ in range(10):
        for i in range(beta.shape[1]):
            short = beta[:, i] - (correlation[:, i] * pressure).sum(axis=1)
            pressure[:, i] = np.clip(pressure[:, i] + short, 0, 40)
    return pressure


def _log_orthant(beta: Array, normal: Array) -> Array:
    """ln P(normal·u > β for every plane), by Genz's conditioning with the rarest plane first.

    Each draw is tilted towards the planes still to come, which keeps far tails accurate.
    """
    order = np.argsort(-beta, axis=1)
    beta = np.take_along_axis(beta, order, axis=1)
    normal = np.take_along_axis(normal, order[..., None], axis=1)
    planes = beta.shape[1]
    correlation = normal @ np.swapaxes(normal, 1, 2) * (1 - 1e-10)
    correlation[:, range(planes), range(planes)] = 1
    lower = np.linalg.cholesky(correlation)
    tilt = np.einsum("djk,dj->dk", np.tril(lower, -1), _multipliers(beta, correlation))
    points, weights = _rule(planes - 1)
    drawn: list[Array] = []
    total = np.zeros((len(beta), len(weights)))
    for i in range(planes):
        known = sum(lower[:, i, j, None] * value for j, value in enumerate(drawn))
        shift = tilt[:, i, None]
        log_p = special.log_ndtr((known - beta[:, i, None]) / lower[:, i, i, None] + shift)
        total += log_p
        if i < planes - 1:
            drawn.append(shift - special.ndtri_exp(np.log(points[i]) + log_p))
            total += shift * (shift / 2 - drawn[-1])
    return special.logsumexp(total, axis=1, b=weights)


def _log_probability(node: Node, failed: bool, beta: Array, normal: Array) -> Array:
    terms = []
    for path in _paths(node, failed, count()):
        numbers = [number for number, _ in path]
        sign = np.array([1.0 if fails else -1.0 for _, fails in path])
        terms.append(_log_orthant(sign * beta[:, numbers], sign[:, None] * normal[:, numbers]))
    return np.minimum(np.logaddexp.reduce(terms, axis=0), 0)


def system_index(node: Node, beta: Array, normal: Array) -> Array:
    """The system's index from its components' indices and unit normals."""
    by_sign = node.combine(iter(beta.T))
    if beta.shape[1] == 1:
        return by_sign
    if len(beta) > _DESIGNS:
        parts = [slice(first, first + _DESIGNS) for first in range(0, len(beta), _DESIGNS)]
        return np.concatenate([system_index(node, beta[rows], normal[rows]) for rows in parts])
    normal = np.where(np.isfinite(beta)[..., None], np.nan_to_num(normal), 0)
    bounded = np.clip(np.nan_to_num(beta), -_CERTAIN, _CERTAIN)
    index = -special.ndtri_exp(_log_probability(node, True, bounded, normal))
    if (likely := index < 0).any():  # the smaller probability is the accurate one
        log_safe = _log_probability(node, False, bounded[likely], normal[likely])
        index[likely] = special.ndtri_exp(log_safe)
    return np.where(np.abs(by_sign) < _CERTAIN / 2, index, by_sign)
