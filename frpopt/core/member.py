"""The record that every check reads: a member, or any number of them, as arrays."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column, Impossible, to_core_units
from frpopt.core.columns import COLUMNS, IMPOSSIBLE


def is_gap(values: Array) -> Array:
    """True where a column holds nothing: NaN in a number, "" in a text."""
    values = np.asarray(values)
    return values == "" if values.dtype.kind == "U" else np.isnan(values)


def _as_array(column: Column, values: Any) -> Array:
    return np.asarray(values, dtype={"text": str, "flag": bool}.get(column.unit, float))


def _when_absent(column: Column) -> Array:
    gap = {"text": "", "flag": False}.get(column.unit, np.nan)
    value = _as_array(column, gap if column.default is None else column.default)
    return np.asarray(to_core_units(value, column.unit))


_ABSENT = {name: _when_absent(column) for name, column in COLUMNS.items()}


class Member:
    """Frozen columns that broadcast against each other, in N, mm and MPa.

    `m.fc` is a column. One that was not given reads as its default, or else as NaN or "".
    """

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, Array]) -> None:
        self._values = dict(values)

    @classmethod
    def of(cls, **columns: Any) -> "Member":
        """From columns in a table's units (kN, kN·m). Gaps are filled from other columns."""
        completed = _Completion(columns).values()
        return cls({name: v for name, v in completed.items() if not COLUMNS[name].stands_for})

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or name not in COLUMNS or COLUMNS[name].stands_for:
            raise AttributeError(f"a member has no column {name!r} for checks to read")
        return self._values.get(name, _ABSENT[name])

    def __repr__(self) -> str:
        return f"Member({self._values})"

    @property
    def columns(self) -> Mapping[str, Array]:
        """The columns that were given or derived."""
        return MappingProxyType(self._values)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(np.shape(values) for values in self._values.values()))

    def has(self, name: str) -> Array:
        """True for the members that have a value in this column."""
        return ~is_gap(getattr(self, name))

    def replace(self, **columns: Array) -> "Member":
        """A copy with these columns, in core units. Nothing is derived again."""
        for name in columns:
            Member.__getattr__(self, name)
        return type(self)(self._values | {name: np.asarray(v) for name, v in columns.items()})

    def map(self, change: Callable[[Array], Array]) -> "Member":
        """A copy with `change` applied to every column that is not a scalar."""
        return type(self)({name: change(v) if v.ndim else v for name, v in self._values.items()})

    def flat(self, shape: tuple[int, ...] | None = None) -> "Member":
        """The same members along one axis."""
        full = self.shape if shape is None else shape
        return self.map(lambda values: np.broadcast_to(values, full).ravel())

    def take(self, rows: Array) -> "Member":
        """Some rows of a flat member. The result has the shape of `rows`."""
        return self.map(lambda values: values[rows])


def impossible(**columns: Any) -> list[tuple[Impossible, Array]]:
    """The rules that these columns (in a table's units) break, each with the members concerned."""
    completion = _Completion(columns)
    with np.errstate(all="ignore"):
        verdicts = [(rule, np.asarray(rule.where(completion))) for rule in IMPOSSIBLE]
    return [(rule, broken) for rule, broken in verdicts if broken.any()]


class _Completion:
    """Columns with their gaps filled on demand, so that derivations need no fixed order."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._given = {
            name: np.asarray(to_core_units(_as_array(COLUMNS[name], v), COLUMNS[name].unit))
            for name, v in columns.items()
        }
        self._filled: dict[str, Array] = {}
        self._open: set[str] = set()

    def __getattr__(self, name: str) -> Array:
        if name not in self._filled:
            column = COLUMNS[name]
            values = self._given.get(name, _ABSENT[name])
            if column.unit == "flag":
                return values
            if name not in self._given:
                values = _as_array(column, np.nan if column.is_number else "")
            if name in self._open:  # two columns that derive from each other
                return values
            self._filled[name] = self._fill(column, values)
        return self._filled[name]

    def _fill(self, column: Column, values: Array) -> Array:
        if column.derive is not None and is_gap(values).any():
            self._open.add(column.name)
            with np.errstate(all="ignore"):
                derived = _as_array(column, column.derive(self))
            self._open.discard(column.name)
            if not is_gap(derived).all():
                values = np.where(is_gap(values), derived, values)
        if column.default is not None and is_gap(values).any():
            values = np.where(is_gap(values), _ABSENT[column.name], values)
        return values

    def values(self) -> dict[str, Array]:
        derivable = [name for name, column in COLUMNS.items() if column.derive is not None]
        found = {name: getattr(self, name) for name in (*derivable, *self._given)}
        return {name: v for name, v in found.items() if name in self._given or not is_gap(v).all()}


def columns_read(use: Callable[[Member], object], m: Member) -> list[str]:
    """The columns that `use` looks at when it is given this member."""
    seen: dict[str, None] = {}

    class Watched(Member):
        __slots__ = ()

        def __getattr__(self, name: str) -> Array:
            values = super().__getattr__(name)
            seen[name] = None
            return values

    use(Watched(m.columns))
    return list(seen)
