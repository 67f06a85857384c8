"""Finds the table in a grid: its header, its units, its columns and its rows."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.core.errors import InputError, unknown, warn
from frpopt.files import limits
from frpopt.files.tables.column_map import ColumnMap, Entry
from frpopt.files.tables.grid import Cell, Grid, HeaderScore, as_text, letter
from frpopt.files.tables.headers import key, likely_meant, read_heading, split_unit
from frpopt.files.tables.numbers import is_nothing
from frpopt.files.tables.rows import (
    Places,
    belongs_to_header,
    joined_headers,
    rows_down_to_units,
    sort_rows,
    units_above,
)
from frpopt.files.tables.schema import Schema
from frpopt.files.text import plain, printable, shown
from frpopt.files.units import converts, factor, find_unit

_MOST_GUESSES = 200


@dataclass(frozen=True)
class Field:
    """One of our columns, as it stands in the grid."""

    column: Column
    index: int
    header: str
    unit: str | None
    entry: Entry | None = None

    @property
    def label(self) -> str:
        header = printable(plain(self.header)) or letter(self.index)
        is_plain = header.lower().startswith(self.column.name)
        return header if is_plain else f"{header} ({self.column.name})"


@dataclass(frozen=True)
class Layout:
    header_row: int
    fields: list[Field]
    others: dict[int, str]
    """The headers that are not ours, by their place."""
    rows: Array
    """The places of the rows that hold data."""


def header_score(schema: Schema, column_map: ColumnMap) -> HeaderScore:
    mapped = {key(entry.name): name for name, entry in column_map.entries.items() if entry.name}

    @cache
    def named(cell: Cell) -> str | None:
        if not isinstance(cell, str):
            return None
        heading = read_heading(cell, schema)
        return mapped.get(key(cell)) or (heading.column.name if heading else None)

    return lambda row: len(set(map(named, row)) - {None})


def find_header(grid: Grid, score: HeaderScore) -> tuple[int, int]:
    """The row that names most of our columns, and how many; failing that, the wordiest row."""
    top = grid.cells[: limits.ROWS_ABOVE_HEADER]
    scores = [score(row) for row in top]
    if max(scores, default=0) > 1:
        return int(np.argmax(scores)), max(scores)
    words = [sum(isinstance(c, str) and c[:1].isalpha() for c in row) for row in top]
    row = int(np.argmax(np.add(words, scores))) if words else 0
    return row, scores[row] if scores else 0


def find_layout(grid: Grid, schema: Schema, column_map: ColumnMap, score: HeaderScore) -> Layout:
    filled = grid.cells != ""
    if not filled.any():
        raise InputError(f"{grid.name}: the table is empty.")
    top, known = find_header(grid, score)
    if known < 3 and score(grid.cells[: limits.ROWS_ABOVE_HEADER, 0]) > 3:
        raise InputError(
            f"{grid.name}: the names run down the first column. Put them across the top, "
            "with one row for each entry (Paste Special, Transpose)."
        )
    headers = [as_text(cell) for cell in grid.cells[top]]
    above = [as_text(cell) if top else "" for cell in grid.cells[top - 1]]
    headers = joined_headers(above, headers, schema)
    headers = headers[: _table_width(headers, filled[top + 1 :], schema)]
    fields = _fields(grid, headers, schema, column_map)
    places = {field.index: field.column for field in fields}
    rows = top + 1 + np.flatnonzero(filled[top + 1 :, : len(headers)].any(axis=1))
    while len(rows) > 1 and belongs_to_header(grid.cells[rows[0]], grid.cells[top]):
        rows = rows[1:]
    below, rows = np.split(rows, [rows_down_to_units(grid.cells[rows[:2]], places)])
    if len(below):
        fields = [_with_unit_below(field, grid, below[-1]) for field in fields]
    fields = _with_units_above(fields, above, units_above(above, places), grid.name)
    fields = _settled(fields, grid.name)
    taken = {field.index for field in fields}
    others = {i: header for i, header in enumerate(headers) if header and i not in taken}
    _warn_of_near_misses(grid.name, list(others.values()), fields, schema, column_map)
    return Layout(top, fields, others, _data_rows(grid, [top, *below], rows, places))


def _table_width(headers: list[str], filled: Array, schema: Schema) -> int:
    """Leaves out a short block beyond an empty column that repeats the headers: a summary."""
    names = [h.column.name if (h := read_heading(header, schema)) else "" for header in headers]
    for gap in (i for i, header in enumerate(headers) if not header and any(names[i : i + 3])):
        if set(names[:gap]) & set(names[gap:]) - {""}:
            left, right = (side.any(axis=1).sum() for side in (filled[:, :gap], filled[:, gap:]))
            if right < left / 2:
                return gap
    return len(headers)


def _fields(grid: Grid, headers: list[str], schema: Schema, column_map: ColumnMap) -> list[Field]:
    fields = []
    for name, entry in column_map.entries.items():
        column = schema.columns[name]
        index = _locate(entry, headers, f"{column_map.name}, columns.{name}: in {grid.name},")
        unit = split_unit(headers[index])[1]
        if unit is None or not column.is_number or find_unit(unit) is None:
            heading = read_heading(headers[index], schema)
            unit = heading.unit if heading and heading.column is column and not unit else None
        unit = unit if entry.unit is None else entry.unit
        fields.append(Field(column, index, headers[index], unit, entry))
    spoken_for = {field.index for field in fields}
    for index, header in enumerate(headers):
        heading = read_heading(header, schema)
        if index in spoken_for or heading is None or _is_ignored(header, column_map):
            continue
        if heading.column.name in column_map.constants:
            raise InputError(
                f"{grid.name}: {heading.column.name} is both a column and a value in "
                f"{column_map.name}. Remove the value, or list {shown(header)} under `ignore`."
            )
        if heading.column.name not in column_map.entries:
            fields.append(Field(heading.column, index, header, heading.unit))
    return fields


def _is_ignored(header: str, column_map: ColumnMap) -> bool:
    return bool({plain(header), split_unit(header)[0]} & set(map(plain, column_map.ignore)))


def _locate(entry: Entry, headers: list[str], where: str) -> int:
    letters = [letter(index) for index in range(len(headers))]
    if entry.letter:
        if entry.letter.upper() not in letters:
            raise InputError(f"{where} there is no column {shown(entry.letter)}.")
        return letters.index(entry.letter.upper())
    for form in (plain, key, lambda header: key(split_unit(header)[0])):
        found = [i for i, header in enumerate(headers) if form(header) == form(entry.name)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{where} {shown(entry.name)} heads columns {letters[found[0]]} and "
                f'{letters[found[1]]}. Choose one, as in letter = "{letters[found[0]]}".'
            )
    names = [printable(header) for header in headers if header]
    raise InputError(f"{where} there is an {unknown('header', entry.name, names)}")


def _with_unit_below(field: Field, grid: Grid, row: int) -> Field:
    below = as_text(grid.cells[row, field.index])
    if not field.column.is_number or is_nothing(below) or below == field.header:
        return field
    if field.entry and field.entry.unit is not None:
        return field
    if field.unit and not (converts(below, field.unit) and factor(below, field.unit) == 1):
        raise InputError(
            f"{grid.name}, row {row + grid.first_row}, column {field.label}: the header and "
            f"the row of units ({shown(below)}) disagree. Keep one."
        )
    return replace(field, unit=below)


def _with_units_above(
    fields: list[Field], above: list[str], units: dict[int, str], name: str
) -> list[Field]:
    """Text cannot show how far a heading that was merged over several columns reaches."""
    for field in fields:
        left, own = units.get(field.index - 1, ""), field.column.unit
        is_open = field.unit is None and not above[field.index]
        if left and own and is_open and converts(left, own) and factor(left, own) != 1:
            raise InputError(
                f"{name}, column {field.label}: {shown(above[field.index - 1])} stands above the "
                "column before it, and may hold for this one too. Name its unit in its header."
            )
    return [f if f.unit is not None else replace(f, unit=units.get(f.index)) for f in fields]


def _settled(fields: list[Field], name: str) -> list[Field]:
    """One field for each column, each in a unit that converts."""
    rivals = defaultdict(list)
    for field in fields:
        rivals[field.column.name].append(field)
    kept, problems = [], []
    for group in rivals.values():
        column = group[0].column
        if not column.is_number and not column.choices:  # "id" beside "name" is no puzzle
            names = [key(name) for name in (column.name, *column.aliases)]
            ranks = [names.index(n) if (n := key(f.header)) in names else len(names) for f in group]
            group = [f for f, rank in zip(group, ranks, strict=True) if rank == min(ranks)]
        group = [f for f in group if not f.unit or converts(f.unit, column.unit)] or group
        kept.append(first := group[0])
        if len(group) > 1:
            both = " and ".join(f"{letter(f.index)} ({shown(f.header)})" for f in group[:5])
            alike = len({f.header.lower() for f in group}) < len({f.header for f in group})
            case = ", as letter case does not matter" if alike else ""
            problems.append(
                f"{name}: columns {both} both give {column.name}{case}. "
                "Rename or remove one, or choose in a column map."
            )
        try:
            factor(first.unit or column.unit, column.unit)
        except InputError as error:
            problems.append(f"{name}, column {first.label}: {error}")
    if problems:
        raise InputError("\n".join(problems))
    return kept


def _warn_of_near_misses(
    name: str, others: list[str], fields: list[Field], schema: Schema, column_map: ColumnMap
) -> None:
    symbols = {field.column.name: split_unit(field.header)[0] for field in fields}
    guessed = {field.column.name for field in fields if field.entry is None}
    if "d" in guessed and (symbols["d"], symbols.get("b")) == ("D", "b") and "h" not in symbols:
        warn(f"{name}: column D is read as d, the effective depth. If not, name it h or diameter.")
    if column_map.entries:  # its author has been through the headers
        return
    for header in others[:_MOST_GUESSES]:
        typed = split_unit(header)[0].lower()
        if typed in schema.outputs or _is_ignored(header, column_map):
            continue
        if typed[:1] in ("?", "\ufffd"):
            warn(
                f"{name}: column {shown(header)} is ignored. Saving may have lost a Greek letter: "
                "spell it out, as in rho, or save the file as UTF-8."
            )
        elif advice := schema.doubtful.get(key(typed)):
            if not symbols.keys() & set(re.findall(r"name it (\w+)", advice)):
                warn(f"{name}: column {shown(header)} is ignored: {advice}.")
        elif (meant := likely_meant(header, schema)) and meant.name not in symbols:
            warn(f"{name}: column {shown(header)} is ignored. Did you mean {meant.name!r}?")


def _data_rows(grid: Grid, headings: list[int], rows: Array, places: Places) -> Array:
    """Without repeats of the header, and without notes and totals, which are reported."""
    if not places:
        return rows
    keep, notes = sort_rows(grid.cells[rows], list(grid.cells[headings]), places)
    if notes:
        warn(f"{grid.name}: left out as a note or a total: {named_rows(rows[notes], grid)}.")
    return rows[keep]


def named_rows(rows: Array, grid: Grid) -> str:
    numbers = ", ".join(map(str, rows[:10] + grid.first_row))
    return f"row {numbers}{', ...' if len(rows) > 10 else ''}"
