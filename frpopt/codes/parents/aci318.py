"""ACI 318."""

from frpopt.codes.check import Outcome
from frpopt.codes.common import aci318
from frpopt.codes.factors import Factors
from frpopt.codes.parents.steel import crushed, steel_flexure
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import State


def _state(m: Member) -> State:
    return crushed(m, aci318.stress_block(m.fc), aci318.CRUSHING_STRAIN, m.fy)


@steel_flexure("ACI 318")
def flexure(m: Member, f: Factors) -> Outcome:
    """Design strength in bending with steel bars."""
    state = _state(m)
    strain = state.curvature * (m.d - state.neutral_axis)
    phi = aci318.phi_by_steel_strain(strain, m.fy, f.phi_compression, f.phi_tension)
    return Outcome(phi * state.moment, m.m_ed)


def axis_used(m: Member, f: Factors) -> Array:
    """The section stays tension-controlled."""
    deepest = aci318.CRUSHING_STRAIN / (aci318.CRUSHING_STRAIN + aci318.TENSION_CONTROLLED_STRAIN)
    return _state(m).neutral_axis / m.d / deepest
