"""The clauses of Part B that have no function in this package."""

from frpopt.codes.clause import Clause
from frpopt.codes.common.british.coverage import NOT_RESTATED, SHARED, no_number

_DELETED = "deleted by the guidance, with nothing in its place"
_SUPPLIER = "shown by the supplier's tests"

COVERAGE = (
    *SHARED,
    no_number("2.2.4, 2.4.7, 3.1.5, 3.3.5", "Durability", "a choice of materials, and the factors"),
    no_number("2.2.5", "Fatigue", "no rule is given"),
    no_number("2.2.6, 3.3.6, Part 2 4", "Fire", "needs fire tests or a thermal analysis"),
    Clause("2.4.2.1", "Characteristic strength and modulus", "input", "ffu, ef; ffb at a bend"),
    Clause("2.4.3", "Load combinations", "parent", "the load set bs8110"),
    Clause("2.4.4.2", "Exceptional loads and local damage", "input", "set the factors"),
    Clause("2.4.4.3", "Factors for short-term loading at an early age", remark="temporary"),
    Clause("2.5.2, 3.2.2", "Elastic analysis with no redistribution", remark="spans are elastic"),
    no_number("2.6", "Design by testing", "a procedure"),
    no_number("3.1.4, 3.12.3, Part 2 2.6", "Robustness and ties", "concerns the whole building"),
    Clause("3.4.1.5", "Effective width of a flange", "input", "bf"),
    no_number("3.4.4.2 to 3.4.4.5, 3.8.4.2", "Design charts and formulae", _DELETED),
    no_number("3.4.5.6, 3.4.5.7", "Bent-up bars", NOT_RESTATED),
    Clause("3.4.5.9", "Links near a support", remark="in shear, with the option near_support"),
    Clause("3.4.5.10", "Shear at d from a support", "input", "v_ed at that section"),
    Clause("3.4.5.11", "Beams loaded at the bottom", "input", "afv is net of the hangers"),
    no_number("3.4.6, 3.5.7, 3.10.2.2", "Ratios of span to depth", _DELETED),
    Clause("3.5.2, 3.5.3, 3.7.2 to 3.7.5", "Moments in two-way and flat slabs", "input", "m_ed"),
    Clause("3.5.6", "Concentrated loads on a slab", "parent", "check it as a flat-slab"),
    Clause("3.6", "Ribbed slabs", "parent", "check a rib as a T beam"),
    Clause("3.8.1.6, Part 2 2.5", "Effective height", "input", "length_factor"),
    Clause("3.8.4.6", "Shear in columns", "parent", "check the section as a beam with n_ed"),
    Clause("3.9.3.6.3", "In-plane moments on a wall", "input", "n_ed on the worst strip"),
    no_number("3.9.4", "Plain walls", "not reinforced for strength; 0.30% against cracks"),
    Clause("3.10, 3.11", "Stairs and bases", "parent", "check them as a slab and a flat-slab"),
    no_number("3.12.7.2, 3.12.7.3, 3.12.7.5", "Arrangement of ties", "a matter of the drawing"),
    Clause("3.12.8.5", "Bond of grids", "input", "bond_strength"),
    no_number("3.12.8.6", "Anchorage of links", "a matter of the link's shape"),
    no_number("3.12.8.9, 3.12.8.10, 3.12.8.16", "Couplers and bonded joints", _SUPPLIER),
    no_number("3.12.8.15, 3.12.8.17 to 3.12.8.21", "Compression laps and welds", _DELETED),
    no_number("3.12.8.22 to 3.12.8.25", "Hooks and bends", "D.3.11: only if proved by tests"),
    Clause("3.12.9, 3.12.10", "Where bars may stop", "input", "embedment"),
    no_number("4, 8", "Prestressed concrete", "outside the guidance"),
    no_number("5.2, 5.3.4", "Corbels, nibs and precast connections", NOT_RESTATED),
    no_number("5.3.7", "Joints that transmit shear by friction", NOT_RESTATED),
    Clause("5.4.7.2", "Shear stress of a joint's surface", "input", "interface_strength"),
    no_number("6, 7", "Specification and workmanship", "site practice"),
    no_number("Part 2 3.8.4", "Early thermal cracking", "needs the restraint and the temperatures"),
    Clause("Part 2 5.4", "Lightweight concrete: 0.8 vc", remark="where density_factor is below 1"),
    Clause("Part 2 5.5, 5.7 to 5.9", "Lightweight concrete: torsion, columns, bond", "parent"),
    Clause("Part 2 7.3, 7.4", "Creep and shrinkage", "input", "the factors creep and shrinkage"),
    no_number("Part 2 6, 8, 9", "Aerated concrete, movement joints, appraisal", "no FRP rule"),
)
