"""Shear of concrete beams, columns and walls (11.3.2, 11.4.3 and 11.5.3)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import a23_3, bonded, jackets
from frpopt.codes.common.bonded import Wrap
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area

COT_THETA = 1 / np.tan(np.radians(35))
"""The struts of A23.3's simplified method."""
SIMPLIFIED_METHOD_YIELD = 400.0
MIN_DEPTH = 300.0
EFFECTIVE_SHARE = 0.8
"""Of a column's area, and of a wall's length, that carries shear."""

bond_reduction = clause("11.3.2.10, Eq. 11-10", "κ_v")(bonded.bond_reduction)
concrete_bond_factor = clause("11.3.2.10, Eq. 11-11", "k_1")(bonded.concrete_bond_factor)
scheme_bond_factor = clause("11.3.2.10, Eq. 11-12", "k_2")(bonded.scheme_bond_factor)
bond_length = clause("11.3.2.10, Eq. 11-13", "L_e", "mm")(bonded.bond_length)


@clause("A23.3", "β", standing="parent")
def cracked_concrete_factor(has_min_stirrups: Array, dv: Array, aggregate: Array) -> Array:
    """Shear factor of cracked concrete in a member with steel bars, by the simplified method."""
    crack_spacing = dv * np.maximum(35 / (15 + aggregate), 1)
    return np.where(has_min_stirrups, 0.18, 230 / (1000 + crack_spacing))


@clause("A23.3", "V_c", "kN", standing="parent")
def concrete_shear(beta: Array, fc: Array, area: Array, phi_c: Array, density: Array) -> Array:
    """Shear carried by the concrete of a member with steel bars."""
    return phi_c * density * beta * np.minimum(np.sqrt(fc), 8) * area


@clause("A23.3", "V_s", "kN", standing="parent")
def stirrup_shear(area_per_length: Array, fy: Array, dv: Array, phi_s: Array) -> Array:
    """Shear carried by steel stirrups, with struts at 35°."""
    return np.where(area_per_length > 0, phi_s * area_per_length * fy * dv * COT_THETA, 0)


@clause("11.3.2.5, Eq. 11-4", "V_r,max", "kN")
def crushing_shear(fc: Array, b: Array, dv: Array, phi_c: Array) -> Array:
    """Largest shear resistance of a strengthened beam."""
    return 0.25 * phi_c * fc * b * dv


@clause("11.3.2.6, Eq. 11-5", "V_F", "kN")
def frp_shear(area_per_length: Array, stress: Array, dv: Array, angle: Array, phi: Array) -> Array:
    """Shear carried by the wrap of a beam."""
    alpha = np.radians(angle)
    return phi * area_per_length * stress * dv * (COT_THETA * np.sin(alpha) + np.cos(alpha))


@clause("11.3.2.9, Eq. 11-7 and 11-8", "ε_F")
def anchored_strain(full: Array, rupture_strain: Array) -> Array:
    """Strain of a full wrap, or of an anchored U-wrap."""
    return np.minimum(np.where(full, 0.006, 0.005), 0.75 * rupture_strain)


@clause("11.3.2.9, Eq. 11-9", "ε_F")
def unanchored_strain(kappa_v: Array, rupture_strain: Array) -> Array:
    """Strain of side strips, or of a U-wrap with no anchorage."""
    return np.minimum(kappa_v * rupture_strain, 0.004)


@clause("11.4.3.2 and 11.5.3.2, Eq. 11-19 and 11-24", "V_r,max", "kN")
def upright_crushing_shear(fc: Array, area: Array, phi_c: Array) -> Array:
    """Largest shear resistance of a strengthened column or wall."""
    return 0.22 * phi_c * fc * area


@clause("11.4.3.2 and 11.7.4.2, Eq. 11-20, 11-21, 11-37 and 11-38", "V_F", "kN")
def jacket_shear(thickness: Array, ef: Array, ffu: Array, depth: Array, phi: Array) -> Array:
    """Shear carried by the closed jacket of a column."""
    return 2 * phi * thickness * np.minimum(0.006 * ef, ffu) * depth


