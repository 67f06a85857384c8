"""The settings that the methods share, and the random numbers that follow from a seed."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from frpopt.core.errors import InputError


def whole(name: str, value: Any, least: int) -> int:
    """A setting that must be a whole number; 1e6 will do."""
    exact = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def checked_cov(value: Any) -> float:
    """The target for the COV of a probability."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"target_cov must lie between 0 and 1, such as 0.05, not {value!r}.")
    return float(value)


def checked_budget(value: Any) -> int:
    """The most evaluations for one design."""
    return whole("max_evaluations", value, 10_000)


def is_quick(target_cov: float) -> bool:
    """Whether the target is that of a large study, which cannot afford to look twice."""
    return target_cov > 0.035


def stream(seed: int, purpose: str, number: int = 0) -> np.random.Generator:
    """Random numbers that belong to a step of the work, and so to no design and no worker."""
    key = (number, *purpose.encode())
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
