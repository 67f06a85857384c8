"""The charts of an optimisation."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from frpopt.files.attributes import stored
from frpopt.reports.optimisation import tables
from frpopt.reports.optimisation.findings import amount, title
from frpopt.reports.optimisation.tables import Design, outcomes
from frpopt.reports.style import (
    INK,
    MUTED,
    PALETTE,
    WIDTH,
    axis_label,
    code_style,
    legend_below,
    mark_target,
    panels,
)

_WIDEST = 1.6
"""The axis of utilisation ends here."""
_GROUPS = {
    "main bars": ("top bars", "bottom bars, both ways", "top bars, both ways"),
    "stirrups and other bars": (
        *("stirrups", "inner legs", "hanger bars", "ties", "cross-ties", "secondary bars"),
    ),
    "wrap": ("jacket",),
}
_GROUP_OF = {item: group for group, items in _GROUPS.items() for item in items}
_COLOURS = ("#9aa5b1", "#cbd2d9", *PALETTE[:1], *PALETTE[2:6], PALETTE[1], PALETTE[6])


def _label(result: xr.Dataset, objective: str) -> str:
    return axis_label("beta") if objective == "beta" else f"{objective} ({result[objective].units})"


def _style(design: Design, among: Sequence[Design]) -> dict:
    """A code keeps its colour and dashes. Its several lines in one panel differ by their marks."""
    code = design["labels"]["code"]
    place = [other for other in among if other["labels"]["code"] == code].index(design)
    marks = {"marker": "osD^vph*"[(place - 1) % 8], "markerfacecolor": "white", "markersize": 6}
    return code_style(code) | (marks if place else {})


def breakdown(result: xr.Dataset, designs: Sequence[Design]) -> Figure:
    shares: dict[str, np.ndarray] = {}
    for number, design in enumerate(designs):
        for item in design["items"]:
            group = _GROUP_OF.get(item["name"], item["name"])
            shares.setdefault(group, np.zeros(len(designs)))[number] += item["cost"]
    figure, grid = panels(1, 1, 0.8 + 0.3 * len(designs))
    figure.set_figwidth(WIDTH)
    axes, left, places = grid[0, 0], np.zeros(len(designs)), np.arange(len(designs))
    for number, (name, cost) in enumerate(shares.items()):
        axes.barh(places, cost, 0.7, left, label=name, color=_COLOURS[number % len(_COLOURS)])
        left = left + cost
    for place, total in zip(places, left, strict=True):
        axes.annotate(f" {amount(result, total)}", (total, place), va="center", fontsize=8.5)
    axes.set_yticks(places, [title(result, design) for design in designs])
    axes.set(xlabel=_label(result, "cost"), xlim=(0, 1.14 * left.max() or 1))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    legend_below(figure, 6)
    return figure


def utilisation(design: Design) -> Figure:
    checks = [
        check
        for check in design["checks"]
        if not (np.isnan(check["utilisation"]) and check["met"])
        or check["check"] in design["governing"]
    ]
    rows = -(-len(checks) // 2)
    figure, grid = panels(1, 2, 0.35 + 0.19 * rows, sharex=True)
    for axes, some in zip(grid[0], (checks[:rows], checks[rows:]), strict=True):
        for place, check in enumerate(some):
            governs = check["check"] in design["governing"]
            word = "governs" if governs else "" if check["met"] else check["status"]
            word = "replaced by the index" if check["replaced"] else word
            colour = "#cbd2d9" if check["replaced"] else PALETTE[1] if word else "#9aa5b1"
            used = min(np.nan_to_num(check["utilisation"]), _WIDEST)
            axes.barh(place, used, 0.7, color=colour)
            text = "" if np.isnan(check["utilisation"]) else f" {check['utilisation']:.2f}"
            axes.annotate(f"{text} {word}", (max(used, 1), place), va="center", fontsize=8)
        axes.set_yticks(range(len(some)), [check["check"] for check in some], fontsize=8.5)
        axes.axvline(1, color=INK, linewidth=0.9)
        axes.set(
            xlim=(0, _WIDEST), xticks=[0, 0.5, 1], ylim=(rows - 0.5, -0.5), xlabel="utilisation"
        )
        axes.grid(False, axis="y")
    return figure


def along_axes(result: xr.Dataset, designs: Sequence[Design], names: Sequence[str]) -> Figure:
    """The least cost, and under it the index reached, against each swept quantity."""
    figure, grid = panels(2, len(names), 2.5, sharex="col", sharey="row")  # type: ignore[arg-type]
    everyone = [series[0] for name in names for series in tables.sweeps(designs, name)]
    lines = list({title(result, design, *names): design for design in everyone}.items())
    for (above, below), name in zip(grid.T, names, strict=True):
        for series in tables.sweeps(designs, name):
            label = title(result, series[0], *names)
            style = _style(dict(lines)[label], [design for _, design in lines])
            x = np.array([design["labels"][name] for design in series])
            cost, free = outcomes(series, "cost"), tables.free_of_charge(series)
            above.plot(x, cost, label=label, **style)
            below.plot(x, outcomes(series, "beta"), **style)
            if free.any() and name in stored(result, "factor_axes"):
                band = {"linewidth": 9, "alpha": 0.22, "solid_capstyle": "round"}
                above.plot(x[free], cost[free], color=style["color"], **band)
                above.plot([], [], color=MUTED, label="the factor is free", **band)
        mark_target(below, result.attrs["target_beta"])
        below.set_xlabel(axis_label(name))
    grid[0, 0].set_ylabel(f"least {_label(result, 'cost')}")
    grid[1, 0].set_ylabel(axis_label("beta"))
    legend_below(figure)
    return figure


def fronts(result: xr.Dataset, designs: Sequence[Design]) -> Figure:
    first, *others = stored(result, "objectives")
    figure, grid = panels(1, len(others), 3.6, sharey=True)
    for axes, name in zip(grid[0], others, strict=True):
        for design in designs:
            style = _style(design, designs) | ({"linestyle": "none"} if len(others) > 1 else {})
            x, y = ([point[k] for point in design["front"]] for k in (name, first))
            axes.plot(x, y, label=title(result, design), drawstyle="steps-pre", **style)
        if name == "beta":
            mark_target(axes, result.attrs["target_beta"], vertical=True)
        axes.set_xlabel(_label(result, name))
    grid[0, 0].set_ylabel(_label(result, first))
    legend_below(figure)
    return figure


def convergence(result: xr.Dataset, designs: Sequence[Design]) -> Figure:
    objective = stored(result, "objectives")[0]
    figure, grid = panels(1, 1, 2.8)
    for design in designs:
        style = _style(design, designs) | {"marker": "", "drawstyle": "steps-post"}
        for history in design["histories"]:
            tried, least = np.transpose(history)
            above = 100 * (least / (design["outcome"][objective] or 1) - 1)
            grid[0, 0].plot(tried, above.clip(0), label=title(result, design), **style)
    grid[0, 0].set(xlabel="layouts tried", ylabel=f"{objective} above the winner's (%)", xlim=0)
    legend_below(figure)
    return figure
