"""Secondary bars, end zones and a product's development length"""

from frpopt.core.column import Column

COLUMNS = (
    Column(
        "af_secondary",
        "mm²",
        "area of a slab's bars across the span, in a strip as wide as b",
        (0, 5e6),
    ),
    Column(
        "s_end", "mm", "closer spacing of stirrups or ties at joints and point loads", (10, 5000)
    ),
    Column("end_zone", "mm", "length over which s_end holds", (0, 100_000)),
    Column("isostatic", "flag", "a statically determinate column", default=False),
    Column("ld", "mm", "development length of a bar, from tests or its maker", (10, 100_000)),
)
