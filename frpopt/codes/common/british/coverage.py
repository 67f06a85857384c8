"""The coverage of what the two parts of the guidance share."""

from frpopt.codes.clause import Clause
from frpopt.codes.code import collect
from frpopt.codes.common.british import (
    bond,
    columns,
    cracks,
    curvature,
    materials,
    punching,
    shear,
    torsion,
)

_, SHARED = collect([materials, shear, punching, torsion, columns, cracks, curvature, bond])

NOT_RESTATED = "the guidance edits a rule of the parent code that it does not restate"


def no_number(reference: str, subject: str, reason: str) -> Clause:
    return Clause(reference, subject, "not-computable", reason)
