"""Slabs under concentrated loads, such as wheels."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.common.british import punching as british
from frpopt.codes.common.british.materials import cube_strength, lightweight_factor
from frpopt.codes.common.british.shear import thin_slab
from frpopt.codes.common.punching import FLAT_SLABS, PUNCHING_NEEDS
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs5400.shear import greatest_stress, plain_stress
from frpopt.core.member import Member


@check("punching", "5.4.4.2", needs=PUNCHING_NEEDS, unit="kN", members=FLAT_SLABS, action="v_ed")
def punching(m: Member, f: Factors) -> Outcome:
    """Punching resistance, 1.5 d from the loaded area and at its face."""
    face, control = british.perimeters(m)
    links, notes = british.links_share(m, f, control)
    cone = (plain_stress(m, f) * lightweight_factor(m) + links) * control * m.d
    crushing = greatest_stress(cube_strength(m)) * face * m.d
    return Outcome(
        np.minimum(cone, crushing),
        m.v_ed,
        notes=[(crushing < cone, "crushing at the loaded area's face governs"), *notes],
        out_of_scope=thin_slab(m, m.afv_punching > 0),
        not_covered=[
            (m.position != "interior", "the rule of BS 5400-4 for a free edge is not available"),
            (m.e_unbalanced > 0, "BS 5400-4 has no rule for an unbalanced moment"),
        ],
        also_needs=british.needs(m, f),
    )
