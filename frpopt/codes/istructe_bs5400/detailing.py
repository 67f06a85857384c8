"""Amounts of reinforcement, cover and spacing."""

import numpy as np

from frpopt.codes.check import BEAMS, Outcome
from frpopt.codes.clause import clause
from frpopt.codes.common import columns
from frpopt.codes.common import detailing as layout
from frpopt.codes.common.british import detailing as british
from frpopt.codes.common.british.detailing import detailing_rule, parent_rule
from frpopt.codes.common.british.materials import beam_area
from frpopt.codes.common.columns import COMPRESSION_MEMBERS
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area

max_reinforcement = british.max_reinforcement_check("5.8.5")


tie_spacing = british.tie_spacing_check("5.8.4.3")


@parent_rule("tie-size", "5.8.4.3", needs=("db", "dbv"), unit="mm", members=("column",))
def tie_size(m: Member, f: Factors) -> Outcome:
    """Ties of at least a quarter of the bar size."""
    return Outcome(m.dbv, m.db / 4)


@detailing_rule(
    "min-flexure", "5.8.4.1", needs=("b", "d", "af"), unit="mm²", members=(*BEAMS, "flat-slab")
)
def min_flexure(m: Member, f: Factors) -> Outcome:
    """Tension bars of at least 0.15% of b d."""
    return Outcome(m.af, 0.0015 * m.b * m.d)


@clause("5.8.4.1", "A_r,min", "mm²")
def least_column_area(area: Array, n_ed: Array, er: Array, strain: Array) -> Array:
    """1% of a column, or 0.15 N / (0.0025 Er) if that is less."""
    return np.fmin(0.01 * area, 0.15 * np.where(n_ed >= 0, n_ed, np.nan) / (strain * er))


@detailing_rule(
    "min-reinforcement", "5.8.4.1", needs=("af", "ef"), unit="mm²", members=COMPRESSION_MEMBERS
)
def min_reinforcement(m: Member, f: Factors) -> Outcome:
    """Least area of the bars of a column; 0.4% in a wall."""
    area = gross_area(m)
    of_column = least_column_area(area, m.n_ed, m.ef, f.link_strain)
    least = np.where(m.member == "wall", 0.004 * area, of_column)
    return Outcome(m.af, least, also_needs=columns.shape_needs(m))


@parent_rule("cover", "5.8.2", needs=("cover", "db"), unit="mm", members=british.ALL_KINDS)
def cover(m: Member, f: Factors) -> Outcome:
    """Cover of 5 mm more than the bar size and the aggregate size."""
    return british.cover_outcome(m, 5)


@parent_rule("bar-spacing", "5.8.8.1", needs=layout.SPACING_NEEDS, unit="mm")
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Gaps of the aggregate plus 5 mm; between layers, the aggregate, or ⅔ of it if precast."""
    return british.gaps_outcome(m, m.aggregate + 5, np.where(m.precast, 2 / 3, 1) * m.aggregate)


@parent_rule("max-bar-spacing", "5.8.8.2", needs=layout.SPACING_NEEDS, unit="mm")
def max_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Tension bars at most 300 mm apart."""
    return Outcome(
        300.0, layout.centre_spacing(m), not_covered=bundled(m), also_needs=layout.spacing_needs(m)
    )


@clause("5.8.9", "A_r,min", "mm²")
def restraint_area(area: Array, core: Array) -> Array:
    """0.5% of the concrete, where the core over 250 mm from every face counts half."""
    return 0.005 * (area - core / 2)


@detailing_rule(
    "shrinkage-bars",
    "5.8.9",
    needs=("b", "h", "af_shrinkage"),
    unit="mm²",
    members=(*BEAMS, "flat-slab", "wall"),
    when_given=("af_shrinkage",),
)
def shrinkage_bars(m: Member, f: Factors) -> Outcome:
    """Bars against shrinkage and temperature cracks in a restrained member."""
    core_width = np.where(m.member == "beam", np.maximum(m.b - 500, 0), m.b)
    core = core_width * np.maximum(m.h - 500, 0)
    return Outcome(m.af_shrinkage, restraint_area(beam_area(m), core))


@parent_rule(
    "secondary-bars",
    "5.8.4.2",
    needs=("b", "af_secondary"),
    unit="mm²",
    members=("slab", "flat-slab", "wall"),
    when_given=("af_secondary",),
)
def secondary_bars(m: Member, f: Factors) -> Outcome:
    """Bars across the main ones: 0.12% of b d in a slab, and 0.3% of a wall."""
    wall = m.member == "wall"
    least = np.where(wall, 0.003 * m.h, 0.0012 * m.d) * m.b
    return Outcome(m.af_secondary, least, also_needs=[(wall, "h"), (~wall, "d")])
