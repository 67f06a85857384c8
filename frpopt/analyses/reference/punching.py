"""The best estimate of the punching strength of a flat slab with FRP bars."""

import numpy as np

from frpopt.analyses.reference.fitted import (
    FREE,
    RISING,
    TYPICAL_FC,
    TYPICAL_STIFFNESS,
    Coefficients,
    FittedModel,
    light_concrete,
    log_over,
    positive,
)
from frpopt.codes.check import Remarks
from frpopt.codes.common.punching import FLAT_SLABS, similar_perimeter
from frpopt.core.arrays import Array
from frpopt.core.member import Member

TYPICAL_D, TYPICAL_PERIMETER = 150.0, 12.0
STRONGEST_CONCRETE, LEAST_DEPTH = 100.0, 35.0


def resistance(c: Coefficients, m: Member) -> Array:
    """A stress on the perimeter at d/2 from the column."""
    d = positive(m.d)
    perimeter = positive(similar_perimeter(m, d / 2))
    exponent = (
        c["fc"] * log_over(np.minimum(m.fc, STRONGEST_CONCRETE), TYPICAL_FC)
        + c["bars"] * log_over(m.af * m.ef / (positive(m.b) * d), TYPICAL_STIFFNESS)
        + c["d"] * log_over(np.maximum(d, LEAST_DEPTH), TYPICAL_D)
        + c["perimeter"] * log_over(perimeter / d, TYPICAL_PERIMETER)
    )
    return m.density_factor * c["stress"] * np.exp(exponent) * perimeter * d


def not_covered(m: Member) -> Remarks:
    fitted_to = "the reference punching model was fitted to no test"
    return [
        (m.position != "interior", f"{fitted_to} marked as an edge or corner column"),
        (
            (m.e_unbalanced > 0) | (m.m_unbalanced > 0),
            f"{fitted_to} with a known unbalanced moment",
        ),
        (m.afv_punching > 0, f"{fitted_to} with shear reinforcement"),
    ]


MODEL = FittedModel(
    "punching",
    tuple(FLAT_SLABS),
    "a power law in fc, ρ·ef, d and the size of the column, fitted to tests (it gains less from "
    "fc and ρ·ef than single series of tests do, so read trends against them with care)",
    resistance,
    (
        (
            lambda m: np.True_,
            {"stress": (0.01, 20.0), "fc": RISING, "bars": RISING, "d": FREE}
            | {"perimeter": (-1.0, 1.0)},
        ),
    ),
    not_covered,
    light_concrete,
)
