"""Probabilities of failure for batches of designs. It knows nothing of concrete."""

from frpopt.reliability.automatic import analyse
from frpopt.reliability.crude import monte_carlo
from frpopt.reliability.distributions.base import Distribution
from frpopt.reliability.distributions.derived import Maximum
from frpopt.reliability.distributions.families import (
    DISTRIBUTIONS,
    Frechet,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)
from frpopt.reliability.first_order import form
from frpopt.reliability.importance import importance_sampling
from frpopt.reliability.problem import Problem
from frpopt.reliability.second_order import sorm
from frpopt.reliability.subset import subset_simulation
from frpopt.reliability.systems import Parallel, Series

__all__ = [
    "DISTRIBUTIONS",
    "Distribution",
    "Frechet",
    "Gamma",
    "Gumbel",
    "Lognormal",
    "Maximum",
    "Normal",
    "Parallel",
    "Problem",
    "Series",
    "Uniform",
    "Weibull",
    "analyse",
    "form",
    "importance_sampling",
    "monte_carlo",
    "sorm",
    "subset_simulation",
]
