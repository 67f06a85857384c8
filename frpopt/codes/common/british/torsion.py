"""Torsion of a web, or of a box."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.british import shear
from frpopt.codes.common.british.materials import link_stress
from frpopt.codes.common.detailing import with_cover_to_stirrups
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

SMALL_LINK = 550
"""A link whose longer side is under this lowers the greatest torsional stress."""

torsion_check = partial(
    check,
    "torsion",
    needs=("h", *shear.SHEAR_NEEDS),
    unit="kN·m",
    members=("beam",),
    action="t_ed",
    when_given=("t_ed",),
)
spacing_check = partial(
    check,
    "torsion-spacing",
    needs=("b", "h", "cover", "s"),
    unit="mm",
    members=("beam",),
    group="detailing",
    when_given=("af_torsion",),
    standing="parent",
)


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


@dataclass(frozen=True)
class Shape:
    modulus: Array
    """The torque for a unit of shear stress in the concrete."""
    area: Array
    """The torque for a unit of force in two legs of the links, per unit of length."""
    half_perimeter: Array
    longer_side: Array


@clause("B Part 2 2.4.4.1, C 5.3.4.4", "T / v_t", "mm³", standing="parent")
def torsion_modulus(b: Array, h: Array) -> Array:
    """Torque for a unit of shear stress in a plastic rectangle."""
    short, long = np.minimum(b, h), np.maximum(b, h)
    return short**2 * (long - short / 3) / 2


@clause("B Part 2 2.4.7, C 5.3.4.4", "T_r", "kN·m")
def truss_torque(area: Array, half_perimeter: Array, link_flow: Array, bar_force: Array) -> Array:
    """Torque that closed links and longitudinal bars carry, whichever give way first."""
    return area * np.minimum(link_flow, bar_force / half_perimeter)


def link_sides(m: Member) -> tuple[Array, Array]:
    """The shorter and the longer, between the centres of the legs."""
    m = with_cover_to_stirrups(m)
    inset, width = 2 * m.cover + np.nan_to_num(m.dbv), first_given(m.box_width, m.b)
    x1 = show("x_1", np.maximum(np.minimum(width, m.h) - inset, 0), "mm", "Shorter side of a link")
    return x1, show("y_1", np.maximum(width, m.h) - inset, "mm", "Longer side of a link")


def solid(m: Member) -> Shape:
    x1, y1 = link_sides(m)
    return Shape(torsion_modulus(m.b, m.h), 0.8 * x1 * y1, x1 + y1, y1)


def torsion_outcome(
    m: Member, f: Factors, limits: Stresses, shape: Shape, beyond: Remarks = ()
) -> Outcome:
    reinforced = has_stirrups(m) & (m.af_torsion > 0)
    # Inner legs can help with the shear, but only the outer two close round the section.
    all_legs = m.afv_s * link_stress(m, f)
    spare = np.minimum(all_legs - limits.shear_on_links * m.b, all_legs * 2 / m.legs)
    bar_force = m.af_torsion * limits.longitudinal
    truss = truss_torque(shape.area, shape.half_perimeter, spare * (m.legs >= 2), bar_force)
    carried = np.maximum(limits.unreinforced * shape.modulus, np.where(reinforced, truss, 0))
    stress = np.maximum(limits.greatest - shear_stress(m), 0)
    crushing = shape.modulus * np.fmin(stress, limits.greatest * shape.longer_side / SMALL_LINK)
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
        not_covered=[*axial_tension(m), *beyond],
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
