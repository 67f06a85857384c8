"""The clauses of Part C that have no function in this package."""

from frpopt.codes.clause import Clause
from frpopt.codes.common.british.coverage import NOT_RESTATED, SHARED, no_number

COVERAGE = (
    *SHARED,
    Clause("2.1.3.1, 4.3.2.2", "Characteristic strength and modulus", "input", "ffu, ef, ffb"),
    no_number("4.1.1.2", "Vibration", "concerns the whole bridge"),
    no_number("4.1.3.3", "Durability", "a choice of materials, and the factors"),
    Clause("4.2", "Load combinations", "parent", "the load set bs5400"),
    Clause("4.3.3.3a", "Factors for short-term loading at an early age", remark="temporary"),
    Clause("4.4.3, 5.2.2", "Elastic analysis with no redistribution", remark="spans are elastic"),
    no_number("4.6, Appendices A to C", "Deflection", "the code sets no limit"),
    no_number("4.7", "Fatigue", "the endurance limit comes from the manufacturer"),
    Clause("4.8, 5.4.1 to 5.4.3", "Global, local and skew effects in slabs", "input", "m_ed"),
    Clause("5.3.1.2", "Effective width of a flange", "input", "bf"),
    no_number("5.3.2.2, 5.3.2.3, 5.5.3.3, 5.5.3.4", "Design charts and formulae", "deleted"),
    Clause("5.3.3.4", "Beams loaded at the bottom", "input", "afv is net of the hangers"),
    no_number("5.3.4.4, Eq. 10", "Torsion of box sections", "a member is solid"),
    no_number("5.3.4.5", "Less longitudinal reinforcement in a compressed zone", NOT_RESTATED),
    no_number("5.4.4.2", "Punching near a free edge", NOT_RESTATED),
    no_number("5.4.4.3", "Shear in voided slabs", "a member is solid"),
    Clause("5.5.1.2", "Effective height", "input", "length_factor"),
    no_number("5.5.3.5", "Simplified formulae for columns", "the section is analysed instead"),
    Clause("5.5.6", "Shear in columns", "parent", "check it as a beam; compression is ignored"),
    Clause("5.7", "Bases", "parent", "check them as a slab and a flat-slab"),
    no_number("5.8.2a", "Fire", "needs fire tests or a thermal analysis"),
    no_number("5.8.6.5", "Anchorage of links", "a matter of the link's shape"),
    no_number("5.8.6.6, 7.3.2", "Couplers and bonded joints", "shown by the supplier's tests"),
    no_number("5.8.6.8, 5.8.6.9", "Hooks and bends", "D.3.11: only if proved by tests"),
    Clause("5.8.7", "Where bars may stop", "input", "embedment"),
    no_number("5.8.10", "Bars in skew slabs", "a matter of the drawing"),
    Clause(
        "5.9.4, 5.9.5, 5.9.10",
        "Lightweight concrete: 80% in shear and bond",
        remark="where density_factor is below 1",
    ),
    Clause("5.9.7, 5.9.9", "Lightweight concrete: torsion and columns", "parent"),
    no_number("6, Appendix D", "Prestressed concrete", "outside the guidance"),
    no_number("7.2.3, 7.2.4.2", "Bearings and halving joints", NOT_RESTATED),
    Clause("7.4.2.3", "Shear stress of a joint's surface", "input", "interface_strength"),
    no_number("7.5", "Plain walls and abutments", "not reinforced for strength"),
)
