"""Solves a study's problems side by side, and confirms each winner's index by sampling."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frpopt.analyses.optimisation.constraints import parts_of
from frpopt.analyses.optimisation.enumeration import proven
from frpopt.analyses.optimisation.found import Found, Front
from frpopt.analyses.optimisation.problem import Problem
from frpopt.analyses.optimisation.safety import Site, solve
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, warn
from frpopt.files.study.optimisation import Optimisation
from frpopt.parallel import map_blocks

_SHARE, _MOST = 0.05, 20_000
"""A search tries this share of the layouts, up to this many."""
_FEW, _VAST = 100_000, 10**8
"""So few layouts are sooner enumerated than searched. Of so many, a search tries twice `_MOST`."""
_ROUGH, _ROUGH_GENERATIONS = 2000, 4
_SEARCH_SECONDS = 3.0
_ROUNDS = 4
"""Of design to an index, each allowing for what sampling has shown of FORM's error."""


@dataclass(frozen=True)
class Index:
    beta: float
    error: float


@dataclass(frozen=True)
class Solution:
    problem: Problem
    found: Found
    indices: dict[str, Index]
    """The winner's, by check, from sampling."""
    sites: list[Site]


def budget(own: Optimisation, size: int) -> int:
    """The most layouts that one search tries."""
    return own.evaluations or min(int(_SHARE * size), _MOST * (2 if size > _VAST else 1))


def enumerates(own: Optimisation, size: int) -> bool:
    return own.method == "exhaustive" or size <= (own.evaluations or _FEW)


def _search(shared: tuple[Sequence[Problem], Optimisation, int], block: tuple[int, int]) -> Found:
    from frpopt.analyses.optimisation.search import search  # pymoo is slow to import

    (problems, own, seed), (number, run) = shared, block
    problem = problems[number]
    count, size = len(problem.objectives), problem.space.size
    if not enumerates(own, size):
        return search(problem, count, budget(own, size), (seed, run))
    # Enumeration only needs a good layout to beat. If there is none, the nearest matters.
    rough = search(problem, count, _ROUGH, (seed, run), _ROUGH_GENERATIONS)
    if len(rough.front) or rough.proven:
        return rough
    return search(problem, count, max(budget(own, size), _MOST), (seed, run))


def _try(problems: Sequence[Problem], block: tuple[int, Array]) -> Found:
    number, x = block
    scores, violation = problems[number].evaluate(x)
    front = Front.of(x[violation == 0], scores[violation == 0])
    return Found(front, x[violation.argmin()], float(violation.min()), len(x))


def _swapped(problems: Sequence[Problem], found: list[Found]) -> list[Found]:
    """Each tries the winners of its siblings, so that no step in a sweep is a search's bad luck."""
    siblings: dict[object, list[int]] = {}
    for number, problem in enumerate(problems):
        options = tuple((name, *values) for name, values in problem.space.options.items())
        siblings.setdefault((problem.space.brief.code.id, options), []).append(number)
    blocks = [
        (number, np.unique([found[other].best for other in numbers], axis=0))
        for numbers in siblings.values()
        for number in numbers
        if len(numbers) > 1 and not found[number].proven
    ]
    tried = map_blocks(_try, problems, blocks, label="Comparing winners")
    better = {n: found[n].joined(more) for (n, _), more in zip(blocks, tried, strict=True)}
    return [better.get(number, own) for number, own in enumerate(found)]


def _optima(problems: Sequence[Problem], own: Optimisation, seed: int) -> list[Found]:
    whole = [enumerates(own, problem.space.size) for problem in problems]
    blocks = [(n, run) for n in range(len(problems)) for run in range(1 if whole[n] else own.runs)]
    runs: list[list[Found]] = [[] for _ in problems]
    seconds = 0 if all(whole) else _SEARCH_SECONDS
    searched = map_blocks(_search, (problems, own, seed), blocks, label="Search", seconds=seconds)
    for (number, _), result in zip(blocks, searched, strict=True):
        runs[number].append(result)
    found = [first.joined(*others) for first, *others in runs]
    numbers = [number for number, enumerated in enumerate(whole) if enumerated]
    proofs = proven([problems[n] for n in numbers], [found[n] for n in numbers])
    for number, proof in zip(numbers, proofs, strict=True):
        found[number] = proof
    return _swapped(problems, found)


def _confirmed(problems: Sequence[Problem], found: Sequence[Found]) -> list[Solution]:
    def sites_of(problem: Problem, winners: Array) -> list[Site]:
        parts = parts_of(problem.space.layouts(winners[:1])) if len(winners) else []
        return [site for site in problem.safety.sites(parts, 1) if len(site.rows)]

    try:
        sites = [sites_of(p, each.front.x) for p, each in zip(problems, found, strict=True)]
        solved = iter(solve(problems[0].safety.sampler, [site for own in sites for site in own]))
    except InputError as error:  # a search that needed the index would have stopped already
        warn(f"The designs have no index: {error}")
        return [Solution(p, each, {}, []) for p, each in zip(problems, found, strict=True)]
    solutions = []
    for problem, each, own in zip(problems, found, sites, strict=True):
        indices: dict[str, Index] = {}
        for site in own:
            index = Index(np.nan, np.nan)
            if (result := next(solved)) is not None and result["converged"].item():
                index = Index(result["beta"].item(), result["beta_error"].item())
            old = indices.get(site.name)
            if old is None or np.isnan(index.beta) or index.beta < old.beta:
                indices[site.name] = index
        solutions.append(Solution(problem, each, indices, [s for s in own if len(s.batch)]))
    return solutions


def _stricter(solution: Solution) -> Problem | None:
    """The problem again, if sampling puts its winner below the target."""
    problem, target = solution.problem, solution.problem.target
    short = {k: v.beta for k, v in solution.indices.items() if target and v.beta < target}
    if not short:
        return None
    by_form = problem.safety.indices(parts_of(problem.space.layouts(solution.found.front.x[:1])), 1)
    gaps = {name: float(by_form[name][0]) - beta for name, beta in short.items()}
    return replace(problem, allowances={**problem.allowances, **gaps})


def solve_all(problems: Sequence[Problem], own: Optimisation, seed: int) -> list[Solution]:
    solutions: dict[int, Solution] = {}
    waiting = dict(enumerate(problems))
    for _ in range(_ROUNDS):
        some = list(waiting.values())
        solutions |= dict(zip(waiting, _confirmed(some, _optima(some, own, seed)), strict=True))
        waiting = {n: again for n in waiting if (again := _stricter(solutions[n])) is not None}
        if not waiting:
            break
    return [solutions[number] for number in range(len(problems))]
