"""Stresses at transfer and in service, and deflection (10.2, 10.4, 10.5)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import Clause, clause, show
from frpopt.codes.common.deflection import (
    Curvature,
)
from frpopt.codes.common.detailing import bar_count
from frpopt.codes.common.spans import main_section
from frpopt.codes.csa_s806_12 import deflection, materials
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.csa_s806_12.prestress import tendons
from frpopt.codes.csa_s806_12.prestress.tendons import (
    PRESTRESSED,
    SECTION_NEEDS,
    compression_at,
    with_tendons,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.section import tee

COVERAGE = (
    Clause("10.2 (b)", "No cracks in service", remark="by the limit of 10.4.2 (c)"),
    Clause(
        "10.2 (e)",
        "Camber and long-term deflection",
        "not-computable",
        "no column gives the tendons' profile",
    ),
    Clause(
        "10.5.1", "Moment resistance and Table 8", remark="read as a limit on the prestress only"
    ),
    Clause(
        "10.5.3",
        "Bursting and splitting at anchorages",
        "not-computable",
        "no rule that yields a number",
    ),
)


@clause("10.4.1.1 (a), 10.4.2 (a), (b)", "σ_c,max", "MPa")
def compression_limit(strength: Array, sustained: Array) -> Array:
    """Largest compression in the concrete."""
    return np.where(sustained, 0.45, 0.60) * strength


@clause("10.4.1.1 (b), (c), 10.4.2 (c)", "σ_t,max", "MPa")
def tension_limit(strength: Array, density_factor: Array, at_end: Array) -> Array:
    """Largest tension in the concrete; twice as much at the ends of a simple span at transfer."""
    return np.where(at_end, 0.5, 0.25) * density_factor * np.sqrt(strength)


def _faces(m: Member, stress: Array, moment: Array, stage: str) -> tuple[Array, Array]:
    top, bottom = (compression_at(m, depth, stress, moment) for depth in (0.0, m.h))
    show("σ_top", top, "MPa", f"Compression at the top {stage}")
    return top, show("σ_bottom", bottom, "MPa", f"Compression at the tendons' face {stage}")


def _top_tension(m: Member, top: Array, bottom: Array) -> Array:
    gradient = (bottom - top) / m.h
    reach = np.where(top < 0, -top / gradient, 0)
    steps = tee(m.b, m.bf, m.hf)
    force = gradient / 2 * sum(change * np.maximum(reach - y, 0) ** 2 for y, change in steps)
    return show(
        "T", force, "kN", "Tension in the concrete at the top, for bars to carry (10.4.1.2)"
    )


@check(
    "transfer-stress",
    "10.4.1",
    needs=(*SECTION_NEEDS, "fci"),
    unit="MPa",
    members=PRESTRESSED,
    group="service",
)
@with_tendons
def transfer_stress(m: Member, f: Factors) -> Outcome:
    """Stresses in the concrete just after transfer."""
    top, bottom = _faces(m, tendons.at_transfer(m), np.nan_to_num(m.m_transfer), "at transfer")
    fci = materials.design_strength(m.fci)
    carried = (top < 0) & (m.top_resistance >= _top_tension(m, top, bottom))
    tension = np.where(carried, np.nan, -np.minimum(top, bottom))
    limits = {
        "compression": (compression_limit(fci, False), np.maximum(top, bottom)),
        "tension": (tension_limit(fci, m.density_factor, m.end_section), tension),
    }
    notes = [
        (~m.has("m_transfer"), "no m_transfer: the prestress acts alone"),
        (carried, "bars carry the tension at the top (10.4.1.2)"),
    ]
    return replace(governing(limits), notes=notes, also_needs=tendons.transfer_needs(m))


@check(
    "concrete-stress",
    "10.4.2",
    needs=(*SECTION_NEEDS, "m_ser"),
    unit="MPa",
    members=PRESTRESSED,
    group="service",
)
@with_tendons
def concrete_stress(m: Member, f: Factors) -> Outcome:
    """Stresses in the concrete in service, after all losses."""
    fpe, fc = tendons.effective(m), materials.design_strength(m.fc)
    top, bottom = _faces(m, fpe, m.m_ser, "in service")
    lasting = np.maximum(*_faces(m, fpe, m.m_sus, "under the sustained load"))
    limits = {
        "compression": (compression_limit(fc, False), np.maximum(top, bottom)),
        "sustained compression": (compression_limit(fc, True), lasting),
        "tension": (tension_limit(fc, m.density_factor, False), -bottom),
    }
    notes = [(~m.has("m_sus"), "no m_sus: the sustained stress is not checked")]
    return replace(governing(limits), notes=notes, also_needs=tendons.effective_needs(m))


@clause("Table 8", "f_Fp,max", "MPa")
def tendon_limit(ffu: Array, carbon: Array, at_jack: Array) -> Array:
    """Largest stress in a tendon, at the jack or after transfer."""
    return ffu * np.where(carbon, np.where(at_jack, 0.70, 0.65), np.where(at_jack, 0.40, 0.35))


@check(
    "tendon-stress",
    "10.5.1",
    needs=("fibre", "ffu"),
    unit="MPa",
    members=PRESTRESSED,
    group="service",
)
@with_tendons
def tendon_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the tendons at the jack and after transfer."""
    limits = {
        "jacking": (tendon_limit(m.ffu, m.fibre == "carbon", True), m.fpj),
        "transfer": (tendon_limit(m.ffu, m.fibre == "carbon", False), tendons.at_transfer(m)),
    }
    notes = [(~m.has("fpj"), "no fpj: the stress at the jack is not checked")]
    return replace(governing(limits), notes=notes, also_needs=tendons.transfer_needs(m))


@check(
    "tendon-anchorage",
    "10.5.2",
    needs=("ffu", "af", "db", "anchor_strength"),
    unit="kN",
    members=PRESTRESSED,
    group="detailing",
    when_given=("anchor_strength",),
)
@with_tendons
def tendon_anchorage(m: Member, f: Factors) -> Outcome:
    """Tested strength of an anchor, against 90% of its tendon's."""
    return Outcome(m.anchor_strength, 0.9 * m.ffu * m.af / bar_count(m))


def _uncracked(section: Member, peak: Array) -> Curvature:
    return Curvature(materials.gross_section(section).curvature)


@check(
    "deflection",
    "10.2 (e), Table 6",
    needs=(*SECTION_NEEDS, "span"),
    unit="mm",
    members=PRESTRESSED,
    group="service",
)
@with_tendons
def live_load_deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection of the uncracked member under the live load."""
    outcome, main = deflection.live_load_outcome(m, _uncracked), main_section(m)
    strength = materials.tensile_strength(m)
    cracks = main.m_ser > tendons.moment_at_tension(main, tendons.effective(main), strength)
    return replace(
        outcome,
        not_covered=[(cracks, "the member cracks in service, which 10.2 (b) forbids")],
        also_needs=[*outcome.also_needs, *tendons.effective_needs(m)],
    )
