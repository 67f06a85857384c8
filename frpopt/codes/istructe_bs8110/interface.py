"""Shear along the joint between a precast unit and concrete cast on it."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british import shear as british
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.section import STEEL_MODULUS


@clause("5.4.7.3", "ρ_nom")
def nominal_links(er: Array) -> Array:
    """Nominal links across a joint: 0.15% of its area, times 200 GPa over their modulus."""
    return 0.0015 * STEEL_MODULUS / np.minimum(er, STEEL_MODULUS)


@check(
    "interface-shear",
    "5.4.7.4, Eq. 62",
    needs=("b", "interface_strength"),
    unit="MPa",
    when_given=("interface_stress",),
)
def interface_shear(m: Member, f: Factors) -> Outcome:
    """Shear stress in a joint, which its surface or its links carry alone."""
    too_few = has_stirrups(m) & (m.afv_s / m.b < nominal_links(m.efv))
    return Outcome(
        np.maximum(m.interface_strength, british.links_share(m, f)),
        m.interface_stress,
        out_of_scope=[(too_few, "under nominal links: give interface_strength for no links")],
        also_needs=british.link_needs(m, f, has_stirrups(m)),
    )
