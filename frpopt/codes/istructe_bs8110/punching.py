"""Punching of flat slabs."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.british import punching as british
from frpopt.codes.common.british.materials import cube_strength, lightweight_factor
from frpopt.codes.common.british.shear import thin_slab
from frpopt.codes.common.punching import FLAT_SLABS, PUNCHING_NEEDS, control_sides
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs8110.shear import greatest_stress, plain_stress
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("3.7.6.2, 3.7.6.3", "V_eff / V_t", standing="parent")
def moment_transfer(eccentricity: Array, side: Array, interior: Array) -> Array:
    """Rise in shear from an unbalanced moment: 1 + 1.5 M / (V x), or 1.25 at an edge or corner."""
    return np.where(interior, 1 + 1.5 * eccentricity / side, 1.25)


@clause("3.7.7.5, Eq. 29a, 29b", "v", "MPa", standing="parent")
def reinforced_stress(concrete: Array, links: Array) -> Array:
    """Shear stress with links, which count for less above 1.6 vc and not at all above 2 vc."""
    heavy = np.clip((concrete + links / 5) / 0.7, 1.6 * concrete, 2 * concrete)
    return np.minimum(concrete + links, heavy)


@check("punching", "3.7.7", needs=PUNCHING_NEEDS, unit="kN", members=FLAT_SLABS, action="v_ed")
def punching(m: Member, f: Factors) -> Outcome:
    """Punching resistance, 1.5 d from the column and at its face."""
    face, control = british.perimeters(m)
    links, notes = british.links_share(m, f, control)
    stress = reinforced_stress(plain_stress(m, f) * lightweight_factor(m), links)
    interior, eccentricity = m.position == "interior", np.nan_to_num(m.e_unbalanced)

    def transfer(offset: Array) -> Array:
        return moment_transfer(eccentricity, control_sides(m, offset)[1], interior)

    cone = stress * control * m.d / transfer(1.5 * m.d)
    crushing = greatest_stress(cube_strength(m)) * face * m.d / transfer(0.0)
    return Outcome(
        np.minimum(cone, crushing),
        m.v_ed,
        notes=[
            (crushing < cone, "crushing at the column's face governs"),
            (interior & ~m.has("e_unbalanced"), "no m_unbalanced: the load is concentric"),
            *notes,
        ],
        out_of_scope=thin_slab(m, m.afv_punching > 0),
        also_needs=british.needs(m, f),
    )
