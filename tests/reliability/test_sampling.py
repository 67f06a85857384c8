import tracemalloc

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from benchmarks import hard_problems
from benchmarks.hard_problems import CASES, MOST_EVALUATIONS, TOLERANCE
from frpopt import parallel
from frpopt.reliability import (
    Normal,
    Problem,
    analyse,
    form,
    importance_sampling,
    monte_carlo,
    subset_simulation,
)

Z = Normal(0, std=1)


def plane(beta):
    return Problem(lambda x, beta: beta - x, {"x": Z, "beta": beta})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CASES)
def test_analyse_solves_a_hard_problem(name):
    result = analyse(CASES[name].problem, seed=11)
    assert result["converged"]
    assert float(result["beta"]) == pytest.approx(CASES[name].beta, abs=TOLERANCE)
    assert result["evaluations"] <= MOST_EVALUATIONS


@pytest.mark.parametrize("name", hard_problems.MADE_HERE)
def test_the_effort_of_a_study_keeps_the_protection(name):
    result = analyse(CASES[name].problem, seed=12, target_cov=0.05)
    assert float(result["beta"]) == pytest.approx(CASES[name].beta, abs=TOLERANCE)


@pytest.mark.slow
def test_acceptance_over_many_seeds():
    assert all(row["ratio"] >= row["target"] for row in hard_problems.run())


@pytest.mark.parametrize("name", ["RP63", "far but vast", "a bowl"])
def test_importance_sampling_admits_what_it_misses(name):
    assert not importance_sampling(CASES[name].problem, max_evaluations=60_000)["converged"]


@pytest.mark.parametrize("method", [analyse, importance_sampling, subset_simulation])
@pytest.mark.parametrize("name", ["a corner of five", "a bowl"])
def test_a_small_budget_is_kept_and_its_shortfall_stated(method, name):
    result = method(CASES[name].problem, target_cov=0.005, max_evaluations=20_000)
    assert result["evaluations"] <= 20_000
    assert not result["converged"] and result["status"] != "ok"


def test_only_doubtful_designs_pay_and_every_evaluation_is_counted():
    seen = np.zeros(2, dtype=int)

    def g(row, **x):
        margin = 5 - x["x0"] - 0.12 * row * sum(x[f"x{i}"] ** 2 for i in range(1, 10))
        np.add.at(seen, row[:, 0], margin.shape[1])
        return margin

    problem = Problem(g, {f"x{i}": Z for i in range(10)} | {"row": np.arange(2)})
    with parallel.execution(workers=1):
        result = analyse(problem, target_cov=0.05)
    assert list(result["method"]) == ["importance-sampling", "adaptive-importance-sampling"]
    assert list(result["evaluations"]) == list(seen)
    assert seen[0] < 6000 < seen[1]


def test_indices_beyond_the_range_of_a_probability():
    result = analyse(plane(np.array([-45, -9, 9, 45])), target_cov=0.05)
    assert result["converged"].all()
    assert result["beta"].values == pytest.approx([-45, -9, 9, 45], abs=0.02)


@pytest.mark.parametrize("name", ["RP25", "RP63", "RP75"])
def test_subset_simulation(name):
    result = subset_simulation(CASES[name].problem, target_cov=0.1)
    assert float(result["beta"]) == pytest.approx(CASES[name].beta, abs=0.08)


def test_no_failure_gives_a_bound():
    variables = {"r": Normal(10, std=1), "s": Normal(2, std=1)}
    result = monte_carlo(Problem(lambda r, s: r - s, variables), samples=10_000)
    assert (result["pf"], result["beta"], result["converged"]) == (0, np.inf, False)
    assert float(result["pf_high"]) == pytest.approx(2.995e-4, rel=1e-3)


def test_the_crude_interval_is_the_exact_binomial_one():
    result = monte_carlo(plane(2), samples=70_001)
    exact = stats.binomtest(round(float(result["pf"]) * 70_001), 70_001).proportion_ci()
    assert (float(result["pf_low"]), float(result["pf_high"])) == pytest.approx(exact)


def test_designs_share_their_samples_however_the_work_is_split():
    betas = np.linspace(1, 1.001, 90)
    pf = monte_carlo(plane(betas), samples=200_000)["pf"].values
    assert (np.diff(pf) <= 0).all()
    assert pf[-1] == monte_carlo(plane(betas[-1]), samples=200_000)["pf"]


def test_memory_is_flat_in_the_samples():
    monte_carlo(plane(3), samples=10)
    with parallel.execution(workers=1):
        tracemalloc.start()
        monte_carlo(plane(3), samples=10_000_000)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 4e6  # the samples alone would take 80 MB


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: monte_carlo(plane(np.ones(10_000)), samples=10**6),
        lambda: monte_carlo(plane(1), samples=10**11),
        lambda: analyse(plane(np.ones(10**6))),
        lambda: form(plane(np.ones(10**6))),
    ],
)
def test_large_work_makes_a_few_hundred_tasks(attempt, monkeypatch):
    def count_blocks(work, shared, blocks, *, label):
        raise StopIteration(len(blocks))

    monkeypatch.setattr(parallel, "map_blocks", count_blocks)
    with pytest.raises(StopIteration) as counted:
        attempt()
    assert 100 <= counted.value.value <= 256


def test_workers_do_not_change_the_result():
    problem, results = plane(np.linspace(2, 5, 600)), []
    for workers in (1, 2):
        with parallel.execution(workers=workers):
            results.append(analyse(problem, seed=3, target_cov=0.1))
    xr.testing.assert_identical(*results)
