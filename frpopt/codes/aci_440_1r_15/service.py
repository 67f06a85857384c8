"""Crack control."""

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.common.aci440.service import crack_control_check
from frpopt.codes.common.detailing import face_cover
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("Crack control", "s_max", "mm", standing="secondary")
def widest_bar_spacing(ef: Array, stress: Array, width: Array, kb: Array, cover: Array) -> Array:
    """Widest spacing of the outer bars."""
    reach = ef * width / (stress * kb)
    return np.minimum(1.15 * reach - 2.5 * cover, 0.92 * reach)


def _widest(m: Member, f: Factors, stress: Array) -> Array:
    return widest_bar_spacing(m.ef, stress, f.crack_limit, f.kb, face_cover(m))


crack_control = crack_control_check(_widest)
