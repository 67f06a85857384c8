"""Calculation sheets: each verdict with its inputs, factors and working, to follow by hand."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from frpopt import __version__
from frpopt.analyses.working import MemberWorking, Working
from frpopt.codes.clause import Step
from frpopt.codes.code import Code
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member, is_gap
from frpopt.files.writing import write_atomically
from frpopt.reports.page import number, template
from frpopt.reports.sheet.formula import figure, formula_lines

Row = tuple[str, str, str]
"""A name, its value with the unit, and what it means."""


def write_sheet(path: Path, title: str, members: Iterable[MemberWorking], nominal: bool) -> None:
    page = template("sheet.html").render(
        title=title,
        members=[_member(member) for member in members],
        nominal=nominal,
        version=__version__,
        number=number,
    )
    with write_atomically(path) as draft:
        draft.write_text(page, encoding="utf-8")


def _member(found: MemberWorking) -> dict[str, Any]:
    return {
        "label": found.label,
        "code": found.code,
        "columns": _columns(found.member, found.member.columns),
        "combinations": [_combination(factors) for factors in found.combinations],
        "checks": [_check(found.code, working) for working in found.checks],
    }


def _combination(factors: Mapping[str, float]) -> str:
    text = f"{factors['dead']:g} D" + (f" + {factors['live']:g} L" if factors["live"] else "")
    if factors["dead_unloaded"] != factors["dead"]:
        text += f" ({factors['dead_unloaded']:g} D on unloaded spans)"
    return text


def _check(code: Code, working: Working) -> dict[str, Any]:
    diagram = None
    if working.curve and working.section:
        from frpopt.reports.sheet.interaction import diagram_image

        diagram = diagram_image(code, working.curve, working.section, working.verdict)
    return {
        "verdict": working.verdict,
        "subject": working.subject,
        "inputs": _columns(working.section, working.reads) if working.section else [],
        "factors": list(_factors(code, working)),
        "steps": [shown for step in working.steps if (shown := _step(step))],
        "diagram": diagram,
    }


def _with_unit(value: Any, unit: str) -> str | None:
    if figure(value) is None or is_gap(value):
        return None
    if np.asarray(value).dtype.kind in "Ub":
        return str(figure(value)).strip("“”")
    return f"{figure(to_table_units(value, unit))} {unit}".strip()


def _columns(m: Member, names: Iterable[str]) -> list[Row]:
    wanted = set(names) - {"id"}
    rows = (
        (name, _with_unit(getattr(m, name), column.unit), column.meaning)
        for name, column in COLUMNS.items()
        if name in wanted
    )
    return [(name, text, meaning) for name, text, meaning in rows if text]


def _factors(code: Code, working: Working) -> Iterator[Row]:
    for used, suffix in ((working.factors, ""), (working.stirrup_factors, ", stirrups")):
        for name, value in used.items():
            factor = code.factors[name]
            if text := _with_unit(value, ""):
                yield name + suffix, text, f"{factor.meaning} ({factor.source})"


def _step(step: Step) -> dict[str, Any] | None:
    """None for a step that has no value here, such as one about stirrups where there are none."""
    if (value := _with_unit(step.value, step.unit)) is None:
        return None
    return {"step": step, "value": value, "lines": list(filter(None, formula_lines(step)))}
