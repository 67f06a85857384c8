"""A wrapped column: what its jacket confines, and its resistance to an axial force."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import recording, show
from frpopt.codes.common import bonded, columns, strengthened
from frpopt.codes.common.bonded import Wrap
from frpopt.codes.common.scope import axial_tension
from frpopt.codes.common.strengthened import SECOND_ORDER, SHORT, SLENDER
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area


def as_masonry(m: Member) -> Member:
    """The member with the strength of its masonry in the place of the concrete's."""
    return m.replace(fc=m.fm)


def confines(frp: Wrap) -> Array:
    return frp.present & frp.full & (frp.angle >= bonded.MIN_HOOP_ANGLE)


def thickness(frp: Wrap) -> Array:
    """Of a closed jacket, with any strips smeared over their spacing."""
    return np.where(confines(frp), frp.mean_thickness, 0)


def aspect_ratio(m: Member) -> Array:
    return columns.largest_dimension(m) / columns.least_dimension(m)


def slenderness(m: Member) -> Array:
    """The effective height over the least radius of gyration."""
    return strengthened.slenderness(m, columns.least_dimension(m))


def needs(m: Member, frp: Wrap) -> Remarks:
    return [*columns.shape_needs(m), *frp.needs]


def notes(frp: Wrap) -> Remarks:
    return [
        *frp.notes,
        (frp.present & ~frp.full, "an open wrap confines nothing"),
        (frp.present & frp.full & ~confines(frp), "fibres under 75° to the axis confine nothing"),
    ]


def beyond_scope(m: Member, frp: Wrap, max_aspect: float) -> Remarks:
    closed = confines(frp)
    return [
        (closed & (aspect_ratio(m) > max_aspect), f"the sides' ratio is over {max_aspect:g}"),
        (closed & frp.in_strips, "the rule is for a continuous jacket; the strips are smeared"),
        *bonded.sharp_corners(m, closed),
    ]


def _nearly_concentric(m: Member, eccentricity: Array) -> Array:
    """Within the eccentricity for which the parent codes cap the axial resistance."""
    return eccentricity <= np.where(m.ties == "spiral", 0.05, 0.10) * columns.height(m)


def axial_outcome(
    m: Member,
    confined: Outcome,
    unconfined: Array,
    concentric: Callable[[Array], Array],
    eccentric: Callable[[Array], Array],
) -> Outcome:
    """`concentric` takes a strength, and `eccentric` an eccentricity; it knows of no jacket."""
    closed, bent = confines(bonded.wrap(m)), m.eccentricity > 0
    counted = closed & _nearly_concentric(m, m.eccentricity)
    capacity = concentric(np.maximum(confined.capacity, unconfined))
    if np.any(bent):
        with recording(None):
            gain = np.where(counted, capacity / concentric(unconfined), 1)
        bare = eccentric(np.where(bent, m.eccentricity, columns.height(m)))
        show("P_e", bare, "kN", "Design resistance at the eccentricity, with no confinement")
        show("k_j", gain, "", "The jacket's gain under a concentric force; 1 where not counted")
        capacity = np.where(bent, np.minimum(capacity, gain * bare), capacity)
        show("P", capacity, "kN", "The lesser of k_j × P_e and the cap")
    ratio = slenderness(m)
    section_needs = strengthened.section_needs(m, bonded.sheet(m))
    return Outcome(
        capacity,
        m.n_ed,
        notes=[
            *confined.notes,
            *strengthened.layout_notes(m, bent),
            (bent & closed & ~counted, "at this eccentricity the confinement is not counted"),
            ((ratio > SHORT) & (ratio <= SLENDER), "no second-order moment is added"),
        ],
        out_of_scope=[
            *confined.out_of_scope,
            (ratio > SLENDER, SECOND_ORDER),
        ],
        not_covered=[*axial_tension(m), *strengthened.biaxial(m)],
        also_needs=[
            *confined.also_needs,
            *((where & bent, name) for where, name in section_needs),
            (m.a_s > 0, "fy"),
            (m.m_ed > 0, "eccentricity"),
        ],
    )


def leave_small_moments(m: Member, flexure: Outcome) -> Outcome:
    """Bending ignores the jacket, so it must not fail a load that the axial check allows."""
    small = confines(bonded.wrap(m)) & (m.n_ed > 0) & _nearly_concentric(m, m.m_ed / m.n_ed)
    return replace(flexure, exempt=[(small, "so small a moment is covered by the axial check")])


def steel_force(m: Member) -> Array:
    """The yield force of all the bars."""
    return np.where(m.a_s > 0, m.a_s * m.fy, 0)


def net_area(m: Member) -> Array:
    return gross_area(m) - np.nan_to_num(m.a_s)


def as_web(m: Member) -> Member:
    """For shear, a circle is a web as wide as its diameter, with d at 0.8 of it."""
    if not np.any(m.has("diameter")):
        return m
    b, d = first_given(m.diameter, m.b), first_given(0.8 * m.diameter, m.d)
    return m.replace(b=b, h=columns.height(m), d=d)


def web_needs(m: Member) -> Remarks:
    return [*columns.shape_needs(m), (~m.has("diameter"), "d")]
