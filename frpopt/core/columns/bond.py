"""Bond, laps, bars against cracking, and joints between pours"""

from frpopt.core.column import Column

COLUMNS = (
    Column("bond_strength", "MPa", "characteristic bond stress of the bars, from tests", (0.2, 60)),
    Column(
        "lap_gap", "mm", "clear gap between laps; all bars lap together unless given", (0, 5000)
    ),
    Column("side_db", "mm", "diameter of the bars in the side faces of a beam", (2, 80)),
    Column("side_spacing", "mm", "spacing of those bars", (10, 5000)),
    Column("af_shrinkage", "mm²", "all bars that cross a section restrained in length", (0, 5e6)),
    Column("interface_stress", "MPa", "factored shear stress in a joint of width b", (0, 50)),
    Column(
        "interface_strength",
        "MPa",
        "design shear stress of that joint's surface, from the parent code's table",
        (0, 10),
    ),
)
