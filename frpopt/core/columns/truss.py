"""Deep beams, corbels, and the struts, ties and nodes of a truss model"""

from frpopt.core.column import Column, Impossible
from frpopt.core.columns.actions import FORCE

KINDS = {"deep-beam": (), "corbel": ("bracket",), "strut": (), "tie": (), "node": ()}

PLATE = (5, 20_000)

COLUMNS = (
    Column("bearing", "mm", "length of the bearing at a support, or on a corbel", PLATE),
    Column(
        "load_bearing",
        "mm",
        "length of a deep beam's loading plate that serves this shear span; bearing unless given",
        PLATE,
    ),
    Column("rho_h", "", "horizontal web bars over the area of the web", (0, 0.06)),
    Column("sh", "mm", "spacing of those bars", (5, 5000)),
    Column("afh", "mm²", "area of all legs of a corbel's closed horizontal ties", (0, 1e5)),
    Column("edge_depth", "mm", "depth of a corbel at the outer edge of its bearing", (10, 50_000)),
    Column("sliding", "flag", "a corbel's bearing passes on no tension", default=False),
    Column("strut_angle", "°", "least angle between a strut and a tie that it meets", (1, 90)),
    Column("tie_strain", "", "strain in that tie; none for a strut that meets no tie", (0, 0.05)),
    Column("tie_force", "kN", "factored tension in a tie", FORCE),
    Column("node_ties", "", "directions in which ties anchor in a node", (0, 3), whole=True),
)

IMPOSSIBLE = (Impossible("edge_depth", "the edge is deeper than h", lambda m: m.edge_depth > m.h),)
