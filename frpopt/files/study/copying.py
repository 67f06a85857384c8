"""Copies a shipped study for a user to edit."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from frpopt.core.errors import InputError, unknown
from frpopt.files.shipped import STUDIES, names_in


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for value in data.values() if isinstance(data, dict) else data:
            yield from _texts(value)


def copy_study(name: str, folder: Path) -> list[Path]:
    """The study and the files that it names. Nothing that the user has changed is overwritten."""
    if name not in (valid := names_in(STUDIES)):
        raise InputError(unknown("study", name, valid))
    study = f"{name}.toml"
    beside = {path.relative_to(STUDIES).as_posix() for path in STUDIES.rglob("*") if path.is_file()}
    named = _texts(tomllib.loads((STUDIES / study).read_text(encoding="utf-8")))
    files = [study, *sorted(beside.intersection(named))]
    copies = {folder / file: (STUDIES / file).read_bytes() for file in files}
    for path, content in copies.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists already. Rename it, or work in another folder.")
    for path, content in copies.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(copies)
