"""The outer stirrup: where it lies, and the torque that it adds to the shear (8.4.8.5)."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import clause, show
from frpopt.codes.common.detailing import diameter_from_area, with_cover_to_stirrups
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

FLOW_AREA = 0.85
"""A_o over A_oh."""


def hoop(m: Member) -> tuple[Array, Array]:
    """The area within the centreline of the outer stirrup, and its perimeter."""
    inset = 2 * with_cover_to_stirrups(m).cover + first_given(m.dbv, diameter_from_area(m), 0.0)
    width = np.maximum(first_given(m.box_width, m.b) - inset, 1e-6)
    height = np.maximum(m.h - inset, 1e-6)
    area = show("A_oh", width * height, "mm²", "Area within the centreline of the stirrup")
    return area, show("p_h", 2 * (width + height), "mm", "Perimeter of that centreline")


def hoop_needs(m: Member, where: Array = np.True_) -> Remarks:
    return [(where & (m.t_ed > 0), name) for name in ("h", "cover")]


@clause("8.4.8.5, 8.4.8.6, Eq. 8-35, 8-36", "V_eq", "kN")
def equivalent_shear(
    force: Array, torque: Array, area: Array, perimeter: Array, share: float
) -> Array:
    """A shear with the torque added in: its share is 0.9 for the strain, 0.45 for the bars."""
    return np.where(
        torque > 0, np.hypot(force, share * perimeter * torque / (2 * FLOW_AREA * area)), force
    )


def with_torque(m: Member, force: Array, share: float) -> Array:
    return equivalent_shear(force, m.t_ed, *hoop(m), share) if np.any(m.t_ed > 0) else force
