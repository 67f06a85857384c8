"""The concrete and the bars as the standard sees them (6.5.3, 7.1)."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import bar_section
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic, area_above, uncracked

MAX_CONCRETE_STRENGTH = 80.0
MIN_RUPTURE_STRAIN = 0.012


@clause("6.5.3.1", "f'_c", "MPa")
def design_strength(fc: Array) -> Array:
    """Concrete strength that a design may count on."""
    return np.minimum(fc, MAX_CONCRETE_STRENGTH)


def strength_notes(m: Member) -> Remarks:
    return [(m.fc > MAX_CONCRETE_STRENGTH, "fc is taken as 80 MPa (6.5.3.1)")]


def unacceptable_bars(m: Member) -> Remarks:
    too_brittle = m.ffu / m.ef < MIN_RUPTURE_STRAIN * (1 - 1e-9)
    return [(too_brittle, "the bars rupture below the 1.2% strain that 7.1.5.4 accepts")]


def concrete_modulus(m: Member) -> Array:
    return a23_3.modulus_at_any_strength(design_strength(m.fc))


def tensile_strength(m: Member) -> Array:
    return a23_3.rupture_modulus(design_strength(m.fc), m.density_factor)


def concrete_area(m: Member) -> Array:
    return area_above(bar_section(m), m.h)


def gross_section(m: Member) -> Elastic:
    return uncracked(bar_section(m), m.h, concrete_modulus(m))


@clause("8.3.2.6, Eq. 8-2", "M_cr", "kN·m")
def cracking_moment(rupture_modulus: Array, inertia: Array, to_tension_face: Array) -> Array:
    """Moment that cracks the gross section."""
    return rupture_modulus * inertia / to_tension_face


def moment_at_cracking(m: Member) -> Array:
    gross = gross_section(m)
    return cracking_moment(tensile_strength(m), gross.inertia, m.h - gross.neutral_axis)


def bundle_size(m: Member) -> Array:
    return np.fmax(m.bundle, 1)
