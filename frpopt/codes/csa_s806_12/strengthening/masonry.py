"""Masonry beams, columns and walls (11.6 to 11.8), on CSA S304.1."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import bonded, jackets, strengthened
from frpopt.codes.common.bonded import Sheet, Wrap
from frpopt.codes.common.strengthened import Materials
from frpopt.codes.common.upright import Upright
from frpopt.codes.csa_s806_12.strengthening import confinement, flexure, shear
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Block, ParabolaRectangle

CRUSHING_STRAIN = 0.003
MODULUS_RATIO = 850.0
BEAM_DIRECTION_FACTOR = 0.5
MIN_CORNER_RADIUS_IN_SHEAR = 25.0


@clause("S304.1", "σ_m", "MPa", standing="parent")
def block_stress(fm: Array, direction: Array, phi_m: Array) -> Array:
    """Stress of the rectangular block in masonry."""
    return 0.85 * direction * phi_m * fm


@clause("S304.1", "β_1", standing="parent")
def block_depth(fm: Array) -> Array:
    """Depth of masonry's stress block over that of the neutral axis."""
    return np.clip(0.8 - 0.01 * (fm - 20), 0.1, 0.8)


@clause("11.6.2.2 and 11.8.2.1", "ε_F")
def wrap_strain(around: Array, rupture_strain: Array) -> Array:
    """Strain of FRP that goes around masonry, or lies on its sides alone."""
    return np.minimum(np.where(around, 0.004, 0.002), rupture_strain)


@clause("11.6.2.2 and 11.8.2.1, Eq. 11-30 and 11-40", "V_F", "kN")
def frp_shear(area_per_length: Array, stress: Array, depth: Array, phi: Array) -> Array:
    """Shear carried by FRP on a masonry beam or wall."""
    return phi * area_per_length * stress * depth


@clause("11.6.2.2, Eq. 11-29", "V_r,max", "kN")
def max_beam_shear(vm: Array, fm: Array, area: Array, density: Array, phi_m: Array) -> Array:
    """Largest shear resistance of a masonry beam."""
    return vm + 0.36 * phi_m * density * np.sqrt(fm) * area


@clause("11.7.4.2 and 11.8.2.1, Eq. 11-36 and 11-40", "V_r,max", "kN")
def max_upright_shear(fm: Array, area: Array, reduction: Array, phi_m: Array) -> Array:
    """Largest shear resistance of a masonry column, reduced by λ, or wall, reduced by γ_g."""
    return 0.4 * phi_m * reduction * np.sqrt(fm) * area


def masonry(m: Member, frp: Sheet, phi_m: Array, phi_s: Array, phi_f: Array) -> Materials:
    usual = np.where(np.isin(m.member, bonded.MASONRY_BEAM), BEAM_DIRECTION_FACTOR, 1.0)
    stress = block_stress(m.fm, first_given(m.direction_factor, usual), phi_m)
    laws = Block(stress, block_depth(m.fm), CRUSHING_STRAIN), ParabolaRectangle(stress)
    limit = flexure.frp_limit(m, frp, m.fm)
    return Materials(*laws, CRUSHING_STRAIN, MODULUS_RATIO * m.fm, *limit, phi_f, phi_s)


def _factored(m: Member, frp: Sheet, f: Factors) -> Materials:
    return masonry(m, frp, f.phi_masonry, f.phi_s, f.phi_f_bonded)


@check(
    "flexure",
    "11.6.1, Eq. 11-28",
    needs=("b", "fm"),
    unit="kN·m",
    members=bonded.MASONRY_BEAM,
    action="m_ed",
)
def beam_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a masonry beam."""
    frp = flexure.sheet(m)
    outcome = strengthened.flexure_outcome(m, frp, strengthened.bend(m, frp, _factored(m, frp, f)))
    assumed = (~m.has("direction_factor"), "no direction_factor: 0.5 is assumed")
    return replace(outcome, notes=[*outcome.notes, assumed])


@check(
    "flexure",
    "11.8.1, Eq. 11-39",
    needs=("fm",),
    unit="kN·m",
    members=bonded.MASONRY_WALL,
    action="m_ed",
)
def wall_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a masonry wall under its axial force."""
    frp = flexure.sheet(m)
    failure = Upright(m, frp, _factored(m, frp, f)).under_wall_cap(m, np.nan_to_num(m.n_ed))
    beyond = [(frp.present & bonded.is_in_plane(m), "11.8.1 is for bending out of a wall's plane")]
    return strengthened.flexure_outcome(m, frp, failure, out_of_scope=beyond)


