"""Bending with bonded or unbonded tendons, and the least resistance and bars (10.7 to 10.9)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, recording, show
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import competing_modes, failure_mode, layer_layout, ultimate_state
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.flexure import required_moment
from frpopt.codes.csa_s806_12.prestress import tendons
from frpopt.codes.csa_s806_12.prestress.tendons import (
    PRESTRESSED,
    SECTION_NEEDS,
    is_unbonded,
    with_tendons,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Thorenfeldt
from frpopt.mechanics.elastic import area_above
from frpopt.mechanics.equilibrium import Bending
from frpopt.mechanics.section import Layer, Section, steel_layer, tee

FLEXURE_NEEDS = (*SECTION_NEEDS, "ffu")

COVERAGE = (
    Clause("10.2 (c), 10.3.1 (a) to (d), 10.7.1", "Plane sections, with bonded tendons"),
    Clause(
        "10.3.1 (e)",
        "Other load paths where tendons rupture",
        "not-computable",
        "a matter for the whole structure",
    ),
    Clause("10.7.2, Eq. 10-7, 10-8", "Stress in unbonded tendons", remark="by equilibrium"),
    Clause("10.7.3", "Other reinforcement", remark="FRP or steel in tension; steel in compression"),
    Clause(
        "10.8 (b), (c), Eq. 10-12",
        "Resistance where tendons rupture",
        remark="in flexure, with Thorenfeldt's curve",
    ),
)


@clause("Eq. 10-9, 10-10", "Ω_u")
def bond_reduction(length: Array, d: Array, single_load: Array) -> Array:
    """Strain gained by an unbonded tendon over that of a bonded one, as printed."""
    return np.minimum(np.where(single_load, 3.0, 1.5) * d / length, 1)


def prestrain(m: Member, fpe: Array, depth: Array) -> Array:
    """Strain in a bonded tendon when the concrete beside it has none."""
    return fpe / m.ef + tendons.compression_at(m, depth, fpe, 0) / materials.concrete_modulus(m)


def _tendon_layers(m: Member, f: Factors) -> list[Layer]:
    """Eq. 10-7 is the law of a bonded layer whose modulus is Ω (L1 / L2) times the tendon's."""
    fpe, unbonded, modulus = tendons.effective(m), is_unbonded(m), m.ef
    if np.any(unbonded):
        slip = bond_reduction(tendons.tendon_length(m), m.d, m.single_load) * m.loaded_share
        modulus = m.ef * np.where(unbonded, slip, 1)
    phi = tendons.resistance_factor(m, f)
    return [
        Layer(
            depth,
            area,
            modulus,
            m.ffu / modulus,
            prestrain=np.where(unbonded, fpe / modulus, prestrain(m, fpe, depth)),
            factor=phi,
        )
        for depth, area in layer_layout(m)
    ]


def _passive_layers(m: Member, f: Factors) -> list[Layer]:
    depth, layers = first_given(m.d_passive, m.d), []
    if np.any(frp := m.af_passive > 0):
        ef, ffu = np.where(frp, m.ef_passive, 1), np.where(frp, m.ffu_passive, 1)
        layers.append(Layer(depth, m.af_passive, ef, ffu / ef, factor=f.phi_f))
    if np.any(steel := m.a_s > 0):
        layers.append(steel_layer(depth, np.nan_to_num(m.a_s), np.where(steel, m.fy, 0), f.phi_s))
    return layers


def bending(m: Member, f: Factors) -> Bending:
    fc, outline = materials.design_strength(m.fc), tee(m.b, m.bf, m.hf)
    layers = (*_tendon_layers(m, f), *_passive_layers(m, f))
    laws = a23_3.stress_block(fc, f.phi_c), Thorenfeldt(fc, f.phi_c)
    plain = Bending(Section(outline, layers), *laws, a23_3.CRUSHING_STRAIN)
    if not np.any(present := m.a_sc > 0):
        return plain
    top = steel_layer(np.nan_to_num(m.d_sc), m.a_sc, np.where(present, m.fy, 0), f.phi_s)
    with recording(None):
        axis = replace(plain, section=Section(outline, (*layers, top))).ultimate().neutral_axis
    counted = replace(top, area=m.a_sc * (top.depth <= 0.25 * axis))  # 10.7.3
    return replace(plain, section=Section(outline, (*layers, counted)))


