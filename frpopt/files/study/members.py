"""The `[members]` table of a study, as a plan for the generators."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from pydantic_core import PydanticCustomError

from frpopt.core.column import Column
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError, unknown, warn
from frpopt.files.expressions import Expression, parse
from frpopt.files.products import load_product
from frpopt.files.schema import KeyPath, Section, distinct, loose, one_of, spread, validated
from frpopt.files.study.inputs import Faults, Inputs
from frpopt.files.study.settings import home_of
from frpopt.files.tables import read_members
from frpopt.files.tables.headers import find_column, read_heading
from frpopt.files.tables.schema import MEMBERS
from frpopt.files.tables.values import read_value, vet_comparisons
from frpopt.files.units import quantity
from frpopt.members.generate import Axis, MemberSet, Plan, Range, Sample, generate

_SECTION = "members"
_TAKEN = (
    *("code", "check", "combinations", "live_share", "snow_share", "wind_share", "factor"),
    *("variable", "beta", "pf", "converged", "mode", "cost", "status", "capacity", "demand"),
    *("utilisation", "clause", "unit", "note"),
)
"""Names of a result's own axes and variables."""


class Generator(Section):
    """The keys of `[members]` that are not columns."""

    file: str | None = Field(None, description="a member table; its rows become the axis `id`")
    sheet_name: str | None = Field(None, description="the sheet of that table")
    column_map: str | None = Field(None, description="a column map for that table")
    product: str | list[str] | None = Field(
        None, description="a name in `configs/products/` or a product file; a list is an axis"
    )
    sampling: Annotated[str, one_of("sampling", "grid", "lhs", "sobol")] = Field(
        "grid", description='"grid", or a sample of the lists and ranges: "lhs" or "sobol"'
    )
    samples: int | None = Field(None, ge=1, description="the size of that sample")
    where: str | None = Field(None, description="keeps only the members for which this holds")


@dataclass(frozen=True)
class MemberPlan:
    """The size is known at once; the members are made when they are first asked for."""

    plan: Plan
    inputs: Inputs

    @property
    def axes(self) -> dict[str, int]:
        return dict(zip(self.plan.dims, self.plan.shape, strict=True))

    @cached_property
    def generated(self) -> MemberSet:
        with self.inputs.at([_SECTION]):
            members = generate(self.plan)
        if not members.columns:
            self.inputs.fail([_SECTION], "there are no members. Give their columns, or a `file`.")
        reasons = "; ".join(f"{reason} ({count:,})" for reason, count in members.dropped.items())
        if not members.valid.any():
            self.inputs.fail([_SECTION], f"no member is left: {reasons}. Correct those columns.")
        if reasons:
            count = f"{np.sum(~members.valid):,} of {members.valid.size:,}"
            warn(f"{count} members were left out: {reasons}.")
        return members


