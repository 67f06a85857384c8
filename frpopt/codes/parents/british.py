"""BS 8110 and BS 5400-4, which differ here only in their factors."""

from frpopt.codes.check import Outcome
from frpopt.codes.common.british.materials import CRUSHING_STRAIN, concrete_laws
from frpopt.codes.factors import Factors
from frpopt.codes.parents.steel import crushed, steel_flexure
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import State


def _state(m: Member, f: Factors) -> State:
    block, _ = concrete_laws(m, f)
    return crushed(m, block, CRUSHING_STRAIN, m.fy / f.gamma_steel)


@steel_flexure("BS 8110-1, 3.4.4.1; BS 5400-4, 5.3.2.1")
def flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance with steel bars, from first principles."""
    return Outcome(_state(m, f).moment, m.m_ed)


def axis_used(m: Member, f: Factors) -> Array:
    """Half of d. The steel has then yielded, so BS 5400 does not ask for its 15% more."""
    return _state(m, f).neutral_axis / m.d / 0.5
