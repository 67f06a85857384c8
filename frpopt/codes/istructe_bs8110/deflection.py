"""Deflection from curvatures, by Part 2 of BS 8110."""

from functools import partial

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import deflection as span
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.british import cracks
from frpopt.codes.common.british.detailing import tighter
from frpopt.codes.common.british.materials import cube_strength
from frpopt.codes.common.detailing import SERVICE_NEEDS
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs8110.service import concrete_modulus
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.elastic import Elastic, cracked, uncracked

_NEEDS = (*SERVICE_NEEDS, "h", "fibre", "span")
_SHORT_TERM_TENSION, _LONG_TERM_TENSION = 1.0, 0.55


@clause("Part 2 3.6, D.3.7", "M_t", "kN·m")
def tension_moment(stress: Array, b: Array, h: Array, d: Array, x: Array) -> Array:
    """Moment that cracked concrete carries, with a set tensile stress at the level of the bars."""
    return stress * b * (h - x) ** 3 / (3 * (d - x))


@clause("Part 2 3.6", "1 / r_cs", "1/mm", standing="parent")
def shrinkage_curvature(strain: Array, ratio: Array, bar_moment: Array, inertia: Array) -> Array:
    """Curvature from shrinkage that the bars restrain, εcs αe S / I."""
    return strain * ratio * bar_moment / inertia


@clause("Part 2 3.2.1.2", "δ_max", "mm", standing="parent")
def partition_limit(length: Array, fragile: Array) -> Array:
    """Deflection after finishes are in place: span / 350, or / 500 if brittle, and 20 mm."""
    return np.minimum(length / np.where(fragile, 500, 350), 20)


def curvature(
    m: Member,
    peak: Array,
    tension: float = _SHORT_TERM_TENSION,
    creep: Array = 0.0,
    shrinkage: Array = 0.0,
) -> span.Curvature:
    """The greater of the cracked and the uncracked section's, each a straight line in M."""
    modulus, section = concrete_modulus(cube_strength(m)) / (1 + creep), bar_section(m)
    whole, split = uncracked(section, m.h, modulus, bars=True), cracked(section, modulus)
    show("I_u", whole.inertia, "mm⁴", "Second moment of area of the uncracked section")
    show("I_cr", split.inertia, "mm⁴", "Second moment of area of the cracked section")

    def unloaded(state: Elastic) -> Array:
        if not np.any(shrinkage):
            return 0.0
        bar_moment = m.af * (m.d - state.neutral_axis)
        return shrinkage_curvature(shrinkage, m.ef / modulus, bar_moment, state.inertia)

    relief = split.curvature(tension_moment(tension, m.b, m.h, m.d, split.neutral_axis))
    stiff, stiff_start = whole.curvature(1.0), unloaded(whole)
    soft, soft_start = split.curvature(1.0), unloaded(split) - relief
    return span.Curvature(
        lambda moment: np.maximum(stiff_start + stiff * moment, soft_start + soft * moment),
        np.maximum((stiff_start - soft_start) / (soft - stiff), 0),
    )


@check("deflection", "Part 2 3.6, 3.7", needs=_NEEDS, unit="mm", group="service")
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the full service load, at most span / 250."""
    return Outcome(
        span.allowed_deflection(m, 250),
        span.span_deflection(cracks.aged(m, f), curvature),
        notes=span.deflection_notes(m, "total"),
        out_of_scope=cracks.dense_concrete_only(m),
        also_needs=span.deflection_needs(m),
    )


@check("long-term-deflection", "Part 2 3.6, 3.7", needs=_NEEDS, unit="mm", group="service")
def long_term_deflection(m: Member, f: Factors) -> Outcome:
    """Deflection with creep and shrinkage: span / 250 in all, and less after any partitions."""
    m = cracks.aged(m, f)
    lasting = partial(curvature, tension=_LONG_TERM_TENSION, creep=f.creep, shrinkage=f.shrinkage)
    passing = span.span_deflection(m, curvature) - span.span_deflection(m, curvature, "sustained")
    total = passing + span.span_deflection(m, lasting, "sustained")
    capacity, demand = span.allowed_deflection(m, 250), total
    notes = list(span.deflection_notes(m, "total", "sustained"))
    if np.any(partitioned := m.partitions != "none"):
        later = np.where(partitioned, total - span.span_deflection(m, curvature, "dead"), 0)
        limit = partition_limit(m.span, m.partitions == "fragile")
        capacity, demand = tighter((capacity, total), (limit, later))
        notes = [
            *span.deflection_notes(m, "total", "sustained", "dead"),
            (demand < total, "the deflection after the partitions are built governs"),
        ]
    return Outcome(
        capacity,
        demand,
        notes=notes,
        out_of_scope=cracks.dense_concrete_only(m),
        also_needs=span.deflection_needs(m),
    )
