"""Torsion"""

from frpopt.core.column import Column
from frpopt.core.columns.actions import MOMENT

COLUMNS = (
    Column("t_ed", "kN·m", "factored torque", MOMENT, aliases=("tu",)),
    Column("af_torsion", "mm²", "bars round the section for torsion, beyond af", (0, 5e6)),
)
