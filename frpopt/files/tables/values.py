"""The cells of one column as values, with a likely cause for each slip."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.core.errors import InputError, nearest, warn
from frpopt.files.export import unguarded
from frpopt.files.expressions import Expression
from frpopt.files.tables.grid import Cell, as_cell, as_text
from frpopt.files.tables.headers import find_column
from frpopt.files.tables.numbers import (
    Style,
    decimal_marks,
    is_nothing,
    plain_numbers,
    read_number,
)
from frpopt.files.tables.schema import MEMBERS, Schema
from frpopt.files.text import plain, shown
from frpopt.files.units import convert, factor

_FLAGS = dict.fromkeys(("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "f", "0", "0.0"), False)
# A spreadsheet writes its truth values in its own language.
_FLAGS |= dict.fromkeys(("wahr", "vrai", "vero", "verdadero", "verdadeiro"), True)
_FLAGS |= dict.fromkeys(("falsch", "faux", "falso"), False)
_MOST_GUESSES = 100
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
    style = Style(frozenset(decimal_marks(cells, column, column.unit)), lone=True)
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
            if column.unit == "flag":
                return _flag(as_text(cell), column)
            return read_word(as_text(cell), column, guess=len(faults) < _MOST_GUESSES)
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
    for place in np.flatnonzero(bad).tolist():
        faults[place] = _slip(float(values[place]), column, unit, style.lone)
    return np.where(bad, np.nan, values), faults


@lru_cache(maxsize=1024)
def _spelling(word: str) -> str:
    return re.sub(r"[ ._-]", "", plain(word).lower())


def read_word(text: str, column: Column, guess: bool = True) -> str:
    """A label as it was typed, or our word for one of the column's choices."""
    if not column.choices:
        if len(text) > 1000:
            raise InputError("is over 1000 characters long.")
        if column.name == "id":
            return unguarded(text)
        label = " ".join(unguarded(text).split())
        return "" if is_nothing(text) else unicodedata.normalize("NFC", label)
    words = {_spelling(word): ours for ours, others in column.choices.items() for word in others}
    words |= {_spelling(ours): ours for ours in column.choices}
    typed = _spelling(text[:100])
    for form in (typed, re.sub(r"(fibre|fiber|frp|bar|sheet)s?$", "", typed)):  # "glass FRP"
        if form in words:
            return words[form]
    if is_nothing(text):
        return ""
    if guess and (close := nearest(typed, words, cutoff=0.7)):
        raise InputError(f"is not known. Did you mean {words[close]!r}?")
    raise InputError(f"is not known. Choose from: {', '.join(column.choices)}.")


def vet_comparisons(expression: Expression, schema: Schema = MEMBERS) -> None:
    """`fibre != "GFRP"` and `ef > 100` would each quietly keep every row."""
    for name, value in expression.comparisons():
        column, where = find_column(name, schema), expression.where
        if column and column.choices and isinstance(value, str):
            try:
                ours = read_word(value, column)
            except InputError as error:
                raise InputError(f"{where}: the {name} {shown(value)} {error}") from None
            if ours != value:
                raise InputError(f"{where}: write {ours!r} in the place of {shown(value)}.")
        elif column and column.is_number and isinstance(value, float):
            low, high = column.plausible
            if value and not low <= value <= high:
                unit = f"in {column.unit}" if column.unit else "a plain number, not a percentage"
                message = f"{where}: no {name} is near {value:g}. In a condition it is {unit}."
                warn(message)


def _flag(text: str, column: Column) -> bool:
    if is_nothing(text):
        return bool(column.default)
    if (word := plain(text).lower()) not in _FLAGS:
        raise InputError("is neither yes nor no.")
    return _FLAGS[word]


def _slip(value: float, column: Column, unit: str, lone: bool) -> str:
    low, high = column.plausible
    if math.isinf(value):
        return "is not a finite number."
    if low <= value <= high:
        return "is not a whole number."
    if value < 0 <= low:
        return "is negative. Give its size, with no sign."
    bounds = f"{low:g} to {high:.15g} {column.unit}".strip()
    converted = f"{value:g} {column.unit}".strip() + ", which is " if unit != column.unit else ""
    cause = _cause(value, column, unit, lone)
    return f"is {converted}outside the plausible range, {bounds}. {cause}"


def _cause(value: float, column: Column, unit: str, lone: bool) -> str:
    if value == 0:
        return f"Leave {'it out' if lone else 'the cell empty'} if there is no value."
    typed = value / factor(unit, column.unit)
    options = _MISTAKEN_UNITS.get(column.unit, ())
    if column.unit == "MPa" and column.plausible[0] < 1000:  # a strength, not a modulus
        options = ("psi", "ksi", *options)
    for other in options:
        if column.plausible[0] <= typed * factor(other, column.unit) <= column.plausible[1]:
            header = "" if lone else f"name the column `{column.name} ({other})`, or "
            name = "inches" if other == "in" else other
            return f'Is it in {name}? Then {header}write "{typed:g} {other}".'
    return "Check its unit and its decimal mark."
