"""Struts, ties and nodes, one at a time, for a truss model of the user's own (8.5)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.csa_s806_12 import development, materials, shear
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

MAX_STRUT_STRESS = 0.85


@clause("8.5.2.4, Eq. 8-38", "ε_1")
def transverse_strain(tie_strain: Array, theta: Array) -> Array:
    """Tensile strain across a strut that a tie crosses."""
    return tie_strain + (tie_strain + 0.002) * shear.cotangent(theta) ** 2


@clause("8.5.2.4, Eq. 8-37", "f_cu", "MPa")
def strut_strength(fc: Array, strain: Array) -> Array:
    """Strength of the concrete in a cracked strut."""
    return fc * np.minimum(1 / (0.8 + 170 * strain), MAX_STRUT_STRESS)


@clause("8.5.2.1", "C_r", "kN")
def strut_resistance(strength: Array, area: Array, phi_c: Array) -> Array:
    """Force that a strut resists."""
    return phi_c * strength * area


@clause("8.5.3.1, 8.5.3.2", "T_r", "kN")
def tie_resistance(
    af: Array, ffu: Array, developed: Array, efficiency: Array, phi_f: Array
) -> Array:
    """Force that a tie resists, in proportion to its anchorage where that is short."""
    return efficiency * phi_f * af * ffu * developed


@clause("8.5.4.1", "f_n", "MPa")
def node_strength(fc: Array, ties: Array, phi_c: Array) -> Array:
    """Stress that a node resists, by the number of directions in which it anchors ties."""
    return (0.85 - 0.1 * np.minimum(ties, 2)) * phi_c * fc


def tie_capacity(m: Member, f: Factors) -> Array:
    developed = development.developed_share(m, m.embedment, m.ffu)
    return tie_resistance(m.af, m.ffu, developed, f.tie_efficiency, f.phi_f)


@check("axial", "8.5.2", needs=("b", "h", "fc"), unit="kN", members=("strut",), action="n_ed")
def strut(m: Member, f: Factors) -> Outcome:
    """Compression in a strut of section b by h."""
    crossed = m.has("tie_strain") | m.has("strut_angle")
    strain = np.where(crossed, transverse_strain(m.tie_strain, m.strut_angle), 0)
    strength = strut_strength(materials.design_strength(m.fc), strain)
    return Outcome(
        strut_resistance(strength, m.b * m.h, f.phi_c),
        m.n_ed,
        "crushing",
        notes=[(~crossed, "no tie crosses the strut"), *materials.strength_notes(m)],
        not_covered=[(m.n_ed < 0, "a strut carries no tension")],
        also_needs=[(crossed, "tie_strain"), (crossed, "strut_angle")],
    )


@check("tension", "8.5.3", needs=("af", "ffu"), unit="kN", members=("tie",), action="tie_force")
def tie(m: Member, f: Factors) -> Outcome:
    """Tension in a tie."""
    embedded = m.has("embedment")
    untested = embedded & ~m.has("ld")
    return Outcome(
        tie_capacity(m, f),
        m.tie_force,
        "rupture",
        notes=[(~embedded, "the tie is taken as fully anchored")],
        also_needs=[
            *development.length_needs(m, embedded),
            *((untested, name) for name in ("b", "d", "fc", "fibre")),
        ],
    )


@check(
    "axial",
    "8.5.4",
    needs=("b", "h", "fc", "node_ties"),
    unit="kN",
    members=("node",),
    action="n_ed",
)
def node(m: Member, f: Factors) -> Outcome:
    """Compression on a node's face of b by h."""
    strength = node_strength(materials.design_strength(m.fc), m.node_ties, f.phi_c)
    return Outcome(
        strength * m.b * m.h,
        m.n_ed,
        "crushing",
        notes=materials.strength_notes(m),
        not_covered=[(m.n_ed < 0, "give the force on a node's face as a compression")],
    )