def section_needs(m: Member) -> Remarks:
    return [
        *tendons.effective_needs(m),
        (is_unbonded(m) & ~m.has("span"), "tendon_length"),
        *((m.af_passive > 0, name) for name in ("ffu_passive", "ef_passive")),
        ((m.a_s > 0) | (m.a_sc > 0), "fy"),
    ]


@check(
    "flexure",
    "10.7, 10.8 (b)",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    members=PRESTRESSED,
    action="m_ed",
    modes=competing_modes(bending),
)
@with_tendons
def flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance of a prestressed section."""
    state = ultimate_state(bending(m, f))
    return Outcome(
        np.maximum(state.moment, 0),
        required_moment(m.m_ed, state.ruptured, f.rupture_margin),
        failure_mode(state.ruptured),
        notes=[
            (state.ruptured, "the FRP ruptures first: see 10.3.1 (e); 10.8 (b) raises the demand"),
            *materials.strength_notes(m),
        ],
        out_of_scope=materials.unacceptable_bars(m),
        not_covered=[(state.neutral_axis > m.h, "the prestress leaves no tension zone at failure")],
        also_needs=section_needs(m),
    )


@clause("Eq. 10-11", "M_r,min", "kN·m")
def min_prestressed_resistance(cracking: Array, factored: Array) -> Array:
    """Least resistance: half as much again as the cracking moment, or as the factored one."""
    return 1.5 * np.fmin(cracking, factored + 0 * cracking)


@check(
    "min-flexure",
    "10.8 (a)",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def min_flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance against the cracking moment of the prestressed section."""
    strength = materials.tensile_strength(m)
    cracking = tendons.moment_at_tension(m, tendons.effective(m), strength)
    least = min_prestressed_resistance(show("M_cr", cracking, "kN·m", "Cracking moment"), m.m_ed)
    return Outcome(ultimate_state(bending(m, f)).moment, least, also_needs=section_needs(m))


@clause("Table 9", "A_min / A")
def bonded_bar_ratio(slab: Array, carbon: Array, unbonded: Array, high_tension: Array) -> Array:
    """Least bonded bars over the concrete on the tension side of the centroid."""
    steps = np.where(unbonded, np.where(high_tension, 5, 4), np.where(high_tension, 3, 0))
    return np.maximum(steps - np.where(slab, 1, 0), 0) * np.where(carbon, 0.0011, 0.0012)


@check(
    "min-bonded-bars",
    "10.9",
    needs=(*SECTION_NEEDS, "m_ser"),
    unit="mm²",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def min_bonded_bars(m: Member, f: Factors) -> Outcome:
    """Area of the bonded bars with no prestress, against cracking."""
    tension = -tendons.compression_at(m, m.h, tendons.effective(m), m.m_ser)
    high = tension > 0.5 * m.density_factor * np.sqrt(materials.design_strength(m.fc))
    above = area_above(Section(tee(m.b, m.bf, m.hf), ()), materials.gross_section(m).neutral_axis)
    area = show("A", materials.concrete_area(m) - above, "mm²", "Concrete below the centroid")
    ratio = bonded_bar_ratio(
        m.member == "prestressed-slab", m.fibre == "carbon", is_unbonded(m), high
    )
    return Outcome(
        m.af_passive + np.nan_to_num(m.a_s),
        ratio * area,
        exempt=[((ratio == 0) & np.isfinite(tension), "Table 9 asks for none")],
        also_needs=tendons.effective_needs(m),
    )
