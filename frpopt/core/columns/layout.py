"""Secondary bars, end zones, flanges in tension and a product's development length"""

from frpopt.core.column import Column, Impossible

COLUMNS = (
    Column(
        "af_secondary",
        "mm²",
        "area of a slab's bars across the span, in a strip as wide as b",
        (0, 5e6),
    ),
    Column("s_end", "mm", "closer spacing of stirrups or ties at supports and joints", (10, 5000)),
    Column("end_zone", "mm", "length over which s_end holds, from each support", (0, 100_000)),
    Column("bf_tension", "mm", "width of a flange at the tension face", (20, 50_000)),
    Column("hf_tension", "mm", "thickness of that flange", (10, 5000)),
    Column("isostatic", "flag", "a statically determinate column", default=False),
    Column("ld", "mm", "development length of a bar, from tests or its maker", (10, 100_000)),
)

IMPOSSIBLE = (
    Impossible(
        "hf_tension",
        "a flange in tension needs both bf_tension and hf_tension",
        lambda m: (m.bf_tension > 0) != (m.hf_tension > 0),
    ),
    Impossible("bf_tension", "the flange is narrower than the web", lambda m: m.bf_tension < m.b),
    Impossible("hf_tension", "the flange is deeper than the section", lambda m: m.hf_tension > m.h),
)
