"""Tallies how often `analyse` is right on problems that defeat FORM, and how true its interval is.

The public problems are those of TNO's RPrepo, as listed by otbenchmark 0.2.1. The others were
made here, each to mislead a method in one way, and have exact answers.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats

from frpopt.parallel import execution
from frpopt.reliability import Gumbel, Lognormal, Normal, Problem, Uniform, analyse

TOLERANCE = 0.05
MOST_EVALUATIONS = 2_000_000
ROOT2 = np.sqrt(2)
tail = stats.norm.sf


class Case(NamedTuple):
    problem: Problem
    pf: float
    exact: bool

    @property
    def beta(self) -> float:
        return float(-special.ndtri(self.pf))


def case(g: Callable, variables: int | list, pf: float, exact: bool = False) -> Case:
    """`g` takes its variables in order; a number stands for so many standard normals."""
    listed = [Normal(0, std=1)] * variables if isinstance(variables, int) else variables
    named = {f"x{i}": each for i, each in enumerate(listed, 1)}
    return Case(Problem(lambda **x: g(*(x[name] for name in named)), named), pf, exact)


def least(*margins):
    return reduce(np.minimum, margins)


def squares(x):
    return sum(each**2 for each in x)


def normals(*moments):
    return [Normal(mean, std=std) for mean, std in moments]


def lognormals(*moments):
    return [Lognormal(mean, std=std) for mean, std in moments]


def over_normal(f: Callable, high: float = 12) -> float:
    """The integral of f against the standard normal density."""
    return integrate.quad(lambda x: f(x) * stats.norm.pdf(x), -12, high, epsabs=0, limit=400)[0]


def rp38(a, b, c, d, e, f, h):
    ratio = (d**2 - 4 * e * f * h**2 + d * (f + 4 * e + 2 * f * h)) / (d * e * (d + f + 2 * f * h))
    return 15.59e4 - a * b**3 / (2 * c**3) * ratio


def rp55(a, b):
    t = np.abs(a - b)
    return least(0.2 + 0.6 * t**4 - t / ROOT2, 5 / ROOT2 - 2.2 - t)


def rp60(a, b, c, d, s):
    return least(a - s, np.maximum(least(b, c, d) - s / 2, np.maximum(d, least(b, c)) - s))


def rp91(a, b, c, d, e):
    fitted = 0.847 + 0.96 * b + 0.986 * c - 0.216 * d + 0.077 * b**2 + 0.11 * c**2
    fitted = fitted + 7 / 378 * d**2 - c * b - 0.106 * b * d - 0.11 * c * d
    stress = np.sqrt(c**2 + d**2 - c * d + 3 * e**2)
    return least(fitted, 84000 * a / stress - 1, 84000 * a / np.abs(d) - 1)


def rp110(a, b):
    return least(
        np.where(a <= 3.5, 0.85 - 0.1 * a, 4 - a), np.where(b <= 2, 2.3 - b, 0.5 - 0.1 * b)
    )


def four_branches(a, b):
    return least(3 + 0.1 * (a - b) ** 2 - np.abs(a + b) / ROOT2, 7 / ROOT2 - np.abs(a - b))


def either(*probabilities: float) -> float:
    """The probability of any of some independent events."""
    return float(-np.expm1(np.log1p(-np.array(probabilities)).sum()))


PUBLIC = {
    "RP8": case(
        lambda a, b, c, d, e, f: a + 2 * b + 2 * c + d - 5 * e - 5 * f,
        lognormals(*[(120, 12)] * 4, (50, 10), (40, 8)),
        7.90e-4,
    ),
    "RP14": case(
        lambda a, b, c, d, e: a - 32 / (np.pi * b**3) * np.sqrt(c**2 * d**2 / 16 + e**2),
        [Uniform(low=70, high=80), Normal(39, std=0.1), Gumbel(1500, std=350),
         *normals((400, 0.1), (250_000, 35_000))],
        7.73e-4,
    ),
    "RP22": case(lambda a, b: 2.5 - (a + b) / ROOT2 + 0.1 * (a - b) ** 2, 2, 4.21e-3),
    "RP24": case(
        lambda a, b: 2.5 - 0.2357 * (a - b) + 0.00463 * (a + b - 20) ** 4,
        normals((10, 3), (10, 3)),
        2.86e-3,
    ),
    "RP25": case(lambda a, b: np.maximum(a**2 - 8 * b + 16, -16 * a + b + 32), 2, 4.15e-5),
    "RP28": case(lambda a, b: a * b - 146.14, normals((78064, 11710), (0.0104, 0.00156)), 1.46e-7),
    "RP31": case(lambda a, b: 2 - b + 256 * a**4, 2, 3.23e-3),
    "RP33": case(lambda a, b, c: least(3 * np.sqrt(3) - a - b - c, 3 - c), 3, 2.57e-3),
    "RP35": case(
        lambda a, b: least(2 - b + np.exp(-0.1 * a**2) + (0.2 * a) ** 4, 4.5 - a * b), 2, 3.48e-3
    ),
    "RP38": case(
        rp38, [Normal(mean, cov=0.1) for mean in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)], 8.1e-3
    ),
    "RP53": case(
        lambda a, b: np.sin(2.5 * a) + 2 - (a**2 + 4) * (b - 1) / 20,
        normals((1.5, 1), (2.5, 1)),
        3.13e-2,
    ),
    "RP54": case(lambda *x: sum(x) - 8.951, [stats.expon()] * 20, stats.gamma.cdf(8.951, 20), True),
    "RP55": case(rp55, [Uniform(low=-1, high=1)] * 2, 0.560),
    "RP57": case(
        lambda a, b: least(
            np.maximum(3 - a**2 + b**3, 2 - a - 8 * b), (a + 3) ** 2 + (b + 3) ** 2 - 4
        ),
        2,
        2.84e-2,
    ),
    "RP60": case(
        rp60, lognormals((2200, 220), (2100, 210), (2300, 230), (2000, 200), (1200, 480)), 4.56e-2
    ),
    "RP63": case(lambda a, *x: 0.1 * squares(x) - 4.5 - a, 100, 3.79e-4),
    "RP75": case(lambda a, b: 3 - a * b, 2, 9.82e-3),
    "RP77": case(
        lambda a, b, c: np.where(c <= 5, a - b - c, c - b),
        normals((10, 0.5), (0, 1), (4, 1)),
        # Listed as 2.87e-7. The two sides of the jump integrate to 2.69e-7.
        over_normal(lambda c: tail((6 - c) / np.sqrt(1.25)), high=1)
        + over_normal(lambda c: tail(4 - c), high=-1),
        True,
    ),
    "RP89": case(lambda a, b: least(8 - a**2 - b, 6 - a / 5 - b), 2, 5.43e-3),
    "RP91": case(
        rp91, normals((0.07433, 0.005), (0.1, 0.01), (13, 60), (4751, 48), (-684, 11)), 6.97e-4
    ),
    "RP107": case(lambda *x: 5 * np.sqrt(10) - sum(x), 10, tail(5), True),
    "RP110": case(rp110, 2, either(tail(4), tail(5)), True),
    "RP111": case(lambda a, b: 12.5 - np.abs(a * b), 2, 8.035e-7, True),
    "four branches": case(four_branches, 2, 2.22e-3),
    "axial bar": case(
        lambda r, f: r - f / (100 * np.pi),
        [Lognormal(300, std=30), Normal(75_000, std=5000)],
        2.91982e-2,
        True,
    ),
}  # fmt: skip

MADE_HERE = {
    "outside a sphere": case(lambda *x: 45 - squares(x), 10, stats.chi2.sf(45, 10), True),
    "behind a jump": case(
        lambda a, b, *_: np.where(b > 3.8, -1, 4.2 - a), 10, either(tail(3.8), tail(4.2)), True
    ),
    "no slope at all": case(lambda *x: np.where(sum(x) > 9, -1, 1), 4, tail(4.5), True),
    "an island": case(
        lambda a, b: least(4.5 - a, 50 * ((a + 2) ** 2 + (b - 3) ** 2 - 0.25)),
        2,
        tail(4.5) + stats.ncx2.cdf(0.25, 2, 13),
        True,
    ),
    "far but vast": case(
        lambda a, *x: least(3.7 - a, 95 - squares(x)),
        51,
        either(tail(3.7), stats.chi2.sf(95, 50)),
        True,
    ),
    "forty modes": case(
        lambda *x: least(*(4.5 - each for each in x)), 40, either(*[tail(4.5)] * 40), True
    ),
    "a corner of five": case(
        lambda *x: -least(*(each - 1.5 for each in x)), 5, tail(1.5) ** 5, True
    ),
    "a bowl": case(
        lambda a, *x: 6 - a - 0.1 * squares(x),
        10,
        over_normal(lambda a: stats.chi2.sf(10 * (6 - a), 9)),
        True,
    ),
    "a thin slab": case(lambda a, *_: np.abs(a - 3) - 0.01, 3, tail(2.99) - tail(3.01), True),
    "ripples": case(
        lambda a, b: 4 - a + 0.3 * np.sin(40 * b),
        2,
        over_normal(lambda b: tail(4 + 0.3 * np.sin(40 * b))),
        True,
    ),
}

CASES = PUBLIC | MADE_HERE


def tally(name: str, seeds: int, target_cov: float = 0.02) -> dict:
    """How `analyse` fares on one problem."""
    problem, pf, _ = known = CASES[name]
    runs = [analyse(problem, seed=seed, target_cov=target_cov) for seed in range(seeds)]
    errors = np.array([abs(float(run["beta"]) - known.beta) for run in runs])
    return {
        "within": int((errors <= TOLERANCE).sum()),
        "converged": sum(bool(run["converged"]) for run in runs),
        "covered": sum(bool(run["pf_low"] <= pf <= run["pf_high"]) for run in runs),
        "worst": float(errors.max()),
        "evaluations": max(int(run["evaluations"]) for run in runs),
        "methods": ", ".join(sorted({run["method"].item() for run in runs})),
    }


def run() -> list[dict]:
    """The share of runs that are right, and the lowest share of intervals that hold the truth."""
    with execution(workers=1):
        accuracy = {name: tally(name, 10) for name in CASES}
        coverage = {name: tally(name, 200) for name, known in PUBLIC.items() if known.exact}
    assert all(each["evaluations"] <= MOST_EVALUATIONS for each in accuracy.values())
    return [
        {
            "work": f"analyse within {TOLERANCE} on {len(CASES)} hard problems, 10 seeds each",
            "peer": "the known index",
            "ratio": sum(each["within"] for each in accuracy.values()) / (10 * len(CASES)),
            "target": 1.0,
            "tallies": accuracy,
        },
        {
            "work": f"95% intervals that hold pf, worst of {len(coverage)} problems, 200 seeds",
            "peer": "the exact probability",
            "ratio": min(each["covered"] for each in coverage.values()) / 200,
            "target": 0.9,
            "tallies": coverage,
        },
    ]


if __name__ == "__main__":
    import pandas as pd

    for row in run():
        print(f"\n{row['work']}: {row['ratio']:.3f} (target {row['target']})")
        print(pd.DataFrame(row["tallies"]).T.to_string())
