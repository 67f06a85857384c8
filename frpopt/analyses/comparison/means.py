"""The mean true resistance and the mean load effect of a batch of members."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import special
from scipy.stats import qmc

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.variables import correlations_among
from frpopt.core.arrays import Array
from frpopt.reliability import Distribution, Problem
from frpopt.reliability.problem import Batch as Designs

_POINTS = 512
"""Enough for a mean to about one part in a thousand."""


def mean_resistance(judge: Judge, batch: Batch) -> Array:
    """Of the least of the failure modes, with its model error."""
    resistance = judge.resistance(batch)
    return _mean(resistance, resistance.variables, judge.model.correlation, len(batch))


def mean_load(judge: Judge, batch: Batch) -> Array:
    load = judge.load(batch)
    return _mean(load, load.variables, judge.model.correlation, len(batch))


def _mean(
    function: Callable[[Mapping[str, Array]], Array],
    variables: Mapping[str, Distribution],
    correlation: Sequence[tuple[str, str, float]],
    count: int,
) -> Array:
    """All designs and codes share the points, so their differences carry next to no error."""
    pairs = correlations_among(correlation, variables)
    designs = Designs(Problem(lambda **_: 0.0, {**variables, "row": np.arange(count)}, pairs))
    cells = qmc.Sobol(max(len(variables), 1), seed=0).random(_POINTS)[:, : len(variables)]
    normals = special.ndtri(cells.T[None])
    means = np.empty(count)
    for rows, some in designs.pieces(_POINTS):
        # Each variable is given its exact mean, so that only curvature is left to the points.
        values = {
            name: drawn - drawn.mean(axis=-1, keepdims=True) + some.random[name].mean
            for name, drawn in some.physical(normals).items()
        }
        means[rows] = np.atleast_2d(function(values | some.constants)).mean(axis=-1)
    return means
