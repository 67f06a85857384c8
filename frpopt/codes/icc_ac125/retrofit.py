"""Ductility (7.3.2.4) and lap splices (7.3.2.5) of jacketed columns."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common import aci318, bonded, columns, jackets
from frpopt.codes.common.detailing import bar_cover
from frpopt.codes.factors import Factors
from frpopt.codes.icc_ac125 import confinement
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area

MAX_ASPECT = 1.5
SLENDER_SHEAR_SPAN = 3.0


@clause("7.3.2.4", "ρ_sj")
def jacket_ratio(thickness: Array, b: Array, h: Array) -> Array:
    """Volume of a jacket over that of its column; a circle has its diameter for both sides."""
    return 2 * thickness * (b + h) / (b * h)


@clause("7.3.2.4, Eq. 11 and 12", "ε_cu")
def hinge_strain(circular: Array, ratio: Array, ffu: Array, ef: Array, fcc: Array) -> Array:
    """Ultimate compressive strain of a jacketed section."""
    return 0.004 + np.where(circular, 2.5, 1.25) * ratio * ffu * (ffu / ef) / fcc


@clause("7.3.2.5, Eq. 13", "ρ_sj,min")
def clamping_ratio(bar_force: Array, perimeter: Array, lap: Array, stress: Array) -> Array:
    """Least volume of jacket that clamps a lap splice."""
    return 1.4 * bar_force / (perimeter * lap * stress)


@clause("7.3.2.5, Eq. 14 and 15", "p", "mm")
def crack_perimeter(core: Array, bars: Array, db: Array, cover: Array) -> Array:
    """Perimeter of the crack around a spliced bar."""
    return np.minimum(np.pi * core / (2 * bars) + 2 * (db + cover), 2 * np.sqrt(2) * (cover + db))


@clause("7.3.2.5", "f_j", "MPa")
def clamping_stress(ef: Array, ffu: Array) -> Array:
    """Stress of a jacket over a splice."""
    return np.minimum(0.0015 * ef, 0.75 * ffu)


@clause("7.3.2.5, Eq. 16", "l_s,min", "mm")
def min_lap_length(db: Array, fy: Array, fc: Array) -> Array:
    """Shortest splice that a jacket can clamp."""
    return 0.3 * db * fy / np.sqrt(fc)


@check("ductility", "7.3.2.4", needs=("fc",), unit="", members=bonded.COLUMN)
def ductility(m: Member, f: Factors) -> Outcome:
    """Ultimate compressive strain of a column, against the strain that its hinge needs."""
    frp, circular = bonded.wrap(m), columns.is_circular(m)
    closed, short = jackets.confines(frp), columns.least_dimension(m)
    ratio = jacket_ratio(jackets.thickness(frp), short, columns.largest_dimension(m))
    strain = hinge_strain(circular, ratio, m.ffu, m.ef, confinement.confine(m, f, frp).strength)
    shear_span = first_given(m.a_d * m.d, m.m_ed / m.v_ed)
    slender = closed & ~circular & (shear_span >= SLENDER_SHEAR_SPAN * short)
    unknown = closed & ~circular & np.isnan(shear_span)
    # A verdict must not rest on a gain that a slender column would lose.
    to_know = [(unknown & m.has("strain_demand"), name) for name in ("a_d", "d")]
    return Outcome(
        np.where(closed & ~slender, strain, aci318.CRUSHING_STRAIN),
        m.strain_demand,
        notes=[
            *jackets.notes(frp),
            (slender, "M/(V·B) is 3 or more: the jacket is not counted"),
            (unknown, "M/(V·B) is taken as under 3"),
        ],
        out_of_scope=jackets.beyond_scope(m, frp, MAX_ASPECT),
        also_needs=[*jackets.needs(m, frp), *to_know],
    )


def _not_circular(m: Member) -> Remarks:
    return [(~columns.is_circular(m), "AC125 has no rule for splices in rectangular columns")]


@check(
    "lap-splice",
    "7.3.2.5",
    needs=("lap_length", "n_bars", "db", "cover", "fy"),
    unit="",
    members=bonded.COLUMN,
    when_given=("lap_length",),
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """Volume of jacket over the lap splices of a circular column."""
    frp, cover = bonded.wrap(m), bar_cover(m)
    perimeter = crack_perimeter(m.diameter - 2 * cover - m.db, m.n_bars, m.db, cover)
    force = circle_area(m.db) * first_given(m.lap_stress, m.fy)
    return Outcome(
        jacket_ratio(jackets.thickness(frp), m.diameter, m.diameter),
        clamping_ratio(force, perimeter, m.lap_length, clamping_stress(m.ef, m.ffu)),
        notes=[*jackets.notes(frp), (~m.has("lap_stress"), "no lap_stress: fy is assumed")],
        out_of_scope=jackets.beyond_scope(m, frp, MAX_ASPECT),
        not_covered=_not_circular(m),
        also_needs=[*frp.needs, *bonded.material_needs(~frp.present)],
    )


@check(
    "lap-length",
    "7.3.2.5",
    needs=("lap_length", "db", "fy", "fc"),
    unit="mm",
    members=bonded.COLUMN,
    group="detailing",
    when_given=("lap_length",),
)
def lap_length(m: Member, f: Factors) -> Outcome:
    """Length of a lap splice under a jacket."""
    return Outcome(m.lap_length, min_lap_length(m.db, m.fy, m.fc), not_covered=_not_circular(m))
