"""New frames that resist earthquakes"""

from frpopt.core.column import Column
from frpopt.core.columns.actions import FORCE, MOMENT

COLUMNS = (
    Column("seismic_hazard", "", "IE·Fa·Sa(0.2); marks a member of a seismic frame", (0, 6)),
    Column("first_hoop", "mm", "from the face of the support to a beam's first hoop", (0, 2000)),
    Column(
        "leg_spacing", "mm", "between the legs of a column's ties; even unless given", (10, 5000)
    ),
    Column(
        "rigid_end", "flag", "a column on a foundation, or under a wall that stops", default=False
    ),
    Column("top_share", "", "share of af_top that runs the whole span", (0, 1)),
    Column("clear_span", "mm", "between the faces of a beam's joints", (100, 100_000)),
    Column("v_gravity", "kN", "shear from the gravity loads that act with an earthquake", FORCE),
    Column("m_beams", "kN·m", "sum of the nominal resistances of the beams at a joint", MOMENT),
    Column(
        "joint_columns", "", "number of like columns at that joint", (1, 2), default=2, whole=True
    ),
)
