"""The figures of a comparison."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from frpopt.core.arrays import Array
from frpopt.reports.comparison import tables
from frpopt.reports.indices import partial_codes
from frpopt.reports.reliability.figures import draw_range, panel_title
from frpopt.reports.results import code_title, groups, long_table
from frpopt.reports.style import (
    INK,
    PALETTE,
    axis_label,
    code_style,
    label_rows,
    legend_below,
    mark_target,
    panels,
    plain_log_axis,
    wrapped_panels,
)

_FILLS = ("#9ecae1", "#2b6ca3", "#d55e00", "#f0c05a", "#c4c9cf", "#7a5195", "#009e73", "#ffffff")
_HATCHES = ("", "", "///", "", "", "\\\\\\", "..", "")
_MOST_ACROSS = 3


def _stack(axes: Axes, table: pd.DataFrame) -> None:
    """A bar for each row, with what is negative to the left of zero."""
    right, left = np.zeros((2, len(table)))
    for number, name in enumerate(table):
        size, look = table[name].fillna(0).to_numpy(), number % len(_FILLS)
        style: dict[str, Any] = {
            "color": _FILLS[look],
            "hatch": _HATCHES[look],
            "edgecolor": "white",
        }
        start = np.where(size < 0, left, right)
        axes.barh(range(len(table)), size, 0.68, start, label=name, linewidth=0.5, **style)
        right, left = right + size.clip(min=0), left + size.clip(max=0)


def margins(result: xr.Dataset, frame: pd.DataFrame) -> Figure:
    """The parts of each code's margin, with a panel for each set of loads and check."""
    codes = list(frame["code"].unique())
    cases = [
        (check | loads, own)
        for loads, rows in groups(frame, ["combinations"])
        for check, own in groups(rows, ["check"])
    ]
    across = int(np.clip(frame["check"].nunique(), 2, _MOST_ACROSS))
    figure, grid = wrapped_panels(len(cases), across, 1.1 + 0.32 * len(codes), sharey=True)
    for axes, (case, own) in zip(grid, cases, strict=True):
        _margin_bars(
            axes, tables.mean_parts(result, own).reindex(codes), partial_codes(result, own)
        )
        axes.set_title(panel_title(case))
        label_rows(axes, [code_title(result, code) for code in codes])
    low, high = min(axes.dataLim.x0 for axes in grid), max(axes.dataLim.x1 for axes in grid)
    roomy = high - low < 4 / across
    steps = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, *((1.5, 3) if roomy else ()))
    ticks = [tick for tick in sorted(steps) if low - 0.03 < np.log(tick) < high]
    for axes in grid:
        axes.set_xticks(np.log(ticks), [f"×{tick:g}" for tick in ticks])
        axes.set(
            xlim=(low - 0.03, high + 0.08 * across * (high - low)), xlabel="margin (log scale)"
        )
    legend_below(figure)
    return figure


def _margin_bars(axes: Axes, table: pd.DataFrame, partial: Sequence[str]) -> None:
    _stack(axes, table)
    totals = table.sum(axis=1, min_count=1)
    axes.plot(
        totals, range(len(table)), "D", label="the whole margin", color=INK, mec="white", ms=7
    )
    for y, (code, total) in enumerate(totals.items()):
        if np.isfinite(total):
            text = f"{np.exp(total):.2f}{'†' if code in partial else ''}"
            end = table.iloc[y].clip(lower=0).sum()
            axes.annotate(text, (end, y), (7, 0), textcoords="offset points", va="center")
    axes.axvline(0, color=INK, linewidth=0.9)


def resistance_map(result: xr.Dataset, rows: pd.DataFrame, cells: pd.DataFrame) -> Figure:
    """For each code, its median relative resistance in each cell of one or two traits."""
    x, *y = cells.columns
    keys = [cells[y[0]] if y else pd.Series("", rows.index), cells[x]]
    orders = [np.sort(k.dropna().unique()) if k.dtype.kind in "iuf" else k.unique() for k in keys]
    codes = groups(rows, ["code"])
    figure, grid = wrapped_panels(len(codes), _MOST_ACROSS, 1.0 + 0.3 * len(orders[0]), sharey=True)
    reach = float(np.exp(max(np.log(rows["relative_resistance"]).abs().quantile(0.98), 0.2)))
    for axes, (key, own) in zip(grid, codes, strict=True):
        medians = own["relative_resistance"].groupby(keys).median().unstack()
        values = medians.reindex(index=orders[0], columns=orders[1]).to_numpy(float)
        axes.imshow(values, "RdBu_r", LogNorm(1 / reach, reach), aspect="auto", origin="lower")
        for (row, column), value in np.ndenumerate(values):
            colour = "white" if abs(np.log(value)) > 0.6 * np.log(reach) else INK
            text, size = "" if np.isnan(value) else f"{value:.2f}", min(9, 48 / len(orders[1]) + 1)
            axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=size)
        labels = _ticks(x, orders[1])
        slant = 30 if len(" ".join(labels)) > 32 else 0
        axes.set_xticks(
            range(len(labels)), labels, rotation=slant, ha="right" if slant else "center"
        )
        axes.set_yticks(range(len(orders[0])), _ticks("".join(y), orders[0]))
        axes.set(title=code_title(result, str(key["code"])), xlabel=axis_label(x))
        axes.grid(False)
    for axes in grid[::_MOST_ACROSS]:
        axes.set_ylabel(axis_label(y[0]) if y else "")
    return figure


