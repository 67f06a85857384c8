"""Array types of the numerical core."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any] | Any
"""A NumPy array, or a scalar that broadcasts like one. NumPy's types cannot say that exactly."""
