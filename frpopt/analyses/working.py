"""The working behind a verdict, gathered by watching the check itself at work."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from typing import Any

import numpy as np

from frpopt.analyses.check_table import check_table
from frpopt.codes.check import Check, Curve, Outcome
from frpopt.codes.clause import Step, recording
from frpopt.codes.code import Code
from frpopt.codes.common.spans import is_loaded
from frpopt.codes.diagram import interaction_curve
from frpopt.codes.evaluate import evaluate
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.member import Member, columns_read
from frpopt.members.assessment import Assessment


@dataclass(frozen=True)
class Working:
    """One check of one member under one code."""

    verdict: Mapping[str, Any]
    """Its row in the table of checks."""
    subject: str = ""
    section: Member | None = None
    """The section that governs."""
    reads: Sequence[str] = ()
    factors: Mapping[str, Array] = field(default_factory=dict)
    stirrup_factors: Mapping[str, Array] = field(default_factory=dict)
    steps: Sequence[Step] = ()
    curve: Curve | None = None


@dataclass(frozen=True)
class MemberWorking:
    label: str
    code: Code
    member: Member
    combinations: Sequence[Mapping[str, float]]
    """The factor of each action in each combination, if the actions come from loads on a span."""
    checks: Sequence[Working]


def workings(
    members: Member,
    ids: Sequence[str] | Array,
    codes: Sequence[Code],
    checks: Sequence[str] | None,
    values: Mapping[str, FactorValues],
) -> Iterator[MemberWorking]:
    """The working behind the table of checks that the same arguments give."""
    by_id = {code.id: code for code in codes}
    table = check_table(members, np.arange(len(ids)), codes, checks, values)  # labels may repeat
    for (row, code_id), verdicts in table.groupby(["id", "code"], sort=False):
        code, m = by_id[code_id], members.take(row)
        assessment = Assessment(code, m, values[code_id])
        each = [
            _working(code, assessment, values[code_id], verdict)
            for verdict in verdicts.to_dict("records")
        ]
        loads = _combinations(code, Factors(values[code_id], m)) if is_loaded(m) else []
        yield MemberWorking(str(ids[row]), code, m, loads, each)


def _combinations(code: Code, f: Factors) -> list[dict[str, float]]:
    """Spans carry no snow or wind, so several combinations come to the same."""
    actions = ("dead", "live", "dead_unloaded")
    found = (tuple(float(c.factor(a, f)) for a in actions) for c in code.loads.combinations)
    return [dict(zip(actions, factors, strict=True)) for factors in dict.fromkeys(found)]


def _working(
    code: Code, assessment: Assessment, values: FactorValues, verdict: Mapping[str, Any]
) -> Working:
    check = code.find(verdict["check"], str(assessment.main.member))
    if check is None or np.isnan(verdict["capacity"]):
        return Working(verdict, check.subject if check else "")
    section, calls = assessment.governing_section(check), []

    def watched(m: Member, f: Factors) -> Outcome:
        steps: list[Step] = []
        outcomes: list[Outcome] = []
        with recording(steps):
            reads = columns_read(lambda seen: outcomes.append(check.compute(seen, f)), m)
        if not steps:  # a rule so short that it has no clause of its own
            given = dict(zip(signature(check.compute).parameters, (m, f), strict=False))
            rule = (outcomes[0].capacity, check.unit, check.subject, check.reference)
            steps.append(Step("capacity", *rule, given, check.compute))
        used = (f.used, f.used_for_stirrups)
        calls.append((outcomes[0], Working(verdict, check.subject, m, reads, *used, _once(steps))))
        return outcomes[0]

    found = evaluate(code, replace(check, compute=watched), section, values).outcome
    # An iteration, or factors split by failure mode, call a check more than once.
    final = next(w for outcome, w in reversed(calls) if outcome.capacity == found.capacity)
    return replace(final, curve=_curve(code, check, section, values))


def _curve(code: Code, check: Check, section: Member, values: FactorValues) -> Curve | None:
    curve = interaction_curve(code, check, section, values)
    return curve if curve and np.isfinite(curve.moment).any() else None


def _once(steps: Sequence[Step]) -> list[Step]:
    """Without the steps that repeat an earlier one."""
    return list({(s.symbol, s.meaning, repr(s.value)): s for s in steps}.values())
