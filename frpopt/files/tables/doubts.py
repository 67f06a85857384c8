"""Values that are possible, and yet more likely a slip. They get a warning."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.columns.bars import AGREEMENT
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.errors import warn
from frpopt.core.shapes import circle_area
from frpopt.files.tables.grid import Grid, as_text
from frpopt.files.tables.layout import Field, Layout, named_rows
from frpopt.files.tables.numbers import typed_number
from frpopt.files.text import shown

# Few real members are below these, and most are if their numbers are in the other unit.
_LEAST_USUAL = {
    **dict.fromkeys(("b", "h"), (65, "cm or in")),
    "d": (60, "cm or in"),
    "af": (15, "cm² or in²"),
    "fc": (10, "ksi"),
    "ffu": (200, "ksi"),
    "ef": (9000, "ksi"),
    "span": (500, "cm or in"),
}
_LEAST_RATIO = 4e-4
_LARGEST_STRAIN = 0.08
_OTHER_UNITS = re.compile(
    r"\b(cm|centimet\w+|inch(es)?|kips?|[kp]si|imperial|customary|US units)\b", re.IGNORECASE
)


def voice_doubts(columns: Mapping[str, Array], grid: Grid, layout: Layout) -> None:
    fields = [
        field
        for field in layout.fields
        if field.column.is_number and field.column.name in columns and _is_bare(field, grid, layout)
    ]
    for field in fields:
        if doubt := _too_small(field, np.nan_to_num(columns[field.column.name]).max()):
            warn(f"{grid.name}, column {field.label}: {doubt}")
    unitless = [f.column.name for f in fields if f.column.name in _LEAST_USUAL and not f.unit]
    if unitless and (title := _title_in_other_units(grid, layout)):
        warn(
            f"{grid.name}: {shown(title)} stands above the header, but mm and MPa are taken for "
            f"{', '.join(unitless)}. Name each unit in the header, or in a row below it."
        )
    for doubt, where in _at_odds(columns):
        if np.any(where):
            warn(f"{grid.name}, {named_rows(layout.rows[where], grid)}: {doubt}.")


def _is_bare(field: Field, grid: Grid, layout: Layout) -> bool:
    """False if its cells name their own unit."""
    numbers = (typed_number(as_text(cell)) for cell in grid.cells[layout.rows[:20], field.index])
    return not any(number and number.unit for number in numbers)


def _too_small(field: Field, largest: float) -> str:
    name = field.column.name
    if field.unit == "%" and 0 < largest < _LEAST_RATIO:
        return f"every value is under {_LEAST_RATIO:.2%}. For a ratio, take % out of the header."
    least, others = _LEAST_USUAL.get(name, (0, ""))
    if field.unit or not 0 < largest < least:
        return ""
    return (
        f"every value is under {least} {field.column.unit}. Is it in {others}? Name its unit in "
        f"the header, as in `{name} ({others.split()[0]})`."
    )


def _title_in_other_units(grid: Grid, layout: Layout) -> str:
    stated = " ".join(field.unit or "" for field in layout.fields).lower()
    for text in map(as_text, grid.cells[: layout.header_row].flat):
        if (found := _OTHER_UNITS.search(text)) and found[0].lower()[:2] not in stated:
            return text
    return ""


def _at_odds(columns: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    """Columns that sit ill together, each doubt with the rows concerned."""
    fc, fcu, ffu, ef, af, bars, db = (
        columns.get(name, np.nan) for name in ("fc", "fcu", "ffu", "ef", "af", "n_bars", "db")
    )
    yield (
        f"fc is not {CYLINDER_PER_CUBE} fcu. Every code is given fc, and fcu is ignored",
        np.abs(fc / fcu - CYLINDER_PER_CUBE) > AGREEMENT * CYLINDER_PER_CUBE,
    )
    yield (
        f"ffu / ef is a strain of over {_LARGEST_STRAIN:.0%}. Check both units",
        np.asarray(ffu / ef > _LARGEST_STRAIN),
    )
    yield (
        "af is far from the area of n_bars bars of diameter db. Strength follows af",
        np.abs(np.log(af / (bars * circle_area(db)))) > np.log(1.5),
    )
