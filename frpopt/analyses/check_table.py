"""Every check of some codes on a table of members, one row for each verdict."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.codes.common.spans import is_loaded
from frpopt.codes.evaluate import Verdict
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.member import Member
from frpopt.members.assessment import Assessment

FIELDS = (
    *("id", "code", "check", "clause", "demand", "capacity"),
    *("unit", "utilisation", "status", "mode", "note"),
)
_NUMBERS = ("demand", "capacity", "utilisation")
_RESISTANCE = {"column": "axial", "wall": "axial", "flat-slab": "punching"}
"""Listed even under a code that only details such members, so that its passes do not mislead."""
_BLOCK = 8192

Part = dict[str, Array]
"""Some rows of the result, by field, with the `row` of each member. A scalar holds for all."""


def check_table(
    member: Member,
    ids: Sequence[str] | Array,
    codes: Sequence[Code],
    checks: Sequence[str] | None = None,
    values: Mapping[str, FactorValues] | None = None,
) -> pd.DataFrame:
    """The verdicts on a flat table, by member, code and check, in a table's units.

    With no `checks` named, a member gets those that any of the codes has for its kind. A
    factor is one value, or an array with one for each member.
    """
    factors = [(values or {}).get(code.id) or code.values() for code in codes]
    parts: list[Part] = []
    for kind, rows in _blocks(member, len(ids)):
        block = member.take(rows)
        assessments = [
            Assessment(code, block, {key: v[rows] if np.ndim(v) else v for key, v in own.items()})
            for code, own in zip(codes, factors, strict=True)
        ]
        named = dict.fromkeys(checks or (), np.True_)
        listed = named or _listed(kind, codes, assessments)
        for code, assessment in zip(codes, assessments, strict=True):
            for name, wanted in listed.items():
                part = _verdicts(code, name, kind, assessment, len(rows))
                parts.append(_only({"row": rows, "code": code.id, "check": name, **part}, wanted))
    return _frame(parts, ids)


def default_checks(member: Member, codes: Sequence[Code]) -> list[str]:
    """The names that `check_table` lists, for any member of a flat table, when none is named."""
    names: dict[str, Array] = {}
    for kind, rows in _blocks(member, int(np.prod(member.shape))):
        assessments = [Assessment(code, member.take(rows), code.values()) for code in codes]
        names |= _listed(kind, codes, assessments)
    return [name for name in names if name]


def _blocks(member: Member, count: int) -> Iterator[tuple[str, Array]]:
    """Rows that need the same work, few enough to stay in the processor's cache."""
    traits = {
        "kind": member.member,
        "loaded": is_loaded(member),
        "support": member.support,
        "spans": np.nan_to_num(member.spans),
        "has_shear": member.has("v_ed"),
    }
    table = pd.DataFrame({name: np.broadcast_to(v, count) for name, v in traits.items()})
    for rows in table.groupby(list(traits), sort=False).indices.values():
        for start in range(0, len(rows), _BLOCK):
            yield table["kind"].iat[rows[0]], np.asarray(rows[start : start + _BLOCK])


def _listed(
    kind: str, codes: Sequence[Code], assessments: Sequence[Assessment]
) -> dict[str, Array]:
    """The names of the checks for this kind, each with the members that call for it."""
    listed: dict[str, Array] = {}
    for code, assessment in zip(codes, assessments, strict=True):
        for check in (c for c in code.checks if kind in c.members):
            listed[check.name] = listed.get(check.name, False) | called_for(check, assessment.main)
    if listed and kind in _RESISTANCE:
        listed.setdefault(_RESISTANCE[kind], np.True_)
    unlisted = ~np.any(np.broadcast_arrays(False, *listed.values()), axis=0)
    return {name: wanted for name, wanted in (listed | {"": unlisted}).items() if np.any(wanted)}


def called_for(check: Check, m: Member) -> Array:
    """True for the members that get this check when it is not asked for by name."""
    wanted: Array = np.bool_(not check.when_given)
    for name in check.when_given:
        column = getattr(m, name)
        wanted = wanted | (column if column.dtype == bool else m.has(name))
    return wanted


def _verdicts(code: Code, name: str, kind: str, assessment: Assessment, count: int) -> Part:
    check = code.find(name, kind)
    if check is None:
        what = f"{name} check" if name else "check"
        return {"status": "not-covered", "note": f"{code.id} has no {what} for this {kind}"}
    verdict = assessment.verdict(check)
    return {
        "clause": check.reference,
        "demand": to_table_units(verdict.demand, check.unit),
        "capacity": to_table_units(verdict.capacity, check.unit),
        "unit": check.unit,
        "utilisation": verdict.utilisation,
        "status": _shared(verdict.status),
        "mode": _modes(verdict),
        "note": _notes(verdict.remarks, count),
    }


def _modes(verdict: Verdict) -> Array:
    mode = verdict.outcome.mode
    return _shared(np.where(verdict.computed, mode, "")) if np.any(mode != "") else ""


def _shared(texts: Array) -> Array:
    """As objects, with one string for each of the few different texts rather than for each row."""
    shared, left = np.empty(texts.shape, dtype=object), np.ones(texts.shape, dtype=bool)
    while left.any():
        text = str(texts.flat[left.argmax()])
        same = texts == text
        shared[same], left = text, left & ~same
    return shared


def _notes(remarks: Remarks, count: int) -> Array:
    """Joins each different set of remarks once."""
    group, notes = np.zeros(count, dtype=np.intp), [dict[str, None]()]
    for where, text in remarks:
        group, pairs = pd.factorize(2 * group + where)
        notes = [notes[pair // 2] | ({text: None} if pair % 2 else {}) for pair in pairs]
    return np.array(["; ".join(note) for note in notes], dtype=object)[group]


def _only(part: Part, wanted: Array) -> Part:
    if np.all(wanted):
        return part
    return {name: values[wanted] if np.ndim(values) else values for name, values in part.items()}


def _frame(parts: list[Part], ids: Sequence[str] | Array) -> pd.DataFrame:
    rows = np.concatenate([np.zeros(0, dtype=int), *(part["row"] for part in parts)])
    order = np.argsort(rows, kind="stable")
    columns = {"id": np.asarray(ids, dtype=object)[rows[order]]}
    for name in FIELDS[1:]:
        dtype, gap = (float, np.nan) if name in _NUMBERS else (object, "")
        column, start = np.empty(len(rows), dtype=dtype), 0
        for part in parts:
            column[start : start + len(part["row"])] = part.get(name, gap)
            start += len(part["row"])
        columns[name] = column[order]
    return pd.DataFrame(columns, copy=False)
