"""What every method owes its caller, including the cases that other libraries got wrong."""

from functools import partial

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from frpopt.core.errors import InputError
from frpopt.reliability import (
    Gamma,
    Gumbel,
    Lognormal,
    Maximum,
    Normal,
    Parallel,
    Problem,
    Series,
    Uniform,
    analyse,
    form,
    importance_sampling,
    monte_carlo,
    sorm,
    subset_simulation,
)

SAMPLERS = {
    "monte_carlo": partial(monte_carlo, samples=100_000),
    "importance_sampling": partial(importance_sampling, target_cov=0.05),
    "subset_simulation": partial(subset_simulation, target_cov=0.1),
    "analyse": partial(analyse, target_cov=0.05),
}
METHODS = {"form": form, "sorm": sorm} | SAMPLERS
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
every_sampler = pytest.mark.parametrize("method", SAMPLERS.values(), ids=SAMPLERS)
pytestmark = pytest.mark.filterwarnings("error")
Z = Normal(0, std=1)


def margin(r, s, correlation=None):
    return Problem(lambda r, s: r - s, {"r": r, "s": s}, correlation)


def assert_index(result, exact):
    assert result["converged"].all(), result["status"].values
    assert (abs(result["beta"] - exact) <= 4 * result.get("beta_error", 1e-6)).all()


@every_method
def test_the_mean_may_fail_and_a_variable_may_have_no_scatter(method):
    assert_index(method(margin(Normal(5, std=1), Normal([10, 5], std=2))), [-np.sqrt(5), 0])
    assert_index(method(margin(Normal(10, std=2), Normal(5, std=0))), 2.5)


@every_method
def test_nothing_can_fail(method):
    result = method(margin(Uniform(low=2, high=3), Uniform(low=0, high=1)))
    assert (result["pf"], result["beta"], result["converged"]) == (0, np.inf, False)
    assert result["status"].item().startswith("no ")


@every_method
def test_everything_fails(method):
    assert method(margin(Normal(2, std=1), Normal(20, std=1)))["pf"] == 1
    assert method(margin(Uniform(low=0, high=1), Uniform(low=2, high=3)))["pf"] == 1


@every_method
@pytest.mark.parametrize("demand", [2, Normal(2, std=0)])
def test_designs_with_no_scatter_are_certain(method, demand):
    result = method(margin(np.array([-2, 0, 2, 3]), demand))
    assert list(result["pf"]) == [1, 1, 0, 0]
    assert result["converged"].all()


@every_method
def test_correlated_lognormals(method):
    problem = margin(Lognormal(2, cov=0.3), Lognormal(1, cov=0.3), {("r", "s"): 0.5})
    assert_index(method(problem), np.log(2) / np.sqrt(2 * np.log(1.09) * (1 - 0.510769)))


@every_method
@pytest.mark.parametrize(
    ("load", "pf"),
    [
        (stats.expon(scale=[1, 2]), np.exp([-6, -3])),
        (Gamma([1, 2], cov=1), np.exp([-6, -3])),
        (Maximum(stats.expon(), [0.5, 9]), 1 - (1 - np.exp(-6)) ** np.array([0.5, 9])),
    ],
)
def test_other_distributions_in_a_batch(method, load, pf):
    assert_index(method(margin(6, load)), stats.norm.isf(pf))


@every_method
def test_a_batch_keeps_its_shape_and_equals_its_members(method):
    strength = np.array([1.0, 1.2, 0.3])

    def problem(row, cov):
        modes = {
            "a": lambda r, s, row: strength[row] * r - s,
            "b": lambda **x: 2.2 - x["s"] * (1 + 0.1 * x["z"]),
        }
        variables = {"r": Lognormal(2, cov=cov), "s": Gumbel(1, cov=0.25), "z": Z, "row": row}
        return Problem(Series(modes), variables)

    whole = method(problem(np.arange(3), np.array([[0.0], [0.2]])))
    assert whole["beta"].shape == (2, 3)
    for i, j in ((0, 1), (1, 0), (1, 2)):
        alone = method(problem(j, [0, 0.2][i]))
        xr.testing.assert_allclose(whole.isel(dim_0=i, dim_1=j), alone, rtol=1e-6)


