"""Seismic retrofit"""

from frpopt.core.column import Column

LENGTH = (0, 100_000)

COLUMNS = (
    Column(
        "ductility_class",
        "text",
        "of the frame or wall that is retrofitted",
        choices={"ductile": (), "moderate": ("moderately-ductile",)},
    ),
    Column("design_drift", "", "lateral drift ratio that a jacket must allow", (0, 0.15)),
    Column("strain_demand", "", "compressive strain that a plastic hinge needs", (0, 0.1)),
    Column("jacket_length", "mm", "length of a jacket at full thickness, from the joint", LENGTH),
    Column("jacket_extension", "mm", "its further length at half that thickness or more", LENGTH),
    Column("lap_length", "mm", "length of a lap splice of the bars", (10, 10_000)),
    Column("lap_stress", "MPa", "stress that the splice must pass on; fy unless given", (50, 2500)),
)
