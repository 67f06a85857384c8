"""Bending, with φ by the strain in the outer bars."""

from frpopt.codes.clause import clause
from frpopt.codes.common.aci440.flexure import between, flexure_check
from frpopt.codes.common.bars import outer_strain
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending, State


@clause("Flexure", "φ", standing="secondary")
def phi_by_strain(over_rupture: Array, phi_rupture: Array, phi_crushing: Array) -> Array:
    """Strength reduction factor, rising as the bars' strain falls from rupture to 0.8 of it."""
    return between(phi_rupture, phi_crushing, (1 - over_rupture) / 0.2)


def _phi(m: Member, f: Factors, bending: Bending, state: State) -> Array:
    strain = outer_strain(m, state)
    rupture_strain = bending.section.layers[0].rupture_strain
    return phi_by_strain(strain / rupture_strain, f.phi_rupture, f.phi_crushing)


flexure = flexure_check(_phi)
