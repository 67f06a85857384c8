"""Answers questions by the study's method, and gathers the answers over designs."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from frpopt.analyses.sensitivity.question import Question
from frpopt.analyses.situations import stack_cases
from frpopt.files.study.sensitivity import OF_VARIABLES, Sensitivity
from frpopt.parallel import map_blocks
from frpopt.reliability.sensitivity import REPLICATES, Effort, morris, sobol

_TRAJECTORIES = 200
_OF_AN_INDEX = Effort(least=2**11, tolerance=0.01, budget=2**17)
"""Each point is a search for a design point, so fewer are affordable."""
_EFFECTS = ("s1", "st", "s2", "mu", "sigma")


def efforts(settings: Sensitivity, output: str) -> Effort:
    samples = settings.samples or (_TRAJECTORIES if settings.method == "morris" else None)
    if samples:
        return Effort(samples, budget=0)
    return Effort() if output in OF_VARIABLES else _OF_AN_INDEX


def answer_all(
    questions: Sequence[Question], settings: Sensitivity, output: str, seed: int
) -> list[xr.Dataset]:
    """All share their random numbers. A few questions share out their samples among the workers."""
    shared = (settings, efforts(settings, output), seed)
    if len(questions) < REPLICATES:
        return [_answer(shared, question) for question in questions]
    return map_blocks(_answer, shared, questions, label=questions[0].model.label + " by design")


def _answer(shared: tuple[Sensitivity, Effort, int], question: Question) -> xr.Dataset:
    settings, effort, seed = shared
    if not question.model.inputs:
        return xr.Dataset({"status": "none of the inputs bears on the output"})
    if settings.method == "morris":
        found = morris(question.model, seed, effort.least)
    else:
        found = sobol(question.model, seed, effort, settings.second_order)
    spans = question.spans.values()
    described = {
        "range_low": [span.low for span in spans],
        "range_high": [span.high for span in spans],
        "range_basis": np.array([span.basis for span in spans], dtype=object),
        "study_value": [span.value for span in spans],
        "standing": np.array([span.standing for span in spans], dtype=object),
    }
    ranges = {name: ("variable", values) for name, values in described.items() if spans}
    return found.assign(ranges).assign(unit=question.unit)


def over_designs(
    answers: Mapping[str, Sequence[xr.Dataset]], described: Sequence[str]
) -> dict[str, xr.Dataset]:
    """Each output's answers along `dim_0`.

    A random variable that is no input of a design has no effect on it, so its indices are 0.
    """
    labels = {
        output: [name for one in found for name in np.ravel(one.get("variable", [])).tolist()]
        for output, found in answers.items()
    }
    random = [name for output in labels if output in OF_VARIABLES for name in labels[output]]
    gathered = {}
    for output, found in answers.items():
        names = [*random, *described] if output in OF_VARIABLES else labels[output]
        distinct = list(dict.fromkeys(names))
        whole: dict[tuple[str, ...], xr.Dataset] = {
            (str(n),): _with_labels(one, distinct) for n, one in enumerate(found)
        }
        gathered[output] = stack_cases(whole, {"dim_0": [number for (number,) in whole]})
    return gathered


def _with_labels(answer: xr.Dataset, names: Sequence[str]) -> xr.Dataset:
    dims = [dim for dim in ("variable", "other_variable") if dim in answer.dims]
    gaps = {
        name: "" if values.dtype == object else 0.0 if _has_effects(name, values) else np.nan
        for name, values in answer.items()
    }
    whole = answer.reindex(dict.fromkeys(dims, names), fill_value=gaps)
    pairs = [name for name, values in whole.items() if "other_variable" in values.dims]
    return whole.assign({n: whole[n].where(whole["variable"] != whole[dims[1]]) for n in pairs})


def _has_effects(name: object, values: xr.DataArray) -> bool:
    return str(name).split("_")[0] in _EFFECTS and bool(values.notnull().any())
