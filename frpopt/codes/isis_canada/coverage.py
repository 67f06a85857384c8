"""The topics of the slides that have no function of their own."""

from frpopt.codes.clause import Clause

COVERAGE = (
    Clause("Materials", "Thermal expansion, fire, bond, durability", "not-computable", "No rule"),
    Clause("Materials", "Creep rupture", remark="Through the limit on strain in crack-control"),
    Clause("Flexure, assumptions", "Resistance factors", remark="The factors phi_c and phi_f"),
    Clause("Flexure, balanced", "The balanced section", remark="It decides the failure mode"),
    Clause("Flexure, compression failure", "The stress block, with α1 and β1"),
    Clause(
        "Flexure, tension failure",
        "α and β below the crushing strain",
        remark="The charts are missing; Thorenfeldt's curve is integrated, and gives Example 1",
    ),
    Clause("Flexure, layers", "Each layer at its own strain, and none in compression"),
    Clause("Examples", "Modulus of rupture, 0.6 √f'c"),
    Clause("A23.3-94", "Modulus of the concrete, 4500 √f'c", "parent"),
    Clause("A23.3-94", "Load combinations", "parent", "Those of CSA S806 are used"),
    Clause(
        "Serviceability, cracking",
        "Crack width",
        "not-computable",
        "The slides refer to 7.3.1 of the manual",
    ),
    Clause(
        "Serviceability",
        "Effective inertia and deflection",
        "not-computable",
        "The slides give no equation; span-depth controls deflection",
    ),
    Clause("Constructability", "Storage, handling and placing", "not-computable", "Site practice"),
    Clause("Design aids", "Charts for flexure", "not-computable", "Not in the slides"),
)
