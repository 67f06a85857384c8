"""The interaction diagram of a column under any code that has one."""

import numpy as np

from frpopt.codes.check import Check, Curve
from frpopt.codes.clause import recording
from frpopt.codes.code import Code
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.interaction import Interaction

_POINTS = 240


def interaction_curve(code: Code, check: Check, m: Member, values: FactorValues) -> Curve | None:
    """The section's factored curve, in N and N·mm, for bending along h. It has no slenderness."""
    if check.diagram is None:
        return None
    m = code.as_known(m)
    with np.errstate(all="ignore"), recording(None):
        return check.diagram(m, Factors(values, m, (check.name,)))


def capped_curve(section: Interaction, ceiling: Array, scale: Array = 1.0) -> Curve:
    """The diagram, cut off at a code's greatest axial force, and then scaled."""
    points = section.diagram(_POINTS)
    return Curve(
        *np.broadcast_arrays(scale * np.minimum(points.axial, ceiling), scale * points.moment)
    )
