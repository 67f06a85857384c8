"""Bending of beams and one-way slabs."""

from frpopt.codes.check import Outcome, check
from frpopt.codes.common.bars import FLEXURE_NEEDS, competing_modes
from frpopt.codes.common.british.flexure import bending, flexure_outcome
from frpopt.codes.factors import Factors
from frpopt.core.member import Member


@check(
    "flexure",
    "3.4.4.1",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    action="m_ed",
    modes=competing_modes(bending),
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Resistance moment, by strain compatibility."""
    return flexure_outcome(m, f, m.m_ed)
