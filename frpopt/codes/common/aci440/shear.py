"""The shear checks, made from each code's own rules for the concrete and the stirrups."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import Check, Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import aci318
from frpopt.codes.common.bars import bar_section, has_stirrups
from frpopt.codes.common.scope import (
    axial_force_ignored,
    beyond_shear,
    low_density,
    no_stirrups,
    only_steel_stirrups,
    steel_stirrups_ignored,
    stirrup_needs,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import cracked

SHEAR_NEEDS = ("b", "d", "fc", "ef", "af")


@dataclass(frozen=True)
class ShearRules:
    concrete: Callable[[Member, Array], Array]
    """V_c, given whether the member has the least stirrups."""
    stirrup_stress: Callable[[Member, Factors], Array]
    """With the factors of the stirrups' fibre."""
    least_stirrups: Callable[[Array], Array]
    """The least force of the stirrups over b·s, from f'c."""
    stirrup_notes: Callable[[Member], Remarks]
    stirrup_fibres: tuple[str, ...]


def axis_ratio(m: Member) -> Array:
    """In a rectangle this is k = √(2ρn + (ρn)²) − ρn."""
    depth = cracked(bar_section(m), aci318.modulus(m.fc)).neutral_axis
    return show("k", depth / m.d, "", "Depth of the cracked section's neutral axis, over d")


@clause("Shear", "V_f", "kN", standing="secondary")
def stirrup_shear(afv_s: Array, stress: Array, d: Array) -> Array:
    """Shear carried by upright FRP stirrups."""
    return afv_s * stress * d


@clause("Shear", "s_max", "mm", standing="secondary")
def widest_stirrup_spacing(d: Array) -> Array:
    """Widest spacing of stirrups."""
    return np.minimum(d / 2, 600)


def _stress(rules: ShearRules, m: Member, f: Factors) -> Array:
    if not np.any(has_stirrups(m)):
        return 0.0
    return np.where(has_stirrups(m), rules.stirrup_stress(m, f.of_stirrups()), 0)


def _by_concrete(rules: ShearRules, m: Member, stress: Array) -> Array:
    return rules.concrete(m, m.afv_s * stress / m.b >= rules.least_stirrups(m.fc))


def _needs(m: Member) -> Remarks:
    return stirrup_needs(m, "ffv", "efv", "stirrup_fibre")


def _other_fibres(rules: ShearRules, m: Member) -> Remarks:
    # Where the bars are of the same fibre, the code's own list of fibres has spoken.
    other = ~np.isin(m.stirrup_fibre, ("", *rules.stirrup_fibres)) & (m.stirrup_fibre != m.fibre)
    return [(has_stirrups(m) & other, "the code does not cover the stirrups' fibre")]


def shear_check(rules: ShearRules) -> Check:
    @check("shear", "Shear", needs=SHEAR_NEEDS, unit="kN", action="v_ed", standing="secondary")
    def shear(m: Member, f: Factors) -> Outcome:
        """Resistance in shear, with or without stirrups."""
        stress = _stress(rules, m, f)
        total = _by_concrete(rules, m, stress)
        if np.any(has_stirrups(m)):
            cap = aci318.max_reinforcement_shear(m.fc, m.b, m.d)
            total = total + np.minimum(stirrup_shear(m.afv_s, stress, m.d), cap)
        return Outcome(
            show("φV_n", f.phi_shear * total, "kN", "Design strength"),
            m.v_ed,
            notes=[*rules.stirrup_notes(m), *steel_stirrups_ignored(m)],
            out_of_scope=[*low_density(m), *axial_force_ignored(m)],
            not_covered=[*_other_fibres(rules, m), *beyond_shear(m)],
            also_needs=_needs(m),
        )

    return shear


def web_crushing_check(rules: ShearRules) -> Check:
    @check("web-crushing", "ACI 318", needs=SHEAR_NEEDS, unit="kN", standing="parent")
    def web_crushing(m: Member, f: Factors) -> Outcome:
        """The shear that crushes the web."""
        by_concrete = _by_concrete(rules, m, _stress(rules, m, f))
        cap = aci318.max_reinforcement_shear(m.fc, m.b, m.d)
        return Outcome(f.phi_shear * (by_concrete + cap), m.v_ed, not_covered=beyond_shear(m))

    return web_crushing


def min_stirrups_check(rules: ShearRules) -> Check:
    @check(
        "min-stirrups",
        "Least stirrups",
        needs=SHEAR_NEEDS,
        unit="MPa",
        group="detailing",
        standing="secondary",
    )
    def min_stirrups(m: Member, f: Factors) -> Outcome:
        """Least stirrups, once the shear passes half of φVc (all of it in a slab)."""
        threshold = np.where(m.member == "slab", 1, 0.5) * f.phi_shear * rules.concrete(m, False)
        provided = m.afv_s * _stress(rules, m, f) / m.b
        return Outcome(
            show("v_f", provided, "MPa", "Force of the stirrups, over b·s"),
            np.where(m.has("v_ed"), rules.least_stirrups(m.fc), np.nan),
            notes=rules.stirrup_notes(m),
            exempt=[(m.v_ed <= threshold, "the shear is too low to need stirrups")],
            not_covered=[*only_steel_stirrups(m), *_other_fibres(rules, m), *beyond_shear(m)],
            also_needs=_needs(m),
        )

    return min_stirrups


@check(
    "stirrup-spacing", "Shear", needs=("d", "s"), unit="mm", group="detailing", standing="secondary"
)
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Stirrups close enough to cross every crack."""
    return Outcome(widest_stirrup_spacing(m.d), m.s, exempt=no_stirrups(m))
