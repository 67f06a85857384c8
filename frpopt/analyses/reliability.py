"""How likely members are to fail when each code has designed them to its limit."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from frpopt.analyses.cases import (
    Case,
    case_axes,
    case_factor_rows,
    loaded_cases,
    warn_of_cases,
    without_single_axes,
)
from frpopt.analyses.cautions import warn_of_statuses
from frpopt.analyses.remarks import in_lines
from frpopt.analyses.scope import member_kinds, require_codes, strength_checks
from frpopt.analyses.serviceability.judge import (
    SERVICE_CHECKS,
    ServiceJudge,
    service_rows,
    service_sentences,
    targets,
    warn_of_looser_limits,
)
from frpopt.analyses.situations import (
    member_traits,
    situation_axes,
    situations,
    stack_cases,
)
from frpopt.analyses.uncertainty.assumptions import assumption_rows, method_sentences
from frpopt.analyses.uncertainty.batches import Judge
from frpopt.analyses.uncertainty.limit_state import evaluations_each, seconds_each, tidied
from frpopt.analyses.uncertainty.robust import with_robust_indices
from frpopt.analyses.workload import Workload
from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.wording import in_years
from frpopt.files.attributes import store
from frpopt.files.study.loading import Study

Further = Callable[[Judge, Sequence[Case]], Sequence[xr.Dataset]]
"""More variables for each case, along `dim_0` over its usable designs."""


def workload(study: Study) -> Workload:
    axes = case_axes(study, study.checks or ("flexure", "shear"))
    cases = {name: len(labels) for name, labels in axes.items()}
    method = study.keys.reliability
    return Workload(cases | situation_axes(study), evaluations_each(method), seconds_each(method))


def run(study: Study, further: Further | None = None, robust: bool = True) -> xr.Dataset:
    judge, axes = ServiceJudge(study.keys, study.statistics), case_axes(study, _checks(study))
    cases = loaded_cases(study, judge, axes)
    solvable = [case for case in cases if case.usable.any()]
    batches = [case.batch for case in solvable]
    assumptions = assumption_rows(judge, batches, service_rows(judge, batches))
    method = method_sentences(judge, batches)
    if in_service := [batch for batch in batches if batch.in_service]:
        method += service_sentences(judge, in_service)

    pieces: dict[tuple[str, ...], list[tuple[Case, xr.Dataset]]] = {}
    extras = further(judge, solvable) if further else [xr.Dataset()] * len(solvable)
    indices = judge.solve_all(batches)
    if robust:
        indices = with_robust_indices(judge, batches, indices)
    for case, solved, extra in zip(solvable, indices, extras, strict=True):
        found = _described(case, solved, judge).assign(extra.data_vars)
        pieces.setdefault(tuple(case.labels.values()), []).append((case, found))
    grids = {
        key: same[0][0].situations.on_grid(xr.concat([f for _, f in same], "dim_0", join="outer"))
        for key, same in pieces.items()
    }
    result = _with_study_axes(stack_cases(grids, axes), study)
    warn_of_cases(study, judge, cases, result)
    warn_of_looser_limits(study, result["beta"])
    warn_of_statuses(result["status"])
    return store(
        result,
        assumptions=assumptions,
        method=method,
        service_failures={batch.truth.check: batch.truth.description for batch in in_service},
        factors=case_factor_rows(study),
    )


def _checks(study: Study) -> list[str]:
    """Checks in service have an index only where a reliability study names them."""
    named = study.checks if study.keys.analysis == "reliability" else ()
    in_service = [name for name in named if name in SERVICE_CHECKS]
    others = tuple(name for name in study.checks if name not in in_service)
    if not in_service:
        return strength_checks(study)
    require_codes(study)
    if others:
        strength_checks(replace(study, checks=others))
    for name in in_service:
        if not any(code.find(name, kind) for code in study.codes for kind in member_kinds(study)):
            message = f"none of these codes checks {name} of a {member_kinds(study)[0]}."
            study.inputs.fail(["checks"], f"{message} See `frpopt codes`.")
    return list(study.checks)


def _flags(case: Case, judge: Judge) -> Remarks:
    """Why an index deserves less trust, for the usable designs."""
    count = len(case.situations)
    scope = [(np.broadcast_to(m, count)[case.usable], text) for m, text in case.loaded.out_of_scope]
    return [*scope, *judge.resistance(case.batch).remarks]


def _described(case: Case, solved: xr.Dataset, judge: Judge) -> xr.Dataset:
    def of_usable(values: Array) -> tuple[str, Array]:
        return "dim_0", np.broadcast_to(values, len(case.situations))[case.usable]

    limit = to_table_units(case.loaded.limit, COLUMNS[case.check.action or "m_ser"].unit)
    return tidied(solved).assign(
        design_resistance=of_usable(limit),
        mode=of_usable(np.asarray(case.loaded.mode, dtype=object)),
        flags=("dim_0", in_lines(_flags(case, judge), len(case.batch))),
        dim_0=case.situations.places[case.usable],
    )


def _with_study_axes(result: xr.Dataset, study: Study) -> xr.Dataset:
    keys, members, result = study.keys, study.members.generated, without_single_axes(result, study)
    traits = {name: v for name, v in member_traits(members).items() if name not in result.variables}
    result = result.assign_coords(traits)
    checks = result["check"].to_numpy().tolist()
    result.coords["target_beta"] = ("check", by_check := targets(keys, checks))
    result["beta"].attrs["long_name"] = f"reliability index over {in_years(keys.loads.period)}"
    result["design_resistance"].attrs["long_name"] = (
        "factored action at the limit, in kN or kN·m; for a check in service, the service moment"
    )
    strength = [t for t, name in zip(by_check, checks, strict=True) if name not in SERVICE_CHECKS]
    result.attrs |= {
        "period": keys.loads.period,
        "level": keys.loads.level,
        "target_beta": (strength or by_check)[0],
    }
    factor_axes = [key for table in study.factors.values() for key in table if key in result.dims]
    varied = [name for name, (dims, _) in traits.items() if set(dims) <= {"sample", "id"}]
    return store(
        result,
        service_checks=[name for name in checks if name in SERVICE_CHECKS],
        situation_axes=list(situations(study, None).axes),
        factor_axes=list(dict.fromkeys(factor_axes)),
        trend_axes=list(dict.fromkeys([*factor_axes, *result["beta"].dims, *varied])),
    )
