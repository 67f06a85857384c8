"""The report of a service-life study."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.files.attributes import stored
from frpopt.reports.indices import (
    CASES,
    NO_INDEX,
    by_case,
    designs,
    headline,
    not_converged,
    under_loads,
)
from frpopt.reports.page import Page
from frpopt.reports.results import long_table, titled
from frpopt.reports.service_life import figures
from frpopt.reports.service_life.findings import at_end, findings
from frpopt.reports.style import axis_label

_MOST_PANELS = 4
_TITLES = {
    "combinations": "loads",
    "beta_first_year": "β, first year",
    "beta_median": "β, whole life",
    "beta_min": "least β",
    "beta_yearly": "β, last year alone",
    "beta_new": "β, never aged",
    "beta_aged": "β, aged from the start",
    "years_above_target_min": "fewest years on target",
    "below_target": "below target",
    "creep_share": "creep's share",
}


def summary(result: xr.Dataset) -> pd.DataFrame:
    """A row for each code, check and case: medians over its designs, at the end of the life."""
    rows = []
    for key, own in by_case(result, designs(result)):
        end = at_end(own)
        medians = ("beta_yearly", "beta_new", "beta_aged", "creep_share")
        rows.append(
            key
            | {
                "designs": len(end),
                "beta_first_year": own.loc[own["year"] == 1, "beta"].median(),
                "beta_median": end["beta"].median(),
                "beta_min": end["beta"].min(),
                **{name: end[name].median() for name in medians if name in end},
                "years_above_target_min": end["years_above_target"].min(),
                "below_target": (end["beta"] < result.attrs["target_beta"]).mean(),
                "not_converged": not_converged(end),
                "period": result.attrs["period"],
                "target_beta": result.attrs["target_beta"],
            }
        )
    return pd.DataFrame(rows)


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    return {"indices.csv": long_table(result, "beta")}


def fill(page: Page, result: xr.Dataset) -> None:
    frame = designs(result)
    if frame.empty:
        page.findings([NO_INDEX])
        return
    page.findings(findings(result, frame))
    main = headline(frame)
    page.heading("The index against time")
    page.figure(
        "index-against-time",
        figures.both_indices(result, main),
        f"The median design of each code, {under_loads(result, frame)}. Left: "
        "failure at any time since new, against the target for the whole life. Right: failure "
        "within one year, against the same target spread evenly over the years. Where "
        "nothing ages the yearly index rises, since the weakest members have already failed.",
    )
    _table(page, result)
    _by_design(page, result, main)
    _causes(page, result, main)
    _accuracy(page, frame)


def _table(page: Page, result: xr.Dataset) -> None:
    table = summary(result).drop(columns=["period", "not_converged", "target_beta"])
    table = titled(result, table)
    formats = {title: ".2f" for name, title in _TITLES.items() if name.startswith("beta")}
    formats |= {"fewest years on target": ".0f", "below target": ".0%", "creep's share": ".0%"}
    caption = "Medians over the designs, unless said. indices.csv has every design and year."
    page.table("summary", table.rename(columns=_TITLES), caption, formats, folded=len(table) > 16)


def _by_design(page: Page, result: xr.Dataset, main: pd.DataFrame) -> None:
    candidates = dict.fromkeys(["fibre", "rho", *stored(result, "trend_axes", [])])
    skipped = {*CASES, "year"}
    varied = [x for x in candidates if x in main and x not in skipped and main[x].nunique() > 1]
    if varied:
        page.heading("Which designs age")
    for x in varied[:_MOST_PANELS]:
        page.figure(
            f"time-by-{x}",
            figures.by_trait(result, main, x),
            f"The cumulative index by {axis_label(x)}: the median over the study's other axes.",
        )


def _causes(page: Page, result: xr.Dataset, main: pd.DataFrame) -> None:
    end = at_end(main)
    creeps = "creep_share" in main and main["creep_share"].notna().any()
    if creeps or not np.allclose(end["beta_new"], end["beta_aged"], atol=0.02):
        page.heading("What time costs")
        page.figure(
            "cost-of-ageing",
            figures.bounds(result, end),
            "The median index over the whole life, beside two direct analyses that leave out "
            "creep rupture: with FRP that never ages, and with FRP that has its final strength "
            "from the start.",
        )
    if creeps:
        page.figure(
            "creep-rupture",
            figures.creep(result, main.dropna(subset="creep_share")),
            "The share of the cumulative probability of failure that creep rupture adds, in the "
            "design where it is largest. The rest is overload.",
        )


def _accuracy(page: Page, frame: pd.DataFrame) -> None:
    page.heading("How good the numbers are")
    errors = {"cumulative": frame["beta_error"], "yearly": frame["beta_yearly_error"]}
    table = pd.DataFrame(
        {"index": name, "median error of β": error.median(), "largest error of β": error.max()}
        for name, error in errors.items()
    )
    end = at_end(frame)
    caption = (
        f"Standard errors from sampling, over all designs and years. Of {len(end):,} histories, "
        f"{int(end['converged'].astype(bool).sum()):,} converged. The assumptions below matter far "
        "more than these errors."
    )
    page.table("accuracy", table, caption, dict.fromkeys(table.columns[1:], ".3f"))
