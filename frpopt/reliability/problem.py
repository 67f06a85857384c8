"""A reliability problem, and the flat batch of designs on which the methods work."""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from math import prod
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, nearest
from frpopt.reliability.correlation import correlation_root
from frpopt.reliability.distributions.base import Distribution
from frpopt.reliability.distributions.derived import as_distribution
from frpopt.reliability.systems import Component, Node, as_node

PIECE = 16_384
"""Values in one call of g: few enough to stay in the cache, enough to outweigh the call."""

_STEP = 1e-5  # of a finite difference, in standard deviations, so that units play no part


class Problem:
    """A limit state `g`, which fails below zero, and its variables.

    `g` is a function of the variables by name, or a `Series` or `Parallel` system. It is called
    with arrays that broadcast, designs by samples, for any subset of the designs; so whatever
    differs between designs must be a variable. A variable is a distribution, a frozen
    `scipy.stats` distribution or a constant, and array parameters make a batch of that `shape`.
    `correlation` maps pairs of names to Pearson correlations.
    """

    def __init__(
        self,
        g: Callable[..., Array],
        variables: Mapping[str, Any],
        correlation: Mapping[tuple[str, str], Array] | None = None,
    ) -> None:
        if not isinstance(variables, Mapping) or not all(isinstance(n, str) for n in variables):
            raise InputError("variables must map names to distributions or constants.")
        if not isinstance(correlation, Mapping | None):
            raise InputError("correlation must map pairs of names to numbers: {('r', 's'): 0.3}.")
        self.g, self.variables, self.correlation = g, dict(variables), dict(correlation or {})
        self._node = as_node(g)
        _check_names(self._node, self.variables)
        found = {name: as_distribution(value) for name, value in variables.items()}
        self._random = {name: each for name, each in found.items() if each is not None}
        self._constants = {
            name: _constant(name, variables[name]) for name, each in found.items() if each is None
        }
        shapes = {name: each.shape for name, each in (self._random | self._constants).items()}
        shapes |= {str(pair): np.shape(rho) for pair, rho in self.correlation.items()}
        try:
            self.shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
            raise InputError(f"these shapes do not make one batch: {listed}.") from None
        if not prod(self.shape):
            raise InputError("the batch has no designs: an array is empty.")
        self._root = correlation_root(self._random, self.correlation) if correlation else None


def _check_names(node: Node, variables: Mapping[str, Any]) -> None:
    for label, leaf in node.leaves().items():
        for name in leaf.required:
            if name not in variables:
                guess = nearest(name, variables)
                hint = f"Is it {guess!r}?" if guess else "Add it to the variables."
                raise InputError(f"{label or 'g'} takes {name!r}, which is not a variable. {hint}")


def _constant(name: str, value: Any) -> Array:
    array = np.asarray(value)
    if array.dtype == object:
        raise InputError(
            f"variable {name!r} must be a distribution, a frozen scipy.stats distribution such as "
            f"norm(0, 1), or a constant, not {value!r}."
        )
    return array


