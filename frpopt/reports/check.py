"""The report of a study of checks."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from frpopt.core.wording import listing
from frpopt.reports.page import Page
from frpopt.reports.results import code_title, groups, long_table, quantile
from frpopt.reports.style import (
    INK,
    code_style,
    label_rows,
    legend_below,
    panels,
)

_STATUSES = ("pass", "fail", "no-demand", "skipped", "not-covered")
_WIDEST = 2.5
"""The axis of utilisation ends here, so that one hopeless check does not flatten the rest."""


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each member, code and check."""
    frame = long_table(result, "status")
    return frame[frame["status"] != ""]


def fill(page: Page, result: xr.Dataset) -> None:
    frame = summary(result)
    members = [str(dim) for dim in result["status"].dims if dim not in ("code", "check")]
    page.findings(_finding(result, rows, members) for _, rows in groups(frame, ["code"]))
    page.heading("Utilisation")
    used = frame.dropna(subset="utilisation")
    if not used.empty:
        caption = (
            "Demand over capacity: the median (mark) and the range (line) over the members. "
            f"A member fails beyond 1; anything beyond {_WIDEST:g} is drawn at the edge."
        )
        page.figure("utilisation", _utilisation(result, used), caption)
    counts = pd.crosstab([frame["code"], frame["check"]], frame["status"])
    counts = counts.reindex(pd.MultiIndex.from_frame(frame[["code", "check"]].drop_duplicates()))
    counts = counts.reindex(columns=list(_STATUSES), fill_value=0).reset_index()
    page.table("status", counts, "Members by status. summary.csv has every check of every member.")
    open_rows = frame[frame["status"].isin(["skipped", "not-covered"])]
    if not open_rows.empty:
        page.heading("What was not checked")
        reasons = open_rows.groupby(["code", "check", "note"], sort=False).size()
        caption = "None of these counts as passed."
        page.table("unchecked", reasons.rename("members").reset_index(), caption)


def _finding(result: xr.Dataset, rows: pd.DataFrame, members: list[str]) -> str:
    failed = rows["status"] == "fail"
    by_member = failed.groupby([rows[dim] for dim in members] or np.zeros(len(rows))).any()
    sentence = (
        f"Under {code_title(result, rows['code'].iloc[0])}, {by_member.sum():,} of "
        f"{len(by_member):,} members fail at least one check"
    )
    worst = rows.loc[failed, "check"].value_counts().head(3)
    if len(worst):
        sentence += ", most often " + listing(f"{name} ({n:,})" for name, n in worst.items())
    skipped = rows.loc[rows["status"] == "skipped", "check"].unique()
    return sentence + (
        f". Skipped for want of columns: {listing(skipped)}." if len(skipped) else "."
    )


def _utilisation(result: xr.Dataset, frame: pd.DataFrame) -> Figure:
    checks, codes = list(frame["check"].unique()), list(frame["code"].unique())
    figure, grid = panels(1, 1, 0.9 + len(checks) * (0.16 + 0.075 * len(codes)))
    axes = grid[0, 0]
    for key, rows in groups(frame, ["code", "check"]):
        code, used = str(key["code"]), rows["utilisation"].clip(upper=_WIDEST)
        y = checks.index(key["check"]) + 0.7 * (codes.index(code) + 0.5) / len(codes) - 0.35
        style = code_style(code) | {"linestyle": "none"}
        axes.plot([used.min(), used.max()], [y, y], color=style["color"], linewidth=1)
        axes.plot(quantile(used, 0.5), y, label=code_title(result, code), **style)
    axes.axvline(1, color=INK, linewidth=0.9)
    axes.set(xlabel="utilisation", xlim=(0, None))
    label_rows(axes, checks)
    legend_below(figure)
    return figure
