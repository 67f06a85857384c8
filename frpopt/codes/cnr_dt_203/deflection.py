"""Deflection (4.7.3.3), with the limits of EN 1992-1-1."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.cnr_dt_203.flexure import cracking_moment
from frpopt.codes.cnr_dt_203.service import LONG_TERM, SHORT_TERM, cracked_share, lasting_modulus
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.deflection import (
    Curvature,
    Rule,
    allowed_deflection,
    deflection_needs,
    deflection_notes,
    span_deflection,
)
from frpopt.codes.common.eurocode2 import modulus
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.common.service import SERVICE_NEEDS
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic, cracked, uncracked

_NEEDS = (*SERVICE_NEEDS, "h", "span")
SAG_RATIO = 250
PARTITION_RATIO = 500


@clause("EN 1992-1-1, 7.4.3", "1/r_cs", "1/mm", standing="parent")
def shrinkage_curvature(strain: Array, stiffness_moment: Array, rigidity: Array) -> Array:
    """Curvature from shrinkage that the bars restrain."""
    return strain * stiffness_moment / rigidity


def _warping(m: Member, f: Factors, state: Elastic) -> Array:
    stiffness_moment = m.ef * m.af * (m.d - state.neutral_axis)
    return shrinkage_curvature(f.shrinkage, stiffness_moment, state.modulus * state.inertia)


def _rule(f: Factors, lasting: bool) -> Rule:
    """One weight for each region, from its peak moment: in a single span this is Eq. 4.8."""

    def rule(m: Member, peak: Array) -> Curvature:
        ec, beta_2 = (lasting_modulus(m, f), LONG_TERM) if lasting else (modulus(m.fc), SHORT_TERM)
        section, m_cr = bar_section(m), cracking_moment(m)
        whole, broken = uncracked(section, m.h, ec, bars=True), cracked(section, ec)
        show("I_1", whole.inertia, "mm⁴", "Second moment of area of the uncracked section")
        show("I_2", broken.inertia, "mm⁴", "Second moment of area of the cracked section")
        intact = (peak <= m_cr) & ((m.m_ser <= m_cr) if lasting else True)
        share = cracked_share(f.beta_bond, beta_2, m_cr, peak, f.stiffening_exponent)
        share = np.where(intact, 0, share)
        flexibility = (1 - share) * whole.curvature(1.0) + share * broken.curvature(1.0)
        warping: Array = 0.0
        if lasting:
            warping = (1 - share) * _warping(m, f, whole) + share * _warping(m, f, broken)
        return Curvature(lambda moment: moment * flexibility + warping)

    return rule


@check("deflection", "4.7.3.3, Eq. 4.8", needs=_NEEDS, unit="mm", group="service")
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the full service load."""
    return Outcome(
        allowed_deflection(m, SAG_RATIO),
        span_deflection(m, _rule(f, lasting=False), "total"),
        notes=deflection_notes(m, "total"),
        not_covered=axial_tension(m),
        also_needs=deflection_needs(m),
    )


@check("long-term-deflection", "4.7.3.3, Eq. 4.8", needs=_NEEDS, unit="mm", group="service")
def long_term_deflection(m: Member, f: Factors) -> Outcome:
    """Deflection under the quasi-permanent load, with creep and shrinkage."""
    sag = span_deflection(m, _rule(f, lasting=True), "sustained")
    limit, notes = allowed_deflection(m, SAG_RATIO), deflection_notes(m, "sustained")
    fragile = m.partitions == "fragile"
    if np.any(fragile):
        later = sag - span_deflection(m, _rule(f, lasting=False), "dead")
        later_limit = allowed_deflection(m, PARTITION_RATIO)
        governs = fragile & (later / later_limit > sag / limit)
        sag, limit = np.where(governs, later, sag), np.where(governs, later_limit, limit)
        notes = [
            *notes,
            (governs, "the deflection after the partitions are built governs"),
            (fragile & ~m.has("m_dead") & m.has("m_sus"), "m_sus is taken as the dead moment"),
        ]
    return Outcome(
        limit, sag, notes=notes, not_covered=axial_tension(m), also_needs=deflection_needs(m)
    )
