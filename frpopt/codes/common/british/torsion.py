"""Torsion of a rectangular web."""

from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import Outcome
from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british import shear
from frpopt.codes.common.british.materials import link_stress
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

TORSION_NEEDS = ("h", *shear.SHEAR_NEEDS)
SMALL_LINK = 550
"""A link whose longer side is under this lowers the greatest torsional stress."""


@dataclass(frozen=True)
class Stresses:
    """What each code sets for itself, in MPa."""

    unreinforced: Array
    """The torsional stress that needs no reinforcement."""
    greatest: Array
    shear_on_links: Array
    """The part of the shear stress that the links must carry."""
    longitudinal: Array
    """The stress at which the longitudinal bars work."""


@clause("B Part 2 2.4.4.1, C 5.3.4.4", "T / v_t", "mm³", standing="parent")
def torsion_modulus(b: Array, h: Array) -> Array:
    """Torque for a unit of shear stress in a plastic rectangle."""
    short, long = np.minimum(b, h), np.maximum(b, h)
    return short**2 * (long - short / 3) / 2


@clause("B Part 2 2.4.7, C 5.3.4.4", "T_r", "kN·m")
def truss_torque(x1: Array, y1: Array, link_flow: Array, bar_force: Array) -> Array:
    """Torque that closed links and longitudinal bars carry, whichever give way first."""
    return 0.8 * x1 * y1 * np.minimum(link_flow, bar_force / (x1 + y1))


def link_sides(m: Member) -> tuple[Array, Array]:
    """The shorter and the longer, between the centres of the legs."""
    inset = 2 * m.cover + np.nan_to_num(m.dbv)
    x1 = show("x_1", np.maximum(np.minimum(m.b, m.h) - inset, 0), "mm", "Shorter side of a link")
    return x1, show("y_1", np.maximum(m.b, m.h) - inset, "mm", "Longer side of a link")


def torsion_outcome(m: Member, f: Factors, limits: Stresses) -> Outcome:
    modulus, (x1, y1) = torsion_modulus(m.b, m.h), link_sides(m)
    reinforced = has_stirrups(m) & (m.af_torsion > 0)
    # Inner legs can help with the shear, but only the outer two close round the section.
    all_legs = m.afv_s * link_stress(m, f)
    spare = np.minimum(all_legs - limits.shear_on_links * m.b, all_legs * 2 / m.legs)
    truss = truss_torque(x1, y1, spare * (m.legs >= 2), m.af_torsion * limits.longitudinal)
    carried = np.maximum(limits.unreinforced * modulus, np.where(reinforced, truss, 0))
    stress = np.maximum(limits.greatest - shear_stress(m), 0)
    crushing = modulus * np.fmin(stress, limits.greatest * y1 / SMALL_LINK)
    return Outcome(
        np.minimum(carried, crushing),
        m.t_ed,
        notes=[
            (crushing < carried, "crushing of the concrete governs"),
            (has_stirrups(m) & ~m.has("af_torsion"), "no af_torsion: the links cannot help"),
            (~m.has("v_ed"), "no v_ed: pure torsion"),
            (m.bf > m.b, "the flange is ignored"),
            *shear.link_notes(m, f),
        ],
        also_needs=[
            (reinforced, "cover"),
            (reinforced, "ffu"),
            *shear.stiffness_needs(m, f, reinforced),
        ],
    )


def shear_stress(m: Member) -> Array:
    return np.nan_to_num(m.v_ed) / (m.b * m.d)


def spacing_outcome(m: Member, limit: Array) -> Outcome:
    unreinforced = ~(has_stirrups(m) & (m.af_torsion > 0))
    return Outcome(limit, m.s, exempt=[(unreinforced, "no reinforcement for torsion")])
