"""Shear of beams and one-way slabs."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, recording, show
from frpopt.codes.common.bars import FLEXURE_NEEDS, bar_force, has_stirrups
from frpopt.codes.common.british import shear as british
from frpopt.codes.common.british.flexure import bending
from frpopt.codes.common.british.materials import cube_strength, design_strength
from frpopt.codes.common.scope import axial_tension, no_stirrups, only_steel_stirrups
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("5.3.3.2, Eq. 8a", "v_c", "MPa")
def concrete_stress(percentage: Array, fcu: Array, gamma_v: Array) -> Array:
    """Design shear stress of the concrete, with fcu at most 40 MPa."""
    return 0.27 * (percentage * np.minimum(fcu, 40)) ** 0.33 / gamma_v


@clause("5.3.3.2, Table 9", "ξ_s", standing="parent")
def depth_factor(d: Array) -> Array:
    """Depth factor (500 / d)^¼, from 0.7 to 1.5."""
    return np.clip((500 / d) ** 0.25, 0.7, 1.5)


@clause("5.3.3.1", "v_max", "MPa", standing="parent")
def greatest_stress(fcu: Array) -> Array:
    """Limit on the shear stress: 0.75 √fcu, and 4.75 MPa."""
    return np.minimum(0.75 * np.sqrt(fcu), 4.75)


@clause("Table 7a", "v_r − 0.4", "MPa", standing="parent")
def useful_links(truss_stress: Array) -> Array:
    """What the links add: their first 0.4 MPa does not count."""
    return np.maximum(truss_stress - british.LEAST_LINK_STRESS, 0)


@clause("5.3.3.2, D.3.2", "F_t", "kN", standing="parent")
def chord_force(m_ed: Array, lever_arm: Array, v_ed: Array) -> Array:
    """Force in the tension bars from bending, and half of the shear."""
    return m_ed / lever_arm + v_ed / 2


def plain_stress(m: Member, f: Factors) -> Array:
    percentage = british.effective_percentage(m.af, m.b, m.d, m.ef, f.gamma_e)
    return depth_factor(m.d) * concrete_stress(percentage, cube_strength(m), f.gamma_v)


def concrete_share(m: Member, f: Factors) -> Array:
    return plain_stress(m, f) * british.concrete_modifier(m, f)


def _beyond(m: Member) -> Remarks:
    return [*axial_tension(m), *british.twisted_slab(m)]


@check("shear", "5.3.3, 5.4.4.1", needs=british.SHEAR_NEEDS, unit="kN", action="v_ed")
def shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance of the concrete and the links."""
    stress = concrete_share(m, f) + useful_links(british.links_share(m, f))
    greatest = greatest_stress(cube_strength(m))
    return Outcome(
        np.minimum(stress, greatest) * m.b * m.d,
        m.v_ed,
        notes=[(stress > greatest, "web crushing governs"), *british.link_notes(m, f)],
        out_of_scope=british.thin_slab(m, has_stirrups(m)),
        not_covered=_beyond(m),
        also_needs=british.stiffness_needs(m, f, has_stirrups(m)),
    )


web_crushing = british.web_crushing_check("5.3.3.1", greatest_stress)


@check("shear-tension", "5.3.3.2, D.3.2", needs=FLEXURE_NEEDS, unit="kN", standing="parent")
def shear_tension(m: Member, f: Factors) -> Outcome:
    """Tension bars for shear as well as bending, where links form a truss."""
    exempt, beyond = no_stirrups(m), [*only_steel_stirrups(m), *axial_tension(m)]
    capacity = m.af * design_strength(m.ffu, f.gamma_f)
    if not np.any(has_stirrups(m)):
        return Outcome(capacity, exempt=exempt, not_covered=beyond)
    with recording(None):
        setup = bending(m, f)
    state = setup.ultimate()
    tension = bar_force(setup.section, state)
    arm = show("z", state.moment / tension, "mm", "Lever arm at the resistance moment")
    return Outcome(capacity, chord_force(m.m_ed, arm, m.v_ed), exempt=exempt, not_covered=beyond)


@check("min-stirrups", "Table 7a, 5.4.4.1", needs=("b",), unit="MPa", group="detailing")
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Links for 0.4 MPa in every beam, and in a slab whose shear stress passes ξs vc."""
    slab = m.member == "slab"
    unneeded = slab & (m.v_ed <= concrete_share(m, f) * m.b * m.d) if np.any(slab) else slab
    needs = [(slab, name) for name in (*british.SHEAR_NEEDS, "fibre", "v_ed")]
    return british.least_links(m, f, unneeded, _beyond(m), needs)


@check(
    "stirrup-spacing", "5.3.3.2", needs=("d", "s"), unit="mm", group="detailing", standing="parent"
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Links at most 0.75 d apart."""
    return Outcome(0.75 * m.d, m.s, exempt=no_stirrups(m))
