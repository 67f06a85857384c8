"""The curvature of a section in service, with some tension left in the cracked concrete."""

import numpy as np

from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.deflection import Curvature
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic, cracked, uncracked

SHORT_TERM_TENSION, LONG_TERM_TENSION = 1.0, 0.55


@clause("B Part 2 3.6, C A.2.2, D.3.7", "M_t", "kN·m")
def tension_moment(stress: Array, b: Array, h: Array, d: Array, x: Array) -> Array:
    """Moment that cracked concrete carries, with a set tensile stress at the level of the bars."""
    return stress * b * (h - x) ** 3 / (3 * (d - x))


@clause("B Part 2 3.6", "1 / r_cs", "1/mm", standing="parent")
def shrinkage_curvature(strain: Array, ratio: Array, bar_moment: Array, inertia: Array) -> Array:
    """Curvature from shrinkage that the bars restrain, εcs αe S / I."""
    return strain * ratio * bar_moment / inertia


def curvature(
    m: Member, modulus: Array, tension: float = SHORT_TERM_TENSION, shrinkage: Array = 0.0
) -> Curvature:
    """The greater of the cracked and the uncracked section's, each a straight line in M."""
    section = bar_section(m)
    whole, split = uncracked(section, m.h, modulus, bars=True), cracked(section, modulus)
    show("I_u", whole.inertia, "mm⁴", "Second moment of area of the uncracked section")
    show("I_cr", split.inertia, "mm⁴", "Second moment of area of the cracked section")

    def unloaded(state: Elastic) -> Array:
        if not np.any(shrinkage):
            return 0.0
        bar_moment = m.af * (m.d - state.neutral_axis)
        return shrinkage_curvature(shrinkage, m.ef / modulus, bar_moment, state.inertia)

    relief = split.curvature(tension_moment(tension, m.b, m.h, m.d, split.neutral_axis))
    stiff, stiff_start = whole.curvature(1.0), unloaded(whole)
    soft, soft_start = split.curvature(1.0), unloaded(split) - relief
    return Curvature(
        lambda moment: np.maximum(stiff_start + stiff * moment, soft_start + soft * moment),
        np.maximum((stiff_start - soft_start) / (soft - stiff), 0),
    )
