"""Bending, and the least bars."""

from collections.abc import Callable

import numpy as np

from frpopt.codes.check import Check, Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import aci318
from frpopt.codes.common.bars import (
    FLEXURE_NEEDS,
    bar_section,
    bending_outcome,
    ultimate_state,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending, State

PhiRule = Callable[[Member, Factors, Bending, State], Array]
"""A code's φ for a section in its ultimate state."""


class BalancedAtRupture(Bending):
    """At rupture, ACI 440 keeps the neutral axis and the stress block of the balanced section."""

    def rupture(self) -> State:
        depth = self.balanced_axis()
        return self._state(self.at_crushing, depth, self.crushing_strain / depth, ruptured=True)


@clause("Materials", "f_fu", "MPa", standing="secondary")
def design_strength(guaranteed: Array, ce: Array) -> Array:
    """Strength of the FRP, reduced for its environment."""
    return ce * guaranteed


@clause("Least bars", "A_f,min", "mm²", standing="secondary")
def least_bars(fc: Array, ffu: Array, b: Array, d: Array) -> Array:
    """Least area of the tension bars."""
    return np.maximum(0.41 * np.sqrt(fc), 2.3) * b * d / ffu


def between(phi_rupture: Array, phi_crushing: Array, progress: Array) -> Array:
    return phi_rupture + (phi_crushing - phi_rupture) * np.clip(progress, 0, 1)


def bending(m: Member, f: Factors) -> Bending:
    block = aci318.stress_block(m.fc)
    section = bar_section(m, rupture_strain=design_strength(m.ffu, f.ce) / m.ef)
    return BalancedAtRupture(section, block, block, aci318.CRUSHING_STRAIN)


def flexure_check(phi: PhiRule) -> Check:
    """The two codes differ only in how φ passes from rupture to crushing."""

    def in_mode(state: Callable[[Bending], State]) -> Callable[[Member, Factors], Array]:
        def resistance(m: Member, f: Factors) -> Array:
            section = bending(m, f)
            if np.all(f.phi_rupture == f.phi_crushing):
                return f.phi_rupture * state(section).moment
            return phi(m, f, section, section.ultimate()) * state(section).moment

        return resistance

    @check(
        "flexure",
        "Flexure",
        needs=FLEXURE_NEEDS,
        unit="kN·m",
        action="m_ed",
        modes={
            "crushing": in_mode(lambda section: section.crushing()),
            "rupture": in_mode(lambda section: section.rupture()),
        },
        standing="secondary",
    )
    def flexure(m: Member, f: Factors) -> Outcome:
        """Resistance in bending."""
        section = bending(m, f)
        state = ultimate_state(section)
        capacity = show("φM_n", phi(m, f, section, state) * state.moment, "kN·m", "Design strength")
        return bending_outcome(m, state, capacity)

    return flexure


@check(
    "min-flexure",
    "Least bars",
    needs=("b", "d", "fc", "fibre", "ffu", "af"),
    unit="mm²",
    group="detailing",
    standing="secondary",
)
def min_flexure(m: Member, f: Factors) -> Outcome:
    """Enough area of tension bars."""
    return Outcome(m.af, least_bars(m.fc, design_strength(m.ffu, f.ce), m.b, m.d))
