"""Bond, anchorage and laps."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.common.british import bond as british
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.member import Member


@check(
    "development",
    "3.12.8.4, 3.12.9.1",
    needs=(*british.BOND_NEEDS, "embedment"),
    unit="mm",
    group="detailing",
)
def development(m: Member, f: Factors) -> Outcome:
    """Straight anchorage for the bars' design strength."""
    return Outcome(m.embedment, british.full_anchorage(m, f), not_covered=bundled(m))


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


@check(
    "bend-bearing",
    "3.12.8.25",
    needs=british.BEND_NEEDS,
    unit="MPa",
    group="detailing",
    when_given=("hook_radius",),
    standing="parent",
)
def bend_bearing(m: Member, f: Factors) -> Outcome:
    """Bearing stress on the concrete inside the bend of a main bar."""
    return british.bearing_outcome(m, f, 2)
