"""Punching of flat slabs."""

import numpy as np

from frpopt.codes.aci_440_11_22 import shear
from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import Clause, clause
from frpopt.codes.common.aci440.shear import axis_ratio
from frpopt.codes.common.moment_transfer import critical_perimeter, punching_outcome
from frpopt.codes.common.punching import FLAT_SLABS, PUNCHING_NEEDS
from frpopt.codes.common.scope import low_density
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

COVERAGE = (Clause("Punching", "Moment passed on by shear", "parent", "ACI 318"),)


@clause("Punching", "V_c", "kN", standing="secondary")
def punching_shear(lambda_s: Array, fc: Array, perimeter: Array, k: Array, d: Array) -> Array:
    """Punching shear carried by the concrete."""
    return lambda_s * np.maximum(0.83 * k, 0.13) * np.sqrt(fc) * perimeter * d


@check(
    "punching",
    "Punching",
    needs=PUNCHING_NEEDS,
    unit="kN",
    members=FLAT_SLABS,
    action="v_ed",
    standing="secondary",
)
def punching(m: Member, f: Factors) -> Outcome:
    """Punching resistance at d/2 from the column."""
    size = shear.size_factor(m.d, least_stirrups=False)
    concrete = punching_shear(size, m.fc, critical_perimeter(m), axis_ratio(m), m.d)
    return punching_outcome(m, f.phi_shear * concrete, out_of_scope=low_density(m))
