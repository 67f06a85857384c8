"""The report of a comparison of codes."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.core.wording import listing
from frpopt.files.attributes import stored
from frpopt.reports.comparison import figures, tables
from frpopt.reports.comparison.findings import findings
from frpopt.reports.comparison.tables import summary
from frpopt.reports.indices import NO_INDEX, headline, partial_codes, setting, with_headline_bars
from frpopt.reports.page import Page
from frpopt.reports.reliability.figures import RANGE_KEY, ranges
from frpopt.reports.results import code_title, groups, long_table, titled

__all__ = ["files", "fill", "summary"]

_PARTS = {
    "characteristic values": "the code designs with specified values, which lie below the means",
    "material factors": "its material, environmental and member factors",
    "failure-mode rules": "what it adds where the bars rupture, or the failure is brittle",
    "bias of the equation": "the mean true resistance over its nominal equation at mean values",
    "loads": "the factored load effect over the mean of the largest in the period",
    "ageing": "the resistance that the FRP's loss of strength takes away",
    "unused resistance": "the design resistance over the factored load effect",
}


def files(result: xr.Dataset) -> dict[str, pd.DataFrame]:
    found = {"designs.csv": tables.designs(result)}
    if "test_ratio" in result:
        ratios = long_table(result[["test_ratio", "test_id", "test_sound"]], "test_ratio")
        found["test-ratios.csv"] = ratios.dropna(subset="test_ratio")
    return found


def fill(page: Page, result: xr.Dataset) -> None:
    frame = tables.designs(result)
    if frame.empty:
        page.findings([NO_INDEX])
        return
    page.findings(findings(result, frame))
    main, where = headline(frame), setting(result, frame)
    _margins(page, result, with_headline_bars(frame))
    _maps(page, result, main)
    _indices(page, result, main, where)
    _needs(page, result, main[main["reinforcement"] != ""], where)
    if "test_ratio" in result:
        _tests(page, result)


def _margins(page: Page, result: xr.Dataset, rows: pd.DataFrame) -> None:
    parts = tables.parts(result)
    if (rows := rows.dropna(subset=parts)).empty:
        return
    page.heading("Where each margin comes from")
    partial = any(partial_codes(result, own) for _, own in groups(rows, ["check"]))
    page.figure(
        "margins",
        figures.margins(result, rows),
        "Mean true resistance over mean load effect, as a geometric mean over the designs. The "
        "parts multiply to the whole; one to the left of ×1 takes margin away."
        + (" † Of only some of the members." if partial else ""),
    )
    page.bullets(f"{part.capitalize()}: {_PARTS[part]}." for part in parts)
    keys = [key for key in ("check", "combinations", "code") if key in rows]
    logs = rows.groupby(keys, sort=False)[parts].mean()
    table = np.exp(logs.assign(margin=logs.sum(axis=1))).reset_index()
    table = table.sort_values(keys[:-1], kind="stable").rename(columns={"combinations": "load set"})
    formats = dict.fromkeys([*parts, "margin"], ".2f")
    caption = "The parts as factors. designs.csv has their logarithms for every design."
    page.table("margins", titled(result, table), caption, formats, folded=True)


def _maps(page: Page, result: xr.Dataset, main: pd.DataFrame) -> None:
    reference = result.attrs["relative_to"]
    others = main[(main["code"] != reference) & (main["relative_resistance"] > 0)]
    if others.empty:
        return
    title = code_title(result, reference)
    page.heading(f"Design resistance relative to {title}")
    for key, rows in groups(others, ["check"]):
        if len((cells := tables.map_cells(result, rows)).columns):
            page.figure(
                f"resistance-{key['check']}",
                figures.resistance_map(result, rows, cells),
                f"In {key['check']}: the factored action that each code allows, over that of "
                f"{title}, as the median over any other axes. In blue, the code allows less.",
            )
    spread = others.groupby(["check", "code"], sort=False)["relative_resistance"]
    table = spread.agg(least="min", median="median", largest="max").reset_index()
    table = titled(result, table.sort_values("check", kind="stable"))
    formats = dict.fromkeys(["least", "median", "largest"], ".2f")
    caption = f"Design resistance over that of {title}."
    page.table("relative-resistance", table, caption, formats, folded=len(table) > 6)


def _indices(page: Page, result: xr.Dataset, main: pd.DataFrame, where: str) -> None:
    page.heading("The index under own and common loads")
    page.figure(
        "indices",
        ranges(result, tables.by_load_set(result, main), "combinations"),
        f"The index of every design: {RANGE_KEY}. A set of loads fixes both the load factors and "
        "the load statistics, so only the common set ranks the rules for resistance.",
    )
    if "beta_steel" not in main:
        return
    if (rows := main[np.isfinite(main["beta_steel"]) & np.isfinite(main["beta"])]).empty:
        return
    page.heading("Beside steel")
    capped = rows["steel_capped"].astype(bool).mean()
    parents = "; ".join(dict.fromkeys(stored(result, "parents").values()))
    page.figure(
        "steel-twins",
        figures.twins(result, rows),
        f"Flexure {where}, beside the same sections with steel bars under the parent codes "
        f"({parents}), which were not checked against their text."
        + (
            f" {max(capped, 0.01):.0%} of the twins bear lower loads to stay ductile."
            if capped
            else ""
        ),
    )


def _needs(page: Page, result: xr.Dataset, main: pd.DataFrame, where: str) -> None:
    if main.empty:
        return
    page.heading("Reinforcement for the same load")
    reference = code_title(result, result.attrs["relative_to"])
    loads = {
        "member": "the loads or actions that the study gives it",
        "reference": f"the nominal loads that {reference} just allows it, where it has no loads",
    }
    used = listing(loads[name] for name in main["sized_for"].unique())
    page.text(f"Each code sizes each member for {used}, {where}.")
    for key, rows in groups(main, ["check"]):
        what = listing(dict.fromkeys(rows["reinforcement"].map(tables.MATERIALS)))
        page.figure(
            f"needs-{key['check']}",
            figures.needs(result, rows),
            f"The {what} that resist {key['check']}, sized for every check that more of them can "
            f"satisfy, and the index in {key['check']}: {RANGE_KEY}.",
        )
    if len(loose := tables.loose_ends(main)):
        caption = (
            "What sizing leaves open: checks that some sized members fail, which need another "
            "layout or section, and checks for which the members lack columns."
        )
        page.table("needs-left-open", titled(result, loose), caption)
    caption = "What each member needs. A dash means that no amount is enough for the check named."
    page.table(
        "needs", tables.needs_table(result, main), caption, {"β reached": ".2f"}, folded=True
    )


def _tests(page: Page, result: xr.Dataset) -> None:
    page.heading("Tests below the design resistance")
    caption = (
        "Tests to the left of 1 failed under a load that the code would have allowed as factored."
    )
    page.figure("tests", figures.tests(result), caption)
    page.table(
        "tests",
        titled(result, tables.tests_table(result)),
        "Each code counts the tests that it gives a resistance. Sound tests are neither repeats "
        "nor suspect. Their bound is one-sided at 95%, and takes them as independent, which tests "
        "of one series are not.",
        {"share": ".1%", "least ratio": ".2f", "sound, share at most": ".1%"},
    )
