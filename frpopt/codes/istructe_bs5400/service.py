"""Stresses, crack width and deflection in service."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common import deflection as span
from frpopt.codes.common.british import cracks
from frpopt.codes.common.british.curvature import curvature
from frpopt.codes.common.british.materials import cube_strength
from frpopt.codes.common.scope import any_axial_force, axial_tension, bundled
from frpopt.codes.common.service import SERVICE_NEEDS, Service, in_service
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

_NEEDS = (*SERVICE_NEEDS, "fibre")


@clause("4.3.2.1, Table 3", "E_c", "MPa", standing="parent")
def concrete_modulus(fcu: Array) -> Array:
    """Short-term modulus of dense concrete, 20 + 0.27 fcu GPa, within 1 GPa of the table."""
    return 20_000 + 270 * fcu


@clause("4.3.2.1", "E_c,eff", "MPa", standing="parent")
def blended_modulus(short_term: Array, permanent_share: Array) -> Array:
    """Modulus between the short-term value, under live load, and half of it, under permanent."""
    return short_term * (1 - permanent_share / 2)


@clause("5.8.8.2, Eq. 25", "ε_1 − ε_m", standing="parent")
def stiffening_strain(
    b: Array, h: Array, af: Array, bar_strain: Array, permanent_share: Array
) -> Array:
    """Strain that the concrete takes off the tension face; none if live load outweighs the rest."""
    lasting = np.maximum(2 - 1 / permanent_share, 0)
    return 3.8e-9 * b * h * lasting / (np.maximum(bar_strain, 1e-12) * af)


def _permanent_share(m: Member, unknown: float) -> Array:
    return np.where(m.has("m_sus") & (m.m_ser > 0), np.minimum(m.m_sus / m.m_ser, 1), unknown)


def _no_m_sus(m: Member, assumed: str) -> Remarks:
    return [(m.has("m_ser") & ~m.has("m_sus"), f"no m_sus: {assumed}")]


def _in_service(m: Member, f: Factors, unknown_share: float) -> Service:
    """Without `m_sus`, the caller picks the share of permanent load that is on the safe side."""
    share = _permanent_share(m, unknown_share)
    modulus = blended_modulus(concrete_modulus(cube_strength(m)), share)
    return in_service(cracks.aged(m, f), m.m_ser, modulus)


@check("service-stress", "4.1.1.3", needs=(*_NEEDS, "ffu"), unit="MPa", group="service")
def service_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the bars, at most 0.75 fr."""
    return Outcome(
        0.75 * m.ffu,
        _in_service(m, f, 1).stress,
        notes=_no_m_sus(m, "all load is taken as permanent"),
        not_covered=axial_tension(m),
    )


@check("concrete-stress", "4.1.1.3", needs=_NEEDS, unit="MPa", group="service", standing="parent")
def concrete_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the concrete, at most 0.5 fcu."""
    stress = _in_service(m, f, 0).section.top_stress(m.m_ser)
    return Outcome(
        0.5 * cube_strength(m),
        stress,
        notes=_no_m_sus(m, "all load is taken as live"),
        not_covered=any_axial_force(m),
        out_of_scope=cracks.dense_concrete_only(m),
    )


@check("crack-control", "5.8.8.2, D.2.3", needs=cracks.CRACK_NEEDS, unit="mm", group="service")
def crack_control(m: Member, f: Factors) -> Outcome:
    """Crack width under the service moment."""
    service = _in_service(m, f, 1)
    section = service.section
    strain = cracks.face_strain(m, section)
    mean = strain - stiffening_strain(m.b, m.h, m.af, service.strain, _permanent_share(m, 0))
    distance, depth = cracks.farthest_from_a_bar(m), m.h - section.neutral_axis
    return Outcome(
        f.crack_limit,
        cracks.crack_width(distance, m.cover, depth, mean),
        notes=_no_m_sus(m, "no tension stiffening"),
        not_covered=[*axial_tension(m), *bundled(m)],
        out_of_scope=cracks.dense_concrete_only(m),
    )


def _short_term(m: Member, peak: Array) -> span.Curvature:
    return curvature(m, concrete_modulus(cube_strength(m)))


@check(
    "deflection",
    "4.6, A.2",
    needs=(*_NEEDS, "h", "span", "deflection_limit"),
    unit="mm",
    group="service",
    when_given=("deflection_limit",),
)
def deflection(m: Member, f: Factors) -> Outcome:
    """Immediate deflection under the full service load. The code leaves the limit to you."""
    return Outcome(
        m.span / m.deflection_limit,
        span.span_deflection(cracks.aged(m, f), _short_term),
        notes=span.deflection_notes(m, "total"),
        out_of_scope=cracks.dense_concrete_only(m),
        not_covered=axial_tension(m),
        also_needs=span.deflection_needs(m),
    )
