"""Columns and walls. Their bars carry tension only."""

from functools import partial

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import columns
from frpopt.codes.common.bars import failure_mode
from frpopt.codes.common.british.materials import CRUSHING_STRAIN, concrete_laws, design_bars
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.section import listed_area
from frpopt.core.member import Member
from frpopt.mechanics.interaction import Interaction, Point

slenderness_check = partial(
    check,
    "slenderness",
    needs=("length",),
    unit="",
    members=columns.COMPRESSION_MEMBERS,
    group="detailing",
    standing="parent",
)


@clause("B 3.8.2.4, C 5.5.3.1", "e_min", "mm", standing="parent")
def nominal_eccentricity(depth: Array) -> Array:
    """Eccentricity for construction tolerances: 0.05 h, at most 20 mm."""
    return np.minimum(0.05 * depth, 20)


@clause("B 3.8.3.2, C 5.5.5.2", "e_i", "mm", standing="parent")
def initial_eccentricity(larger: Array, end_moment_ratio: Array, sway: Array) -> Array:
    """Eccentricity where the deflection is greatest: from 0.4 M1 + 0.6 M2, unless it sways."""
    return larger * np.where(sway, 1, np.maximum(0.6 + 0.4 * end_moment_ratio, 0.4))


@clause("B 3.8.3.1, C Eq. 17", "N_uz", "kN")
def squash_load(fcu: Array, area: Array, gamma_c: Array) -> Array:
    """Resistance to a pure axial load, 0.45 fcu Ac, with nothing for the bars."""
    return 0.45 * 1.5 / gamma_c * fcu * area


def interaction(m: Member, f: Factors, sideways: bool = False) -> Interaction:
    section = columns.column_section(m, *design_bars(m, f), sideways=sideways)
    depth = m.b if sideways else columns.height(m)
    return Interaction(section, depth, *concrete_laws(m, f), CRUSHING_STRAIN)


def slenderness(m: Member) -> Array:
    ratio = columns.effective_length(m) / columns.least_dimension(m)
    return show("l_e / b′", ratio, "", "Effective height over the least dimension")


def shown(point: Point) -> Point:
    show("x", point.neutral_axis, "mm", "Depth of the neutral axis, from equilibrium")
    show("N", point.axial, "kN", "Axial force at failure")
    show("M", point.moment, "kN·m", "Moment at failure, with every added eccentricity")
    return point


def axial_outcome(
    m: Member, capacity: Array, ruptured: Array, slender: Array, beyond: Remarks
) -> Outcome:
    along_h, along_b = columns.eccentricities(m)
    bent = (along_h > 0) | (along_b > 0) | slender
    unsupported = (along_b > 0) & ((m.member == "wall") | (listed_area(m) > 0))
    return Outcome(
        capacity,
        m.n_ed,
        failure_mode(ruptured),
        notes=[
            (~m.has("length"), "no length: taken as short"),
            (slender, "slender: the moment from its deflection is included"),
            (m.a_s > 0, "steel bars are ignored"),
            *((where & bent, text) for where, text in columns.layout_notes(m)),
        ],
        out_of_scope=beyond,
        not_covered=[
            *axial_tension(m),
            (unsupported, "eccentricity_b is not covered in a wall, or with listed layers"),
        ],
        also_needs=columns.column_needs(m),
    )


@clause("B 3.9.3.7.2, C 5.6.1.1", "(l_e / h)_max", standing="parent")
def wall_slenderness_limit(ratio: Array, sway: Array) -> Array:
    """Greatest slenderness of a wall: 40, or 45 with 1% of bars, and 30 if it is not braced."""
    return np.where(sway, 30, np.where(ratio >= 0.01, 45, np.where(ratio >= 0, 40, np.nan)))


def slenderness_limit(m: Member, of_column: Array) -> Array:
    """The parts differ for columns, and agree for walls."""
    if not np.any(wall := m.member == "wall"):
        return of_column
    return np.where(wall, wall_slenderness_limit(m.af / (m.b * m.h), m.sway), of_column)


def slenderness_outcome(m: Member, limit: Array, ratio: Array) -> Outcome:
    return Outcome(limit, ratio, also_needs=[*columns.shape_needs(m), (m.member == "wall", "af")])
