"""Columns and walls"""

import numpy as np

from frpopt.core.column import Column
from frpopt.core.columns.actions import MOMENT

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
    Column("m_ed_b", "kN·m", "factored moment that bends a column in the direction of b", MOMENT),
    Column(
        "eccentricity_b",
        "mm",
        "of the axial force, in the direction of b; m_ed_b / n_ed unless given",
        (0, 100_000),
        derive=lambda m: np.where(m.n_ed > 0, m.m_ed_b / m.n_ed, np.nan),
    ),
    Column("length_factor", "", "effective height over length", (0.5, 10), default=1.0),
    Column("sway", "flag", "the column or wall is not braced against sway", default=False),
    Column(
        "end_moment_ratio",
        "",
        "smaller end moment over the larger; negative in double curvature",
        (-1, 1),
        default=1.0,
    ),
    Column(
        "balanced_spans",
        "flag",
        "carries uniformly loaded beams or slabs whose spans differ by at most 15%",
        default=False,
    ),
    Column(
        "ties",
        "text",
        "transverse reinforcement of a column",
        default="ties",
        choices={"ties": ("tie", "hoops", "hoop"), "spiral": ("spirals", "helix")},
    ),
)
