"""The figures of a calibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from frpopt.analyses.calibration.diagnosis import IDLE
from frpopt.analyses.validation.estimates import CONFIDENCE
from frpopt.reports.calibration.cases import Case, mean_of, printed
from frpopt.reports.results import binned
from frpopt.reports.style import (
    FAINT,
    INK,
    MUTED,
    PALETTE,
    WIDTH,
    axis_label,
    label_rows,
    legend_below,
    panels,
    panels_across,
    plain_log_axis,
    wrapped_panels,
)

_PRESENT: dict[str, Any] = {"marker": "o", "ms": 7, "mfc": "white", "mec": INK, "ls": "none"}
_CALIBRATED: dict[str, Any] = _PRESENT | {"mfc": INK}
_BESIDE: dict[str, tuple[str, str]] = {
    "calibrated_robust": ("robust fit", "D"),
    "calibrated_new": ("new FRP", "^"),
    "design_value": ("design value", "x"),
}
_MOST_STATISTICS = 5


def overview(cases: Sequence[Case]) -> Figure:
    height = max(2.2, 0.9 + 0.45 * max(len(case.factors) for case in cases))
    figure, grid = panels(len(cases), 2, height)
    indices = pd.concat([case.situations[["beta_before", "beta", "target"]] for case in cases])
    finite = indices.to_numpy()[np.isfinite(indices.to_numpy())]
    edges = np.linspace(finite.min() - 0.1, finite.max() + 0.1, 31)
    for case, (left, right) in zip(cases, grid, strict=True):
        _factors(left, case)
        _indices(right, case, edges)
    legend_below(figure, 5)
    return figure


def _factors(axes: Axes, case: Case) -> None:
    factors, y = case.factors, np.arange(len(case.factors))
    axes.plot(factors["present"], y, label="present", **_PRESENT)
    axes.plot(factors["calibrated"], y, label="calibrated", **_CALIBRATED)
    if factors["calibrated_low"].notna().any():
        ends, label = (
            (factors["calibrated_low"], factors["calibrated_high"]),
            f"{CONFIDENCE:.0%} interval",
        )
        axes.hlines(y, *ends, color=MUTED, linewidth=3, zorder=1.8, label=label)
    for column, (label, marker) in _BESIDE.items():
        if factors[column].notna().any():
            axes.plot(factors[column], y + 0.24, marker, ms=5, color=MUTED, label=label)
    for place, (value, status) in enumerate(factors[["calibrated", "factor_status"]].to_numpy()):
        text = printed(value) + ("" if status == "ok" else f" ({status})")
        axes.annotate(text, (value, place), (0, 7), textcoords="offset points", ha="center")
    if factors["calibrated"].max() > 20 * factors["calibrated"].min() > 0:
        axes.set_xscale("log")
        plain_log_axis(axes.xaxis)
    axes.set_yticks(y, factors.index)
    axes.set(title=case.title, xlabel="factor", ylim=(len(y) - 0.45, -0.55), xmargin=0.15)
    axes.grid(False, axis="y")


def _indices(axes: Axes, case: Case, edges: np.ndarray) -> None:
    rows = case.situations
    before, after = (
        np.histogram(rows[name].fillna(np.inf), edges, weights=rows["weight"])[0]
        for name in ("beta_before", "beta")
    )
    axes.stairs(after, edges, fill=True, color=case.colour, alpha=0.55)
    axes.stairs([np.nan], edges[:2], fill=True, color=MUTED, alpha=0.55, label="indices after")
    axes.stairs(before, edges, color=INK, linewidth=1.1, label="indices before", zorder=2)
    targets = rows["target"].unique() if rows["target"].nunique() < 5 else [mean_of(rows, "target")]
    for target in targets:
        axes.axvline(target, color=INK, linewidth=1, linestyle="--", label="target")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.set(xlabel=axis_label("beta"), ylabel="share of situations")


def trend(cases: Sequence[Case], x: str) -> Figure:
    shown = [
        (case, check, rows)
        for case in cases
        for check, rows in case.situations.groupby(
            case.situations.get("check", lambda _: ""), sort=False
        )
    ]
    figure, grid = wrapped_panels(len(shown), panels_across(len(shown)), 2.9, sharey=True)
    for axes, (case, check, rows) in zip(grid, shown, strict=True):
        numeric = rows[x].dtype.kind in "iuf"
        by_x = list(rows.groupby(binned(rows[x]) if numeric else rows[x], sort=numeric))
        at = [value for value, _ in by_x] if numeric else list(range(len(by_x)))

        def means(name: str, by_x: Any = by_x) -> list[float]:
            return [mean_of(own, name) for _, own in by_x]

        low, high = ([own["beta"].agg(end) for _, own in by_x] for end in ("min", "max"))
        axes.vlines(at, low, high, color=case.colour, alpha=0.35, linewidth=7)
        line: dict[str, Any] = {"ls": "-" if numeric else "none", "ms": 6, "linewidth": 1.1}
        axes.plot(at, means("beta_before"), color=MUTED, label="before", **_PRESENT | line)
        axes.plot(at, means("beta"), color=INK, label="after", **_CALIBRATED | line)
        axes.plot(at, means("target"), color=INK, linewidth=1, linestyle="--", label="target")
        if not numeric:
            labels = [_cut(str(value)) for value, _ in by_x]
            slanted: Any = {"rotation": 25, "ha": "right"} if len("".join(labels)) > 30 else {}
            axes.set_xticks(at, labels, **slanted)
        axes.set(title=", ".join(filter(None, [case.title, check])), xmargin=0.1)
        axes.set(xlabel=axis_label(x) if numeric else "", ylabel=axis_label("beta"))
    legend_below(figure)
    return figure


def _each_factor(cases: Sequence[Case]) -> list[tuple[Case, str]]:
    return [(case, name) for case in cases for name in case.factors.index]


def profiles(cases: Sequence[Case]) -> Figure:
    shown = _each_factor(cases)
    figure, grid = wrapped_panels(len(shown), panels_across(len(shown)), 2.4)
    for axes, (case, name) in zip(grid, shown, strict=True):
        own, factor = case.data.sel(factor=name), case.factors.loc[name]
        at, miss = own["landscape_at"].to_numpy(), np.sqrt(own["landscape"].to_numpy())
        axes.plot(at, miss, color=case.colour)
        if (broken := own["landscape_breach"].to_numpy() > 0).any():
            across = axes.get_xaxis_transform()
            axes.fill_between(
                at, 0, 1, broken, color=FAINT, transform=across, label="floor not met"
            )
        least = np.sqrt(case.stages.loc["calibrated", "objective"])
        axes.plot(factor["calibrated"], least, label="calibrated", clip_on=False, **_CALIBRATED)
        axes.axvline(factor["present"], color=MUTED, linewidth=1, linestyle=":", label="present")
        axes.set(title=case.title, xlabel=name, ylabel="typical miss in β", ylim=(0, None))
    legend_below(figure)
    return figure


def surfaces(shown: Sequence[tuple[Case, str]]) -> Figure:
    figure, grid = wrapped_panels(len(shown), panels_across(len(shown)), 3.2)
    for axes, (case, pair) in zip(grid, shown, strict=True):
        names, own = pair.split(" × "), case.data.sel(pair=pair)
        x, y = (own["landscape_at"].sel(factor=n, step=own["first_step"]) for n in names)
        miss, breach = (
            own[name].transpose("second_step", "first_step")
            for name in ("surface", "surface_breach")
        )
        miss = np.sqrt(miss.to_numpy())
        if np.ptp(miss) > 1e-6:
            levels = np.unique(
                (miss.min() + np.ptp(miss) * np.array([0.04, 0.12, 0.25, 0.45, 0.7])).round(2)
            )
            axes.clabel(
                axes.contour(x, y, miss, levels, colors=case.colour, linewidths=1), fontsize=8
            )
        if breach.max() > 0:
            axes.contourf(x, y, breach, [1e-9, np.inf], colors=[FAINT])
        for column, style in (("present", _PRESENT), ("calibrated", _CALIBRATED)):
            axes.plot(*case.factors.loc[names, column], label=column, clip_on=False, **style)
        axes.set(title=case.title, xlabel=names[0], ylabel=names[1])
    legend_below(figure)
    return figure


def by_target(cases: Sequence[Case]) -> Figure:
    figure, grid = wrapped_panels(len(cases), panels_across(len(cases)), 2.8)
    for axes, case in zip(grid, cases, strict=True):
        at = case.stages.loc["calibrated", "mean_target"] + case.data["target_change"]
        for place, name in enumerate(case.factors.index):
            values = case.data["calibrated_by_target"].sel(factor=name)
            axes.plot(at, values, marker="os^Dv"[place % 5], label=name)
        axes.set(title=case.title, xlabel="mean target index", ylabel="calibrated factor")
        axes.legend()
    return figure


def slopes(cases: Sequence[Case]) -> Figure:
    figure, grid = wrapped_panels(len(cases), 1, 3.0)
    figure.set_figwidth(WIDTH)
    for case, axes in zip(cases, grid, strict=True):
        names = case.factors.index[case.factors["factor_status"] != IDLE]
        table = pd.concat(
            [case.slopes_of(m)[names].head(_MOST_STATISTICS) for m in ("mean", "COV")]
        )
        y, thickness = np.arange(len(table)), 0.8 / len(names)
        for place, name in enumerate(names):
            beside = y - 0.4 + (place + 0.5) * thickness
            axes.barh(
                beside, table[name], thickness, color=PALETTE[place % len(PALETTE)], label=name
            )
        standings = case.data["standing"].sel(statistic=table.index).to_numpy()
        labels = [f"{_cut(name)} ({how})" for name, how in zip(table.index, standings, strict=True)]
        label_rows(axes, labels)
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set(title=case.title, xlabel="change in the factor for 10% more")
        axes.legend(loc="lower right", fontsize=8)
    return figure


def _cut(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:45]}…{text[-14:]}"
