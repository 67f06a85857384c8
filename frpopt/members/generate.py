"""Parametric members: grids, tables and samples, with columns that depend on others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from math import prod
from typing import Any, Literal, Protocol
from warnings import catch_warnings, filterwarnings

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError, unknown
from frpopt.core.member import Member, impossible, is_gap


class Formula(Protocol):
    """Computes a column from the named ones, all in a table's units."""

    @property
    def names(self) -> frozenset[str]: ...

    def __call__(self, columns: Mapping[str, Array], /) -> Array: ...


@dataclass(frozen=True)
class Axis:
    """A dimension whose entries each set one or more columns, as products or a table's rows do."""

    name: str
    labels: Sequence[Any] | Array
    columns: Mapping[str, Sequence[Any] | Array]

    @classmethod
    def of(cls, name: str, values: Sequence[Any] | Array) -> "Axis":
        return cls(name, values, {name: values})

    @property
    def size(self) -> int:
        return len(self.labels)

    @property
    def sets(self) -> list[str]:
        return list(self.columns)

    def values(self) -> dict[str, Array]:
        return {name: np.broadcast_to(v, self.size) for name, v in self.columns.items()}


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    log: bool = False

    def at(self, shares: Array, whole: bool) -> Array:
        """Whole numbers are equally likely, the two ends included."""
        low, high = (np.ceil(self.low), np.floor(self.high) + 1) if whole else (self.low, self.high)
        values = low * (high / low) ** shares if self.log else low + (high - low) * shares
        return np.floor(values) if whole else values


@dataclass(frozen=True)
class Sample:
    """A dimension of members spread over ranges, lists and bundles."""

    size: int
    over: Mapping[str, Range | Axis | Sequence[Any]]
    seed: int = 0
    method: Literal["lhs", "sobol"] = "lhs"
    name: str = "sample"

    @property
    def labels(self) -> Array:
        return np.arange(1, self.size + 1)

    @property
    def sets(self) -> list[str]:
        return [
            column
            for name, spread in self.over.items()
            for column in ({name: 0, **spread.columns} if isinstance(spread, Axis) else [name])
        ]

    def values(self) -> dict[str, Array]:
        columns: dict[str, Array] = {}
        for (name, spread), shares in zip(self.over.items(), self._shares(), strict=True):
            if isinstance(spread, Range):
                columns[name] = spread.at(shares, is_count(name))
                continue
            axis = spread if isinstance(spread, Axis) else Axis.of(name, spread)
            chosen = (shares * axis.size).astype(int)
            options = {name: np.asarray(axis.labels), **axis.values()}
            columns |= {column: values[chosen] for column, values in options.items()}
        return columns

    def _shares(self) -> Array:
        from scipy.stats import qmc  # slow to import, and only samples need it

        engine = {"lhs": qmc.LatinHypercube, "sobol": qmc.Sobol}[self.method]
        with catch_warnings():
            # Sobol's points are still more even than random ones when they are not 2^n in number.
            filterwarnings("ignore", "The balance properties")
            return engine(len(self.over), seed=self.seed).random(self.size).T


def is_count(name: str) -> bool:
    return name in COLUMNS and (COLUMNS[name].whole or name in ("n_bars", "n_top"))


@dataclass(frozen=True)
class Plan:
    """A recipe for members, in a table's units. A name that is no column is a helper parameter."""

    fixed: Mapping[str, Any] = field(default_factory=dict)
    axes: Sequence[Axis | Sample] = ()
    dependents: Mapping[str, Formula] = field(default_factory=dict)
    where: Formula | None = None

    def __post_init__(self) -> None:
        given = [*self.fixed, *(name for axis in self.axes for name in axis.sets), *self.dependents]
        for names in (given, list(self.dims)):
            if twice := [name for name in names if names.count(name) > 1]:
                raise InputError(f"{twice[0]} is set twice. Keep one of the two.")
        for axis in self.axes:
            if axis.size < 1:
                raise InputError(f"{axis.name} has no values. Give at least one.")
        known = {name.lower() for name in (*given, *COLUMNS)}
        for target, formula in (*self.dependents.items(), ("where", self.where)):
            for name in sorted(formula.names if formula else ()):
                if name.lower() not in known:
                    raise InputError(f"{target}: {unknown('name', name, [*given, *COLUMNS])}")
        self.order()

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(axis.name for axis in self.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.size for axis in self.axes)

    @property
    def size(self) -> int:
        return prod(self.shape)

    def order(self) -> list[str]:
        """The dependent columns, each after those that it reads."""
        spelt = {name.lower(): name for name in self.dependents}
        reads = {
            target: sorted(spelt[n.lower()] for n in formula.names if n.lower() in spelt)
            for target, formula in self.dependents.items()
        }
        try:
            return list(TopologicalSorter(reads).static_order())
        except CycleError as error:
            circle = " needs ".join(reversed(error.args[1]))
            raise InputError(f"{circle}. Give one of them a value.") from None


