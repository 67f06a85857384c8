"""A genetic algorithm for one objective and NSGA-II for several, on integers, by pymoo."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.core.termination import NoTermination

from frpopt.analyses.optimisation.found import Found, Front, Searchable, rows_of
from frpopt.core.arrays import Array

_GENERATIONS, _BROOD = 30, 800
"""Few and large, since a call of the checks costs as much as a thousand layouts do. A long search
has more of them, and none larger than this."""
_PARENTS = 0.3
"""The population, as a share of the offspring of a generation."""
_FEASIBLE = 0.15
"""The penalty on a violation is the least that leaves this share of the survivors feasible."""
_PENALTIES = np.geomspace(0.05, 10, 16)
_CROWDING = 0.02
"""Each better layout with the same leading choices weighs as this share of the objective."""
_TIRING = 3e-4
"""And each such layout ever tried as this share, which moves the search off known ground."""
_PRESSURE = 2
_CROSSOVER = 0.6
_MUTATIONS = 1.2
_JUMPS = 0.25


class _Log:
    """Everything that one search has tried, so that nothing is tried twice or lost."""

    def __init__(self, problem: Searchable, objectives: int) -> None:
        self.problem, self.tried = problem, np.zeros(0, dtype=np.int64)
        none = np.zeros((0, len(problem.shape)), dtype=int)
        self.front = Front(none, np.zeros((0, objectives)))
        self.nearest, self.violation = none, np.inf
        self.history: list[tuple[int, float]] = []

    def niche(self, x: Array) -> Array:
        """A number for each set of leading choices."""
        leading = [k in self.problem.leading for k in range(x.shape[1])]
        return np.ravel_multi_index(tuple((x * leading).T), self.problem.shape)

    def untried(self, x: Array) -> Array:
        numbers = np.ravel_multi_index(tuple(x.T), self.problem.shape)
        first = np.sort(np.unique(numbers, return_index=True)[1])
        return x[first[~np.isin(numbers[first], self.tried)]]

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        scores, violation = self.problem.evaluate(x)
        self.tried = np.append(self.tried, np.ravel_multi_index(tuple(x.T), self.problem.shape))
        self.front = self.front.joined(Front(x[violation == 0], scores[violation == 0]))
        if violation[least := np.lexsort([scores[:, 0], violation])[0]] < self.violation:
            self.nearest, self.violation = x[least], float(violation[least])
        if len(self.front):
            self.history.append((len(self.tried), float(self.front.scores[0, 0])))
        return scores, violation

    def found(self) -> Found:
        whole = len(self.tried) >= prod(self.problem.shape)
        parts = self.front, self.nearest, self.violation, len(self.tried)
        return Found(*parts, whole, [self.history])


class _Integers(Problem):
    def __init__(self, log: _Log, objectives: int) -> None:
        upper = np.array(log.problem.shape) - 1
        super().__init__(
            n_var=len(upper), n_obj=objectives, n_ieq_constr=1, xl=0, xu=upper, vtype=int
        )
        self.log = log

    def _evaluate(self, x: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
        scores, out["G"] = self.log.evaluate(x.astype(int))
        out["F"] = scores[:, : self.n_obj]


class _Breeding(InfillCriterion):
    """Tournaments, uniform crossover, and mutation by a step or a jump, on a whole brood."""

    def __init__(self, log: _Log, limit: int) -> None:
        super().__init__()
        self.log, self.limit = log, limit

    def do(
        self, problem: Any, pop: Any, n_offsprings: int, random_state: Any = None, **_: Any
    ) -> Any:
        parents, count = pop.get("X"), min(n_offsprings, self.limit - len(self.log.tried))
        if problem.n_obj > 1:  # survival leaves the infeasible ones last, and with no rank
            rank, crowding = (pop.get(name).astype(float) for name in ("rank", "crowding"))
            parents = parents[np.lexsort([-crowding, rank])]
        brood = self.log.untried(self._bred(parents, 8 * n_offsprings, random_state))
        return Population.new(X=brood[:count])

    def _bred(self, ranked: Array, count: int, rng: np.random.Generator) -> Array:
        shape = np.array(self.log.problem.shape)
        size = (count, len(shape))
        one = ranked[rng.integers(len(ranked), size=(_PRESSURE, count)).min(axis=0)]
        other = ranked[rng.integers(len(ranked), size=count)]
        crossed = (rng.random((count, 1)) < _CROSSOVER) & (rng.random(size) < 0.5)
        child = np.where(crossed, other, one)
        step = rng.choice([-1, 1], size)
        stepped = np.where((child + step < 0) | (child + step >= shape), child - step, child + step)
        moved = np.where(rng.random(size) < _JUMPS, rng.integers(shape, size=size), stepped)
        return np.where(rng.random(size) < _MUTATIONS / len(shape), moved, child).clip(0, shape - 1)


class _Niches(Survival):
    """Keeps many different designs, and those that just fail: the optimum lies on their border."""

    def __init__(self, log: _Log) -> None:
        super().__init__(filter_infeasible=False)
        self.log = log

    def _do(self, problem: Any, pop: Any, *_: Any, n_survive: Any = None, **__: Any) -> Any:
        x, score, violation = (np.array([getattr(each, k) for each in pop]) for k in "XFG")
        score, violation, front = score[:, 0], violation[:, 0], self.log.front
        niche = self.log.niche(x)
        tried = np.sort(self.log.niche(rows_of(self.log.tried, self.log.problem.shape)))
        visits = np.searchsorted(tried, niche, "right") - np.searchsorted(tried, niche)
        tired = _TIRING * visits

        def fittest(merit: Array) -> Array:
            merit = merit + tired
            order = np.lexsort([merit, niche])
            ahead = np.arange(len(x)) - np.searchsorted(niche[order], niche[order])
            return order[np.argsort(merit[order] + _CROWDING * ahead, kind="stable")[:n_survive]]

        if not len(front):
            return pop[fittest(violation)]
        relative = score / (abs(front.scores[0, 0]) or 1.0)
        for penalty in _PENALTIES:
            kept = fittest(relative + penalty * violation)
            if np.mean(violation[kept] == 0) >= _FEASIBLE:
                break
        return pop[kept]


def _evolve(
    log: _Log, objectives: int, limit: int, generations: int, rng: np.random.Generator
) -> None:
    brood = int(np.clip((limit - len(log.tried)) // (generations + 2), 16, _BROOD))
    drawn = rng.integers(log.problem.shape, size=(4 * brood, len(log.problem.shape)))
    first = log.untried(drawn)[: 2 * brood]
    start = Population.new(X=first)
    if len(log.front):
        known = Population.new(X=log.front.x, F=log.front.scores, G=np.zeros((len(log.front), 1)))
        for each in known:
            each.evaluated.update(("F", "G", "H"))
        start = Population.merge(known, start)
    own = (
        {"survival": _Niches(log), "advance_after_initial_infill": True} if objectives == 1 else {}
    )
    algorithm = (GA if objectives == 1 else NSGA2)(
        pop_size=int(_PARENTS * brood),
        n_offsprings=brood,
        sampling=start,
        mating=_Breeding(log, limit),
        eliminate_duplicates=False,
        **own,
    )
    seed = int(rng.integers(2**32))
    algorithm.setup(_Integers(log, objectives), termination=NoTermination(), seed=seed)
    while len(log.tried) < limit and (offspring := algorithm.ask()) is not None:
        algorithm.tell(algorithm.evaluator.eval(algorithm.problem, offspring))


def search(
    problem: Searchable,
    objectives: int,
    limit: int,
    seed: Sequence[int],
    generations: int = _GENERATIONS,
) -> Found:
    """The best of at most `limit` layouts. A space no larger than that is tried whole."""
    log, rng = _Log(problem, objectives), np.random.default_rng(list(seed))
    if (size := prod(problem.shape)) <= limit:
        for numbers in np.array_split(np.arange(size), -(-size // 8192)):
            log.evaluate(rows_of(numbers, problem.shape))
        return log.found()
    _evolve(log, 1, limit // min(objectives, 2), generations, rng)
    if objectives > 1:
        _evolve(log, objectives, limit, generations, rng)
    return log.found()
