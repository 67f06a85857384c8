"""Acceptance of materials (7.1.5, 7.2.5), and the calculations of the test annexes."""

from frpopt.codes.clause import Clause
from frpopt.codes.qualification import tested

COVERAGE = (
    tested("7.1.5.4 (b)", "Transverse thermal expansion", "expansion"),
    tested("7.2.5, Table 3", "Tests of bonded systems", "tensile, physical, expansion"),
    Clause(
        "Table 3",
        "Impact, curing, fibre content, density, compression and shear",
        "not-computable",
        "left to ASTM methods, with no limit",
    ),
    tested("7.2.5, Table 4", "Durability of bonded systems", "retention"),
    Clause("Annex B", "Anchors for specimens", "not-computable", "laboratory procedure"),
    tested("Annex C", "Strength, modulus and strain of bars", "tensile"),
    tested("Annex E", "Pull-off strength", "pull-off"),
    tested("Annex F", "Strength, modulus and strain of flat coupons", "tensile"),
    tested("Annex G, Eq. G-1", "Bond strength of bars", "pull-out"),
    tested("Annex H, Eq. H-2", "Million-hour strength", "creep-rupture"),
    tested("Annex K, Eq. K-1", "Thermal expansion", "expansion"),
    tested("Annex M, Eq. M-3", "Capacity after immersion, over that before", "retention"),
    Clause("Annex N, Eq. N-2", "Length of the prism", "not-computable", "laboratory procedure"),
)
