"""Bond stress for design, from pull-out tests."""

import numpy as np

from frpopt.codes.code import Code
from frpopt.codes.common.british import bond
from frpopt.codes.qualification import Findings, Result, Specimens, rule, tested

_DESIGN = "B 3.12.8.4, C 5.8.6.3"

COVERAGE = (tested("D.2.1", "Characteristic values from tests", "tensile, pull-out"),)


@rule("pull-out")
def pull_out(s: Specimens, code: Code) -> Findings:
    deviations = code.characteristic.strength_deviations
    value = s.below_mean("bond_strength", deviations)
    value = value if value > 0 else np.nan
    note = f"mean - {deviations:g} s; the column bond_strength"
    yield Result("characteristic bond strength", value, "MPa", "D.2.1", note, len(s))
    if not s.label("fibre"):
        yield Result(
            "design bond strength", np.nan, "MPa", _DESIGN, "needs fibre", verdict="skipped"
        )
        return
    f = s.factors(code)
    design = np.asarray(bond.design_bond(value, f.gamma_bond, f.gamma_f)).item()
    yield Result("design bond strength", design, "MPa", _DESIGN, "for long-term loading", len(s))
