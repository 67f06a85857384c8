"""What an equation predicts for each test, or why it predicts nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.reference import REFERENCE, Truth, reference_truth
from frpopt.analyses.remarks import in_lines
from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.codes.evaluate import anywhere, evaluate, resistance
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from frpopt.files.statistics import ModelError

_TEST_OF_ACTION = {"m_ed": "m_test", "v_ed": "v_test", "n_ed": "n_test", "t_ed": "t_test"}
_TEST_OF_CHECK = {"confinement": "fcc_test"}


def measured_column(check: Check) -> str | None:
    """The column that holds the measured strength, if this check has one."""
    return _TEST_OF_CHECK.get(check.name) or _TEST_OF_ACTION.get(check.action)


@dataclass(frozen=True)
class Prediction:
    """One item for each test."""

    value: Array
    """In N, mm and MPa; NaN where there is none."""
    mode: Array
    reason: Array
    """Why there is no value."""
    out_of_scope: Array
    note: Array

    @classmethod
    def empty(cls, count: int) -> "Prediction":
        mode, reason, scope, note = (np.full(count, "", dtype=object) for _ in range(4))
        return cls(np.full(count, np.nan), mode, reason, scope, note)

    def fill(
        self,
        rows: Array,
        value: Array,
        mode: Array,
        refusals: Remarks,
        scope: Remarks,
        notes: Remarks,
    ) -> None:
        usable = np.isfinite(value) & (value > 0) & ~anywhere(refusals)
        unexplained = ~usable & ~anywhere(refusals)
        refusals = [*refusals, (unexplained & (value <= 0), "the equation gives no resistance")]
        refusals += [(unexplained & ~(value <= 0), "the columns given do not determine a strength")]
        self.value[rows] = np.where(usable, value, np.nan)
        self.mode[rows] = np.where(usable, mode, "")
        self.reason[rows] = joined(refusals, len(rows))
        self.out_of_scope[rows] = np.where(usable, joined(scope, len(rows)), "")
        self.note[rows] = np.where(usable, joined(notes, len(rows)), "")


SEPARATOR = " | "
"""Between the remarks on one test, which may hold semicolons of their own."""


def joined(remarks: Remarks, count: int) -> Array:
    return in_lines(remarks, count, SEPARATOR)


def by_kind(m: Member) -> Iterator[tuple[str, Array, Member]]:
    """The tests of each type of member, without the design actions that a table may hold."""
    m = m.replace(m_ed=np.nan, v_ed=np.nan, t_ed=np.nan)
    kinds = np.broadcast_to(m.member, m.shape)
    for kind in dict.fromkeys(kinds.tolist()):
        rows = np.flatnonzero(kinds == kind)
        yield kind, rows, m.take(rows)


def predict_with_code(code: Code, name: str, m: Member) -> Prediction:
    found = Prediction.empty(m.shape[0])
    for kind, rows, tests in by_kind(m):
        if (check := code.find(name, kind)) is None:
            found.reason[rows] = f"{code.id} has no {name} check for a {kind}"
        else:
            _from_code(found, rows, code, check, tests)
    return found


def _from_code(found: Prediction, rows: Array, code: Code, check: Check, m: Member) -> None:
    m = m.replace(**{check.action: np.nan}) if check.action else m
    values = code.values(nominal=True)
    verdict = evaluate(code, check, m, values)
    without = ~verdict.computed | verdict.exempt
    scope = {text for _, text in verdict.outcome.out_of_scope}
    found.fill(
        rows,
        resistance(code, check, m, values),
        verdict.outcome.mode,
        [(where & without, text) for where, text in verdict.remarks],
        verdict.outcome.out_of_scope,
        [remark for remark in verdict.remarks if remark[1] not in (*scope, code.caveat)],
    )


def truths(name: str, m: Member, fits: Sequence[ModelError]) -> dict[str, Truth | None]:
    """The reference of each type of member among the tests."""
    return {kind: reference_truth(kind, name, fits) for kind in np.unique(m.member).tolist()}


def predict_with_reference(name: str, m: Member, fits: Sequence[ModelError]) -> Prediction:
    found, of_kind = Prediction.empty(m.shape[0]), truths(name, m, fits)
    for kind, rows, tests in by_kind(m):
        if (truth := of_kind[kind]) is None:
            found.reason[rows] = f"there is no reference for the {name} of a {kind}"
        elif truth.model == REFERENCE:
            with np.errstate(all="ignore"):
                value, mode = truth.resistance(tests), truth.predicted_mode(tests)
            found.fill(rows, value, mode, (), (), truth.notes(tests))
        elif check := (code := load_code(truth.model)).find(name, kind):
            _from_code(found, rows, code, check, tests)
    return found
