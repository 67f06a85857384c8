"""Checks a table of members."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from frpopt.analyses.check_table import check_table
from frpopt.core.errors import InputError, unknown
from frpopt.files.catalogue import catalogue
from frpopt.files.tables import read_members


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
) -> pd.DataFrame:
    """A row for each member, code and check.

    `table` is a member table, or the path of one. `nominal` sets every partial factor to 1, and
    `factors` replaces some, by code: `{"csa-s806-12": {"phi_c": 0.6}}`.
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
    return check_table(members.member, members.ids, chosen, names or None, values)
