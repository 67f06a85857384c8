"""Shear."""

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.common.aci440 import shear as shared
from frpopt.codes.common.aci440.flexure import design_strength
from frpopt.codes.common.bends import bend_notes, bend_share
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Shear", "V_c", "kN", standing="secondary")
def concrete_shear(fc: Array, b: Array, k: Array, d: Array) -> Array:
    """Shear carried by the concrete above the neutral axis."""
    return 0.4 * np.sqrt(fc) * b * k * d


@clause("Shear", "f_fv", "MPa", standing="secondary")
def stirrup_stress(efv: Array, at_bend: Array) -> Array:
    """Stress in the stirrups, limited by their strain and by their bends."""
    return np.minimum(0.004 * efv, at_bend)


@clause("Least stirrups", "v_min", "MPa", standing="secondary")
def least_stirrup_stress(fc: Array) -> Array:
    """Least force of the stirrups, over b·s, whatever the concrete."""
    return 0.35


def _concrete(m: Member, least_stirrups: Array) -> Array:
    return concrete_shear(m.fc, m.b, shared.axis_ratio(m), m.d)


def _stress(m: Member, f: Factors) -> Array:
    return stirrup_stress(m.efv, bend_share(m) * design_strength(m.ffv, f.ce))


_RULES = shared.ShearRules(
    _concrete, _stress, least_stirrup_stress, bend_notes, ("glass", "carbon", "aramid")
)
shear = shared.shear_check(_RULES)
web_crushing = shared.web_crushing_check(_RULES)
min_stirrups = shared.min_stirrups_check(_RULES)
