"""Clauses as data: each formula knows where it comes from, and can show its working."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Literal, ParamSpec, TypeVar

from frpopt.core.arrays import Array

P = ParamSpec("P")
R = TypeVar("R")

Standing = Literal["implemented", "parent", "secondary", "input", "not-computable"]
"""A rule is read from the standard; or is the parent code's, or from a secondary source, and not
checked against its text; or its result is a column of the table; or it yields no number."""


@dataclass(frozen=True)
class Clause:
    """A row of a code's coverage table."""

    reference: str
    subject: str
    standing: Standing = "implemented"
    remark: str = ""


@dataclass(frozen=True)
class Step:
    """A line of a calculation sheet. Values are in N, mm and MPa; `unit` is how to show them."""

    symbol: str
    value: object
    unit: str
    meaning: str
    reference: str = ""
    inputs: Mapping[str, object] = field(default_factory=dict)
    formula: Callable[..., object] | None = None


_STEPS: ContextVar[list[Step] | None] = ContextVar("steps", default=None)


def _sheet() -> list[Step] | None:
    """A plug-in's clauses are copied to workers with all that they name, and `_STEPS` cannot be."""
    return _STEPS.get()


def clause(
    reference: str, symbol: str, unit: str = "", *, standing: Standing = "implemented"
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Marks a pure function of arrays as a clause. Its docstring's first line is its subject."""

    def mark(formula: Callable[P, R]) -> Callable[P, R]:
        subject = (inspect.getdoc(formula) or formula.__name__).splitlines()[0].rstrip(".")

        @wraps(formula)
        def traced(*args: P.args, **kwargs: P.kwargs) -> R:
            value = formula(*args, **kwargs)
            if (steps := _sheet()) is not None:
                inputs = inspect.signature(formula).bind(*args, **kwargs).arguments
                steps.append(Step(symbol, value, unit, subject, reference, inputs, formula))
            return value

        traced.clause = Clause(reference, subject, standing)  # type: ignore[attr-defined]
        return traced

    return mark


def is_recording() -> bool:
    """Whether working that only a calculation sheet needs is worth computing."""
    return _sheet() is not None


def show(symbol: str, value: Array, unit: str, meaning: str) -> Array:
    """Puts an intermediate value on the calculation sheet, and returns it."""
    if (steps := _sheet()) is not None:
        steps.append(Step(symbol, value, unit, meaning))
    return value


@contextmanager
def recording(steps: list[Step] | None) -> Iterator[None]:
    """Collects the working into `steps`. None hides it, as for the trials of an iteration."""
    token = _STEPS.set(steps)
    try:
        yield
    finally:
        _STEPS.reset(token)