@dataclass
class _Reader:
    inputs: Inputs
    generator: Generator
    fixed: dict[str, Any] = field(default_factory=dict)
    axes: list[Axis] = field(default_factory=list)
    sampled: dict[str, Any] = field(default_factory=dict)
    dependents: dict[str, Expression] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    """For each column or parameter, the key that sets it."""

    def add(self, key: str, value: Any, is_parameter: bool) -> None:
        keys = [_SECTION, key]
        if isinstance(value, list) and value and all(isinstance(v, Mapping) for v in value):
            return self._bundle(key, value)
        column, value = (find_column(key), value) if is_parameter else _column_of(key, value)
        name = column.name if column else key.lower()
        self._claim([name], key)
        if isinstance(value, Mapping):
            value = {loose(k): v for k, v in value.items()}
            ends = {
                k: self._value(column, v, keys) for k, v in value.items() if k in ("from", "to")
            }
            if any(isinstance(end, str | bool) for end in ends.values()):
                self.inputs.fail(keys, "only numbers have a range. Give a list.")
            if column and isinstance(value.get("step"), str):
                with self.inputs.at(keys):
                    value["step"] = quantity(value["step"], column.unit)
            if self.generator.sampling != "grid" and set(value) == {"from", "to"}:
                self.sampled[name] = Range(*sorted(ends.values()))
                return None
            value = self._checked(spread, {**value, **ends}, keys)
        if isinstance(value, list):
            values = [self._value(column, item, keys) for item in value]
            return self._vary(name, Axis.of(name, self._checked(distinct, values, keys)))
        if _is_formula(column, value):
            self.dependents[name] = parse(value, self.inputs.place(keys))
        else:
            self.fixed[name] = self._value(column, value, keys)
        return None

    def add_table(self, name: str) -> None:
        map_name, keys = self.generator.column_map, [_SECTION, "file"]
        column_map = self.inputs.path(map_name, [_SECTION, "column_map"]) if map_name else None
        path = self.inputs.path(name, keys)
        table = read_members(path, column_map=column_map, sheet=self.generator.sheet_name)
        ids = [str(label) for label in table.ids]
        if len(set(ids)) < len(ids):  # an axis needs distinct labels
            ids = [f"{label} (row {row})" for label, row in zip(ids, table.rows, strict=True)]
        columns = {column: values for column, values in table.columns.items() if column != "id"}
        self._claim(list(columns), "file")
        self.axes.append(Axis("id", ids, columns))

    def add_products(self, names: str | list[str]) -> None:
        keys = [_SECTION, "product"]
        listed = self._checked(distinct, names, keys) if isinstance(names, list) else [names]
        products = [load_product(name, self.inputs, keys).columns for name in listed]
        if isinstance(names, list):
            self._add_entries("product", listed, products)
        else:
            self._claim(list(products[0]), "product")
            self.fixed |= products[0]

    def _bundle(self, key: str, entries: list[Mapping[str, Any]]) -> None:
        """A list of tables is one axis, whose every entry sets several columns."""
        if find_column(key) is not None:
            self.inputs.fail([_SECTION, key], "a list of tables needs a name that no column has.")
        entries = [{name.lower(): value for name, value in entry.items()} for entry in entries]
        labels = [str(entry.get("name", number)) for number, entry in enumerate(entries, 1)]
        rows = []
        for number, entry in enumerate(entries):
            row: dict[str, Any] = {}
            for name, value in entry.items():
                keys: KeyPath = [_SECTION, key, number, name]
                if name == "product":
                    row |= load_product(str(value), self.inputs, keys).columns
                elif name != "name":
                    column, given = _column_of(name, value)
                    own = column.name if column else name.lower()
                    if own in row and (column is None or "product" not in entry):
                        self.inputs.fail(keys, f"{own} is set twice in this entry. Give it once.")
                    row[own] = self._value(column, given, keys)
            rows.append(row)
        self._add_entries(key, self._checked(distinct, labels, [_SECTION, key]), rows)

    def _add_entries(self, key: str, labels: list[str], rows: list[dict[str, Any]]) -> None:
        names = list(dict.fromkeys(name for row in rows for name in row))
        self._claim(names, key)
        columns = {name: [row.get(name, _gap(name)) for row in rows] for name in names}
        self._vary(key, Axis(key, labels, columns))

    def _vary(self, name: str, axis: Axis) -> None:
        if not re.fullmatch(r"\w[\w -]*", name) or loose(name) in _TAKEN:
            remedy = "this cannot name an axis. Use a word such as `case`."
            self.inputs.fail([_SECTION, name], home_of(name) or remedy)
        if self.generator.sampling == "grid":
            self.axes.append(axis)
        else:
            self.sampled[name] = axis

    def _claim(self, names: list[str], key: str) -> None:
        for name in names:
            if name in self.origins:
                other = self.origins[name]
                self.inputs.fail([_SECTION, key], f"{name} is set by `{other}` too. Give it once.")
            self.origins[name] = key

    def _value(self, column: Column | None, value: Any, keys: KeyPath) -> Any:
        if isinstance(value, list | Mapping):
            self.inputs.fail(keys, "give a single value here, not a list or a table.")
        if column is not None:
            with self.inputs.at(keys):
                return read_value(column, value, "")
        if isinstance(value, bool) or not isinstance(value, int | float):
            self.inputs.fail(keys, _unknown_key(str(keys[-1])))
        return float(value)

    def _checked(self, step: Any, value: Any, keys: KeyPath) -> Any:
        try:
            return step(value)
        except PydanticCustomError as error:
            self.inputs.fail(keys, error.message())

    def check_names(self, where: Expression | None, mentioned: set[str], faults: Faults) -> None:
        """A key that is no column is a parameter, and must be read by some expression."""
        expressions = self.dependents | ({"where": where} if where else {})
        read = {name for expression in expressions.values() for name in expression.names}
        read |= mentioned if faults else set()  # a formula that failed may read it
        for name, key in self.origins.items():
            if name not in COLUMNS and name not in read:
                with faults.noted():
                    self.inputs.fail([_SECTION, key], _unknown_key(name))
        known = [*self.origins, *COLUMNS]
        for key, expression in expressions.items():
            with faults.noted():
                vet_comparisons(expression)
                for name in sorted(expression.names):
                    if name.lower() not in known:
                        self.inputs.fail([_SECTION, key], unknown("column", name, known))


