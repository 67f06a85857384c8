"""The report of a reliability study."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.files.attributes import stored
from frpopt.reports.indices import (
    NO_INDEX,
    as_built,
    by_case,
    designs,
    headline,
    headline_value,
    not_converged,
    ranked,
    setting,
    under_loads,
    with_headline_bars,
)
from frpopt.reports.page import Page
from frpopt.reports.reliability import figures
from frpopt.reports.reliability.figures import RANGE_KEY
from frpopt.reports.reliability.findings import findings
from frpopt.reports.results import groups, long_table, target_of, titled
from frpopt.reports.style import axis_label

_LEADING = ("live_share", "rho")
_MOST_TRENDS = 6
_INDICES = ("beta_median", "beta_min", "beta_max")


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each code, check and case."""
    rows = [
        key
        | {
            "designs": len(own),
            "beta_median": own["beta"].median(),
            "beta_min": own["beta"].min(),
            "beta_max": own["beta"].max(),
            **({"beta_robust_median": own["beta_robust"].median()} if "beta_robust" in own else {}),
            "pf_mean": own["pf"].mean(),
            "below_target": (own["beta"] < target_of(result, key["check"])).mean(),
            "not_converged": not_converged(own),
            "period": result.attrs["period"],
            "target_beta": target_of(result, key["check"]),
        }
        for key, own in by_case(result, designs(result))
    ]
    return pd.DataFrame(rows)


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {"indices.csv": long_table(result, "beta")}


def fill(page: Page, result: xr.Dataset) -> None:
    frame = designs(result)
    if frame.empty:
        page.findings([NO_INDEX])
        return
    page.findings(findings(result, frame))
    _overview(page, result, frame)
    _trends(page, result, frame)
    _failure_modes(page, result, frame)
    _loads(page, result, frame)
    _accuracy(page, frame)


def _varies(frame: pd.DataFrame, name: str) -> bool:
    return name in frame and frame[name].nunique() > 1


def _facet(frame: pd.DataFrame) -> list[str]:
    """The member's trait that most deserves panels of its own."""
    traits = ("fibre", "product", "member")
    return [name for name in traits if _varies(frame, name) and frame[name].nunique() <= 4][:1]


def _overview(page: Page, result: xr.Dataset, frame: pd.DataFrame) -> None:
    page.heading("How reliable the designs are")
    split = next((name for name in ("state", "bars") if _varies(frame, name)), None)
    rows = ranked(frame)
    if split == "state":
        rows = with_headline_bars(rows)
    loads = (under_loads if split == "bars" else setting)(result, frame)
    page.figure(
        "indices",
        figures.ranges(result, rows, split),
        f"The index of every design {loads}: {RANGE_KEY}.",
    )
    table = summary(result).drop(columns=["period", "not_converged", "target_beta"])
    table = titled(result, table)
    names = dict(zip(_INDICES, ("median β", "least β", "largest β"), strict=True))
    names |= {"pf_mean": "mean pf", "below_target": "below target", "combinations": "loads"}
    formats = {names[name]: ".2f" for name in _INDICES} | {"mean pf": ".1e", "below target": ".0%"}
    names["beta_robust_median"] = robust = "median β, robust fit"
    formats[robust] = ".2f"
    caption = "The indices of each code and check. indices.csv has every design."
    page.table("summary", table.rename(columns=names), caption, formats, folded=len(table) > 16)


def _distinct_panels(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the rows for new FRP of a check on which ageing has no effect to speak of."""
    if not _varies(frame, "bars"):
        return frame
    means = frame[np.isfinite(frame["beta"])].groupby(["check", "bars"])["beta"].mean().unstack()
    alike = means.index[(means["new"] - means["aged"]).abs() < 0.02]
    return frame[~(frame["check"].isin(alike) & (frame["bars"] == "new"))]


def _trends(page: Page, result: xr.Dataset, frame: pd.DataFrame) -> None:
    rows = _distinct_panels(as_built(ranked(frame)))
    candidates = dict.fromkeys([*_LEADING, *stored(result, "trend_axes", [])])
    numeric = [x for x in candidates if _varies(rows, x) and rows[x].dtype.kind in "iuf"]
    if numeric:
        page.heading("What moves the index")
    for x in numeric[:_MOST_TRENDS]:
        shown = rows if x in _LEADING else headline(frame)
        page.figure(
            f"beta-against-{x}",
            figures.trend(result, shown, x, ["check", "bars"], _facet(frame)),
            f"The index against {axis_label(x)}, {under_loads(result, frame)}. Each point is "
            "the median over the study's other axes.",
        )


def _failure_modes(page: Page, result: xr.Dataset, frame: pd.DataFrame) -> None:
    rows = as_built(ranked(frame))
    rows = rows[rows["mode"] != ""]
    if rows.empty:
        return
    page.heading("Failure modes")
    panels = [name for name in ["check"] if _varies(rows, name)] or _facet(rows)
    caption = "The failure mode that each code's design equations predict."
    page.figure("design-modes", figures.design_modes(result, rows, panels), caption)
    if "rupture_share" in rows and _varies(rows := rows.dropna(subset="rupture_share"), "rho"):
        page.figure(
            "true-modes",
            figures.trend(result, rows, "rho", ["check", "bars"], _facet(rows), "rupture_share"),
            "How the members would really fail: the share of the probability of failure that is "
            "rupture of the bars, as a mean over the study's other axes. The rest is crushing.",
        )


def _loads(page: Page, result: xr.Dataset, frame: pd.DataFrame) -> None:
    if not _varies(frame, "combinations"):
        return
    page.heading("Own loads and common loads")
    bars = headline_value(result, frame, "bars")
    page.figure(
        "loads",
        figures.ranges(result, with_headline_bars(as_built(frame)), "combinations"),
        f"The indices with {bars} FRP under each set of loads. A set fixes both the load factors "
        "and the load statistics; only a common set compares the resistance rules alone.",
    )


def _accuracy(page: Page, frame: pd.DataFrame) -> None:
    page.heading("How good the numbers are")
    rows = [
        {
            "method": key["method"],
            "designs": len(own),
            "median error of β": own["beta_error"].median(),
            "largest error of β": own["beta_error"].max(),
            "median evaluations": int(own["evaluations"].median()),
            "not converged": not_converged(own),
        }
        for key, own in groups(frame, ["method"])
    ]
    caption = (
        "Standard errors from sampling. FORM and SORM have none, and their approximation is not "
        "measured. The assumptions below matter far more than either."
    )
    formats = {"median error of β": ".3f", "largest error of β": ".3f"}
    page.table("accuracy", pd.DataFrame(rows), caption, formats)
