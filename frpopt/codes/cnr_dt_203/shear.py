"""Shear, and the least stirrups (4.8)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.cnr_dt_203.materials import design_bar_strength, material_scope
from frpopt.codes.common.bars import has_stirrups, reinforcement_ratio
from frpopt.codes.common.eurocode2 import (
    design_strength,
    design_tensile_strength,
    strut_resistance,
    tensile_strength,
)
from frpopt.codes.common.scope import (
    axial_force_ignored,
    beyond_shear,
    only_steel_stirrups,
    steel_stirrups_ignored,
    torque,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.section import STEEL_MODULUS

SHEAR_NEEDS = ("b", "d", "fc", "ef", "af")
LEAST_BEND_RATIO = 6.0
STIRRUP_STRAIN = 0.004


@clause("4.8.2.1(3)", "k")
def size_factor(d: Array, curtailed: Array) -> Array:
    """Gain of a shallow member whose bottom bars run through."""
    return np.where(curtailed, 1, np.maximum(1.6 - d / 1000, 1))


@clause("4.8.2.1, Eq. 4.13", "V_Rd,ct", "kN")
def concrete_shear(ef: Array, fctd: Array, k: Array, rho: Array, b: Array, d: Array) -> Array:
    """Shear carried by the concrete."""
    stiffness = np.minimum(1.3 * np.sqrt(ef / STEEL_MODULUS), 1)
    return stiffness * 0.25 * fctd * k * (1.2 + 40 * np.minimum(rho, 0.02)) * b * d


@clause("4.8.2.2(2)", "γ_f,φ")
def bend_factor(ffv: Array, ffb: Array, untested: Array) -> Array:
    """Strength of a straight bar over that of its bend."""
    return first_given(np.maximum(ffv / ffb, 1), untested)


@clause("4.8.2.2, Eq. 4.14", "V_Rd,f", "kN")
def stirrup_shear(afv_s: Array, ffd: Array, gamma_bend: Array, d: Array) -> Array:
    """Shear carried by upright FRP stirrups."""
    return np.where(afv_s > 0, afv_s * ffd / gamma_bend * d, 0)


@clause("4.8.3, Eq. 4.15", "v_min", "MPa")
def least_stirrup_stress(fck: Array) -> Array:
    """Least force of the stirrups at a strain of 0.004, over b·s."""
    return np.maximum(0.06 * np.sqrt(fck), 0.35)


def _by_concrete(m: Member, f: Factors) -> Array:
    fctd = design_tensile_strength(tensile_strength(m.fc), f.gamma_c)
    k = size_factor(m.d, m.curtailed)
    return concrete_shear(m.ef, fctd, k, reinforcement_ratio(m), m.b, m.d)


def _by_stirrups(m: Member, f: Factors) -> Array:
    if not np.any(has_stirrups(m)):
        return 0.0
    own = f.of_stirrups()
    ffd = design_bar_strength(m.ffv, own.eta_a, own.gamma_f)
    return stirrup_shear(m.afv_s, ffd, bend_factor(m.ffv, m.ffb, own.gamma_bend), m.d)


def _at_crushing(m: Member, f: Factors) -> Array:
    return strut_resistance(m.fc, design_strength(m.fc, f.alpha_cc, f.gamma_c), m.b, m.d)


@check("shear", "4.8.2", needs=SHEAR_NEEDS, unit="kN", action="v_ed")
def shear(m: Member, f: Factors) -> Outcome:
    """Resistance in shear, with or without stirrups."""
    total = np.minimum(_by_concrete(m, f) + _by_stirrups(m, f), _at_crushing(m, f))
    stirrups = has_stirrups(m)
    unknown_bend = stirrups & ~m.has("bend_ratio") & ~m.has("ffb")
    return Outcome(
        show("V_Rd", total, "kN", "Concrete and stirrups, up to the crushing of the web"),
        m.v_ed,
        notes=[
            (unknown_bend, "no bend_ratio: the bends are taken to have a radius of 6 diameters"),
            *steel_stirrups_ignored(m),
        ],
        out_of_scope=[*material_scope(m), *axial_force_ignored(m)],
        not_covered=beyond_shear(m),
        also_needs=[
            (stirrups, "ffv"),
            (stirrups, "stirrup_fibre"),
            (stirrups & (m.bend_ratio < LEAST_BEND_RATIO), "ffb"),
        ],
    )


@check(
    "web-crushing",
    "4.8.2.1(2)",
    needs=("b", "d", "fc"),
    unit="kN",
    standing="parent",
    at_support=True,
)
def web_crushing(m: Member, f: Factors) -> Outcome:
    """The shear that crushes the web."""
    return Outcome(_at_crushing(m, f), m.v_ed, not_covered=torque(m))


@check("min-stirrups", "4.8.3, 4.11(4)", needs=SHEAR_NEEDS, unit="MPa", group="detailing")
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Least stirrups: in every beam, and in a slab whose concrete cannot carry the shear."""
    slab, stirrups = m.member == "slab", has_stirrups(m)
    provided = np.where(stirrups, m.afv_s * STIRRUP_STRAIN * m.efv / m.b, 0)
    return Outcome(
        show("v_f", provided, "MPa", "Force of the stirrups at a strain of 0.004, over b·s"),
        np.where(slab & ~m.has("v_ed"), np.nan, least_stirrup_stress(m.fc)),
        notes=[(~slab & ~stirrups, "4.11(4) asks for stirrups in every beam")],
        exempt=[(slab & (m.v_ed <= _by_concrete(m, f)), "the concrete carries the shear")],
        not_covered=[*only_steel_stirrups(m), *beyond_shear(m)],
        also_needs=[(stirrups, "efv")],
    )
