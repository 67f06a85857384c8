"""Where the bars of a beam or slab lie: their cover, and the gaps between them."""

from collections.abc import Callable

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import show
from frpopt.codes.common.bars import layer_layout, outer_depth
from frpopt.codes.common.scope import any_stirrups, bundled
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import bar_diameter, circle_area

SPACING_NEEDS = ("b", "d", "af", "db")

_NOMINAL_AREA = 0.1
"""A bar's nominal area differs from that of its circle by up to about this much."""


def bar_count(m: Member) -> Array:
    """All the tension bars: as given, or from their area and diameter."""
    count = m.af / circle_area(m.db)
    whole = np.maximum(np.round(count), 1)
    is_whole = (m.member != "slab") & (np.abs(count - whole) <= _NOMINAL_AREA * whole)
    return first_given(m.n_bars, np.where(is_whole, whole, count))


def outer_bars(m: Member) -> Array:
    """The number of bars in the layer nearest the tension face; in a slab, within the width b."""
    outer = outer_depth(m)
    area = sum(np.where(depth == outer, area, 0) for depth, area in layer_layout(m))
    return bar_count(m) * (area / m.af)


def _room_for_stirrups(m: Member) -> Array:
    return m.h - outer_depth(m) - m.db / 2 - m.cover


def diameter_from_area(m: Member) -> Array:
    """NaN where the stirrups have no area or no spacing."""
    leg = (m.afv_s + m.asv_s) * m.s / m.legs
    return bar_diameter(np.where(leg > 0, leg, np.nan))


def lies_within_cover(m: Member) -> Array:
    """There are stirrups, but with no dbv the cover was measured to the main bars."""
    present = any_stirrups(m) | ((m.member == "column") & (m.s > 0))
    return present & ~m.has("dbv") & (_room_for_stirrups(m) <= 1e-6)


def with_cover_to_stirrups(m: Member) -> Member:
    """Such stirrups take their diameter from their area, and that much from the cover."""
    dbv = np.where(lies_within_cover(m), diameter_from_area(m), np.nan)
    if np.all(np.isnan(dbv)):
        return m
    return m.replace(cover=np.maximum(m.cover - np.nan_to_num(dbv), 0), dbv=first_given(m.dbv, dbv))


def outermost_cover(m: Member, least: Callable[[Member], Array]) -> Outcome:
    """A `cover` check of whatever is outermost. Stirrups of no known size can only fail it."""
    unsized, sized = lies_within_cover(m), with_cover_to_stirrups(m)
    asked = least(sized)
    return Outcome(
        sized.cover,
        asked,
        notes=[(unsized & sized.has("dbv"), "no dbv: it is taken from the stirrups' area")],
        not_covered=bundled(m),
        also_needs=[(unsized & ~sized.has("dbv") & (sized.cover >= asked), "dbv")],
    )


def bar_cover(m: Member) -> Array:
    """Clear cover to the main bars, which lie inside any stirrup."""
    return m.cover + np.nan_to_num(m.dbv)


def side_cover(m: Member) -> Array:
    """As `bar_cover`, but with no dbv the stirrups take the room that their area needs."""
    if "s" not in m.columns:
        return bar_cover(m)
    room = np.nan_to_num(np.maximum(_room_for_stirrups(m), 0), nan=np.inf)
    return m.cover + first_given(m.dbv, np.minimum(diameter_from_area(m), room), 0.0)


def centre_cover(m: Member) -> Array:
    """From the tension face to the centre of the outer bars."""
    return first_given(m.h - outer_depth(m), side_cover(m) + m.db / 2)


def face_cover(m: Member) -> Array:
    """Clear cover from the tension face to the outer bars, where they really lie."""
    return centre_cover(m) - m.db / 2


def _spacing_of(m: Member, bars: Array) -> Array:
    between_corners = m.b - 2 * side_cover(m) - m.db
    in_beam = np.where(bars > 1, between_corners / np.maximum(bars - 1, 1), m.b + 0 * bars)
    return np.where(m.member == "slab", m.b / bars, in_beam)


def centre_spacing(m: Member) -> Array:
    """Between the outer bars. A beam has the same cover at its sides; a lone bar serves all b."""
    return _spacing_of(m, outer_bars(m))


def clear_gap(m: Member) -> Array:
    """The clear distance between the bars of the fullest layer."""
    fullest = np.maximum.reduce(np.broadcast_arrays(*(area for _, area in layer_layout(m))))
    return _spacing_of(m, bar_count(m) * (fullest / m.af)) - m.db


def layer_gap(m: Member) -> Array:
    """The least clear distance between layers; infinite where there is one layer."""
    layers = layer_layout(m)
    least: Array = np.inf
    for number, (depth, area) in enumerate(layers):
        for other_depth, other_area in layers[:number]:
            apart = np.abs(depth - other_depth)
            both = (area > 0) & (other_area > 0) & (apart > 0)
            least = np.minimum(least, np.where(both, apart - m.db, np.inf))
    return least


def spacing_needs(m: Member) -> Remarks:
    """For `Outcome.also_needs`: the spacing in a beam depends on the cover at its sides."""
    return [(m.member != "slab", "cover")]


def bond_cover(m: Member) -> Array:
    """The lesser of the cover to the centre of a bar and half the spacing of the bars."""
    return np.minimum(centre_cover(m), (clear_gap(m) + m.db) / 2)


def gap_outcome(m: Member, least: Array) -> Outcome:
    """A `bar-spacing` check: the tighter of the gaps within a layer and between layers."""
    across, between = clear_gap(m), layer_gap(m)
    show("a", across, "mm", "Clear distance between the bars of a layer")
    return Outcome(
        np.minimum(across, between),
        least,
        notes=[(between < across, "the gap between layers governs")],
        not_covered=bundled(m),
        also_needs=spacing_needs(m),
    )
