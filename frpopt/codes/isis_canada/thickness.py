"""Least thickness, by which the method controls deflection."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Minimum thickness", "(l_n/h)_steel")
def steel_span_ratio(support: Array, is_slab: Array) -> Array:
    """Greatest span over depth with steel bars; of the end span in a continuous member."""
    supports = [support == "cantilever", support == "continuous"]
    return np.where(is_slab, np.select(supports, [10, 24], 20), np.select(supports, [8, 18.5], 16))


@clause("Minimum thickness", "(l_n/h)_frp")
def frp_span_ratio(with_steel: Array, steel_strain: Array, frp_strain: Array) -> Array:
    """Greatest span over depth with FRP bars."""
    return with_steel * np.sqrt(steel_strain / frp_strain)


@check("span-depth", "Minimum thickness", needs=("h", "span"), unit="", group="service")
def span_depth(m: Member, f: Factors) -> Outcome:
    """Deep enough for its span."""
    with_steel = steel_span_ratio(m.support, m.member == "slab")
    return Outcome(
        frp_span_ratio(with_steel, f.steel_service_strain, f.service_strain),
        m.span / m.h,
        out_of_scope=[(m.bf > m.b, "the exponent is that of a rectangular section")],
    )
