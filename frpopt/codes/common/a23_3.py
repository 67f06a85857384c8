"""Rules of CSA A23.3 for the codes that lean on it.

Those that CSA S806 repeats were read there; the others are not checked against a text.
"""

import numpy as np

from frpopt.codes.clause import clause
from frpopt.core.arrays import Array
from frpopt.mechanics.concrete import Block

CRUSHING_STRAIN = 0.0035


@clause("S806 Eq. 8-5", "α_1")
def alpha1(fc: Array) -> Array:
    """Stress of the rectangular block over the concrete's strength."""
    return np.maximum(0.85 - 0.0015 * fc, 0.67)


@clause("S806 Eq. 8-6", "β_1")
def beta1(fc: Array) -> Array:
    """Depth of the stress block over that of the neutral axis."""
    return np.maximum(0.97 - 0.0025 * fc, 0.67)


def stress_block(fc: Array, phi_c: Array = 1.0) -> Block:
    return Block(alpha1(fc) * phi_c * fc, beta1(fc), CRUSHING_STRAIN)


@clause("A23.3", "E_c", "MPa", standing="parent")
def modulus(fc: Array) -> Array:
    """Modulus of normal-density concrete of 20 to 40 MPa."""
    return 4500 * np.sqrt(fc)


@clause("A23.3", "E_c", "MPa", standing="parent")
def modulus_at_any_strength(fc: Array) -> Array:
    """Modulus of normal-density concrete: the short form from 20 to 40 MPa, else the general."""
    return np.where((fc >= 20) & (fc <= 40), modulus(fc), 3300 * np.sqrt(fc) + 6900)


@clause("S806 Eq. 8-3", "f_r", "MPa")
def rupture_modulus(fc: Array, density_factor: Array = 1.0) -> Array:
    """Flexural tensile strength of the concrete."""
    return 0.6 * density_factor * np.sqrt(fc)


@clause("S806 8.1", "d_v", "mm")
def shear_depth(d: Array, h: Array) -> Array:
    """Effective depth in shear; 0.9 d where h is not given."""
    return np.fmax(0.9 * d, 0.72 * h + 0 * d)


@clause("A23.3", "A_v,min/s", "mm²/mm", standing="parent")
def min_steel_stirrups(fc: Array, b: Array, fy: Array) -> Array:
    """Least area of steel stirrups for each unit of length."""
    return 0.06 * np.sqrt(fc) * b / fy


@clause("A23.3", "T_cr", "kN·m", standing="parent")
def cracking_torque(
    area: Array, perimeter: Array, fc: Array, phi_c: Array, density_factor: Array = 1.0
) -> Array:
    """Torque that cracks a section with no prestress."""
    return area**2 / perimeter * 0.38 * density_factor * phi_c * np.sqrt(fc)


@clause("A23.3", "s_clear", "mm", standing="parent")
def min_clear_gap(db: Array, aggregate: Array) -> Array:
    """Least clear distance between parallel bars."""
    return np.maximum(1.4 * np.maximum(db, aggregate), 30)
