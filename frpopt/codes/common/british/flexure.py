"""The resistance moment, from first principles."""

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.common.bars import bar_section, failure_mode, ultimate_state
from frpopt.codes.common.british.materials import CRUSHING_STRAIN, concrete_laws, design_bars
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.columns.bars import first_given
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending


def bending(m: Member, f: Factors) -> Bending:
    section = bar_section(m, *design_bars(m, f))
    return Bending(section, *concrete_laws(m, f), CRUSHING_STRAIN)


def flexure_outcome(m: Member, f: Factors, demand: Array) -> Outcome:
    state = ultimate_state(bending(m, f))
    return Outcome(
        state.moment,
        demand,
        failure_mode(state),
        notes=[(m.a_s > 0, "steel bars are ignored")],
        out_of_scope=[
            (_has_axial_force(m), "n_ed is ignored, which holds for a thrust up to 0.1 fcu b h")
        ],
    )


def _has_axial_force(m: Member) -> Array:
    if "n_ed" not in m.columns:
        return np.False_
    return (m.n_ed < 0) | (m.n_ed > 0.1 * m.fc / CYLINDER_PER_CUBE * m.b * first_given(m.h, m.d))