@clause("11.5.3.3, Eq. 11-25", "V_c", "kN")
def wall_concrete_shear(fc: Array, area: Array, phi_c: Array, density: Array) -> Array:
    """Shear carried by the concrete of a wall."""
    return 0.2 * density * phi_c * np.sqrt(fc) * area


@clause("11.5.3.4, Eq. 11-26", "V_s", "kN")
def wall_steel_shear(area_per_length: Array, fy: Array, depth: Array, phi_s: Array) -> Array:
    """Shear carried by the horizontal steel of a wall."""
    return np.where(area_per_length > 0, phi_s * area_per_length * fy * depth, 0)


@clause("11.5.3.5, Eq. 11-27", "V_F", "kN")
def wall_frp_shear(thickness: Array, ef: Array, ffu: Array, depth: Array, phi: Array) -> Array:
    """Shear carried by FRP on a wall, from its thickness on both faces together."""
    return phi * thickness * np.minimum(0.004 * ef, ffu) * depth


def is_anchored(m: Member, frp: Wrap) -> Array:
    return frp.full | (frp.u & m.anchored)


def too_shallow(m: Member, frp: Wrap) -> Remarks:
    shallow = frp.present & ~is_anchored(m, frp) & (np.fmax(m.h, m.d) < MIN_DEPTH)
    return [(shallow, "under 300 mm deep, a wrap must be closed or anchored")]


def _web_wrap_shear(m: Member, f: Factors, frp: Wrap, fc: Array, dv: Array) -> Array:
    depth, rupture = bonded.wrapped_depth(m, frp, m.d), m.ffu / m.ef
    anchored = is_anchored(m, frp)
    strain = anchored_strain(frp.full, rupture) if np.any(anchored) else 0.0
    if np.any(frp.present & ~anchored):
        length = bond_length(frp.thickness, m.ef)
        k1, k2 = concrete_bond_factor(fc), scheme_bond_factor(depth, length, 1)
        debonded = unanchored_strain(bond_reduction(k1, k2, length, rupture), rupture)
        strain = np.where(anchored, strain, debonded)
    # FRP cannot bridge a crack where it is not.
    crossed = np.where(depth < m.d, np.minimum(dv, depth), dv)
    vf = frp_shear(frp.area_per_length(), m.ef * strain, crossed, frp.angle, f.phi_f_bonded)
    return np.where(frp.present, vf, 0)


def _existing_shear(m: Member, f: Factors, fc: Array, dv: Array) -> Array:
    enough = m.asv_s >= a23_3.min_steel_stirrups(fc, m.b, m.fyv)
    beta = cracked_concrete_factor(enough, dv, m.aggregate)
    vc = concrete_shear(beta, fc, m.b * dv, f.phi_c, m.density_factor)
    return vc + stirrup_shear(m.asv_s, m.fyv, dv, f.phi_s)


def _outcome(m: Member, frp: Wrap, total: Array, most: Array, beyond: Remarks) -> Outcome:
    show("V_r", total, "kN", "V_c + V_s + V_F, before its limit")
    simplified = ~bonded.is_wall(m) & (m.fy > SIMPLIFIED_METHOD_YIELD)
    return Outcome(
        np.minimum(total, most),
        m.v_ed,
        notes=[
            *frp.notes,
            *bonded.stirrup_notes(m),
            *materials.strength_notes(m),
            (simplified, "V_c and V_s are by A23.3's simplified method, meant for fy up to 400"),
            (total > most, "held to web crushing"),
        ],
        out_of_scope=[*beyond, (m.n_ed < 0, "the concrete's share ignores the axial tension")],
        also_needs=[*frp.needs, *bonded.stirrup_needs(m)],
    )


def _beyond_simplified_method(m: Member) -> Remarks:
    return [(m.fc > 60, "A23.3's simplified method is for fc up to 60 MPa")]


