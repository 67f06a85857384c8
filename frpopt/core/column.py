"""What a column of a member table is: its unit, its range, and how it follows from others."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from frpopt.core.arrays import Array

TO_CORE_UNITS = {"kN": 1e3, "kN·m": 1e6, "kPa": 1e-3, "kN/m³": 1e-6}
"""From a table's units to N, mm and MPa. Other units are the same in both."""


def to_core_units(value: Array, unit: str) -> Array:
    return value * TO_CORE_UNITS[unit] if unit in TO_CORE_UNITS else value


def to_table_units(value: Array, unit: str) -> Array:
    return value / TO_CORE_UNITS[unit] if unit in TO_CORE_UNITS else value


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    """A table's unit, such as "mm" or "kN·m"; "" for a pure number; or "text" or "flag"."""
    meaning: str
    plausible: tuple[float, float] = (0.0, float("inf"))
    """A value outside this range, in the table's unit, is a slip and is refused."""
    default: float | str | bool | None = None
    whole: bool = False
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For text: each allowed value, with its other spellings. Empty for a free label."""
    aliases: tuple[str, ...] = ()
    derive: Callable[[Any], Array] | None = None
    """Fills the gaps of this column from others, in core units. NaN or "" leaves a gap."""
    stands_for: str = ""
    """This column is another way to give that one. Checks read only that one, so that a sampled
    value can never disagree with a stale twin."""

    @property
    def is_number(self) -> bool:
        return self.unit not in ("text", "flag")


@dataclass(frozen=True)
class Impossible:
    """A combination of values that no real member has."""

    column: str
    """The column most likely at fault."""
    reason: str
    where: Callable[[Any], Array]
    """True for the members concerned, from their columns in core units. Gaps compare as false."""
