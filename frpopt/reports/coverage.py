"""What a code covers, from its own clause data."""

import re

import pandas as pd

from frpopt.codes.code import Code
from frpopt.core.columns import KINDS

STANDINGS = {
    "implemented": "implemented",
    "parent": "taken from the parent code; not checked against its text",
    "secondary": "from a secondary source; not checked against the standard",
    "input": "taken as an input",
    "not-computable": "not computable",
}


def checks_by_member(code: Code) -> dict[str, list[str]]:
    """The names of the checks, for each group of member types that have the same ones."""
    kinds_by_checks: dict[tuple[str, ...], list[str]] = {}
    for kind in KINDS:
        if names := tuple(check.name for check in code.checks if kind in check.members):
            kinds_by_checks.setdefault(names, []).append(kind)
    return {", ".join(kinds): list(names) for names, kinds in kinds_by_checks.items()}


def _in_reading_order(reference: str) -> list[tuple[int, int, str]]:
    parts = re.findall(r"\d+|[^\d\W]+", reference)
    return [(0, int(part), "") if part.isdigit() else (1, 0, part) for part in parts]


def coverage_table(code: Code) -> pd.DataFrame:
    clauses = sorted(code.clauses, key=lambda clause: _in_reading_order(clause.reference))
    rows = [(c.reference, c.subject, STANDINGS[c.standing], c.remark) for c in clauses]
    return pd.DataFrame(rows, columns=["clause", "subject", "standing", "remark"])


def factor_table(code: Code) -> pd.DataFrame:
    rows = [
        (
            name,
            "; ".join([f"{f.value:g}", *(f"{case} {v:g}" for case, v in f.cases.items())]),
            f.kind,
            f.meaning,
            f.source,
        )
        for name, f in code.factors.items()
    ]
    return pd.DataFrame(rows, columns=["factor", "value", "kind", "meaning", "source"])
