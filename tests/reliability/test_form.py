import numpy as np
import pytest
from scipy import integrate, optimize, stats

from benchmarks import reliability_speed as eurocode
from benchmarks.hard_problems import CASES
from frpopt.core.errors import InputError
from frpopt.reliability import Gumbel, Lognormal, Normal, Parallel, Problem, Series, form, sorm

Z = Normal(0, std=1)
tail = stats.norm.sf


def test_two_normals_by_hand():
    result = form(Problem(lambda r, s: r - s, {"r": Normal(20, std=3), "s": Normal(5, std=4)}))
    assert float(result["beta"]) == pytest.approx(15 / 5)
    assert result["alpha"].values == pytest.approx([-0.6, 0.8])
    assert result["design_point"].values == pytest.approx([14.6, 14.6])
    assert (result["status"], result["method"]) == ("ok", "form")


def test_the_eurocode_situations_give_the_published_figures():
    rows = eurocode.situations()
    beta, weights = form(eurocode.problem_of(rows))["beta"].values, rows[:, -1]
    assert np.average(beta, weights=weights) == pytest.approx(3.741, abs=1e-3)
    assert np.average((beta - 3.8) ** 2, weights=weights) == pytest.approx(0.189, abs=1e-3)


def test_agrees_with_openturns():
    pytest.importorskip("openturns")
    rows = eurocode.situations()[::97]
    theirs = [eurocode.openturns_form(row)() for row in rows]
    assert form(eurocode.problem_of(rows))["beta"].values == pytest.approx(theirs, abs=1e-4)


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1, 1e12, 1e200])
def test_units_play_no_part(unit):
    variables = {"r": Lognormal(3 * unit, cov=0.2), "s": Lognormal(unit, cov=0.2)}
    exact = np.log(3) / np.sqrt(2 * np.log(1.04))
    assert float(form(Problem(lambda r, s: r - s, variables))["beta"]) == pytest.approx(exact)


def test_far_tails():
    result = form(Problem(lambda x: 20 - x, {"x": Gumbel(1, std=0.2)}))
    assert result["converged"]
    assert float(result["beta"]) == pytest.approx(15.4118, abs=1e-4)
    assert float(form(Problem(lambda x: 500 - x, {"x": Z}))["beta"]) == pytest.approx(500)


def test_ignored_variables_have_no_alpha_even_when_correlated():
    idle = {f"idle{i}": Gumbel(1, cov=0.3) for i in range(6)}
    variables = idle | {"r": Normal(20, std=3), "s": Normal(5, std=4)}
    result = form(Problem(lambda r, s: r - s, variables, {("idle0", "r"): 0.6}))
    assert float(result["beta"]) == pytest.approx(3)
    assert (result["alpha"].sel(variable=list(idle)) == 0).all()


def test_the_line_search_converges_where_plain_steps_cycle():
    variables = {"a": Normal(10, std=5), "b": Normal(10, std=5)}
    result = form(Problem(lambda a, b: a**4 + 2 * b**4 - 20, variables))

    def distance(angle):
        a, b = (20 * np.cos(angle) ** 2) ** 0.25, (10 * np.sin(angle) ** 2) ** 0.25
        return np.hypot(a - 10, b - 10) / 5

    assert result["converged"]
    exact = optimize.minimize_scalar(distance, bounds=(0, 1.5)).fun
    assert float(result["beta"]) == pytest.approx(exact, abs=1e-5)


def test_a_flat_origin_is_left_behind():
    assert float(form(CASES["RP75"].problem)["beta"]) == pytest.approx(np.sqrt(6))


@pytest.mark.parametrize("side", [1, -1])
def test_a_design_point_at_a_corner(side):
    problem = Problem(
        lambda a, b, c: side * np.maximum(3 - a, 2 * (2 - b)), {"a": Z, "b": Z, "c": Z}
    )
    result = form(problem)
    assert result["converged"]
    assert float(result["beta"]) == pytest.approx(side * np.sqrt(13), abs=1e-4)
    assert "corner" in result["status"].item()
    assert np.isnan(sorm(problem)["beta"])


def test_a_point_that_is_not_the_nearest_is_pointed_out():
    assert "nearer" in form(CASES["RP89"].problem)["status"].item()


def test_an_unfinished_search_says_so_and_sorm_refuses_it():
    first, second = (each(CASES["RP8"].problem, max_iterations=2) for each in (form, sorm))
    assert not first["converged"] and "iterations" in first["status"].item()
    assert not second["converged"] and "refused" in second["status"].item()
    assert np.isnan(second["beta"])


