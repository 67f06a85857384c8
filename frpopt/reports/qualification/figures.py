"""The figures of a qualification."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import stats

from frpopt.analyses.qualification import fits
from frpopt.analyses.qualification.run import Group, Qualification
from frpopt.codes.qualification import Measured, Plot, shown_in
from frpopt.core.arrays import Array
from frpopt.reports.page import starred
from frpopt.reports.style import INK, MUTED, code_style, legend_below, panels, plain_log_axis

_DASHES = ("-", "--", "-.", ":")
_PERCENTS = np.array([0.1, 1, 5, 20, 50, 80, 95, 99])
_MOST_NAMED = 24


def of_group(found: Qualification, group: Group) -> Iterator[tuple[str, Figure, str]]:
    """Each figure with its name and caption."""
    if found.test == "tensile" and len(group.specimens) > 1:
        caption = (
            "Left: the strengths on normal probability paper, with the fitted distributions. "
            "They part in the lower tail, where no specimen lies. Right: each code's "
            "characteristic strength."
        )
        yield "strength", _strength(found, group), caption
    for name, plot in group.plots.items():
        caption = f"{name.capitalize()}: {plot.y_label} against {plot.x_label}."
        yield name, _plot(plot), caption + " An arrow is a run-out." * bool(np.any(plot.runout))
    if group.measured:
        caption = "Each specimen, with the mean and one deviation to either side."
        yield "specimens", _by_specimen(group.measured[:3], group.specimens.ids), caption


def _probability_paper(axes: Axes, strengths: Array) -> None:
    count = len(strengths)
    ranks = (np.arange(count) + 0.625) / (count + 0.25)  # Blom's plotting positions
    scores = np.linspace(-3.2, max(2.5, stats.norm.ppf(ranks[-1])), 100)
    for dashes, (name, fit) in zip(_DASHES, fits.distributions(strengths).items(), strict=False):
        axes.plot(fit.ppf(stats.norm.cdf(scores)), scores, linestyle=dashes, label=name)
    axes.plot(np.sort(strengths), stats.norm.ppf(ranks), "o", color=INK, label="specimens")
    axes.set_yticks(stats.norm.ppf(_PERCENTS / 100), [f"{percent:g}" for percent in _PERCENTS])
    axes.set(xlabel="tensile strength (MPa)", ylabel="share that is weaker (%)")


def _strength(found: Qualification, group: Group) -> Figure:
    figure, ((left, right),) = panels(1, 2, height=3.6)
    _probability_paper(left, group.specimens["ffu"])
    for place, code in enumerate(found.codes):
        value = group.value("characteristic strength", code.id)
        right.plot(value, place, **code_style(code.id) | {"linestyle": "", "markersize": 7})
        if np.isfinite(value):
            beside = {"xytext": (7, 0), "textcoords": "offset points", "va": "center"}
            right.annotate(f"{value:.0f}", (value, place), **beside)
    right.axvline(group.specimens.mean("ffu"), color=MUTED, linewidth=1, label="mean")
    right.set_yticks(
        range(len(found.codes)), [starred(code.id, code.caveat) for code in found.codes]
    )
    right.set(xlabel="characteristic strength (MPa)", ylim=(len(found.codes) - 0.5, -0.5))
    right.margins(x=0.1)
    legend_below(figure, 5)
    return figure


def _plot(plot: Plot) -> Figure:
    figure, ((axes,),) = panels(height=3.8)
    runout = np.broadcast_to(plot.runout, len(plot.x))
    drawn = {label: line for label, line in plot.lines.items() if np.isfinite(line).all()}
    for place, (label, (x, y)) in enumerate(drawn.items()):
        axes.plot(x, y, linestyle=_DASHES[place % len(_DASHES)], label=label)
    axes.plot(plot.x[~runout], plot.y[~runout], "o", color=INK, alpha=0.65, label="measured")
    if runout.any():
        hollow = {"markerfacecolor": "white", "markersize": 7}
        axes.plot(plot.x[runout], plot.y[runout], ">", color=INK, label="run-out", **hollow)
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
    if plot.log_x:
        axes.set_xscale("log")
        plain_log_axis(axes.xaxis)
        axes.xaxis.set_major_formatter(lambda x, _: f"{x:,.0f}" if x >= 1 else f"{x:g}")
    legend_below(figure, 3)
    return figure


def _by_specimen(quantities: list[Measured], ids: Array) -> Figure:
    figure, grid = panels(
        len(quantities), 1, height=2.6 if len(quantities) == 1 else 1.5, sharex=True
    )
    places = np.arange(len(ids)) + 1
    for axes, measured in zip(grid[:, 0], quantities, strict=True):
        values = shown_in(measured.unit, measured.values)
        given = values[np.isfinite(values)]
        axes.axhline(given.mean(), linewidth=1)
        if len(given) > 1:
            axes.axhspan(*(given.mean() + np.array([-1, 1]) * given.std(ddof=1)), alpha=0.12, lw=0)
        axes.plot(places, values, "o", color=INK)
        axes.set_title(measured.quantity + (f" ({measured.unit})" if measured.unit else ""))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.margins(y=0.15)
    last = grid[-1, 0]
    if len(ids) <= _MOST_NAMED:
        names = [str(name)[:16] for name in ids]
        last.set_xticks(places, names, rotation=90 if sum(map(len, names)) > 50 else 0)
    else:
        last.xaxis.set_major_locator(MaxNLocator(integer=True))
    last.set_xlabel("specimen" if len(ids) <= _MOST_NAMED else "place in the table")
    return figure
