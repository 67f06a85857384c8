"""Masonry"""

from frpopt.core.column import Column

KINDS = {"masonry-beam": (), "masonry-column": (), "masonry-wall": ()}

COLUMNS = (
    Column("fm", "MPa", "specified compressive strength of masonry", (1, 80), aliases=("f'm",)),
    Column(
        "direction_factor",
        "",
        "χ, for the direction of the compression; 0.5 in a beam and 1 otherwise, unless given",
        (0.3, 1),
    ),
    Column("grout_factor", "", "γg: below 1 in a wall not fully grouted", (0.1, 1), default=1.0),
    Column("v_m", "kN", "shear strength of the masonry alone, before its factor", (0, 2e5)),
    Column("v_ms", "kN", "shear strength of the steel in masonry, before its factor", (0, 2e5)),
)
