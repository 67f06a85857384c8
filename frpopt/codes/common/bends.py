"""The strength of a stirrup at its bend, by the formula that ACI 440.1R and ISIS share."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import show
from frpopt.codes.common.bars import has_stirrups
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

ASSUMED_BEND_RATIO = 3.0


def bend_share(m: Member) -> Array:
    """The bend's strength over the straight bar's: as tested, or else from its radius."""
    by_radius = 0.05 * first_given(m.bend_ratio, ASSUMED_BEND_RATIO) + 0.3
    share = np.minimum(first_given(m.ffb / m.ffv, by_radius), 1)
    return show("f_fb/f_fu", share, "", "Strength at a bend, as tested or 0.05 r_b/d_b + 0.3")


def bend_notes(m: Member) -> Remarks:
    unknown = has_stirrups(m) & ~m.has("bend_ratio") & ~m.has("ffb")
    return [(unknown, "no bend_ratio: the bends are taken to have a radius of 3 diameters")]
