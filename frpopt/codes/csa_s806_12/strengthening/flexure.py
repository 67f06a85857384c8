"""Flexure of concrete beams, slabs, columns and walls (11.3.1, 11.4.1 and 11.5.2)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, recording, show
from frpopt.codes.common import a23_3, bonded, jackets, strengthened
from frpopt.codes.common.bonded import Sheet
from frpopt.codes.common.strengthened import Failure, Materials
from frpopt.codes.common.upright import Upright
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Thorenfeldt

MAX_STRAIN = 0.007
MIN_GROOVE_COVER = 20.0
SQUAT = 2.0
"""A wall no taller than this many times its length is squat to CSA A23.3."""

debonding_strain = clause("11.3.1.3, Eq. 11-1", "ε_F,bond")(bonded.debonding_strain)


@clause("11.3.1.3 and 11.3.1.4", "ε_Fmax")
def strain_limit(debonding: Array, rupture_strain: Array) -> Array:
    """Largest strain of bonded or near-surface mounted FRP."""
    return np.minimum(np.minimum(debonding, MAX_STRAIN), rupture_strain)


@clause("11.5.2.5 and 11.8.1.3", "k_θ")
def counts_in_flexure(angle: Array, mirrored: Array) -> Array:
    """1 for fibres within 15° of the axis, or within 45° if laid both ways; otherwise 0."""
    return np.where(angle <= np.where(mirrored, 45, 15), 1.0, 0.0)


@clause("11.5.2.5, Eq. 11-22 and 11-23", "φ_F²")
def wall_frp_factor(phi_f: Array) -> Array:
    """Factor on FRP along a concrete wall: as printed, φ_F enters twice."""
    return phi_f * phi_f


def sheet(m: Member) -> Sheet:
    """The FRP along the member, less any whose fibres are too far off the axis."""
    frp = bonded.sheet(m)
    if not np.any(frp.angle > 0):
        return frp
    counted = counts_in_flexure(frp.angle, m.mirrored)
    askew = (counted == 0, "the fibres are too far off the axis, and are ignored")
    return replace(
        frp, bonded=frp.bonded & (counted > 0), area=frp.area * counted, notes=[*frp.notes, askew]
    )


def frp_limit(m: Member, frp: Sheet, substrate: Array) -> tuple[Array, Array]:
    """The strain at which the FRP is lost, and whether by rupture."""
    debonding = np.where(frp.mounted, np.inf, debonding_strain(substrate, frp.thickness, m.ef))
    rupture = m.ffu / m.ef
    limit = strain_limit(debonding, rupture)
    return limit, limit == rupture


def concrete(m: Member, frp: Sheet, phi_c: Array, phi_s: Array, phi_f: Array) -> Materials:
    fc = materials.design_strength(m.fc)
    laws = a23_3.stress_block(fc, phi_c), Thorenfeldt(fc, phi_c)
    modulus = a23_3.modulus_at_any_strength(fc)
    return Materials(*laws, a23_3.CRUSHING_STRAIN, modulus, *frp_limit(m, frp, fc), phi_f, phi_s)


def factored(m: Member, frp: Sheet, f: Factors) -> Materials:
    return concrete(m, frp, f.phi_c, f.phi_s, f.phi_f_bonded)


def outcome(m: Member, frp: Sheet, failure: Failure, beyond: Remarks = ()) -> Outcome:
    shallow = (frp.mounted & (m.cover < MIN_GROOVE_COVER), "under 20 mm of cover for the grooves")
    found = strengthened.flexure_outcome(m, frp, failure, out_of_scope=[*beyond, shallow])
    return replace(found, notes=[*found.notes, *materials.strength_notes(m)])


@check(
    "flexure",
    "11.3.1.2 to 11.3.1.7, Eq. 11-2",
    needs=strengthened.BEAM_NEEDS,
    unit="kN·m",
    members=bonded.BEAM + bonded.SLAB,
    action="m_ed",
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a strengthened concrete beam or slab."""
    frp = sheet(m)
    return outcome(m, frp, strengthened.bend(m, frp, factored(m, frp, f)))


@check(
    "flexure",
    "11.4.1, Eq. 11-14 and 11-15",
    needs=("fc", "a_s"),
    unit="kN·m",
    members=bonded.COLUMN,
    action="m_ed",
)
def column_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a strengthened concrete column under its axial force."""
    frp = sheet(m)
    failure = Upright(m, frp, factored(m, frp, f)).at_axial(np.nan_to_num(m.n_ed))
    return jackets.leave_small_moments(m, outcome(m, frp, failure))


@check("flexure", "11.5.2", needs=("fc", "a_s"), unit="kN·m", members=bonded.WALL, action="m_ed")
def wall_flexure(m: Member, f: Factors) -> Outcome:
    """Factored moment resistance of a strengthened concrete wall under its axial force."""
    frp = sheet(m)
    of_wall = concrete(m, frp, f.phi_c, f.phi_s, wall_frp_factor(f.phi_f_bonded))
    failure = Upright(m, frp, of_wall).under_wall_cap(m, np.nan_to_num(m.n_ed))
    squat = frp.present & bonded.is_in_plane(m) & (m.length <= SQUAT * m.h)
    return outcome(m, frp, failure, [(squat, "11.5.1 excludes squat walls bent in their plane")])


@check(
    "ductility",
    "11.2.1 (d)",
    needs=strengthened.BEAM_NEEDS,
    unit="",
    members=bonded.BEAM + bonded.SLAB,
    group="detailing",
)
def ductility(m: Member, f: Factors) -> Outcome:
    """Steel that yielded before the strengthening must still yield at failure."""
    bare, frp = bonded.without_frp(m), sheet(m)
    with recording(None):
        before = strengthened.bend(bare, sheet(bare), factored(bare, sheet(bare), f))
    after, yielding = strengthened.bend(m, frp, factored(m, frp, f)), strengthened.yield_strain(m)
    show("ε_s0", before.steel_strain, "", "Strain of the steel at failure with no FRP")
    return Outcome(
        show("ε_s", after.steel_strain, "", "Strain of the steel at failure with the FRP"),
        show("ε_y", yielding, "", "Strain at which it yields"),
        exempt=[
            bonded.no_sheet(frp),
            (frp.present & (before.steel_strain < yielding), "the member was brittle before"),
        ],
        not_covered=frp.not_covered,
        also_needs=strengthened.section_needs(m, frp),
    )
