"""The figures of a sensitivity study."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frpopt.files.study.sensitivity import BY_ASSUMPTIONS, BY_DESIGN
from frpopt.reports.sensitivity.tables import SUBJECTS, Topic
from frpopt.reports.style import (
    INK,
    PALETTE,
    WIDTH,
    axis_label,
    code_style,
    legend_below,
    panels,
    panels_across,
    wrapped_panels,
)

MOST_BARS, MOST_DESIGNS, MOST_CURVES = 10, 40, 6
_SERIES = {
    "st": (("st", "total: with its interactions", 0), ("s1", "first order: on its own", 5)),
    "mu_star": (("mu_star", "μ*: mean size of the effect", 0), ("sigma", "σ: its scatter", 5)),
}


def _shown(topic: Topic, most: int) -> list[str]:
    """The inputs with the largest effect in any design, in the order of their medians."""
    largest = topic.rows.groupby("variable")[topic.measure].max().nlargest(most)
    return [name for name in topic.medians().index if largest.get(name, 0) > 0]


def _named(topic: Topic, name: str) -> str:
    if topic.output != BY_ASSUMPTIONS:
        return name
    standings = topic.rows.loc[topic.rows["variable"] == name, "standing"].unique()
    return f"{name} ({', '.join(filter(None, standings))})"


def _scale(topic: Topic) -> str:
    if topic.measure == "st":
        return "share of the variance"
    unit = topic.rows["unit"].iloc[0]
    return f"effect on the {'index' if topic.output in SUBJECTS else topic.output}" + (
        f" ({unit})" if unit else ""
    )


def bars(topics: list[Topic]) -> Figure:
    """A panel for each output and check."""
    longest = max(len(_shown(topic, MOST_BARS)) for topic in topics)
    figure, grid = wrapped_panels(len(topics), 2, 1.0 + 0.24 * max(longest, 4))
    for axes, topic in zip(grid, topics, strict=True):
        _bars(axes, topic, longest)
    legend_below(figure)
    return figure


def _bars(axes: Axes, topic: Topic, slots: int) -> None:
    names, by_input = _shown(topic, MOST_BARS), topic.rows.groupby("variable")
    places, single = np.arange(len(names)), topic.designs == 1
    for offset, (name, label, colour) in zip((-0.19, 0.19), _SERIES[topic.measure], strict=True):
        middle = topic.medians(name)[names]
        axes.barh(places + offset, middle, 0.38, color=PALETTE[colour], label=label)
        if not single or f"{name}_low" in topic.rows:
            ends = (f"{name}_low", f"{name}_high") if single else (name, name)
            low, high = by_input[ends[0]].min()[names], by_input[ends[1]].max()[names]
            meaning = "95% interval" if single else "range over the designs"
            axes.hlines(places + offset, low, high, color=INK, linewidth=1, label=meaning)
    axes.set_yticks(places, [_named(topic, name) for name in names])
    axes.set(ylim=(slots - 0.4, -0.6), title=topic.title, xlabel=_scale(topic))
    axes.grid(False, axis="y")
    if topic.measure == "st":
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:.0%}")


def by_design(topic: Topic) -> Figure:
    """A cell for each design and input."""
    labels = topic.rows["design"].unique()
    labels = labels[np.unique(np.linspace(0, len(labels) - 1, MOST_DESIGNS).round().astype(int))]
    table = topic.rows.pivot(index="design", columns="variable", values=topic.measure)
    table = table.loc[labels, _shown(topic, MOST_BARS)]
    figure, grid = panels(1, 1, height=1.0 + 0.23 * len(table))
    figure.set_figwidth(WIDTH)
    axes, top = grid[0, 0], max(table.max().max(), 1e-12)
    axes.imshow(table, cmap="Blues", vmin=0, vmax=top, aspect="auto")
    for (row, column), value in np.ndenumerate(table.to_numpy()):
        text = "–" if np.isnan(value) else format(value, ".0%" if topic.measure == "st" else ".3g")
        colour = "white" if value > 0.6 * top else INK
        axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=8)
    axes.set_xticks(range(table.shape[1]), table.columns, rotation=30, ha="right")
    axes.set_yticks(range(len(table)), table.index, fontsize=8)
    axes.set_title(topic.title)
    axes.grid(False)
    return figure


def curves(topic: Topic, points: pd.DataFrame) -> Figure:
    """The mean index against each leading input. `points` has a row for each level too."""
    names = _shown(topic, MOST_CURVES)
    across = panels_across(len(names))
    figure, grid = wrapped_panels(len(names), across, 2.3, sharey=True)
    designs = points["design"].unique()[:MOST_DESIGNS]
    for axes, name in zip(grid, names, strict=True):
        own = points[(points["variable"] == name) & points["design"].isin(designs)]
        for _, line in own.groupby("design", sort=False):
            style = code_style(line["code"].iloc[0])
            style["linewidth"] = 1.6 if len(designs) < 5 else 0.8
            axes.plot(line["curve_at"], line["curve"], label=line["title"].iloc[0], **style)
        if own["study_value"].nunique() == 1:
            value = own["study_value"].dropna().iloc[0]
            axes.axvline(value, color=INK, linewidth=0.8, label="the study's own value")
        axes.set_xlabel(axis_label(name) if topic.output == BY_DESIGN else _named(topic, name))
        axes.locator_params(axis="x", nbins=5)
    for axes in grid[::across]:
        axes.set_ylabel("mean index β")
    legend_below(figure)
    return figure
