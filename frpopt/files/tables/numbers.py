"""Numbers as they are typed around the world: 1,250.5, 1.250,5, 1 250 and 50 GPa."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column
from frpopt.core.errors import InputError
from frpopt.files.tables.grid import Cell
from frpopt.files.tables.workbook import UNCALCULATED
from frpopt.files.text import plain
from frpopt.files.units import convert, converts

NOTHING = frozenset(
    {"", "/", "#n/a", "<na>", "nan", "none", "null", "(blank)"}
    | {"-" * count for count in range(1, 6)}
    | {form.format(letter) for form in ("n{}", "n/{}", "n.{}", "n.{}.") for letter in "adr"}
    | {f"not {word}" for word in ("applicable", "available", "given", "reported")}
)
"""Ways to say that a cell has no value."""

_NUMBER = re.compile(
    r"'?([+-]?) ?([\d.,](?:[\d.,]|[ '](?=\d{3}(?!\d)))*)([eE][+-]?\d+)? ?(\D.*)?", re.ASCII
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_NOT_PLAIN = re.compile(r"[^\d.eE+\-\n]", re.ASCII)
_SHAPES = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}](\d*))?")
    for mark, group in (".,", ",.")
}
_MONTH = "(?:Jan|Feb|M[aä]r|Mrz|Apr|Ma[iy]|Ju[nl]|Aug|Sep|O[ck]t|Nov|De[cz])"
_DATE = re.compile(rf"\d+[-/.]\d+[-/.]\d+|\d+[-. ]+{_MONTH}$|{_MONTH}[- ]\d+$")
_US_UNIT = re.compile("[pk]si|lb|kip", re.IGNORECASE)
_OTHER_MARK = {".": ",", ",": "."}


class Typed(NamedTuple):
    sign: str
    digits: str
    exponent: str
    unit: str

    def value(self, mark: str) -> float | None:
        """Its value if `mark` is the decimal mark, or None where that cannot be."""
        found = _SHAPES[mark].fullmatch(self.digits)
        if not found or not (found[1] or found[2]):
            return None
        whole = re.sub(r"\D", "", found[1])
        return float(f"{self.sign}{whole}.{found[2] or ''}{self.exponent}")

    @property
    def doubtful_mark(self) -> str:
        """The mark in a number like 1,250, which may be a decimal mark or part thousands."""
        return self.digits[-4] if _EITHER.fullmatch(self.digits) and not self.exponent else ""


class Style(NamedTuple):
    """What a table shows of its way with decimals."""

    marks: frozenset[str] = frozenset()
    """The decimal marks in numbers that can be read in one way only."""
    semicolons: bool = False
    declared: bool = False
    """The user has said which mark it is."""
    lone: bool = False
    """The value stands in no table, so that advice about cells and headers would not help."""


def is_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and plain(cell).lower() in NOTHING


def typed_number(text: str) -> Typed | None:
    found = _NUMBER.fullmatch(plain(text)) if len(text) < 100 else None
    return Typed(*found.groups("")) if found else None


def _in_range(column: Column, value: float | None, unit: str) -> bool:
    if value is None or not converts(unit, column.unit):
        return False
    return bool(column.plausible[0] <= convert(value, unit, column.unit) <= column.plausible[1])


def decimal_marks(cells: Iterable[Cell], column: Column, unit: str) -> Iterator[str]:
    """The decimal marks that these cells prove."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    for mark, other in _OTHER_MARK.items():
        for typed in filter(None, (typed_number(text) for text in texts if mark in text)):
            if typed.doubtful_mark:  # nobody writes 50,000 for a fifty that is out of range
                own_unit = typed.unit or unit
                if typed.digits.endswith("000") and (
                    _in_range(column, typed.value(other), own_unit)
                    and not _in_range(column, typed.value(mark), own_unit)
                ):
                    yield other
            elif typed.value(mark) is not None:
                yield mark
                break
            elif typed.value(other) is not None:
                yield other


def read_number(cell: Cell, column: Column, unit: str, style: Style) -> float:
    """One cell in the column's own unit. The error's message says what is wrong with it."""
    if not isinstance(cell, str):
        return float(convert(cell, unit, column.unit))
    if is_nothing(cell):
        return math.nan
    typed = typed_number(cell)
    if typed is None:
        raise InputError(_why_no_number(cell, style))
    if typed.unit and not converts(typed.unit, column.unit):
        if not re.fullmatch(r"[^\W\d].*|%", typed.unit) or _DATE.match(cell):
            raise InputError(_why_no_number(cell, style))
        wanted = f"one like {column.unit}" if column.unit else "none, or %"
        raise InputError(f"has no unit that fits here. Use {wanted}.")
    unit = typed.unit or unit
    if typed.doubtful_mark:
        value = typed.value(_settle(typed, column, unit, style))
    elif (value := typed.value(".")) is None:
        value = typed.value(",")
    if value is None:
        raise InputError(_why_no_number(cell, style))
    return float(convert(value, unit, column.unit))


def _settle(typed: Typed, column: Column, unit: str, style: Style) -> str:
    """The decimal mark by which to read a number like 1,250."""
    mark = typed.doubtful_mark
    other, usual = _OTHER_MARK[mark], "," if style.semicolons else "."
    if style.declared or style.marks in ({mark}, {usual}):
        return next(iter(style.marks))
    if mark == usual == "." and style.marks != {other}:
        return mark
    decimal, whole = typed.value(mark), typed.value(other)
    if _in_range(column, decimal, unit) and not _in_range(column, whole, unit):
        return mark
    # A mark that is foreign to the file may be a slip, so the range must bear it out.
    is_american = mark == "," and _US_UNIT.search(unit) and not style.semicolons
    if (style.marks == {other} or is_american) and not _in_range(column, decimal, unit):
        return other
    raise InputError(
        f"may be {whole:g} or {decimal:g}. Write it with no separator of thousands, or with "
        "another number of decimals."
    )


def _why_no_number(cell: str, style: Style) -> str:
    if style.lone:
        return "is not a number."
    if cell == UNCALCULATED:
        return "cannot be read. Open the workbook in a spreadsheet program and save it."
    if cell.startswith(("#", "=")):
        return "is a spreadsheet's error or formula. Put a number in its place."
    if _DATE.match(cell):
        return "is a date: a spreadsheet may have changed the number. Type it again."
    return "is not a number. Give one number, or leave the cell empty."


def plain_numbers(cells: Sequence[Cell], style: Style) -> Array | None:
    """All the cells at once, if they are bare numbers that need no thought."""
    cells = [
        "" if isinstance(c, str) and not c[:1].isdigit() and is_nothing(c) else c for c in cells
    ]
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    if style.marks == {","} and "." not in text:
        text = text.replace(",", ".")
        cells = [cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells]
    elif "." in text and style.marks != {"."} and ("," in style.marks or style.semicolons):
        return None
    if _NOT_PLAIN.search(text):
        return None
    try:
        return np.array([math.nan if cell == "" else float(cell) for cell in cells])
    except ValueError:
        return None
