"""Beams and columns of new frames that resist earthquakes (12.7).

`seismic_hazard` marks a member with FRP bars, and `ductility_class` one with steel bars.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from frpopt.codes.check import Check, Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, show
from frpopt.codes.common import columns as layout
from frpopt.codes.common.bars import FLEXURE_NEEDS
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.common.spans import is_loaded, turned_over
from frpopt.codes.csa_s806_12 import column_detailing, columns, flexure, shear
from frpopt.codes.csa_s806_12.column_detailing import core_side
from frpopt.codes.csa_s806_12.column_shear import as_web
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import bar_diameter

BEAM = ("beam",)
MARKS = ("seismic_hazard", "ductility_class")
HIGH_HAZARD = 0.75
FIRST_HOOP = 50.0
COLUMN_HOOP_SPACING = 150.0
_NOMINAL = {"phi_c": 1.0, "phi_f": 1.0}

Compute = Callable[[Member, Factors], Outcome]

COVERAGE = (
    Clause(
        "12.7.1.1, 12.7.1.2",
        "Members of a seismic frame",
        "input",
        "marked by seismic_hazard, or with steel bars by ductility_class",
    ),
    Clause(
        "12.7.2.1, 12.7.2.4, 12.7.2.5, 12.7.3.1, 12.7.3.2, 12.7.3.8, 12.7.3.9",
        "Steel bars, and the design shear of members that have them",
        "not-computable",
        "left to CSA A23.3",
    ),
    Clause(
        "12.7.2.2 (b), 12.7.4.3 (b)",
        "Hoops at hinges within a span",
        "not-computable",
        "read from the drawings",
    ),
    Clause(
        "12.7.3.7, 12.7.5.5",
        "Hoops that run on into walls and footings",
        "not-computable",
        "read from the drawings",
    ),
    Clause(
        "12.7.5.1",
        "Cap on a column's design forces",
        "input",
        "where the load combinations ask less than the beams, give that sum as m_beams",
    ),
    Clause("12.7.4.6, 12.7.5.7", "Shear resistance", remark="that of 8.4.4"),
)


def _seismic(
    name: str,
    reference: str,
    members: Sequence[str],
    needs: Sequence[str],
    unit: str = "mm",
    group: str = "detailing",
) -> Callable[[Compute], Check]:
    """A check that is listed only for marked members, and asks nothing of the others."""

    def make(compute: Compute) -> Check:
        def if_marked(m: Member, f: Factors) -> Outcome:
            outcome = compute(m, f)
            unmarked = (~columns.is_seismic(m), "no seismic_hazard or ductility_class")
            return replace(outcome, exempt=[unmarked, *outcome.exempt])

        made = check(
            name, reference, needs=needs, unit=unit, members=members, group=group, when_given=MARKS
        )
        return replace(made(compute), compute=if_marked)

    return make


def _steel_bars(m: Member) -> Remarks:
    return [(columns.steel_only(m), "12.7 leaves this to A23.3 where the bars are steel")]


@clause("12.7.1.3, 12.7.1.4", "f'_c,max", "MPa")
def strongest_concrete(density_factor: Array) -> Array:
    """Greatest strength of the concrete of a seismic frame."""
    return np.where(density_factor < 1, 30.0, 80.0)


@_seismic("seismic-concrete", "12.7.1.3, 12.7.1.4", (*BEAM, *COLUMN), ("fc",), "MPa")
def seismic_concrete(m: Member, f: Factors) -> Outcome:
    """Specified strength of the concrete."""
    return Outcome(strongest_concrete(m.density_factor), m.fc)


def _end_spacing(m: Member) -> Array:
    return first_given(m.s_end, layout.tie_pitch(m))


def _hoop_needs(m: Member) -> Remarks:
    return [(~m.has("s_end"), "s")]


@clause("12.7.2.3, 12.7.4.4", "s_max", "mm")
def beam_hoop_spacing(d: Array, db: Array, dbv: Array) -> Array:
    """Largest spacing of the hoops at a beam's ends."""
    return np.minimum(np.minimum(d / 4, 8 * db), np.minimum(24 * dbv, 300))


@_seismic("seismic-hoop-spacing", "12.7.2.3, 12.7.4.4", BEAM, ("d", "db", "dbv"))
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


@_seismic("seismic-hoop-spacing", "12.7.3.4, 12.7.3.6, 12.7.5.4", COLUMN, ("db", "s"))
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


@_seismic("seismic-end-zone", "12.7.2.2, 12.7.4.3", BEAM, ("d", "end_zone"))
def beam_end_zone(m: Member, f: Factors) -> Outcome:
    """Length of a beam's ends that has the closer hoops: twice its effective depth."""
    return Outcome(m.end_zone, 2 * m.d, exempt=_uniform_hoops(m))


@clause("12.7.3.5, 12.7.3.7, 12.7.5.3, 12.7.5.5", "l_o", "mm")
def confined_length(depth: Array, length: Array, rigid_end: Array) -> Array:
    """Length confined at each end; beside a rigid member the two zones meet."""
    return np.maximum(np.maximum(depth, length / np.where(rigid_end, 2, 6)), 450)


