"""Roots of many increasing functions at once."""

from collections.abc import Callable

import numpy as np

from frpopt.core.arrays import Array

_FREE_STEPS = 8
"""After this many secant steps, every other step halves the bracket."""
_MAX_STEPS = 110


def find_root(
    function: Callable[[Array], Array],
    low: Array,
    high: Array,
    guess: Array,
    tolerance: float = 1e-9,
) -> Array:
    """Where an increasing `function` crosses zero, or `high` if it stays below zero.

    Secant steps from a positive `guess`, kept inside the bracket. Each element stops by itself,
    so that its root does not depend on its neighbours. SciPy's array solvers need the whole
    bracket evaluated and take several times as long from a good guess.
    """
    ceiling = high
    x = np.minimum(np.maximum(guess, low), high)
    value = function(x)
    following = np.minimum(x * (1 - 0.01 * np.sign(value)), high)
    done = np.isnan(value) | (following == x)
    ceiling_tried = x == ceiling
    for step in range(_MAX_STEPS):
        if np.all(done):
            break
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        last, last_value = x, value
        x = following
        value = function(x)
        ceiling_tried = ceiling_tried | (x == ceiling)
        below, above = np.where(value < 0, x, low), np.where(value > 0, x, high)
        with np.errstate(all="ignore"):
            proposal = x - value * (x - last) / (value - last_value)
        inside = (proposal >= below) & (proposal <= above)
        if step >= _FREE_STEPS and step % 2:
            inside = inside & (value == 0)
        if not np.all(inside | done):
            untried = (above == ceiling) & ~ceiling_tried
            proposal = np.where(inside, proposal, np.where(untried, ceiling, (below + above) / 2))
        following = np.where(done, x, proposal)
        done = done | ~(np.abs(following - x) > tolerance * np.abs(x))
    return np.where(np.isnan(value), np.nan, following)
