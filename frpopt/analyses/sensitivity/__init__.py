"""Which variables, design parameters and statistical assumptions matter most."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import xarray as xr

from frpopt.analyses import reliability
from frpopt.analyses.cases import (
    Case,
    case_axes,
    case_factor_rows,
    loaded_cases,
    warn_of_cases,
    without_single_axes,
)
from frpopt.analyses.scope import strength_checks
from frpopt.analyses.sensitivity.answers import answer_all, efforts, over_designs
from frpopt.analyses.sensitivity.assumptions import against_assumptions, statistic_names
from frpopt.analyses.sensitivity.design import against_design, check_ranges
from frpopt.analyses.sensitivity.question import Question, approximation, own_names
from frpopt.analyses.sensitivity.variables import against_variables, correlated_pairs
from frpopt.analyses.situations import stack_cases, with_traits
from frpopt.analyses.uncertainty.assumptions import assumption_rows, method_sentences
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.workload import Workload
from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import unknown, warn
from frpopt.files.attributes import store
from frpopt.files.study.loading import Study
from frpopt.files.study.sensitivity import BY_ASSUMPTIONS, BY_DESIGN, OF_VARIABLES, Sensitivity
from frpopt.reliability.results import OK
from frpopt.reliability.sensitivity import IMPRECISE, LEVELS, REPLICATES

_SECTION = "sensitivity"
_MOST_QUESTIONS = 20_000
_TYPICAL_INPUTS = 10
_SEARCH = 300
"""Evaluations of a limit state that one index takes."""
_FORM_ERROR = 0.1
"""The difference from the sampled index beyond which an approximate one deserves a warning."""


def _settings(study: Study) -> Sensitivity:
    return study.keys.sensitivity or Sensitivity()


def workload(study: Study) -> Workload:
    settings, axes = _settings(study), reliability.workload(study).axes
    each = []
    for output in settings.outputs:
        given = {BY_DESIGN: settings.design, BY_ASSUMPTIONS: settings.assumptions}.get(output, {})
        inputs = len(given) or _TYPICAL_INPUTS * (2 if output == BY_ASSUMPTIONS else 1)
        effort = efforts(settings, output)
        least = effort.least * (inputs * (1 + settings.second_order) + 2)
        points = max(least, min(effort.budget, 2 * least if output in OF_VARIABLES else 8 * least))
        each.append(points * (2 if output in OF_VARIABLES else _SEARCH))
    size = Workload({**axes, "output": len(each)}, float(np.mean(each)))
    if size.designs > _MOST_QUESTIONS:
        study.inputs.fail(
            ["members"],
            f"each of {size.designs:,} designs would get its own indices, and the limit is "
            f"{_MOST_QUESTIONS:,}. Take fewer, or give ranges under [sensitivity.design].",
        )
    return size


def run(study: Study) -> xr.Dataset:
    settings, judge = _settings(study), Judge(study.keys, study.statistics)
    axes = case_axes(study, strength_checks(study))
    cases = loaded_cases(study, judge, axes)
    solvable = [case for case in cases if case.usable.any()]
    batches = [case.batch for case in solvable]
    _check_ranges(study, judge, solvable)
    asked = {output: _questions(study, judge, solvable, output) for output in settings.outputs}
    assumptions, seed = assumption_rows(judge, batches), study.keys.seed
    answers = {output: answer_all(asked[output], settings, output, seed) for output in asked}
    # A variable that the study describes has its label, even where nothing depends on it.
    described = [name for name in own_names(judge).values() if not name.endswith("_yearly")]
    found = over_designs(answers, described)
    if set(asked) - set(OF_VARIABLES):
        stated = _stated_indices(judge, batches)
        found = {output: each.assign(stated) for output, each in found.items()}
    result = stack_cases(_on_grids(solvable, found), axes | {"output": list(asked)})
    result = _described(result, study, judge)
    warn_of_cases(study, judge, cases, result)
    _warn_of_doubts(answers)
    _warn_of_approximation(result)
    return store(
        result,
        assumptions=assumptions,
        method=[*_method(study, judge), *method_sentences(judge, batches)],
        factors=case_factor_rows(study),
    )


def _check_ranges(study: Study, judge: Judge, cases: Sequence[Case]) -> None:
    settings = _settings(study)
    for key, output in (("design", BY_DESIGN), ("assumptions", BY_ASSUMPTIONS)):
        if getattr(settings, key) and output not in settings.outputs:
            place = study.inputs.place([_SECTION, key])
            warn(f'{place}: not used, as "{output}" is not among the outputs.')
    if BY_DESIGN in settings.outputs:
        check_ranges(study, [case.code for case in cases], settings.design)
    if BY_ASSUMPTIONS in settings.outputs and settings.assumptions:
        designs = (design for case in cases for design in _each(case.batch))
        valid = dict.fromkeys(name for design in designs for name in statistic_names(judge, design))
        for name in (name for name in settings.assumptions if name not in valid):
            study.inputs.fail([_SECTION, "assumptions", name], unknown("statistic", name, valid))


def _each(batch: Batch) -> list[Batch]:
    return [batch.take(np.array([row])) for row in range(len(batch))]


def _questions(study: Study, judge: Judge, cases: Sequence[Case], output: str) -> list[Question]:
    settings, questions = _settings(study), []
    for case in cases:
        if output in OF_VARIABLES:
            _check_independence(study, correlated_pairs(judge, case.batch, output))
        unit = COLUMNS[case.check.action].unit
        for row, design in enumerate(_each(case.batch)):
            if output == BY_DESIGN:
                questions.append(against_design(study, judge, case, row, settings.design))
            elif output == BY_ASSUMPTIONS:
                questions.append(against_assumptions(judge, design, settings.assumptions))
            else:
                questions.append(against_variables(judge, design, output, unit))
    if not any(question.model.inputs for question in questions):
        study.inputs.fail(
            ["uncertainty"],
            f"{output} is constant, as nothing that it depends on is random. Name a statistical "
            "model, or add entries here.",
        )
    return questions


def _check_independence(study: Study, pairs: Sequence[str]) -> None:
    if pairs and _settings(study).method == "sobol":
        study.inputs.fail(
            ["uncertainty", "correlation"],
            f"Sobol indices need independent inputs, and {pairs[0]} are correlated: the variance "
            "that they share belongs to neither, so the indices would not be shares of it. Leave "
            'the correlation out, screen with method = "morris", or take output = "beta".',
        )
    for pair in pairs:
        warn(f"Morris moves one input at a time, so it ignores the correlation of {pair}.")


def _stated_indices(judge: Judge, batches: Sequence[Batch]) -> dict[str, tuple[str, Array]]:
    """Each design's own index: by a method that vouches for it, and by the approximation."""
    found = {}
    for name, method in (("beta", "auto"), ("beta_approximate", approximation(judge).lower())):
        solved = judge.by(method).solve_all(batches)
        sound = [each["beta"].where(each["converged"]) for each in solved]
        found[name] = ("dim_0", np.concatenate(sound))
    return found


