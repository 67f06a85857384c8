"""Immediate and long-term deflection, by integrating curvature (8.3.2, Table 6)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.deflection import (
    Curvature,
    Rule,
    allowed_deflection,
    deflection_needs,
    deflection_notes,
    span_deflection,
)
from frpopt.codes.common.service import SERVICE_NEEDS
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import cracked

DEFLECTION_NEEDS = (*SERVICE_NEEDS, "h", "span")


@clause("8.3.2.3, 8.3.2.5", "κ", "1/mm")
def curvature(moment: Array, cracking: Array, modulus: Array, ig: Array, icr: Array) -> Array:
    """Curvature of the gross section up to cracking, and of the cracked one beyond."""
    return moment / (modulus * np.where(moment > cracking, icr, ig))


def trilinear(section: Member, peak: Array) -> Curvature:
    gross, cracking = materials.gross_section(section), materials.moment_at_cracking(section)
    inertia = cracked(bar_section(section), gross.modulus).inertia
    show("I_cr", inertia, "mm⁴", "Second moment of area of the cracked section")
    return Curvature(
        lambda moment: curvature(moment, cracking, gross.modulus, gross.inertia, inertia), cracking
    )


@clause("8.3.2.7", "S")
def time_factor(months: Array) -> Array:
    """Growth of the deflection under a sustained load, interpolated on its duration."""
    return np.interp(months, (0, 3, 6, 12, 60), (0, 1.1, 1.3, 1.5, 2.0))


@clause("Table 6", "δ_L", "mm")
def live_deflection(total: Array, dead: Array) -> Array:
    """Deflection that the live load adds, with the cracking that it causes."""
    return np.maximum(total - dead, 0)


@clause("8.3.2.7, Table 6", "δ_after", "mm")
def later_deflection(total: Array, sustained: Array, growth: Array) -> Array:
    """Deflection after attachment: growth under the sustained load, and the rest of the live."""
    return growth * sustained + np.maximum(total - sustained, 0)


def _modulus_notes(m: Member) -> Remarks:
    return [(m.density_factor < 1, "Ec is that of normal-density concrete, which is stiffer")]


def live_load_outcome(m: Member, rule: Rule) -> Outcome:
    total, dead = span_deflection(m, rule, "total"), span_deflection(m, rule, "dead")
    all_live = np.isnan(dead) & ~np.isnan(total)
    return Outcome(
        allowed_deflection(m, np.where(m.roof, 180, 360)),
        live_deflection(total, np.where(all_live, 0, dead)),
        notes=[
            *deflection_notes(m, "total", "dead"),
            (all_live, "with no m_dead, all of m_ser is taken as live load"),
        ],
        also_needs=deflection_needs(m),
    )


@check("deflection", "8.3.2, Table 6", needs=DEFLECTION_NEEDS, unit="mm", group="service")
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the live load."""
    outcome = live_load_outcome(m, trilinear)
    return replace(outcome, notes=[*outcome.notes, *_modulus_notes(m)])


@check("long-term-deflection", "8.3.2, Table 6", needs=DEFLECTION_NEEDS, unit="mm", group="service")
def long_term_deflection(m: Member, f: Factors) -> Outcome:
    """Deflection after partitions or other nonstructural elements are attached."""
    unlimited = (m.partitions == "none") & ~m.has("deflection_limit")
    demand: Array = np.nan
    if not np.all(unlimited):
        total = span_deflection(m, trilinear, "total")
        sustained = span_deflection(m, trilinear, "sustained")
        demand = later_deflection(total, sustained, time_factor(m.load_months))
    limit = allowed_deflection(m, np.where(m.partitions == "fragile", 480, 240))
    return Outcome(
        np.where(unlimited, np.nan, limit),
        demand,
        notes=[*deflection_notes(m, "total", "sustained"), *_modulus_notes(m)],
        exempt=[(unlimited, "Table 6 sets no limit with no partitions")],
        also_needs=deflection_needs(m),
    )
