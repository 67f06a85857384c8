"""One output of one design, as a model of its inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import xarray as xr

from frpopt import reliability
from frpopt.analyses.uncertainty.batches import Judge
from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.reliability.sensitivity import Model

INDEX_RESOLUTION = 1e-4
"""A search for the design point leaves less noise than this in an index."""
_QUICK_ITERATIONS = 15
_UNIMPORTANT = 0.03
"""A failure mode that lowers the index by less than this may end its search at a kink."""


@dataclass(frozen=True)
class Span:
    """The range over which an input of the index is uniform."""

    low: float
    high: float
    value: float
    """As the study has it."""
    basis: str = "given by the study"
    standing: str = ""


@dataclass(frozen=True)
class Question:
    model: Model
    unit: str = ""
    spans: Mapping[str, Span] = field(default_factory=dict)


def own_names(judge: Judge) -> dict[str, str]:
    """The study's own name for each variable that it describes, as `rho` for `af`."""
    typed = [key.strip().lower() for key in judge.keys.uncertainty.model_extra or {}]
    return {(key in COLUMNS and COLUMNS[key].stands_for) or key: key for key in typed}


def approximation(judge: Judge) -> str:
    """Thousands of indices are needed, and they must vary smoothly, which rules out sampling."""
    return "SORM" if judge.keys.reliability.method == "sorm" else "FORM"


def indices(judge: Judge, problem: reliability.Problem, start: xr.Dataset | None = None) -> Array:
    """The index of each design, or NaN. Only those that a method leaves in doubt go to the next."""
    keys = judge.keys
    quick = partial(reliability.form, start=start, max_iterations=_QUICK_ITERATIONS)
    searches = [reliability.sorm] if approximation(judge) == "SORM" else [quick, reliability.form]
    sample = partial(reliability.analyse, seed=keys.seed, target_cov=keys.reliability.target_cov)
    beta, rows = np.full(problem.shape, np.nan), np.arange(problem.shape[0])
    methods: list[Callable[..., xr.Dataset]] = [*searches, sample]
    for method in methods:
        solved = method(_some(problem, rows))
        sound = solved["converged"] | np.isinf(solved["beta"])
        if method is not sample:
            settled = solved["beta_component"].where(solved["converged_component"], np.inf)
            sound |= abs(settled.min("component") - solved["beta"]) < _UNIMPORTANT
        beta[rows] = solved["beta"].where(sound)
        if not (rows := rows[~sound.to_numpy()]).size:
            break
    return beta


def _some(problem: reliability.Problem, rows: Array) -> reliability.Problem:
    variables = {
        name: each[rows] if name == "row" else each.map_parameters(lambda values: values[rows])
        for name, each in problem.variables.items()
    }
    return reliability.Problem(problem.g, variables, problem.correlation)
