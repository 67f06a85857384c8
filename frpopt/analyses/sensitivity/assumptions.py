"""The index against the statistics that it rests on, with the design and its loads held."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from frpopt.analyses.sensitivity.question import (
    INDEX_RESOLUTION,
    Question,
    Span,
    indices,
    own_names,
)
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.variables import distribution, member_statistics
from frpopt.analyses.validation.estimates import interval
from frpopt.core.arrays import Array
from frpopt.files.statistics import ModelError
from frpopt.reliability import Distribution, Maximum, Problem, Uniform, form
from frpopt.reliability.sensitivity import Model

MEAN_DOUBT = 0.5
"""Of its own standard deviation, either way: how far a mean may be wrong."""
COV_DOUBT = 0.3
"""Of itself, either way: how far a COV may be wrong."""
_MOST_MEAN_DOUBT = 0.5
_BASIS = {
    "bias": f"assumed ± {MEAN_DOUBT:g} std",
    "cov": f"assumed ± {COV_DOUBT:.0%}",
}
_RESAMPLED = "resampled tests"
_COMPANION = "_companion"


@dataclass(frozen=True)
class _Belief:
    """One statistic. A load's is behind both its leading and its companion variable."""

    variables: tuple[str, ...]
    bias: float
    cov: float
    standing: str
    nominal: float | None = None
    """Of a column whose variable is an error that is added to it."""
    fit: ModelError | None = None

    def default_span(self, moment: str) -> Span:
        value = getattr(self, moment)
        if self.fit is not None and self.fit.resamples:
            resampled = np.array(self.fit.resamples)[:, ("bias", "cov").index(moment)]
            low, high = interval(resampled)
            return Span(low, high, value, _RESAMPLED, self.standing)
        doubt = COV_DOUBT if moment == "cov" else min(MEAN_DOUBT * self.cov, _MOST_MEAN_DOUBT)
        return Span(value * (1 - doubt), value * (1 + doubt), value, _BASIS[moment], self.standing)

    def restated(self, variable: Distribution, bias: Array, cov: Array) -> Distribution:
        if isinstance(variable, Maximum):
            return Maximum(self.restated(variable.distribution, bias, cov), variable.n)
        scale, shift = (1, 0) if self.nominal is None else (self.nominal, 1)
        return distribution(
            type(variable).__name__.lower(), (bias - shift) * scale, cov * bias * scale
        )


def _beliefs(judge: Judge, design: Batch) -> Iterator[tuple[str, _Belief]]:
    resistance, model = judge.resistance(design), judge.model
    loads, variables = model.loads[design.load_statistics], judge.problem(design).variables
    entries = {**member_statistics(model, design.member), **loads, "ageing": model.ageing}
    entries |= {f"model_error_{mode}": entry for mode, entry in model.mode_errors.items()}
    fit = next(iter(resistance.errors.entries), None)
    behind: dict[str, list[str]] = {}
    for name in (name for name in variables if name != "row"):
        action = name.removesuffix(_COMPANION)
        yearly = name != action and f"{action}_yearly" in loads
        behind.setdefault(f"{action}_yearly" if yearly else action, []).append(name)
    for name, own in behind.items():
        variable = variables[own[0]]
        variable = variable.distribution if isinstance(variable, Maximum) else variable
        mean, std, nominal = float(variable.mean), float(variable.std), None
        if name in resistance.columns and resistance.columns[name].additive:
            nominal = float(np.ravel(getattr(design.member, name))[0])
            mean, std = 1 + mean / nominal, std / nominal
        own_fit = fit if name == "model_error" else None
        standing = getattr(own_fit or entries[name], "standing", "")
        yield name, _Belief(tuple(own), mean, std / mean, standing, nominal, own_fit)


def against_assumptions(
    judge: Judge, design: Batch, given: Mapping[str, tuple[float, float]]
) -> Question:
    """For a batch of one design. Of the `given` ranges, it takes those of its own variables."""
    names = own_names(judge)
    beliefs = {names.get(name, name): belief for name, belief in _beliefs(judge, design)}
    spans = {}
    for name, belief in beliefs.items():
        for moment in ("bias", "cov"):
            if (label := f"{name}.{moment}") in given:
                spans[label] = Span(
                    *given[label], getattr(belief, moment), standing=belief.standing
                )
            elif not given and belief.cov > 0:
                spans[label] = belief.default_span(moment)
    inputs = {label: Uniform(low=s.low, high=s.high).ppf for label, s in spans.items()}
    index = partial(_index, judge, design, beliefs, form(judge.problem(design)))
    return Question(Model(index, inputs, INDEX_RESOLUTION, "Index against assumptions"), "", spans)


def statistic_names(judge: Judge, design: Batch) -> list[str]:
    names = own_names(judge)
    own = [names.get(name, name) for name, _ in _beliefs(judge, design)]
    return [f"{name}.{moment}" for name in own for moment in ("bias", "cov")]


def _index(
    judge: Judge,
    design: Batch,
    beliefs: Mapping[str, _Belief],
    start: xr.Dataset,
    sampled: Mapping[str, Array],
) -> Array:
    problem = judge.problem(design)
    rows = np.zeros(len(next(iter(sampled.values()))), dtype=int)
    variables = dict(problem.variables)
    for name, belief in beliefs.items():
        bias, cov = (sampled.get(f"{name}.{m}", getattr(belief, m)) for m in ("bias", "cov"))
        variables |= {own: belief.restated(variables[own], bias, cov) for own in belief.variables}
    restated = Problem(problem.g, variables | {"row": rows}, problem.correlation)
    return indices(judge, restated, start.isel(dim_0=rows))
