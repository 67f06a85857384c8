"""The reinforcement that a code needs for a given load, and the checks that decide it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpopt.analyses.check_table import called_for
from frpopt.analyses.remarks import in_lines
from frpopt.analyses.sizing import REINFORCEMENT, reinforcement_of, responds, size, with_amount
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.codes.common.spans import is_loaded
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.members.assessment import Assessment


@dataclass(frozen=True)
class Needs:
    """One item for each member."""

    column: Array
    """The reinforcement that this check relies on; "" if there is none."""
    for_strength: Array
    """The amount of it that this check alone asks for."""
    amount: Array
    """That which all checks ask for; NaN where none is enough."""
    governing: Array
    still_fails: Array
    unchecked: Array
    member: Member
    """With that amount, and with any reinforcement that had to be sized before it."""


def needs(code: Code, check: Check, m: Member, values: FactorValues) -> Needs:
    """For flat members of one type that bear the action of this check."""
    count = m.shape[0]
    numbers = {name: np.full(count, np.nan) for name in ("for_strength", "amount")}
    words = ("column", "governing", "still_fails", "unchecked")
    found = numbers | {name: np.full(count, "", dtype=object) for name in words}
    columns = {name: np.broadcast_to(v, count).copy() for name, v in m.columns.items()}
    for rows in _alike(code, m):
        own = {key: v[rows] if np.ndim(v) else v for key, v in values.items()}
        if (sized := _needs_of_alike(code, check, m.take(rows), own)) is not None:
            for name, whole in found.items():
                whole[rows] = getattr(sized, name)
            for name, whole in columns.items():
                whole[rows] = getattr(sized.member, name)
    return Needs(**found, member=Member(columns))


def _alike(code: Code, m: Member) -> Iterator[Array]:
    """Rows with the same kinds of reinforcement and of action."""
    actions = dict.fromkeys(check.action for check in code.checks if check.action)
    traits = [is_loaded(m), *(getattr(m, name) > 0 for name in (*REINFORCEMENT, *actions))]
    frame = pd.DataFrame({n: np.broadcast_to(v, m.shape) for n, v in enumerate(traits)})
    yield from frame.groupby(list(frame), sort=False).indices.values()


def _needs_of_alike(code: Code, check: Check, m: Member, values: FactorValues) -> Needs | None:
    assessment, kind = Assessment(code, m, values), str(np.ravel(m.member)[0])
    checks = [
        c
        for c in code.checks
        if kind in c.members and (c is check or np.any(called_for(c, assessment.main)))
    ]
    by_column = _by_column(code, checks, assessment, values)
    column = next((name for name, own in by_column.items() if any(c is check for c in own)), "")
    if not column:
        return None
    settled_later = []
    governing, met = np.full(m.shape, "", dtype=object), np.ones(m.shape, bool)
    for name, own in by_column.items():
        if REINFORCEMENT.index(name) > REINFORCEMENT.index(column):
            settled_later += [c.name for c in own]
            continue
        amount, reason = _least(code, own, m, values, name)
        governing, met = np.where(met, reason, governing), met & np.isfinite(amount)
        m = with_amount(m, name, np.where(met, amount, getattr(m, name)))
    assessment = Assessment(code, m, values)
    verdicts = {c.name: assessment.verdict(c) for c in checks if c.name not in settled_later}
    return Needs(
        np.full(m.shape, column, dtype=object),
        size(code, [check], m, values, column).amount,
        np.where(met, getattr(m, column), np.nan),
        governing,
        in_lines([(met & (v.status == "fail"), name) for name, v in verdicts.items()], len(met)),
        in_lines([(v.skipped, name) for name, v in verdicts.items()], len(met)),
        m,
    )


def _by_column(
    code: Code, checks: Sequence[Check], assessment: Assessment, values: FactorValues
) -> dict[str, list[Check]]:
    """The reinforcement that some action calls on, each with the checks that it can satisfy."""
    sections = [assessment.governing_section(c) if c.action else assessment.main for c in checks]
    relied_on = [
        reinforcement_of(code, c, m, values) if c.action and np.any(m.has(c.action)) else ""
        for c, m in zip(checks, sections, strict=True)
    ]
    found: dict[str, list[Check]] = {name: [] for name in REINFORCEMENT if name in relied_on}
    for check, m, column in zip(checks, sections, relied_on, strict=True):
        if not check.action:
            column = next((n for n in reversed(found) if responds(code, check, m, values, n)), "")
        if column:
            found[column].append(check)
    return found


def _least(
    code: Code, checks: Sequence[Check], m: Member, values: FactorValues, column: str
) -> tuple[Array, Array]:
    """The amount, and the check that governs it.

    A detailing rule counts where more reinforcement meets it. One that more cannot meet, such as
    the room between bars, asks for another layout and not for another amount.
    """
    binding = [check for check in checks if check.group != "detailing"]
    first = size(code, binding, m, values, column)
    amount, governing = first.amount, first.governing
    for check in (check for check in checks if check.group == "detailing"):
        asked = size(code, [check], m, values, column, at_least=amount).amount
        raised = asked > amount
        amount, governing = np.where(raised, asked, amount), np.where(raised, check.name, governing)
    last = size(code, binding, m, values, column, at_least=amount)
    return last.amount, np.where(last.governing == "", governing, last.governing)
