"""Shear along the joint between a precast unit and concrete cast on it."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british.materials import cube_strength
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member


@clause("7.4.2.3", "v", "MPa")
def joint_stress(surface: Array, link_ratio: Array, fr: Array, gamma_f: Array) -> Array:
    """Shear stress that a joint's surface and its links carry together."""
    return surface + np.where(link_ratio > 0, 0.8 * link_ratio * fr / gamma_f, 0)


@check(
    "interface-shear",
    "7.4.2.3",
    needs=("b", "fc", "interface_strength"),
    unit="MPa",
    when_given=("interface_stress",),
)
def interface_shear(m: Member, f: Factors) -> Outcome:
    """Shear stress in a joint, at most k1 fcu."""
    links, strength = has_stirrups(m), first_given(m.ffb, m.ffv)
    stress = joint_stress(m.interface_strength, m.afv_s / m.b, strength, f.of_stirrups().gamma_f)
    return Outcome(
        np.minimum(stress, f.joint_limit * cube_strength(m)),
        m.interface_stress,
        out_of_scope=[(m.afv_s / m.b < 0.0015, "links of 0.15% of the joint's area are required")],
        also_needs=[(links & ~m.has("ffb"), "ffv"), (links, "stirrup_fibre")],
    )
