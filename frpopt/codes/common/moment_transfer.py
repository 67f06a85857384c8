"""Punching under the North American codes, with an unbalanced moment passed on by shear."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import clause, show
from frpopt.codes.common.punching import (
    by_position,
    control_sides,
    punching_needs,
    rectangular_perimeter,
    similar_perimeter,
)
from frpopt.core.arrays import Array
from frpopt.core.member import Member


def critical_perimeter(m: Member) -> Array:
    return show("b_0", similar_perimeter(m, m.d / 2), "mm", "Perimeter at d/2 from the column")


@clause("Moment transfer", "γ_v", standing="parent")
def share_by_shear(b1: Array, b2: Array) -> Array:
    """Share of an unbalanced moment that shear passes to the column."""
    return 1 - 1 / (1 + 2 / 3 * np.sqrt(b1 / b2))


@clause("Moment transfer", "v_max / v", standing="parent")
def peak_over_mean(e: Array, gamma_v: Array, area: Array, polar: Array, reach: Array) -> Array:
    """Shear stress at a point of the critical section, over its mean."""
    return np.abs(1 + gamma_v * e * area * reach / polar)


def stress_concentration(m: Member) -> Array:
    """The peak stress over the mean, with the moment about the critical section's centroid.

    The section round a circular column is taken as the rectangle of the same perimeter.
    """
    e = np.nan_to_num(m.e_unbalanced)
    if not np.any(e):
        return 1.0
    perimeter, d = similar_perimeter(m, m.d / 2), m.d
    shrink = perimeter / rectangular_perimeter(m, d / 2)
    b1, b2 = (shrink * side for side in control_sides(m, d / 2))
    along, outer = by_position(m, 2, 2, 1), by_position(m, 1, 0, 0)
    to_inner = (along * b1**2 / 2 + outer * b2 * b1) / perimeter
    sides = along * b1 * ((b1**2 + d**2) / 12 + (b1 / 2 - to_inner) ** 2)
    ends = b2 * (to_inner**2 + outer * (b1 - to_inner) ** 2)
    polar = show("J", d * (sides + ends), "mm⁴", "Polar moment of the critical section")
    gamma_v = share_by_shear(b1, b2)
    inner, edge = (
        peak_over_mean(e, gamma_v, perimeter * d, polar, reach)
        for reach in (to_inner, to_inner - b1)
    )
    return np.maximum(inner, edge)


def punching_outcome(
    m: Member, concentric: Array, notes: Remarks = (), out_of_scope: Remarks = ()
) -> Outcome:
    """From the resistance with no unbalanced moment."""
    return Outcome(
        show("V_r", concentric / stress_concentration(m), "kN", "Punching resistance"),
        m.v_ed,
        notes=[
            (~m.has("e_unbalanced"), "no m_unbalanced: the load is concentric"),
            (m.afv_punching > 0, "the links are not counted: the code has no rule for them"),
            *notes,
        ],
        out_of_scope=out_of_scope,
        also_needs=punching_needs(m),
    )
