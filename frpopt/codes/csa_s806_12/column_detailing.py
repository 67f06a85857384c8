"""Bars, ties and spirals of columns (8.4.3.7 to 8.4.3.15)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, show
from frpopt.codes.common import a23_3, columns
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.csa_s806_12 import detailing, materials
from frpopt.codes.csa_s806_12.columns import LEAST_BAR_RATIO, left_to_parent, squash_load
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area, gross_area

GREATEST_BAR_RATIO = 0.08
LEAST_BAR = 15.0
LEAST_SPIRAL = 6.0

COVERAGE = (
    Clause(
        "8.4.3.10",
        "Three bars within triangular ties",
        "not-computable",
        "a column is a rectangle or a circle",
    ),
    Clause(
        "8.4.3.14 (a), (c)",
        "Shape of ties, and ties at joints",
        "not-computable",
        "read from the drawings",
    ),
)


def _is_spiral(m: Member) -> Array:
    return m.ties == "spiral"


def _only_spirals(m: Member) -> Remarks:
    return [(~_is_spiral(m), "the column has ties, not a spiral")]


def _tie_cover(m: Member) -> Array:
    return first_given(m.cover, columns.height(m) - m.d - m.db / 2 - np.nan_to_num(m.dbv))


def cover_needs(m: Member) -> Remarks:
    return [*columns.shape_needs(m), (np.isnan(_tie_cover(m)), "cover")]


def core_side(m: Member, side: Array) -> Array:
    """Between the centrelines of the outer hoop or spiral."""
    return side - 2 * _tie_cover(m) - m.dbv


def has_round_core(m: Member) -> Array:
    return columns.is_circular(m) | _is_spiral(m)


def core_area(m: Member) -> Array:
    round_core = circle_area(core_side(m, columns.least_dimension(m)))
    area = np.where(has_round_core(m), round_core, core_side(m, m.b) * core_side(m, m.h))
    return show("A_c", area, "mm²", "Area of the core")


@check(
    "min-column-bars",
    "8.4.3.7, 8.4.3.8",
    needs=("af",),
    unit="mm²",
    members=COLUMN,
    group="detailing",
)
def min_column_bars(m: Member, f: Factors) -> Outcome:
    """Least area of a column's bars: 1%, or 0.5% with a cut in resistance."""
    area = gross_area(m)
    return Outcome(
        m.af,
        LEAST_BAR_RATIO * area,
        notes=[(m.af < 0.01 * (1 - 1e-9) * area, "under 1%, so 8.4.3.8 cuts the resistance")],
        not_covered=left_to_parent(m),
        also_needs=columns.shape_needs(m),
    )


@check("max-column-bars", "8.4.3.9", needs=("af",), unit="mm²", members=COLUMN, group="detailing")
def max_column_bars(m: Member, f: Factors) -> Outcome:
    """Greatest area of a column's bars, laps included."""
    lapped = m.has("lap_length")
    return Outcome(
        GREATEST_BAR_RATIO * gross_area(m),
        m.af * np.where(lapped, 2, 1),
        notes=[(lapped, "all bars are taken to lap at one level")],
        not_covered=left_to_parent(m),
        also_needs=columns.shape_needs(m),
    )


@check(
    "column-bar-count", "8.4.3.10", needs=("af", "db"), unit="", members=COLUMN, group="detailing"
)
def column_bar_count(m: Member, f: Factors) -> Outcome:
    """Least number of bars: four within ties, six within a spiral."""
    return Outcome(
        columns.bar_count(m), np.where(_is_spiral(m), 6.0, 4.0), not_covered=left_to_parent(m)
    )


@check("column-bar-size", "8.4.3.10", needs=("db",), unit="mm", members=COLUMN, group="detailing")
def column_bar_size(m: Member, f: Factors) -> Outcome:
    """Least diameter of a column's bars."""
    return Outcome(m.db, LEAST_BAR, not_covered=left_to_parent(m))


@clause("8.4.3.14 (b)", "s_max", "mm")
def max_tie_spacing(db: Array, dbv: Array, least_side: Array, bundled: Array, fc: Array) -> Array:
    """Largest spacing of ties."""
    limit = np.minimum(np.minimum(16 * db, 48 * dbv), least_side)
    return np.where(bundled, np.minimum(limit, 300), limit) * np.where(fc > 50, 0.75, 1)


@check(
    "tie-spacing",
    "8.4.3.14",
    needs=("db", "dbv", "s", "fc"),
    unit="mm",
    members=COLUMN,
    group="detailing",
)
def tie_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of a column's ties."""
    return Outcome(
        max_tie_spacing(m.db, m.dbv, columns.least_dimension(m), m.bundle > 1, m.fc),
        columns.tie_pitch(m),
        exempt=[(_is_spiral(m), "a spiral has its own limits")],
        also_needs=columns.shape_needs(m),
    )


@clause("8.4.3.13 (a), 8.4.3.15", "d_bv,min", "mm")
def min_tie_diameter(db: Array, bundled: Array, spiral: Array) -> Array:
    """Least diameter of a tie or a spiral."""
    return np.where(spiral, LEAST_SPIRAL, np.where(bundled | (db > 30), 10, 0.3 * db))


