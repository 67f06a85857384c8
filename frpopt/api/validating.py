"""Compares a table of tests with what codes predict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
from frpopt.analyses.validation.grouping import grouping
from frpopt.analyses.validation.reading import completed, measured_columns, tests_in
from frpopt.analyses.validation.result import BY_MODE, Validation, tally
from frpopt.api.common import catalogue_with, listed
from frpopt.codes.code import Code
from frpopt.core.errors import InputError, unknown, warn
from frpopt.core.table_view import TableView
from frpopt.files.catalogue import Catalogue
from frpopt.files.export import write_table
from frpopt.files.expressions import parse
from frpopt.files.model_errors import write_model_errors
from frpopt.files.statistics import ModelError
from frpopt.files.study.uncertainty import shipped_model_errors
from frpopt.files.tables import MemberTable, read_members
from frpopt.reports.folder import require_folder_apart
from frpopt.reports.validation.text import cautions

RATIOS, MODEL_ERRORS = "ratios.csv", "model-errors.toml"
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
    available = catalogue_with(plugins)
    chosen = _chosen(available, listed(codes) if codes else available.ids)
    named = [code for code in chosen.values() if code]
    check = available.check_name(check, named)
    column = _column_of(check, named, available)
    if out is not None:
        _vet_folder(Path(out), source)
    table = _read(source, column, where, reading)
    tests = tests_in(table, check, column)
    if not codes:
        chosen = _covering(named, tests, table.name)
    compared = [
        compare(tests, code) if code else compare_reference(tests, _references())
        for code in chosen.values()
    ]
    if not any(c.counted.any() for c in compared):
        reasons = (f"{c.model}: {reason}" for c in compared for reason, _ in tally(c.reasons)[:3])
        raise InputError(f"{table.name}: no row gets a prediction.\n" + "\n".join(reasons))
    groupings = dict(grouping(name, table, tests) for name in listed(by))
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
    if column := measured_columns(codes).get(check):
        return column
    everywhere = measured_columns(available.select(available.ids))
    if check not in everywhere:
        raise InputError(
            f"no test measures the check {check!r}. Choose from {', '.join(sorted(everywhere))}."
        )
    return everywhere[check]


def _vet_folder(folder: Path, source: object) -> None:
    require_folder_apart(folder, source, (RATIOS, "tables/*"))
    if (folder / "result.nc").exists():
        raise InputError(
            f"--out: {folder} holds a study's results and report. Name another folder."
        )


def _read(source: Any, column: str, where: str | None, reading: Reading) -> MemberTable:
    table = completed(read_members(source, **vars(reading), needs=(column,)), column)
    if where is not None and not len(table := table.select(where)):
        raise InputError(f"--where: no row of {table.name} has {where}.")
    return table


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
