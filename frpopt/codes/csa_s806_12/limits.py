"""Several limits of one clause, reported as the one that is closest to being broken."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.evaluate import utilisation
from frpopt.core.arrays import Array


def governing(limits: dict[str, tuple[Array, Array]], exempt: Remarks = ()) -> Outcome:
    """From each limit's capacity and demand, by name. A limit with a gap in it is passed over."""
    worst: Array = -np.inf
    capacity: Array = np.nan
    demand: Array = np.nan
    mode: Array = ""
    for name, (has, asked) in limits.items():
        used = utilisation(asked, has)
        worse = used > worst
        worst, mode = np.where(worse, used, worst), np.where(worse, name, mode)
        capacity, demand = np.where(worse, has, capacity), np.where(worse, asked, demand)
    return Outcome(capacity, demand, mode, exempt=exempt)
