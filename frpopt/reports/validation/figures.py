"""The figures of a validation: a panel, or a row of panels, for each code."""

from collections.abc import Iterator, Sequence
from textwrap import shorten

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullLocator
from scipy.special import ndtr, ndtri

from frpopt.analyses.validation.comparison import Comparison
from frpopt.analyses.validation.estimates import LEAST_TESTS, fit_lognormal, fit_trend, quantile
from frpopt.analyses.validation.result import Validation
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.reports.page import starred
from frpopt.reports.style import (
    INK,
    MUTED,
    code_style,
    legend_below,
    panels,
    panels_across,
    plain_log_axis,
    wrapped_panels,
)

_MANY_POINTS = 3000
_MOST_TRENDS, _MOST_GROUPS = 5, 12
_CHANCES = (0.0001, 0.001, 0.01, 0.05, 0.2, 0.5)


def _grid(compared: Sequence[Comparison], sharex: bool) -> tuple[Figure, list[Axes]]:
    columns = panels_across(len(compared))
    height = 4.2 if columns == 1 else 3.3 if columns == 2 else 2.9
    figure, grid = wrapped_panels(len(compared), columns, height, sharex, sharey=True)
    for axes, comparison in zip(grid, compared, strict=True):
        axes.set_title(starred(comparison.model, comparison.caveat))
        axes.tick_params(labelbottom=True)
    return figure, grid


def _dots(axes: Axes, x: Array, y: Array, model: str, size: float = 3.5) -> None:
    colour, many = code_style(model)["color"], len(x) > _MANY_POINTS
    axes.plot(x, y, "o", color=colour, alpha=0.5, ms=size, markeredgewidth=0, rasterized=many)


def _log_ticks(axes: Axes, which: str) -> None:
    """Enough round numbers however narrow or wide the range, and never so many that they touch."""
    axis = getattr(axes, f"{which}axis")
    plain_log_axis(axis)
    low, high = axis.get_view_interval()
    ladders = ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in (*ladders, np.arange(1, 10, 0.1)):
        ticks = np.outer(powers, steps).ravel()
        ticks = ticks[(ticks >= low) & (ticks <= high)]
        if len(ticks) >= 3:
            break
    axis.set_major_locator(FixedLocator(ticks.tolist(), nbins=5))
    axis.set_minor_locator(NullLocator())


def _limits(values: Array, margin: float = 1.15) -> tuple[float, float]:
    return float(values.min() / margin), float(values.max() * margin)


def _predicting(v: Validation) -> list[Comparison]:
    return [c for c in v.compared if c.counted.any()]


def _fitting(v: Validation) -> list[Comparison]:
    return [c for c in v.compared if c.fitted.sum() >= LEAST_TESTS]


def against_prediction(v: Validation) -> Figure:
    compared, unit, screening = _predicting(v), v.tests.unit, v.tests.screening
    figure, grid = _grid(compared, sharex=True)
    measured = to_table_units(v.tests.measured, unit)
    predicted = [to_table_units(c.prediction.value, unit) for c in compared]
    shown = [
        np.r_[p[c.counted], measured[c.counted]] for p, c in zip(predicted, compared, strict=True)
    ]
    ends = _limits(np.concatenate(shown))
    for axes, c, x in zip(grid, compared, predicted, strict=True):
        axes.plot(ends, ends, color=INK, linewidth=0.9, label="test = prediction")
        _dots(axes, x[c.fitted], measured[c.fitted], c.model)
        for label, rows, marker, colour in (
            ("repeat", screening.repeat, "+", MUTED),
            ("suspect", screening.only_suspect, "x", INK),
            ("large residual, kept", c.large & c.fitted, "o", INK),
        ):
            if np.any(rows & c.counted):
                axes.plot(
                    x[rows], measured[rows], marker, label=label, c=colour, mfc="none", mew=0.7
                )
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
        _log_ticks(axes, "x")
        _log_ticks(axes, "y")
        axes.set_xlabel(f"nominal prediction ({unit})")
    figure.supylabel(f"test ({unit})", fontsize="medium")
    legend_below(figure)
    return figure


