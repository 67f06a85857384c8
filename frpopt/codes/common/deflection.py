"""The deflection of a span in service, from a code's own rule for curvature."""

from collections.abc import Callable

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.codes.clause import recording, show
from frpopt.codes.common import spans
from frpopt.codes.common.spans import MOMENT_UNDER, ServiceLoad
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.statics import Load
from frpopt.mechanics.statics_deflection import Curvature, largest_deflection

__all__ = [
    "Curvature",
    "allowed_deflection",
    "deflection_needs",
    "deflection_notes",
    "span_deflection",
]

Rule = Callable[[Member, Array], Curvature]
"""From a section, with its tension bars as `af`, and the peak moment of its region."""


def span_deflection(m: Member, rule: Rule, load: ServiceLoad = "total") -> Array:
    """The largest deflection under a service load; NaN for a member that has none.

    A moment in the table sets the size of the load. With no loads given, the load is uniform.
    """
    beam, main = spans.beam_of(m), spans.main_section(m)
    main = main.replace(m_dead=first_given(main.m_dead, main.m_sus))
    peak = getattr(main, MOMENT_UNDER[load])
    full, least = _loads(m, main, load)
    sagging = rule(main, peak)
    hogging = sagging if np.any(beam.cantilever) else None
    if beam.most_spans > 1:
        moments = {name: beam.hogging(*_loads(m, main, k)) for k, name in MOMENT_UNDER.items()}
        top = spans.turned_over(main, spans.is_continuous(m)).replace(**moments)
        hogging = rule(top, moments[MOMENT_UNDER[load]])
    with recording(None), np.errstate(all="ignore"):
        shape = np.broadcast_shapes(
            m.shape, *(np.shape(c.at(peak) + c.cracking) for c in (sagging, hogging or sagging))
        )
        deflection = largest_deflection(beam, full, least, sagging, hogging, shape)
    deflection = np.where(peak > 0, deflection, 0 * peak)
    return show("δ", deflection, "mm", f"Deflection under the {load} load, from the curvatures")


def _loads(m: Member, main: Member, load: ServiceLoad) -> tuple[Load, Load]:
    """The loads of a pattern, scaled to the main section's moment."""
    beam, loaded = spans.beam_of(m), spans.is_loaded(m)
    full, least = spans.service_loads(m, load)
    known = loaded & (spans.main_moment(beam, full, least) != 0)
    full, least = (Load(np.where(known, each.uniform, 1.0), each.point) for each in (full, least))
    scale = getattr(main, MOMENT_UNDER[load]) / spans.main_moment(beam, full, least)
    return full.times(scale), least.times(scale)


def allowed_deflection(m: Member, span_ratio: Array) -> Array:
    """The span over the code's ratio, or over the member's own `deflection_limit`."""
    return m.span / first_given(m.deflection_limit, span_ratio)


def deflection_needs(m: Member) -> Remarks:
    """For `also_needs`."""
    return [(spans.is_continuous(m), "af_top"), (spans.is_loaded(m) & m.self_weight, "h")]


def deflection_notes(m: Member, *loads: ServiceLoad) -> Remarks:
    """What was assumed in finding the deflection under these loads."""
    by_moment = ~spans.is_loaded(m) & (m.has("m_ser") | m.has("m_sus"))
    no_dead = by_moment & ~m.has("m_dead") & m.has("m_sus") & ("dead" in loads)
    return [
        (by_moment, "the load is taken as uniform"),
        (no_dead, "m_sus is taken as the dead load's moment"),
        *spans.loading_notes(m),
    ]
