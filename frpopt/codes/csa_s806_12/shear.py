"""Shear, with FRP or steel stirrups and with axial force (8.4.4)."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import reinforcement_ratio
from frpopt.codes.common.scope import any_stirrups
from frpopt.codes.csa_s806_12 import hoops, materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

SHEAR_NEEDS = ("b", "d", "fc", "ef", "af")
MAX_STRENGTH_IN_SHEAR = 60.0
MAX_STRENGTH_FOR_MINIMUM = 1200.0


@clause("Eq. 8-18", "k_m")
def moment_factor(a_d: Array) -> Array:
    """Effect of the moment at the section, from M / (V d)."""
    return 1 / np.sqrt(np.maximum(a_d, 1))


@clause("Eq. 8-19", "k_r")
def rigidity_factor(ef: Array, rho: Array) -> Array:
    """Effect of the stiffness of the tension bars."""
    return 1 + np.cbrt(ef * rho)


@clause("Eq. 8-20", "k_a")
def arch_factor(a_d: Array, indirect_support: Array) -> Array:
    """Gain from arching to a support close by."""
    return np.where(indirect_support, 1, 2.5 / np.clip(a_d, 1, 2.5))


@clause("Eq. 8-21, 8.4.4.8", "k_s")
def size_factor(d: Array, has_minimum_stirrups: Array) -> Array:
    """Loss in a deep member that lacks the minimum stirrups."""
    return np.where(has_minimum_stirrups, 1, np.minimum(750 / (450 + d), 1))


@clause("Eq. 8-26, 8-27", "k_a k_N")
def arch_and_axial_factor(ka: Array, compression: Array, gross_area: Array) -> Array:
    """Arching, with the gain from axial compression or the loss from tension."""
    stress = np.where(compression == 0, 0, compression / gross_area)
    return np.clip(ka * (1 + np.where(stress > 0, stress / 14, 0.3 * stress)), 0, 3)


@clause("Eq. 8-17", "V_c0", "kN")
def basic_concrete_shear(
    km: Array, kr: Array, fc: Array, b: Array, dv: Array, density_factor: Array, phi_c: Array
) -> Array:
    """Shear of the concrete within its bounds, before size, arching and axial force."""
    fc = np.minimum(fc, MAX_STRENGTH_IN_SHEAR)
    root = np.sqrt(fc)
    stress = np.clip(0.05 * density_factor * km * kr * np.cbrt(fc), 0.11 * root, 0.22 * root)
    return phi_c * stress * b * dv


@clause("8.4.4.5 to 8.4.4.11", "V_c", "kN")
def modified_concrete_shear(basic: Array, ks: Array, arch_and_axial: Array) -> Array:
    """Shear carried by the concrete."""
    return basic * ks * arch_and_axial


@clause("8.4.4.9", "0.4 f_Fu", "MPa")
def stirrup_stress(
    ffv: Array, efv: Array, efficiency: Array, strain: Array, cap_after: Array
) -> Array:
    """Stress in FRP stirrups, with the cap on strain before or after the loss at the bends."""
    return np.minimum(efficiency * ffv, np.where(cap_after > 0, 1, efficiency) * strain * efv)


@clause("Eq. 8-25", "ε_l")
def mid_depth_strain(
    moment: Array, shear: Array, web_force: Array, compression: Array, dv: Array, stiffness: Array
) -> Array:
    """Longitudinal strain at mid-depth; the web's force is the shear, or more with torsion."""
    chord = np.maximum(moment / dv, shear)
    return np.maximum((chord + web_force - 0.5 * compression) / (2 * stiffness), 0)


@clause("Eq. 8-24", "θ", "°")
def strut_angle(strain: Array) -> Array:
    """Angle of the diagonal compression."""
    return np.clip(30 + 7000 * strain, 30, 60)


@clause("Eq. 8-22", "V_sF", "kN")
def frp_stirrup_shear(afv_s: Array, stress: Array, dv: Array, theta: Array, phi_f: Array) -> Array:
    """Shear carried by FRP stirrups."""
    return np.where(afv_s > 0, phi_f * afv_s * stress * dv * cotangent(theta), 0)


@clause("Eq. 8-23", "V_ss", "kN")
def steel_stirrup_shear(asv_s: Array, fyv: Array, dv: Array, theta: Array, phi_s: Array) -> Array:
    """Shear carried by steel stirrups."""
    return np.where(asv_s > 0, phi_s * asv_s * fyv * dv * cotangent(theta), 0)


@clause("Eq. 8-16", "V_r,max", "kN")
def crushing_shear(fc: Array, b: Array, dv: Array, phi_c: Array) -> Array:
    """Shear that crushes the web of a member with no prestress."""
    return 0.22 * phi_c * fc * b * dv


@clause("Eq. 8-14, 8-15", "V_r", "kN")
def shear_resistance(concrete: Array, stirrups: Array, crushing: Array) -> Array:
    """Concrete and stirrups together, up to the crushing of the web."""
    return np.minimum(concrete + stirrups, crushing)


@clause("Eq. 8-28", "A_vF,min/s", "mm²/mm")
def min_frp_stirrups(fc: Array, b: Array, stress: Array) -> Array:
    """Least area of FRP stirrups for each unit of length."""
    return 0.07 * np.sqrt(fc) * b / stress


