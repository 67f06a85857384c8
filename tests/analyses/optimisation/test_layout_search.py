"""The search on problems whose answers are known without it."""

import numpy as np
import pytest

from frpopt.analyses.optimisation.found import Front, rows_of
from frpopt.analyses.optimisation.search import search

COUNTS, SIZES = np.arange(2, 9), np.array([12, 16, 20, 25])


class LeastArea:
    """From 2 to 8 bars of four sizes, with any number of choices that do not matter."""

    leading = (0, 1)

    def __init__(self, needed, idle=()):
        self.needed, self.shape, self.seen = needed, (7, 4, *idle), []

    def evaluate(self, x):
        self.seen += map(tuple, x)
        area = COUNTS[x[:, 0]] * np.pi / 4 * SIZES[x[:, 1]] ** 2
        return area[:, None], np.maximum(1 - area / self.needed, 0)


class Bowl:
    """Least x + 2y + 3z + w with x y z w >= 5000, beside the sum of the reciprocals."""

    shape, leading = (20, 20, 20, 20), (0, 1)

    def __init__(self, objectives):
        self.objectives = objectives

    def evaluate(self, x):
        v = x + 1.0
        scores = np.column_stack([v @ [1, 2, 3, 1.1], (1 / v).sum(axis=1)])
        return scores[:, : self.objectives], np.maximum(1 - v.prod(axis=1) / 5000, 0)


def every_feasible(problem):
    scores, violation = problem.evaluate(rows_of(np.arange(20**4), problem.shape))
    return scores[violation == 0]


@pytest.mark.parametrize("idle", [(), (10, 10, 10)])
def test_least_area_of_1000_is_five_bars_of_16(idle):
    problem = LeastArea(1000, idle)
    found = search(problem, 1, 600, [0])
    assert (COUNTS[found.best[0]], SIZES[found.best[1]]) == (5, 16)
    assert found.front.scores[0, 0] == pytest.approx(1005.31, abs=0.01)
    assert found.proven == (not idle)
    assert found.evaluations == len(problem.seen) == len(set(problem.seen)) <= 600


@pytest.mark.parametrize("idle", [(), (10, 10, 10)])
def test_with_nothing_feasible_the_nearest_is_eight_bars_of_25(idle):
    found = search(LeastArea(5000, idle), 1, 600, [0])
    assert len(found.front) == 0
    assert (COUNTS[found.best[0]], SIZES[found.best[1]]) == (8, 25)
    assert found.violation == pytest.approx(1 - 3927 / 5000, abs=1e-4)


def test_a_seed_of_zero_repeats_exactly_and_another_differs():
    first, again, other = (LeastArea(1000, (10, 10, 10)) for _ in range(3))
    for problem, seed in ((first, 0), (again, 0), (other, 1)):
        search(problem, 1, 300, [seed])
    assert first.seen == again.seen != other.seen


def test_the_search_finds_a_constrained_optimum_with_a_few_percent_of_the_points():
    least = every_feasible(Bowl(1)).min()
    found = [search(Bowl(1), 1, 3000, [seed]).front.scores[0, 0] for seed in range(3)]
    assert found == pytest.approx([least] * 3, rel=0.005)


def test_nsga_ii_comes_close_to_the_whole_front():
    feasible = every_feasible(Bowl(2))
    front = search(Bowl(2), 2, 8000, [0]).front.scores
    for most in (60, 80, 100, 130):
        best, found = (scores[scores[:, 0] <= most, 1].min() for scores in (feasible, front))
        assert found == pytest.approx(best, rel=0.02)


def test_a_front_keeps_what_nothing_betters_and_the_first_of_equals():
    scores = np.array([[3, 1], [1, 3], [2, 2], [2, 3], [2, 2], [3, 3.0]])
    front = Front.of(np.arange(6)[::-1, None], scores)
    assert front.x.ravel().tolist() == [4, 1, 5]
    assert front.betters(scores).tolist() == [False, False, False, True, False, True]
