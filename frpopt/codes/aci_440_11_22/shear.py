"""Shear."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import clause
from frpopt.codes.common.aci440 import shear as shared
from frpopt.codes.common.aci440.flexure import design_strength
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member


@clause("Shear", "λ_s", standing="secondary")
def size_factor(d: Array, least_stirrups: Array) -> Array:
    """Loss of strength with depth, where stirrups are too few."""
    return np.where(least_stirrups, 1, np.minimum(np.sqrt(2 / (1 + 0.004 * d)), 1))


@clause("Shear", "V_c", "kN", standing="secondary")
def concrete_shear(lambda_s: Array, fc: Array, b: Array, k: Array, d: Array) -> Array:
    """Shear carried by the concrete."""
    return lambda_s * np.maximum(0.42 * k, 0.066) * np.sqrt(fc) * b * d


@clause("Shear", "f_ft", "MPa", standing="secondary")
def stirrup_stress(efv: Array, at_bend: Array) -> Array:
    """Stress in the stirrups, limited by their strain and by their bends."""
    return np.minimum(0.005 * efv, at_bend)


@clause("Least stirrups", "v_min", "MPa", standing="secondary")
def least_stirrup_stress(fc: Array) -> Array:
    """Least force of the stirrups, over b·s."""
    return np.maximum(0.062 * np.sqrt(fc), 0.35)


def _concrete(m: Member, least_stirrups: Array) -> Array:
    return concrete_shear(size_factor(m.d, least_stirrups), m.fc, m.b, shared.axis_ratio(m), m.d)


def _stress(m: Member, f: Factors) -> Array:
    at_bend = first_given(np.minimum(m.ffb, m.ffv), f.untested_bend * m.ffv)
    return stirrup_stress(m.efv, design_strength(at_bend, f.ce))


def _notes(m: Member) -> Remarks:
    untested = has_stirrups(m) & ~m.has("ffb")
    return [(untested, "no ffb: the bend's strength is assumed, as ffv times untested_bend")]


_RULES = shared.ShearRules(_concrete, _stress, least_stirrup_stress, _notes, ("glass",))
shear = shared.shear_check(_RULES)
web_crushing = shared.web_crushing_check(_RULES)
min_stirrups = shared.min_stirrups_check(_RULES)
