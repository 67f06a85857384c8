"""A solved problem as plain data: all that a report says of its winner."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from frpopt.analyses.check_table import called_for, check_table
from frpopt.analyses.optimisation.constraints import Part, parts_of
from frpopt.analyses.optimisation.problem import Problem
from frpopt.analyses.optimisation.safety import label
from frpopt.analyses.optimisation.solving import Solution
from frpopt.codes.code import Code
from frpopt.codes.common.spans import is_loaded
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.errors import AnalysisError
from frpopt.core.member import Member, is_gap
from frpopt.members.layouts.space import Layouts

Record = dict[str, Any]

_SIZES = ("b", "h", "diameter")
_UNMET = ("fail", "skipped", "not-covered")
_NEARLY_FULL = 0.95
_OF_INDEX = "index in "


def _row(part: Part) -> Record:
    """For a member table, with the moment that its loads cause."""
    row = {}
    for name, value in part.columns.items():
        value = np.asarray(value)
        if value.dtype.kind not in "fU" or not is_gap(value):
            row[name] = float(f"{value:.12g}") if value.dtype.kind == "f" else value.item()
    if is_loaded(part.member) and np.isfinite(moment := part.assessment.main.m_ed):
        row.setdefault("m_ed", float(f"{to_table_units(moment, 'kN·m'):.12g}"))
    return {"member": part.kind} | row


def _checks(problem: Problem, part: Part, row: Record) -> Iterator[Record]:
    """A fresh check of the row as it will be written, by the path that `frpopt check` takes."""
    brief, checks = problem.space.brief, list(part.checks(problem.safety.named))
    if not checks:
        return
    names, binding = [c.name for c in checks], [c.name for c in problem.checks(part)]
    table = check_table(Member.of(**row), [""], [brief.code], names, {brief.code.id: brief.values})
    for check, found in zip(
        checks, table.drop(columns=["id", "code"]).to_dict("records"), strict=True
    ):
        verdict = part.assessment.verdict(check)
        scope = [text for where, text in verdict.outcome.out_of_scope if where and verdict.computed]
        yield found | {
            "check": label(part, check),
            "group": check.group,
            "exempt": bool(verdict.exempt),
            "replaced": check.name not in binding,
            "met": bool(part.shortfall(check, verdict, problem.safety.named) == 0),
            "out_of_scope": [] if verdict.exempt else scope,
        }


def _governing(problem: Problem, best: Array, used: Mapping[str, float]) -> list[str]:
    """The checks that stop some choice from moving a step to the better.

    Of those that one step fails, the fullest is named, and any other that is nearly full.
    """
    steps = np.eye(len(best), dtype=int)
    x = np.vstack([best, best + steps, best - steps])
    x = x[np.all((x >= 0) & (x < problem.shape), axis=1)]
    scores, misfit = problem.outline(x)
    x = x[(scores[:, 0] < scores[0, 0]) & (misfit == 0)]
    if not len(x):
        return []
    parts = parts_of(problem.space.layouts(x))
    short = {label(p, c): problem.shortfall(p, c) for p in parts for c in problem.checks(p)}
    if problem.target is not None:
        short |= {_OF_INDEX + k: v for k, v in problem.index_shortfalls(parts, len(x))[0].items()}
    fullness = {name: np.nan_to_num(used.get(name, 0.0)) for name in short}
    unexplained, named = np.ones(len(x), dtype=bool), []
    for name in sorted(short, key=lambda name: -fullness[name]):
        fails = short[name] > 0
        if np.any(fails & (unexplained | (fullness[name] >= _NEARLY_FULL))):
            named.append(name)
        unexplained &= ~fails
    return named


def _schedule(problem: Problem, layout: Layouts) -> Iterator[Record]:
    bill = layout.bill()

    def common(piece: Any) -> Record:
        product = layout.brief.products[int(piece.product)].name
        return {"item": piece.mark, "product": product, "number": float(piece.count)}

    def measured(piece: Any) -> Record:
        return {"length (mm)": float(piece.length), "mass (kg)": float(problem.pricing.mass(piece))}

    for bars in (bars for bars in bill.bars if bars.count):
        size = {"diameter (mm)": float(bars.db), "bends each": int(bars.bends)}
        yield common(bars) | size | measured(bars)
    for strips in (strips for strips in bill.strips if strips.plies):
        size = {"plies": int(strips.plies), "width (mm)": float(strips.width)}
        yield common(strips) | size | measured(strips)


def _front(solution: Solution) -> Iterator[Record]:
    problem, front = solution.problem, solution.found.front
    for x, scores in zip(front.x, front.scores, strict=True):
        layout = problem.space.layouts(x)
        point = {name: float(value) for name, value in problem.measures(layout).items()}
        if "beta" in problem.objectives:
            point["beta"] = -float(scores[problem.objectives.index("beta")])
        yield point | {"design": layout.description()}


def _edges(problem: Problem, layout: Layouts) -> Iterator[str]:
    for name in (name for name in _SIZES if name in problem.space.open):
        options = problem.space.options[name]
        for end, word in ((0, "least"), (-1, "largest")):
            if layout.picked[name] == options[end]:
                yield f"{name} = {options[end]:g} is the {word} on offer"


def _uncovered(parts: Sequence[Part], code: Code, peers: Sequence[Code]) -> Iterator[str]:
    """The checks that this code lacks, and at least half of those that design such members have."""
    for part in parts:
        able = [c for c in peers if any(c.find(name, part.kind) for name in part.layouts.essential)]
        offered = [
            check.name
            for peer in able
            for check in peer.checks
            if part.kind in check.members and called_for(check, part.assessment.main)
        ]
        for name in dict.fromkeys(offered):
            if 2 * offered.count(name) >= len(able) and not code.find(name, part.kind):
                yield name


def describe(peers: Sequence[Code], solution: Solution) -> Record:
    """The winner, or with no feasible layout the nearest."""
    problem, found = solution.problem, solution.found
    layout, feasible = problem.space.layouts(found.best), bool(len(found.front))
    misfits = [reason for reason, amount in problem.misfits(layout).items() if amount]
    record = {
        "feasible": feasible,
        "proven": found.proven,
        "layouts": problem.space.size,
        "evaluations": found.evaluations,
        "histories": [history for history in found.histories if len(history) > 1],
        "design": layout.description(),
        "kind": str(layout.m.member),
        "priced": layout.basis(),
        "notes": layout.notes(),
        "target": problem.target,
        "misfits": misfits,
        "options": problem.space.listed(),
    }
    if misfits:
        return record
    parts = parts_of(layout)
    rows = {part.name: _row(part) for part in parts}
    items = problem.pricing.items(layout.bill())
    checks = [check for part in parts for check in _checks(problem, part, rows[part.name])]
    used = {check["check"]: check["utilisation"] for check in checks}
    if feasible and (failed := [c for c in checks if c["status"] in _UNMET and not c["replaced"]]):
        raise AnalysisError(f"{record['design']} does not pass a fresh {failed[0]['check']} check.")
    used |= {
        _OF_INDEX + k: (problem.target or 0) / max(v.beta, 1) for k, v in solution.indices.items()
    }
    return record | {
        "measures": {name: float(value) for name, value in problem.measures(layout).items()},
        "rows": rows,
        "checks": checks,
        "governing": _governing(problem, found.best, used) if feasible else [],
        "indices": {name: asdict(index) for name, index in solution.indices.items()},
        "items": [asdict(item) for item in items if item.cost],
        "schedule": list(_schedule(problem, layout)),
        "drawing": asdict(layout.drawing()),
        "front": list(_front(solution)) if len(problem.objectives) > 1 else [],
        "edges": list(_edges(problem, layout)),
        "uncovered": list(dict.fromkeys(_uncovered(parts, layout.brief.code, peers))),
    }
