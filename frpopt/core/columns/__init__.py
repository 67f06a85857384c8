"""The columns of a member table, one module for each topic.

A module offers `COLUMNS` and, if it has any, `IMPOSSIBLE` and `KINDS` (member types).
"""

from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from frpopt.core.column import Column, Impossible

_TOPICS: list[ModuleType] = sorted(
    (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)),
    key=lambda module: (not module.__name__.endswith(".section"), module.__name__),
)

BY_TOPIC: dict[str, tuple[Column, ...]] = {str(topic.__doc__): topic.COLUMNS for topic in _TOPICS}
KINDS: dict[str, tuple[str, ...]] = {
    kind: spellings for topic in _TOPICS for kind, spellings in getattr(topic, "KINDS", {}).items()
}
IMPOSSIBLE: tuple[Impossible, ...] = tuple(
    rule for topic in _TOPICS for rule in getattr(topic, "IMPOSSIBLE", ())
)
COLUMNS: dict[str, Column] = {column.name: column for topic in _TOPICS for column in topic.COLUMNS}
COLUMNS["member"] = replace(COLUMNS["member"], choices=KINDS)
