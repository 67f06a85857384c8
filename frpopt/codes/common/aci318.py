"""Rules of ACI 318 in SI units, for the codes that lean on it; not checked against its text."""

import numpy as np

from frpopt.codes.clause import clause
from frpopt.core.arrays import Array
from frpopt.mechanics.concrete import Block
from frpopt.mechanics.section import STEEL_MODULUS

CRUSHING_STRAIN = 0.003
TENSION_CONTROLLED_STRAIN = 0.005
MAX_ROOT_STRENGTH = 8.3
"""The most that √f'c may count for in shear, in MPa."""


@clause("ACI 318", "β_1", standing="parent")
def beta1(fc: Array) -> Array:
    """Depth of the stress block over that of the neutral axis."""
    return np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85)


def stress_block(fc: Array) -> Block:
    return Block(0.85 * fc, beta1(fc), CRUSHING_STRAIN)


@clause("ACI 318", "E_c", "MPa", standing="parent")
def modulus(fc: Array) -> Array:
    """Modulus of normal-density concrete."""
    return 4700 * np.sqrt(fc)


@clause("ACI 318", "f_r", "MPa", standing="parent")
def rupture_modulus(fc: Array, density_factor: Array = 1.0) -> Array:
    """Flexural tensile strength of the concrete."""
    return 0.62 * density_factor * np.sqrt(fc)


@clause("ACI 318", "φ", standing="parent")
def phi_by_steel_strain(
    strain: Array, fy: Array, phi_compression: Array = 0.65, phi_tension: Array = 0.90
) -> Array:
    """Strength reduction factor, rising from the steel's yield to a strain of 0.005."""
    yield_strain = fy / STEEL_MODULUS
    transition = np.maximum(TENSION_CONTROLLED_STRAIN - yield_strain, 1e-9)
    share = np.clip((strain - yield_strain) / transition, 0, 1)
    return phi_compression + share * (phi_tension - phi_compression)


@clause("ACI 318", "V_c", "kN", standing="parent")
def concrete_shear(fc: Array, b: Array, d: Array, density_factor: Array = 1.0) -> Array:
    """Shear carried by the concrete of a member with steel bars."""
    return 0.17 * density_factor * np.minimum(np.sqrt(fc), MAX_ROOT_STRENGTH) * b * d


@clause("ACI 318", "k_N", standing="parent")
def axial_shear_factor(axial: Array, gross_area: Array) -> Array:
    """Gain in the concrete's shear under axial compression, or its loss under tension."""
    stress = axial / gross_area
    return np.maximum(1 + np.where(stress > 0, stress / 14, 0.29 * stress), 0)


@clause("ACI 318", "V_s", "kN", standing="parent")
def stirrup_shear(area_per_length: Array, stress: Array, d: Array) -> Array:
    """Shear carried by upright stirrups across a crack at 45°."""
    return np.where(area_per_length > 0, area_per_length * stress * d, 0)


@clause("ACI 318", "V_s,max", "kN", standing="parent")
def max_reinforcement_shear(fc: Array, b: Array, d: Array) -> Array:
    """The most shear that reinforcement may carry before the web crushes."""
    return 0.66 * np.sqrt(fc) * b * d
