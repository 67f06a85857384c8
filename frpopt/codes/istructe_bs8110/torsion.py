"""Torsion of beams."""

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.clause import clause
from frpopt.codes.common.british import materials
from frpopt.codes.common.british import torsion as british
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs8110.shear import concrete_share, greatest_stress
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Part 2 Table 2.3", "v_t,min", "MPa", standing="parent")
def unreinforced_stress(fcu: Array) -> Array:
    """Torsional stress that needs no reinforcement: 0.067 √fcu, at most 0.4 MPa."""
    return np.minimum(0.067 * np.sqrt(fcu), 0.4)


@british.torsion_check("Part 2 2.4")
def torsion(m: Member, f: Factors) -> Outcome:
    """Torque that the section resists beside its shear."""
    fcu, light = materials.cube_strength(m), materials.lightweight_factor(m)
    excess = british.shear_stress(m) - concrete_share(m, f)
    limits = british.Stresses(
        light * unreinforced_stress(fcu),
        light * greatest_stress(fcu),
        np.maximum(excess, 0),
        materials.strain_limited_stress(m.ef, m.ffu, f.link_strain, f.gamma_e, f.gamma_f),
    )
    hollow = [(m.has("box_width"), "BS 8110 has no rule for the torsion of a thin-walled box")]
    return british.torsion_outcome(m, f, limits, british.solid(m), hollow)


@british.spacing_check("Part 2 2.4.8")
def torsion_spacing(m: Member, f: Factors) -> Outcome:
    """Links for torsion at most x1, y1 / 2 and 200 mm apart."""
    x1, y1 = british.link_sides(m)
    return british.spacing_outcome(m, np.minimum(np.minimum(x1, y1 / 2), 200))
