"""The sheets of a workbook, with cells as their author sees them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.files import limits
from frpopt.files.tables.grid import Cell, Grid, as_cell, check_size
from frpopt.files.tables.headers import find_column, unit_in
from frpopt.files.text import printable, shown
from frpopt.files.units import find_unit

UNCALCULATED = "a formula with no stored result"

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^<>]*(?<!/)>')
_ERROR_OR_NO_RESULT = re.compile(rb't="e"|</f>(?:<v ?/>|<v></v>)?</c>')
_TELLING_STYLE = re.compile(
    rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="(?:[^"]*%|00+"|[^";]*&quot;[^"]*&quot;")'
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def from_workbook(data: bytes, name: str, sheet: str | int | None) -> list[Grid]:
    """The sheet that was asked for, or else every visible one."""
    try:
        return list(_grids(data, name, sheet))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library fails in its own way, Rust's with no Exception
        raise InputError(
            f"{name}: the workbook is damaged or has a password ({printable(str(error))[:80]}). "
            "Save it again as xlsx or CSV."
        ) from None


def _grids(data: bytes, name: str, sheet: str | int | None) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    needs_second_look = data.startswith(_ZIP) and _inspect(data, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    titles = [
        entry.name
        for entry in book.sheets_metadata
        if entry.visible == SheetVisibleEnum.Visible and entry.typ == SheetTypeEnum.WorkSheet
    ]
    for title in titles if sheet is None else [_title(book.sheet_names, sheet, name)]:
        page = book.get_sheet_by_name(title)
        place = f"{name}, sheet {shown(title)}" if len(book.sheet_names) > 1 else name
        check_size(place, *(page.end or (0, 0)))
        rows = page.to_python(skip_empty_area=False) or [[]]
        cells = np.array([[as_cell(value) for value in row] for row in rows], object)
        if needs_second_look:
            _restore_hidden_meaning(cells, data, title)
        first_column = page.start[1] if page.start else 0
        for (top, left), (bottom, right) in getattr(page, "merged_cell_ranges", None) or ():
            if top < cells.shape[0] and left < cells.shape[1]:
                _unmerge(cells[top : bottom + 1, left : right + 1], left == first_column)
        yield Grid(place, cells)


def _unmerge(block: Array, is_leftmost: bool) -> None:
    """Anything holds for the rows that it spans; only a number or a unit holds for the columns."""
    block[:, 0] = first = block[0, 0]
    if not isinstance(first, str):
        block[:] = first
    elif (unit := unit_in(first)) and not find_column(first):  # h is no hour
        is_title = is_leftmost and not find_unit(first)  # such as "Series (N)"
        block[:, 1:] = "" if is_title else f"({unit})"


def _title(titles: list[str], sheet: str | int, name: str) -> str:
    """A sheet by its name, or else by its place, counted from 1."""
    options = {str(number): title for number, title in enumerate(titles, 1)}
    options |= {title.strip().lower(): title for title in titles}
    if (wanted := str(sheet).strip().lower()) not in options:
        raise InputError(f"{name}: {unknown('sheet', str(sheet), map(printable, titles))}")
    return options[wanted]


def _inspect(data: bytes, name: str) -> bool:
    """Refuses what would fill the memory. True if some cell is not the value that it stores."""
    from openpyxl.utils import column_index_from_string

    found = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_WORKBOOK_BYTES:
            limit = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            raise InputError(f"{name}: the workbook unpacks to over the limit of {limit} MB.")
        for part in archive.namelist():
            if part == "xl/styles.xml":
                found |= bool(_TELLING_STYLE.search(archive.read(part)))
            elif re.fullmatch(r"xl/worksheets/[^/]*\.xml", part):
                xml = archive.read(part)
                found |= bool(_ERROR_OR_NO_RESULT.search(xml))
                if addresses := _CELL_ADDRESS.findall(xml):
                    letters = {column for column, _ in addresses}
                    width = max(column_index_from_string(column.decode()) for column in letters)
                    check_size(name, max(int(row) for _, row in addresses), width)
    return found


def _restore_hidden_meaning(cells: Array, data: bytes, title: str) -> None:
    """The fast reader gives 0.012 for 1.2%, and a blank for an error or an uncalculated formula."""
    from openpyxl import load_workbook

    def each_cell(results: bool) -> Iterator[tuple[tuple[int, int], Any]]:
        sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=results)[title]
        for i, row in enumerate(sheet.iter_rows(max_row=len(cells), max_col=cells.shape[1])):
            yield from (((i, j), cell) for j, cell in enumerate(row))

    if not cells.size:
        return
    empty_results = set()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for place, cell in each_cell(results=True):
            if cell.data_type == "e":
                cells[place] = str(cell.value)
            elif cell.data_type in ("s", "str"):
                empty_results.add(place)
            elif isinstance(cells[place], float):
                cells[place] = _as_shown(cells[place], cell.number_format or "")
        for place, cell in each_cell(results=False):
            if cell.data_type == "f" and cells[place] == "" and place not in empty_results:
                cells[place] = UNCALCULATED


@lru_cache(maxsize=1024)
def _shown_unit(number_format: str) -> str | None:
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return "%"
    suffix = re.fullmatch(r'[0#.,\\ ]+"([^"%]+)"', number_format)
    return unit_in(suffix[1]) if suffix else None


def _as_shown(number: float, number_format: str) -> Cell:
    """With the unit or the leading zeros that its format gives it."""
    if unit := _shown_unit(number_format):
        text = f"{number * 100:.12g}" if unit == "%" else f"{number:.15g}"
        # A fourth decimal keeps 1.125 from being taken for a number of thousands.
        return f"{text}{'0' * (text[-4:-3] == '.' and 'e' not in text)} {unit}"
    if len(number_format) > 1 and not number_format.strip("0") and number.is_integer():
        return f"{number:0{len(number_format)}.0f}"
    return number