@every_method
def test_a_limit_state_may_work_in_place(method):
    def g(r, s, k):
        r *= k
        s -= 1
        return r - s

    variables = {"r": Normal(4, std=1), "s": Normal(2, std=0), "k": np.array([1.0, 0.5, 1.0])}
    assert_index(method(Problem(g, variables)), [3, 2, 3])


@every_method
def test_a_result_survives_a_file(method, tmp_path):
    seed = {} if method in (form, sorm) else {"seed": 2**100}
    result = method(Problem(Series({"a/b": lambda x: 2 - x}), {"x": Normal([0, 1], std=1)}), **seed)
    result.to_netcdf(tmp_path / "result.nc", engine="h5netcdf")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "result.nc"), result)


@every_sampler
def test_a_seed_fixes_the_result(method):
    problem = margin(Normal(4, std=1), Normal(1, std=1))
    first, again, other = (method(problem, seed=seed) for seed in (0, 0, 2**64))
    xr.testing.assert_identical(first, again)
    assert first["pf"] != other["pf"]


@every_sampler
def test_nan_is_counted_as_failure_and_reported(method):
    result = method(Problem(lambda a, b: 3 - a + 0 * np.sqrt(2 - b), {"a": Z, "b": Z}))
    assert float(result["pf"]) == pytest.approx(0.00135 + 0.02275, rel=0.25)
    assert result["nan_samples"] > 0 and "NaN" in result["status"].item()
    assert not result["converged"]


@every_method
def test_a_limit_state_that_is_always_nan_is_never_safe(method):
    result = method(Problem(lambda a: a * np.nan, {"a": Z}))
    assert not result["converged"] and not result["pf"] < 1
    assert "NaN" in result["status"].item()


@every_sampler
def test_components_share_the_failures(method):
    pair = Parallel({"b": lambda b: 1 - b, "c": lambda c: 2 - c})
    result = method(
        Problem(Series({"a": lambda a: 2.3 - a, "pair": pair}), dict.fromkeys("abc", Z))
    )
    a, b, c = stats.norm.sf([2.3, 1, 2])
    pf = a + b * c - a * b * c
    assert_index(result, stats.norm.isf(pf))
    assert float(result["share"].sum()) == pytest.approx(1)
    # An intact pair is not to blame, even where one of its members has failed.
    assert float(result["share"].sel(component="a")) == pytest.approx(a / pf, abs=0.05)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Problem(lambda load: load, {"lod": Z}), "Is it 'lod'"),
        (lambda: Problem(3, {"a": Z}), "must be a function"),
        (lambda: Problem(lambda a: a, {"a": stats.norm}), "frozen"),
        (lambda: Series({}), "named limit states"),
        (lambda: margin(np.ones(2), Normal(np.ones(3), std=1)), "one batch"),
        (lambda: margin(np.ones(0), Z), "no designs"),
        (lambda: margin(Z, Z, {("r", "t"): 0.1}), "unknown random variable 't'"),
        (lambda: margin(Z, Z, {("r", "s"): 1.1}), "between -1 and 1"),
        (lambda: margin(Z, Z, {("r", "s"): 0.1, ("s", "r"): 0.2}), "twice"),
        (lambda: margin(Z, stats.cauchy(), {("r", "s"): 0.1}), "finite variance"),
        (lambda: margin(*[Lognormal(1, cov=1)] * 2, {("r", "s"): -0.6}), "between -0.500 and"),
        (
            lambda: Problem(
                lambda a: a,
                dict.fromkeys("abc", Z),
                {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9},
            ),
            "positive definite",
        ),
        (lambda: form(Problem(lambda a: a > 3, {"a": Z})), "real numbers"),
        (lambda: monte_carlo(Problem(lambda a: np.min([3 - a, 4 + a]), {"a": Z})), "np.minimum"),
        (lambda: monte_carlo(margin(Z, Z), samples=0), "samples"),
        (lambda: analyse(margin(Z, Z), seed=-1), "seed"),
        (lambda: analyse(margin(Z, Z), target_cov=5), "target_cov"),
    ],
)
def test_bad_input_is_refused_with_the_reason(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