@dataclass(frozen=True)
class MemberSet:
    """Members over named dimensions. Those that are not `valid` are no real members."""

    member: Member
    dims: tuple[str, ...]
    coords: Mapping[str, Array]
    valid: Array
    columns: Mapping[str, Array]
    """The inputs, in a table's units, with the helper parameters. They broadcast over `dims`."""
    dropped: Mapping[str, int]
    """Each member that is not valid is counted once, under the first reason found."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.valid.shape)

    def flat(self) -> tuple[Member, Array]:
        """The valid members along one axis, and where each lies in the flattened set."""
        rows = np.flatnonzero(self.valid)
        return self.member.map(lambda v: np.broadcast_to(v, self.shape)[self.valid]), rows


def generate(plan: Plan) -> MemberSet:
    columns = {name: np.asarray(value) for name, value in plan.fixed.items()}
    for position, axis in enumerate(plan.axes):
        along = [-1 if k == position else 1 for k in range(len(plan.axes))]
        columns |= {name: values.reshape(along) for name, values in axis.values().items()}
    faults = _add_dependents(plan, columns)
    own = _member_columns(columns)
    if plan.where is not None:
        wanted = np.asarray(_apply("where", plan.where, columns))
        if wanted.dtype != bool:
            raise InputError("where must be a condition, such as d <= 3 * b.")
        faults.insert(0, ("left out by where", ~wanted))
    faults += [*_implausible(own), *((rule.reason, broken) for rule, broken in impossible(**own))]

    valid, dropped = np.ones(plan.shape, dtype=bool), dict[str, int]()
    for reason, broken in faults:
        if count := int(np.count_nonzero(valid & broken)):
            dropped[reason] = dropped.get(reason, 0) + count
            valid &= ~broken
    coords = {axis.name: np.asarray(axis.labels) for axis in plan.axes}
    return MemberSet(Member.of(**own), plan.dims, coords, valid, columns, dropped)


def _member_columns(columns: Mapping[str, Array]) -> dict[str, Array]:
    return {name: values for name, values in columns.items() if name in COLUMNS}


def _add_dependents(plan: Plan, columns: dict[str, Array]) -> list[tuple[str, Array]]:
    """Computes them in place, and returns the members for which a formula gave no number.

    One that reads a derived column, as `af` follows from `rho` and `d`, may have to wait its turn.
    """
    waiting, faults = plan.order(), []
    while waiting:
        ready = [name for name in waiting if not _lacking(plan.dependents[name], columns, waiting)]
        name = (ready or waiting)[0]
        waiting.remove(name)
        values = columns[name] = np.asarray(_apply(name, plan.dependents[name], columns))
        if name in COLUMNS and COLUMNS[name].is_number and values.dtype.kind not in "fiub":
            raise InputError(f"{name}: its formula must give a number.")
        if values.dtype.kind == "f":
            faults.append((f"the formula for {name} gives no number", ~np.isfinite(values)))
    return faults


def _lacking(formula: Formula, columns: Mapping[str, Array], waiting: Sequence[str]) -> bool:
    pending = {name.lower() for name in waiting}
    return any(name.lower() in pending or _read(name, columns) is None for name in formula.names)


def _read(name: str, columns: Mapping[str, Array]) -> Array | None:
    """A column as given, with any gaps filled by what the others imply; or None."""
    given = next((v for key, v in columns.items() if key.lower() == name.lower()), None)
    column = COLUMNS.get(name.lower())
    if column is None or column.stands_for:
        return given
    if given is not None and not (given.dtype.kind in "fU" and is_gap(given).any()):
        return given
    values = getattr(Member.of(**_member_columns(columns)), column.name)
    return None if is_gap(values).all() else to_table_units(values, column.unit)


def _apply(target: str, formula: Formula, columns: Mapping[str, Array]) -> Array:
    inputs = {name: _read(name, columns) for name in sorted(formula.names)}
    if missing := [name for name, values in inputs.items() if values is None]:
        raise InputError(f"{target} needs {missing[0]}, which is not given. Give it a value.")
    with np.errstate(all="ignore"):
        return formula(inputs)


def _implausible(columns: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
    for name, values in columns.items():
        column = COLUMNS[name]
        if column.is_number:
            low, high = column.plausible
            numbers = values.astype(float)
            limits = f"{low:g} to {high:g} {column.unit}".strip()
            yield f"{name} is outside {limits}", (numbers < low) | (numbers > high)
            if column.whole:
                yield f"{name} is not a whole number", np.abs(numbers - np.rint(numbers)) > 0
        elif column.choices:
            yield f"{name} is none of its choices", ~np.isin(values, ["", *column.choices])
