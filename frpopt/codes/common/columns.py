"""A column or wall, as a section for the mechanics. It bends in the direction of `h`.

`af` is all of the bars. In a circle they are evenly spaced, with one at the tension face. In a
rectangle each face has a quarter of the gaps, and any odd pair goes to the faces of width `b`.
A wall has half of them at each face. Layers that are listed one by one stay where they are.
"""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.section import listed_area, listed_layers
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area
from frpopt.mechanics.section import Layer, Outline, Section, circle, rectangle

COLUMN = ("column",)
COMPRESSION_MEMBERS = ("column", "wall")
COLUMN_NEEDS = ("fc", "fibre", "ffu", "ef", "af")
ASSUMED_BARS = 8
_STRIPS = 24

Rows = list[tuple[Array, Array]]
"""The depth of each row of bars, and its share of their area."""


def is_circular(m: Member) -> Array:
    return m.has("diameter")


def height(m: Member) -> Array:
    return first_given(m.diameter, m.h)


def least_dimension(m: Member) -> Array:
    """A wall is a strip of something longer, so its thickness counts."""
    return first_given(m.diameter, np.where(m.member == "wall", m.h, np.minimum(m.b, m.h)))


def largest_dimension(m: Member) -> Array:
    return first_given(m.diameter, np.maximum(m.b, m.h))


def effective_length(m: Member) -> Array:
    return m.length_factor * m.length


def eccentricities(m: Member) -> tuple[Array, Array]:
    """Along h and along b. A circle bends about one axis, by their resultant."""
    along_h, along_b = np.nan_to_num(m.eccentricity), np.nan_to_num(m.eccentricity_b)
    circular = is_circular(m)
    return np.where(circular, np.hypot(along_h, along_b), along_h), np.where(circular, 0, along_b)


def tie_pitch(m: Member) -> Array:
    """The spacing of the ties; infinite where `s` is 0, which means that there are none."""
    return np.where(m.s == 0, np.inf, m.s)


def bar_count(m: Member) -> Array:
    return np.maximum(np.round(first_given(m.n_bars, m.af / circle_area(m.db), ASSUMED_BARS)), 2)


def bar_inset(m: Member) -> Array:
    """From a face to the centres of the bars: by `d`, or by `cover`, or else assumed."""
    by_depth = np.where(listed_area(m) > 0, np.nan, height(m) - m.d)
    by_cover = m.cover + np.nan_to_num(m.dbv) + np.nan_to_num(m.db) / 2
    return first_given(by_depth, by_cover, np.minimum(0.15 * least_dimension(m), 60))


def outline(m: Member) -> Outline:
    circular = is_circular(m)
    if not np.any(circular):
        return rectangle(m.b, m.h)
    round_part = circle(np.nan_to_num(m.diameter), _STRIPS)
    if np.all(circular):
        return round_part
    (_, top), *rest = round_part
    width = np.where(circular, 0, m.b)
    return ((0.0, top + width), *rest, (height(m), -width))


def bar_rows(m: Member, sideways: bool = False) -> Rows:
    """With `sideways`, depths are in the direction of `b`."""
    count, inset, circular = bar_count(m), bar_inset(m), is_circular(m)
    gaps = np.where(m.member == "wall", 1, np.maximum(count // 4, 1))
    gaps = np.where(circular, count // 2, np.maximum(count // 2 - gaps, 1) if sideways else gaps)
    core = (first_given(m.diameter, m.b) if sideways else height(m)) - 2 * inset
    is_listed = (listed_area(m) > 0) & (not sideways)
    rows = []
    for row in range(int(np.max(gaps)) + 1):
        on_circle = np.where((row == 0) | (2 * row == count), 1, 2)
        on_rectangle = np.where((row == 0) | (row == gaps), count / 2 - (gaps - 1), 2)
        share = np.where(circular, on_circle, on_rectangle) / count * ((row <= gaps) & ~is_listed)
        rise = np.where(circular, np.sin(np.pi * row / count) ** 2, np.minimum(row / gaps, 1))
        rows.append((inset + core * (1 - rise), share))
    if np.any(is_listed):
        rows += [(d, np.nan_to_num(area / listed_area(m))) for area, d in listed_layers(m)]
    return rows


def column_section(
    m: Member,
    modulus: Array | None = None,
    rupture_strain: Array | None = None,
    factor: Array = 1.0,
    compression_limit: Array = 0.0,
    sideways: bool = False,
) -> Section:
    """By default the bars have their own modulus, and carry no compression."""
    modulus = m.ef if modulus is None else modulus
    layers = (
        Layer(depth, m.af * share, modulus, rupture_strain, None, compression_limit, factor=factor)
        for depth, share in bar_rows(m, sideways)
    )
    return Section(outline(m.replace(b=m.h, h=m.b) if sideways else m), tuple(layers))


def shape_needs(m: Member) -> Remarks:
    return [(~is_circular(m), "b"), (~is_circular(m), "h")]


def column_needs(m: Member) -> Remarks:
    """The `also_needs` of every axial check. A moment with no force has no eccentricity."""
    moments = [(m.m_ed > 0, "eccentricity"), (m.m_ed_b > 0, "eccentricity_b")]
    return [*shape_needs(m), *moments]


def layout_notes(m: Member) -> Remarks:
    """What was assumed of the bars."""
    free = ~(listed_area(m) > 0)
    uncounted = free & ~m.has("n_bars") & ~m.has("db") & (m.member != "wall")
    return [
        (uncounted, f"no n_bars: {ASSUMED_BARS} bars are assumed"),
        (
            free & ~m.has("cover") & ~m.has("d"),
            "no cover: bar centres are 15% of the thickness from the face, at most 60 mm",
        ),
    ]
