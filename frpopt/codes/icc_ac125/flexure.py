"""Flexure of concrete (7.3.2.1) and of masonry (7.3.2.2)."""

from dataclasses import replace
from functools import partial

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, recording, show
from frpopt.codes.common import aci318, bonded, jackets, strengthened
from frpopt.codes.common.aci318 import beta1, modulus, phi_by_steel_strain
from frpopt.codes.common.bonded import Sheet
from frpopt.codes.common.strengthened import ByFailure, Failure, Materials
from frpopt.codes.common.upright import Upright
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Block, Parabola, ParabolaRectangle
from frpopt.mechanics.roots import find_root

MIN_PEAK_STRAIN = 0.0018
"""With an earlier peak, weak concrete would shed force before it crushes, and equilibrium would
have two solutions or none."""
MAX_MISALIGNMENT = 5.0
MAX_FORCE_ON_MASONRY = 263.0
MASONRY_BLOCK = 0.80
"""The masonry code's block: this share of f'm, over this share of the compression zone."""
MASONRY_MODULUS_RATIO = 900.0

debonding_strain = clause("7.3.2.1, Eq. 1a", "ε_fd")(bonded.debonding_strain)


@clause("7.3.2.1, Eq. 1a", "ε_fe,max")
def strain_limit(debonding: Array, rupture_strain: Array) -> Array:
    """Largest strain of FRP on concrete."""
    return np.minimum(debonding, 0.9 * rupture_strain)


@clause("7.3.2.2, Eq. 3a and 4", "ε_fe,max")
def masonry_strain_limit(rupture_strain: Array, thickness: Array, ef: Array) -> Array:
    """Largest strain of FRP on masonry, with its force held to 263 N/mm."""
    return np.minimum(0.45 * rupture_strain, MAX_FORCE_ON_MASONRY / (thickness * ef))


@clause("ACI 318", "ε'_c", standing="parent")
def peak_strain(fc: Array, ec: Array) -> Array:
    """Strain at the peak of the concrete's parabola."""
    return np.maximum(1.7 * fc / ec, MIN_PEAK_STRAIN)


def concrete(m: Member, frp: Sheet, f: Factors) -> Materials:
    ec, debonding = modulus(m.fc), debonding_strain(m.fc, frp.thickness, m.ef)
    limit = strain_limit(debonding, m.ffu / m.ef)
    block = Block(0.85 * m.fc, beta1(m.fc), aci318.CRUSHING_STRAIN)
    curve = Parabola(m.fc, peak_strain(m.fc, ec))
    return Materials(block, curve, aci318.CRUSHING_STRAIN, ec, limit, limit < debonding, f.psi_f)


def masonry(m: Member, frp: Sheet) -> Materials:
    limit = masonry_strain_limit(m.ffu / m.ef, frp.thickness, m.ef)
    stress, strain = MASONRY_BLOCK * m.fm, aci318.CRUSHING_STRAIN
    laws = Block(stress, MASONRY_BLOCK, strain), ParabolaRectangle(stress)
    return Materials(*laws, strain, MASONRY_MODULUS_RATIO * m.fm, limit, False, 1.0)


def compression_phi(m: Member, f: Factors) -> Array:
    return np.where(m.ties == "spiral", f.phi_spiral, f.phi_compression)


def phi(m: Member, f: Factors, failure: Failure) -> Array:
    """With no steel there is no yielding, and the section counts as controlled by compression."""
    least = compression_phi(m, f)
    ductile = phi_by_steel_strain(failure.steel_strain, m.fy, least, f.phi_flexure)
    return np.where(strengthened.has_steel(m), ductile, least)


def masonry_phi(m: Member, f: Factors) -> Array:
    factor = np.where(strengthened.has_steel(m), f.phi_masonry, f.phi_plain_masonry)
    return show("φ", factor, "", "Strength reduction factor of masonry, with or without steel")


def without_mounted(m: Member, outcome: Outcome) -> Outcome:
    mounted = (m.a_nsm > 0, "AC125 does not cover near-surface mounted FRP")
    return replace(outcome, not_covered=[*outcome.not_covered, mounted])


def _outcome(m: Member, frp: Sheet, failure: Failure, factor: ByFailure) -> Outcome:
    askew = (frp.angle > MAX_MISALIGNMENT, "the fibres are over 5° off the axis")
    return without_mounted(m, strengthened.flexure_outcome(m, frp, failure, factor, [askew]))


@check(
    "flexure",
    "7.3.2.1, Eq. 1b and 1c",
    needs=strengthened.BEAM_NEEDS,
    unit="kN·m",
    members=bonded.BEAM + bonded.SLAB,
    action="m_ed",
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a concrete beam or slab, by strain compatibility."""
    frp = bonded.sheet(m)
    failure = strengthened.bend(m, frp, concrete(m, frp, f))
    return _outcome(m, frp, failure, partial(phi, m, f))


def _phi_at_axial(m: Member, f: Factors, section: Upright, axial: Array) -> Array:
    """φ sets the nominal axial force, which sets the steel's strain and so φ."""

    def excess(trial: Array) -> Array:
        return trial - phi(m, f, section.at_axial(axial / trial))

    ends = compression_phi(m, f), f.phi_flexure
    with recording(None):
        return find_root(excess, np.minimum(*ends), np.maximum(*ends), ends[0])


@check(
    "flexure",
    "7.3.2.1",
    needs=("fc", "a_s"),
    unit="kN·m",
    members=bonded.WALL,
    action="m_ed",
)
def wall_flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a concrete wall under its axial force."""
    frp = bonded.sheet(m)
    section, axial = Upright(m, frp, concrete(m, frp, f)), np.nan_to_num(m.n_ed)
    if np.any(axial):
        nominal = axial / _phi_at_axial(m, f, section, axial)
        axial = show("P_n", nominal, "kN", "Nominal axial force: n_ed / φ, with φ found by trial")
    return _outcome(m, frp, section.under_wall_cap(m, axial), partial(phi, m, f))


@check("flexure", "7.3.2.1", needs=("fc", "a_s"), unit="kN·m", members=bonded.COLUMN, action="m_ed")
def column_flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a concrete column under its axial force."""
    return jackets.leave_small_moments(m, wall_flexure.compute(m, f))


@check(
    "flexure",
    "7.3.2.2, Eq. 3b",
    needs=("b", "fm"),
    unit="kN·m",
    members=bonded.MASONRY_BEAM,
    action="m_ed",
)
def masonry_beam_flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a masonry beam."""
    frp, factor = bonded.sheet(m), masonry_phi(m, f)
    return _outcome(m, frp, strengthened.bend(m, frp, masonry(m, frp)), lambda _: factor)


@check("flexure", "7.3.2.2", needs=("fm",), unit="kN·m", members=bonded.MASONRY_WALL, action="m_ed")
def masonry_wall_flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a masonry wall under its axial force."""
    frp, factor = bonded.sheet(m), masonry_phi(m, f)
    failure = Upright(m, frp, masonry(m, frp)).under_wall_cap(m, np.nan_to_num(m.n_ed) / factor)
    return _outcome(m, frp, failure, lambda _: factor)


@check(
    "flexure", "7.3.2.2", needs=("fm",), unit="kN·m", members=bonded.MASONRY_COLUMN, action="m_ed"
)
def masonry_column_flexure(m: Member, f: Factors) -> Outcome:
    """Design moment of a masonry column under its axial force."""
    return jackets.leave_small_moments(m, masonry_wall_flexure.compute(m, f))
