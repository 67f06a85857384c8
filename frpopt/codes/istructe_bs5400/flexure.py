"""Bending of beams and one-way slabs."""

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import FLEXURE_NEEDS, competing_modes
from frpopt.codes.common.british.flexure import bending, flexure_outcome
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("5.3.2.1, D.3.1", "M_req", "kN·m")
def required_moment(m_ed: Array, brittle_margin: Array) -> Array:
    """Moment to resist where no bar yields: 15% more, in either failure mode."""
    return brittle_margin * m_ed


@check(
    "flexure",
    "5.3.2.1",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    action="m_ed",
    modes=competing_modes(bending),
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Resistance moment, by strain compatibility."""
    return flexure_outcome(m, f, required_moment(m.m_ed, f.brittle_margin))
