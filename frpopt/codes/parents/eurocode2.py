"""EN 1992-1-1:2004."""

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.common import eurocode2
from frpopt.codes.factors import Factors
from frpopt.codes.parents.steel import crushed, steel_flexure
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import State


def _state(m: Member, f: Factors) -> State:
    law = eurocode2.parabola_rectangle(m.fc, eurocode2.design_strength(m.fc, f.alpha_cc, f.gamma_c))
    return crushed(m, law, eurocode2.crushing_strain(m.fc), m.fy / f.gamma_steel)


@steel_flexure("EN 1992-1-1, 6.1")
def flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance with steel bars."""
    return Outcome(_state(m, f).moment, m.m_ed)


def axis_used(m: Member, f: Factors) -> Array:
    """The usual limits for ductility."""
    return _state(m, f).neutral_axis / m.d / np.where(m.fc <= 50, 0.45, 0.35)
