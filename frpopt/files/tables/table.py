"""A table that has been read and found sound."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.member import Member, is_gap
from frpopt.core.table_view import TableView
from frpopt.files.expressions import parse
from frpopt.files.tables.headers import find_column
from frpopt.files.tables.schema import Schema
from frpopt.files.tables.values import vet_comparisons
from frpopt.files.text import shown

_A_OVER_D = re.compile(r"""((?:^|[(&|<>=]|\b(?:and|or|not) )\s*)a ?/ ?d\b""", re.IGNORECASE)


class Rejected(NamedTuple):
    row: int
    id: str
    reason: str


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """The file, for messages."""
    columns: dict[str, Array]
    """The known columns that hold anything, in their own units. A gap is NaN or ""."""
    ids: Array
    """As typed; where there is none, the row's place among the rows of data, from 1."""
    rows: Array
    """The numbers of the rows, as a spreadsheet shows them."""
    extra: dict[str, Array]
    """The other columns, under their headers: numbers where all are numbers, or else text."""
    rejected: tuple[Rejected, ...]
    schema: Schema

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, mask: Array) -> Self:
        return replace(
            self,
            columns={name: values[mask] for name, values in self.columns.items()},
            extra={name: values[mask] for name, values in self.extra.items()},
            ids=self.ids[mask],
            rows=self.rows[mask],
        )

    def to_frame(self) -> pd.DataFrame:
        known = {"id": self.ids} | self.columns
        return pd.DataFrame(known | {k: v for k, v in self.extra.items() if k not in known})

    def select(self, condition: str, where: str = "--where") -> Self:
        """The rows for which a condition such as "a_d >= 2.5" holds."""
        has_a = any(name.lower() == "a" for name in self.extra)
        expression = parse(condition if has_a else _A_OVER_D.sub(r"\1a_d", condition), where)
        values = {"_".join(name.lower().split()): v for name, v in self.extra.items()}
        values |= self._readable() | {"id": self.ids}
        for name in expression.names - values.keys():
            if (column := find_column(name, self.schema)) and column.name in values:
                values[name] = values[column.name]
            elif column:
                raise InputError(f"{where}: {self.name} has no column {column.name}.")
        vet_comparisons(expression, self.schema)
        mask = np.asarray(expression(values))
        if mask.dtype != bool:
            raise InputError(f"{where}: {shown(condition)} is no condition, such as a_d >= 2.5.")
        return self.take(np.broadcast_to(mask, len(self)))

    def _readable(self) -> dict[str, Array]:
        return self.columns


class MemberTable(Table):
    @cached_property
    def member(self) -> Member:
        """One member for each row, with gaps filled from other columns, in N, mm and MPa."""
        return Member.of(**self.columns)

    def _readable(self) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found = {k: v for k, v in TableView(self.member).items() if not is_gap(v).all()}
        return self.columns | found
