"""Torsion together with shear (8.4.8)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.detailing import with_cover_to_stirrups
from frpopt.codes.csa_s806_12 import materials, shear
from frpopt.codes.csa_s806_12.hoops import FLOW_AREA, hoop
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

MAX_HOOP_STRESS = 1200.0


@clause("8.4.5.1", "T_f,free", "kN·m")
def negligible_torque(cracking_torque: Array) -> Array:
    """Largest torque that needs no stirrups."""
    return 0.25 * cracking_torque


def _threshold(m: Member, f: Factors) -> Array:
    width = first_given(m.box_width, m.b)
    area, perimeter = width * m.h, 2 * (width + m.h)
    thin_walled = m.has("box_width") & (m.b / 2 < 0.75 * area / perimeter)
    walls = area - (width - m.b) * (m.h - m.b)
    area = np.where(thin_walled, np.minimum(1.5 * walls, area), area)
    fc = materials.design_strength(m.fc)
    return negligible_torque(a23_3.cracking_torque(area, perimeter, fc, f.phi_c, m.density_factor))


def is_significant(m: Member, f: Factors) -> Array:
    """True, too, for a torque on a section too little known to tell."""
    twisted = m.t_ed > 0
    return twisted & ~(m.t_ed <= _threshold(m, f)) if np.any(twisted) else twisted


@clause("8.4.8.3", "f_Ft", "MPa")
def hoop_stress(ffv: Array, efficiency: Array) -> Array:
    """Stress in the stirrups that resist torsion."""
    return np.minimum(efficiency * ffv, MAX_HOOP_STRESS)


@clause("8.4.8.1", "A_Ft/s", "mm²/mm")
def leg_for_torsion(afv_s: Array, legs: Array, share_for_shear: Array) -> Array:
    """What shear leaves of an outer leg; inner legs serve shear alone."""
    return np.clip(afv_s * (1 - share_for_shear) / 2, 0, afv_s / legs) * (legs >= 2)


@clause("Eq. 8-32", "T_r", "kN·m")
def hoop_torque(area: Array, leg: Array, stress: Array, theta: Array, phi_f: Array) -> Array:
    """Torque that closed FRP stirrups resist."""
    return 2 * FLOW_AREA * area * phi_f * leg * stress * shear.cotangent(theta)


@clause("8.4.8.4", "t_w", "mm")
def wall_thickness(area: Array, perimeter: Array, cover: Array, box_wall: Array) -> Array:
    """Wall of the tube that carries the torque."""
    return np.fmin(np.minimum(area / perimeter, 2 * cover), box_wall + 0 * area)


@clause("Eq. 8-33, 8-34", "T_r,max", "kN·m")
def crushing_torque(
    shear_stress: Array, area: Array, wall: Array, is_box: Array, fc: Array, phi_c: Array
) -> Array:
    """Torque that crushes the concrete, beside the shear."""
    limit = 0.2 * phi_c * fc
    used = np.minimum(shear_stress, limit)
    return 1.7 * area * wall * np.where(is_box, limit - used, np.sqrt(limit**2 - used**2))


def _stirrup_torque(m: Member, f: Factors, dv: Array, area: Array) -> Array:
    theta, of_stirrups = shear.angle(m, dv), f.of_stirrups()
    steel = shear.steel_stirrup_shear(m.asv_s, m.fyv, dv, theta, f.phi_s)
    left_to_frp = np.maximum(m.v_ed - shear.concrete_shear(m, f, dv) - steel, 0)
    stress = shear.frp_stress(m, f, m.ffv)
    frp = shear.frp_stirrup_shear(m.afv_s, stress, dv, theta, of_stirrups.phi_f)
    leg = leg_for_torsion(m.afv_s, m.legs, left_to_frp / frp)
    stress = hoop_stress(m.ffv, of_stirrups.stirrup_efficiency)
    return np.where(m.afv_s > 0, hoop_torque(area, leg, stress, theta, of_stirrups.phi_f), 0)


@check(
    "torsion",
    "8.4.8",
    needs=(*shear.SHEAR_NEEDS, "h"),
    unit="kN·m",
    action="t_ed",
    depends_on_action=True,
    when_given=("t_ed",),
)
def torsion(m: Member, f: Factors) -> Outcome:
    """Torque resisted by what shear leaves of the stirrups and of the web."""
    unsheared, hooped = ~m.has("v_ed"), m.afv_s > 0
    m = with_cover_to_stirrups(m.replace(v_ed=np.nan_to_num(m.v_ed)))
    dv, (area, perimeter) = a23_3.shear_depth(m.d, m.h), hoop(m)
    is_box = m.has("box_width")
    wall = wall_thickness(area, perimeter, m.cover, np.where(is_box, m.b / 2, np.nan))
    fc = materials.design_strength(m.fc)
    crushing = crushing_torque(m.v_ed / (m.b * dv), area, wall, is_box, fc, f.phi_c)
    stirrups, threshold = _stirrup_torque(m, f, dv, area), _threshold(m, f)
    cracked = np.where(hooped, np.minimum(stirrups, crushing), 0)
    return Outcome(
        np.maximum(cracked, threshold),
        m.t_ed,
        np.where(cracked < threshold, "", np.where(crushing < stirrups, "crushing", "rupture")),
        notes=[
            (unsheared, "no shear acts with the torque"),
            (cracked < threshold, "the capacity is the torque that needs no stirrups, 0.25 Tcr"),
            (m.asv_s > 0, "steel stirrups are counted in shear only"),
            (m.bf > m.b, "the flange is not counted"),
        ],
        also_needs=[
            (hooped, "cover"),
            (hooped & ~m.has("s"), "dbv"),
            *((where & hooped, name) for where, name in shear.action_needs(m)),
            *shear.stirrup_needs(m),
        ],
    )
