"""The figures of a reliability study."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from frpopt.reports.results import binned, code_title, groups, quantile, target_of
from frpopt.reports.style import (
    FAINT,
    INK,
    MUTED,
    axis_label,
    code_style,
    label_rows,
    legend_below,
    mark_target,
    panels,
    plain_log_axis,
    wrapped_panels,
)

RANGE_KEY = "the whole range (thin line), the middle half (thick line) and the median (mark)"
_WORDS = {"bars": "{} FRP", "state": "{} strengthening", "combinations": "{} loads"}
_MODE_FILLS = {"crushing": (FAINT, ""), "rupture": (MUTED, ""), "debonding": ("white", "///")}


def panel_title(key: dict[str, object]) -> str:
    return ", ".join(_WORDS.get(name, "{}").format(value) for name, value in key.items())


def draw_range(axes: Axes, values: pd.Series, y: float, colour: str) -> None:
    """The lines of `RANGE_KEY`. The caller marks the median."""
    for ends, width in (((0, 1), 0.9), ((0.25, 0.75), 4)):
        reach = [quantile(values, end) for end in ends]
        axes.plot(reach, [y, y], color=colour, linewidth=width, solid_capstyle="butt")


def ranges(result: xr.Dataset, frame: pd.DataFrame, split: str | None) -> Figure:
    """For each check, the spread of each code's indices; side by side for the values of `split`."""
    codes, checks = list(frame["code"].unique()), groups(frame, ["check"])
    kinds = list(frame[split].unique()) if split else [None]
    height = 0.9 + len(codes) * (0.2 + 0.14 * len(kinds))
    figure, grid = wrapped_panels(len(checks), 3, height, sharey=True)
    for axes, (key, rows) in zip(grid, checks, strict=True):
        for part, own in groups(rows[np.isfinite(rows["beta"])], ["code", split or ""]):
            place = kinds.index(part.get(split or ""))
            y = codes.index(part["code"]) + 0.3 * (place - (len(kinds) - 1) / 2)
            colour = code_style(str(part["code"]))["color"]
            draw_range(axes, own["beta"], y, colour)
            axes.plot(own["beta"].median(), y, **_median_mark(place, len(kinds), colour))
        for place, kind in enumerate(kinds if split else ()):
            label = panel_title({str(split): kind})
            axes.plot([], [], label=label, **_median_mark(place, len(kinds), INK))
        mark_target(axes, target_of(result, key.get("check")), vertical=True)
        axes.set(title=panel_title(key), xlabel=axis_label("beta"))
        label_rows(axes, [code_title(result, code) for code in codes])
    legend_below(figure)
    return figure


def _median_mark(place: int, count: int, colour: str) -> dict[str, Any]:
    face = colour if place == count - 1 else "white"
    shape = "oDs^v"[(count - 1 - place) % 5] if count > 2 else "o"
    return {"marker": shape, "ms": 7, "mfc": face, "mec": INK, "mew": 0.8, "linestyle": "none"}


def trend(
    result: xr.Dataset,
    frame: pd.DataFrame,
    x: str,
    down: Sequence[str],
    across: Sequence[str],
    y: str = "beta",
) -> Figure:
    """The median of `y` against `x`: a line for each code, in a grid of panels."""
    frame = frame[frame[x].notna()]
    frame = frame.assign(**{x: binned(frame[x])})
    rows = groups(frame, down)
    columns = [key for key, _ in groups(frame, across)]
    figure, grid = panels(len(rows), len(columns), 2.5, sharex=True)
    for line, (row_key, row) in zip(grid, rows, strict=True):
        for column_key, panel in groups(row, across):
            axes = line[columns.index(column_key)]
            axes.set_title(panel_title(row_key | column_key))
            for key, own in groups(panel, ["code"]):
                code = str(key["code"])
                middle = own.groupby(x)[y].agg("median" if y == "beta" else "mean")
                label = code_title(result, code)
                axes.plot(middle.index, middle.to_numpy(), label=label, **code_style(code))
        for axes in line:
            if axes is not line[0]:
                axes.sharey(line[0])
            if y == "beta":
                mark_target(axes, target_of(result, row["check"].iloc[0]))
            else:
                axes.set_ylim(-0.04, 1.04)
                axes.yaxis.set_major_formatter(PercentFormatter(1))
        line[0].autoscale_view()
        line[0].set_ylabel(axis_label(y) if y == "beta" else "failures that are ruptures")
    wide = frame[x].min() > 0 and frame[x].max() / frame[x].min() >= 8 and not x.endswith("share")
    for axes in grid[-1]:
        axes.set_xlabel(axis_label(x))
        if wide:
            axes.set_xscale("log")
            plain_log_axis(axes.xaxis)
        elif frame[x].nunique() <= 6:
            axes.set_xticks(sorted(frame[x].unique()))
        if x.startswith("rho"):
            axes.xaxis.set_major_formatter(lambda value, _: f"{100 * value:.3g}%")
    legend_below(figure)
    return figure


def design_modes(result: xr.Dataset, frame: pd.DataFrame, across: Sequence[str]) -> Figure:
    """The share of designs in each failure mode, as each code predicts it."""
    codes, columns = list(frame["code"].unique()), groups(frame, across)
    figure, grid = panels(1, len(columns), 0.9 + 0.3 * len(codes), sharey=True)
    for axes, (key, rows) in zip(grid[0], columns, strict=True):
        shares = pd.crosstab(rows["code"], rows["mode"], normalize="index").reindex(codes).fillna(0)
        left = np.zeros(len(codes))
        for mode in shares:
            fill, hatch = _MODE_FILLS.get(mode, ("white", ".."))
            style = {"color": fill, "hatch": hatch, "edgecolor": INK, "linewidth": 0.6}
            axes.barh(range(len(codes)), shares[mode], 0.65, left, label=mode, **style)
            left = left + shares[mode].to_numpy()
        axes.set(title=panel_title(key), xlabel="share of designs")
        label_rows(axes, [code_title(result, code) for code in codes])
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(False)
    legend_below(figure)
    return figure