@check(
    "tie-size",
    "8.4.3.13 (a), 8.4.3.15",
    needs=("dbv",),
    unit="mm",
    members=COLUMN,
    group="detailing",
)
def tie_size(m: Member, f: Factors) -> Outcome:
    """Diameter of a column's ties or spiral."""
    least = min_tie_diameter(m.db, m.bundle > 1, _is_spiral(m))
    return Outcome(m.dbv, least, also_needs=[(~_is_spiral(m), "db")])


@check(
    "spiral-pitch",
    "8.4.3.13 (b), (c)",
    needs=("s", "dbv"),
    unit="mm",
    members=COLUMN,
    group="detailing",
)
def spiral_pitch(m: Member, f: Factors) -> Outcome:
    """Pitch of a spiral, and the gap between its turns."""
    pitch = columns.tie_pitch(m)
    limits = {
        "pitch": (core_side(m, columns.least_dimension(m)) / 6, pitch),
        "widest gap": (75.0, pitch - m.dbv),
        "narrowest gap": (pitch - m.dbv, 25.0),
    }
    return replace(governing(limits, _only_spirals(m)), also_needs=cover_needs(m))


@clause("8.4.3.13, 12.7.3.3", "f_Fh", "MPa")
def hoop_stress(ffv: Array, efv: Array, at_bend: Array, phi_f: Array) -> Array:
    """Stress in a confining hoop or spiral; no more than any tested strength of its bends."""
    return np.minimum(np.fmin(phi_f * ffv, at_bend + 0 * ffv), 0.006 * efv)


@clause("Eq. 8-12, 8-13", "ρ_Fs,min")
def min_spiral_ratio(fc: Array, stress: Array, gross: Array, core: Array, load: Array) -> Array:
    """Least volume of a spiral over that of the core; `load` is P / P_o."""
    return fc / stress * np.maximum(gross / core - 1, 0.3) * np.maximum(load, 0.2)


def confinement_index(m: Member, f: Factors) -> Array:
    """The right side of Eq. 8-12, which Eq. 12-4 also holds."""
    fc, gross = materials.design_strength(m.fc), gross_area(m)
    steel = np.nan_to_num(m.a_s)
    concrete = gross - np.nan_to_num(m.af) - steel
    nominal = squash_load(fc, concrete, 1.0) + np.where(steel > 0, steel * m.fy, 0)
    load = show("P / P_o", first_given(m.n_ser, m.n_ed) / nominal, "", "Level of the axial load")
    stress = hoop_stress(m.ffv, m.efv, m.ffb, f.of_stirrups().phi_f)
    return min_spiral_ratio(fc, stress, gross, core_area(m), load)


def confinement_needs(m: Member) -> Remarks:
    return [*cover_needs(m), (~(m.a_s > 0), "af"), (m.a_s > 0, "fy")]


def confinement_notes(m: Member) -> Remarks:
    return [(m.has("n_ed") & ~m.has("n_ser"), "no n_ser: n_ed stands for the specified load")]


CONFINEMENT_NEEDS = ("fc", "s", "dbv", "ffv", "efv")


@check(
    "spiral-ratio",
    "8.4.3.13 (d)",
    needs=CONFINEMENT_NEEDS,
    unit="",
    members=COLUMN,
    group="detailing",
)
def spiral_ratio(m: Member, f: Factors) -> Outcome:
    """Volume of a spiral over that of its core."""
    turn = np.where(m.s > 0, m.afv_s / m.legs, 0)
    return Outcome(
        4 * turn / core_side(m, columns.least_dimension(m)),
        confinement_index(m, f),
        notes=confinement_notes(m),
        exempt=_only_spirals(m),
        also_needs=confinement_needs(m),
    )


@check("cover", "8.2.3", needs=("db",), unit="mm", members=COLUMN, group="detailing")
def column_cover(m: Member, f: Factors) -> Outcome:
    """Clear cover to a column's bars and ties."""
    outcome = detailing.cover.compute(m.replace(cover=_tie_cover(m), h=columns.height(m)), f)
    return replace(outcome, also_needs=[*outcome.also_needs, (np.isnan(_tie_cover(m)), "cover")])


@check(
    "bar-spacing",
    "8.2.4",
    needs=("af", "db"),
    unit="mm",
    members=COLUMN,
    group="detailing",
    standing="parent",
)
def column_bar_spacing(m: Member, f: Factors) -> Outcome:
    """Clear distance between a column's bars."""
    size = materials.bundle_size(m)
    count, inset = np.ceil(columns.bar_count(m) / size), columns.bar_inset(m)
    db, along_h = detailing.bundle_diameter(m.db, size), np.maximum(count // 4, 1)
    along_b = np.maximum(np.ceil(count / 2) - along_h, 1)
    on_faces = np.minimum((m.h - 2 * inset) / along_h, (m.b - 2 * inset) / along_b)
    centres = first_given((m.diameter - 2 * inset) * np.sin(np.pi / count), on_faces)
    return Outcome(centres - db, a23_3.min_clear_gap(db, m.aggregate), also_needs=cover_needs(m))
