"""Crack widths at the tension face."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import clause, show
from frpopt.codes.common import detailing
from frpopt.codes.common.british.materials import design_modulus, is_lightweight
from frpopt.codes.common.service import SERVICE_NEEDS
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic

CRACK_NEEDS = (*SERVICE_NEEDS, "h", "fibre", "db", "cover")


@clause("B Part 2 3.8.3, C 5.8.8.2", "w", "mm", standing="parent")
def crack_width(distance: Array, cover: Array, tension_depth: Array, mean_strain: Array) -> Array:
    """Design crack width at a distance a_cr from the nearest bar."""
    relief = 1 + 2 * np.maximum(distance - cover, 0) / tension_depth
    return 3 * distance * np.maximum(mean_strain, 0) / relief


def face_strain(m: Member, section: Elastic) -> Array:
    return show("ε_1", section.strain(m.m_ser, m.h), "", "Strain of the cracked tension face")


def farthest_from_a_bar(m: Member) -> Array:
    """Midway between bars, or at a beam's corner."""
    centre = detailing.centre_cover(m)
    corner = np.where(m.member == "slab", 0, detailing.side_cover(m) + m.db / 2)
    distance = np.hypot(centre, np.maximum(detailing.centre_spacing(m) / 2, corner)) - m.db / 2
    return show("a_cr", distance, "mm", "Greatest distance from the tension face to a bar")


def aged(m: Member, f: Factors) -> Member:
    """The member with the bars' design modulus, which holds in service too."""
    return m.replace(ef=design_modulus(m.ef, f.gamma_e))


def dense_concrete_only(m: Member) -> Remarks:
    return [(is_lightweight(m), "the modulus is that of dense concrete")]
