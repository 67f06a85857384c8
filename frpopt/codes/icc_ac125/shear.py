"""Shear of concrete beams, columns and walls (7.3.2.6)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import bonded, jackets
from frpopt.codes.common.aci318 import (
    axial_shear_factor,
    concrete_shear,
    max_reinforcement_shear,
    stirrup_shear,
)
from frpopt.codes.common.bonded import Wrap
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area

MAX_STRAIN = 0.004
ONE_FACE_STRAIN = 0.0015
MAX_STIRRUP_STRESS = 420.0
WALL_DEPTH_RATIO = 0.8

bond_reduction = clause("7.3.2.6, Eq. 19", "κ_v")(bonded.bond_reduction)
bond_length = clause("7.3.2.6, Eq. 20", "L_e", "mm")(bonded.bond_length)
concrete_bond_factor = clause("7.3.2.6, Eq. 21", "k_1")(bonded.concrete_bond_factor)
scheme_bond_factor = clause("7.3.2.6, Eq. 22", "k_2")(bonded.scheme_bond_factor)


@clause("7.3.2.6", "ε_fe")
def effective_strain(share: Array, rupture_strain: Array) -> Array:
    """Strain of a wrap at failure: 0.75 of rupture if closed and κ_v if open, up to 0.004."""
    return np.minimum(share * rupture_strain, MAX_STRAIN)


@clause("7.3.2.6, Eq. 18", "V_f", "kN")
def frp_shear(area_per_length: Array, stress: Array, angle: Array, depth: Array) -> Array:
    """Shear carried by a wrap."""
    alpha = np.radians(angle)
    return area_per_length * stress * (np.sin(alpha) + np.cos(alpha)) * depth


@clause("7.3.2.6, Eq. 17 and 23", "φV_n", "kN")
def design_shear(vc: Array, vs: Array, vf: Array, most: Array, psi: Array, phi: Array) -> Array:
    """Design shear, with the stirrups and the FRP together held to their limit."""
    vs = np.minimum(vs, most)
    return phi * (vc + vs + psi * np.minimum(vf, most - vs))


@clause("7.3.2.6.1, Eq. 24", "V_sj", "kN")
def wrapped_wall_shear(thickness: Array, ef: Array, ffu: Array, h: Array, angle: Array) -> Array:
    """Shear carried by FRP that goes right round a wall."""
    stress = np.minimum(MAX_STRAIN * ef, 0.75 * ffu)
    return 2 * thickness * stress * h * np.sin(np.radians(angle)) ** 2


@clause("7.3.2.6.1, Eq. 25", "V_sj", "kN")
def one_face_wall_shear(thickness: Array, ef: Array, ffu: Array, h: Array, angle: Array) -> Array:
    """Shear carried by FRP on one face of a wall."""
    stress = np.minimum(ONE_FACE_STRAIN * ef, 0.75 * ffu)
    return 0.75 * thickness * stress * h * np.sin(np.radians(angle)) ** 2


@clause("7.3.2.6", "s_f,max", "mm")
def max_strip_spacing(d: Array, width: Array) -> Array:
    """Largest spacing of strips."""
    return d / 4 + width


def _web_wrap_shear(m: Member, frp: Wrap) -> Array:
    depth, rupture = bonded.wrapped_depth(m, frp, m.d), m.ffu / m.ef
    share: Array = 0.75
    if np.any(frp.present & ~frp.full):
        length = bond_length(frp.thickness, m.ef)
        k2 = scheme_bond_factor(depth, length, np.where(frp.u, 1, 2))
        bond = bond_reduction(concrete_bond_factor(m.fc), k2, length, rupture)
        share = np.where(frp.full, share, bond)
    stress = show("f_fe", m.ef * effective_strain(share, rupture), "MPa", "Its stress: ef × ε_fe")
    return frp_shear(frp.area_per_length(), stress, frp.angle, depth)


def _concrete_shear(m: Member) -> Array:
    vc = concrete_shear(m.fc, m.b, m.d, m.density_factor)
    if not np.any(m.has("n_ed")):
        return vc
    # ACI 318 gives a wall no gain from compression in its simple rule.
    axial = np.where(bonded.is_wall(m), np.minimum(m.n_ed, 0), m.n_ed)
    return vc * np.where(m.has("n_ed"), axial_shear_factor(axial, gross_area(m)), 1)


def _outcome(m: Member, f: Factors, frp: Wrap, vf: Array, beyond: Remarks) -> Outcome:
    vs = stirrup_shear(m.asv_s, np.minimum(m.fyv, MAX_STIRRUP_STRESS), m.d)
    vf, most = np.where(frp.present, vf, 0), max_reinforcement_shear(m.fc, m.b, m.d)
    psi = np.where(frp.full, f.psi_full_wrap, f.psi_open_wrap)
    return Outcome(
        design_shear(_concrete_shear(m), vs, vf, most, psi, f.phi_shear),
        m.v_ed,
        notes=[
            *frp.notes,
            *bonded.stirrup_notes(m),
            ((m.asv_s > 0) & (m.fyv > MAX_STIRRUP_STRESS), "fyv counts up to 420 MPa"),
            (vs + vf > most, "held to the limit of Eq. 23"),
            (frp.present & (vf == 0), "the wrap is too shallow to anchor, and adds nothing"),
        ],
        out_of_scope=[*beyond, *bonded.sharp_corners(m, frp.turns_corners)],
        also_needs=[
            *frp.needs,
            *bonded.stirrup_needs(m),
            (m.has("n_ed") & ~m.has("diameter"), "h"),
        ],
    )


@check("shear", "7.3.2.6", needs=("b", "d", "fc"), unit="kN", members=bonded.BEAM, action="v_ed")
def shear(m: Member, f: Factors) -> Outcome:
    """Design shear of a beam with a full wrap, a U-wrap or side strips."""
    frp = bonded.wrap(m)
    beyond = [
        (frp.present & (frp.angle < bonded.DIAGONAL), "the fibres are far from perpendicular"),
        (frp.in_strips & (m.sf > max_strip_spacing(m.d, m.wf)), "the strips are too far apart"),
        (frp.present & frp.full & (m.bf > m.b), "a wrap around re-entrant corners needs a study"),
        (frp.present & ~frp.full & m.has("ductility_class"), "a plastic hinge needs a full wrap"),
    ]
    outcome = _outcome(m, f, frp, _web_wrap_shear(m, frp), beyond)
    return replace(outcome, not_covered=bonded.one_face(m, frp))


@check(
    "shear",
    "ACI 318",
    needs=("b", "d", "fc"),
    unit="kN",
    members=bonded.SLAB,
    action="v_ed",
    when_given=("v_ed", "span"),
    standing="parent",
)
def slab_shear(m: Member, f: Factors) -> Outcome:
    """Design shear of a one-way slab, to which the FRP adds nothing."""
    return bonded.slab_shear_outcome(shear.compute(bonded.without_frp(m), f))


@check("shear", "7.3.2.6", needs=("fc",), unit="kN", members=bonded.COLUMN, action="v_ed")
def column_shear(m: Member, f: Factors) -> Outcome:
    """Design shear of a circular or rectangular column."""
    outcome = shear.compute(jackets.as_web(m), f)
    return replace(outcome, also_needs=[*jackets.web_needs(m), *outcome.also_needs])


@check(
    "shear",
    "7.3.2.6.1 and 7.3.2.6.2",
    needs=("b", "h", "fc"),
    unit="kN",
    members=bonded.WALL,
    action="v_ed",
)
def wall_shear(m: Member, f: Factors) -> Outcome:
    """Design shear of a wall in its plane."""
    frp = bonded.wrap(m)
    sheet = (frp.mean_thickness, m.ef, m.ffu, m.h, frp.angle)
    vf = np.where(frp.full, wrapped_wall_shear(*sheet), m.faces * one_face_wall_shear(*sheet))
    is_open = frp.present & ~frp.full
    beyond = [
        (is_open & (m.faces == 2), "no rule for two faces that are not closed: twice Eq. 25"),
        (is_open & (frp.angle < bonded.MIN_HOOP_ANGLE), "the fibres are under 75° to the axis"),
    ]
    outcome = _outcome(m.replace(d=WALL_DEPTH_RATIO * m.h), f, frp, vf, beyond)
    return replace(outcome, not_covered=bonded.out_of_plane(m))


@check("web-crushing", "7.3.2.6, Eq. 23", needs=("b", "d", "fc"), unit="kN", members=bonded.BEAM)
def web_crushing(m: Member, f: Factors) -> Outcome:
    """The most shear that any stirrups and wrap can give."""
    most = f.phi_shear * (_concrete_shear(m) + max_reinforcement_shear(m.fc, m.b, m.d))
    return Outcome(most, m.v_ed, also_needs=[(m.has("n_ed"), "h")])


@check(
    "corner-radius",
    "7.3.2.3.2, 7.3.2.4.2 and 7.3.2.6",
    needs=("corner_radius",),
    unit="mm",
    members=bonded.BEAM + bonded.COLUMN + bonded.WALL + bonded.MASONRY_COLUMN,
    group="detailing",
    when_given=("corner_radius",),
)
def corner_radius(m: Member, f: Factors) -> Outcome:
    """Radius of the corners under a wrap."""
    return bonded.corner_outcome(m)


@check(
    "strip-spacing",
    "7.3.2.6",
    needs=("wf", "sf"),
    unit="mm",
    members=bonded.BEAM + bonded.COLUMN,
    group="detailing",
    when_given=("sf",),
)
def strip_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of the strips of a wrap."""
    return Outcome(
        max_strip_spacing(jackets.as_web(m).d, m.wf),
        m.sf,
        exempt=[bonded.no_strips(m)],
        also_needs=[(~m.has("diameter"), "d")],
    )
