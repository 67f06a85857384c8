"""Deflection by an effective inertia, with the limits of ACI 318."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import aci318
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.deflection import (
    Curvature,
    Rule,
    allowed_deflection,
    deflection_needs,
    deflection_notes,
    span_deflection,
)
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.common.service import SERVICE_NEEDS
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import cracked, uncracked

_NEEDS = (*SERVICE_NEEDS, "h", "span")


@clause("Deflection", "I_e", "mm⁴", standing="secondary")
def effective_inertia(i_g: Array, i_cr: Array, m_cr: Array, m_a: Array) -> Array:
    """Effective second moment of area."""
    r = np.minimum(m_cr / m_a, 1)
    return np.minimum(i_cr / (1 - (1.72 - 0.72 * r) * r * r * (1 - i_cr / i_g)), i_g)


def _rule(f: Factors, after_full_load: bool = False) -> Rule:
    def rule(m: Member, peak: Array) -> Curvature:
        section, ec = bar_section(m), aci318.modulus(m.fc)
        gross = uncracked(section, m.h, ec)
        m_cr = gross.cracking_moment(aci318.rupture_modulus(m.fc, m.density_factor), m.h)
        show("M_cr", m_cr, "kN·m", "Cracking moment of the gross section")
        m_a = np.fmax(peak, m.m_ser) if after_full_load else peak
        i_cr = cracked(section, ec).inertia
        rigidity = ec * effective_inertia(gross.inertia, i_cr, f.cracking_share * m_cr, m_a)
        return Curvature(lambda moment: moment / rigidity)

    return rule


def _live(m: Member, f: Factors) -> Array:
    added = span_deflection(m, _rule(f), "total") - span_deflection(m, _rule(f), "dead")
    return show("δ_L", np.maximum(added, 0), "mm", "Deflection that the live load adds")


@check("deflection", "Deflection", needs=_NEEDS, unit="mm", group="service", standing="secondary")
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the live load."""
    return Outcome(
        allowed_deflection(m, np.where(m.roof, 180, 360)),
        _live(m, f),
        notes=deflection_notes(m, "total", "dead"),
        not_covered=axial_tension(m),
        also_needs=deflection_needs(m),
    )


@check(
    "long-term-deflection",
    "Deflection",
    needs=_NEEDS,
    unit="mm",
    group="service",
    standing="secondary",
)
def long_term_deflection(m: Member, f: Factors) -> Outcome:
    """Deflection that five years of sustained load add, with that under the live load."""
    sustained = span_deflection(m, _rule(f, after_full_load=True), "sustained")
    return Outcome(
        allowed_deflection(m, np.where(m.partitions == "fragile", 480, 240)),
        f.long_term * sustained + _live(m, f),
        notes=deflection_notes(m, "total", "sustained", "dead"),
        not_covered=axial_tension(m),
        also_needs=deflection_needs(m),
    )
