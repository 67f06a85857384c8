"""Cover, the spacing of the main bars, and bundles (8.2.3, 8.4.2.3, 9.3.4 to 9.3.7)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.detailing import (
    SPACING_NEEDS,
    bar_count,
    bar_cover,
    centre_spacing,
    clear_gap,
    layer_gap,
    lies_within_cover,
    spacing_needs,
    with_cover_to_stirrups,
)
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

MAX_BUNDLE = 3.0


@clause("9.3.7", "d_b,eq", "mm")
def bundle_diameter(db: Array, bars: Array) -> Array:
    """Diameter of the one bar that stands for a bundle."""
    return db * np.sqrt(bars)


def bundles_as_bars(m: Member) -> Member:
    size = materials.bundle_size(m)
    if np.all(size == 1):
        return m
    return m.replace(db=bundle_diameter(m.db, size), n_bars=bar_count(m) / size)


@clause("8.2.3", "c_min", "mm")
def min_cover(db: Array) -> Array:
    """Least clear cover to a bar."""
    return np.maximum(2 * db, 30)


def cover_outcome(m: Member, name: str, least: Array) -> Outcome:
    """The worse of the cover to the main bars, of which `least` is asked, and to the stirrups."""
    unsized, sized = lies_within_cover(m), with_cover_to_stirrups(m)
    limits = {name: (bar_cover(m), least), "stirrups": (sized.cover, min_cover(sized.dbv))}
    return replace(
        governing(limits),
        notes=[(unsized & sized.has("dbv"), "no dbv: it is taken from the stirrups' area")],
        also_needs=[(unsized & ~sized.has("dbv") & (bar_cover(m) >= least), "dbv")],
    )


@check(
    "cover",
    "8.2.3",
    needs=("cover", "db"),
    unit="mm",
    members=("beam", "slab", "deep-beam", "corbel"),
    group="detailing",
)
def cover(m: Member, f: Factors) -> Outcome:
    """Clear cover to the main bars and to the stirrups."""
    return cover_outcome(m, "bars", min_cover(bundles_as_bars(m).db))


@check("bar-spacing", "8.2.4", needs=SPACING_NEEDS, unit="mm", group="detailing", standing="parent")
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Clear distance between bars, and between layers."""
    m = bundles_as_bars(m)
    return Outcome(
        np.minimum(clear_gap(m), layer_gap(m)),
        a23_3.min_clear_gap(m.db, m.aggregate),
        also_needs=spacing_needs(m),
    )


@clause("8.4.2.3", "s_max", "mm")
def max_slab_spacing(h: Array) -> Array:
    """Largest spacing of a slab's bars in each direction."""
    return np.minimum(3 * h, 300)


@check(
    "max-bar-spacing",
    "8.4.2.3",
    needs=(*SPACING_NEEDS, "h"),
    unit="mm",
    members=("slab",),
    group="detailing",
)
def max_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of a slab's main bars."""
    return Outcome(max_slab_spacing(m.h), centre_spacing(bundles_as_bars(m)))


@check(
    "bundle-size", "9.3.4", needs=("bundle",), unit="", group="detailing", when_given=("bundle",)
)
def bundle_size(m: Member, f: Factors) -> Outcome:
    """Number of bars in a bundle."""
    return Outcome(MAX_BUNDLE, m.bundle)


@check(
    "bundled-bars",
    "9.3.5, 9.3.6",
    needs=("bundle", "db", "fibre"),
    unit="mm",
    group="detailing",
    when_given=("bundle",),
)
def bundled_bars(m: Member, f: Factors) -> Outcome:
    """Diameter of the bars bundled in a beam, and the stagger of their ends."""
    largest = np.where(m.member == "slab", np.nan, np.where(m.fibre == "glass", 25, 20))
    outcome = governing(
        {"diameter": (largest, m.db), "stagger": (m.bundle_stagger, 45 * m.db)},
        exempt=[(m.bundle == 1, "the bars are not bundled")],
    )
    return replace(outcome, also_needs=[(m.member == "slab", "bundle_stagger")])
