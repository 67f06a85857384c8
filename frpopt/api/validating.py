"""Compares a table of tests with what codes predict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from frpopt.analyses.reference import REFERENCE
from frpopt.analyses.validation.comparison import (
    Tests,
    all_class_fits,
    compare,
    compare_reference,
    model_errors,
)
from frpopt.analyses.validation.prediction import measured_column
from frpopt.analyses.validation.result import BY_MODE, Validation, tally
from frpopt.api.checking import listed
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown, warn
from frpopt.core.table_view import TableView
from frpopt.files.catalogue import Catalogue, catalogue
from frpopt.files.export import write_table
from frpopt.files.expressions import parse
from frpopt.files.model_errors import write_model_errors
from frpopt.files.statistics import ModelError
from frpopt.files.study.uncertainty import shipped_model_errors
from frpopt.files.tables import MemberTable, read_members
from frpopt.files.tables.headers import find_column
from frpopt.reports.validation.text import cautions

RATIOS, MODEL_ERRORS = "ratios.csv", "model-errors.toml"
MOST_GROUPS = 200
_OF_THE_TEST = ("id", "source", "failure")


@dataclass(frozen=True)
class Reading:
    column_map: str | Path | Mapping[str, Any] | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False


def validate(
    table: pd.DataFrame | str | Path,
    check: str,
    codes: str | Sequence[str] | None = None,
    *,
    where: str | None = None,
    by: str | Sequence[str] = (),
    out: str | Path | None = None,
    plugins: Sequence[str | Path] = (),
    column_map: str | Path | Mapping[str, Any] | None = None,
    sheet_name: str | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Statistics of test / nominal prediction: a row for each code, and for each group of `by`.

    `codes` may include "reference"; without it, every code that has the check for these members
    is taken. The folder `out` gets report.html, ratios.csv and model-errors.toml.
    """
    reading = Reading(column_map, sheet_name, skip_bad_rows)
    return run_validation(table, check, codes, where, by, out, plugins, reading).summary


def run_validation(
    source: pd.DataFrame | str | Path,
    check: str,
    codes: str | Sequence[str] | None,
    where: str | None,
    by: str | Sequence[str],
    out: str | Path | None,
    plugins: Sequence[str | Path],
    reading: Reading,
) -> Validation:
    available = catalogue([Path(plugin) for plugin in listed(plugins)])
    chosen = _chosen(available, listed(codes) if codes else available.ids)
    named = [code for code in chosen.values() if code]
    check = available.check_name(check, named)
    column = _column_of(check, named, available)
    if out is not None:
        _vet_folder(Path(out), source)
    table = _read(source, column, where, reading)
    tests = Tests(check, column, table.member.flat((len(table),)))
    if not codes:
        chosen = _covering(named, tests, table.name)
    compared = [
        compare(tests, code) if code else compare_reference(tests, _references())
        for code in chosen.values()
    ]
    if not any(c.counted.any() for c in compared):
        reasons = (f"{c.model}: {reason}" for c in compared for reason, _ in tally(c.reasons)[:3])
        raise InputError(f"{table.name}: no row gets a prediction.\n" + "\n".join(reasons))
    groupings = dict(_grouping(name, table, tests) for name in listed(by))
    v = Validation(
        table.name, where or "", tests, table.ids, table.rows, compared, groupings, table.rejected
    )
    said = cautions(v)
    if where and any(name.endswith("_test") for name in parse(where).names):
        said.append("--where chooses rows by their result, which biases every figure.")
    for caution in said:
        warn(caution)
    if out is not None:
        _write(v, Path(out), said)
    return v


def _references() -> list[ModelError]:
    return [entry for entry in shipped_model_errors() if entry.coefficients]


def _chosen(available: Catalogue, ids: Sequence[str]) -> dict[str, Code | None]:
    """None stands for the reference model."""
    for name in ids:
        if name.strip().lower() not in (valid := [*available.ids, REFERENCE]):
            raise InputError(unknown("code", name, valid))
    found = [None if name.strip().lower() == REFERENCE else available.get(name) for name in ids]
    return {code.id if code else REFERENCE: code for code in found}


def _covering(codes: Sequence[Code], tests: Tests, name: str) -> dict[str, Code | None]:
    kinds = np.unique(tests.member.member).tolist()
    if found := [code for code in codes if any(code.find(tests.check, kind) for kind in kinds)]:
        return {code.id: code for code in found}
    raise InputError(
        f"{name}: no code has a {tests.check} check for a {' or a '.join(kinds)}. "
        "The column `member` gives the type; `frpopt codes` lists what each code covers."
    )


