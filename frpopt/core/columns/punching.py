"""Flat slabs"""

import numpy as np

from frpopt.core.column import Column, Impossible
from frpopt.core.columns.actions import MOMENT

KINDS = {"flat-slab": ("flat-plate", "two-way-slab")}

SIDE = (10, 20_000)

COLUMNS = (
    Column("c1", "mm", "side of the column along the moment's span, or across a free edge", SIDE),
    Column("c2", "mm", "the column's other side; c1 unless given", SIDE, derive=lambda m: m.c1),
    Column(
        "position",
        "text",
        "of the column; at an edge or corner it is flush with the slab",
        default="interior",
        choices={"interior": ("internal", "inner"), "edge": (), "corner": ()},
    ),
    Column("m_unbalanced", "kN·m", "factored moment that passes from slab to column", MOMENT),
    Column(
        "e_unbalanced",
        "mm",
        "m_unbalanced / v_ed unless given; it stays fixed when the load is scaled",
        (0, 100_000),
        derive=lambda m: np.where(m.v_ed > 0, m.m_unbalanced / m.v_ed, np.nan),
    ),
    Column(
        "afv_punching",
        "mm²",
        "area of all legs of FRP links that cross the first failure zone",
        (0, 1e6),
        default=0.0,
    ),
)

IMPOSSIBLE = (
    Impossible(
        "diameter",
        "a column has either sides or a diameter",
        lambda m: (m.member == "flat-slab") & (m.c1 > 0) & (m.diameter > 0),
    ),
)
