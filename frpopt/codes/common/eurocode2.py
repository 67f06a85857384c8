"""Rules of EN 1992-1-1:2004 with its recommended values; not checked against its text."""

import numpy as np

from frpopt.codes.clause import clause
from frpopt.core.arrays import Array
from frpopt.mechanics.concrete import ParabolaRectangle

STRONGEST = 90.0
"""The highest class of concrete. Stronger concrete keeps the shape of its stress-strain law."""
_NORMAL = 50.0
_MEAN_MARGIN = 8.0


@clause("EN 1992-1-1, 3.1.6", "f_cd", "MPa", standing="parent")
def design_strength(fck: Array, alpha_cc: Array, gamma_c: Array) -> Array:
    """Design compressive strength of the concrete."""
    return alpha_cc * fck / gamma_c


@clause("EN 1992-1-1, Table 3.1", "f_ctm", "MPa", standing="parent")
def tensile_strength(fck: Array) -> Array:
    """Mean tensile strength of the concrete."""
    high = 2.12 * np.log1p((fck + _MEAN_MARGIN) / 10)
    return np.where(fck <= _NORMAL, 0.3 * fck ** (2 / 3), high)


@clause("EN 1992-1-1, 3.1.6", "f_ctd", "MPa", standing="parent")
def design_tensile_strength(fctm: Array, gamma_c: Array) -> Array:
    """Design tensile strength of the concrete."""
    return 0.7 * fctm / gamma_c


@clause("EN 1992-1-1, Table 3.1", "E_cm", "MPa", standing="parent")
def modulus(fck: Array) -> Array:
    """Secant modulus of the concrete."""
    return 22_000 * ((fck + _MEAN_MARGIN) / 10) ** 0.3


@clause("EN 1992-1-1, 7.4.3", "E_c,eff", "MPa", standing="parent")
def effective_modulus(ecm: Array, creep: Array) -> Array:
    """Modulus of the concrete under a lasting load."""
    return ecm / (1 + creep)


def _below_strongest(fck: Array) -> Array:
    return (np.maximum(STRONGEST - fck, 0) / 100) ** 4


@clause("EN 1992-1-1, Table 3.1", "ε_cu2", standing="parent")
def crushing_strain(fck: Array) -> Array:
    """Strain at which the concrete crushes."""
    return np.where(fck <= _NORMAL, 0.0035, 0.0026 + 0.035 * _below_strongest(fck))


def parabola_rectangle(fck: Array, fcd: Array) -> ParabolaRectangle:
    if not np.any(fck > _NORMAL):
        return ParabolaRectangle(fcd)
    peak = 0.002 + 0.000085 * (np.clip(fck, _NORMAL, STRONGEST) - _NORMAL) ** 0.53
    exponent = np.where(fck <= _NORMAL, 2, 1.4 + 23.4 * _below_strongest(fck))
    return ParabolaRectangle(fcd, peak, exponent)


@clause("EN 1992-1-1, 6.2.3", "V_Rd,max", "kN", standing="parent")
def strut_resistance(fck: Array, fcd: Array, b: Array, d: Array) -> Array:
    """Shear at which struts at 45° crush."""
    return 0.5 * 0.6 * np.maximum(1 - fck / 250, 0) * fcd * b * 0.9 * d


@clause("EN 1992-1-1, 4.4.1", "c_nom", "mm", standing="parent")
def nominal_cover(for_bond: Array, for_durability: Array, deviation: Array) -> Array:
    """Cover for bond and durability, with an allowance for deviation."""
    return np.maximum(np.maximum(for_bond, for_durability), 10) + deviation


@clause("EN 1992-1-1, 8.2", "a_min", "mm", standing="parent")
def least_gap(db: Array, aggregate: Array) -> Array:
    """Least clear distance between bars or layers."""
    return np.maximum(np.maximum(db, aggregate + 5), 20)


@clause("EN 1992-1-1, 9.3.1.1", "s_max", "mm", standing="parent")
def widest_slab_spacing(h: Array) -> Array:
    """Widest spacing of a slab's main bars where the moment peaks."""
    return np.minimum(2 * h, 250)
