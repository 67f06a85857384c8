"""Proves an optimum by going through every layout.

Each is priced. It is then put to the checks unless it cannot be built, or a layout that is known
to pass betters it; so no layout that could win goes unchecked.
"""

from collections.abc import Sequence

import numpy as np

from frpopt.analyses.optimisation.found import Found, Front, rows_of
from frpopt.analyses.optimisation.problem import Problem
from frpopt.parallel import map_blocks

_BLOCK = 2**19
_PIECE = 2**14
"""Layouts whose arrays stay in the processor's cache."""

Known = Sequence[tuple[Problem, Front]]


def _sift(known: Known, block: tuple[int, int]) -> Front:
    (problem, front), start = known[block[0]], block[1]
    numbers, open_ = np.arange(start, min(start + _BLOCK, problem.space.size)), []
    for piece in np.array_split(numbers, -(-len(numbers) // _PIECE)):
        x = rows_of(piece, problem.shape)
        scores, misfit = problem.outline(x)
        hopeful = (misfit == 0) & ~front.betters(scores)
        open_.append((x[hopeful], scores[hopeful]))
    x, scores = (np.concatenate(values) for values in zip(*open_, strict=True))
    for first in range(0, len(x), _PIECE):
        rows = slice(first, first + _PIECE)
        front = front.joined(Front(*problem.feasible(x[rows], scores[rows])))
    return front


def proven(problems: Sequence[Problem], searched: Sequence[Found]) -> list[Found]:
    """What a search has found only shortens the work: the optimum does not depend on it."""
    known = [(problem, found.front) for problem, found in zip(problems, searched, strict=True)]
    blocks = [
        (number, start)
        for number, problem in enumerate(problems)
        for start in range(0, problem.space.size, _BLOCK)
        if not searched[number].proven
    ]
    fronts = map_blocks(_sift, known, blocks, label="Enumeration")
    results = []
    for number, (problem, found) in enumerate(zip(problems, searched, strict=True)):
        own = (front for front, block in zip(fronts, blocks, strict=True) if block[0] == number)
        front = found.front.joined(*own)
        results.append(Found(front, found.nearest, found.violation, problem.space.size, True))
    return results
