"""CSA A23.3."""

from frpopt.codes.check import Outcome
from frpopt.codes.common import a23_3
from frpopt.codes.factors import Factors
from frpopt.codes.parents.steel import crushed, steel_flexure
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import State


def _state(m: Member, f: Factors) -> State:
    return crushed(m, a23_3.stress_block(m.fc, f.phi_c), a23_3.CRUSHING_STRAIN, m.fy, f.phi_s)


@steel_flexure("A23.3")
def flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance with steel bars."""
    return Outcome(_state(m, f).moment, m.m_ed)


def axis_used(m: Member, f: Factors) -> Array:
    """The steel must yield."""
    return _state(m, f).neutral_axis / m.d * (700 + m.fy) / 700
