"""From a header such as `Ef (GPa)` to a column and a unit."""

import re
from functools import cache
from typing import NamedTuple

from frpopt.core.column import Column
from frpopt.core.errors import nearest
from frpopt.files.tables.schema import MEMBERS, Schema
from frpopt.files.text import plain
from frpopt.files.units import converts, find_unit

LONGEST_HEADER = 120
_BRACKETS = re.compile(r"([^(\[]+?)[ ,]*[(\[](.*)[)\]][ *†]*")
_SYMBOLS = str.maketrans({"ρ": "rho", "ϱ": "rho"} | dict.fromkeys(" _-.,{}$\\*#:"))


class Heading(NamedTuple):
    column: Column
    unit: str | None = None
    """What follows the name. It may yet prove to be no unit."""


def key(name: str) -> str:
    """What is left of a name without its case and punctuation, so that `M_Ed` meets `MEd`."""
    return plain(name).lower().translate(_SYMBOLS)


@cache
def _names(schema: Schema) -> dict[str, Column]:
    """Exact names win over names without punctuation, and those over aliases."""
    columns = schema.columns.values()
    return (
        {key(alias): column for column in columns for alias in column.aliases}
        | {key(column.name): column for column in sorted(columns, key=lambda c: -len(c.name))}
        | {column.name.lower(): column for column in columns}
    )


def find_column(name: str, schema: Schema = MEMBERS) -> Column | None:
    """The column with this name or alias, in any letter case."""
    names = _names(schema)
    return names.get(plain(name).lower()) or names.get(key(name))


def split_unit(header: str) -> tuple[str, str | None]:
    """`ef (GPa)` as its name and what is in the brackets."""
    found = _BRACKETS.fullmatch(header := plain(header[:LONGEST_HEADER]))
    return (found[1], found[2].strip() or None) if found else (header, None)


def unit_in(text: str) -> str | None:
    """The unit that a cell is, as `cm` or `[cm]`, or that it ends with, as `Section (cm)`."""
    unit = split_unit(text)[1] or plain(text).strip("()[] ")
    return unit if unit.strip("1-/") and find_unit(unit) else None


def read_heading(header: str, schema: Schema) -> Heading | None:
    if len(header) > LONGEST_HEADER or not any(sign.isalpha() for sign in header):
        return None
    if column := _described(header := plain(header), schema):
        return Heading(column)
    name, unit = split_unit(header)
    if column := _described(name, schema):
        is_unit = column.is_number and unit and find_column(unit, schema) is not column
        return Heading(column, unit if is_unit else None)
    for gap in re.finditer(r" in |[ _,/]+|(?=%)", header):
        column, unit = _described(header[: gap.start()], schema), header[gap.end() :]
        if column and column.is_number and unit.strip("1-/") and converts(unit, column.unit):
            return Heading(column, unit)
    return None


def _described(name: str, schema: Schema) -> Column | None:
    """A name, alone or after words that say the same, as in "Effective depth, d"."""
    if column := find_column(name, schema):
        return column
    *words, symbol = re.split(r"[ ,]+", name.lower())
    if words and (column := find_column(symbol, schema)) and column.is_number:
        own_words = re.findall(r"\w+", " ".join((column.meaning, *column.aliases)).lower())
        if set(words) <= {*own_words, "beam", "section", "concrete", "compressive", "of", "the"}:
            return column
    return None


def likely_meant(header: str, schema: Schema) -> Column | None:
    """The column of which this header may be a misspelling."""
    typed = key(split_unit(header)[0])
    names = _names(schema)
    for name, column in names.items():
        if len(name) > 1 and name != typed and sorted(name) == sorted(typed):
            return column
    guess = nearest(typed, names, cutoff=0.75) if len(typed) > 1 else None
    if guess and abs(len(guess) - len(typed)) <= 2:
        return names[guess]
    first = re.split(r"[ _,/]", plain(header))[0]
    return find_column(first, schema) if len(first) > 1 and first != header else None
