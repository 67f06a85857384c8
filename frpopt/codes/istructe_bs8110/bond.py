"""Bond, anchorage and laps."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.common.british import bond as british
from frpopt.codes.factors import Factors
from frpopt.core.member import Member

development = british.development_check("3.12.8.4, 3.12.9.1")


@check(
    "lap-splice",
    "3.12.8.11, 3.12.8.13",
    needs=british.LAP_NEEDS,
    unit="mm",
    group="detailing",
    when_given=("lap_length",),
    standing="parent",
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """Length of a lap in tension, at least 15 bar sizes and 300 mm."""
    return british.lap_outcome(m, f, np.maximum(15 * m.db, 300), np.maximum(6 * m.db, 75))


bend_bearing = british.bearing_check("3.12.8.25", multiple_of_fcu=2)
