"""The geometry of a drawing, in mm, with y upwards from the soffit or base."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from frpopt.core.arrays import Array

Point = tuple[Array, Array]


@dataclass(frozen=True)
class Shape:
    role: str
    """One of concrete, support, bar, stirrup, steel, laminate and wrap."""
    kind: str
    """An "area" within its points, a "line" through them, or a "disc" at each."""
    points: tuple[Point, ...]
    size: float = 0.0
    """The thickness of a line, or the diameter of a disc."""


@dataclass(frozen=True)
class Drawing:
    section: list[Shape]
    elevation: list[Shape]


def _plain(points: Iterable[Point]) -> tuple[Point, ...]:
    return tuple((round(float(x), 1), round(float(y), 1)) for x, y in points)


def area(role: str, points: Iterable[Point]) -> Shape:
    return Shape(role, "area", _plain(points))


def line(role: str, points: Iterable[Point], size: Array) -> Shape:
    return Shape(role, "line", _plain(points), float(size))


def discs(role: str, xs: Array, ys: Array, size: Array) -> Shape:
    return Shape(role, "disc", _plain(zip(*np.broadcast_arrays(xs, ys), strict=True)), float(size))


def corners(left: Array, bottom: Array, right: Array, top: Array) -> list[Point]:
    """A closed rectangle."""
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]


def ring(diameter: Array, count: int = 72) -> list[Point]:
    """A closed circle round the origin, from its lowest point."""
    angles = np.linspace(0, 2 * np.pi, count + 1)
    return list(zip(diameter / 2 * np.sin(angles), -diameter / 2 * np.cos(angles), strict=True))


def across(half_width: Array, count: Array) -> Array:
    """Evenly spaced places between two corners; one alone lies in the middle."""
    return list(np.linspace(-half_width, half_width, int(count))) if count > 1 else [0.0]


def beam_outline(b: Array, h: Array, bf: Array, hf: Array) -> Shape:
    if not bf > b:
        return area("concrete", corners(-b / 2, 0, b / 2, h))
    right = [(b / 2, 0), (b / 2, h - hf), (bf / 2, h - hf), (bf / 2, h)]
    return area("concrete", [*right, *((-x, y) for x, y in reversed(right))])


def on_supports(span: Array, spans: int, h: Array, cantilever: bool, beyond: Array) -> list[Shape]:
    """A member from the side, which reaches `beyond` the centres of its end supports."""
    size = span * spans / 50
    if cantilever:
        wall = area("support", corners(-max(beyond, size), -size, 0, h + size))
        return [wall, area("concrete", corners(0, 0, span, h))]
    places = span * np.arange(spans + 1)
    bearings = [
        area("support", [(x, 0), (x + size / 2, -size), (x - size / 2, -size)]) for x in places
    ]
    return [*bearings, area("concrete", corners(-beyond, 0, span * spans + beyond, h))]
