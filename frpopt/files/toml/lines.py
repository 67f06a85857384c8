"""The line on which a key stands, which the parser does not tell."""

import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from frpopt.core.errors import InputError
from frpopt.files.schema import loose
from frpopt.files.text import read_text
from frpopt.files.toml.reading import PIECE, mended, split_key


def line_of(path: Path | str, key_path: Sequence[str | int]) -> int | None:
    """The line of a key, or else of the nearest table around it that the file names."""
    try:
        with warnings.catch_warnings(action="ignore"):
            lines = _first_lines(read_text(path))
    except InputError:
        return None
    wanted = tuple(map(loose, key_path))
    return next((lines[wanted[:n]] for n in range(len(wanted), 0, -1) if wanted[:n] in lines), None)


@lru_cache(maxsize=8)
def _first_lines(text: str) -> dict[tuple[str, ...], int]:
    lines: dict[tuple[str, ...], int] = {}
    for line, keys in _keys(mended(text, "")):
        for depth in range(len(keys)):
            lines.setdefault(tuple(keys[: depth + 1]), line)
    return lines


def _keys(text: str) -> Iterator[tuple[int, list[str]]]:
    """The line and the full path of each table header and each key."""
    table: list[str] = []
    counts: dict[tuple[str, ...], int] = {}
    for line, statement in _statements(text):
        header = statement.startswith("[")
        keys = [loose(key) for key in split_key(statement.strip("[] \t")) or ()]
        if header:
            table = []
            for index, key in enumerate(keys, 1):
                table.append(key)
                if index == len(keys) and statement.startswith("[["):
                    counts[tuple(table)] = counts.get(tuple(table), -1) + 1
                if tuple(table) in counts:
                    table.append(str(counts[tuple(table)]))
        yield line, table if header else table + keys


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each table header, and each key up to its equals sign."""
    line, depth, start, in_value = 1, 0, "", False
    for found in PIECE.finditer(text + "\n"):
        piece = found[0]
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece in ("=", "\n") and not depth:
            if start.strip():
                yield line, start.strip()
            start, in_value = "", piece == "="
        elif not in_value and not found["comment"]:
            start += piece
        line += piece.count("\n")
