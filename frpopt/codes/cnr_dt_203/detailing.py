"""Anchorage, cover and spacing in beams and slabs (4.9 to 4.11)."""

import numpy as np

from frpopt.codes.check import BEAMS, Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.cnr_dt_203.flexure import bending
from frpopt.codes.cnr_dt_203.materials import REINFORCED
from frpopt.codes.cnr_dt_203.shear import LEAST_BEND_RATIO
from frpopt.codes.common.bars import FLEXURE_NEEDS, outer_strain
from frpopt.codes.common.detailing import (
    SPACING_NEEDS,
    centre_spacing,
    gap_outcome,
    outermost_cover,
)
from frpopt.codes.common.eurocode2 import least_gap, nominal_cover, widest_slab_spacing
from frpopt.codes.common.scope import axial_tension, bundled, no_stirrups
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.member import Member

_JUST_UNDER = 1 - 1e-7
"""For a limit that may not be reached."""


@clause("4.10, Eq. 4.16", "l_d", "mm")
def development_length(stress: Array, db: Array) -> Array:
    """Length that anchors a bar at that stress."""
    return np.maximum(0.1 * stress * db, 400)


@clause("4.11(3), Eq. 4.17", "d_s,min", "mm")
def least_cover(kind: Array, fck: Array) -> Array:
    """Least cover of slabs and columns, with a fifth more in weak concrete."""
    least = np.select([kind == "flat-slab", kind == "slab", kind == "column"], [25, 30, 35], 0)
    return least * np.where(fck < 25 * CYLINDER_PER_CUBE, 1.2, 1)


@clause("4.11(4)", "s_max", "mm")
def widest_stirrup_spacing(d: Array) -> Array:
    """Three stirrups to the metre, and closer than 0.8 d."""
    return np.minimum(1000 / 3, 0.8 * d * _JUST_UNDER)


@clause("4.11(4)", "s_end,max", "mm")
def widest_end_spacing(d: Array, db: Array) -> Array:
    """Widest spacing of stirrups at joints and point loads."""
    return np.minimum(np.minimum(d / 4, 12 * db), 150)


@check(
    "development", "4.10", needs=(*FLEXURE_NEEDS, "db", "embedment"), unit="mm", group="detailing"
)
def development(m: Member, f: Factors) -> Outcome:
    """Enough length of bar beyond the section."""
    state = bending(m, f).ultimate()
    at_resistance = m.ef * outer_strain(m, state)
    shifted = m.m_ed + np.nan_to_num(m.v_ed) * m.d
    stress = at_resistance * np.fmin(shifted / state.moment, 1)
    show("σ_f", stress, "MPa", "Stress in the outer bars, with the moment shifted by d")
    return Outcome(
        m.embedment,
        development_length(stress, m.db),
        notes=[(~m.has("m_ed"), "no m_ed: the bars have their stress at the section's resistance")],
        not_covered=[*axial_tension(m), *bundled(m)],
    )


@check(
    "cover",
    "4.11(3)",
    needs=("cover", "db", "fc"),
    unit="mm",
    members=REINFORCED,
    group="detailing",
)
def cover(m: Member, f: Factors) -> Outcome:
    """Cover to the outermost bar or stirrup, by the guide and by its parent code."""

    def least(m: Member) -> Array:
        dbv = np.nan_to_num(m.dbv)
        for_bond = np.maximum(m.db - dbv, dbv) + 5 * (m.aggregate > 32)
        by_parent = nominal_cover(for_bond, f.durability_cover, f.cover_deviation)
        return np.maximum(least_cover(m.member, m.fc), by_parent)

    return outermost_cover(m, least)


@check(
    "bar-spacing",
    "EN 1992-1-1, 8.2",
    needs=SPACING_NEEDS,
    unit="mm",
    group="detailing",
    standing="parent",
)
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Room for the concrete between bars and between layers."""
    return gap_outcome(m, least_gap(m.db, m.aggregate))


@check(
    "max-bar-spacing",
    "EN 1992-1-1, 9.3.1.1",
    needs=(*SPACING_NEEDS, "h"),
    unit="mm",
    members=("slab",),
    group="detailing",
    standing="parent",
)
def max_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Main bars of a slab close enough together."""
    return Outcome(widest_slab_spacing(m.h), centre_spacing(m), not_covered=bundled(m))


@check(
    "secondary-bars",
    "4.9",
    needs=("af", "af_secondary"),
    unit="mm²",
    members=("slab",),
    group="detailing",
    when_given=("af_secondary",),
)
def secondary_bars(m: Member, f: Factors) -> Outcome:
    """Bars across a one-way slab, a fifth of those along it."""
    return Outcome(m.af_secondary, 0.2 * m.af)


@check(
    "stirrup-spacing", "4.11(4)", needs=("d", "s"), unit="mm", members=("beam",), group="detailing"
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Stirrups close enough along a beam."""
    return Outcome(widest_stirrup_spacing(m.d), m.s, exempt=no_stirrups(m))


@check(
    "end-stirrup-spacing",
    "4.11(4)",
    needs=("d", "db", "s_end"),
    unit="mm",
    members=("beam",),
    group="detailing",
    when_given=("s_end",),
)
def end_stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Closer stirrups at a beam's joints and point loads."""
    return Outcome(widest_end_spacing(m.d, m.db), m.s_end)


@check(
    "end-zone",
    "4.11(4)",
    needs=("d", "end_zone"),
    unit="mm",
    members=("beam",),
    group="detailing",
    when_given=("end_zone",),
)
def end_zone(m: Member, f: Factors) -> Outcome:
    """The closer stirrups of a beam reach over a length d."""
    return Outcome(m.end_zone, m.d)


@check(
    "stirrup-bend",
    "4.11(2)",
    needs=("bend_ratio",),
    unit="",
    members=(*BEAMS, "column"),
    group="detailing",
    when_given=("bend_ratio",),
)
def stirrup_bend(m: Member, f: Factors) -> Outcome:
    """Bends with a radius of six diameters, unless they were tested."""
    return Outcome(m.bend_ratio, LEAST_BEND_RATIO, exempt=[(m.has("ffb"), "the bend was tested")])
