"""The topics of both codes that have no function of their own."""

from frpopt.codes.clause import Clause

NOT_AT_HAND = "The secondary sources give no rule"

SHARED_COVERAGE = (
    Clause("Loads", "Load combinations", "parent", "ACI 318"),
    Clause("Materials", "Guaranteed strength and mean modulus", "input", "The columns ffu and ef"),
    Clause("Materials", "Environmental reduction factor", "secondary", "The factor ce"),
    Clause("Flexure", "Balanced ratio, and bar stress at crushing", "secondary", "By equilibrium"),
    Clause("Flexure", "Lever arm of the balanced section at rupture", "secondary"),
    Clause("Shear", "Neutral axis of the cracked section, k·d", "secondary"),
    Clause("Development", "Top bars", "secondary", "The factor bar_location; unconfirmed"),
    Clause("Detailing", "Cover, hooks and bundles", "not-computable", NOT_AT_HAND),
    Clause("Detailing", "Shrinkage and temperature bars", "not-computable", NOT_AT_HAND),
    Clause("Deflection", "Limits on deflection", "parent", "Span over 180, 240, 360 or 480"),
    Clause("Deflection", "Least thickness", "not-computable", NOT_AT_HAND),
    Clause("Other members", "Columns, walls and torsion", "not-computable", NOT_AT_HAND),
    Clause("Fire", "Fire resistance", "not-computable", NOT_AT_HAND),
)
