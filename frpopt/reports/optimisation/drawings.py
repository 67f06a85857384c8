"""Sections and elevations, to scale."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from frpopt.reports.style import FAINT, INK, MUTED, PALETTE, WIDTH

Shapes = Sequence[Mapping[str, Any]]

_COLOURS = {
    "concrete": FAINT,
    "support": "#9aa5b1",
    "bar": PALETTE[0],
    "stirrup": PALETTE[2],
    "steel": MUTED,
    "laminate": PALETTE[1],
    "wrap": PALETTE[4],
}
_THINNEST = {"laminate": 3.5, "wrap": 1.6}
"""In points. Anything else is at least a hairline."""
_MARGIN, _GAP = 0.45, 0.25
"""Inches, for the dimensions and the titles, and between views."""


def _bounds(shapes: Shapes, role: str = "") -> tuple[np.ndarray, np.ndarray]:
    points = np.vstack([shape["points"] for shape in shapes if role in ("", shape["role"])])
    return points.min(axis=0), points.max(axis=0)


def _size(shapes: Shapes) -> np.ndarray:
    low, high = _bounds(shapes)
    return high - low


def _draw(axes: Axes, shapes: Shapes, scale: float) -> None:
    for level, shape in enumerate(shapes):
        role, points, size = shape["role"], shape["points"], shape["size"]
        style: dict[str, Any] = {
            "zorder": level + len(shapes) * (role in ("bar", "laminate")),
            "clip_on": False,
        }
        if shape["kind"] == "area":
            edge = MUTED if role == "concrete" else "none"
            alpha = 0.55 if role == "wrap" else 1
            axes.add_patch(
                Polygon(points, fc=_COLOURS[role], ec=edge, lw=0.7, alpha=alpha, **style)
            )
        elif shape["kind"] == "disc":
            discs = [Circle(point, size / 2) for point in points]
            axes.add_collection(PatchCollection(discs, color=_COLOURS[role], lw=0.1, **style))
        else:
            width = max(72 * scale * size, _THINNEST.get(role, 0.4))
            line = LineCollection(
                [points], colors=_COLOURS[role], lw=width, joinstyle="round", **style
            )
            axes.add_collection(line)


def _dimension(axes: Axes, start: Sequence[float], end: Sequence[float], scale: float) -> None:
    upright, middle = start[0] == end[0], np.mean([start, end], axis=0)
    marker = "_" if upright else "|"
    axes.plot(*zip(start, end, strict=True), color=MUTED, lw=0.6, marker=marker, clip_on=False)
    x, y = middle - np.array([upright, not upright]) * 0.1 / scale
    text = f"{np.linalg.norm(np.subtract(end, start)):,.0f}"
    axes.text(x, y, text, ha="center", va="center", rotation=90 * upright, fontsize=8, color=INK)


def _view(figure: Figure, shapes: Shapes, corner: tuple[float, float], scale: float) -> Axes:
    """At `scale` inches to the mm, with its lower left corner at that place, in inches."""
    (low, high), page = _bounds(shapes), figure.get_size_inches()
    axes = figure.add_axes((*(corner / page), *((high - low) * scale / page)))
    _draw(axes, shapes, scale)
    (_, bottom), (_, top) = _bounds(shapes, "concrete")
    away = 0.1 / scale
    _dimension(axes, (low[0] - away, bottom), (low[0] - away, top), scale)
    for start, end in _stretches(shapes, bottom):
        _dimension(axes, (start, low[1] - away), (end, low[1] - away), scale)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    return axes


def _stretches(shapes: Shapes, bottom: float) -> list[tuple[float, float]]:
    """The spans between bearings, or else the width at the soffit."""
    bearings = [
        s["points"][0][0] for s in shapes if s["role"] == "support" and len(s["points"]) == 3
    ]
    outline = np.vstack([shape["points"] for shape in shapes if shape["role"] == "concrete"])
    soffit = outline[outline[:, 1] == bottom, 0]
    across = soffit if np.ptp(soffit) > 0 and len(outline) < 20 else outline[:, 0]
    ends = bearings or [across.min(), across.max()]
    return list(pairwise(ends))


def drawing(views: Mapping[str, Shapes]) -> Figure:
    """A section beside its elevation; each has one scale, in both directions."""
    section, elevation = _size(views["section"]), _size(views["elevation"])
    scales = [min(2.2 / section[0], 2.0 / section[1])]
    start = 2 * _MARGIN + _GAP + scales[0] * section[0]
    scales.append(min((WIDTH - start - 0.1) / elevation[0], 2.0 / elevation[1]))
    tallest = max(scales[0] * section[1], scales[1] * elevation[1])
    figure = Figure(figsize=(WIDTH, tallest + 2 * _MARGIN - 0.15))
    for name, left, scale in zip(("section", "elevation"), (_MARGIN, start), scales, strict=True):
        _view(figure, views[name], (left, _MARGIN - 0.1), scale).set_title(name, color=MUTED)
    return figure


def side_by_side(sections: Sequence[tuple[str, Shapes]], most: int = 6) -> Figure:
    """Labelled sections, all to one scale."""
    widest, tallest = np.max([_size(shapes) for _, shapes in sections], axis=0)
    across = min(len(sections), most if widest < 2 * tallest else 2)
    rows, cell = -(-len(sections) // across), WIDTH / max(across, 2)
    scale = min((cell - _MARGIN - _GAP) / widest, 2.4 / tallest)
    lines = max(label.count("\n") + 1 for label, _ in sections)
    height = tallest * scale + _MARGIN + 0.17 * lines + 0.15
    figure = Figure(figsize=(WIDTH, rows * height))
    for number, (label, shapes) in enumerate(sections):
        row, column = divmod(number, across)
        middle, base = cell * (column + 0.5), height * (rows - 1 - row) + 0.17 * lines
        _view(figure, shapes, (middle - _size(shapes)[0] * scale / 2, base + _MARGIN), scale)
        place = (middle / WIDTH, (base + 0.08) / (rows * height))
        figure.text(*place, label, ha="center", va="top", fontsize=8.5)
    return figure
