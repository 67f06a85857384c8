"""A study's members as each code loads them: a case for each check, set of loads and state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import xarray as xr

from frpopt.analyses.cautions import warn_not_covered, warn_of
from frpopt.analyses.loading import Loaded, load_members
from frpopt.analyses.scope import member_kinds
from frpopt.analyses.serviceability.judge import (
    SERVICE_CHECKS,
)
from frpopt.analyses.serviceability.loading import load_in_service
from frpopt.analyses.situations import (
    Situations,
    situations,
)
from frpopt.analyses.uncertainty.assumptions import Row, factor_rows
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.column import to_core_units
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import unknown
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


def case_axes(study: Study, checks: Sequence[str]) -> dict[str, list[str]]:
    """The axes that are not numbers. Only those given as lists become dimensions."""
    return {
        "code": [code.id for code in study.codes],
        "check": list(checks),
        "combinations": values_of(study.keys.loads.combinations),
        "bars": values_of(study.keys.uncertainty.bars or "new"),
        "state": ["before", "after"] if study.keys.reliability.before else ["after"],
    }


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


def without_single_axes(result: xr.Dataset, study: Study) -> xr.Dataset:
    """Those of `case_axes` that the study does not give as lists become attributes."""
    keys = study.keys
    single = {"combinations": keys.loads.combinations, "bars": keys.uncertainty.bars or "new"}
    single = {name: value for name, value in single.items() if not isinstance(value, list)}
    result = result.squeeze([*single, *([] if keys.reliability.before else ["state"])], drop=True)
    return result.assign_attrs(single)


def case_factor_rows(study: Study) -> list[Row]:
    sets = values_of(study.keys.loads.combinations)
    return factor_rows((under(code, name) for code in study.codes for name in sets), study.factors)


def warn_of_cases(study: Study, judge: Judge, cases: Sequence[Case], result: xr.Dataset) -> None:
    for code, name in product(study.codes, result["check"].to_numpy().tolist()):
        warn_not_covered(code, name, member_kinds(study))
    said = set()
    for case in cases:
        kind = np.ravel(case.situations.member.member)[0]
        subject = f"{case.code.title}, {case.check.name} of a {kind}"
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
