"""Which members belong to a seismic frame, and the concrete that they may have."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from frpopt.codes.check import Check, Compute, Outcome, check
from frpopt.codes.clause import Clause, clause
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.csa_s806_12 import columns
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

BEAM = ("beam",)
MARKS = ("seismic_hazard", "ductility_class")
HIGH_HAZARD = 0.75


COVERAGE = (
    Clause(
        "12.7.1.1, 12.7.1.2",
        "Members of a seismic frame",
        "input",
        "marked by seismic_hazard, or with steel bars by ductility_class",
    ),
    Clause(
        "12.7.2.1, 12.7.2.4, 12.7.2.5, 12.7.3.1, 12.7.3.2, 12.7.3.8, 12.7.3.9",
        "Steel bars, and the design shear of members that have them",
        "not-computable",
        "left to CSA A23.3",
    ),
    Clause(
        "12.7.2.2 (b), 12.7.4.3 (b)",
        "Hoops at hinges within a span",
        "not-computable",
        "read from the drawings",
    ),
    Clause(
        "12.7.3.7, 12.7.5.5",
        "Hoops that run on into walls and footings",
        "not-computable",
        "read from the drawings",
    ),
    Clause(
        "12.7.5.1",
        "Cap on a column's design forces",
        "input",
        "where the load combinations ask less than the beams, give that sum as m_beams",
    ),
    Clause("12.7.4.6, 12.7.5.7", "Shear resistance", remark="that of 8.4.4"),
)


def seismic_check(
    name: str,
    reference: str,
    members: Sequence[str],
    needs: Sequence[str],
    unit: str = "mm",
    group: str = "detailing",
) -> Callable[[Compute], Check]:
    """A check that is listed only for marked members, and asks nothing of the others."""

    def make(compute: Compute) -> Check:
        def if_marked(m: Member, f: Factors) -> Outcome:
            outcome = compute(m, f)
            unmarked = (~columns.is_seismic(m), "no seismic_hazard or ductility_class")
            return replace(outcome, exempt=[unmarked, *outcome.exempt])

        made = check(
            name, reference, needs=needs, unit=unit, members=members, group=group, when_given=MARKS
        )
        return replace(made(compute), compute=if_marked)

    return make


@clause("12.7.1.3, 12.7.1.4", "f'_c,max", "MPa")
def strongest_concrete(density_factor: Array) -> Array:
    """Greatest strength of the concrete of a seismic frame."""
    return np.where(density_factor < 1, 30.0, 80.0)


@seismic_check("seismic-concrete", "12.7.1.3, 12.7.1.4", (*BEAM, *COLUMN), ("fc",), "MPa")
def seismic_concrete(m: Member, f: Factors) -> Outcome:
    """Specified strength of the concrete."""
    return Outcome(strongest_concrete(m.density_factor), m.fc)
