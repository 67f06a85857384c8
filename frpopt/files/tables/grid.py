"""A sheet of cells, from delimited text or a DataFrame, before any of it is understood."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.files import limits
from frpopt.files.text import trimmed

Cell = str | float
HeaderScore = Callable[[Iterable[Cell]], int]
"""How many known columns a row names."""

_DELIMITERS = (",", ";", "\t", "|", " ")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_SAMPLE = 200_000


@dataclass(frozen=True)
class Grid:
    name: str
    cells: Array
    """Rows by columns of trimmed text and floats. An empty cell is ""."""
    first_row: int = 1
    """The number by which the user knows the top row."""
    delimiter: str = ""
    widths: Array | None = None
    """In delimited text, how many cells each line has."""


def letter(index: int) -> str:
    """A column's name in a spreadsheet: A, B, ..., AA."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def as_cell(value: Any) -> Cell:
    if type(value) is float:
        return value if value == value else ""
    if isinstance(value, str):
        return trimmed(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, Real) and not (isinstance(value, int) and abs(value) > 1e15):
        return as_cell(float(str(value) if isinstance(value, np.floating) else value))
    return str(value)


def check_size(name: str, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, limits.TABLE_ROWS, "rows"),
        (columns, limits.TABLE_COLUMNS, "columns"),
        (rows * columns, limits.TABLE_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"{name}: the table is over the limit of {limit:,} {what}. "
                "Split it, or delete stray cells far from it."
            )


def from_frame(frame: pd.DataFrame) -> Grid:
    """Rows count from 1. A named index, such as `id`, is a column like any other."""
    name = "the table"
    check_size(name, *frame.shape)
    levels = [level for level in frame.index.names if level is not None and level not in frame]
    series = [frame.index.get_level_values(level) for level in levels]
    series += [frame.iloc[:, index] for index in range(frame.shape[1])]
    headers = [_frame_header(column.name) for column in series]
    cells = np.empty((len(frame) + 1, len(series)), object)
    for index, (header, column) in enumerate(zip(headers, series, strict=True)):
        twin = re.fullmatch(r"(.+)\.\d+", header)  # pandas reads a second `af` as `af.1`
        cells[0, index] = twin[1] if twin and twin[1] in headers else header
        cells[1:, index] = _frame_cells(column)
    return Grid(name, cells, first_row=0)


def _frame_header(label: Any) -> str:
    """Of two levels, the second is the unit."""
    parts = [str(part).strip() for part in (label if isinstance(label, tuple) else [label])]
    name, *units = [part for part in parts if not part.startswith("Unnamed: ")] or [""]
    return f"{name} ({units[-1]})" if units else name


def _frame_cells(column: pd.Series | pd.Index) -> Array | list[Cell]:
    if column.dtype == np.float64:
        return np.where(column.isna(), np.array("", object), column.to_numpy(object))
    values = column.to_numpy() if column.dtype == np.float32 else column.tolist()
    return [as_cell(value) for value in values]


def spread_out(grid: Grid, score: HeaderScore) -> Grid:
    """A spreadsheet that expects another delimiter puts each whole line into one cell."""
    if not grid.cells.size or (grid.cells[:, 1:] != "").any():
        return grid
    lines = [as_text(cell).replace("\n", " ") for cell in grid.cells[:, 0]]
    for delimiter in _DELIMITERS[:3]:
        if any(score(line.split(delimiter)) > 1 for line in lines[: limits.ROWS_ABOVE_HEADER]):
            return replace(from_text("\n".join(lines), grid.name, score), first_row=grid.first_row)
    return grid


def from_text(text: str, name: str, score: HeaderScore) -> Grid:
    check_size(name, text.count("\n"), 1)
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda option: _fit(text[:_SAMPLE], option, score))
    rows = list(_records(text, delimiter, name))
    widths = np.array([len(row) for row in rows], int)
    width = int(widths.max(initial=0))
    check_size(name, len(rows), width)
    trim = str.strip if text.isascii() else trimmed
    flat = [trim(cell) for row in rows for cell in (*row, *[""] * (width - len(row)))]
    cells = np.array(flat, object).reshape(len(rows), width)
    return Grid(name, cells, delimiter=delimiter, widths=widths)


def _split(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.strip(" \n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    """The right delimiter makes some row read as a header: of known names, or at least of words."""
    if delimiter == " " and re.search(r"[,;\t|]", sample.rstrip().rpartition("\n")[2]):
        return 0, 0
    try:
        top = list(islice(_split(io.StringIO(sample), delimiter), limits.ROWS_ABOVE_HEADER))
    except (csv.Error, ValueError):
        return 0, 0
    known = max((score(row[: limits.TABLE_COLUMNS]) for row in top), default=0)
    words = max((sum(cell[:1].isalpha() for cell in row) for row in top), default=0)
    return known if known > 1 else 0, 0 if delimiter == " " else words


def _records(text: str, delimiter: str, name: str) -> Iterable[list[str]]:
    line, widest = 0, 2
    try:
        reader = _split(io.StringIO(text), delimiter)
        for row in reader:
            # An open quote swallows the rows below it, delimiters and all.
            if reader.line_num > line + 1 and any(
                below.count(delimiter) >= widest - 1
                for cell in row
                for below in cell.split("\n")[1:]
                if widest > 2
            ):
                raise csv.Error
            line, widest = reader.line_num, max(widest, len(row))
            yield row
    except (csv.Error, ValueError):
        raise InputError(
            f'{name}, line {line + 1}: a cell is far too long, or its quote (") is not closed.'
        ) from None
