"""Scatter of an FRP product, for studies with uncertainty"""

from frpopt.core.column import Column

COLUMNS = (
    Column("ffu_cov", "", "COV of the strength, in place of the statistical model's", (0, 0.3)),
    Column("ef_cov", "", "COV of the modulus, in place of the statistical model's", (0, 0.3)),
)
