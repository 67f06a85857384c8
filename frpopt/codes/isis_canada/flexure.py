"""Bending, and the least bars. The slides have no clause numbers, so their headings are cited."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import (
    FLEXURE_NEEDS,
    bar_section,
    bending_outcome,
    competing_modes,
    ultimate_state,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Thorenfeldt
from frpopt.mechanics.elastic import Elastic, uncracked
from frpopt.mechanics.equilibrium import Bending


def bending(m: Member, f: Factors) -> Bending:
    return Bending(
        bar_section(m, rupture_strain=m.ffu / m.ef, factor=f.phi_f),
        a23_3.stress_block(m.fc, f.phi_c),
        Thorenfeldt(m.fc, f.phi_c),
        a23_3.CRUSHING_STRAIN,
    )


@check(
    "flexure",
    "Flexure",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    action="m_ed",
    modes=competing_modes(bending),
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Resistance in bending, by strain compatibility."""
    state = ultimate_state(bending(m, f))
    return bending_outcome(m, state, state.moment)


@clause("Least resistance", "M_cr", "kN·m")
def moment_at_cracking(fr: Array, inertia: Array, to_tension_face: Array) -> Array:
    """Cracking moment of the transformed section."""
    return fr * inertia / to_tension_face


@clause("Least resistance", "A_frp,min", "mm²")
def least_bars(fc: Array, ffu: Array, b: Array, d: Array) -> Array:
    """Least area of the tension bars."""
    return 5 * np.sqrt(fc) / (12 * ffu) * b * d


def transformed(m: Member) -> Elastic:
    return uncracked(bar_section(m), m.h, a23_3.modulus(m.fc), bars=True)


def cracking_moment(m: Member, whole: Elastic) -> Array:
    fr = a23_3.rupture_modulus(m.fc, m.density_factor)
    return moment_at_cracking(fr, whole.inertia, m.h - whole.neutral_axis)


@check(
    "min-flexure", "Least resistance", needs=(*FLEXURE_NEEDS, "h"), unit="kN·m", group="detailing"
)
def min_flexure(m: Member, f: Factors) -> Outcome:
    """A resistance of at least 1.5 times the cracking moment."""
    return Outcome(ultimate_state(bending(m, f)).moment, 1.5 * cracking_moment(m, transformed(m)))


@check(
    "min-flexure-area",
    "Least resistance",
    needs=("b", "d", "fc", "ffu", "af"),
    unit="mm²",
    group="detailing",
)
def min_flexure_area(m: Member, f: Factors) -> Outcome:
    """Enough area of tension bars."""
    return Outcome(m.af, least_bars(m.fc, m.ffu, m.b, m.d))
