"""Limit states, and series and parallel systems of them."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError


class Component:
    """One limit state, which is given the variables that it names."""

    def __init__(self, g: Callable[..., Array]) -> None:
        if not callable(g):
            raise InputError(f"a limit state must be a function of the variables, not {g!r}.")
        self.g = g
        parameters = inspect.signature(g).parameters.values()
        if any(p.kind is p.POSITIONAL_ONLY and p.default is p.empty for p in parameters):
            raise InputError("a limit state must take its variables by name.")
        named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
        self.required = [p.name for p in named if p.default is p.empty]
        self._names = {p.name for p in named}
        self._takes_all = any(p.kind is p.VAR_KEYWORD for p in parameters)

    def takes(self, name: str) -> bool:
        """Whether the limit state is given this variable."""
        return self._takes_all or name in self._names

    def evaluate(self, values: Mapping[str, Array]) -> Array:
        """The limit state at these values."""
        given = {name: value for name, value in values.items() if self.takes(name)}
        try:
            return self.g(**given)
        except ValueError as error:
            if "read-only" not in str(error):
                raise
        # It works in place, as in `r -= s`, so it needs full arrays of its own.
        return self.g(
            **dict(zip(given, map(np.array, np.broadcast_arrays(*given.values())), strict=True))
        )

    def leaves(self) -> dict[str, "Component"]:
        """The limit states by name. A lone one has no name."""
        return {"": self}

    def combine(self, margins: Iterator[Array]) -> Array:
        """The margin of the whole from those of its leaves, in order."""
        return next(margins)

    def culprits(self, failed: Iterator[Array]) -> tuple[Array, list[Array]]:
        """Where the whole fails, and where each leaf has a part in that, from where each fails."""
        own = next(failed)
        return own, [own]

    def modes(self) -> list["Node"]:
        """The parts of which any one fails the whole."""
        return [self]


class System:
    """Named limit states or systems that fail together or apart."""

    _join: Any

    def __init__(self, components: Mapping[str, Callable[..., Array]]) -> None:
        if not isinstance(components, Mapping) or not components:
            raise InputError(
                f"{type(self).__name__} needs named limit states, as in {{'bending': g1, ...}}."
            )
        self.parts = {str(name): as_node(g) for name, g in components.items()}
        named = [
            (f"{name}.{inner}" if inner else name, leaf)
            for name, part in self.parts.items()
            for inner, leaf in part.leaves().items()
        ]
        self._leaves = dict(named)
        if len(self._leaves) < len(named) or "" in self._leaves:
            raise InputError("every component of a system needs a name of its own.")

    def __call__(self, **values: Array) -> Array:
        """The system's margin: below zero where it fails."""
        return self.combine(leaf.evaluate(values) for leaf in self._leaves.values())

    def leaves(self) -> dict[str, Component]:
        """The limit states by name; nested names are joined by dots."""
        return self._leaves

    def combine(self, margins: Iterator[Array]) -> Array:
        """The margin of the whole from those of its leaves, in order."""
        return reduce(self._join, [part.combine(margins) for part in self.parts.values()])

    def culprits(self, failed: Iterator[Array]) -> tuple[Array, list[Array]]:
        """Where the whole fails, and where each leaf has a part in that, from where each fails."""
        parts = [part.culprits(failed) for part in self.parts.values()]
        whole = ~reduce(self._join, [~fails for fails, _ in parts])
        return whole, [whole & leaf for _, leaves in parts for leaf in leaves]

    def modes(self) -> list["Node"]:
        """The parts of which any one fails the whole."""
        return [self]


class Series(System):
    """Fails when any of its components does."""

    _join = np.minimum

    def modes(self) -> list["Node"]:
        return [mode for part in self.parts.values() for mode in part.modes()]


class Parallel(System):
    """Fails when all of its components do."""

    _join = np.maximum


Node = Component | System


def as_node(g: Callable[..., Array]) -> Node:
    """A system as it is, and a function as a component."""
    return g if isinstance(g, System) else Component(g)
