"""The designs of a result that have an index, and the rows by which codes are compared."""

import pandas as pd
import xarray as xr

from frpopt.core.wording import listing
from frpopt.files.attributes import stored
from frpopt.reports.results import code_title, groups, long_table

CASES = ("code", "check", "combinations", "bars", "state")
NO_INDEX = "No index could be found. The warnings say why."


def designs(result: xr.Dataset) -> pd.DataFrame:
    return long_table(result, "beta").dropna(subset="beta")


def by_case(
    result: xr.Dataset, frame: pd.DataFrame
) -> list[tuple[dict[str, object], pd.DataFrame]]:
    """The rows behind each line of a summary."""
    return groups(frame, [*CASES, *stored(result, "factor_axes", [])])


def ranked(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows under the loads by which codes are ranked: a common set if the study has one."""
    if "combinations" not in frame:
        return frame
    sets = sorted(frame["combinations"].unique(), key=lambda name: name == "own")
    return frame[frame["combinations"] == sets[0]]


def as_built(frame: pd.DataFrame) -> pd.DataFrame:
    return frame[frame["state"] == "after"] if "state" in frame else frame


def headline(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows that the findings speak of first: ranked, and with aged FRP if the study has it."""
    rows = as_built(ranked(frame))
    return rows[rows["bars"] == "aged"] if "bars" in rows and "aged" in set(rows["bars"]) else rows


def with_headline_bars(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows whose FRP is as new or as aged as that of the `headline`."""
    return frame[frame["bars"] == headline(frame)["bars"].iloc[0]] if "bars" in frame else frame


def partial_codes(result: xr.Dataset, rows: pd.DataFrame) -> list[str]:
    """Those that cover only some of these members, and so cannot be ranked beside the rest."""
    members = [dim for dim in stored(result, "situation_axes") if dim in rows]
    counts = rows.drop_duplicates(["code", *members])["code"].value_counts()
    return counts.index[counts < counts.max()].tolist()


def rankable(result: xr.Dataset, rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows without those of `partial_codes`, and a sentence that names any left out."""
    partial = partial_codes(result, rows)
    titles = listing(code_title(result, code) for code in partial)
    aside = f" Not ranked, for covering only some members: {titles}." if partial else ""
    return rows[~rows["code"].isin(partial)], aside


def not_converged(rows: pd.DataFrame) -> int:
    return int((~rows["converged"].astype(bool)).sum())


def how_loaded(result: xr.Dataset) -> str:
    at_limit = result.attrs["level"] == "limit"
    return "designed to the limit of each code" if at_limit else "under their given loads"


def headline_value(result: xr.Dataset, frame: pd.DataFrame, name: str) -> str:
    """Of "combinations" or "bars", which is an axis only where the study gives a list."""
    return headline(frame).iloc[0].get(name, result.attrs.get(name))


def under_loads(result: xr.Dataset, frame: pd.DataFrame) -> str:
    loads = headline_value(result, frame, "combinations")
    if loads == "own":
        return "under each code's own loads"
    return f'under the "{loads}" load combinations'


def setting(result: xr.Dataset, frame: pd.DataFrame) -> str:
    """As in "under each code's own loads, with aged FRP". Nothing ages in service."""
    if frame["check"].isin(stored(result, "service_checks", [])).all():
        return under_loads(result, frame)
    return f"{under_loads(result, frame)}, with {headline_value(result, frame, 'bars')} FRP"