def _gap(name: str) -> Any:
    column = COLUMNS.get(name)
    if column is None or column.is_number:
        return np.nan
    return bool(column.default) if column.unit == "flag" else ""


def _unknown_key(name: str) -> str:
    return home_of(name) or unknown("key", name, [*COLUMNS, *Generator.model_fields])


def _column_of(key: str, value: Any) -> tuple[Column | None, Any]:
    """A key may name a unit as a header does, as in `ef_GPa = 50`. It then goes to the numbers."""
    if column := find_column(key):
        return column, value
    heading = read_heading(key, MEMBERS)
    if heading is None or heading.unit is None or isinstance(value, str):
        return None, value

    def with_unit(item: Any) -> Any:
        if isinstance(item, Mapping):
            return {k: v if loose(k) == "steps" else with_unit(v) for k, v in item.items()}
        return list(map(with_unit, item)) if isinstance(item, list) else f"{item} {heading.unit}"

    return heading.column, with_unit(value)


def _is_formula(column: Column | None, value: Any) -> bool:
    """Text for a number is a quantity, such as "50 GPa", or else a formula in other columns."""
    if not isinstance(value, str) or (column is not None and not column.is_number):
        return False
    try:
        return column is None or read_value(column, value, "") is None
    except InputError:
        pass
    try:
        return bool(parse(value, "").names) or bool(re.search(r"[*/+^]|\d ?-", value))
    except InputError:
        return any(sign in value for sign in "*+(")


def plan_members(table: Mapping[str, Any], seed: int, inputs: Inputs) -> MemberPlan:
    own = {key: value for key, value in table.items() if loose(key) in Generator.model_fields}
    generator = validated(Generator, own, lambda keys: inputs.place([_SECTION, *keys]))
    reader, faults, where = _Reader(inputs, generator), Faults(), None
    formulas = " ".join(value for value in table.values() if isinstance(value, str))
    mentioned = set(re.findall(r"\w+", formulas.lower()))
    for key, value in table.items():
        with faults.noted():
            if loose(key) == "file" and generator.file is not None:
                reader.add_table(generator.file)
            elif loose(key) == "product" and generator.product is not None:
                reader.add_products(generator.product)
            elif key not in own:
                reader.add(key, value, is_parameter=key.lower() in mentioned)
    if generator.where:
        with faults.noted():
            where = parse(generator.where, inputs.place([_SECTION, "where"]))
    reader.check_names(where, mentioned, faults)
    faults.refuse()
    axes: list[Axis | Sample] = list(reader.axes)
    if (generator.sampling == "grid") != (generator.samples is None):
        inputs.fail([_SECTION], 'a sample needs both `samples` and `sampling = "lhs"` or "sobol".')
    if generator.samples is not None:
        if not reader.sampled:
            inputs.fail([_SECTION, "sampling"], "there is nothing to sample. Give lists or ranges.")
        method: Any = generator.sampling
        axes.append(Sample(generator.samples, reader.sampled, seed=seed, method=method))
    with inputs.at([_SECTION]):
        return MemberPlan(Plan(reader.fixed, tuple(axes), reader.dependents, where), inputs)
