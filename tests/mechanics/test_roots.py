"""The root finder on functions that mislead a secant. Each root is known by construction."""

import numpy as np
import pytest
from pytest import approx

from frpopt.mechanics.roots import find_root

ROOTS = np.random.default_rng(0).uniform(0.02, 0.98, 500)
GUESSES = np.random.default_rng(1).uniform(0.01, 3, 500)
AWKWARD = {
    "pole": lambda x: 1 / np.maximum(1 - x, 1e-15) - 1 / (1 - ROOTS),
    "infinite": lambda x: np.where(x < 1, x - ROOTS, np.inf),
    "jump": lambda x: np.where(x > ROOTS, 1e12, 0.01 * x - 1),
    "step": lambda x: np.where(x > ROOTS, 1.0, -1.0),
    "kink": lambda x: x - ROOTS + 1e12 * np.maximum(x - ROOTS - 0.01, 0),
    "exponential": lambda x: np.expm1(90 * (x - ROOTS)),
    "upright": lambda x: np.cbrt(x - ROOTS),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_a_short_step_is_not_taken_for_a_root(name):
    assert find_root(AWKWARD[name], 0.0, 3.0, GUESSES) == approx(ROOTS, rel=1e-8)


def test_the_search_stays_within_its_bracket():
    tried = []

    def above_zero(x):
        tried.append(x)
        return x

    assert find_root(above_zero, 1.0, 2.0, np.array([1, 1.005, 2])) == approx(1, rel=1e-8)
    assert np.min(tried) >= 1 and np.max(tried) <= 2


def test_a_root_does_not_depend_on_its_neighbours():
    def solve(targets):
        return find_root(lambda x: 1 / np.maximum(1 - x, 1e-15) - targets, 0.0, 3.0, 2.0)

    targets = np.array([1.5, 40, 3000])
    assert list(solve(targets)) == [solve(target) for target in targets]