def test_only_unfinished_designs_iterate_and_a_warm_start_saves_work():
    variables = {"r": Lognormal(3, cov=[0, 0.2]), "s": Normal(1, std=0.3)}
    problem = Problem(lambda r, s: r - s, variables, {("r", "s"): 0.2})
    cold = form(problem)
    warm = form(problem, start=cold)
    assert cold["evaluations"][0] < cold["evaluations"][1]
    assert warm["evaluations"][1] < cold["evaluations"][1] / 2
    assert warm["beta"].values == pytest.approx(cold["beta"].values)
    with pytest.raises(InputError, match="same designs"):
        form(CASES["RP8"].problem, start=cold)


def test_correlated_normals_by_hand():
    rho = np.array([-1, -0.5, 0, 0.9, 1])
    variables = {"r": Normal(20, std=3), "s": Normal(5, std=4)}
    result = form(Problem(lambda r, s: r - s, variables, {("r", "s"): rho}))
    assert result["beta"].values == pytest.approx(15 / np.sqrt(25 - 24 * rho), rel=1e-6)


@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.parametrize("beta", [-4, 0.5, 3, 7])
@pytest.mark.parametrize("rho", [0, 0.5, 0.95])
def test_systems_of_equally_correlated_planes(count, beta, rho):
    names = [f"x{i}" for i in range(count)]
    planes = {
        name: lambda name=name, **x: beta - rho**0.5 * x["z"] - (1 - rho) ** 0.5 * x[name]
        for name in names
    }

    def index(sign):  # sign 1: all fail; -1: none does
        def log_all(z):
            return count * stats.norm.logsf(sign * (beta - rho**0.5 * z) / (1 - rho) ** 0.5)

        z = np.linspace(-20, 20, 8001)
        every, other = (
            integrate.trapezoid(p * stats.norm.pdf(z), z)
            for p in (np.exp(log_all(z)), -np.expm1(log_all(z)))
        )
        return sign * (stats.norm.isf(every) if every < other else -stats.norm.isf(other))

    variables = dict.fromkeys(["z", *names], Z)
    for system, sign in ((Parallel, 1), (Series, -1)):
        result = form(Problem(system(planes), variables))
        assert float(result["beta"]) == pytest.approx(index(sign), abs=3e-3)
        assert result["beta_component"].values == pytest.approx(beta)


def test_nested_repeated_and_unreachable_components():
    both = Parallel({"b": lambda b: 1 - b, "c": lambda c: 2 - c})
    parts = {"a": lambda a: 3 - a, "again": lambda a: 6 - 2 * a, "never": lambda a: 1 + a**2}
    result = form(Problem(Series(parts | {"both": both}), {"a": Z, "b": Z, "c": Z}))
    exact = 1 - (1 - tail(3)) * (1 - tail(1) * tail(2))
    assert result["converged"]
    assert float(result["pf"]) == pytest.approx(exact, rel=2e-3)
    assert result["alpha"].sel(component="both.c", variable="c") == 1
    assert result["beta_component"].sel(component="never") == np.inf


@pytest.mark.parametrize("side", [1, -1])
def test_sorm_on_a_parabola(side):
    problem = Problem(lambda a, b: side * (2.5 - a + 0.2 * b**2), {"a": Z, "b": Z})
    by_hand = tail(2.5) / np.sqrt(1 + 0.4 * stats.norm.pdf(2.5) / tail(2.5))
    result = sorm(problem)
    assert float(result["beta"]) == pytest.approx(side * stats.norm.isf(by_hand), abs=1e-4)
    assert float(result["beta_form"]) == pytest.approx(side * 2.5)


def test_sorm_refuses_a_saddle():
    result = sorm(Problem(lambda a, b: 3 - a - 0.5 * b**2, {"a": Z, "b": Z}))
    assert np.isnan(result["beta"]) and not result["converged"]


@pytest.mark.parametrize("side", [1, -1])
def test_a_jump_at_the_origin_is_not_taken_for_the_surface(side):
    def margin(x, y):
        return 3 - x - 0.5 * (side * y > 0)

    result = form(Problem(margin, {"x": Z, "y": Z}))
    assert not result["converged"] or 2.5 - 1e-3 < result["beta"] < 3 + 1e-3
