"""Anchorage, laps and bends, with the bond stress that the supplier has measured."""

import numpy as np

from frpopt.codes.check import Check, Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.british.materials import (
    cube_strength,
    design_strength,
    is_lightweight,
    lightweight_factor,
)
from frpopt.codes.common.detailing import bar_cover, clear_gap, side_cover, spacing_needs
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area

BOND_NEEDS = ("fibre", "ffu", "db", "bond_strength")
LAP_NEEDS = (*BOND_NEEDS, "lap_length", "cover")
BEND_NEEDS = ("b", "d", "fc", "fibre", "ffu", "af", "db", "hook_radius")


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


@clause("B 3.12.8.25, C 5.8.6.9", "f_b,max", "MPa", standing="parent")
def bearing_limit(plain: Array, db: Array, spread: Array, lightweight: Array) -> Array:
    """Bearing stress allowed inside a bend, which falls as bars close up or near a face."""
    return plain / (1 + 2 * db / spread) * np.where(lightweight, 2 / 3, 1)


def bond_stress(m: Member, f: Factors) -> Array:
    return design_bond(m.bond_strength, f.gamma_bond, f.gamma_f) * lightweight_factor(m)


def full_anchorage(m: Member, f: Factors) -> Array:
    return anchorage_length(design_strength(m.ffu, f.gamma_f), m.db, bond_stress(m, f))


def development_check(reference: str) -> Check:
    @check(
        "development",
        reference,
        needs=(*BOND_NEEDS, "embedment"),
        unit="mm",
        group="detailing",
    )
    def development(m: Member, f: Factors) -> Outcome:
        """Straight anchorage for the bars' design strength."""
        return Outcome(m.embedment, full_anchorage(m, f), not_covered=bundled(m))

    return development


def lap_outcome(m: Member, f: Factors, shortest: Array, least_gap: Array) -> Outcome:
    thin, gap = bar_cover(m) < 2 * m.db, first_given(m.lap_gap, clear_gap(m) - m.db)
    crowded = (thin & (m.member == "beam")) | (gap < least_gap)
    length = lap_factor(thin & m.top_bar, crowded) * full_anchorage(m, f)
    return Outcome(
        m.lap_length,
        np.maximum(length, shortest),
        notes=[(~m.has("lap_gap"), "no lap_gap: all bars lap side by side at one section")],
        not_covered=bundled(m),
        also_needs=[(np.isnan(gap), "lap_gap")],
    )


def _bearing_outcome(m: Member, f: Factors, multiple_of_fcu: float) -> Outcome:
    """The bar has its design strength at the start of the bend. The multiple holds γm = 1.5."""
    force = circle_area(m.db) * design_strength(m.ffu, f.gamma_f)
    to_face = np.where(m.member == "slab", np.inf, side_cover(m) + m.db)
    spread = np.maximum(np.minimum(clear_gap(m) + m.db, to_face), m.db)
    plain = multiple_of_fcu * 1.5 / f.gamma_c * cube_strength(m)
    return Outcome(
        bearing_limit(plain, m.db, spread, is_lightweight(m)),
        force / (m.hook_radius * m.db),
        not_covered=bundled(m),
        also_needs=spacing_needs(m),
    )


def bearing_check(reference: str, multiple_of_fcu: float) -> Check:
    @check(
        "bend-bearing",
        reference,
        needs=BEND_NEEDS,
        unit="MPa",
        group="detailing",
        when_given=("hook_radius",),
        standing="parent",
    )
    def bend_bearing(m: Member, f: Factors) -> Outcome:
        """Bearing stress on the concrete inside the bend of a main bar."""
        return _bearing_outcome(m, f, multiple_of_fcu)

    return bend_bearing
