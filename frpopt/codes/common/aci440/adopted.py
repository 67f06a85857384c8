"""The checks and clauses that both codes have as they are. Each code imports them all."""

from frpopt.codes.common.aci318 import beta1, max_reinforcement_shear, modulus, rupture_modulus
from frpopt.codes.common.aci440.deflection import (
    deflection,
    effective_inertia,
    long_term_deflection,
)
from frpopt.codes.common.aci440.detailing import (
    bar_spacing,
    development,
    development_length,
    lap_splice,
    least_gap,
)
from frpopt.codes.common.aci440.flexure import design_strength, least_bars, min_flexure
from frpopt.codes.common.aci440.service import sustained_stress
from frpopt.codes.common.aci440.shear import stirrup_shear, stirrup_spacing, widest_stirrup_spacing

__all__ = [
    "bar_spacing",
    "beta1",
    "deflection",
    "design_strength",
    "development",
    "development_length",
    "effective_inertia",
    "lap_splice",
    "least_bars",
    "least_gap",
    "long_term_deflection",
    "max_reinforcement_shear",
    "min_flexure",
    "modulus",
    "rupture_modulus",
    "stirrup_shear",
    "stirrup_spacing",
    "sustained_stress",
    "widest_stirrup_spacing",
]
