"""Sorts tests into the groups that `--by` asks for."""

import numpy as np

from frpopt.analyses.validation.comparison import (
    Tests,
)
from frpopt.analyses.validation.result import BY_MODE
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.core.table_view import TableView
from frpopt.files.tables import MemberTable
from frpopt.files.tables.headers import find_column

MOST_GROUPS = 200


def grouping(typed: str, table: MemberTable, tests: Tests) -> tuple[str, Array | None]:
    """By the predicted mode, the class, a column, or whether a condition holds."""
    name = typed.strip().lower()
    if name in (BY_MODE, "class"):
        return name, None if name == BY_MODE else tests.classes
    given = {header.lower(): values for header, values in table.extra.items()} | table.columns
    given |= {
        key: TableView(tests.member)[key] for key in tests.member.columns.keys() - given.keys()
    }
    if name not in given and (column := find_column(typed)) is not None:
        name = column.name
    if name in given:
        return name, _labels(name, np.broadcast_to(given[name], len(table)))
    if name.replace("-", "_").isidentifier():
        valid = [BY_MODE, "class", *table.columns, *table.extra]
        raise InputError(f"--by: {unknown('column of this table', typed, valid)}")
    holds = np.isin(table.rows, table.select(typed, "--by").rows)
    return typed, np.where(holds, typed, f"not {typed}").astype(object)


def _labels(name: str, values: Array) -> Array:
    if values.dtype.kind == "f":
        words = ["" if np.isnan(value) else f"{value:.6g}" for value in values]
    elif values.dtype.kind == "b":
        words = [name if value else f"not {name}" for value in values]
    else:
        words = list(map(str, values))
    if len(set(words)) > MOST_GROUPS:
        raise InputError(
            f'--by: {name} has over {MOST_GROUPS} values. Give a condition: "d > 300".'
        )
    return np.array(words, dtype=object)