def _ticks(name: str, values: Array) -> list[str]:
    if name.startswith("rho"):
        return [f"{100 * value:.2g}%" for value in np.asarray(values, float)]
    return [f"{v:,.0f}" if isinstance(v, float) and v >= 1e3 else _short(v) for v in values]


def _short(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def _spread(axes: Axes, rows: pd.DataFrame, codes: Sequence[str], column: str) -> None:
    for y, code in enumerate(codes):
        values = rows.loc[(rows["code"] == code) & np.isfinite(rows[column]), column]
        if len(values):
            colour = code_style(code)["color"]
            draw_range(axes, values, y, colour)
            axes.plot(values.median(), y, "o", ms=7, mfc=colour, mec=INK, mew=0.8)


def needs(result: xr.Dataset, rows: pd.DataFrame) -> Figure:
    """For one check: how much each code needs, what governs, and the index reached."""
    codes = list(rows["code"].unique())
    figure, ((amount, governing, index),) = panels(1, 3, 1.2 + 0.3 * len(codes), sharey=True)
    _spread(amount, rows, codes, "needed_relative")
    alone = rows.groupby("code")["needed_for_strength_relative"].agg(tables.median).reindex(codes)
    label = f"for {rows['check'].iloc[0]} alone"
    amount.plot(alone, range(len(codes)), "|", ms=11, mew=1.6, color=INK, label=label)
    amount.axvline(1, color=INK, linewidth=0.9)
    amount.set(title="amount needed", xlim=(0, None))
    amount.set_xlabel(f"over that of {code_title(result, result.attrs['relative_to'])}")

    reasons = rows["governing"].replace("", "nothing: the least tried")
    reasons = reasons.where(rows["needed"].notna(), "no amount is enough")
    common = reasons.value_counts().index[: len(_FILLS) - 2]
    shares = pd.crosstab(rows["code"], reasons.where(reasons.isin(common), "other checks"))
    shares = shares[shares.sum().sort_values(ascending=False).index]
    _stack(governing, shares.div(shares.sum(axis=1), axis=0).reindex(codes))
    governing.set(title="what governs", xlabel="share of designs", xlim=(0, 1))
    governing.xaxis.set_major_formatter(PercentFormatter(1))

    _spread(index, rows, codes, "beta_sized")
    mark_target(index, result.attrs["target_beta"], vertical=True)
    index.set(title="index reached", xlabel=axis_label("beta"))
    for axes in (amount, governing, index):
        label_rows(axes, [code_title(result, code) for code in codes])
    legend_below(figure)
    return figure


def twins(result: xr.Dataset, rows: pd.DataFrame) -> Figure:
    """The median index of each code's members beside that of their steel twins."""
    medians = rows.groupby("code", sort=False)[["beta", "beta_steel"]].median()
    figure, ((axes,),) = panels(1, 1, 0.9 + 0.3 * len(medians))
    y = range(len(medians))
    axes.hlines(y, medians["beta_steel"], medians["beta"], color=PALETTE[-1], linewidth=1)
    axes.plot(medians["beta_steel"], y, "s", ms=7, mfc="white", mec=INK, label="steel twin")
    axes.plot(medians["beta"], y, "o", ms=7, color=PALETTE[0], mec=INK, label="FRP bars")
    mark_target(axes, result.attrs["target_beta"], vertical=True)
    axes.set_xlabel("median " + axis_label("beta"))
    label_rows(axes, [code_title(result, code) for code in medians.index])
    legend_below(figure)
    return figure


def tests(result: xr.Dataset) -> Figure:
    """The share of the tests below each multiple of the design resistance."""
    checks = groups(long_table(result, "test_ratio").dropna(subset="test_ratio"), ["check"])
    figure, grid = panels(1, len(checks), 3.4, sharey=True)
    for axes, (key, rows) in zip(grid[0], checks, strict=True):
        for part, own in groups(rows, ["code"]):
            code, ratios = str(part["code"]), np.sort(own["test_ratio"])
            shares = np.arange(1, len(ratios) + 1) / len(ratios)
            style = code_style(code) | {"markevery": 0.12, "label": code_title(result, code)}
            axes.plot(ratios, shares, **style)
        axes.axvline(1, color=INK, linewidth=0.9)
        axes.set(title=panel_title(key), xscale="log", yscale="log")
        axes.set_xlabel("test / design resistance")
        plain_log_axis(axes.xaxis)
        plain_log_axis(axes.yaxis)
        axes.yaxis.set_major_formatter(lambda value, _: f"{100 * value:g}%")
    grid[0, 0].set_ylabel("share of tests with a lower ratio")
    legend_below(figure, 3)
    return figure