class Batch:
    """Designs in a row, seen from the space of independent standard normals.

    Points `u` have the shape (designs, variables, samples), where one design stands for all.
    """

    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"expected a Problem(g, variables), not {problem!r}.")

        def column(values: Array) -> Array:
            return _read_only(np.broadcast_to(values, problem.shape).reshape(-1, 1))

        def shared_or_column(values: Array) -> Array:
            return values.flat[0] if np.all(values == values.flat[0]) else column(values)

        self.shape = problem.shape
        self.node = problem._node
        self.survival = False
        self.random: dict[str, Distribution] = {
            name: each.map_parameters(shared_or_column) for name, each in problem._random.items()
        }
        self.constants = {
            name: column(value) if value.ndim else value[()]
            for name, value in problem._constants.items()
        }
        self.correlated = {name for pair in problem.correlation for name in pair}
        self.dimension = n = len(self.random)
        self.root = problem._root
        if self.root is not None and self.root.ndim > 2:
            self.root = np.broadcast_to(self.root, (*self.shape, n, n)).reshape(-1, n, n)
        self.size = prod(self.shape)
        self._slots = np.arange(self.size)
        self._counts = np.zeros(self.size, dtype=np.int64)

    def take(self, rows: Array) -> "Batch":
        """Some of the designs. Their evaluations count towards this batch's."""
        part = copy(self)
        part.random = {
            name: each.map_parameters(lambda values: values[rows])
            for name, each in self.random.items()
        }
        part.constants = {
            name: _read_only(value[rows]) if np.ndim(value) else value
            for name, value in self.constants.items()
        }
        if self.root is not None and self.root.ndim > 2:
            part.root = self.root[rows]
        part._slots = self._slots[rows]
        part.size = len(part._slots)
        return part

    def detach(self, rows: Array) -> "Batch":
        """Some of the designs, with a new count of evaluations."""
        part = self.take(rows)
        part._slots, part._counts = np.arange(part.size), np.zeros(part.size, dtype=np.int64)
        return part

    def pieces(self, samples: int) -> Iterator[tuple[slice, "Batch"]]:
        """Runs of designs that fill one call of g with this many samples each."""
        step = max(1, PIECE // samples)
        for first in range(0, self.size, step):
            rows = slice(first, first + step)
            yield rows, self if step >= self.size else self.take(rows)

    def about(self, node: Node, survival: bool = False) -> "Batch":
        """The same designs, seeking the failure of `node`, or else its survival."""
        other = copy(self)
        other.node, other.survival = node, survival
        return other

    @property
    def evaluations(self) -> Array:
        """The number of points at which each design has been evaluated."""
        return self._counts[self._slots]

    @property
    def certain(self) -> Array:
        """The designs that have no scatter at all."""
        certain = np.ones(self.size, dtype=bool)
        for each in self.random.values():
            certain &= np.ravel(each.std == 0)
        return certain

    def correlate(self, u: Array) -> Array:
        """The correlated normals behind the variables."""
        return u if self.root is None else self.root @ u

    def physical(self, u: Array) -> dict[str, Array]:
        """The random variables at the points `u`."""
        z = self.correlate(u)
        with np.errstate(all="ignore"):
            return {
                name: each.from_normal(z[:, i])
                for i, (name, each) in enumerate(self.random.items())
            }

    def components(self, values: Mapping[str, Array], samples: int) -> list[Array]:
        """Every leaf's limit state, designs by samples, at these values of the random variables."""
        np.add.at(self._counts, self._slots, samples)
        values = self.constants | {name: _read_only(each) for name, each in values.items()}
        shape = (self.size, samples)
        with np.errstate(all="ignore"):
            return [_margin(leaf, values, shape) for leaf in self.node.leaves().values()]

    def margin(self, u: Array) -> Array:
        """The limit state at the points `u`."""
        return self.node.combine(iter(self.components(self.physical(u), u.shape[-1])))

    def level(self, margin: Array) -> Array:
        """A margin that is negative exactly in the event sought. NaN counts as failure."""
        margin = np.where(np.isnan(margin), -np.inf, margin)
        return -margin - np.finfo(float).tiny if self.survival else margin

    def hits(self, u: Array) -> Array:
        """Whether the points `u` lie in the event sought."""
        return (self.margin(u) >= 0) == self.survival

    def slope(self, u: Array) -> tuple[Array, Array]:
        """The margin at one point a design, and its gradient in the correlated normals."""
        z, n = self.correlate(u[..., None])[..., 0], self.dimension
        values = {}
        with np.errstate(all="ignore"):
            for i, (name, each) in enumerate(self.random.items()):
                # Column order keeps NumPy's inner loops long when there are few variables.
                values[name] = x = np.empty((self.size, n + 1), order="F")
                x[:] = each.from_normal(z[:, i, None])
                x[:, i + 1, None] = each.from_normal(z[:, i, None] + _STEP)
            g = self.node.combine(iter(self.components(values, n + 1)))
            return g[:, 0], (g[:, 1:] - g[:, :1]) / _STEP


def _read_only(values: Array) -> Array:
    """Components and designs share their arrays, so no limit state may change one."""
    values.flags.writeable = False
    return values


def _margin(leaf: Component, values: Mapping[str, Array], shape: tuple[int, int]) -> Array:
    """A limit state's values, designs by samples. It is refused if it mixes the samples."""
    margin = np.asarray(leaf.evaluate(values))
    if margin.dtype.kind not in "fiu":
        raise InputError(
            f"a limit state must return real numbers that are negative at failure, such as r - s, "
            f"not values of type {margin.dtype}."
        )
    if margin.shape == shape:
        return margin.astype(float, copy=False)
    fits = margin.ndim <= 2 and all(
        size in (1, wanted) for size, wanted in zip(margin.shape[::-1], shape[::-1], strict=False)
    )
    if fits and shape[1] > 1 and margin.shape[-1:] != shape[1:]:
        # One value for many samples is right only if each sample gives it when alone.
        for one in (slice(1), slice(-1, None)):
            alone = {name: x[:, one] if np.ndim(x) else x for name, x in values.items()}
            fits &= np.allclose(leaf.evaluate(alone), margin, atol=0, equal_nan=True)
    if not fits:
        raise InputError(
            f"a limit state returned the shape {margin.shape} for {shape[0]} designs by {shape[1]} "
            "samples. It must work element by element (np.minimum, not np.min), and take every "
            "array as a variable."
        )
    return np.broadcast_to(margin.astype(float), shape)
