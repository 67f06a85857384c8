"""Bending at the ultimate limit state (4.7.2)."""

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.cnr_dt_203.materials import material_scope
from frpopt.codes.common.bars import (
    FLEXURE_NEEDS,
    bar_section,
    bending_outcome,
    competing_modes,
    ultimate_state,
)
from frpopt.codes.common.eurocode2 import (
    crushing_strain,
    design_strength,
    modulus,
    parabola_rectangle,
    tensile_strength,
)
from frpopt.codes.common.scope import (
    any_stirrups,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import uncracked
from frpopt.mechanics.equilibrium import Bending


@clause("4.7.2.1, Eq. 4.5", "ε_fd")
def design_strain(ffk: Array, ef: Array, eta_a: Array, gamma_f: Array) -> Array:
    """Strain at which the outer bars are taken to rupture."""
    return 0.9 * eta_a * ffk / (ef * gamma_f)


def bending(m: Member, f: Factors) -> Bending:
    law = parabola_rectangle(m.fc, design_strength(m.fc, f.alpha_cc, f.gamma_c))
    section = bar_section(m, rupture_strain=design_strain(m.ffu, m.ef, f.eta_a, f.gamma_f))
    return Bending(section, law, law, crushing_strain(m.fc))


@check(
    "flexure",
    "4.7.2.2",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    action="m_ed",
    modes=competing_modes(bending),
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Resistance in bending, by strain compatibility."""
    state = ultimate_state(bending(m, f))
    return bending_outcome(m, state, state.moment, material_scope(m))


@clause("4.7.2.3(1)", "M_cr", "kN·m", standing="parent")
def moment_at_cracking(fctm: Array, inertia: Array, to_tension_face: Array) -> Array:
    """Cracking moment of the transformed section."""
    return fctm * inertia / to_tension_face


def cracking_moment(m: Member) -> Array:
    whole = uncracked(bar_section(m), m.h, modulus(m.fc), bars=True)
    return moment_at_cracking(tensile_strength(m.fc), whole.inertia, m.h - whole.neutral_axis)


@check(
    "min-flexure",
    "4.7.2.3(1), Eq. 4.7",
    needs=(*FLEXURE_NEEDS, "h"),
    unit="kN·m",
    group="detailing",
)
def min_flexure(m: Member, f: Factors) -> Outcome:
    """A resistance of at least 1.5 times the cracking moment."""
    return Outcome(ultimate_state(bending(m, f)).moment, 1.5 * cracking_moment(m))


@check("min-flexure-area", "4.7.2.3(2)", needs=("b", "d", "af"), unit="mm²", group="detailing")
def min_flexure_area(m: Member, f: Factors) -> Outcome:
    """Bars of at least 1% of b·d where there are no stirrups."""
    return Outcome(m.af, 0.01 * m.b * m.d, exempt=[(any_stirrups(m), "the member has stirrups")])