def _on_grids(
    cases: Sequence[Case], found: Mapping[str, xr.Dataset]
) -> dict[tuple[str, ...], xr.Dataset]:
    """By case and output, over the axes of the study. `found` runs through the cases' designs."""
    pieces: dict[tuple[str, ...], list[tuple[Case, Array]]] = {}
    ends = np.cumsum([len(case.batch) for case in cases])
    for case, rows in zip(cases, np.split(np.arange(ends[-1]), ends[:-1]), strict=True):
        pieces.setdefault(tuple(case.labels.values()), []).append((case, rows))
    grids = {}
    for (labels, same), (output, whole) in product(pieces.items(), found.items()):
        places = np.concatenate([case.situations.places[case.usable] for case, _ in same])
        own = whole.isel(dim_0=np.concatenate([rows for _, rows in same]))
        grids[*labels, output] = same[0][0].situations.on_grid(own.assign_coords(dim_0=places))
    return grids


def _warn_of_doubts(answers: Mapping[str, Sequence[xr.Dataset]]) -> None:
    for output, found in answers.items():
        for status, count in Counter(one["status"].item() for one in found).items():
            if status != OK:
                which = f", for {count:,} of {len(found):,} designs" if len(found) > 1 else ""
                remedy = " Raise sensitivity.samples." if status == IMPRECISE else ""
                warn(f"Sensitivity of {output}{which}: {status}.{remedy}")


def _warn_of_approximation(result: xr.Dataset) -> None:
    if "beta" not in result:
        return
    lacking = result["beta"].isnull() | result["beta_approximate"].isnull()
    if (lacking & (result["status"] != "")).any():
        warn(
            f"For some designs {result.attrs['index_method']} could not be checked against "
            "sampling, as one of the two did not converge."
        )
    gap = float(abs(result["beta"] - result["beta_approximate"]).fillna(0).max())
    if gap > _FORM_ERROR:
        warn(
            f"The indices are by {result.attrs['index_method']}, which differs from sampling by "
            f"up to {gap:.2f} for the study's own designs."
        )


def _described(result: xr.Dataset, study: Study, judge: Judge) -> xr.Dataset:
    settings, result = _settings(study), without_single_axes(result, study)
    if not isinstance(settings.output, list) and len(settings.outputs) == 1:
        result = result.squeeze("output", drop=True).assign_attrs(output=settings.outputs[0])
    store(result, design_axes=[dim for dim in result["status"].dims if dim != "output"])
    result = with_traits(result, study.members.generated)
    return result.assign_attrs(
        sensitivity_method=settings.method,
        index_method=approximation(judge),
        period=study.keys.loads.period,
    )


def _method(study: Study, judge: Judge) -> list[str]:
    settings = _settings(study)
    sentences = [
        "Sobol indices use SALib's estimators on Saltelli's design. Their 95% intervals come from "
        f"{REPLICATES} independent scramblings of it. Estimates are not clipped, so one that is "
        "near zero may be slightly negative."
        if settings.method == "sobol"
        else f"Morris's trajectories are SALib's, on {LEVELS} equally likely levels of each input, "
        "so they do not reach its tails. The 95% intervals are from resampling them."
    ]
    if BY_DESIGN in settings.outputs:
        held = (
            "loaded to the code's limit" if study.keys.loads.level == "limit" else "given its loads"
        )
        sentences.append(
            "Design parameters are independent and uniform over their ranges. Each member is "
            f"generated anew and {held}."
        )
    if BY_ASSUMPTIONS in settings.outputs:
        sentences.append(
            "Statistics are independent and uniform over their ranges. The member and its nominal "
            "loads stay as designed, and each distribution keeps its type. The bias of ageing "
            "multiplies the stated loss."
        )
    if set(settings.outputs) - set(OF_VARIABLES):
        sentences.append(
            f"The reliability index at each point is by {approximation(judge)}, or by sampling "
            "where the search of a failure mode that matters does not converge."
        )
    return sentences