def cotangent(degrees: Array) -> Array:
    return 1 / np.tan(np.radians(degrees))


def span_ratio(m: Member) -> Array:
    """M / (V d), which has no bound where there is no shear."""
    return np.where(np.isnan(m.a_d) & (m.v_ed == 0), np.inf, m.a_d)


def moment_with_shear(m: Member) -> Array:
    return np.where(m.v_ed == 0, np.nan_to_num(m.m_ed), m.a_d * m.d * m.v_ed)


def frp_stress(m: Member, f: Factors, strength: Array) -> Array:
    f = f.of_stirrups()
    return stirrup_stress(
        strength, m.efv, f.stirrup_efficiency, f.stirrup_strain, f.stirrup_cap_after
    )


def least_frp_stirrups(m: Member, f: Factors) -> Array:
    stress = frp_stress(m, f, np.minimum(m.ffv, MAX_STRENGTH_FOR_MINIMUM))
    return min_frp_stirrups(materials.design_strength(m.fc), m.b, stress)


def share_of_minimum(m: Member, f: Factors) -> Array:
    """The stirrups over the least allowed; FRP and steel add up."""
    share: Array = 0.0
    if np.any(m.afv_s > 0):
        share = share + np.where(m.afv_s > 0, m.afv_s / least_frp_stirrups(m, f), 0)
    if np.any(m.asv_s > 0):
        least = a23_3.min_steel_stirrups(materials.design_strength(m.fc), m.b, m.fyv)
        share = share + np.where(m.asv_s > 0, m.asv_s / least, 0)
    return share


def concrete_shear(m: Member, f: Factors, dv: Array) -> Array:
    a_d, compression = span_ratio(m), np.nan_to_num(m.n_ed)
    kr = rigidity_factor(m.ef, reinforcement_ratio(m))
    basic = basic_concrete_shear(moment_factor(a_d), kr, m.fc, m.b, dv, m.density_factor, f.phi_c)
    arching = arch_factor(a_d, m.indirect_support)
    if np.any(compression):
        arching = arch_and_axial_factor(arching, compression, materials.concrete_area(m))
    ks = size_factor(m.d, share_of_minimum(m, f) >= 1 - 1e-9)
    return modified_concrete_shear(basic, ks, arching)


def angle(m: Member, dv: Array) -> Array:
    """θ under the member's own actions, with any torque (8.4.8.5)."""
    compression, web_force = np.nan_to_num(m.n_ed), hoops.with_torque(m, m.v_ed, 0.9)
    strain = mid_depth_strain(moment_with_shear(m), m.v_ed, web_force, compression, dv, m.ef * m.af)
    return strut_angle(strain)


def stirrup_shear(m: Member, f: Factors, dv: Array, theta: Array) -> Array:
    carried: Array = 0.0
    if np.any(m.afv_s > 0):
        stress = frp_stress(m, f, m.ffv)
        carried = carried + frp_stirrup_shear(m.afv_s, stress, dv, theta, f.of_stirrups().phi_f)
    if np.any(m.asv_s > 0):
        carried = carried + steel_stirrup_shear(m.asv_s, m.fyv, dv, theta, f.phi_s)
    return carried


def stirrup_needs(m: Member) -> Remarks:
    return [(m.afv_s > 0, "ffv"), (m.afv_s > 0, "efv"), (m.asv_s > 0, "fyv")]


def action_needs(m: Member) -> Remarks:
    return [(m.v_ed != 0, "a_d"), (np.abs(m.n_ed) > 0, "h")]


def concrete_notes(m: Member) -> Remarks:
    arches = (m.a_d < 2.5) & ~m.indirect_support
    return [
        (m.fc > MAX_STRENGTH_IN_SHEAR, "fc is taken as 60 MPa in Vc (8.4.4.5)"),
        (arches, "arching to a support within 2.5 d is counted (8.4.4.6)"),
    ]


@check("shear", "8.4.4", needs=SHEAR_NEEDS, unit="kN", action="v_ed", depends_on_action=True)
def shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance of concrete and stirrups."""
    dv = a23_3.shear_depth(m.d, m.h)
    concrete = concrete_shear(m, f, dv)
    stirrups = stirrup_shear(m, f, dv, angle(m, dv)) if np.any(any_stirrups(m)) else 0.0
    crushing = crushing_shear(materials.design_strength(m.fc), m.b, dv, f.phi_c)
    return Outcome(
        shear_resistance(concrete, stirrups, crushing),
        m.v_ed,
        notes=[
            (m.t_ed > 0, "all stirrups are counted; the torsion check shares them with the torque"),
            *concrete_notes(m),
        ],
        also_needs=[*action_needs(m), *stirrup_needs(m), *hoops.hoop_needs(m, any_stirrups(m))],
    )


@check("web-crushing", "8.4.4.4", needs=("b", "d", "fc"), unit="kN")
def web_crushing(m: Member, f: Factors) -> Outcome:
    """Upper limit on the shear, whatever the stirrups."""
    dv = a23_3.shear_depth(m.d, m.h)
    capacity = crushing_shear(materials.design_strength(m.fc), m.b, dv, f.phi_c)
    return Outcome(capacity, m.v_ed, notes=materials.strength_notes(m))
