"""A column map says what other people's headers mean."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from frpopt.core.column import Column
from frpopt.core.errors import InputError, nearest, unknown
from frpopt.files.tables.headers import find_column, likely_meant, split_unit
from frpopt.files.tables.schema import Schema
from frpopt.files.tables.values import read_value
from frpopt.files.text import printable, shown
from frpopt.files.toml import line_of, read_toml
from frpopt.files.units import converts, factor

MapSource = Path | str | Mapping[str, Any] | None

_KEYS: dict[str, Any] = {
    "columns": dict,
    "ignore": list,
    "sheet": str | int,
    "encoding": str,
    "decimal": str,
}
_ENTRY_KEYS: dict[str, Any] = {
    "name": str,
    "letter": str,
    "unit": str,
    "fill_down": bool,
    "values": dict,
    "value": str | int | float,
}
_TYPE_NAMES = {dict: "a table of keys", list: "a list", bool: "true or false"}


@dataclass(frozen=True)
class Entry:
    """Where one of our columns is in the user's table."""

    name: str = ""
    letter: str = ""
    unit: str | None = None
    fill_down: bool = False
    values: Mapping[str, Any] = field(default_factory=dict)
    """The user's words, each with ours."""


@dataclass(frozen=True)
class ColumnMap:
    name: str = "the column map"
    entries: Mapping[str, Entry] = field(default_factory=dict)
    constants: Mapping[str, Any] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    sheet: str | int | None = None
    encoding: str | None = None
    decimal: str | None = None


def read_column_map(source: MapSource, schema: Schema) -> ColumnMap:
    if source is None:
        return ColumnMap()
    name = ColumnMap.name if isinstance(source, Mapping) else str(source)
    data = dict(source) if isinstance(source, Mapping) else read_toml(source)

    def place(*keys: str) -> str:
        line = None if isinstance(source, Mapping) else line_of(source, keys)
        return f"{name}{f', line {line}' if line else ''}, {printable('.'.join(keys))}"

    for loose in [key for key in data if key not in _KEYS and find_column(str(key), schema)]:
        raise InputError(f"{place(loose)}: put the columns under a line that says [columns].")
    _check_keys(data, _KEYS, name)
    if data.get("decimal", ".") not in (".", ","):
        raise InputError(f'{place("decimal")}: write decimal = "." or decimal = ",".')
    entries: dict[str, Entry] = {}
    constants: dict[str, Any] = {}
    for target, given in data.pop("columns", {}).items():
        where = place("columns", target)
        if (column := find_column(target, schema)) is None:
            problem = unknown("column", target, schema.columns)
            raise InputError(f'{where}: {problem} Write our name = "your header".')
        if column.name in entries or column.name in constants:
            raise InputError(f"{where}: {column.name} is given twice. Keep one.")
        keys = _entry_keys(given, column, where)
        if "value" in keys:
            value = f"{keys['value']} {keys['unit']}" if "unit" in keys else keys["value"]
            constants[column.name] = read_value(column, value, where)
        else:
            keys.setdefault("name", "" if "letter" in keys else target)
            entries[column.name] = Entry(**keys)
    ignore = [str(header) for header in data.pop("ignore", ())]
    return ColumnMap(name, entries, constants, ignore, **data)


def _entry_keys(given: Any, column: Column, where: str) -> dict[str, Any]:
    if not isinstance(given, Mapping | str):
        raise InputError(f'{where}: write "your header", or {{ value = ... }} for a constant.')
    keys = {"name": given} if isinstance(given, str) else dict(given)
    _check_keys(keys, _ENTRY_KEYS, where)
    if len(keys.keys() & {"name", "letter", "value"}) > 1:
        raise InputError(f"{where}: give only one of name, letter and value.")
    try:
        factor(keys.get("unit", column.unit), column.unit)
    except InputError as error:
        problem = error if column.is_number else f"{column.name} has no unit."
        raise InputError(f"{where}: {problem}") from None
    return keys


def _check_keys(data: Mapping[str, Any], types: Mapping[str, Any], where: str) -> None:
    for key, value in data.items():
        if key not in types:
            raise InputError(f"{where}: {unknown('key', str(key), types)}")
        if not isinstance(value, types[key]):
            wanted = _TYPE_NAMES.get(types[key], "text in quotes")
            raise InputError(f"{where}: {key} must be {wanted}, not {shown(value)}.")


def suggest_map(
    missing: Sequence[str], headers: Sequence[str], schema: Schema, fallbacks: Mapping[str, str]
) -> str:
    """A map to start from, with the likeliest unused header for each missing column."""
    lines, free = ["[columns]"], [header for header in headers if header]
    for column in (schema.columns[name] for name in missing):
        header = _likeliest(column, free, schema) or fallbacks.get(column.name)
        free = [other for other in free if other != header]
        keys = f"name = {json.dumps(printable(header or '?'), ensure_ascii=False)}"
        if column.is_number:
            unit = split_unit(header or "")[1]
            keys += f', unit = "{unit if unit and converts(unit, column.unit) else column.unit}"'
        lines.append(f"{column.name} = {{ {keys} }}  # {column.meaning}")
    return "\n".join(f"    {line}" for line in lines)


def _likeliest(column: Column, headers: Sequence[str], schema: Schema) -> str | None:
    parts = {header: split_unit(header) for header in headers}
    fitting = {h: unit for h, (_, unit) in parts.items() if unit and converts(unit, column.unit)}
    options = {name: h for h, (name, unit) in parts.items() if not unit or h in fitting}
    for header in options.values():
        if likely_meant(header, schema) is column:
            return header
    for spelling in (column.name, *column.aliases, column.meaning.split(";")[0].split(",")[0]):
        if guess := nearest(spelling, options, cutoff=0.55):
            return options[guess]
    return next(iter(fitting)) if len(fitting) == 1 else None
