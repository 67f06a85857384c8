"""Bending, the rule on the failure mode, and minimum reinforcement (8.2, 8.4.1, 8.4.2)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import (
    FLEXURE_NEEDS,
    bar_force,
    bar_section,
    competing_modes,
    failure_mode,
    ultimate_state,
)
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.concrete import Thorenfeldt
from frpopt.mechanics.equilibrium import Bending


def axial_compression(m: Member) -> Array:
    return np.nan_to_num(m.n_ed)


def bending(m: Member, f: Factors) -> Bending:
    """The factored section: the stress block at crushing, Thorenfeldt's curve at rupture."""
    fc, axial = materials.design_strength(m.fc), axial_compression(m)
    centroid = np.nan_to_num(materials.gross_section(m).neutral_axis) if np.any(axial) else 0.0
    return Bending(
        bar_section(m, rupture_strain=m.ffu / m.ef, factor=f.phi_f),
        a23_3.stress_block(fc, f.phi_c),
        Thorenfeldt(fc, f.phi_c),
        a23_3.CRUSHING_STRAIN,
        axial,
        centroid,
    )


def bending_alone(m: Member, f: Factors) -> Bending:
    return bending(m.replace(n_ed=0.0), f)


@clause("8.2.1, 8.2.2", "M_f", "kN·m")
def required_moment(moment: Array, ruptures: Array, margin: Array) -> Array:
    """Resistance asked for: more than the factored moment where the bars rupture first."""
    return moment * np.where(ruptures, margin, 1)


@check(
    "flexure",
    "8.2, 8.4.1",
    needs=FLEXURE_NEEDS,
    unit="kN·m",
    action="m_ed",
    modes=competing_modes(bending),
)
def flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance by strain compatibility."""
    section = bending(m, f)
    state = ultimate_state(section)
    capacity, loaded = state.moment, section.axial != 0
    if np.any(loaded):
        tension = bar_force(section.section, state)
        pulled_apart = (section.axial < 0) & (tension < -section.axial * (1 - 1e-6))
        capacity = np.where(pulled_apart, 0, np.maximum(capacity, 0))
    return Outcome(
        capacity,
        required_moment(m.m_ed, state.ruptured, f.rupture_margin),
        failure_mode(state.ruptured),
        notes=[
            (state.ruptured & m.has("m_ed"), "the bars rupture first, so 8.2.2 raises the demand"),
            (m.a_s > 0, "the steel bars are not counted"),
            *materials.strength_notes(m),
        ],
        out_of_scope=materials.unacceptable_bars(m),
        not_covered=[
            (
                (section.axial > 0) & m.has("h") & (state.neutral_axis > m.d),
                "n_ed leaves no tension in the bars: check it as a column",
            )
        ],
        also_needs=[(loaded, "h")],
    )


@clause("Eq. 8-7", "M_r,min", "kN·m")
def min_resistance(cracking_moment: Array) -> Array:
    """Least moment resistance, so that the section outlives its first crack."""
    return 1.5 * cracking_moment


@check("min-flexure", "8.4.2.1", needs=(*FLEXURE_NEEDS, "h"), unit="kN·m", group="detailing")
def min_flexure(m: Member, f: Factors) -> Outcome:
    """Moment resistance against the cracking moment."""
    demand = min_resistance(materials.moment_at_cracking(m))
    return Outcome(ultimate_state(bending_alone(m, f)).moment, demand)


@clause("8.4.2.3", "A_F,min", "mm²")
def min_slab_area(ef: Array, gross_area: Array) -> Array:
    """Least area of bars in each direction of a slab."""
    return np.maximum(400 / ef, 0.0025) * gross_area


@check(
    "min-flexure-area",
    "8.4.2.3",
    needs=("b", "h", "ef", "af"),
    unit="mm²",
    members=("slab",),
    group="detailing",
)
def min_slab_bars(m: Member, f: Factors) -> Outcome:
    """Area of a slab's main bars."""
    return Outcome(m.af, min_slab_area(m.ef, m.b * m.h))


@check(
    "secondary-bars",
    "8.4.2.3",
    needs=("b", "h", "ef", "af_secondary"),
    unit="mm²",
    members=("slab",),
    group="detailing",
    when_given=("af_secondary",),
)
def secondary_bars(m: Member, f: Factors) -> Outcome:
    """Area of a slab's bars across the span."""
    return Outcome(m.af_secondary, min_slab_area(m.ef, m.b * m.h))
