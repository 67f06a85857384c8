"""Amounts of reinforcement, cover and spacing."""

import numpy as np

from frpopt.codes.check import BEAMS, Outcome
from frpopt.codes.clause import clause
from frpopt.codes.common import detailing as layout
from frpopt.codes.common.british import detailing as british
from frpopt.codes.common.british.cracks import CRACK_NEEDS
from frpopt.codes.common.british.detailing import detailing_rule, parent_rule
from frpopt.codes.common.british.materials import design_strength
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

max_reinforcement = british.max_reinforcement_check("3.12.6")


tie_spacing = british.tie_spacing_check("3.12.7.1")


@parent_rule("tie-size", "3.12.7.1", needs=("db", "dbv"), unit="mm", members=("column",))
def tie_size(m: Member, f: Factors) -> Outcome:
    """Ties of at least a quarter of the bar size, and 6 mm."""
    return Outcome(m.dbv, np.maximum(m.db / 4, 6))


@clause("Table 3.25a", "A_r,min", "mm²", standing="parent")
def least_area(b: Array, h: Array, bf: Array, bf_tension: Array) -> Array:
    """0.13% of b h; 0.18% in a web under 0.4 of its flange; 0.26% with a flange in tension."""
    return np.where(bf_tension > b, 0.0026, np.where(b < 0.4 * bf, 0.0018, 0.0013)) * b * h


@detailing_rule(
    "min-flexure", "3.12.5.3", needs=("b", "h", "af"), unit="mm²", members=(*BEAMS, "flat-slab")
)
def min_flexure(m: Member, f: Factors) -> Outcome:
    """Least area of tension bars."""
    return Outcome(m.af, least_area(m.b, m.h, m.bf, m.bf_tension))


@parent_rule(
    "cover", "3.3.1.2, 3.3.1.3", needs=("cover", "db"), unit="mm", members=british.ALL_KINDS
)
def cover(m: Member, f: Factors) -> Outcome:
    """Cover of at least the bar size and the aggregate size, with nothing for corrosion or fire."""
    return british.cover_outcome(m, 0)


@parent_rule("bar-spacing", "3.12.11.1", needs=layout.SPACING_NEEDS, unit="mm")
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Gaps of the bar size and the aggregate plus 5 mm; between layers, ⅔ of the aggregate."""
    in_layer, between_layers = m.aggregate + 5, 2 / 3 * m.aggregate
    return british.gaps_outcome(m, np.maximum(in_layer, m.db), np.maximum(between_layers, m.db))


@clause("3.12.11.2.7", "s_max", "mm")
def slab_gap(percentage: Array, d: Array, width_calculated: Array) -> Array:
    """Greatest gap in a slab: 3 d and 750 mm, and 160 mm over a percentage of up to 1."""
    for_cracks = np.where(width_calculated, np.inf, 160 / np.minimum(percentage, 1))
    return np.minimum(np.minimum(3 * d, 750), for_cracks)


@detailing_rule("max-bar-spacing", "3.12.11.2", needs=layout.SPACING_NEEDS, unit="mm")
def max_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Bars of a beam at most 160 mm apart and 80 mm from a corner, in place of a crack width."""
    calculated = m.has("m_ser") & ~(m.n_ed < 0)
    for name in CRACK_NEEDS:
        calculated = calculated & m.has(name)
    slab, gap, sides = m.member == "slab", layout.centre_spacing(m) - m.db, 2 * layout.side_cover(m)
    limit = np.where(slab, slab_gap(100 * m.af / (m.b * m.d), m.d, calculated), 160)
    return Outcome(
        limit,
        np.where(slab, gap, np.maximum(gap, sides)),
        notes=[(~slab & (sides > gap), "twice the side cover governs")],
        exempt=[(~slab & calculated, "the crack width is calculated instead")],
        not_covered=bundled(m),
        also_needs=layout.spacing_needs(m),
    )


@clause("3.12.5.4", "φ_min", "mm")
def side_bar_size(spacing: Array, b: Array, strength: Array) -> Array:
    """Least size of bars in a side face, √(sb b γm / fr), with b at most 500 mm."""
    return np.sqrt(spacing * np.minimum(b, 500) / strength)


@detailing_rule(
    "side-bars",
    "3.12.5.4, 3.12.11.2.6",
    needs=("b", "h", "fibre", "ffu", "side_db", "side_spacing"),
    unit="mm",
    members=("beam",),
    when_given=("side_db", "side_spacing"),
)
def side_bars(m: Member, f: Factors) -> Outcome:
    """Size of the side bars of a beam over 750 mm deep, which are at most 250 mm apart."""
    size = side_bar_size(m.side_spacing, m.b, design_strength(m.ffu, f.gamma_f))
    return Outcome(
        *british.tighter((m.side_db, size), (250, m.side_spacing)),
        exempt=[(m.h <= 750, "the beam is not over 750 mm deep")],
    )


@detailing_rule(
    "secondary-bars",
    "3.12.5.3, 3.12.7.4",
    needs=("b", "h", "af_secondary"),
    unit="mm²",
    members=("slab", "flat-slab", "wall"),
    when_given=("af_secondary",),
)
def secondary_bars(m: Member, f: Factors) -> Outcome:
    """Bars across the main ones: 0.13% of a slab, and 0.25% of a wall."""
    return Outcome(m.af_secondary, np.where(m.member == "wall", 0.0025, 0.0013) * m.b * m.h)
