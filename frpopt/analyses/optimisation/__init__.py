"""The cheapest layout that can be built and that each code accepts."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from frpopt.analyses.cautions import extrapolations
from frpopt.analyses.optimisation import result
from frpopt.analyses.optimisation.cases import SECTION, Case, case_axes, cases, settings
from frpopt.analyses.optimisation.designs import Record, describe
from frpopt.analyses.optimisation.solving import Solution, budget, enumerates, solve_all
from frpopt.analyses.uncertainty.assumptions import assumption_rows, factor_rows, method_sentences
from frpopt.analyses.uncertainty.limit_state import target_index
from frpopt.analyses.workload import Workload
from frpopt.core.errors import warn
from frpopt.core.wording import in_years
from frpopt.files.attributes import store
from frpopt.files.prices import Prices, load_prices
from frpopt.files.study.loading import OWN, Study
from frpopt.parallel import map_blocks

MOST_PROBLEMS = 2000
MOST_ENUMERATED = 2 * 10**9
_SETTING_UP, _SEARCHING, _ENUMERATING = 2.0, 1.5e-4, 2e-6
"""Seconds on one core: for a problem, and then for each layout."""


def _prices(study: Study) -> Prices:
    return load_prices(settings(study).prices, study.inputs, [SECTION, "prices"])


def workload(study: Study) -> Workload:
    own, members = settings(study), study.members.axes
    axes = {"code": len(study.codes)} | members | {k: len(v) for k, v in case_axes(study).items()}
    if (count := len(study.codes) * math.prod(members.values())) <= MOST_PROBLEMS:
        every = cases(study, _prices(study), MOST_PROBLEMS + 1)
        count = len(every)
    if count > MOST_PROBLEMS:
        message = f"it has over {MOST_PROBLEMS:,} problems to optimise. Shorten its lists."
        study.inputs.fail((), message)
    sizes = [case.problem.space.size for case in every if case.problem]
    limit = MOST_ENUMERATED if own.method == "exhaustive" else np.iinfo(np.int64).max
    if max(sizes) > limit:
        message = f"{max(sizes):.2g} layouts are too many. Fix some choices"
        study.inputs.fail([SECTION, "method"], message + ', or use method = "search".')
    whole = np.array([enumerates(own, size) for size in sizes])
    tried = np.where(whole, sizes, [own.runs * budget(own, size) for size in sizes])
    seconds = np.sum(_SETTING_UP + tried * np.where(whole, _ENUMERATING, _SEARCHING))
    if math.prod(axes.values()) != count:  # each code has only its own factors' axes
        axes = {"problem": count}
    return Workload(axes, tried.sum() / count, seconds / tried.sum())


def run(study: Study) -> xr.Dataset:
    own, prices = settings(study), _prices(study)
    every = cases(study, prices, MOST_PROBLEMS)
    peers = study.catalogue.select(study.catalogue.ids)
    if study.checks:
        warn("`checks` names the only constraints, so a design may fail the code's others.")
    solutions = solve_all([case.problem for case in every if case.problem], own, study.keys.seed)
    described = iter(map_blocks(describe, peers, solutions, label="Designs"))
    designs = [_labelled(case, next(described) if case.problem else {}) for case in every]
    result.warn_of_designs(designs)

    members = study.members.generated
    axes = {"code": [code.id for code in study.codes]}
    axes |= {dim: members.coords[dim].tolist() for dim in members.dims} | case_axes(study)
    found = result.dataset(designs, axes)
    period = study.keys.loads.period
    found["cost"].attrs["units"], found["depth"].attrs["units"] = prices.currency, "mm"
    found["carbon"].attrs["units"] = "kg CO2e"
    found["beta"].attrs["long_name"] = f"least reliability index over {in_years(period)}"
    found.attrs |= {"period": period, "target_beta": target_index(study.keys.reliability, period)}
    assumptions, sentences = _uncertainty(solutions)
    return store(
        found,
        designs=designs,
        objectives=own.objectives,
        factor_axes=[name for name in axes if any(name in own for own in study.factors.values())],
        assumptions=assumptions,
        method=list(dict.fromkeys([*_method(study, prices, designs), *sentences])),
        factors=factor_rows((case.code for case in every), study.factors),
    )


def _labelled(case: Case, design: Record) -> Record:
    design = {"id": result.name_of(case.labels), "labels": case.labels, "gap": case.gap} | design
    if case.problem and not design["feasible"]:
        design["fails"] = result.shortcomings(design)
    return design | {"outcome": result.outcome(design)}


def _uncertainty(solutions: Sequence[Solution]) -> tuple[list[Record], list[str]]:
    judge = solutions[0].problem.safety.judge
    sites = [site for solution in solutions for site in solution.sites]
    if not sites:
        return [], []
    for name in dict.fromkeys(site.name for site in sites):
        if beyond := extrapolations(judge, (site.batch for site in sites if site.name == name)):
            warn(f"The index in {name} is extrapolated for some designs: {beyond}.")
    batches = [site.batch for site in sites]
    sentence = (
        "A design's index is the least over its strength checks and critical sections, under its "
        "own loads, by sampling. Within a search, and on a Pareto front, it is by FORM."
    )
    return assumption_rows(judge, batches), [sentence, *method_sentences(judge, batches)]


def _method(study: Study, prices: Prices, designs: Sequence[Record]) -> Iterator[str]:
    example = " They are examples: replace them with your own." * (prices.standing == "assumed")
    title = f" ({prices.title})" if prices.title else ""
    yield f"Prices{title} are in {prices.currency} of {prices.date}, from {prices.source}.{example}"
    yield (
        "Every check that `frpopt check` lists is a constraint, with strengths as the products "
        "give them. One that is skipped, or that does not cover the layout, counts as failed."
        if not study.checks
        else f"The only checks that are constraints are: {', '.join(study.checks)}."
    )
    if study.keys.loads.combinations == OWN and len(study.codes) > 1:
        yield (
            "Each code has the load factors and the load statistics of its own country, so part of "
            "any difference in cost or index is theirs. `loads.combinations` names one set for all."
        )
    if study.keys.loads.combinations != OWN or any(study.factors.values()):
        yield "The designs meet the study's factors. `frpopt check` applies each code's own."
    for design in designs:
        yield from design.get("notes", ())
