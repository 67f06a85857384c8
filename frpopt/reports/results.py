"""Reads a result as the tables and labels that reports work from."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.files.attributes import stored
from frpopt.reports.page import starred


def long_table(result: xr.Dataset, like: str) -> pd.DataFrame:
    """A row for each element of `like`, with every variable that has no further dimension."""
    dims = result[like].dims
    within = result.drop_dims([dim for dim in result.dims if dim not in dims])
    if not dims:
        return within.expand_dims("row").to_dataframe().reset_index(drop=True)
    frame = within.to_dataframe(dim_order=dims).reset_index()
    return frame[list(dict.fromkeys([*dims, *within.coords, *within.data_vars]))]


def code_title(result: xr.Dataset, code_id: str) -> str:
    """Starred if the code has a caveat, which `caveats_by_title` gives for the footnote."""
    return starred(_plain_title(result, code_id), stored(result, "caveats", {}).get(code_id, ""))


def _plain_title(result: xr.Dataset, code_id: str) -> str:
    return stored(result, "code_titles", {}).get(code_id, code_id)


def caveats_by_title(result: xr.Dataset) -> dict[str, str]:
    caveats = stored(result, "caveats", {})
    return {_plain_title(result, code_id): caveat for code_id, caveat in caveats.items()}


def target_of(result: xr.Dataset, check: object) -> float:
    """The target index of one check: those in service have their own."""
    if "target_beta" in result.coords and check in result["check"].to_numpy().tolist():
        return float(result["target_beta"].sel(check=check))
    return result.attrs["target_beta"]


def groups(
    frame: pd.DataFrame, keys: Sequence[str]
) -> list[tuple[dict[str, object], pd.DataFrame]]:
    """The rows by their values of those keys that the frame has, in order of first appearance."""
    present = [key for key in keys if key in frame]
    if not present:
        return [({}, frame)]
    grouped = frame.groupby(present, sort=False, dropna=False)
    return [(dict(zip(present, values, strict=True)), rows) for values, rows in grouped]


def binned(values: pd.Series, most: int = 12) -> pd.Series:
    """The values themselves if they are few; otherwise the median of each one's quantile bin."""
    if values.nunique() <= most:
        return values
    bins = pd.qcut(values, min(8, max(2, values.nunique() // 6)), duplicates="drop")
    return values.groupby(bins, observed=True).transform("median")


def quantile(values: pd.Series, share: float) -> float:
    """An observed value, so that an infinite index does no harm."""
    return float(np.quantile(values, share, method="closest_observation"))


def titled(result: xr.Dataset, table: pd.DataFrame) -> pd.DataFrame:
    """With titles in place of the ids in its column `code`."""
    return table.assign(code=[code_title(result, code) for code in table["code"]])
