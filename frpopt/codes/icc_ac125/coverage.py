"""The sections of AC125 that have no function of their own."""

from frpopt.codes.clause import Clause

_TESTS = "tests that qualify a product; they yield no design value"

COVERAGE = (
    Clause("1 and 2", "Scope, references and definitions", "not-computable", "no design rule"),
    Clause("3", "Information on the system", "not-computable", "documents"),
    Clause("4", "Laboratories, reports and sampling", "not-computable", "documents"),
    Clause("5.1 to 5.7", "Tests of columns, joints, beams, walls, slabs", "not-computable", _TESTS),
    Clause("5.13 to 5.16", "Fire, finish, fuel and lap tests", "not-computable", "no limit is set"),
    Clause("5.18", "Contact with drinking water", "not-computable", _TESTS),
    Clause("6 and 7.4", "Quality control", "not-computable", "procedures"),
    Clause("7.1 and 7.2", "Final submittal and test report", "not-computable", "documents"),
    Clause("7.3.1", "Characteristic values", "input", "ffu and ef; AC125 names no fractile"),
    Clause("7.3.1", "Load that acts during bonding", "implemented", "m_bond or initial_strain"),
    Clause("7.3.1", "Thermal expansion and impact", "not-computable", "no rule is given"),
    Clause("7.3.2.1", "Delamination of the cover", "not-computable", "named, with no equation"),
    Clause("7.3.2.1", "Fibres within 5° of the axis", "implemented", "flagged in flexure"),
    Clause(
        "7.3.2.1.1 and 7.3.2.1.2",
        "Stresses in service in columns, walls and masonry",
        "not-computable",
        "only concrete beams and slabs are checked",
    ),
    Clause("7.3.2.2", "Stress block and φ of masonry", "parent", "TMS 402"),
    Clause("7.3.2.3", "Limit on the sides' ratio", "implemented", "flagged"),
    Clause("7.3.2.3.1", "Shape factors of a circle", "implemented", "both are 1"),
    Clause("7.3.2.4.2", "No gain in ductility for slender rectangles", "implemented", "from a_d"),
    Clause("7.3.2.5", "Stress that a splice must pass on", "input", "lap_stress; fy unless given"),
    Clause("7.3.2.6", "Full wraps at plastic hinges", "implemented", "flagged by ductility_class"),
    Clause("7.3.2.6", "Shear of masonry", "not-computable", "the section is for concrete only"),
    Clause(
        "7.3.2.6.1",
        "FRP on one face, anchored at the wall's ends",
        "not-computable",
        "its strain comes from full-scale tests; Eq. 25 is used",
    ),
    Clause("7.3.2.6.2", "Wraps around re-entrant corners", "implemented", "flagged in shear"),
)
