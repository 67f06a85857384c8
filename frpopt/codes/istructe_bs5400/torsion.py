"""Torsion of beams."""

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.clause import clause
from frpopt.codes.common.british import materials
from frpopt.codes.common.british import torsion as british
from frpopt.codes.common.british.shear import LEAST_LINK_STRESS
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs5400.shear import concrete_share, greatest_stress
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member


@clause("5.3.4.3", "v_t,min", "MPa", standing="parent")
def unreinforced_stress(fcu: Array) -> Array:
    """Torsional stress that needs no reinforcement: 0.067 √fcu, at most 0.42 MPa."""
    return np.minimum(0.067 * np.sqrt(fcu), 0.42)


@clause("5.3.4.4, Eq. 10", "A_o", "mm²", standing="parent")
def enclosed_area(width: Array, h: Array, wall: Array) -> Array:
    """Area within the middle of a box's walls."""
    return (width - wall) * np.maximum(h - wall, 0)


@clause("5.3.4.4, Eq. 11", "f_rL,d", "MPa")
def longitudinal_stress(link_stress: Array, bar_strength: Array, link_strength: Array) -> Array:
    """Stress in longitudinal bars for torsion: that of the links, in the ratio of the strengths."""
    return link_stress * bar_strength / link_strength


def _shape(m: Member) -> british.Shape:
    solid, hollow = british.solid(m), m.has("box_width")
    if not np.any(hollow):
        return solid
    wall = m.b / 2
    area = enclosed_area(m.box_width, m.h, wall)
    return british.Shape(
        np.where(hollow, 2 * wall * area, solid.modulus),
        np.where(hollow, area, solid.area),
        np.where(hollow, m.box_width + m.h - 2 * wall, solid.half_perimeter),
        solid.longer_side,
    )


@british.torsion_check("5.3.4")
def torsion(m: Member, f: Factors) -> Outcome:
    """Torque that the section resists beside its shear."""
    fcu, light = materials.cube_strength(m), materials.lightweight_factor(m)
    excess = british.shear_stress(m) - concrete_share(m, f)
    limits = british.Stresses(
        light * unreinforced_stress(fcu),
        light * greatest_stress(fcu),
        np.where(excess > 0, excess + LEAST_LINK_STRESS, 0),
        longitudinal_stress(materials.link_stress(m, f), m.ffu, first_given(m.ffb, m.ffv)),
    )
    return british.torsion_outcome(m, f, limits, _shape(m))


@british.spacing_check("5.3.4.5")
def torsion_spacing(m: Member, f: Factors) -> Outcome:
    """Links for torsion at most (x1 + y1) / 4, 16 bar sizes and 300 mm apart."""
    x1, y1 = british.link_sides(m)
    return british.spacing_outcome(m, np.minimum((x1 + y1) / 4, np.fmin(16 * m.db, 300)))
