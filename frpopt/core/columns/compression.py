"""Columns and walls"""

import numpy as np

from frpopt.core.column import Column

KINDS = {"column": (), "wall": ()}

COLUMNS = (
    Column("length", "mm", "unsupported height of a column or wall", (100, 100_000)),
    Column(
        "eccentricity",
        "mm",
        "of the axial force, in the direction of h; m_ed / n_ed unless given",
        (0, 100_000),
        derive=lambda m: np.where(m.n_ed > 0, m.m_ed / m.n_ed, np.nan),
    ),
    Column(
        "ties",
        "text",
        "transverse reinforcement of a column",
        default="ties",
        choices={"ties": ("tie", "hoops", "hoop"), "spiral": ("spirals", "helix")},
    ),
)
