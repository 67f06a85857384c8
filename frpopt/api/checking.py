"""Checks a table of members."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from frpopt.analyses.check_table import check_table
from frpopt.analyses.working import workings
from frpopt.api.common import catalogue_with, listed
from frpopt.codes.code import Code
from frpopt.codes.factors import FactorValues
from frpopt.core.errors import InputError, unknown
from frpopt.core.member import Member
from frpopt.files.codes import check_factor_values
from frpopt.files.tables import read_members

MOST_MEMBERS_ON_A_SHEET = 500


def check(
    table: pd.DataFrame | str | Path,
    codes: str | Sequence[str],
    checks: str | Sequence[str] | None = None,
    *,
    nominal: bool = False,
    factors: Mapping[str, Mapping[str, float]] | None = None,
    plugins: Sequence[str | Path] = (),
    column_map: str | Path | Mapping[str, Any] | None = None,
    sheet_name: str | None = None,
    sheet: str | Path | None = None,
) -> pd.DataFrame:
    """A row for each member, code and check.

    `table` is a member table, or the path of one. `nominal` sets every partial factor to 1, and
    `factors` replaces some, by code: `{"csa-s806-12": {"phi_c": 0.6}}`. `sheet` is an HTML file
    to write, with the working behind each row.
    """
    available = catalogue_with(plugins)
    chosen = available.select(listed(codes))
    if not chosen:
        raise InputError(f"name at least one code: {', '.join(available.ids)}.")
    names = list(dict.fromkeys(available.check_name(name, chosen) for name in listed(checks)))
    values = _factor_values(chosen, factors or {}, nominal)
    if isinstance(table, pd.DataFrame) and len(table.columns) and not len(table):
        return check_table(Member.of(), [], chosen)
    members = read_members(table, column_map=column_map, sheet=sheet_name)
    work = (members.member, members.ids, chosen, names or None, values)
    if sheet is not None:
        from frpopt.reports.sheet import write_sheet

        _require_sheet_to_fit(Path(sheet), len(members.ids))
        source = "" if isinstance(table, pd.DataFrame) else f" for {Path(table).name}"
        write_sheet(Path(sheet), f"Calculation sheets{source}", workings(*work), nominal)
    verdicts = check_table(*work)
    ids = table.get("id") if isinstance(table, pd.DataFrame) else None
    if isinstance(ids, pd.Series) and ids.dtype.kind in "iu" and ids.notna().all():
        verdicts["id"] = verdicts["id"].astype(ids.dtype)  # so that the two tables merge
    return verdicts


def _factor_values(
    codes: Sequence[Code], overrides: Mapping[str, Mapping[str, float]], nominal: bool
) -> dict[str, FactorValues]:
    by_id = {code.id: code for code in codes}
    for code_id, given in overrides.items():
        if code_id not in by_id:
            raise InputError(f"factors: {unknown('code', code_id, by_id)}")
        for key, value in given.items():
            try:
                check_factor_values(by_id[code_id], key, value)
            except InputError as error:
                raise InputError(f"factors, {key}: {error}") from None
    return {code.id: code.values(overrides.get(code.id), nominal) for code in codes}


def _require_sheet_to_fit(path: Path, members: int) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"{path}: a calculation sheet is a web page, so end its name in .html. "
            "To choose a workbook's sheet, use --sheet-name."
        )
    if members > MOST_MEMBERS_ON_A_SHEET:
        raise InputError(
            f"{path}: a calculation sheet holds up to {MOST_MEMBERS_ON_A_SHEET} members, and the "
            f"table has {members:,}. Put those that you need in a table of their own."
        )
