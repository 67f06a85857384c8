"""Least area and largest spacing of stirrups (8.4.5, 8.4.6)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.scope import any_stirrups
from frpopt.codes.csa_s806_12 import hoops, materials, shear, torsion
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member


def _is_waived(m: Member) -> Array:
    shallow_and_wide = (m.bf > m.b) & (m.h <= np.minimum(m.b / 2, 600))
    return (m.member == "slab") | (m.h <= 250) | shallow_and_wide


@clause("8.4.5.1", "V_f,free", "kN")
def shear_without_stirrups(concrete: Array, waived: Array) -> Array:
    """Largest shear that needs no stirrups: all of Vc in slabs and shallow beams, else half."""
    return np.where(waived, 1, 0.5) * concrete


def _least_area(m: Member, f: Factors) -> Array:
    """Where there are no stirrups, it is told for stirrups made like the main bars."""
    alike = m.replace(ffv=first_given(m.ffv, m.ffu), efv=first_given(m.efv, m.ef))
    least = shear.least_frp_stirrups(alike, f)
    steel_only = (m.asv_s > 0) & (m.afv_s == 0)
    if not np.any(steel_only):
        return least
    steel = a23_3.min_steel_stirrups(materials.design_strength(m.fc), m.b, m.fyv)
    return np.where(steel_only, steel, least)


@check("min-stirrups", "8.4.5", needs=shear.SHEAR_NEEDS, unit="mm²/mm", group="detailing")
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Area of stirrups for each unit of length, where shear or torsion calls for them."""
    concrete = shear.concrete_shear(m, f, a23_3.shear_depth(m.d, m.h))
    free = shear_without_stirrups(concrete, _is_waived(m))
    twisted = torsion.is_significant(m, f)
    least, share = _least_area(m, f), shear.share_of_minimum(m, f)
    called_for, enough = (m.v_ed > free) | twisted, share >= 1 - 1e-9
    bare = ~any_stirrups(m)
    return Outcome(
        np.where(bare, 0, share * least),
        np.where(called_for | enough, least, np.nan),
        notes=[(bare & called_for & ~m.has("ffv"), "for stirrups made like the main bars")],
        exempt=[((m.v_ed <= free) & ~twisted, "the actions call for no stirrups (8.4.5.1)")],
        also_needs=[
            *shear.stirrup_needs(m),
            *((where & ~enough & m.has("v_ed"), name) for where, name in shear.action_needs(m)),
            (bare & called_for & ~m.has("ffv"), "ffu"),
            (m.t_ed > 0, "h"),
        ],
    )


@clause("8.4.6.2", "V_f,close", "kN")
def high_shear(fc: Array, b: Array, dv: Array, density_factor: Array, phi_c: Array) -> Array:
    """Shear above which the stirrups must be twice as close."""
    return 0.11 * density_factor * phi_c * fc * b * dv


@clause("8.4.6", "s_max", "mm")
def max_stirrup_spacing(dv: Array, theta: Array, halved: Array) -> Array:
    """Largest spacing of the stirrups."""
    return np.minimum(0.6 * dv * shear.cotangent(theta), 400) * np.where(halved, 0.5, 1)


@check(
    "stirrup-spacing",
    "8.4.6",
    needs=(*shear.SHEAR_NEEDS, "s", "v_ed"),
    unit="mm",
    group="detailing",
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of the stirrups along the member."""
    dv = a23_3.shear_depth(m.d, m.h)
    high = high_shear(materials.design_strength(m.fc), m.b, dv, m.density_factor, f.phi_c)
    halved = (m.v_ed > high) | torsion.is_significant(m, f)
    return Outcome(
        max_stirrup_spacing(dv, shear.angle(m, dv), halved),
        m.s,
        exempt=[(~any_stirrups(m), "there are no stirrups")],
        also_needs=[*shear.action_needs(m), *hoops.hoop_needs(m)],
    )