@_seismic("seismic-end-zone", "12.7.3.5, 12.7.5.3", COLUMN, ("length", "end_zone"))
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


@_seismic(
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


def _moment(m: Member, f: Factors, share: Array = 1.0) -> Array:
    """Resistance with a share of the bars."""
    moment = (
        flexure.bending_alone(m.replace(af=m.af * np.maximum(share, 1e-6)), f).ultimate().moment
    )
    return np.where(share == 0, 0, moment)


def _at_joint(m: Member, f: Factors) -> tuple[Array, Array]:
    sagging = _moment(m, f, first_given(m.support_share, 1.0))
    hogging = _moment(turned_over(m, np.True_), f)
    show("M⁺", sagging, "kN·m", "Sagging resistance at the joint")
    return sagging, show("M⁻", hogging, "kN·m", "Hogging resistance at the joint")


_FRAME_BEAM_NEEDS = (*FLEXURE_NEEDS, "af_top", "span")


def _frame_beams_only(m: Member) -> Remarks:
    return [(m.support == "cantilever", "a cantilever is no part of a frame")]


@_seismic(
    "seismic-moments", "12.7.4.1, 12.7.4.2", BEAM, (*_FRAME_BEAM_NEEDS, "seismic_hazard"), "kN·m"
)
def seismic_moments(m: Member, f: Factors) -> Outcome:
    """Resistance to a reversal of moment, at the joint and along the span."""
    (sagging, hogging), high = _at_joint(m, f), m.seismic_hazard > HIGH_HAZARD
    top = _moment(turned_over(m, np.True_), f, first_given(m.top_share, 1.0))
    limits = {
        "joint": (sagging, hogging / np.where(high, 2, 3)),
        "span": (np.minimum(sagging, top), np.maximum(sagging, hogging) / np.where(high, 4, 5)),
    }
    notes = [
        (~m.has("support_share"), "no support_share: all bottom bars reach the joint"),
        (~m.has("top_share"), "no top_share: all top bars run the whole span"),
    ]
    return replace(governing(limits, _frame_beams_only(m)), notes=notes, not_covered=_steel_bars(m))


@clause("12.7.4.5, 12.7.5.6", "V_f,min", "kN")
def seismic_shear(moments: Array, length: Array, gravity: Array, factored: Array) -> Array:
    """Shear when both ends reach their nominal moments, or the factored shear if that is less."""
    hinged = moments / length + gravity
    return np.fmin(hinged, factored + 0 * hinged)


def _under(m: Member, demand: Array, moment: Array, d: Array) -> Member:
    """The member under that shear, at the end with that moment, and with no arching."""
    s = first_given(m.s_end, m.s)
    afv_s = np.where(m.afv_s * s > 0, m.afv_s * first_given(m.s / s, 1.0), m.afv_s)
    return m.replace(
        v_ed=demand, a_d=moment / (demand * d), afv_s=afv_s, indirect_support=True, t_ed=np.nan
    )


@_seismic("seismic-shear", "12.7.4.5", BEAM, (*_FRAME_BEAM_NEEDS, "v_gravity"), "kN", "strength")
def beam_seismic_shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance at a beam's hogging end, against the shear from its end moments."""
    sagging, hogging = _at_joint(m, Factors(_NOMINAL, m))
    factored = np.where(is_loaded(m), np.nan, m.v_ed)  # span loads hold no earthquake
    demand = seismic_shear(sagging + hogging, m.clear_span, m.v_gravity, factored)
    top = turned_over(m, np.True_)
    end = _under(top, demand, hogging, top.d)
    return Outcome(
        shear.shear.compute(end, f).capacity,
        demand,
        exempt=_frame_beams_only(m),
        not_covered=_steel_bars(m),
        also_needs=[(np.True_, "clear_span"), *shear.stirrup_needs(m)],
    )


_FRAME_COLUMN_NEEDS = (*layout.COLUMN_NEEDS, "n_ed")


@_seismic("seismic-shear", "12.7.5.6", COLUMN, (*_FRAME_COLUMN_NEEDS, "length"), "kN", "strength")
def column_seismic_shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance at a column's end, against the shear from its end moments."""
    moment = columns.under_axial(m, Factors(_NOMINAL, m), 1.0).moment  # 8.4.3.8 cuts no nominal
    demand, web = seismic_shear(2 * moment, m.length, 0.0, m.v_ed), as_web(m)
    return Outcome(
        shear.shear.compute(_under(web, demand, demand * m.length / 2, web.d), f).capacity,
        demand,
        notes=layout.layout_notes(m),
        not_covered=_steel_bars(m),
        also_needs=[*layout.shape_needs(m), *shear.stirrup_needs(m)],
    )


@_seismic("strong-column", "12.7.5.1", COLUMN, _FRAME_COLUMN_NEEDS, "kN·m", "strength")
def strong_column(m: Member, f: Factors) -> Outcome:
    """Factored resistance of the columns at a joint, against the nominal one of its beams."""
    return Outcome(
        m.joint_columns * columns.under_axial(m, f, columns.reduction(m)).moment,
        m.m_beams,
        notes=layout.layout_notes(m),
        not_covered=_steel_bars(m),
        also_needs=layout.shape_needs(m),
    )
