"""What each row of a grid is: a part of the header, a row of units, a note, a total, or data."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.files.tables.grid import Cell, as_text
from frpopt.files.tables.headers import read_heading, unit_in
from frpopt.files.tables.numbers import is_nothing, typed_number
from frpopt.files.tables.schema import Schema
from frpopt.files.units import converts, find_unit

Places = Mapping[int, Column]
"""Our columns, by their place in the grid."""

_SUMMARY = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average|avg|median|count|min(imum)?|max(imum)?|c\.?o\.?v|cv"
    r"|sd|std|(st|std|standard)\.? ?dev(iation)?)\.?( value| ?\(%\))?:?",
    re.IGNORECASE,
)
_LONGEST_SUMMARY = 12


def joined_headers(above: Sequence[str], row: Sequence[str], schema: Schema) -> list[str]:
    """Under a header of two rows, a name may stand in the upper one, over nothing or its unit."""
    headers = list(row)
    if sum(map(bool, above)) < 2 or any(map(typed_number, above)):  # a title, or a note
        return headers
    named = {heading.column.name for text in row if (heading := read_heading(text, schema))}
    for index, (upper, lower) in enumerate(zip(above, row, strict=True)):
        heading = read_heading(upper, schema)
        if heading and heading.column.name not in named and not read_heading(lower, schema):
            if not lower:
                headers[index] = upper
            elif find_unit(lower) and not heading.unit:
                headers[index] = f"{upper} ({unit_in(lower) or ''})"
    return headers


def units_above(above: Sequence[str], places: Places) -> dict[int, str]:
    """From a row of units, or a heading such as `Section (cm)`. A lone N may be a symbol."""
    words = _words(np.array(above, object), places)
    is_row_of_units = _units_among(words) > max(1, 0.75 * len(words))
    return {
        index: unit
        for index, column in places.items()
        if (unit := unit_in(above[index])) and column.is_number and converts(unit, column.unit)
        if is_row_of_units or above[index].endswith((")", "]"))
    }


def belongs_to_header(row: Array, header: Array) -> bool:
    """A ruled line, or the lower half of a header that is merged over two rows."""
    return all(
        cell == above or re.fullmatch(r"[-:=_ ()\[\]]*", as_text(cell))
        for cell, above in zip(row, header, strict=True)
    )


def _words(row: Array, places: Places) -> list[str]:
    """What stands in the columns of numbers, if none of it is a number."""
    cells = [as_text(row[index]) for index, column in places.items() if column.is_number]
    said = [cell for cell in cells if not is_nothing(cell) and cell != "1"]
    return [] if any(map(typed_number, said)) else said


def _units_among(words: Sequence[str]) -> int:
    return sum(bool(find_unit(word) or re.fullmatch(r"[(\[].*[)\]]", word)) for word in words)


def rows_down_to_units(top: Array, places: Places) -> int:
    """Of the rows below a header: 1 if the first holds units, 2 if it describes and they follow."""
    words = [_words(row, places) for row in top[:2]]
    units = [_units_among(said) for said in words]
    if len(words) == 2 and words[0] and units[1] > units[0]:
        return 2
    return int(bool(units and units[0]))


def sort_rows(cells: Array, headings: Sequence[Array], places: Places) -> tuple[Array, list[int]]:
    """Which rows are data, and which are notes or totals. The others repeat one of `headings`."""
    ours = cells[:, list(places)]
    counts = (ours != "").sum(axis=1)
    keep = counts > 0
    for heading in headings:
        keep &= ~(ours == heading[list(places)]).all(axis=1)
    notes: list[Any] = []
    if len(places) > 2:
        lone = np.flatnonzero(keep & (counts == 1))
        notes = [i for i in lone if _is_note(max(ours[i], key=lambda cell: cell != ""))]
        notes += np.flatnonzero(counts == 0).tolist()
        keep[notes] = False
    for i in np.flatnonzero(keep)[:0:-1][:_LONGEST_SUMMARY]:
        if not _is_summary(cells[i], places):
            break
        keep[i] = False
        notes.append(i)
    return keep, sorted(notes)


def _is_note(cell: Cell) -> bool:
    return isinstance(cell, str) and typed_number(cell) is None and not re.fullmatch(r"\S*\d", cell)


def _is_summary(row: Array, places: Places) -> bool:
    """A member may be called "max" too, but then it has a fibre or a type, as the others do."""
    cells = [as_text(cell) for cell in row]
    labels = {i for i, cell in enumerate(cells) if _SUMMARY.fullmatch(cell)}
    first = next(i for i, cell in enumerate(cells) if cell)
    words = [cells[i] for i, column in places.items() if column.choices and i not in labels]
    return bool(labels & {first, min(places)}) and all(map(is_nothing, words))
