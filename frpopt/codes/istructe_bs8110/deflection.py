"""Deflection from curvatures, by Part 2 of BS 8110."""

from functools import partial

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import deflection as span
from frpopt.codes.common.british import cracks
from frpopt.codes.common.british.curvature import LONG_TERM_TENSION, curvature
from frpopt.codes.common.british.detailing import tighter
from frpopt.codes.common.british.materials import cube_strength
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.common.service import SERVICE_NEEDS
from frpopt.codes.factors import Factors
from frpopt.codes.istructe_bs8110.service import concrete_modulus
from frpopt.core.arrays import Array
from frpopt.core.member import Member

_NEEDS = (*SERVICE_NEEDS, "h", "fibre", "span")


@clause("Part 2 3.2.1.2", "δ_max", "mm", standing="parent")
def partition_limit(length: Array, fragile: Array) -> Array:
    """Deflection after finishes are in place: span / 350, or / 500 if brittle, and 20 mm."""
    return np.minimum(length / np.where(fragile, 500, 350), 20)


def _short_term(m: Member, peak: Array) -> span.Curvature:
    return curvature(m, concrete_modulus(cube_strength(m)))


def _long_term(f: Factors, m: Member, peak: Array) -> span.Curvature:
    modulus = concrete_modulus(cube_strength(m)) / (1 + f.creep)
    return curvature(m, modulus, LONG_TERM_TENSION, f.shrinkage)


@check("deflection", "Part 2 3.6, 3.7", needs=_NEEDS, unit="mm", group="service")
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the full service load, at most span / 250."""
    return Outcome(
        span.allowed_deflection(m, 250),
        span.span_deflection(cracks.aged(m, f), _short_term),
        notes=span.deflection_notes(m, "total"),
        not_covered=axial_tension(m),
        out_of_scope=cracks.dense_concrete_only(m),
        also_needs=span.deflection_needs(m),
    )


@check("long-term-deflection", "Part 2 3.6, 3.7", needs=_NEEDS, unit="mm", group="service")
def long_term_deflection(m: Member, f: Factors) -> Outcome:
    """Deflection with creep and shrinkage: span / 250 in all, and less after any partitions."""
    m = cracks.aged(m, f)
    immediate = partial(span.span_deflection, m, _short_term)
    passing = immediate("total") - immediate("sustained")
    total = passing + span.span_deflection(m, partial(_long_term, f), "sustained")
    capacity, demand = span.allowed_deflection(m, 250), total
    notes = list(span.deflection_notes(m, "total", "sustained"))
    if np.any(partitioned := m.partitions != "none"):
        later = np.where(partitioned, total - immediate("dead"), 0)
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
        not_covered=axial_tension(m),
        out_of_scope=cracks.dense_concrete_only(m),
        also_needs=span.deflection_needs(m),
    )
