"""Tables for other programs. A label stays text in each of them, and a number stays a number."""

import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frpopt.core.errors import InputError, unknown
from frpopt.files.text import printable, printable_lines
from frpopt.files.writing import write_atomically

Cell = str | float | int | bool | None

LATEX_DIGITS = 4
SPREADSHEET_ROWS = 2**20
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"[+-]\d+(\.\d+)?|-+")
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθκλμνξπρστφχψω"
}
_GREEK |= {letter: _GREEK[letter.lower()].title() for letter in "ΓΔΘΛΣΦΨΩ"} | {"ϕ": "phi"}
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # after \\, these would be read as its options
    | {"²": "$^2$", "³": "$^3$", "·": r"$\cdot$", "≥": r"$\geq$", "≤": r"$\leq$", "−": "$-$"}
    | {"∞": r"$\infty$", "√": r"$\surd$", "′": "$'$", "≈": r"$\approx$", "→": r"$\to$"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
)


def guarded(label: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a label for a formula."""
    return f"'{label}" if _FORMULA.match(label) and not _HARMLESS.fullmatch(label) else label


def unguarded(label: str) -> str:
    return label[1:] if label.startswith("'") and _FORMULA.match(label) else label


def _cell(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return None
    return value if isinstance(value, str | float | int) else str(value)


def _rows(frame: pd.DataFrame) -> Iterator[list[Cell]]:
    """The header, and then each row."""
    yield [str(name) for name in frame.columns]
    for row in frame.itertuples(index=False, name=None):
        yield [_cell(value) for value in row]


def _texts(column: pd.Series, write: Callable[[Cell], str]) -> list[str]:
    """Each cell as text. A result has few different labels, so each is written only once."""
    if column.dtype == np.float64:
        return [repr(v) if math.isfinite(v) else write(_cell(v)) for v in column.tolist()]
    once = cache(lambda value: write(_cell(value)))
    return [once(v) if isinstance(v, str) else write(_cell(v)) for v in column.tolist()]


def to_csv(frame: pd.DataFrame, delimiter: str = ",") -> str:
    """Numbers keep every digit, and a gap is an empty cell."""

    def write(cell: Cell) -> str:
        if not isinstance(cell, str):
            return "" if cell is None else str(cell)
        text = guarded(printable_lines(cell))
        needs_quotes = delimiter in text or '"' in text or "\n" in text
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    columns = ([write(str(name)), *_texts(column, write)] for name, column in frame.items())
    return "".join(f"{delimiter.join(row)}\n" for row in zip(*columns, strict=True))


def _finite(cell: Cell) -> Cell:
    return str(cell) if isinstance(cell, float) and math.isinf(cell) else cell


def _json_cell(cell: Cell) -> str:
    return "null" if cell is None else json.dumps(_finite(cell))


def to_json(frame: pd.DataFrame) -> str:
    """A list of records. JSON has no NaN and no infinity: they become null, "inf" and "-inf"."""
    keys = (json.dumps(str(name)).replace("%", "%%") for name in frame.columns)
    record = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    columns = (_texts(column, _json_cell) for _, column in frame.items())
    records = [record % row for row in zip(*columns, strict=True)]
    return "[\n" + ",\n".join(records) + "\n]\n"


def to_latex(frame: pd.DataFrame) -> str:
    """A `tabular` for the booktabs package, with numbers to four significant digits."""
    header, *body = (" & ".join(map(_latex_cell, row)) + r" \\" for row in _rows(frame))
    sides = "".join("r" if dtype.kind in "fiu" else "l" for dtype in frame.dtypes)
    lines = [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", header, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _latex_cell(cell: Cell) -> str:
    if cell is None:
        return "--"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return printable(cell).translate(_LATEX)
    if isinstance(cell, int) or 10 ** (LATEX_DIGITS - 1) <= abs(cell) < 1e9:
        return f"${round(cell)}$"
    number = f"{cell:.{LATEX_DIGITS}g}".replace("inf", r"\infty")
    return "$" + re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", number) + "$"


def _write_workbook(frame: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def typed(value: Cell) -> Any:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, printable_lines(value))
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True
        return cell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("frpopt")
    sheet.freeze_panes = "A2"
    for row in _rows(frame):
        sheet.append([typed(_finite(value)) for value in row])
    book.save(path)


_TEXT_FORMATS: dict[str, Callable[[pd.DataFrame], str]] = {
    ".csv": to_csv,
    ".tsv": lambda frame: to_csv(frame, "\t"),
    ".json": to_json,
    ".tex": to_latex,
}
FORMATS = (*_TEXT_FORMATS, ".xlsx")


def write_table(frame: pd.DataFrame, path: Path | str) -> Path:
    """Writes the columns, but not the index, in the format that the name ends with."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{path}: {unknown('table format', suffix, FORMATS)}")
    if suffix == ".xlsx" and len(frame) >= SPREADSHEET_ROWS:
        raise InputError(f"{path}: {len(frame):,} rows do not fit in a sheet. Write a .csv file.")
    with write_atomically(path) as draft:
        if suffix == ".xlsx":
            _write_workbook(frame, draft)
        else:
            draft.write_text(_TEXT_FORMATS[suffix](frame), encoding="utf-8", newline="")
    return path
