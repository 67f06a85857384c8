"""What a rule leaves out or does not cover, as the remarks that several codes make alike."""

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member


def axial_force_ignored(m: Member) -> Remarks:
    return [((m.n_ed > 0) | (m.n_ed < 0), "the axial force is ignored")]


def axial_tension(m: Member) -> Remarks:
    return [(m.n_ed < 0, "axial tension is not covered")]


def any_axial_force(m: Member) -> Remarks:
    """For the stress in the concrete, which a thrust raises."""
    return [(np.abs(m.n_ed) > 0, "the stress under an axial force is not covered")]


def beyond_bending(m: Member, strength: Array) -> Remarks:
    """Tension, or a thrust that makes a column of the member: a tenth of `strength` on b·h."""
    if "n_ed" not in m.columns:
        return []
    heavy = m.n_ed > 0.1 * strength * m.b * first_given(m.h, m.d)
    return [*axial_tension(m), (heavy, "n_ed is too great to ignore: check it as a column")]


def torque(m: Member) -> Remarks:
    return [(m.t_ed > 0, "shear with a torque is not covered")]


def beyond_shear(m: Member) -> Remarks:
    return [*axial_tension(m), *torque(m)]


def bundled(m: Member) -> Remarks:
    return [(m.bundle > 1, "bundled bars are not covered")]


def low_density(m: Member) -> Remarks:
    return [(m.density_factor < 1, "low-density concrete is treated as normal concrete")]


def steel_bars_ignored(m: Member) -> Remarks:
    return [((m.a_s > 0) | (m.a_sc > 0), "the steel bars are ignored")]


def steel_stirrups_ignored(m: Member) -> Remarks:
    return [(m.asv_s > 0, "the steel stirrups are ignored")]


def only_steel_stirrups(m: Member) -> Remarks:
    return [((m.asv_s > 0) & ~(m.afv_s > 0), "the rule is for FRP stirrups")]


def any_stirrups(m: Member) -> Array:
    """Of FRP or of steel."""
    return (m.afv_s > 0) | (m.asv_s > 0)


def no_stirrups(m: Member) -> Remarks:
    return [(~any_stirrups(m), "no stirrups")]


def stirrup_needs(m: Member, *columns: str) -> Remarks:
    """For `Outcome.also_needs`: the columns that only members with FRP stirrups need."""
    return [(m.afv_s > 0, name) for name in columns]
