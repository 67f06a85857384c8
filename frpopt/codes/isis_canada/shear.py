"""Shear. The slides have no rule, so these are from secondary sources and from CSA A23.3-94."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import has_stirrups, reinforcement_ratio
from frpopt.codes.common.bends import bend_notes, bend_share
from frpopt.codes.common.scope import (
    axial_force_ignored,
    beyond_shear,
    no_stirrups,
    only_steel_stirrups,
    steel_stirrups_ignored,
    stirrup_needs,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.section import STEEL_MODULUS

SHEAR_NEEDS = ("b", "d", "fc", "ef")
_MANUAL = "Design Manual 3, shear"
_PARENT = "A23.3-94, shear"
_SECONDARY = [(np.True_, "from a secondary source, and not checked against the manual")]
_FROM_PARENT = [(np.True_, "the rule of CSA A23.3-94, not checked against its text")]


@clause(_MANUAL, "β", standing="secondary")
def shear_coefficient(d: Array, least_stirrups: Array) -> Array:
    """The concrete's coefficient, which falls with depth where stirrups are too few."""
    return np.where(least_stirrups, 0.2, np.clip(260 / (1000 + d), 0.1, 0.2))


@clause(_MANUAL, "V_c", "kN", standing="secondary")
def concrete_shear(
    beta: Array, phi_c: Array, fc: Array, ef: Array, b: Array, d: Array, density_factor: Array = 1.0
) -> Array:
    """Shear carried by the concrete."""
    return beta * density_factor * phi_c * np.sqrt(fc * ef / STEEL_MODULUS) * b * d


@clause(_MANUAL, "σ_v,max", "MPa", standing="secondary")
def stirrup_limit(at_bend: Array, efv: Array) -> Array:
    """The most stress that the stirrups' bends and a strain of 0.0025 allow."""
    return np.minimum(at_bend / 1.5, 0.0025 * efv)


@clause(_MANUAL, "σ_v", "MPa", standing="secondary")
def stirrup_stress(
    limit: Array, efv: Array, fc: Array, rho: Array, ef: Array, rho_v: Array
) -> Array:
    """Stress in the stirrups, which falls as they grow stiffer than the bars."""
    return np.minimum(limit, efv * 0.0001 * np.sqrt(fc * rho * ef / (rho_v * efv)))


@clause(_MANUAL, "V_frp", "kN", standing="secondary")
def stirrup_shear(phi_f: Array, afv_s: Array, stress: Array, d: Array) -> Array:
    """Shear carried by upright FRP stirrups."""
    return np.where(afv_s > 0, phi_f * afv_s * stress * 0.9 * d, 0)


@clause(_PARENT, "V_s,max", "kN", standing="parent")
def max_stirrup_shear(phi_c: Array, fc: Array, b: Array, d: Array, density_factor: Array) -> Array:
    """The most shear that stirrups may carry before the web crushes."""
    return 0.8 * density_factor * phi_c * np.sqrt(fc) * b * d


@clause(_PARENT, "v_min", "MPa", standing="parent")
def least_stirrup_stress(fc: Array) -> Array:
    """Least force of the stirrups, over b·s."""
    return 0.06 * np.sqrt(fc)


@clause(_PARENT, "s_max", "mm", standing="parent")
def widest_stirrup_spacing(d: Array, high_shear: Array) -> Array:
    """Widest spacing of stirrups, halved where the shear is high."""
    return np.minimum(0.7 * d, 600) * np.where(high_shear, 0.5, 1)


def _limit(m: Member) -> Array:
    """On the stress in the stirrups; zero where there are none."""
    if not np.any(has_stirrups(m)):
        return 0.0
    return np.where(has_stirrups(m), stirrup_limit(bend_share(m) * m.ffv, m.efv), 0)


def _by_concrete(m: Member, f: Factors, limit: Array) -> Array:
    beta = shear_coefficient(m.d, m.afv_s * limit / m.b >= least_stirrup_stress(m.fc))
    return concrete_shear(beta, f.phi_c, m.fc, m.ef, m.b, m.d, m.density_factor)


def _stirrup_cap(m: Member, f: Factors) -> Array:
    return max_stirrup_shear(f.phi_c, m.fc, m.b, m.d, m.density_factor)


@check("shear", _MANUAL, needs=SHEAR_NEEDS, unit="kN", action="v_ed", standing="secondary")
def shear(m: Member, f: Factors) -> Outcome:
    """Resistance in shear, with or without stirrups."""
    limit = _limit(m)
    total = _by_concrete(m, f, limit)
    if np.any(has_stirrups(m)):
        stress = stirrup_stress(limit, m.efv, m.fc, reinforcement_ratio(m), m.ef, m.afv_s / m.b)
        by_stirrups = stirrup_shear(f.of_stirrups().phi_f, m.afv_s, stress, m.d)
        total = total + np.minimum(by_stirrups, _stirrup_cap(m, f))
    return Outcome(
        show("V_r", total, "kN", "Concrete and stirrups, up to the crushing of the web"),
        m.v_ed,
        notes=[*_SECONDARY, *bend_notes(m), *steel_stirrups_ignored(m)],
        out_of_scope=axial_force_ignored(m),
        not_covered=beyond_shear(m),
        also_needs=stirrup_needs(m, "ffv", "efv", "stirrup_fibre", "af"),
    )


@check("web-crushing", _PARENT, needs=SHEAR_NEEDS, unit="kN", standing="parent")
def web_crushing(m: Member, f: Factors) -> Outcome:
    """The shear that crushes the web."""
    greatest = _by_concrete(m, f, _limit(m)) + _stirrup_cap(m, f)
    return Outcome(greatest, m.v_ed, notes=_FROM_PARENT, not_covered=beyond_shear(m))


@check("min-stirrups", _PARENT, needs=SHEAR_NEEDS, unit="MPa", group="detailing", standing="parent")
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Least stirrups, once the shear passes half of the concrete's share (all of it in a slab)."""
    share = np.where((m.member == "slab") | (m.h <= 250), 1, 0.5)
    low_shear = m.v_ed <= share * _by_concrete(m, f, 0.0)
    return Outcome(
        show("v_f", m.afv_s * _limit(m) / m.b, "MPa", "Force of the stirrups at σ_v,max, over b·s"),
        np.where(m.has("v_ed"), least_stirrup_stress(m.fc), np.nan),
        notes=[*_FROM_PARENT, *bend_notes(m)],
        exempt=[(low_shear, "the shear is too low to need stirrups")],
        not_covered=[*only_steel_stirrups(m), *beyond_shear(m)],
        also_needs=stirrup_needs(m, "ffv", "efv"),
    )


@check(
    "stirrup-spacing",
    _PARENT,
    needs=("b", "d", "fc", "s"),
    unit="mm",
    group="detailing",
    standing="parent",
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Stirrups close enough to cross every crack."""
    high_shear = m.v_ed >= 0.1 * m.density_factor * f.phi_c * m.fc * m.b * m.d
    return Outcome(
        widest_stirrup_spacing(m.d, high_shear),
        m.s,
        notes=[*_FROM_PARENT, (~m.has("v_ed"), "no v_ed: a high shear would halve the limit")],
        exempt=no_stirrups(m),
    )
