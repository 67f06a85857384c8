"""A member with a span, as a beam for the statics: its loads, and its sections either way up."""

from typing import Literal

import numpy as np

from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.section import LAYER_NUMBERS
from frpopt.core.columns.spans import has_loads
from frpopt.core.member import Member
from frpopt.core.shapes import bar_diameter, circle_area
from frpopt.mechanics.statics import Beam, Load

ServiceLoad = Literal["total", "sustained", "dead"]
MOMENT_UNDER: dict[ServiceLoad, str] = {"total": "m_ser", "sustained": "m_sus", "dead": "m_dead"}
TOP_BAR_DEPTH = 300.0
UNIT_WEIGHT = 24e-6


def is_loaded(m: Member) -> Array:
    return has_loads(m) & m.has("span")


def is_cantilever(m: Member) -> Array:
    return m.support == "cantilever"


def is_continuous(m: Member) -> Array:
    return m.support == "continuous"


def beam_of(m: Member) -> Beam:
    spans = np.where(is_continuous(m), np.nan_to_num(m.spans, nan=2), 1).astype(int)
    points = np.where((m.p_dead > 0) | (m.p_live > 0), m.points, 0)
    return Beam(m.span, spans, is_cantilever(m), points, m.point_position)


def own_weight(m: Member) -> Array:
    """For each unit of length, flange included."""
    flanges = ((m.bf, m.hf), (m.bf_tension, m.hf_tension))
    area = m.b * m.h + sum(np.nan_to_num((width - m.b) * depth) for width, depth in flanges)
    return np.where(m.self_weight, first_given(m.unit_weight, UNIT_WEIGHT) * area, 0)


def nominal_loads(m: Member) -> tuple[Load, Load]:
    """The dead and the live load."""
    width = first_given(m.load_width, m.b)

    def load(line: Array, area: Array, point: Array) -> Load:
        return Load(np.nan_to_num(line) + np.nan_to_num(area * width), np.nan_to_num(point))

    dead = load(m.w_dead, m.q_dead, m.p_dead) + Load(own_weight(m))
    return dead, load(m.w_live, m.q_live, m.p_live)


def service_loads(m: Member, load: ServiceLoad) -> tuple[Load, Load]:
    """What the loaded spans of a pattern bear, and what the others do."""
    dead, live = nominal_loads(m)
    share = {"total": 1.0, "sustained": m.sustained_share, "dead": 0.0}[load]
    return dead + live.times(share), dead


def main_moment(beam: Beam, full: Load, least: Load) -> Array:
    """The largest sagging moment, or that at the root of a cantilever."""
    if not np.any(beam.cantilever):
        return beam.sagging(full, least)
    return np.where(beam.cantilever, beam.hogging(full, least), beam.sagging(full, least))


def main_section(m: Member) -> Member:
    """The section of `main_moment`, with any service moments that its loads determine."""
    loaded, section = is_loaded(m), turned_over(m, is_cantilever(m))
    if not np.any(loaded):
        return section
    beam, moments = beam_of(m), {}
    for load, name in MOMENT_UNDER.items():
        if not np.all(m.has(name)):
            computed = np.where(loaded, main_moment(beam, *service_loads(m, load)), np.nan)
            moments[name] = first_given(getattr(m, name), computed)
    return section.replace(**moments)


def turned_over(m: Member, hogging: Array) -> Member:
    """Where `hogging`, the top bars become `af`, and the flange is in tension.

    A cantilever with no `af_top` keeps its bars: they are its tension bars already.
    """
    if not np.any(hogging):
        return m
    swapped = hogging & (m.has("af_top") | ~is_cantilever(m))
    d = first_given(m.d_top, m.d)
    db = first_given(m.db_top, bar_diameter(m.af_top, m.n_top), m.db)
    cover = m.h - m.d_top - db / 2 - np.nan_to_num(m.dbv)
    top: dict[str, Array] = {
        "af": m.af_top,
        "d": d,
        "db": db,
        "n_bars": first_given(m.n_top, m.af_top / circle_area(db)),
        "cover": first_given(cover, m.cover + np.nan_to_num((m.db - db) / 2)),
        "layers": 1,
    }

    listed = [f"{column}{n}" for column in ("af", "d") for n in LAYER_NUMBERS]
    top |= {name: np.nan for name in (*listed, "layer_spacing", "a_s") if name in m.columns}
    changed = {name: np.where(swapped, new, getattr(m, name)) for name, new in top.items()}
    for name in ("bf", "hf"):
        if name in m.columns or f"{name}_tension" in m.columns:
            above, below = getattr(m, name), getattr(m, f"{name}_tension")
            # A cantilever's columns describe it as it works, with the tension face on top.
            changed[name] = np.where(hogging, np.where(is_cantilever(m), np.nan, below), above)
            stretched = np.where(is_cantilever(m), first_given(below, above), above)
            changed[f"{name}_tension"] = np.where(hogging, stretched, below)
    changed["top_bar"] = np.where(hogging, m.top_bar | (changed["d"] > TOP_BAR_DEPTH), m.top_bar)
    return m.replace(**changed)


def loading_notes(m: Member) -> Remarks:
    return [(is_continuous(m) & ~m.has("spans"), "two equal spans are assumed")]
