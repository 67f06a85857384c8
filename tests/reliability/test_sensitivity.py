"""Sobol indices and Morris screening against closed forms and against SALib itself."""

import numpy as np
import pytest
import xarray as xr
from SALib.analyze import sobol as salib_analysis
from SALib.sample import sobol as salib_sampling

from frpopt import parallel
from frpopt.reliability import Gumbel, Lognormal, Normal, Uniform
from frpopt.reliability.sensitivity import REPLICATES, Effort, Model, morris, sobol
from frpopt.reliability.settings import stream

pytestmark = pytest.mark.filterwarnings("error")
SMALL = Effort(1024, budget=0)
UNIT = Uniform(low=0, high=1).ppf
ISHIGAMI = Model(
    lambda v: np.sin(v["x"]) * (1 + 0.1 * v["z"] ** 4) + 7 * np.sin(v["y"]) ** 2,
    dict.fromkeys("xyz", Uniform(low=-np.pi, high=np.pi).ppf),
)
FIRST, TOTAL = np.array([0.3139, 0.4424, 0]), np.array([0.5576, 0.4424, 0.2437])
both_methods = pytest.mark.parametrize(
    ("method", "name"),
    [
        (lambda m, seed: sobol(m, seed, SMALL), "st"),
        (lambda m, seed: morris(m, seed, 30), "mu_star"),
    ],
    ids=["sobol", "morris"],
)


def of_unit_square(output):
    return Model(lambda v: output(v["a"], v["b"]), {"a": UNIT, "b": UNIT})


def test_ishigami():
    found = sobol(ISHIGAMI, 1, second_order=True)
    assert found["status"] == "ok"
    assert found["s1"].values == pytest.approx(FIRST, abs=0.01)
    assert found["st"].values == pytest.approx(TOTAL, abs=0.01)
    pairs = [[np.nan, 0, 0.2437], [0, np.nan, 0], [0.2437, 0, np.nan]]
    np.testing.assert_allclose(found["s2"], pairs, atol=0.01)


def test_the_intervals_hold_the_truth_and_negative_estimates_are_not_clipped():
    runs = xr.concat([sobol(ISHIGAMI, seed, SMALL) for seed in range(60)], "seed")
    for name, exact in (("s1", FIRST), ("st", TOTAL)):
        held = (runs[f"{name}_low"] <= exact) & (exact <= runs[f"{name}_high"])
        assert 0.89 < held.mean() < 0.995
    assert (runs["s1"].sel(variable="z") < 0).sum() > 15


@pytest.mark.slow
def test_the_default_effort_over_many_seeds():
    runs = xr.concat([sobol(ISHIGAMI, seed) for seed in range(200)], "seed")
    for name, exact in (("s1", FIRST), ("st", TOTAL)):
        assert abs(runs[name] - exact).max() < 0.005
        assert ((runs[f"{name}_low"] <= exact) & (exact <= runs[f"{name}_high"])).mean() > 0.93


def test_the_same_as_salib_from_sample_to_indices():
    cube = {"num_vars": 3, "names": list("xyz"), "bounds": [[-np.pi, np.pi]] * 3}
    streams = [stream(5, "sobol", replicate) for replicate in range(REPLICATES)]
    points = np.vstack([salib_sampling.sample(cube, 128, seed=each) for each in streams])
    peer = salib_analysis.analyze(cube, ISHIGAMI.at(points.T), num_resamples=2, seed=1)
    found, upper = sobol(ISHIGAMI, 5, SMALL, second_order=True), np.triu_indices(3, 1)
    assert found["st"].values == pytest.approx(peer["ST"], abs=1e-6)
    # SALib centres on the mean of all points, and we on that of the independent ones.
    assert found["s1"].values == pytest.approx(peer["S1"], abs=1e-3)
    assert found["s2"].values[upper] == pytest.approx(peer["S2"][upper], abs=1e-3)


@pytest.mark.parametrize(("offset", "scale"), [(1e6, 1), (0, 1e-20), (-1e12, 1e9)])
def test_offset_and_units_play_no_part(offset, scale):
    found = sobol(of_unit_square(lambda a, b: offset + scale * (a + 2 * b)), 0)
    assert found["s1"].values == pytest.approx([0.2, 0.8], abs=1e-3)
    assert found["st"].values == pytest.approx([0.2, 0.8], abs=1e-3)


def test_a_product_of_lognormals_beside_inputs_with_no_effect():
    cov = np.array([0.1, 0.3, 0.5])
    inputs = {name: Lognormal(3, cov=v).ppf for name, v in zip("abc", cov, strict=True)}
    inputs |= {"ignored": Gumbel(1, cov=0.3).ppf, "certain": Normal(2, std=0).ppf}
    model = Model(lambda v: v["a"] * v["b"] * v["c"] * v["certain"], inputs)
    found, square = sobol(model, 0, second_order=True), np.prod(1 + cov**2)
    assert found["s1"].values[:3] == pytest.approx(cov**2 / (square - 1), abs=0.01)
    total = cov**2 * square / (1 + cov**2) / (square - 1)
    assert found["st"].values[:3] == pytest.approx(total, abs=0.01)
    assert found["output_std"] == pytest.approx(54 * np.sqrt(square - 1), rel=0.01)
    for name in ("s1", "st", "st_high", "s2"):
        assert abs(found[name][3:]).max() == 0


def test_a_curve_is_the_mean_given_one_input():
    found = sobol(of_unit_square(lambda a, b: a * b + 3 * b), 0).sel(variable="a")
    assert found["curve"].values == pytest.approx(found["curve_at"].values / 2 + 1.5, abs=2e-3)


@both_methods
@pytest.mark.parametrize(
    ("output", "reason"),
    [
        (lambda a, b: 7.0, "constant"),
        (lambda a, b: 0 * a, "constant"),
        (lambda a, b: (0.1 + a) - a, "constant"),
        (lambda a, b: np.where(np.arange(len(a)) == 3, np.nan, a), "not a number"),
        (lambda a, b: np.where(a > 0.9, np.inf, b), "not a number"),
    ],
)
def test_a_constant_or_undefined_output_has_no_indices(method, name, output, reason):
    found = method(of_unit_square(output), 0)
    assert found[name].isnull().all() and reason in found["status"].item()


def test_indices_that_do_not_settle_say_so():
    found = sobol(of_unit_square(lambda a, b: 1 / (a + b - 1)), 0, Effort(1024, budget=2**15))
    assert "wider than" in found["status"].item()
    assert found["evaluations"] == 2**15


def test_morris_effects_of_a_plane_and_of_a_product():
    inputs = {
        "a": Uniform(low=0, high=2).ppf,
        "b": UNIT,
        "c": UNIT,
        "ignored": Normal(0, std=1).ppf,
    }
    found = morris(Model(lambda v: -3 * v["a"] + v["b"] * (v["c"] - 0.5), inputs), 0, 400)
    # The effect of b is c - 1/2, and that of c is b, each on eight levels of variance 63/768.
    assert found["mu"].values == pytest.approx([-6, 0, 0.5, 0], abs=0.04)
    assert found["mu_star"].values == pytest.approx([6, 0.25, 0.5, 0], abs=0.04)
    assert found["sigma"].values == pytest.approx([0, 0.286, 0.286, 0], abs=0.02)


@both_methods
def test_seed_zero_repeats_on_any_number_of_workers(method, name):
    results = []
    for workers in (1, 2):
        with parallel.execution(workers=workers):
            results.append(method(ISHIGAMI, 0))
    xr.testing.assert_identical(*results)
    assert (method(ISHIGAMI, 2**70)[name] != results[0][name]).any()