@check("shear", "11.3.2", needs=("b", "d", "fc"), unit="kN", members=bonded.BEAM, action="v_ed")
def shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a beam with a full wrap, a U-wrap or side strips."""
    frp, fc, dv = bonded.wrap(m), materials.design_strength(m.fc), a23_3.shear_depth(m.d, m.h)
    total = _existing_shear(m, f, fc, dv) + _web_wrap_shear(m, f, frp, fc, dv)
    beyond = [*too_shallow(m, frp), *_beyond_simplified_method(m)]
    outcome = _outcome(m, frp, total, crushing_shear(fc, m.b, dv, f.phi_c), beyond)
    return replace(outcome, not_covered=bonded.one_face(m, frp))


@check(
    "shear",
    "A23.3",
    needs=("b", "d", "fc"),
    unit="kN",
    members=bonded.SLAB,
    action="v_ed",
    when_given=("v_ed", "span"),
    standing="parent",
)
def slab_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a one-way slab, to which the FRP adds nothing."""
    return bonded.slab_shear_outcome(shear.compute(bonded.without_frp(m), f))


@check("web-crushing", "11.3.2.5", needs=("b", "d", "fc"), unit="kN", members=bonded.BEAM)
def web_crushing(m: Member, f: Factors) -> Outcome:
    """The most shear that any stirrups and wrap can give."""
    fc, dv = materials.design_strength(m.fc), a23_3.shear_depth(m.d, m.h)
    return Outcome(crushing_shear(fc, m.b, dv, f.phi_c), m.v_ed)


def off_hoop(frp: Wrap) -> Remarks:
    return [(frp.present & (frp.angle < bonded.MIN_HOOP_ANGLE), "the fibres are under 75°")]


@check("shear", "11.4.3", needs=("fc",), unit="kN", members=bonded.COLUMN, action="v_ed")
def column_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a column; an open wrap counts as on a beam."""
    web, frp, fc = jackets.as_web(m), bonded.wrap(m), materials.design_strength(m.fc)
    dv, closed = a23_3.shear_depth(web.d, web.h), jackets.confines(frp)
    vf = np.where(
        closed, jacket_shear(jackets.thickness(frp), m.ef, m.ffu, web.h, f.phi_f_bonded), 0
    )
    if np.any(frp.present & ~closed):
        vf = np.where(closed, vf, _web_wrap_shear(web, f, frp, fc, dv))
    most = upright_crushing_shear(fc, EFFECTIVE_SHARE * gross_area(m), f.phi_c)
    beyond = [
        *too_shallow(web, frp),
        *off_hoop(frp),
        *bonded.sharp_corners(m, frp.present),
        *_beyond_simplified_method(m),
    ]
    outcome = _outcome(m, frp, _existing_shear(web, f, fc, dv) + vf, most, beyond)
    needs = [*jackets.web_needs(m), *outcome.also_needs]
    return replace(outcome, not_covered=bonded.one_face(m, frp), also_needs=needs)


@check("shear", "11.5.3", needs=("b", "h", "fc"), unit="kN", members=bonded.WALL, action="v_ed")
def wall_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a strengthened concrete wall in its plane."""
    frp, fc, depth = bonded.wrap(m), materials.design_strength(m.fc), EFFECTIVE_SHARE * m.h
    vc = wall_concrete_shear(fc, m.b * depth, f.phi_c, m.density_factor)
    vs = wall_steel_shear(m.asv_s, m.fyv, depth, f.phi_s)
    vf = wall_frp_shear(frp.area_per_length(m.faces), m.ef, m.ffu, depth, f.phi_f_bonded)
    most = upright_crushing_shear(fc, m.b * np.where(m.has("d"), m.d, depth), f.phi_c)
    outcome = _outcome(m, frp, vc + vs + np.where(frp.present, vf, 0), most, off_hoop(frp))
    return replace(outcome, not_covered=bonded.out_of_plane(m))
