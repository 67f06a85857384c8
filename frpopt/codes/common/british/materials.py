"""Design properties of the concrete, the bars and the links."""

import numpy as np

from frpopt.codes.clause import clause, show
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.section import CYLINDER_PER_CUBE
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Block, ParabolaRectangle
from frpopt.mechanics.section import STEEL_MODULUS

CRUSHING_STRAIN = 0.0035
BLOCK_DEPTH = 0.9
LIGHTWEIGHT = 0.8
"""What lightweight concrete keeps of its strength in shear, torsion and bond."""


def cube_strength(m: Member) -> Array:
    return show("f_cu", m.fc / CYLINDER_PER_CUBE, "MPa", "Cube strength, fc / 0.8")


def beam_area(m: Member) -> Array:
    return m.b * m.h + np.nan_to_num((m.bf - m.b) * m.hf)


def is_lightweight(m: Member) -> Array:
    return m.density_factor < 1


def lightweight_factor(m: Member) -> Array:
    return np.where(is_lightweight(m), LIGHTWEIGHT, 1.0)


@clause("B 2.4.4.1, C 4.3.3.3", "f_rd", "MPa")
def design_strength(fr: Array, gamma_f: Array) -> Array:
    """Design strength of the FRP, fr / γm."""
    return fr / gamma_f


@clause("B 2.4.2.3, C 4.3.2.2", "E_rd", "MPa")
def design_modulus(er: Array, gamma_e: Array) -> Array:
    """Design modulus of the FRP, Er / γme."""
    return er / gamma_e


@clause("B Figure 2.1, C Figure 1", "f_cd", "MPa", standing="parent")
def peak_stress(fcu: Array, gamma_c: Array) -> Array:
    """Peak stress of the concrete in bending, 0.67 fcu / γm."""
    return 0.67 * fcu / gamma_c


@clause("B Figure 2.1, C Figure 1", "ε_0", standing="parent")
def peak_strain(fcu: Array, gamma_c: Array) -> Array:
    """Strain at the end of the concrete's parabola, 0.00024 √(fcu / γm)."""
    return 2.4e-4 * np.sqrt(fcu / gamma_c)


@clause("B 3.4.5.3, C 5.3.3.2", "f_rv,d", "MPa")
def strain_limited_stress(
    modulus: Array, strength: Array, strain: Array, gamma_e: Array, gamma_f: Array
) -> Array:
    """Stress in FRP that resists shear or torsion: 0.0025 E / γme, at most fr / γm."""
    return np.minimum(strain * np.minimum(modulus, STEEL_MODULUS) / gamma_e, strength / gamma_f)


def concrete_laws(m: Member, f: Factors) -> tuple[Block, ParabolaRectangle]:
    """The block, for crushing, and the curve, for any smaller strain."""
    fcu = cube_strength(m)
    stress = peak_stress(fcu, f.gamma_c)
    curve = ParabolaRectangle(stress, peak_strain(fcu, f.gamma_c))
    return Block(stress, BLOCK_DEPTH, CRUSHING_STRAIN), curve


def design_bars(m: Member, f: Factors) -> tuple[Array, Array]:
    """The bars' design modulus, and the strain at which they reach their design strength."""
    modulus = design_modulus(m.ef, f.gamma_e)
    return modulus, design_strength(m.ffu, f.gamma_f) / modulus


def link_stress(m: Member, f: Factors) -> Array:
    links = f.of_stirrups()
    strength = first_given(m.ffb, m.ffv)
    return strain_limited_stress(m.efv, strength, f.link_strain, links.gamma_e, links.gamma_f)
