"""The hoops at the ends of beams and columns: their spacing, reach and area."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import clause
from frpopt.codes.common import columns as layout
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.csa_s806_12 import column_detailing
from frpopt.codes.csa_s806_12.column_detailing import core_side
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.csa_s806_12.seismic.frames import BEAM, HIGH_HAZARD, seismic_check
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import bar_diameter

FIRST_HOOP = 50.0
COLUMN_HOOP_SPACING = 150.0


def _end_spacing(m: Member) -> Array:
    return first_given(m.s_end, layout.tie_pitch(m))


def _hoop_needs(m: Member) -> Remarks:
    return [(~m.has("s_end"), "s")]


@clause("12.7.2.3, 12.7.4.4", "s_max", "mm")
def beam_hoop_spacing(d: Array, db: Array, dbv: Array) -> Array:
    """Largest spacing of the hoops at a beam's ends."""
    return np.minimum(np.minimum(d / 4, 8 * db), np.minimum(24 * dbv, 300))


@seismic_check("seismic-hoop-spacing", "12.7.2.3, 12.7.4.4", BEAM, ("d", "db", "dbv"))
def beam_hoops(m: Member, f: Factors) -> Outcome:
    """Spacing of the hoops at a beam's ends, and the place of the first."""
    smallest = np.fmin(m.db, first_given(m.db_top, bar_diameter(m.af_top, m.n_top)))
    limits = {
        "spacing": (beam_hoop_spacing(m.d, smallest, m.dbv), _end_spacing(m)),
        "first hoop": (FIRST_HOOP, m.first_hoop),
    }
    notes = [(~m.has("first_hoop"), "no first_hoop: it must be within 50 mm of the support")]
    return replace(governing(limits), notes=notes, also_needs=_hoop_needs(m))


@clause("12.7.3.4", "s_max", "mm")
def column_hoop_spacing(least_side: Array, db: Array) -> Array:
    """Largest spacing of the hoops at a column's ends."""
    return np.minimum(np.minimum(least_side / 4, 6 * db), COLUMN_HOOP_SPACING)


@seismic_check("seismic-hoop-spacing", "12.7.3.4, 12.7.3.6, 12.7.5.4", COLUMN, ("db", "s"))
def column_hoops(m: Member, f: Factors) -> Outcome:
    """Spacing of a column's hoops, at its ends and between them."""
    limits = {
        "ends": (column_hoop_spacing(layout.least_dimension(m), m.db), _end_spacing(m)),
        "middle": (COLUMN_HOOP_SPACING, layout.tie_pitch(m)),
    }
    return replace(governing(limits), also_needs=layout.shape_needs(m))


def _uniform_hoops(m: Member) -> Remarks:
    return [
        (~m.has("s_end") | (m.s_end >= layout.tie_pitch(m)), "the hoops are no closer at the ends")
    ]


@seismic_check("seismic-end-zone", "12.7.2.2, 12.7.4.3", BEAM, ("d", "end_zone"))
def beam_end_zone(m: Member, f: Factors) -> Outcome:
    """Length of a beam's ends that has the closer hoops: twice its effective depth."""
    return Outcome(m.end_zone, 2 * m.d, exempt=_uniform_hoops(m))


@clause("12.7.3.5, 12.7.3.7, 12.7.5.3, 12.7.5.5", "l_o", "mm")
def confined_length(depth: Array, length: Array, rigid_end: Array) -> Array:
    """Length confined at each end; beside a rigid member the two zones meet."""
    return np.maximum(np.maximum(depth, length / np.where(rigid_end, 2, 6)), 450)


@seismic_check("seismic-end-zone", "12.7.3.5, 12.7.5.3", COLUMN, ("length", "end_zone"))
def column_end_zone(m: Member, f: Factors) -> Outcome:
    """Length of a column's ends that has the closer hoops."""
    least = confined_length(layout.largest_dimension(m), m.length, m.rigid_end)
    return Outcome(m.end_zone, least, exempt=_uniform_hoops(m), also_needs=layout.shape_needs(m))


@clause("12.7.3.3, 12.7.5.2", "δ")
def drift_ratio(severe: Array, design_drift: Array) -> Array:
    """Drift that the hoops must allow: more in a ductile frame, or under a high hazard."""
    return np.fmax(np.where(severe, 0.04, 0.025), design_drift)


@clause("Eq. 12-5", "k_c")
def hoop_efficiency(core: Array, s: Array, leg_spacing: Array, circular: Array) -> Array:
    """Efficiency of straight hoops, no more than that of round ones."""
    return np.where(circular, 1, np.minimum(0.15 * core / np.sqrt(s * leg_spacing), 1))


@clause("Eq. 12-4", "A_sh", "mm²")
def confining_area(s: Array, core: Array, index: Array, drift: Array, efficiency: Array) -> Array:
    """Area of the legs of one set of hoops; `index` is the right side of Eq. 8-12."""
    return 14 * s * core * index * drift / np.sqrt(efficiency)


@seismic_check(
    "seismic-confinement", "12.7.3.3, 12.7.5.2", COLUMN, column_detailing.CONFINEMENT_NEEDS, "mm²"
)
def seismic_confinement(m: Member, f: Factors) -> Outcome:
    """Area of the hoops at a column's ends, across its longer side."""
    circular, s = column_detailing.has_round_core(m), first_given(m.s_end, m.s)
    core = core_side(m, np.where(circular, layout.least_dimension(m), layout.largest_dimension(m)))
    legs_apart = first_given(m.leg_spacing, core / np.maximum(m.legs - 1, 1))
    severe = (m.seismic_hazard > HIGH_HAZARD) | (m.ductility_class == "ductile")
    drift, efficiency = (
        drift_ratio(severe, m.design_drift),
        hoop_efficiency(core, s, legs_apart, circular),
    )
    index = column_detailing.confinement_index(m, f)
    return Outcome(
        np.where(m.s > 0, m.afv_s * m.s, 0),
        confining_area(np.maximum(s, 1), core, index, drift, efficiency),
        notes=column_detailing.confinement_notes(m),
        also_needs=column_detailing.confinement_needs(m),
    )