@check(
    "flexure",
    "11.7.1, Eq. 11-31 and 11-32",
    needs=("fm",),
    unit="kN·m",
    members=bonded.MASONRY_COLUMN,
    action="m_ed",
)
def column_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a masonry column under its axial force."""
    return jackets.leave_small_moments(m, wall_flexure.compute(m, f))


@check("confinement", "11.7.2.4", needs=("fm",), unit="MPa", members=bonded.MASONRY_COLUMN)
def column_confinement(m: Member, f: Factors) -> Outcome:
    """Confined strength of a masonry column."""
    return confinement.confinement.compute(jackets.as_masonry(m), f)


@check("axial", "11.7.2.2", needs=("fm",), unit="kN", members=bonded.MASONRY_COLUMN, action="n_ed")
def column_axial(m: Member, f: Factors) -> Outcome:
    """Factored axial resistance of a masonry column, with its confined strength."""
    confined = column_confinement.compute(m, f)

    def concentric(strength: Array) -> Array:
        force = block_stress(strength, 1.0, f.phi_masonry) * jackets.net_area(m)
        return confinement.axial_resistance(*confinement.factored_forces(m, f, force), False)

    def eccentric(eccentricity: Array) -> Array:
        frp = flexure.sheet(m)
        return Upright(m, frp, _factored(m, frp, f)).at_eccentricity(eccentricity).axial

    return jackets.axial_outcome(m, confined, m.fm, concentric, eccentric)


def _wrap_shear(m: Member, f: Factors, frp: Wrap, depth: Array) -> Array:
    stress = m.ef * wrap_strain(frp.full | frp.u, m.ffu / m.ef)
    return frp_shear(frp.area_per_length(m.faces), stress, depth, f.phi_f_bonded)


def _shear(m: Member, f: Factors, frp: Wrap, vf: Array, most: Array, beyond: Remarks) -> Outcome:
    total = f.phi_masonry * m.v_m + f.phi_s * np.nan_to_num(m.v_ms) + np.where(frp.present, vf, 0)
    show("V_r", total, "kN", "φ_m × v_m + φ_s × v_ms + V_F, before its limit")
    return Outcome(
        np.minimum(total, most),
        m.v_ed,
        notes=[*frp.notes, (total > most, "held to the limit for the masonry")],
        out_of_scope=[*beyond, *shear.off_hoop(frp)],
        also_needs=[*frp.needs, (m.asv_s > 0, "v_ms")],
    )


@check(
    "shear",
    "11.6.2",
    needs=("b", "d", "fm", "v_m"),
    unit="kN",
    members=bonded.MASONRY_BEAM,
    action="v_ed",
)
def beam_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a masonry beam."""
    frp = bonded.wrap(m)
    vf = _wrap_shear(m, f, frp, bonded.wrapped_depth(m, frp, m.d))
    most = max_beam_shear(f.phi_masonry * m.v_m, m.fm, m.b * m.d, m.density_factor, f.phi_masonry)
    outcome = _shear(m, f, frp, vf, most, shear.too_shallow(m, frp))
    return replace(outcome, not_covered=bonded.one_face(m, frp))


@check(
    "shear", "11.7.4", needs=("fm", "v_m"), unit="kN", members=bonded.MASONRY_COLUMN, action="v_ed"
)
def column_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a masonry column."""
    web, frp = jackets.as_web(m), bonded.wrap(m)
    vf = shear.jacket_shear(jackets.thickness(frp), m.ef, m.ffu, web.h, f.phi_f_bonded)
    most = max_upright_shear(m.fm, web.b * web.d, m.density_factor, f.phi_masonry)
    sharp = bonded.sharp_corners(m, frp.present, MIN_CORNER_RADIUS_IN_SHEAR)
    outcome = _shear(m, f, frp, vf, most, sharp)
    return replace(
        outcome,
        not_covered=[(frp.present & ~frp.full, "only a closed jacket is covered")],
        also_needs=[*jackets.web_needs(m), *outcome.also_needs],
    )


@check(
    "shear",
    "11.8.2",
    needs=("b", "h", "fm", "v_m"),
    unit="kN",
    members=bonded.MASONRY_WALL,
    action="v_ed",
)
def wall_shear(m: Member, f: Factors) -> Outcome:
    """Factored shear resistance of a masonry wall in its plane."""
    frp, depth = bonded.wrap(m), shear.EFFECTIVE_SHARE * m.h
    most = max_upright_shear(m.fm, m.b * depth, m.grout_factor, f.phi_masonry)
    outcome = _shear(m, f, frp, _wrap_shear(m, f, frp, depth), most, ())
    return replace(outcome, not_covered=bonded.out_of_plane(m))
