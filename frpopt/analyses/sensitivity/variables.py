"""A resistance, a margin or a utilisation against the random variables."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from frpopt.analyses.sensitivity.question import Question, own_names
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.loads import RandomLoad
from frpopt.analyses.uncertainty.resistance import RandomResistance
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.reliability.sensitivity import Model


def against_variables(judge: Judge, design: Batch, output: str, unit: str) -> Question:
    """For a batch of one design. The margin is the least over its modes and leading loads."""
    resistance, load, names = judge.resistance(design), judge.load(design), own_names(judge)
    variables = resistance.variables | ({} if output == "resistance" else dict(load.variables))
    inputs = {names.get(name, name): variable.ppf for name, variable in variables.items()}
    found = partial(_output, output, unit, resistance, load, list(variables))
    model = Model(found, inputs, label=f"Sensitivity of the {output}")
    return Question(model, "" if output == "utilisation" else unit)


def _output(
    output: str,
    unit: str,
    resistance: RandomResistance,
    load: RandomLoad,
    names: list[str],
    sampled: Mapping[str, Array],
) -> Array:
    values = dict(zip(names, sampled.values(), strict=True)) | {"row": np.zeros(1, dtype=int)}
    strength = resistance(values)
    if output == "utilisation":  # which has no variance if the resistance can pass through zero
        return np.where(strength > 0, load(values) / strength, np.nan)
    return to_table_units(strength - load(values) if output == "margin" else strength, unit)


def correlated_pairs(judge: Judge, design: Batch, output: str) -> list[str]:
    """The correlations through which one variable tells of another that the output reads."""
    resistance = judge.resistance(design).variables
    variables, names = resistance | dict(judge.load(design).variables), own_names(judge)
    read = resistance if output == "resistance" else variables
    certain = {name for name, variable in variables.items() if np.all(variable.std == 0)}
    return [
        f"{names.get(a, a)} and {names.get(b, b)}"
        for a, b, rho in judge.model.correlation
        if rho and {a, b} & read.keys() and not {a, b} & certain
    ]