def _column_of(check: str, codes: Sequence[Code], available: Catalogue) -> str:
    def measurable(among: Sequence[Code]) -> dict[str, str]:
        pairs = [(c.name, measured_column(c)) for code in among for c in code.checks]
        return {name: column for name, column in reversed(pairs) if column}

    if column := measurable(codes).get(check):
        return column
    everywhere = measurable(available.select(available.ids))
    if check not in everywhere:
        raise InputError(
            f"no test measures the check {check!r}. Choose from {', '.join(sorted(everywhere))}."
        )
    return everywhere[check]


def _vet_folder(folder: Path, source: object) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is a file. Name a folder.")
    if (folder / "result.nc").exists():
        raise InputError(
            f"--out: {folder} holds a study's results and report. Name another folder."
        )
    if isinstance(source, str | Path) and Path(source).resolve() == (folder / RATIOS).resolve():
        raise InputError(f"--out: {RATIOS} would replace the table of tests. Name another folder.")


def _read(source: Any, column: str, where: str | None, reading: Reading) -> MemberTable:
    table = _completed(read_members(source, **vars(reading), needs=(column,)), column)
    if where is not None and not len(table := table.select(where)):
        raise InputError(f"--where: no row of {table.name} has {where}.")
    return table


def _completed(table: MemberTable, column: str) -> MemberTable:
    """The other forces measured at failure say how a specimen was loaded."""
    m, view, added = table.member, TableView(table.member), {}
    implied = {
        "a_d": ("m_test / (v_test d)", m.m_test / (m.v_test * m.d)),
        "eccentricity": ("m_test / n_test", m.m_test / m.n_test),
        "n_ed": ("n_test", np.nan if column == "n_test" else view["n_test"]),
    }
    for name, (formula, values) in implied.items():
        if np.any(taken := ~m.has(name) & np.isfinite(values)):
            added[name] = np.broadcast_to(np.where(taken, values, view[name]), len(table))
            warn(f"{table.name}: where {name} is missing, it is taken as {formula}.")
    return replace(table, columns=table.columns | added) if added else table


def _grouping(typed: str, table: MemberTable, tests: Tests) -> tuple[str, Array | None]:
    """By the predicted mode, the class, a column, or whether a condition holds."""
    name = typed.strip().lower()
    if name in (BY_MODE, "class"):
        return name, None if name == BY_MODE else tests.classes
    given = {header.lower(): values for header, values in table.extra.items()} | table.columns
    given |= {
        key: TableView(tests.member)[key] for key in tests.member.columns.keys() - given.keys()
    }
    if name not in given and (column := find_column(typed)) is not None:
        name = column.name
    if name in given:
        return name, _labels(name, np.broadcast_to(given[name], len(table)))
    if name.replace("-", "_").isidentifier():
        valid = [BY_MODE, "class", *table.columns, *table.extra]
        raise InputError(f"--by: {unknown('column of this table', typed, valid)}")
    holds = np.isin(table.rows, table.select(typed, "--by").rows)
    return typed, np.where(holds, typed, f"not {typed}").astype(object)


def _labels(name: str, values: Array) -> Array:
    if values.dtype.kind == "f":
        words = ["" if np.isnan(value) else f"{value:.6g}" for value in values]
    elif values.dtype.kind == "b":
        words = [name if value else f"not {name}" for value in values]
    else:
        words = list(map(str, values))
    if len(set(words)) > MOST_GROUPS:
        raise InputError(
            f'--by: {name} has over {MOST_GROUPS} values. Give a condition: "d > 300".'
        )
    return np.array(words, dtype=object)


def _write(v: Validation, folder: Path, said: list[str]) -> None:
    from frpopt.reports.validation.report import write_report

    fits = all_class_fits(v.tests, v.compared, _references(), BY_MODE in v.groupings)
    more = [
        f"{found.model} ({found.label}) gets no entry in {MODEL_ERRORS}: "
        + ("it has too few sound tests." if np.isnan(found.fit.cov) else "its scatter is too wide.")
        for found in fits
        if not found.usable
    ]
    where = v.where if _describes_members(v) else ""
    if where != v.where:
        more.append(f"{MODEL_ERRORS} is not limited to {v.where}: a study's members cannot say.")
    origin = Path(v.name).name + (f", where {v.where}" if v.where else "")
    entries = model_errors(v.tests, fits, _references(), where, origin)
    for caution in more:
        warn(caution)
    write_table(v.ratios(), folder / RATIOS)
    if entries:
        about = (
            f"Model errors (test / nominal prediction) that `frpopt validate` fitted to {origin}."
        )
        write_model_errors(folder / MODEL_ERRORS, entries, about)
    else:  # An earlier run's file must not pass for this one's.
        (folder / MODEL_ERRORS).unlink(missing_ok=True)
    write_report(v, fits, [*said, *more], folder)


def _describes_members(v: Validation) -> bool:
    """Whether `where` can be asked of a member that nobody has tested."""
    names = parse(v.where).names if v.where else frozenset()
    known = {name for name in TableView(v.tests.member) if not name.endswith("_test")}
    return names <= known - set(_OF_THE_TEST)
