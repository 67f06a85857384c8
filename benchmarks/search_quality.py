"""How often the search comes within 0.5% of the optimum that enumeration proves.

The search has the same settings for every problem. `optimise-beam` was among those on which they
were chosen; the other four were not. A run is stopped as soon as it is near enough, since its best
layout can only improve.
"""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from frpopt.analyses.optimisation.cases import cases, settings
from frpopt.analyses.optimisation.enumeration import proven
from frpopt.analyses.optimisation.problem import Problem
from frpopt.analyses.optimisation.search import search
from frpopt.analyses.optimisation.solving import budget
from frpopt.files.prices import load_prices
from frpopt.files.shipped import STUDIES
from frpopt.files.study.inputs import Inputs
from frpopt.files.study.loading import Study, load_study, resolve
from frpopt.parallel import execution

SEEDS = 20
TOLERANCE = 0.005

SLAB = {"member": "slab", "span": 4000, "q_dead": 2, "q_live": 5}
TEE = {"span": 7500, "bf": 1500, "hf": 120, "w_dead": 20, "w_live": 10, "p_live": 40}
TEE |= {"cover": 40, "legs": 2}
COLUMN = {"member": "column", "length": 3000, "n_ed": 3000, "m_ed": 150}
EXISTING = {"member": "bonded-beam", "span": 7000, "b": 350, "h": 650, "d": 590, "fc": 28}
EXISTING |= {"a_s": 1600, "fy": 420, "asv": 100, "s": 300, "fyv": 420, "wrap": "u"}
OTHERS = {
    "a slab": ("csa-s806-12", SLAB, {"product": ["glass-50", "basalt-52"]}),
    "a T beam": ("cnr-dt-203", TEE, {"product": "glass-60", "anchorage": 300, "zone_share": 0.25}),
    "a column": ("csa-s806-12", COLUMN, {"product": "glass-50", "zone_share": 0.2, "cover": 50}),
    "strengthening": (
        "icc-ac125",
        EXISTING,
        {"product": ["carbon-sheet", "glass-sheet"], "gain": 0.25},
    ),
}


class NearEnough(Exception):
    pass


class Watched:
    """A problem that counts its evaluations, and stops at the first that is near enough."""

    def __init__(self, problem: Problem, optimum: float) -> None:
        self.problem, self.optimum, self.count, self.reached = problem, optimum, 0, False
        self.shape, self.leading = problem.shape, problem.leading

    def evaluate(self, x):
        scores, violation = self.problem.evaluate(x)
        self.count += len(x)
        least = scores[violation == 0].min(initial=np.inf)
        assert least >= self.optimum * (1 - 1e-12), "enumeration missed a better layout"
        self.reached = least <= (1 + TOLERANCE) * self.optimum
        if self.reached:
            raise NearEnough
        return scores, violation


def studies() -> Iterator[tuple[str, Study]]:
    yield "optimise-beam", load_study(STUDIES / "optimise-beam.toml")
    for name, (code, members, choices) in OTHERS.items():
        keys = {"codes": [code], "members": members, "optimisation": choices}
        yield name, resolve(keys | {"analysis": "optimisation"}, Inputs(Path(name)))


def tallies() -> Iterator[dict]:
    for name, study in studies():
        for case in cases(study, load_prices("example", study.inputs, []), 10):
            problem, size = case.problem, case.problem.space.size
            (best,) = proven([problem], [search(problem, 1, 2000, [SEEDS], 4)])
            limit = budget(settings(study), size)
            runs = [Watched(problem, best.front.scores[0, 0]) for _ in range(SEEDS)]
            for seed, watched in enumerate(runs):
                with suppress(NearEnough):
                    search(watched, 1, limit, (seed, 0))
            yield {
                "problem": f"{name}, {case.code.id}",
                "layouts": size,
                "allowed": limit,
                "median needed": int(np.median([watched.count for watched in runs])),
                "within": sum(watched.reached for watched in runs),
            }


def run() -> list[dict]:
    with execution(workers=1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = list(tallies())
    worst = f"worst of {len(found)} problems"
    return [
        {
            "work": f"searches within {TOLERANCE:.1%} of the optimum, of {SEEDS} seeds, {worst}",
            "peer": "enumeration",
            "ratio": min(each["within"] for each in found) / SEEDS,
            "target": 0.95,
        },
        {
            "work": f"layouts that a search may try, {worst}",
            "peer": "enumeration",
            "ratio": max(each["allowed"] / each["layouts"] for each in found),
            "limit": 0.05,
        },
    ]


if __name__ == "__main__":
    with execution(workers=1):
        for tally in tallies():
            print(*(f"{name}: {value}" for name, value in tally.items()), sep="; ", flush=True)
