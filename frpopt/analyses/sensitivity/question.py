"""One output of one design, as a model of its inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from frpopt import reliability
from frpopt.analyses.uncertainty.batches import Judge
from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.reliability.sensitivity import Model

INDEX_RESOLUTION = 1e-4
"""A search for the design point leaves less noise than this in an index."""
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
    """The index of each design; by sampling where the search of a mode that matters fails."""
    if approximation(judge) == "SORM":
        solved = reliability.sorm(problem)
    else:
        solved = reliability.form(problem, start=start)
    beta = solved["beta"].to_numpy().copy()
    settled = solved["beta_component"].where(solved["converged_component"], np.inf).min("component")
    sound = solved["converged"] | (abs(settled - beta) < _UNIMPORTANT)
    lost = np.flatnonzero(~sound.to_numpy() & ~np.isinf(beta))
    if lost.size:
        variables = {
            name: each[lost] if name == "row" else each.map_parameters(lambda values: values[lost])
            for name, each in problem.variables.items()
        }
        some = reliability.Problem(problem.g, variables, problem.correlation)
        keys = judge.keys
        sampled = reliability.analyse(some, seed=keys.seed, target_cov=keys.reliability.target_cov)
        beta[lost] = sampled["beta"].where(sampled["converged"])
    return beta
