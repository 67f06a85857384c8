"""Where a key of a study belongs, and changes to keys from `--set`."""

from collections.abc import Sequence
from typing import Any, get_args

from pydantic import BaseModel

from frpopt.core.errors import InputError
from frpopt.files.schema import loose
from frpopt.files.study.keys import StudyFile
from frpopt.files.tables.headers import find_column, read_heading
from frpopt.files.tables.schema import MEMBERS

Settings = Sequence[tuple[tuple[str, ...], Any]]


def home_of(key: str) -> str:
    """A sentence that says where a misplaced key belongs, or "" for no key of a study."""
    if loose(key) in StudyFile.model_fields:
        return f"{key!r} belongs at the top of the file, above every [section]."
    sections = [
        name
        for name, field in StudyFile.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type)
        and issubclass(kind, BaseModel)
        and loose(key) in kind.model_fields
    ]
    if find_column(key) or loose(key) in ("file", "product"):
        sections.insert(0, "members")
    return f"{key!r} belongs under [{'] or ['.join(sections)}]." if sections else ""


def apply_setting(data: dict[str, Any], keys: tuple[str, ...], value: Any) -> None:
    """The key replaces the file's own, however either is spelt."""
    section = loose(keys[0])
    if section == "factors" and len(keys) > 3:  # a factor's cases are part of its name
        keys = (*keys[:2], ".".join(keys[2:]))
    for depth, key in enumerate(keys, 1):
        name = _column_name if (section, depth) == ("members", 2) else loose
        spelt = next((own for form in (loose, name) for own in data if form(own) == form(key)), key)
        if depth == len(keys):
            # In its old place, as that is the order of the axes; in its new spelling, for its unit.
            entries = {key if own == spelt else own: old for own, old in data.items()}
            data.clear()
            data |= entries | {key: value.tolist() if hasattr(value, "tolist") else value}
        elif not isinstance(data := data.setdefault(spelt, {}), dict):
            parent = ".".join(keys[:depth])
            raise InputError(f"--set {'.'.join(keys)}: {parent} is not a table. Set it as a whole.")


def _column_name(key: str) -> str:
    heading = read_heading(key, MEMBERS)
    return heading.column.name if heading else loose(key)
