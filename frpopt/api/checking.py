"""Checks a table of members."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from frpopt.analyses.check_table import check_table
from frpopt.analyses.working import workings
from frpopt.core.errors import InputError, unknown
from frpopt.files.catalogue import catalogue
from frpopt.files.tables import read_members

MOST_MEMBERS_ON_A_SHEET = 500


def listed(names: str | Sequence[Any]) -> list[Any]:
    return [names] if isinstance(names, str | Path) else list(names)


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
    available = catalogue([Path(plugin) for plugin in listed(plugins)])
    chosen = available.select(listed(codes))
    if not chosen:
        raise InputError(f"name at least one code: {', '.join(available.ids)}.")
    names = list(dict.fromkeys(available.check_name(name, chosen) for name in listed(checks or ())))
    overrides = factors or {}
    values = {code.id: code.values(overrides.get(code.id), nominal) for code in chosen}
    for code_id in overrides.keys() - values.keys():
        raise InputError(f"factors: {unknown('code', code_id, values)}")
    members = read_members(table, column_map=column_map, sheet=sheet_name)
    work = (members.member, members.ids, chosen, names or None, values)
    if sheet is not None:
        from frpopt.reports.sheet import write_sheet

        _require_sheet_to_fit(Path(sheet), len(members.ids))
        source = "" if isinstance(table, pd.DataFrame) else f" for {Path(table).name}"
        write_sheet(Path(sheet), f"Calculation sheets{source}", workings(*work), nominal)
    return check_table(*work)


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
