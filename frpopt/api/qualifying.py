"""Turns a laboratory's table into design values."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from frpopt.analyses.qualification import run
from frpopt.analyses.qualification.columns import COLUMNS
from frpopt.analyses.qualification.table import of_specimens, schema_of
from frpopt.analyses.qualification.tests import TESTS
from frpopt.api.common import catalogue_with, listed, noting_warnings
from frpopt.core.errors import InputError, unknown
from frpopt.files.tables import read_table
from frpopt.files.tables.values import read_value
from frpopt.reports.qualification import files


def qualify(
    table: pd.DataFrame | str | Path,
    codes: str | Sequence[str] | None = None,
    test: str | None = None,
    *,
    fibre: str | None = None,
    form: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    plugins: Sequence[str | Path] = (),
    column_map: str | Path | Mapping[str, Any] | None = None,
    sheet_name: str | None = None,
) -> pd.DataFrame:
    """A row for each result: statistics, characteristic values and verdicts.

    `table` holds tensile coupons unless `test` names another kind. All codes are used unless
    `codes` names some. `fibre` and `form` ("bar" or "sheet") are for a table that does not show
    them. With `out`, a report is written there, with a product file for coupons.
    For creep rupture, `attrs["study"]` of the result is the curve as the text of a study file.
    """
    name = test.strip().lower().replace("_", "-") if test else None
    if name and name not in TESTS:
        raise InputError(unknown("test", name, TESTS))
    available = catalogue_with(plugins)
    chosen = available.select(listed(codes or available.ids))
    typed = {"fibre": fibre, "form": form}
    labels = {k: str(read_value(COLUMNS[k], text, f"--{k}")) for k, text in typed.items() if text}
    with noting_warnings() as noted:
        schema = schema_of(TESTS[name or "tensile"])
        rows = read_table(
            table, schema, column_map=column_map, sheet=sheet_name, skip_bad_rows=True
        )
        read = of_specimens(rows, name)
        found = run.qualify(read, name or "tensile", chosen, named=bool(codes), labels=labels)
        if out is not None:
            from frpopt.reports.qualification.report import write_report

            files.vet_folder(Path(out), table, overwrite)
            run.warn_of_lots(found)
            write_report(found, Path(out), files.for_studies(found), noted)
    frame = found.table
    if curves := [text for group in found.groups if (text := files.curve_text(found, group))]:
        frame.attrs["study"] = "\n".join(curves)
    return frame
