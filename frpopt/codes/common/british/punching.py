"""Punching, on a rectangle 1.5 d from the loaded area."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import clause, show
from frpopt.codes.common.british import shear
from frpopt.codes.common.british.materials import link_stress
from frpopt.codes.common.punching import punching_needs, rectangular_perimeter, similar_perimeter
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


def perimeters(m: Member) -> tuple[Array, Array]:
    face = show("u_0", similar_perimeter(m, 0.0), "mm", "Perimeter of the loaded area")
    control = show("u", rectangular_perimeter(m, 1.5 * m.d), "mm", "Perimeter 1.5 d from it")
    return face, control


@clause("B 3.7.7.5, C 5.4.4.2", "v_r", "MPa")
def zone_stress(area: Array, stress: Array, perimeter: Array, d: Array) -> Array:
    """Shear stress that the links of a failure zone carry."""
    return np.where(area > 0, area * stress / (perimeter * d), 0)


def links_share(m: Member, f: Factors, perimeter: Array) -> tuple[Array, Remarks]:
    """Links count only if they carry 0.4 MPa."""
    links = m.afv_punching > 0
    if not np.any(links):
        return np.float64(0), ()
    stress = zone_stress(m.afv_punching, link_stress(m, f), perimeter, m.d)
    too_few = stress < shear.LEAST_LINK_STRESS
    return np.where(too_few, 0, stress), [
        (links & too_few, "links that carry under 0.4 MPa are ignored"),
        (links & ~too_few, "only the first failure zone is checked; check those beyond it"),
    ]


def needs(m: Member, f: Factors) -> Remarks:
    return [*punching_needs(m), *shear.stiffness_needs(m, f, m.afv_punching > 0)]
