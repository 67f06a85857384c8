"""Reads a table, and lists all of its slips together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.core.errors import InputError, warn
from frpopt.core.member import is_gap
from frpopt.files import limits
from frpopt.files.export import unguarded
from frpopt.files.tables.column_map import ColumnMap, MapSource, read_column_map, suggest_map
from frpopt.files.tables.doubts import voice_doubts
from frpopt.files.tables.grid import (
    Grid,
    HeaderScore,
    as_cell,
    as_text,
    from_frame,
    from_text,
    spread_out,
)
from frpopt.files.tables.layout import Field, Layout, find_header, find_layout, header_score
from frpopt.files.tables.numbers import Style, decimal_marks, is_nothing, plain_numbers, read_number
from frpopt.files.tables.schema import MEMBERS, Schema
from frpopt.files.tables.table import MemberTable, Rejected, Table
from frpopt.files.tables.values import read_cells
from frpopt.files.tables.workbook import from_workbook, is_workbook
from frpopt.files.text import decode, plain, printable, read_bytes, shown

Source: TypeAlias = Path | str | pd.DataFrame
Needs = Sequence[str | Sequence[str]]

SLIPS_LISTED = 200
ALIKE_LISTED = 25
_ANY_NUMBER = Column("", "", "", (-np.inf, np.inf))


class Slip(NamedTuple):
    place: int
    """Among the rows of data."""
    column: str
    reason: str


class _Cells(NamedTuple):
    """A column as its distinct cells, each of which is read only once."""

    distinct: list[str | float]
    of_row: Array


def read_members(
    source: Source,
    *,
    column_map: MapSource = None,
    sheet: str | int | None = None,
    skip_bad_rows: bool = False,
    needs: Needs = (),
) -> MemberTable:
    """A table of members or tests. See `read_table`."""
    table = read_table(
        source,
        MEMBERS,
        column_map=column_map,
        sheet=sheet,
        skip_bad_rows=skip_bad_rows,
        needs=needs,
    )
    return MemberTable(**vars(table))


def read_table(
    source: Source,
    schema: Schema,
    *,
    column_map: MapSource = None,
    sheet: str | int | None = None,
    skip_bad_rows: bool = False,
    needs: Needs = (),
) -> Table:
    """A table from delimited text, a workbook or a DataFrame.

    `needs` are the columns that must be given or follow from others; a tuple is a choice.
    With `skip_bad_rows`, rows with a slip go to `rejected` and are no error.
    """
    mapping = read_column_map(column_map, schema)
    score = header_score(schema, mapping)
    grid = _load(source, mapping.sheet if sheet is None else sheet, mapping, score)
    layout = find_layout(grid, schema, mapping, score)
    if not len(layout.rows):
        raise InputError(f"{grid.name}: there are no rows below the header.")
    columns, slips, style = _read_fields(grid, layout, schema, mapping)
    places = (np.arange(len(layout.rows)) + 1).astype(str)
    ids = np.where(columns["id"] == "", places, columns["id"]) if "id" in columns else places
    slips += _impossible(columns, slips, layout, schema)
    if not slips or skip_bad_rows:
        _check_needs(needs, columns, grid, layout, schema)
    if not slips and schema is MEMBERS:
        voice_doubts(columns, grid, layout)
    extra = _extra(grid, layout, style)
    table = Table(grid.name, columns, ids, layout.rows + grid.first_row, extra, (), schema)
    return _without(slips, table, skip_bad_rows) if slips else table


def _load(source: Source, sheet: str | int | None, mapping: ColumnMap, score: HeaderScore) -> Grid:
    if isinstance(source, pd.DataFrame):
        return from_frame(source)
    if not isinstance(source, str | Path):
        raise InputError(f"a table is a file or a DataFrame, not a {type(source).__name__}.")
    name, data = printable(str(source)), read_bytes(source, limits.TABLE_BYTES)
    if not is_workbook(data):
        return spread_out(from_text(decode(data, name, mapping.encoding), name, score), score)
    grids = [spread_out(grid, score) for grid in from_workbook(data, name, sheet)]
    if not grids:
        raise InputError(f"{name}: the workbook has no visible sheet.")
    scores = [find_header(grid, score)[1] + 0.5 * bool(grid.cells.size) for grid in grids]
    likely = [grid for grid, own in zip(grids, scores, strict=True) if own > max(scores) / 2]
    if len(likely) > 1 and max(scores) > 2:
        titles = ", ".join(grid.name.removeprefix(f"{name}, sheet ") for grid in likely)
        raise InputError(
            f"{name}: several sheets hold a table: {titles}. "
            "Choose one with --sheet-name, or with `sheet` in a column map."
        )
    return grids[int(np.argmax(scores))]


def _cells(column: Array, field: Field | None = None) -> _Cells:
    entry = field.entry if field else None
    if entry and entry.fill_down:
        column = column[np.maximum.accumulate(np.where(column != "", np.arange(len(column)), 0))]
    of_row, found = pd.factorize(column)
    distinct = found.tolist()
    if entry and entry.values:
        ours = {plain(str(word)).lower(): as_cell(value) for word, value in entry.values.items()}
        distinct = [ours.get(plain(as_text(cell)).lower(), cell) for cell in distinct]
    return _Cells(distinct, of_row)


def _read_fields(
    grid: Grid, layout: Layout, schema: Schema, mapping: ColumnMap
) -> tuple[dict[str, Array], list[Slip], Style]:
    found = [
        (
            field,
            field.unit or field.column.unit,
            _cells(grid.cells[layout.rows, field.index], field),
        )
        for field in layout.fields
    ]
    marks = mapping.decimal or (
        mark
        for field, unit, cells in found
        if field.column.is_number
        for mark in decimal_marks(cells.distinct, field.column, unit)
    )
    style = Style(frozenset(marks), grid.delimiter == ";", declared=bool(mapping.decimal))
    columns, slips = {}, list(_ragged(grid, layout))
    shifted = {slip.place for slip in slips}
    for field, unit, cells in found:
        column, label = field.column, field.label
        values, faults = read_cells(
            cells.distinct, column, unit, style, column.name in schema.zero_for_none
        )
        reasons = {i: f"{shown(as_text(cells.distinct[i]))} {why}" for i, why in faults.items()}
        for place in np.flatnonzero(np.isin(cells.of_row, list(faults))).tolist():
            if place not in shifted:
                slips.append(Slip(place, label, reasons[cells.of_row[place]]))
        if faults or column.unit == "flag" or not is_gap(values).all():
            columns[column.name] = values[cells.of_row]
    constants = {name: np.full(len(layout.rows), v) for name, v in mapping.constants.items()}
    return columns | constants, slips, style


def _ragged(grid: Grid, layout: Layout) -> Iterator[Slip]:
    """A line with too many cells, or too few, has its values under the wrong headers."""
    if grid.widths is None:
        return
    width = grid.widths[layout.header_row]
    uneven = (grid.cells[layout.rows, width:] != "").any(axis=1)
    widths = grid.widths[layout.rows]
    uneven |= widths > max(width, np.bincount(widths).argmax())  # its last cell may be empty
    if grid.delimiter == " ":  # which cannot show an empty cell
        uneven |= widths != width
    for place in np.flatnonzero(uneven).tolist():
        yield Slip(
            place,
            "",
            f"there are {widths[place]} cells under {width} headers. Put quotes "
            f"around a cell that holds {grid.delimiter!r}, or add the missing header.",
        )
    last = max((field.index for field in layout.fields), default=0)
    if len(short := layout.rows[widths <= last]):
        warn(
            f"{grid.name}, row {short[0] + grid.first_row}: there are fewer cells than headers "
            f"(in {len(short)} of the rows). The last columns are taken as empty."
        )


def _impossible(
    columns: dict[str, Array], slips: list[Slip], layout: Layout, schema: Schema
) -> list[Slip]:
    labels = {field.column.name: field.label for field in layout.fields}
    names = {label: name for name, label in labels.items()}
    blamed = {(slip.place, names.get(slip.column)) for slip in slips}
    found = []
    for rule, broken in schema.impossible(**columns):
        words = dict.fromkeys((rule.column, *rule.reason.replace(",", " ").split()))
        named = [word for word in words if word in columns and schema.columns[word].is_number]
        for place in np.flatnonzero(np.broadcast_to(broken, len(layout.rows))).tolist():
            # A bad cell has become a gap, and is not to be reported again as missing.
            if not any((place, name) in blamed for name in (None, *named)):
                given = [(name, columns[name][place]) for name in named]
                values = ", ".join(f"{name} = {v:g}" for name, v in given if not np.isnan(v))
                reason = f"{rule.reason} ({values})." if values else f"{rule.reason}."
                found.append(Slip(place, labels.get(rule.column, rule.column), reason))
    return found


def _check_needs(
    needs: Needs, columns: dict[str, Array], grid: Grid, layout: Layout, schema: Schema
) -> None:
    present = {*columns, *(schema.derivable(columns) if needs else ())}
    choices = [(need,) if isinstance(need, str) else tuple(need) for need in needs]
    missing = [choice for choice in dict.fromkeys(choices) if not present & set(choice)]
    if not missing and columns.keys() - {"id"}:
        return
    wanted = [choice[0] for choice in missing] or list(schema.columns)[2:5]
    listed = ", ".join(" or ".join(choice) for choice in missing)
    problem = f"there is no column with values for {listed}" if missing else "no column is known"
    unused = list(layout.others.values())
    # A test table's `Vu` has been taken for a design action.
    actions = {f.column.name.replace("_ed", "_test"): f.header for f in layout.fields}
    seen = f" Not recognised: {', '.join(map(shown, unused[:40]))}." if unused else ""
    raise InputError(
        f"{grid.name}: {problem}.{seen}\nAdd or rename the columns, or save a column map like "
        "this one, check it, and give it with --column-map:\n\n"
        + suggest_map(wanted, unused, schema, actions)
    )


def _extra(grid: Grid, layout: Layout, style: Style) -> dict[str, Array]:
    extra: dict[str, Array] = {}
    for index, header in layout.others.items():
        cells = _cells(grid.cells[layout.rows, index])
        try:
            values = _extra_numbers(cells.distinct, style)
        except InputError:
            texts = ("" if is_nothing(cell) else as_text(cell) for cell in cells.distinct)
            values = np.array([unguarded(text) for text in texts], object)
        extra.setdefault(unguarded(header), values[cells.of_row])
    return extra


def _extra_numbers(cells: list[str | float], style: Style) -> Array:
    if any(isinstance(cell, str) and cell[:1] == "0" and cell[1:2].isdigit() for cell in cells):
        raise InputError("007 is a label")
    if (values := plain_numbers(cells, style)) is None:
        values = np.array([read_number(cell, _ANY_NUMBER, "", style) for cell in cells])
    return values


def _without(slips: list[Slip], table: Table, skip: bool) -> Table:
    """The table less its bad rows, if they may be skipped and any row is left."""
    slips = sorted(slips, key=lambda slip: slip.place)
    reasons: dict[int, list[str]] = {}
    for place, column, reason in slips:
        reasons.setdefault(place, []).append(f"column {column}: {reason}" if column else reason)
    if not skip or len(reasons) == len(table):
        raise InputError(_listing(slips, table))
    rejected = tuple(
        Rejected(int(table.rows[place]), str(table.ids[place]), " ".join(texts))
        for place, texts in reasons.items()
    )
    kept = table.take(~np.isin(np.arange(len(table)), list(reasons)))
    return replace(kept, rejected=rejected)


def _listing(slips: list[Slip], table: Table) -> str:
    """A line for each slip. A column in the wrong unit must not bury the others."""
    lines: list[str] = []
    listed, unlisted = Counter[str](), Counter[str]()
    for place, column, reason in slips:
        if listed[column] >= ALIKE_LISTED or len(lines) >= SLIPS_LISTED:
            unlisted[column] += 1
            continue
        listed[column] += 1
        label = f" ({shown(table.ids[place])[1:-1]})" if "id" in table.columns else ""
        at = f", column {column}" if column else ""
        lines.append(f"{table.name}, row {table.rows[place]}{label}{at}: {reason}")
    for column, count in unlisted.items():
        lines.append(f"... and {count} more " + (f"in column {column}." if column else "rows."))
    return "\n".join(lines if len(slips) == 1 else [f"{len(slips)} problems:", *lines])
