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
    """Where an increasing `function` crosses zero, or the end of the bracket that comes nearest.

    Secant steps from a positive `guess`, kept inside the bracket. Each element stops by itself,
    so that its root does not depend on its neighbours. SciPy's array solvers need the whole
    bracket evaluated and take several times as long from a good guess.
    """
    ceiling, near = high, np.sqrt(tolerance)
    x = np.minimum(np.maximum(guess, low), high)
    value = function(x)
    following = np.minimum(np.maximum(x * (1 - 0.01 * np.sign(value)), low), high)
    done = np.isnan(value) | (following == x)
    ceiling_tried, wary = x == ceiling, np.False_
    low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
    for step in range(_MAX_STEPS):
        if np.all(done):
            break
        last, last_value = x, value
        x = following
        value = function(x)
        ceiling_tried = ceiling_tried | (x == ceiling)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        size, chord = np.abs(x), x - last
        with np.errstate(all="ignore"):
            proposal = x - value * chord / (value - last_value)
        inside = (proposal >= low) & (proposal <= high)
        if step >= _FREE_STEPS and step % 2:
            inside = inside & (np.abs(proposal - x) <= near * size)
        if not np.all(inside | done):
            untried = (high == ceiling) & ~ceiling_tried
            fallback = np.where(value == 0, x, np.where(untried, ceiling, (low + high) / 2))
            proposal = np.where(inside, proposal, fallback)
        settled = ~(np.abs(proposal - x) > tolerance * size)
        # A long chord to a pole or a jump is steep, so its short step is no sign of a root.
        # Then only a change of sign will do: step just past the supposed root, and look.
        doubtful = settled & ~done & (wary | (np.abs(chord) > near * size))
        if np.any(doubtful):
            doubtful = doubtful & (value != 0) & (high - low > 4 * tolerance * size)
            past = np.clip(x - 2 * tolerance * size * np.sign(value), low, high)
            proposal = np.where(doubtful, past, proposal)
            settled, wary = settled & ~doubtful, wary | doubtful
        following = np.where(done, x, proposal)
        done = done | settled
    return np.where(np.isnan(value), np.nan, following)
