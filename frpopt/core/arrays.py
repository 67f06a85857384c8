"""Array types of the numerical core, and the filling of their gaps."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any] | Any
"""A NumPy array, or a scalar that broadcasts like one. NumPy's types cannot say that exactly."""

# glibc hands freed memory back to the system until it has seen one large block freed. Until then
# every temporary array faults its pages in afresh, which doubles the time of a vectorised check.
np.empty(2**21)


def first_given(*options: Array) -> Array:
    """For each member, the first of the options that is not NaN."""
    chosen = options[-1]
    for option in reversed(options[:-1]):
        chosen = np.where(np.isnan(option), chosen, option)
    return chosen