def by_group(v: Validation) -> Figure | None:
    compared = _predicting(v)
    groups = [dict(v.groups(c)[1:]) for c in compared]
    names = list(dict.fromkeys(name for own in groups for name in own))
    if not 1 < len(names) <= _MOST_GROUPS:
        return None
    figure, grid = _grid(compared, sharex=True)
    ends = _limits(np.concatenate([[1], *(c.ratios[c.counted] for c in compared)]))
    spread = np.random.default_rng(0).uniform(-0.25, 0.25, len(v.tests))
    for axes, c, own in zip(grid, compared, groups, strict=True):
        axes.axvline(1, color=MUTED, linewidth=0.8)
        for name, among in own.items():
            rows, place = among & c.counted, names.index(name)
            _dots(axes, c.ratios[rows], place + spread[rows], c.model)
            axes.vlines(c.ratios[rows].mean(), place - 0.35, place + 0.35, color=INK)
        axes.set(xscale="log", xlim=ends, ylim=(len(names) - 0.5, -0.5), xlabel="test / prediction")
        axes.set_yticks(range(len(names)), [shorten(name, 40, placeholder="…") for name in names])
        _log_ticks(axes, "x")
    return figure


def _varied(v: Validation) -> Iterator[str]:
    return (name for name in v.tests.variables if v.summary[f"trend_{name}"].notna().any())


def trends(v: Validation) -> Figure | None:
    compared, names = _fitting(v), list(_varied(v))[:_MOST_TRENDS]
    if not compared or not names:
        return None
    figure, grid = panels(len(compared), len(names), 2.0 if len(compared) > 1 else 2.6, sharey=True)
    ends = _limits(np.concatenate([[1], *(c.ratios[c.fitted] for c in compared)]))
    for column, name in zip(grid.T, names, strict=True):
        variable = v.tests.variables[name]
        for axes, c in zip(column, compared, strict=True):
            _trend_panel(axes, c, variable.values)
            axes.set(xscale="log", yscale="log", ylim=ends)
            axes.set_xlim(_limits(variable.values[variable.values > 0]))
            _log_ticks(axes, "x")
            _log_ticks(axes, "y")
        column[-1].set_xlabel(variable.label.replace(" (", "\n("))
    for axes, c in zip(grid[:, 0], compared, strict=True):
        axes.set_ylabel(f"{starred(c.model, c.caveat)}\ntest / prediction")
    return figure


def _trend_panel(axes: Axes, c: Comparison, values: Array) -> None:
    rows = c.fitted & (values > 0)
    x, y = values[rows], c.ratios[rows]
    axes.axhline(1, color=MUTED, linewidth=0.8)
    _dots(axes, x, y, c.model, size=2.8)
    if trend := fit_trend(y, x, c.tests.screening.series[rows]):
        ends = np.array([x.min(), x.max()])
        line = np.exp(np.log(y).mean() + trend.slope * (np.log(ends) - np.log(x).mean()))
        dashes = "-" if trend.distinct else (0, (2, 2))
        axes.plot(ends, line, color=INK, linewidth=1.3, linestyle=dashes)
        axes.set_title(f"slope {trend.slope:+z.2f}", fontsize="small")


def lower_tail(v: Validation) -> Figure | None:
    """On these axes a lognormal is a straight line."""
    if not (compared := _fitting(v)):
        return None
    figure, grid = _grid(compared, sharex=False)
    deepest = min(-2.6, ndtri(0.5 / max(c.fitted.sum() for c in compared)) - 0.3)
    reach = np.array([deepest, 0.3])
    for axes, c in zip(grid, compared, strict=True):
        ratios = np.sort(c.ratios[c.fitted])
        scores = ndtri((np.arange(len(ratios)) + 0.5) / len(ratios))
        _dots(axes, ratios[scores <= reach[1]], scores[scores <= reach[1]], c.model, size=4.5)
        fit = fit_lognormal(c.ratios[c.fitted], c.tests.screening.series[c.fitted])
        drawn = [ratios[scores <= reach[1]]]
        for label, bias, cov, dashes in (
            ("fitted lognormal", fit.bias, fit.cov, "-"),
            ("robust fit", fit.robust_bias, fit.robust_cov, (0, (4, 2))),
        ):
            drawn.append(quantile(bias, cov, ndtr(reach)))
            axes.plot(drawn[-1], reach, color=INK, linewidth=1.1, linestyle=dashes, label=label)
        axes.set(
            xscale="log", xlim=_limits(np.concatenate(drawn), 1.08), xlabel="test / prediction"
        )
        _log_ticks(axes, "x")
        axes.set_yticks(ndtri(_CHANCES), [f"{100 * chance:g}%" for chance in _CHANCES])
        axes.set_ylim(*reach)
    figure.supylabel("share of tests with a lower ratio", fontsize="medium")
    legend_below(figure)
    return figure
