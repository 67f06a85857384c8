"""Stresses and cracks in service (4.7.3)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.cnr_dt_203.flexure import cracking_moment
from frpopt.codes.cnr_dt_203.materials import design_bar_strength
from frpopt.codes.common.eurocode2 import effective_modulus, modulus
from frpopt.codes.common.scope import any_axial_force, axial_tension, bundled
from frpopt.codes.common.service import SERVICE_NEEDS, in_service
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

SHORT_TERM, LONG_TERM = 1.0, 0.5
"""β2, for the duration of the load."""


def lasting_modulus(m: Member, f: Factors) -> Array:
    return effective_modulus(modulus(m.fc), f.creep)


@check(
    "sustained-stress",
    "4.7.3.2",
    needs=(*SERVICE_NEEDS, "fibre", "ffu"),
    unit="MPa",
    group="service",
)
def sustained_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the bars under the quasi-permanent load."""
    limit = design_bar_strength(m.ffu, f.eta_a * f.eta_l, 1.0)
    stress = in_service(m, m.m_sus, lasting_modulus(m, f)).stress
    return Outcome(limit, stress, not_covered=axial_tension(m))


def _concrete_stress(m: Member, moment: Array) -> Array:
    stress = in_service(m, moment, modulus(m.fc)).section.top_stress(moment)
    return show("σ_c", stress, "MPa", "Stress at the compression face of the cracked section")


@check(
    "concrete-stress",
    "4.7.3.2; EN 1992-1-1, 7.2(2)",
    needs=SERVICE_NEEDS,
    unit="MPa",
    group="service",
    standing="parent",
)
def concrete_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the concrete under the full service load, up to 0.6 fck."""
    return Outcome(0.6 * m.fc, _concrete_stress(m, m.m_ser), not_covered=any_axial_force(m))


@check(
    "sustained-concrete-stress",
    "4.7.3.2; EN 1992-1-1, 7.2(3)",
    needs=SERVICE_NEEDS,
    unit="MPa",
    group="service",
    standing="parent",
)
def sustained_concrete_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the concrete under the quasi-permanent load, up to 0.45 fck."""
    return Outcome(0.45 * m.fc, _concrete_stress(m, m.m_sus), not_covered=any_axial_force(m))


@clause("4.7.3.3, Eq. 4.8; 4.7.3.4, Eq. 4.11", "ζ")
def cracked_share(beta_1: Array, beta_2: Array, m_cr: Array, moment: Array, power: Array) -> Array:
    """Weight of the cracked state in a member that has cracked."""
    return 1 - beta_1 * beta_2 * np.minimum(m_cr / moment, 1) ** power


@clause("4.7.3.4(5)", "ρ_r")
def effective_ratio(af: Array, b: Array, h: Array, d: Array) -> Array:
    """Bars over the concrete that surrounds them."""
    return af / (b * np.minimum(2.5 * (h - d), h))


@clause("4.7.3.4, Eq. 4.10", "s_rm", "mm")
def crack_spacing(k_1: Array, db: Array, rho_r: Array) -> Array:
    """Mean distance between cracks in bending."""
    return 50 + 0.25 * k_1 * 0.5 * db / rho_r


@clause("4.7.3.4, Eq. 4.9", "w_k", "mm")
def crack_width(spacing: Array, mean_strain: Array) -> Array:
    """Characteristic width of a crack caused by load."""
    return 1.7 * spacing * mean_strain


@check("crack-control", "4.7.3.4", needs=(*SERVICE_NEEDS, "h", "db"), unit="mm", group="service")
def crack_control(m: Member, f: Factors) -> Outcome:
    """Width of cracks under the sustained load."""
    m_cr = cracking_moment(m)
    share = cracked_share(f.beta_bond, LONG_TERM, m_cr, m.m_sus, f.stiffening_exponent)
    strain = in_service(m, m.m_sus, lasting_modulus(m, f)).strain
    spacing = crack_spacing(f.k_bond, m.db, effective_ratio(m.af, m.b, m.h, m.d))
    width = crack_width(spacing, show("ε_fm", share * strain, "", "Mean strain, Eq. 4.11"))
    # Without m_ser, nothing shows that a greater load has not cracked the section.
    whole = (m.m_sus <= m_cr) & (m.m_ser <= m_cr)
    return Outcome(
        f.crack_limit,
        np.where(whole, 0, width),
        notes=[
            (whole, "the service load does not crack the section"),
            ((m.m_sus <= m_cr) & ~m.has("m_ser"), "no m_ser: the section is taken as cracked"),
        ],
        not_covered=[*axial_tension(m), *bundled(m)],
    )
