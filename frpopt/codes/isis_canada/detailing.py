"""Cover, spacing and anchorage."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.detailing import SPACING_NEEDS, bar_cover, centre_spacing, gap_outcome
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Cover", "c_min", "mm")
def least_cover(db: Array, is_slab: Array, exterior: Array) -> Array:
    """Least clear cover to the main bars."""
    return np.maximum(2.5 * db, np.where(is_slab, 20, 40) + 10 * exterior)


@clause("Bar spacing", "s_min", "mm")
def least_gap(db: Array, aggregate: Array, cover: Array) -> Array:
    """Least clear distance between bars."""
    return np.maximum(1.4 * np.maximum(db, aggregate), np.maximum(cover, 30))


@clause("Bar spacing", "s_max", "mm")
def widest_slab_spacing(h: Array) -> Array:
    """Widest spacing of a slab's bars."""
    return np.minimum(5 * h, 500)


def _least_cover(m: Member) -> Array:
    return least_cover(m.db, m.member == "slab", m.exposure == "exterior")


@check("cover", "Cover", needs=("cover", "db"), unit="mm", group="detailing")
def cover(m: Member, f: Factors) -> Outcome:
    """Enough cover to the main bars."""
    return Outcome(bar_cover(m), _least_cover(m), not_covered=bundled(m))


@check("bar-spacing", "Bar spacing", needs=SPACING_NEEDS, unit="mm", group="detailing")
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Room for the concrete between bars and between layers."""
    return gap_outcome(m, least_gap(m.db, m.aggregate, _least_cover(m)))


@check(
    "max-bar-spacing",
    "Bar spacing",
    needs=(*SPACING_NEEDS, "h"),
    unit="mm",
    members=("slab",),
    group="detailing",
)
def max_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Bars of a slab close enough together."""
    return Outcome(widest_slab_spacing(m.h), centre_spacing(m), not_covered=bundled(m))


@check(
    "development",
    "Development length",
    needs=("embedment", "ld"),
    unit="mm",
    group="detailing",
    when_given=("embedment", "ld"),
    standing="input",
)
def development(m: Member, f: Factors) -> Outcome:
    """Bars embedded for the length that their maker gives."""
    return Outcome(m.embedment, m.ld)
