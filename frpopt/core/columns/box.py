"""Box sections, whose b is the two webs together"""

from frpopt.core.column import Column, Impossible

COLUMNS = (
    Column("box_width", "mm", "outer width of a hollow section with walls b / 2", (50, 50_000)),
)

IMPOSSIBLE = (
    Impossible("box_width", "the box is no wider than its webs", lambda m: m.box_width <= m.b),
)
