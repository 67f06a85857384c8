"""More actions on a column"""

import numpy as np

from frpopt.core.column import Column

COLUMNS = (
    Column("sustained_axial", "", "share of a column's n_ed that is sustained", (0, 1)),
    Column(
        "m_over_v",
        "mm",
        "m_ed / v_ed of a column unless given; it stays fixed when the shear is scaled",
        (0, 1e7),
        derive=lambda m: np.where((m.member == "column") & (m.v_ed > 0), m.m_ed / m.v_ed, np.nan),
    ),
)
