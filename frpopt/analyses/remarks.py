"""The remarks on members, as text."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array


def in_lines(remarks: Remarks, count: int, separator: str = "; ") -> Array:
    """For each of `count` members, its remarks in one line."""
    lines = np.full(count, "", dtype=object)
    for mask, text in remarks:
        concerned = np.broadcast_to(mask, count)
        earlier = lines[concerned]
        lines[concerned] = np.where(earlier == "", text, earlier + separator + text)
    return lines
