"""Punching of flat slabs."""

import numpy as np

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
def punching_shear(fc: Array, perimeter: Array, k: Array, d: Array) -> Array:
    """Punching shear carried by the concrete above the neutral axis."""
    return 0.8 * np.sqrt(fc) * perimeter * k * d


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
    concrete = punching_shear(m.fc, critical_perimeter(m), axis_ratio(m), m.d)
    return punching_outcome(m, f.phi_shear * concrete, out_of_scope=low_density(m))
