"""Cracking and deformability."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import FLEXURE_NEEDS, bar_section, outer_depth, ultimate_state
from frpopt.codes.common.scope import axial_tension, beyond_bending
from frpopt.codes.common.service import SERVICE_NEEDS, in_service
from frpopt.codes.factors import Factors
from frpopt.codes.isis_canada.flexure import bending, cracking_moment, transformed
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import cracked

LEAST_DEFORMABILITY = 4.0


@check("crack-control", "Serviceability, cracking", needs=SERVICE_NEEDS, unit="", group="service")
def crack_control(m: Member, f: Factors) -> Outcome:
    """Strain in the bars in service, which limits cracks and creep rupture."""
    moment = np.where(f.cracks_under_full_load > 0, m.m_ser, m.m_sus)
    whole = transformed(m)
    is_whole = np.maximum(m.m_ser, moment) <= cracking_moment(m, whole)
    at_a_crack = in_service(m, moment, whole.modulus).strain
    return Outcome(
        f.service_strain,
        np.where(is_whole, whole.strain(moment, outer_depth(m)), at_a_crack),
        notes=[(is_whole, "the service load does not crack the section")],
        not_covered=axial_tension(m),
    )


@clause("Deformability", "DF")
def deformability_factor(psi_u: Array, m_u: Array, psi_s: Array, m_s: Array) -> Array:
    """Curvature times moment at failure, over the same in service."""
    return psi_u * m_u / (psi_s * m_s)


@check("deformability", "Deformability", needs=FLEXURE_NEEDS, unit="", group="service")
def deformability(m: Member, f: Factors) -> Outcome:
    """Enough deformation between service and failure to give warning."""
    state = ultimate_state(bending(m, f))
    section = cracked(bar_section(m), a23_3.modulus(m.fc))
    m_s = f.service_strain / section.strain(1.0, outer_depth(m))
    show("M_s", m_s, "kN·m", "Moment that brings the outer bars to the strain allowed in service")
    factor = deformability_factor(state.curvature, state.moment, section.curvature(m_s), m_s)
    return Outcome(factor, LEAST_DEFORMABILITY, not_covered=beyond_bending(m, m.fc))
