"""The parts of clauses 11, 12.5 and 12.6 that have no function of their own."""

from frpopt.codes.clause import Clause

_BY_TESTS = "proven by tests; no equation is given"
_SLIDING = "the parent code's check of the joint, to which the FRP adds nothing"

COVERAGE = (
    Clause("11.2.1 and 11.2.2", "Assessment of the structure", "not-computable", "a procedure"),
    Clause("11.2.3", "Description and installation of the system", "not-computable", "documents"),
    Clause("11.2.4.2", "Situations that clause 11 leaves out", "not-computable", _BY_TESTS),
    Clause("11.3.1.5", "Stresses in service", "not-computable", "clause 11 sets no limit"),
    Clause("11.3.1.6", "Plate-end failure and delamination", "not-computable", "no equation"),
    Clause("11.3.1.8", "Transverse anchorage", "input", "anchored"),
    Clause("11.3.1.9", "Anchorage of near-surface bars", "not-computable", "ℓd has no equation"),
    Clause("11.3.1.10 and 11.3.1.11", "Force required over that provided", "input", "force_ratio"),
    Clause(
        "11.3.2.1",
        "Near-surface bars in shear",
        "not-computable",
        "Eq. 11-13 needs a laminate's thickness, and no strain is given for bars",
    ),
    Clause("11.3.2.8", "Strips between the stirrups", "not-computable", "a matter of placing"),
    Clause("11.4.1.2 and 11.4.1.3", "Anchorage of FRP along columns", "not-computable", _BY_TESTS),
    Clause("11.4.1.5", "Concrete short of crushing", "implemented", "Thorenfeldt's curve"),
    Clause("11.4.2.1 and 11.4.2.3", "Ratio of the sides", "implemented", "flagged"),
    Clause("11.5.1", "Squat walls", "implemented", "flagged in flexure, where length is given"),
    Clause("11.5.3.1", "FRP over the wall's whole length", "input", "taken as met"),
    Clause("11.5.3.6", "Sliding at construction joints", "not-computable", _SLIDING),
    Clause("11.6.1.3 and 11.6.1.5", "Anchorage on masonry beams", "not-computable", _BY_TESTS),
    Clause("11.6.2.2", "Shear of masonry and its steel, by CSA S304.1", "input", "v_m and v_ms"),
    Clause("11.6.2.3", "Bond length on masonry", "not-computable", "no equation"),
    Clause("11.7.1.5", "Crushing strain of masonry", "implemented", "0.003, confined or not"),
    Clause("11.7.1.6 and 11.7.1.7", "Anchorage on masonry columns", "not-computable", _BY_TESTS),
    Clause("11.7.2.1 and 11.7.2.3", "Ratio of the sides", "implemented", "flagged"),
    Clause("11.8.1.4 and 11.8.1.5", "Anchorage on masonry walls", "not-computable", _BY_TESTS),
    Clause("11.8.2.2", "FRP over the wall's whole length", "input", "taken as met"),
    Clause("11.8.2.3", "Sliding of masonry walls", "not-computable", _SLIDING),
    Clause(
        "11.9.3",
        "Lateral buckling, shear connection and service stresses",
        "not-computable",
        "checks of CSA S16; the beam is taken as braced and fully composite",
    ),
    Clause("11.9.4", "Galvanic corrosion", "not-computable", "no equation; noted for carbon"),
    Clause("12.5.1", "Ratio of the sides", "implemented", "flagged"),
    Clause("12.5.1", "Overlap of a jacket", "not-computable", "a matter of placing"),
    Clause("12.5.2.1 and 12.5.5.1", "Flexure and shear of columns", "implemented", "by 11.4"),
    Clause("12.5.2.2 and 12.5.5.2", "Shear from capacity design, by A23.3", "input", "v_ed"),
    Clause("12.5.3.6", "Gap at the end of a jacket", "not-computable", "a matter of placing"),
    Clause("12.6.1.1 and 12.6.1.2", "Symmetry of FRP on walls", "not-computable", "no equation"),
    Clause("12.6.1.3", "Sliding of shear walls", "not-computable", _SLIDING),
    Clause("12.6.2.2 and 12.6.3.2", "Strength of walls", "implemented", "by 11.5 and 11.8"),
    Clause("12.6.2.3", "Anchorage under cyclic load", "not-computable", _BY_TESTS),
    Clause("12.6.2.4", "Wrapping of a wall's ends", "not-computable", "no amount is given"),
    Clause("12.6.3.3", "Elastic design of plain masonry", "input", "m_ed and v_ed, not reduced"),
)
