"""Steel reinforcement"""

from typing import Any

import numpy as np

from frpopt.core.arrays import Array, first_given
from frpopt.core.column import Column, Impossible
from frpopt.core.columns.bars import AGREEMENT
from frpopt.core.shapes import circle_area, gross_area

YIELD = (120, 2000)


def _area_from_ratio(m: Any) -> Array:
    return m.rho_s * np.where(np.char.endswith(m.member, "column"), gross_area(m), m.b * m.d)


COLUMNS = (
    Column(
        "a_s",
        "mm²",
        "area of the tension steel; in a column, of all steel bars",
        (0, 5e6),
        derive=_area_from_ratio,
    ),
    Column(
        "rho_s", "", "a_s / (b d); in a column, over the gross area", (0, 0.12), stands_for="a_s"
    ),
    Column("fy", "MPa", "yield strength of the steel bars", YIELD),
    Column(
        "a_sc",
        "mm²",
        "area of the compression steel",
        (0, 5e6),
        default=0.0,
        aliases=("As'", "A's"),
    ),
    Column(
        "d_sc",
        "mm",
        "depth of the compression steel; h − d unless given",
        (1, 5000),
        derive=lambda m: np.where(m.a_sc > 0, m.h - m.d, np.nan),
    ),
    Column("a_s_web", "mm²", "vertical steel spread along a wall", (0, 5e6), default=0.0),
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
        "rho_s",
        "a_s and rho_s disagree",
        lambda m: np.abs(_area_from_ratio(m) - m.a_s) > AGREEMENT * m.a_s,
    ),
    Impossible(
        "a_s",
        "the steel fills over a fifth of the section",
        lambda m: m.a_s > 0.2 * first_given(circle_area(m.diameter), m.b * m.h, m.b * m.d),
    ),
    Impossible("d_sc", "the compression steel lies below d", lambda m: m.d_sc > m.d),
    Impossible(
        "s", "steel stirrups need a spacing s", lambda m: (m.asv > 0) & ~(m.s > 0) & ~(m.rho_sv > 0)
    ),
)
