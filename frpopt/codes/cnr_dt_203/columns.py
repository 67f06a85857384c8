"""Detailing of columns (4.11). The guide has no rule for their resistance."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.cnr_dt_203.materials import by_fibre
from frpopt.codes.common.columns import (
    COLUMN,
    largest_dimension,
    least_dimension,
    shape_needs,
    tie_pitch,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area


@clause("4.11(1)", "A_f,min", "mm²")
def least_column_bars(fibre: Array, area: Array) -> Array:
    """Least area of a column's bars."""
    return by_fibre(fibre, glass=0.015, carbon=0.003, aramid=0.008) * area


@clause("4.11(5)", "s_max", "mm")
def widest_tie_spacing(db: Array) -> Array:
    """Widest spacing of a column's ties."""
    return np.minimum(15 * db, 250)


@clause("4.11(5)", "s_end,max", "mm")
def widest_end_tie_spacing(least_side: Array) -> Array:
    """Widest spacing of the ties at a column's ends."""
    return np.minimum(least_side / 6, 150)


@clause("4.11(5)", "l_end", "mm")
def least_end_zone(larger_side: Array, length: Array, isostatic: Array) -> Array:
    """Length of a column's ends that has the closer ties."""
    return np.maximum(np.maximum(larger_side, length / np.where(isostatic, 3, 6)), 450)


@check(
    "min-column-bars",
    "4.11(1)",
    needs=("fibre", "af"),
    unit="mm²",
    members=COLUMN,
    group="detailing",
)
def min_column_bars(m: Member, f: Factors) -> Outcome:
    """Enough bars along a column."""
    return Outcome(m.af, least_column_bars(m.fibre, gross_area(m)), also_needs=shape_needs(m))


@check("tie-spacing", "4.11(5)", needs=("db", "s"), unit="mm", members=COLUMN, group="detailing")
def tie_spacing(m: Member, f: Factors) -> Outcome:
    """Ties close enough along a column."""
    return Outcome(widest_tie_spacing(m.db), tie_pitch(m))


@check("end-tie-spacing", "4.11(5)", needs=(), unit="mm", members=COLUMN, group="detailing")
def end_tie_spacing(m: Member, f: Factors) -> Outcome:
    """Closer ties at a column's ends."""
    uniform = ~m.has("s_end")
    return Outcome(
        widest_end_tie_spacing(least_dimension(m)),
        first_given(m.s_end, tie_pitch(m)),
        notes=[(uniform, "no s_end: the spacing s holds at the ends too")],
        also_needs=[*shape_needs(m), (uniform, "s")],
    )


@check(
    "end-zone",
    "4.11(5)",
    needs=("length", "end_zone"),
    unit="mm",
    members=COLUMN,
    group="detailing",
    when_given=("end_zone", "s_end"),
)
def end_zone(m: Member, f: Factors) -> Outcome:
    """The closer ties of a column reach far enough."""
    least = least_end_zone(largest_dimension(m), m.length, m.isostatic)
    return Outcome(m.end_zone, least, also_needs=shape_needs(m))
