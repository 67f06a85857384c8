from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

from frpopt.core.errors import InputError
from frpopt.members.generate import Axis, Plan, Range, Sample, generate

PRODUCT = Axis("product", ["G", "C"], {"fibre": ["glass", "carbon"], "ef": [5e4, 14e4]})


@dataclass(frozen=True)
class Dependent:
    """A `Formula` made of a plain function."""

    names: frozenset
    compute: Callable

    def __call__(self, columns):
        return self.compute(columns)


def formula(names, compute):
    return Dependent(frozenset(names.split()), lambda c: compute(*(c[n] for n in names.split())))


def test_a_grid_with_a_bundle_and_dependent_columns():
    dependents = {
        "n_bars": formula("af", lambda af: np.ceil(af / 200)),
        "h": formula("d", lambda d: d + 60),
        "d": formula("b ratio", lambda b, ratio: b * ratio),
    }
    axes = (Axis.of("b", [200, 300, 400]), PRODUCT, Axis.of("ratio", [1.5, 2]))
    made = generate(Plan({"rho": 0.01, "m_ed": 50}, axes, dependents))
    assert (made.dims, made.shape, made.dropped) == (("b", "product", "ratio"), (3, 2, 2), {})
    assert made.member.h[:, 0].tolist() == [[360, 460], [510, 660], [660, 860]]
    assert made.member.n_bars[0, 0].tolist() == [3, 4]
    assert made.member.fibre.ravel().tolist() == ["glass", "carbon"]
    assert (made.member.m_ed, made.columns["m_ed"]) == (50e6, 50)


def test_each_dropped_member_is_counted_once():
    axes = (Axis.of("d", [300, 500, 700]), Axis.of("b", [5, 300]))
    made = generate(Plan({"h": 450}, axes, where=formula("d", lambda d: d < 600)))
    assert made.dropped == {
        "left out by where": 2,
        "b is outside 20 to 50000 mm": 2,
        "d is not less than h": 1,
    }
    member, rows = made.flat()
    assert (member.d.tolist(), member.b.tolist(), rows.tolist()) == ([300], [300], [1])


def test_a_formula_that_gives_no_number_drops_the_member():
    plan = Plan({}, [Axis.of("x", [-1, 9e4])], {"d": formula("x", np.sqrt)})
    assert generate(plan).dropped == {"the formula for d gives no number": 1}


@pytest.mark.parametrize("method", ["lhs", "sobol"])
def test_samples_fill_every_stratum_and_follow_their_seed(method):
    over = {"d": Range(200, 840), "rho": Range(0.002, 0.02, log=True), "product": PRODUCT}
    over |= {"layers": Range(1, 2), "precast": [True, False]}

    def drawn(seed):
        return generate(Plan(axes=[Sample(64, over, seed, method)])).columns

    columns = drawn(1)
    assert sorted((columns["d"] - 200) // 10) == list(range(64))
    assert np.sum(columns["rho"] < 0.002 * 10**0.5) == np.sum(columns["layers"] == 2) == 32
    assert_allclose(columns["ef"], np.where(columns["product"] == "G", 5e4, 14e4))
    assert np.array_equal(columns["d"], drawn(1)["d"])
    assert not np.array_equal(columns["d"], drawn(2)["d"])


def test_the_size_needs_no_arrays():
    assert Plan(axes=[Sample(10**12, {"d": Range(200, 800)}), PRODUCT]).size == 2 * 10**12


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"dependents": {"h": formula("d", abs), "d": formula("h", abs)}}, "h needs d|d needs h"),
        ({"fixed": {"ef": 1e5}, "axes": [PRODUCT]}, "ef is set twice"),
        ({"fixed": {"ratio": 2}, "dependents": {"d": formula("ratoi", abs)}}, "mean 'ratio'"),
        ({"dependents": {"h": formula("d", abs)}}, "h needs d, which is not given"),
        ({"fixed": {"d": 300}, "where": formula("d", abs)}, "must be a condition"),
        ({"axes": [Axis.of("d", [])]}, "d has no values"),
    ],
)
def test_bad_plans_are_refused(parts, message):
    with pytest.raises(InputError, match=message):
        generate(Plan(**parts))
