"""Areas of bars and sections, for the columns that derive from them and for the checks."""

from typing import Any

import numpy as np

from frpopt.core.arrays import Array, first_given


def circle_area(diameter: Array) -> Array:
    return np.pi / 4 * diameter**2


def bar_diameter(area: Array, count: Array = 1) -> Array:
    """Of each of `count` round bars that have this area together."""
    return np.sqrt(4 / np.pi * area / count)


def gross_area(m: Any) -> Array:
    """Of a circle or a rectangle, with no flange."""
    return first_given(circle_area(m.diameter), m.b * m.h)


def area_under_rho(m: Any) -> Array:
    """The concrete to which `rho` refers: all of a column or wall, and otherwise b d."""
    return np.where(np.isin(m.member, ("column", "wall")), gross_area(m), m.b * m.d)
