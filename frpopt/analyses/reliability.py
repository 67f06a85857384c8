"""How likely members are to fail when each code has designed them to its limit."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import xarray as xr

from frpopt.analyses.cases import (
    member_kinds,
    require_codes,
    strength_checks,
    texts,
    warn_not_covered,
    warn_of,
)
from frpopt.analyses.loading import Loaded, load_members
from frpopt.analyses.serviceability.judge import (
    SERVICE_CHECKS,
    ServiceJudge,
    service_rows,
    service_sentences,
    targets,
    warn_of_looser_limits,
)
from frpopt.analyses.serviceability.loading import load_in_service
from frpopt.analyses.situations import (
    Situations,
    member_traits,
    situation_axes,
    situations,
    stack_cases,
)
from frpopt.analyses.uncertainty.assumptions import assumption_rows, factor_rows, method_sentences
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.limit_state import evaluations_each, tidied
from frpopt.analyses.uncertainty.robust import with_robust_indices
from frpopt.analyses.workload import Workload
from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.column import to_core_units, to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import FrpoptWarning, unknown
from frpopt.core.wording import in_years
from frpopt.files.attributes import store
from frpopt.files.schema import values_of
from frpopt.files.study.loading import Study, under


@dataclass(frozen=True)
class Case:
    """The members of one type, loaded by one code, in one state."""

    labels: dict[str, str]
    code: Code
    check: Check
    situations: Situations
    loaded: Loaded
    usable: Array
    batch: Batch


Further = Callable[[Judge, Sequence[Case]], Sequence[xr.Dataset]]
"""More variables for each case, along `dim_0` over its usable designs."""


def case_axes(study: Study, checks: Sequence[str]) -> dict[str, list[str]]:
    """The axes that are not numbers. Only those given as lists become dimensions."""
    return {
        "code": [code.id for code in study.codes],
        "check": list(checks),
        "combinations": values_of(study.keys.loads.combinations),
        "bars": values_of(study.keys.uncertainty.bars or "new"),
        "state": ["before", "after"] if study.keys.reliability.before else ["after"],
    }


def workload(study: Study) -> Workload:
    axes = case_axes(study, study.checks or ("flexure", "shear"))
    cases = {name: len(labels) for name, labels in axes.items()}
    return Workload(cases | situation_axes(study), evaluations_each(study.keys.reliability))


def run(study: Study, further: Further | None = None) -> xr.Dataset:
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
    indices = with_robust_indices(judge, batches, judge.solve_all(batches))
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
        factors=factor_rows(
            (under(code, name) for code in study.codes for name in axes["combinations"]),
            study.factors,
        ),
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


def loaded_cases(study: Study, judge: Judge, axes: dict[str, list[str]]) -> list[Case]:
    """Every case, of which at least one has a usable design."""
    cases = list(_cases(study, judge, axes))
    if not any(case.usable.any() for case in cases):
        remarks = (remark for case in cases for remark in case.loaded.remarks)
        reasons = dict.fromkeys(text for where, text in remarks if np.any(where))
        study.inputs.fail(["members"], f"no member can be loaded: {'; '.join(reasons)}.")
    return cases


def _cases(study: Study, judge: Judge, axes: dict[str, list[str]]) -> Iterator[Case]:
    before, to_limit = _before(study), study.keys.loads.level == "limit"
    for own in study.codes:
        by_kind = situations(study, own).by_kind()
        for name, combinations, kind in product(axes["check"], axes["combinations"], by_kind):
            code, some = under(own, combinations), by_kind[kind]
            in_service = name in SERVICE_CHECKS
            if (check := code.find(name, kind)) is None or not (check.action or in_service):
                continue
            load = load_in_service if in_service else load_members
            values, model = code.values(some.overrides), study.statistics
            loaded = load(code, check, some.member, values, some.shares, model, to_limit)
            usable = np.broadcast_to(loaded.usable, len(some))
            batch = judge.batch(code, check, kind, loaded, len(some)).take(np.flatnonzero(usable))
            for bars, state in product(axes["bars"], axes["state"]):
                labels = dict(zip(axes, (code.id, name, combinations, bars, state), strict=True))
                member = batch.member.replace(**before) if state == "before" else batch.member
                age = 0.0 if in_service else judge.age(bars)
                aged = replace(batch, member=member, age=age, in_service=in_service)
                yield Case(labels, code, check, some, loaded, usable, aged)


def _before(study: Study) -> dict[str, Array]:
    changes = study.keys.reliability.before
    valid = [name for name, column in COLUMNS.items() if column.is_number and not column.stands_for]
    for name in changes:
        if name not in valid:
            study.inputs.fail(["reliability", "before", name], unknown("column", name, valid))
    return {name: to_core_units(value, COLUMNS[name].unit) for name, value in changes.items()}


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
        flags=("dim_0", texts(_flags(case, judge), len(case.batch))),
        dim_0=case.situations.places[case.usable],
    )


def without_single_axes(result: xr.Dataset, study: Study) -> xr.Dataset:
    """Those of `case_axes` that the study does not give as lists become attributes."""
    keys = study.keys
    single = {"combinations": keys.loads.combinations, "bars": keys.uncertainty.bars or "new"}
    single = {name: value for name, value in single.items() if not isinstance(value, list)}
    result = result.squeeze([*single, *([] if keys.reliability.before else ["state"])], drop=True)
    return result.assign_attrs(single)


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


def warn_of_cases(study: Study, judge: Judge, cases: Sequence[Case], result: xr.Dataset) -> None:
    titles = {code.id: code for code in study.codes}
    for code, name in product(study.codes, result["check"].to_numpy().tolist()):
        warn_not_covered(code, name, member_kinds(study))
    said = set()
    for case in cases:
        kind = np.ravel(case.situations.member.member)[0]
        subject = f"{titles[case.labels['code']].title}, {case.check.name} of a {kind}"
        if subject in said or case.labels["state"] == "before":
            continue
        said.add(subject)
        warn_of(subject, case.loaded.remarks, ~case.usable, "some designs have no index")
        caution = "outside the code's scope" if case.check.action else "read with care"
        warn_of(subject, case.loaded.out_of_scope, case.usable, caution)
        if case.usable.any():
            beyond, every = judge.resistance(case.batch).remarks, np.ones(len(case.batch), bool)
            warn_of(
                f"The true resistance of a {kind} ({case.check.name})",
                beyond,
                every,
                "extrapolated",
            )


def warn_of_statuses(statuses: xr.DataArray) -> None:
    for status, count in Counter(statuses.to_numpy().ravel().tolist()).items():
        if status not in ("", "ok"):
            warnings.warn(f"For {count:,} designs, {status}.", FrpoptWarning, stacklevel=2)
