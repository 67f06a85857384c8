"""How every figure looks. Each code keeps its colour, marker and dashes throughout."""

import zlib
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from frpopt.core.columns import COLUMNS
from frpopt.files.codes import code_ids

INK, MUTED, FAINT = "#1f2933", "#616e7c", "#e4e7eb"
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#777777")
"""After Okabe and Ito: distinct under colour blindness. Markers and dashes carry greyscale."""
WIDTH = 9.0
"""Inches: the width of the page."""

_CODE_COLOURS = (6, 5, 1, 0, 4, 2, 7, 3)
_MARKERS = "PXsov^<D"
_DASHES = ((1, 1), (3, 1, 1, 1, 1, 1), (4, 1.5), (), (2, 2), (5, 1.5, 1, 1.5), (7, 2), (1, 1.5))
_OTHER_COLOURS = ("#000000", "#882255", "#999933", "#44aa99")

RC: dict[Any, Any] = {
    "text.parse_math": False,  # users' labels stay text
    "text.hinting": "no_hinting",  # so that a PNG fits the layout made for the SVG
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.formatter.use_mathtext": False,
    "grid.color": FAINT,
    "text.color": INK,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "pdf.fonttype": 42,
    "svg.hashsalt": "frpopt",
}


def code_style(code_id: str) -> dict[str, Any]:
    """Keywords for `plot`: color, marker and linestyle."""
    shipped = code_ids()
    if code_id not in shipped:
        number = zlib.crc32(code_id.encode())
        colour = _OTHER_COLOURS[number % len(_OTHER_COLOURS)]
        return {"color": colour, "marker": "*hpd8"[number % 5], "linestyle": (0, (6, 1, 2, 1))}
    place = shipped.index(code_id) % len(_MARKERS)
    return {
        "color": PALETTE[_CODE_COLOURS[place]],
        "marker": _MARKERS[place],
        "linestyle": (0, _DASHES[place]) if _DASHES[place] else "-",
    }


def panels(
    rows: int = 1,
    columns: int = 1,
    height: float = 3.0,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, NDArray[Any]]:
    """A figure with a two-dimensional array of axes. `height` is that of one row, in inches."""
    figure = Figure(figsize=(min(WIDTH, 6.5 * columns), height * rows + 0.4), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey)


def wrapped_panels(
    count: int, across: int, height: float, sharex: bool = False, sharey: bool = False
) -> tuple[Figure, list[Axes]]:
    """So many panels, in rows of at most `across`."""
    across = min(across, count)
    figure, grid = panels(-(-count // across), across, height, sharex, sharey)
    for spare in grid.flat[count:]:
        spare.remove()
    return figure, list(grid.flat[:count])


def panels_across(count: int) -> int:
    """Up to three in a row, but four as a square."""
    return 2 if count == 4 else min(count, 3)


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    """For a chart with a row at each whole number, from the top down."""
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(False, axis="y")


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, with each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        fitting = max(1, int(figure.get_figwidth() / (0.75 + 0.075 * max(map(len, entries)))))
        place: dict[str, Any] = {"loc": "outside lower center", "ncols": min(columns, fitting)}
        figure.legend(list(entries.values()), list(entries), **place)


def mark_target(axes: Axes, target: float, vertical: bool = False) -> None:
    line = axes.axvline if vertical else axes.axhline
    line(target, color=INK, linewidth=0.9, zorder=1.5, label=f"target, β = {target:.3g}")


def plain_log_axis(axis: mpl.axis.Axis) -> None:
    """Numbers for the ticks of a logarithmic axis, whose own labels need maths text."""
    low, high = sorted(axis.get_view_interval())
    steps = (1, 2, 5) if np.log10(high / low) < 2.5 else (1,)
    axis.set_major_locator(mpl.ticker.LogLocator(subs=steps))
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_formatter(mpl.ticker.NullFormatter())


_LABELS = {
    "beta": "reliability index β",
    "live_share": "live load's share of the nominal load",
    "snow_share": "snow's share of the nominal load",
    "wind_share": "wind's share of the nominal load",
    "rho": "reinforcement ratio ρ",
    "rho_v": "stirrup ratio ρv",
    "rho_s": "steel ratio ρs",
    "plies": "number of plies",
    "c1": "side of the column c1",
    "a_d": "shear span a/d",
    "d": "effective depth d",
    "b": "width b",
    "h": "overall depth h",
    "fc": "concrete strength fc",
}


def axis_label(name: str) -> str:
    """A column or an axis of a study, with its unit."""
    unit = COLUMNS[name].unit if name in COLUMNS and COLUMNS[name].is_number else ""
    return _LABELS.get(name, name) + (f" ({unit})" if unit else "")
