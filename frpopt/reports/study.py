"""Writes the summary and the report of any study's result."""

from importlib import import_module
from pathlib import Path

import matplotlib as mpl
import pandas as pd
import xarray as xr

from frpopt.files.attributes import stored
from frpopt.files.export import write_table
from frpopt.reports.page import Page
from frpopt.reports.results import caveats_by_title
from frpopt.reports.style import RC


def write_report(result: xr.Dataset, folder: Path) -> Path:
    """Writes summary.csv and report.html, and returns the report's path."""
    kind = import_module(f"frpopt.reports.{result.attrs['analysis'].replace('-', '_')}")
    further = kind.files(result) if hasattr(kind, "files") else {}
    for name, table in {"summary.csv": kind.summary(result), **further}.items():
        write_table(table, folder / name)
    with mpl.rc_context(RC):
        page = Page(result.attrs["title"])
        kind.fill(page, result)
        page.footnotes(caveats_by_title(result))
        _assumptions(page, result)
        page.warnings(stored(result, "warnings", []))
        return page.save(folder)


def _assumptions(page: Page, result: xr.Dataset) -> None:
    page.heading("Assumptions")
    page.bullets([*stored(result, "method", []), *_provenance(result)])
    if statistics := stored(result, "assumptions"):
        caption = (
            "Random variables. Bias is mean over nominal. An entry is fitted to tests, published "
            "(read in the source named), unconfirmed (not checked against it), assumed, or given "
            "by the study."
        )
        formats = {"bias": ".3f", "COV": ".3f"}
        page.table("assumptions", pd.DataFrame(statistics), caption, formats)
    if factors := stored(result, "factors"):
        caption = "The factors of each code, with their sources."
        page.table("factors", pd.DataFrame(factors), caption, folded=True)


def _provenance(result: xr.Dataset) -> list[str]:
    if "study" not in result.attrs:
        return []
    seed = stored(result, "study")["seed"]
    return [f"The seed is {seed}. result.nc holds the whole study, and `frpopt rerun` repeats it."]
