"""Shear stresses in the concrete and in the links."""

from collections.abc import Callable

import numpy as np

from frpopt.codes.check import Check, Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british.materials import cube_strength, lightweight_factor, link_stress
from frpopt.codes.common.scope import only_steel_stirrups, torque
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.section import STEEL_MODULUS

SHEAR_NEEDS = ("b", "d", "fc", "ef", "af")
LEAST_LINK_STRESS = 0.4
THINNEST_SLAB_WITH_LINKS = 200


@clause("B 3.4.5.4, C 5.3.3.2", "100 A_reff / (b d)")
def effective_percentage(area: Array, b: Array, d: Array, er: Array, gamma_e: Array) -> Array:
    """Percentage of steel that is as stiff as the bars, at most 3."""
    stiffness = np.minimum(er, STEEL_MODULUS) / (STEEL_MODULUS * gamma_e)
    return np.minimum(100 * area * stiffness / (b * d), 3)


@clause("B 3.4.5.8, C 5.3.3.3", "2d / a_v", standing="parent")
def support_enhancement(a_d: Array) -> Array:
    """Gain in the concrete's shear stress within 2d of a support, if asked for."""
    return np.fmax(2 / a_d, 1)


@clause("B Table 3.7a, C Table 7a", "v_r", "MPa")
def truss_stress(afv_s: Array, b: Array, stress: Array) -> Array:
    """Shear stress that the links carry in a 45° truss."""
    return np.where(afv_s > 0, afv_s * stress / b, 0)


def concrete_modifier(m: Member, f: Factors) -> Array:
    """For lightweight concrete and, where the option is on, for a section near a support."""
    if not np.any(f.near_support):
        return lightweight_factor(m)
    applies = (f.near_support > 0) & ~m.indirect_support
    return lightweight_factor(m) * np.where(applies, support_enhancement(m.a_d), 1)


def links_share(m: Member, f: Factors) -> Array:
    if not np.any(has_stirrups(m)):
        return np.float64(0)
    return truss_stress(m.afv_s, m.b, link_stress(m, f))


def link_needs(m: Member, f: Factors, links: Array) -> Remarks:
    """The fibre matters only through its factors, so a nominal calculation can do without."""
    factored = (f.gamma_e != 1) | (f.gamma_f != 1) if np.any(links) else np.False_
    return [(links, "efv"), (links & ~m.has("ffb"), "ffv"), (links & factored, "stirrup_fibre")]


def stiffness_needs(m: Member, f: Factors, links: Array) -> Remarks:
    return [(f.gamma_e != 1, "fibre"), *link_needs(m, f, links)]


def link_notes(m: Member, f: Factors) -> Remarks:
    notes = [(m.asv_s > 0, "steel stirrups are ignored")]
    if np.any(unknown := has_stirrups(m) & ~m.has("ffb")):
        # D.3.2: a bend may halve the strength. Otherwise the strain limit governs regardless.
        links = f.of_stirrups()
        may_govern = m.ffv / 2 / links.gamma_f < f.link_strain * m.efv / links.gamma_e
        notes.append((unknown & may_govern, "no ffb: the links' bends are taken as strong as ffv"))
    return notes


def twisted_slab(m: Member) -> Remarks:
    """A beam's torque is left to the `torsion` check, which counts the shear too."""
    return [(where & (m.member != "beam"), text) for where, text in torque(m)]


def thin_slab(m: Member, links: Array) -> Remarks:
    thin = (m.member != "beam") & links & (m.h < THINNEST_SLAB_WITH_LINKS)
    return [(thin, "links are not reliable in a slab under 200 mm deep")]


def least_links(
    m: Member, f: Factors, unneeded: Array, beyond: Remarks, needs: Remarks = ()
) -> Outcome:
    """The links' shear stress against 0.4 MPa."""
    return Outcome(
        links_share(m, f),
        LEAST_LINK_STRESS,
        notes=link_notes(m, f),
        exempt=[(unneeded, "the shear is too low to need links")],
        not_covered=[*only_steel_stirrups(m), *beyond],
        also_needs=[*needs, *link_needs(m, f, has_stirrups(m))],
    )


def web_crushing_check(reference: str, greatest_stress: Callable[[Array], Array]) -> Check:
    """From a code's limit on the shear stress at a given cube strength."""

    @check(
        "web-crushing",
        reference,
        needs=("b", "d", "fc"),
        unit="kN",
        standing="parent",
        at_support=True,
    )
    def web_crushing(m: Member, f: Factors) -> Outcome:
        """Greatest shear force, whatever the links."""
        return Outcome(greatest_stress(cube_strength(m)) * m.b * m.d, m.v_ed)

    return web_crushing
