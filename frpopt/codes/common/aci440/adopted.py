"""The checks and clauses that both codes have as they are. Each code imports them all."""

from frpopt.codes.common.aci318 import beta1, max_reinforcement_shear, modulus, rupture_modulus
from frpopt.codes.common.aci440.detailing import (
    bar_spacing,
    development,
    development_length,
    lap,
    least_gap,
)
from frpopt.codes.common.aci440.flexure import design_strength, least_bars, min_flexure
from frpopt.codes.common.aci440.service import sustained_stress
from frpopt.codes.common.aci440.shear import stirrup_shear, stirrup_spacing, widest_stirrup_spacing

__all__ = [
    "bar_spacing",
    "beta1",
    "design_strength",
    "development",
    "development_length",
    "lap",
    "least_bars",
    "least_gap",
    "max_reinforcement_shear",
    "min_flexure",
    "modulus",
    "rupture_modulus",
    "stirrup_shear",
    "stirrup_spacing",
    "sustained_stress",
    "widest_stirrup_spacing",
]
