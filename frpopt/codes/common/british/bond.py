"""Anchorage and laps, from the bond stress that the supplier has measured."""

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.clause import clause
from frpopt.codes.common.british.materials import design_strength, lightweight_factor
from frpopt.codes.common.detailing import bar_cover, clear_gap
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.bars import first_given
from frpopt.core.member import Member

BOND_NEEDS = ("fibre", "ffu", "db", "bond_strength")
LAP_NEEDS = (*BOND_NEEDS, "lap_length", "cover")


@clause("B 3.12.8.4, C 5.8.6.3", "f_bu", "MPa")
def design_bond(characteristic: Array, gamma_bond: Array, gamma_f: Array) -> Array:
    """Design bond stress: the tested value over 1.4, or over the fibre's γm if that is greater."""
    return characteristic / np.maximum(gamma_bond, gamma_f)


@clause("B 3.12.8.3, C 5.8.6.3", "l_a", "mm", standing="parent")
def anchorage_length(stress: Array, db: Array, bond: Array) -> Array:
    """Length of straight bar over which a uniform bond develops a stress."""
    return stress * db / (4 * bond)


@clause("B 3.12.8.13, C 5.8.6.7", "l_lap / l_a", standing="parent")
def lap_factor(thin_top_cover: Array, crowded: Array) -> Array:
    """A lap is 1.4 times as long under thin top cover or when crowded, and twice with both."""
    return np.where(thin_top_cover & crowded, 2, np.where(thin_top_cover | crowded, 1.4, 1))


def bond_stress(m: Member, f: Factors) -> Array:
    return design_bond(m.bond_strength, f.gamma_bond, f.gamma_f) * lightweight_factor(m)


def full_anchorage(m: Member, f: Factors) -> Array:
    return anchorage_length(design_strength(m.ffu, f.gamma_f), m.db, bond_stress(m, f))


def lap_outcome(m: Member, f: Factors, shortest: Array, least_gap: Array) -> Outcome:
    thin, gap = bar_cover(m) < 2 * m.db, first_given(m.lap_gap, clear_gap(m) - m.db)
    crowded = (thin & (m.member == "beam")) | (gap < least_gap)
    length = lap_factor(thin & m.top_bar, crowded) * full_anchorage(m, f)
    return Outcome(
        m.lap_length,
        np.maximum(length, shortest),
        notes=[(~m.has("lap_gap"), "no lap_gap: all bars lap side by side at one section")],
        also_needs=[(np.isnan(gap), "lap_gap")],
    )
