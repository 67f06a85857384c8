"""What the moments at plastic hinges ask of the members: reversal, shear and strong columns."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks
from frpopt.codes.clause import clause, show
from frpopt.codes.common import columns as layout
from frpopt.codes.common.bars import FLEXURE_NEEDS
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.common.spans import is_loaded, turned_over
from frpopt.codes.csa_s806_12 import columns, flexure, shear
from frpopt.codes.csa_s806_12.column_shear import as_web
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.csa_s806_12.seismic.frames import BEAM, HIGH_HAZARD, seismic_check
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member

_NOMINAL = {"phi_c": 1.0, "phi_f": 1.0}
_FRAME_BEAM_NEEDS = (*FLEXURE_NEEDS, "af_top", "span")
_FRAME_COLUMN_NEEDS = (*layout.COLUMN_NEEDS, "n_ed")


def _steel_bars(m: Member) -> Remarks:
    return [(columns.steel_only(m), "12.7 leaves this to A23.3 where the bars are steel")]


def _resistance(m: Member, f: Factors, share: Array = 1.0) -> Array:
    """Resistance with a share of the bars."""
    moment = (
        flexure.bending_alone(m.replace(af=m.af * np.maximum(share, 1e-6)), f).ultimate().moment
    )
    return np.where(share == 0, 0, moment)


def _at_joint(m: Member, f: Factors) -> tuple[Array, Array]:
    sagging = _resistance(m, f, first_given(m.support_share, 1.0))
    hogging = _resistance(turned_over(m, np.True_), f)
    show("M⁺", sagging, "kN·m", "Sagging resistance at the joint")
    return sagging, show("M⁻", hogging, "kN·m", "Hogging resistance at the joint")


def _frame_beams_only(m: Member) -> Remarks:
    return [(m.support == "cantilever", "a cantilever is no part of a frame")]


@seismic_check(
    "seismic-moments", "12.7.4.1, 12.7.4.2", BEAM, (*_FRAME_BEAM_NEEDS, "seismic_hazard"), "kN·m"
)
def seismic_moments(m: Member, f: Factors) -> Outcome:
    """Resistance to a reversal of moment, at the joint and along the span."""
    (sagging, hogging), high = _at_joint(m, f), m.seismic_hazard > HIGH_HAZARD
    top = _resistance(turned_over(m, np.True_), f, first_given(m.top_share, 1.0))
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


@seismic_check(
    "seismic-shear", "12.7.4.5", BEAM, (*_FRAME_BEAM_NEEDS, "v_gravity"), "kN", "strength"
)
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


@seismic_check(
    "seismic-shear", "12.7.5.6", COLUMN, (*_FRAME_COLUMN_NEEDS, "length"), "kN", "strength"
)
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


@seismic_check("strong-column", "12.7.5.1", COLUMN, _FRAME_COLUMN_NEEDS, "kN·m", "strength")
def strong_column(m: Member, f: Factors) -> Outcome:
    """Factored resistance of the columns at a joint, against the nominal one of its beams."""
    return Outcome(
        m.joint_columns * columns.under_axial(m, f, columns.reduction(m)).moment,
        m.m_beams,
        notes=layout.layout_notes(m),
        not_covered=_steel_bars(m),
        also_needs=layout.shape_needs(m),
    )
