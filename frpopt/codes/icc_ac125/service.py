"""Stresses in service (7.3.2.1.1 and 7.3.2.1.2), from the cracked elastic section."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import aci318, bonded, strengthened
from frpopt.codes.common.bonded import Sheet
from frpopt.codes.factors import Factors
from frpopt.codes.icc_ac125 import flexure
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.elastic import cracked
from frpopt.mechanics.section import STEEL_MODULUS, Section

_MEMBERS = bonded.BEAM + bonded.SLAB


@clause("7.3.2.1.1, Eq. 2", "f_s,max", "MPa")
def steel_stress_limit(fy: Array) -> Array:
    """Largest stress of the steel in service."""
    return 0.80 * fy


@clause("7.3.2.1.2, Table 1", "f_f,max", "MPa")
def creep_rupture_limit(share: Array, ffu: Array) -> Array:
    """Largest stress of the FRP in service."""
    return share * ffu


def _stresses(m: Member, frp: Sheet, moment: Array) -> tuple[Array, Array]:
    """In the steel and in the FRP."""
    ec, existing = aci318.modulus(m.fc), strengthened.beam_section(m)
    initial = strengthened.initial_strain(m, frp, existing, ec)
    layer = strengthened.frp_layer(m, frp, 1.0, initial)
    section = cracked(Section(existing.outline, (*existing.layers, layer)), ec)
    axis = show("kd", section.neutral_axis, "mm", "Depth of the cracked section's neutral axis")
    show("I_cr", section.inertia, "mm⁴", "Its second moment of area, in units of concrete")
    # The force that the FRP lacks, for having been bonded late, falls to the whole section.
    acting = moment + initial * layer.area * layer.modulus * (layer.depth - axis / 3)
    show("M'", acting, "kN·m", "The service moment, plus ε_bi × A_f × ef × (df − kd / 3)")
    in_frp = layer.stress(section.strain(acting, layer.depth) - initial)
    in_steel = STEEL_MODULUS * section.strain(acting, m.d)
    if np.any(initial > 0):  # below the moment at bonding the FRP is slack
        in_steel = np.minimum(in_steel, STEEL_MODULUS * cracked(existing, ec).strain(moment, m.d))
    show("f_s", in_steel, "MPa", "Steel stress: Es × M' (d − kd) / (E_c I_cr)")
    show("f_f", in_frp, "MPa", "FRP stress: ef × (M' (df − kd) / (E_c I_cr) − ε_bi)")
    return in_steel, in_frp


def _outcome(m: Member, frp: Sheet, limit: Array, stress: Array) -> Outcome:
    notes, needs = strengthened.bonding_notes(m, frp), strengthened.section_needs(m, frp)
    return flexure.without_mounted(m, Outcome(limit, stress, notes=notes, also_needs=needs))


@check(
    "service-stress",
    "7.3.2.1.1",
    needs=strengthened.BEAM_NEEDS,
    unit="MPa",
    members=_MEMBERS,
    group="service",
)
def service_stress(m: Member, f: Factors) -> Outcome:
    """Stress of the steel under the service moment."""
    frp = bonded.sheet(m)
    stress, _ = _stresses(m, frp, m.m_ser)
    return _outcome(m, frp, steel_stress_limit(m.fy), stress)


@check(
    "sustained-stress",
    "7.3.2.1.2",
    needs=strengthened.BEAM_NEEDS,
    unit="MPa",
    members=_MEMBERS,
    group="service",
)
def sustained_stress(m: Member, f: Factors) -> Outcome:
    """Stress of the FRP under the service moment, against creep rupture and fatigue."""
    frp = bonded.sheet(m)
    _, stress = _stresses(m, frp, first_given(m.m_ser, m.m_sus))
    outcome = _outcome(m, frp, creep_rupture_limit(f.creep_rupture, m.ffu), stress)
    sustained_only = (m.has("m_sus") & ~m.has("m_ser"), "no m_ser: checked under m_sus alone")
    return replace(
        outcome,
        notes=[*outcome.notes, sustained_only],
        exempt=[bonded.no_sheet(frp)],
        also_needs=[*outcome.also_needs, (frp.present, "fibre")],
    )
