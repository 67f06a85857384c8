"""Control perimeters round the column of a flat slab, `offset` from its faces."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

FLAT_SLABS = ("flat-slab",)
PUNCHING_NEEDS = ("d", "fc", "ef", "af")


def is_round(m: Member) -> Array:
    return ~m.has("c1") & m.has("diameter")


def column_sides(m: Member) -> tuple[Array, Array]:
    """c1 and c2; for a round column, those of the square round it."""
    return first_given(m.c1, m.diameter), first_given(m.c2, m.diameter)


def column_aspect(m: Member) -> Array:
    """The long side over the short one."""
    c1, c2 = column_sides(m)
    return np.maximum(c1 / c2, c2 / c1)


def by_position(m: Member, interior: Array, edge: Array, corner: Array) -> Array:
    return np.where(m.position == "edge", edge, np.where(m.position == "corner", corner, interior))


def control_sides(m: Member, offset: Array) -> tuple[Array, Array]:
    """The sides, along c1 and c2, of the rectangle. A free edge cuts it short."""
    c1, c2 = column_sides(m)
    return c1 + by_position(m, 2, 1, 1) * offset, c2 + by_position(m, 2, 2, 1) * offset


def rectangular_perimeter(m: Member, offset: Array) -> Array:
    """With square corners, round a column of any shape. Free edges do not count."""
    along_c1, along_c2 = control_sides(m, offset)
    return by_position(m, 2, 2, 1) * along_c1 + by_position(m, 2, 1, 1) * along_c2


def similar_perimeter(m: Member, offset: Array) -> Array:
    """Of the column's own shape: a circle runs straight on to any free edge."""
    arc = by_position(m, 1, 0.5, 0.25) * np.pi * (m.diameter + 2 * offset)
    circular = arc + by_position(m, 0, 1, 1) * m.diameter
    return np.where(is_round(m), circular, rectangular_perimeter(m, offset))


def punching_needs(m: Member) -> Remarks:
    """The `also_needs` of every punching check."""
    return [(~is_round(m), "c1"), (m.m_unbalanced > 0, "e_unbalanced")]
