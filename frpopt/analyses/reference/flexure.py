"""The best estimate of the flexural strength of a beam or slab with FRP bars."""

import numpy as np

from frpopt.codes.common.bars import bar_section
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import ParabolaRectangle
from frpopt.mechanics.equilibrium import Bending

IN_PLACE_STRENGTH = 0.85
"""The peak stress in a member over the cylinder strength."""
CRUSHING_STRAIN = 0.0035

DESCRIPTION = (
    "strain compatibility, with a parabola-rectangle law that peaks at 0.85 fc and crushes at "
    "0.0035"
)


def bending(m: Member) -> Bending:
    concrete = ParabolaRectangle(IN_PLACE_STRENGTH * m.fc)
    return Bending(bar_section(m, rupture_strain=m.ffu / m.ef), concrete, concrete, CRUSHING_STRAIN)


def crushing(m: Member) -> Array:
    return bending(m).crushing().moment


def rupture(m: Member) -> Array:
    return bending(m).rupture().moment


def predicted_mode(m: Member) -> Array:
    return np.where(rupture(m) < crushing(m), "rupture", "crushing")


MODES = {"crushing": crushing, "rupture": rupture}
