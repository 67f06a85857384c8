"""The cells of one column as values, with a likely cause for each slip."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.core.errors import InputError, nearest
from frpopt.files.export import unguarded
from frpopt.files.tables.grid import Cell, as_cell, as_text
from frpopt.files.tables.numbers import (
    Style,
    decimal_marks,
    is_nothing,
    plain_numbers,
    read_number,
)
from frpopt.files.text import plain, shown
from frpopt.files.units import convert, factor

_FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "f", "0", "0.0"), False)
# Units that are often typed in the place of ours, the likeliest first.
_MISTAKEN_UNITS = {
    "": ("%",),
    "mm": ("m", "in", "mm"),
    "mm²": ("m²", "in²", "mm²"),
    "MPa": ("GPa", "psi", "Pa", "kPa", "MPa"),
    "kN": ("N", "MN", "kN"),
    "kN·m": ("N·mm", "N·m", "kN·m"),
}


def read_value(column: Column, value: Any, where: str) -> float | str | bool:
    """One value outside a table, such as "50 GPa" or "GFRP", in the column's own unit."""
    cells = [as_cell(value)]
    style = Style(frozenset(decimal_marks(cells, column, column.unit)))
    values, faults = read_cells(cells, column, column.unit, style)
    if faults or (column.is_number and math.isnan(values[0])):
        raise InputError(f"{where}: {shown(value)} {faults.get(0, 'is not a number.')}")
    return values[0].item()


def read_cells(
    cells: Sequence[Cell], column: Column, unit: str, style: Style, zero_for_none: bool = False
) -> tuple[Array, dict[int, str]]:
    """The values, and what is wrong with each bad cell, by its place. A bad cell is a gap."""
    faults: dict[int, str] = {}

    def read(place: int, cell: Cell) -> Any:
        try:
            if column.is_number:
                return read_number(cell, column, unit, style)
            return (_flag if column.unit == "flag" else read_word)(as_text(cell), column)
        except InputError as error:
            faults[place] = str(error)
            return {"text": "", "flag": False}.get(column.unit, math.nan)

    if column.is_number and (bare := plain_numbers(cells, style)) is not None:
        values = convert(bare, unit, column.unit)
    else:
        values = np.array([read(place, cell) for place, cell in enumerate(cells)])
    if not column.is_number:
        return values, faults
    low, high = column.plausible
    if zero_for_none and low > 0:
        values[values == 0] = np.nan
    bad = (values < low) | (values > high) | np.isinf(values)
    if column.whole:
        bad |= np.isfinite(values) & (values != np.round(values))
    faults |= {
        place: _slip(float(values[place]), column, unit) for place in np.flatnonzero(bad).tolist()
    }
    return np.where(bad, np.nan, values), faults


def _spelling(word: str) -> str:
    return re.sub(r"[ _-]", "", plain(word).lower())


def read_word(text: str, column: Column) -> str:
    """A label as it was typed, or our word for one of the column's choices."""
    if not column.choices:
        if len(text) > 1000:
            raise InputError("is over 1000 characters long.")
        if column.name == "id":
            return unguarded(text)
        return "" if is_nothing(text) else " ".join(unguarded(text).split())
    words = {_spelling(word): ours for ours, others in column.choices.items() for word in others}
    words |= {_spelling(ours): ours for ours in column.choices}
    if (typed := _spelling(text)) in words:
        return words[typed]
    if is_nothing(text):
        return ""
    if guess := nearest(typed[:100], words, cutoff=0.7):
        raise InputError(f"is not known. Did you mean {words[guess]!r}?")
    raise InputError(f"is not known. Choose from: {', '.join(column.choices)}.")


def _flag(text: str, column: Column) -> bool:
    if is_nothing(text):
        return bool(column.default)
    if (word := plain(text).lower()) not in _FLAGS:
        raise InputError("is neither yes nor no.")
    return _FLAGS[word]


def _slip(value: float, column: Column, unit: str) -> str:
    low, high = column.plausible
    if math.isinf(value):
        return "is not a finite number."
    if low <= value <= high:
        return "is not a whole number."
    if value < 0 <= low:
        return "is negative. Give its size, with no sign."
    bounds = f"{low:g} to {high:.15g} {column.unit}".strip()
    converted = f"{value:g} {column.unit}".strip() + ", which is " if unit != column.unit else ""
    return f"is {converted}outside the plausible range, {bounds}. {_cause(value, column, unit)}"


def _cause(value: float, column: Column, unit: str) -> str:
    if value == 0:
        return "Leave the cell empty if there is no value."
    typed = value / factor(unit, column.unit)
    options = _MISTAKEN_UNITS.get(column.unit, ())
    if column.unit == "MPa" and column.plausible[0] < 1000:  # a strength, not a modulus
        options = ("psi", "ksi", *options)
    for other in options:
        if column.plausible[0] <= typed * factor(other, column.unit) <= column.plausible[1]:
            return (
                f"Is it in {other}? Then name the column `{column.name} ({other})`, "
                f'or write "{typed:g} {other}".'
            )
    return "Check its unit and its decimal mark."
