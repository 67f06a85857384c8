"""The figures of a service-life study."""

from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from frpopt.core.columns import COLUMNS
from frpopt.reports.results import code_title, groups
from frpopt.reports.style import (
    INK,
    axis_label,
    code_style,
    label_rows,
    legend_below,
    mark_target,
    panels,
)

_MOST_ACROSS = 4
_BOUNDS: dict[str, tuple[str, dict[str, Any]]] = {
    "beta_new": ("never aged", {"marker": "o", "mfc": "white"}),
    "beta_aged": ("aged from the start", {"marker": "|", "mew": 1.6, "ms": 13}),
    "beta": ("ageing through the life", {"marker": "D", "mfc": INK, "ms": 5}),
}


def _against_time(
    axes: Axes, result: xr.Dataset, rows: pd.DataFrame, y: str, over_designs: str = "median"
) -> None:
    """A line for each code."""
    for key, own in groups(rows, ["code"]):
        code = str(key["code"])
        middle = own.groupby("year")[y].agg(over_designs)
        style: dict[str, Any] = {**code_style(code), "label": code_title(result, code)}
        step = max(len(middle) // 10, 1)
        axes.plot(middle.index, middle.to_numpy(), markevery=slice(step - 1, None, step), **style)
    axes.set_xlim(0, 1.02 * rows["year"].max())


def both_indices(result: xr.Dataset, frame: pd.DataFrame) -> Figure:
    checks = groups(frame, ["check"])
    figure, grid = panels(len(checks), 2, 3.5, sharex=True, sharey=True)
    for (cumulative, yearly), (key, rows) in zip(grid, checks, strict=True):
        _against_time(cumulative, result, rows, "beta")
        _against_time(yearly, result, rows, "beta_yearly")
        mark_target(cumulative, result.attrs["target_beta"])
        spread = result.attrs["target_beta_yearly"]
        label = f"target for one year, β = {spread:.3g}"
        yearly.axhline(spread, color=INK, linewidth=0.9, linestyle=(0, (8, 3)), label=label)
        cumulative.set(title=f"{key['check']}, cumulative", ylabel=axis_label("beta"))
        yearly.set(title=f"{key['check']}, yearly")
    for axes in grid[-1]:
        axes.set_xlabel("age (years)")
    legend_below(figure)
    return figure


def _classes(values: pd.Series) -> pd.Series:
    """At most four labels in order: the values themselves, or ranges of them."""
    name = str(values.name)
    if values.dtype.kind not in "iuf":
        return values.astype(str).where(values.isin(values.unique()[:_MOST_ACROSS]), "the rest")
    unit = COLUMNS[name].unit if name in COLUMNS else ""

    def shown(value: float) -> str:
        return f"{100 * value:.3g}%" if name.startswith("rho") else f"{value:.4g}"

    ranks = values.rank(method="dense") - 1
    bands = values.groupby(ranks * _MOST_ACROSS // max(values.nunique(), _MOST_ACROSS))
    ends = zip(bands.transform("min"), bands.transform("max"), strict=True)
    spans = [" to ".join(dict.fromkeys(map(shown, pair))) for pair in ends]
    label = "ρ" if name == "rho" else name.replace("_", " ")
    return pd.Series([f"{label} {span} {unit}".strip() for span in spans], values.index)


def by_trait(result: xr.Dataset, frame: pd.DataFrame, x: str) -> Figure:
    frame = frame.dropna(subset=x).sort_values(x, kind="stable")
    frame = frame.assign(panel=_classes(frame[x]))
    checks, labels = groups(frame, ["check"]), list(frame["panel"].unique())
    figure, grid = panels(len(checks), len(labels), 3.0, sharex=True, sharey=True)
    for line, (key, rows) in zip(grid, checks, strict=True):
        for part, own in groups(rows, ["panel"]):
            axes = line[labels.index(part["panel"])]
            _against_time(axes, result, own, "beta")
            mark_target(axes, result.attrs["target_beta"])
            axes.set_title(str(part["panel"]))
        line[0].set_ylabel(f"cumulative β, {key['check']}")
    for axes in grid[-1]:
        axes.set_xlabel("age (years)")
    legend_below(figure)
    return figure


def bounds(result: xr.Dataset, end: pd.DataFrame) -> Figure:
    codes, checks = list(end["code"].unique()), groups(end, ["check"])
    figure, grid = panels(1, len(checks), 1.2 + 0.35 * len(codes), sharex=True, sharey=True)
    for axes, (key, rows) in zip(grid[0], checks, strict=True):
        medians = rows.groupby("code")[list(_BOUNDS)].median().reindex(codes)
        places, colours = range(len(codes)), [code_style(code)["color"] for code in codes]
        axes.hlines(places, medians.min(axis=1), medians.max(axis=1), colours, linewidth=3)
        for name, (label, mark) in _BOUNDS.items():
            axes.plot(medians[name], places, linestyle="none", mec=INK, label=label, **mark)
        mark_target(axes, result.attrs["target_beta"], vertical=True)
        axes.set(title=str(key["check"]), xlabel=axis_label("beta"))
        label_rows(axes, [code_title(result, code) for code in codes])
    legend_below(figure)
    return figure


def creep(result: xr.Dataset, frame: pd.DataFrame) -> Figure:
    checks = groups(frame, ["check"])
    figure, grid = panels(1, len(checks), 3.0, sharey=True)
    for axes, (key, rows) in zip(grid[0], checks, strict=True):
        _against_time(axes, result, rows, "creep_share", "max")
        axes.set(title=str(key["check"]), xlabel="age (years)", ylim=(-0.04, 1.04))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    grid[0, 0].set_ylabel("failures that are creep ruptures")
    legend_below(figure)
    return figure
