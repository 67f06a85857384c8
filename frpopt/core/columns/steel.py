"""Steel reinforcement"""

import numpy as np

from frpopt.core.column import Column, Impossible
from frpopt.core.columns.bars import first_given

YIELD = (150, 2000)

COLUMNS = (
    Column("a_s", "mm²", "area of the tension steel; in a column, of all steel bars", (0, 5e6)),
    Column("fy", "MPa", "yield strength of the steel bars", YIELD),
    Column("a_sc", "mm²", "area of the compression steel", (0, 5e6), default=0.0),
    Column(
        "d_sc",
        "mm",
        "depth of the compression steel; h − d unless given",
        (1, 5000),
        derive=lambda m: np.where(m.a_sc > 0, m.h - m.d, np.nan),
    ),
    Column("asv", "mm²", "area of all legs of a steel stirrup", (0, 1e5), stands_for="asv_s"),
    Column("rho_sv", "", "asv / (b s)", (0, 0.06), stands_for="asv_s"),
    Column(
        "asv_s",
        "mm²/mm",
        "area of steel stirrups for each unit of length, asv / s; 0 for none",
        (0, 500),
        default=0.0,
        derive=lambda m: first_given(np.where(m.asv == 0, 0, m.asv / m.s), m.rho_sv * m.b),
    ),
    Column("fyv", "MPa", "yield strength of the steel stirrups", YIELD),
)

IMPOSSIBLE = (
    Impossible(
        "s", "steel stirrups need a spacing s", lambda m: (m.asv > 0) & ~(m.s > 0) & ~(m.rho_sv > 0)
    ),
)
