"""A hash of the data in an argument that, unlike a pickle, is the same in every process."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from numbers import Number
from typing import Any

import numpy as np


def _parts(item: Any, parents: tuple[int, ...]) -> Iterator[Any]:
    if isinstance(item, Number | str | bytes | slice | range | np.generic):
        yield repr(item).encode()
        return
    if isinstance(item, np.ndarray) and not item.dtype.hasobject:
        # A broadcast axis is read once, however long it is.
        stored = item[tuple(slice(None) if step else slice(1) for step in item.strides)]
        yield f"{item.dtype}{item.shape}".encode()
        yield np.ascontiguousarray(stored).reshape(-1).view(np.uint8)
        return
    yield b"("
    if id(item) not in parents:
        for child in _children(item):
            yield from _parts(child, (*parents, id(item)))
            yield b","
    yield b")"


def _children(item: Any) -> Any:
    if isinstance(item, list | tuple):
        return item
    if isinstance(item, np.ndarray):
        return item.flat
    if isinstance(item, Mapping):
        return sorted(item.items(), key=lambda pair: digest(pair[0]))
    if is_dataclass(item) and not isinstance(item, type):
        return [getattr(item, field.name) for field in fields(item) if field.init and field.compare]
    return ()


def digest(item: Any) -> str:
    """Covers numbers, text and arrays, in sequences, mappings and dataclasses; skips the rest."""
    hashed = hashlib.sha256()
    for part in _parts(item, ()):
        hashed.update(part)
    return hashed.hexdigest()
