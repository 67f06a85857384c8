"""The design clauses that have no function of their own, and the parent's rules in use."""

from frpopt.codes.clause import Clause

COVERAGE = (
    Clause(
        "1 to 4",
        "Scope, references, definitions and drawings",
        "not-computable",
        "no rule that yields a number",
    ),
    Clause(
        "5.1.1, 5.1.2", "Methods of analysis and design", "not-computable", "left to the engineer"
    ),
    Clause(
        "5.1.3", "Acceptance of components by load tests", "not-computable", "decided by the test"
    ),
    Clause("5.2", "Structural integrity", "not-computable", "a matter for the whole structure"),
    Clause(
        "5.3, 6.2.2",
        "Fire performance",
        "not-computable",
        "decided by fire tests and the building code",
    ),
    Clause("5.4, 6.2.1", "Durability", "not-computable", "left to other standards"),
    Clause(
        "6.2.3, 6.2.4.1, 6.2.4.2, 6.5.1",
        "Limit states",
        remark="the checks of strength and of service",
    ),
    Clause("6.2.4.3, 8.3.3", "Vibration", "not-computable", "no limit is given"),
    Clause("6.3", "Loads and imposed deformations", "input", "the loads and actions of the table"),
    Clause("6.4", "Load combinations", "parent", "those of the National Building Code"),
    Clause(
        "6.5.2, 6.5.3.2, 6.5.4, 7.1.6.3, 7.2.7, Table 2",
        "Resistance factors",
        remark="factors of the code",
    ),
    Clause(
        "6.5.5", "Resistance of other materials", "not-computable", "left to their own standards"
    ),
    Clause(
        "7.1.1, 7.1.2.1, 7.1.3, 7.1.4",
        "Make-up of bars, grids and tendons",
        "not-computable",
        "left to CSA S807",
    ),
    Clause(
        "7.1.5.1 to 7.1.5.3, Table 1",
        "Properties to be tested",
        "not-computable",
        "laboratory procedure",
    ),
    Clause("7.1.5.4 (a)", "Least rupture strain", remark="in qualify; flexure flags it too"),
    Clause(
        "7.1.6.1, 7.1.6.5, 7.1.6.6, 7.2.6",
        "Characteristic values",
        remark="mean less three deviations; the mean modulus",
    ),
    Clause("7.1.6.2", "Strength at bends", "not-computable", "left to CSA S807"),
    Clause("7.1.6.4, 8.4.1.8", "FRP in compression", remark="it carries nothing"),
    Clause(
        "7.2.1 to 7.2.4, 7.2.8",
        "Make-up and testing of bonded systems",
        "not-computable",
        "laboratory procedure",
    ),
    Clause(
        "7.3, 7.4, Table 5",
        "Materials for cladding",
        "not-computable",
        "no rule that yields a number",
    ),
    Clause(
        "8.2.4, 8.2.5",
        "Other rules for buildings and parking structures",
        "not-computable",
        "left to CSA A23.3 and S413",
    ),
    Clause(
        "8.3.1.2", "Aggressive exposure and watertightness", "not-computable", "no limit is given"
    ),
    Clause(
        "8.3.1.3",
        "Crack control with steel and FRP together",
        "not-computable",
        "left to CSA A23.3",
    ),
    Clause(
        "8.3.2.4, Table 7",
        "Deflection formulas",
        remark="the integrated curvature equals each of them",
    ),
    Clause("8.3.2.8, Eq. 8-3", "Modulus of rupture"),
    Clause("8.3.2.1, 8.3.2.2", "Limits on deflection", remark="those of Table 6"),
    Clause(
        "8.4.1.1 to 8.4.1.4, 8.4.1.7, Eq. 8-4",
        "Plane sections, and the failure mode",
        remark="layer by layer",
    ),
    Clause("8.4.1.5, Eq. 8-5, 8-6", "Rectangular stress block"),
    Clause(
        "8.4.1.6",
        "Stress-strain curve when the bars rupture",
        "secondary",
        "Thorenfeldt's curve times φc",
    ),
    Clause(
        "8.4.2.2",
        "Waiver of minimum reinforcement",
        "not-computable",
        "the text is garbled, so it is never applied",
    ),
    Clause(
        "8.4.4.2",
        "Sections near supports",
        "input",
        "give v_ed where the clause allows; under span loads it is at d from the support's centre",
    ),
    Clause(
        "8.4.4.1, 8.4.4.3, 8.4.8.2, Eq. 8-31",
        "Resistance asked for in shear and torsion",
        remark="the checks shear and torsion",
    ),
    Clause(
        "8.4.5.1 (b)",
        "Waiver of stirrups in joists",
        "not-computable",
        "no column marks a joist, so it is never applied",
    ),
    Clause(
        "8.5.1, 8.5.2.2, 8.5.2.3, 8.6.1",
        "Layout of a truss model",
        "input",
        "ready-made for deep beams and corbels",
    ),
    Clause(
        "8.5.4.2",
        "Nodes by their bearings and the spread of their ties",
        remark="in deep beams and corbels",
    ),
    Clause(
        "8.6.7",
        "Anchorage of a corbel's tie",
        remark="a short embedment lowers the tie's resistance",
    ),
    Clause("8.6.8", "Place of a corbel's bearing", "not-computable", "read from the drawings"),
    Clause(
        "9.2.1, 9.6.1, 9.6.4, 9.7.2, 9.8.1",
        "Sections at which bars must be developed",
        "input",
        "give their embedment",
    ),
    Clause("9.6.2", "Extension of bars beyond their need", remark="by 8.4.7, with bar_extension"),
    Clause(
        "9.7.1",
        "150 mm of bar into a monolithic support",
        "not-computable",
        "read from the drawings",
    ),
    Clause(
        "9.9.1, 9.10.1",
        "Reach of stirrups and place of splices",
        "not-computable",
        "read from the drawings",
    ),
    Clause("13", "Cladding", "not-computable", "no rule that yields a number"),
    Clause("14", "Construction", "not-computable", "site practice"),
    Clause(
        "Annexes P, Q",
        "Cladding and nonstructural components",
        "not-computable",
        "guidance on products",
    ),
    Clause(
        "Annex R",
        "Fire resistance",
        "not-computable",
        "it is read from charts that were not at hand",
    ),
    Clause("A23.3", "Modulus of the concrete", "parent"),
    Clause("A23.3", "Least area of steel stirrups", "parent"),
    Clause("A23.3", "Cracking torque, and the torque that may be neglected", "parent"),
)
