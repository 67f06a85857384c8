"""Bending, with φ by the amount of bars."""

from frpopt.codes.clause import clause, show
from frpopt.codes.common.aci440.flexure import between, flexure_check
from frpopt.codes.common.bars import bar_force
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending, State, concrete_resultant


@clause("Flexure", "φ", standing="secondary")
def phi_by_ratio(over_balanced: Array, phi_rupture: Array, phi_crushing: Array) -> Array:
    """Strength reduction factor, rising from the balanced ratio to 1.4 times it."""
    return between(phi_rupture, phi_crushing, (over_balanced - 1) / 0.4)


def _phi(m: Member, f: Factors, bending: Bending, state: State) -> Array:
    # Tension over compression in the balanced plane is ρ/ρfb, for any shape and any layers.
    balanced = bending.rupture()
    section, depth = bending.section, balanced.neutral_axis
    compression, _ = concrete_resultant(section, bending.at_crushing, depth, balanced.curvature)
    tension = bar_force(section, balanced)
    ratio = show("ρ/ρ_fb", tension / compression, "", "Bars over those of a balanced section")
    return phi_by_ratio(ratio, f.phi_rupture, f.phi_crushing)


flexure = flexure_check(_phi)
