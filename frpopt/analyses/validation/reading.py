"""A table of tests as every analysis takes it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from frpopt.analyses.validation.comparison import (
    Tests,
)
from frpopt.analyses.validation.prediction import measured_column
from frpopt.codes.code import Code
from frpopt.core.errors import warn
from frpopt.core.table_view import TableView
from frpopt.files.tables import MemberTable


def measured_columns(codes: Iterable[Code]) -> dict[str, str]:
    """For each check that a test can measure, the column that holds the measured strength."""
    columns: dict[str, str] = {}
    for check in (check for code in codes for check in code.checks):
        if column := measured_column(check):
            columns.setdefault(check.name, column)
    return columns


def completed(table: MemberTable, column: str) -> MemberTable:
    """The other forces measured at failure say how a specimen was loaded."""
    m, view, added = table.member, TableView(table.member), {}
    implied = {
        "a_d": ("m_test / (v_test d)", m.m_test / (m.v_test * m.d)),
        "eccentricity": ("m_test / n_test", m.m_test / m.n_test),
        "n_ed": ("n_test", np.nan if column == "n_test" else view["n_test"]),
    }
    for name, (formula, values) in implied.items():
        if np.any(taken := ~m.has(name) & np.isfinite(values)):
            added[name] = np.broadcast_to(np.where(taken, values, view[name]), len(table))
            warn(f"{table.name}: where {name} is missing, it is taken as {formula}.")
    return replace(table, columns=table.columns | added) if added else table


def tests_in(table: MemberTable, check: str, column: str) -> Tests:
    return Tests(check, column, table.member.flat((len(table),)))


def tests_by_check(
    table: MemberTable, codes: Iterable[Code], checks: Sequence[str]
) -> Iterator[Tests]:
    """For each of these checks of which the table has a result."""
    columns = measured_columns(codes)
    for check in checks:
        if (column := columns.get(check)) and np.any(table.member.has(column)):
            yield tests_in(completed(table, column), check, column)
