"""Punching of flat slabs (8.7)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import Clause, clause
from frpopt.codes.common.bars import reinforcement_ratio
from frpopt.codes.common.moment_transfer import critical_perimeter, punching_outcome
from frpopt.codes.common.punching import FLAT_SLABS, PUNCHING_NEEDS, by_position, column_aspect
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

MAX_STRENGTH_IN_PUNCHING = 60.0

COVERAGE = (
    Clause("8.7.1", "Critical section, and moment passed on by shear", "parent", "as in A23.3"),
    Clause(
        "8.7.1",
        "Shear reinforcement and openings in flat slabs",
        "not-computable",
        "left to CSA A23.3, which has no rule for FRP links",
    ),
)


@clause("8.7.2, 8.7.3", "λ φ_c (E_F ρ_F f'_c)^⅓", "MPa")
def punching_basis(ef: Array, rho: Array, fc: Array, density_factor: Array, phi_c: Array) -> Array:
    """The term that the three equations of punching share, with fc at most 60 MPa."""
    return density_factor * phi_c * np.cbrt(ef * rho * np.minimum(fc, MAX_STRENGTH_IN_PUNCHING))


@clause("Eq. 8-39", "v_c,a", "MPa")
def stress_by_shape(basis: Array, aspect: Array) -> Array:
    """Punching stress round an elongated column."""
    return 0.028 * (1 + 2 / aspect) * basis


@clause("Eq. 8-40", "v_c,b", "MPa")
def stress_by_perimeter(basis: Array, alpha_s: Array, d: Array, perimeter: Array) -> Array:
    """Punching stress round a column that is large for its slab."""
    return 0.147 * (alpha_s * d / perimeter + 0.19) * basis


@clause("Eq. 8-41", "v_c,c", "MPa")
def greatest_stress(basis: Array) -> Array:
    """Punching stress round a compact column."""
    return 0.056 * basis


@clause("8.7.4", "k_d")
def depth_factor(d: Array) -> Array:
    """Loss of punching strength in a slab over 300 mm deep."""
    return np.minimum(300 / d, 1) ** 0.25


@clause("8.7.2, A23.3", "v_c,max", "MPa", standing="parent")
def steel_slab_stress(
    fc: Array,
    aspect: Array,
    alpha_s: Array,
    d: Array,
    perimeter: Array,
    density_factor: Array,
    phi_c: Array,
) -> Array:
    """Punching stress of a slab with steel bars, which FRP may not exceed."""
    shape = np.minimum(0.19 * (1 + 2 / aspect), np.minimum(alpha_s * d / perimeter + 0.19, 0.38))
    size = np.minimum(1300 / (1000 + d), 1)
    return density_factor * phi_c * np.minimum(np.sqrt(fc), 8) * shape * size


@check("punching", "8.7", needs=PUNCHING_NEEDS, unit="kN", members=FLAT_SLABS, action="v_ed")
def punching(m: Member, f: Factors) -> Outcome:
    """Punching resistance at d/2 from an interior, edge or corner column."""
    perimeter, aspect, alpha_s = critical_perimeter(m), column_aspect(m), by_position(m, 4, 3, 2)
    basis = punching_basis(m.ef, reinforcement_ratio(m), m.fc, m.density_factor, f.phi_c)
    least = np.minimum(
        stress_by_shape(basis, aspect), stress_by_perimeter(basis, alpha_s, m.d, perimeter)
    )
    stress = np.minimum(least, greatest_stress(basis)) * depth_factor(m.d)
    cap = steel_slab_stress(m.fc, aspect, alpha_s, m.d, perimeter, m.density_factor, f.phi_c)
    notes = [
        (cap < stress, "the limit of A23.3 governs"),
        (m.fc > MAX_STRENGTH_IN_PUNCHING, "fc is taken as 60 MPa (8.7.3)"),
    ]
    return punching_outcome(m, np.minimum(stress, cap) * perimeter * m.d, notes)
