"""The resistance moment, from first principles."""

from frpopt.codes.check import Outcome
from frpopt.codes.common.bars import bar_section, failure_mode, ultimate_state
from frpopt.codes.common.british.materials import CRUSHING_STRAIN, concrete_laws, design_bars
from frpopt.codes.common.scope import beyond_bending, steel_bars_ignored
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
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
        failure_mode(state.ruptured),
        notes=[
            *steel_bars_ignored(m),
            (m.temporary, "temporary: the factors hold only for short loads at an early age"),
            (m.n_ed > 0, "n_ed is ignored, which holds for a thrust up to 0.1 fcu b h"),
        ],
        not_covered=beyond_bending(m, m.fc / CYLINDER_PER_CUBE),
    )
