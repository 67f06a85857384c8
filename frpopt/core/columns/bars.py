"""FRP bars and stirrups"""

from typing import Any

import numpy as np

from frpopt.core.arrays import Array, first_given
from frpopt.core.column import Column, Impossible
from frpopt.core.columns.section import LAYER_NUMBERS, listed_area, listed_centroid
from frpopt.core.shapes import area_under_rho, bar_diameter, circle_area

FIBRES = {
    "glass": ("gfrp", "g", "e-glass"),
    "carbon": ("cfrp", "c", "cfcc"),
    "aramid": ("afrp", "a", "kevlar"),
    "basalt": ("bfrp", "b"),
}
STRENGTH = (20, 10_000)
MODULUS = (2000, 1_000_000)
AREA = (1, 5e6)
AGREEMENT = 0.03
"""Two ways of giving one quantity may differ by this much, from rounding."""


def _area_from_ratio(m: Any) -> Array:
    return m.rho * area_under_rho(m)


def _differ(one: Array, other: Array) -> Array:
    return np.abs(one - other) > AGREEMENT * np.abs(other)


def _outer_depth(m: Any) -> Array:
    even = m.d + np.where(m.layers > 1, (m.layers - 1) / 2 * m.layer_spacing, 0)
    return np.fmax.reduce(np.broadcast_arrays(even, m.d1, m.d2, m.d3, m.d4))


COLUMNS = (
    Column(
        "fibre",
        "text",
        "fibre of the FRP",
        choices=FIBRES,
        aliases=("fiber", "frp type", "fibre type", "fiber type", "type of frp"),
    ),
    Column(
        "ffu", "MPa", "strength of the FRP, before any factor", STRENGTH, aliases=("ffk", "ffrpu")
    ),
    Column("ef", "MPa", "modulus of the FRP", MODULUS, aliases=("efrp",)),
    Column(
        "af",
        "mm²",
        "area of the tension bars, all layers; in a column, of all bars",
        AREA,
        aliases=("afrp",),
        derive=lambda m: first_given(
            listed_area(m), _area_from_ratio(m), m.n_bars * circle_area(m.db)
        ),
    ),
    Column(
        "rho",
        "",
        "af / (b d); in a column or wall, all bars over the gross area",
        (5e-5, 0.12),
        aliases=("rho_f", "rho_frp", "ρ", "ρf", "reinforcement ratio"),
        stands_for="af",
    ),
    Column("n_bars", "", "number of bars that make up af", (1, 1000)),
    Column(
        "db",
        "mm",
        "diameter of a bar",
        (2, 80),
        aliases=("bar diameter",),
        derive=lambda m: bar_diameter(m.af, m.n_bars),
    ),
    Column("layers", "", "number of equal layers, centred on d", (1, 6), default=1, whole=True),
    Column("layer_spacing", "mm", "distance between those layers, centre to centre", (5, 1000)),
    *(
        column
        for n in LAYER_NUMBERS
        for column in (
            Column(f"af{n}", "mm²", f"area of layer {n}, where the layers differ", (0, 5e6)),
            Column(f"d{n}", "mm", f"depth of layer {n}", (5, 50_000)),
        )
    ),
    Column(
        "cover",
        "mm",
        "clear cover to the outermost bar or stirrup",
        (5, 300),
        derive=lambda m: m.h - _outer_depth(m) - m.db / 2 - np.nan_to_num(m.dbv),
    ),
    Column("embedment", "mm", "length of bar beyond the section of peak stress", (10, 100_000)),
    Column("top_bar", "flag", "over 300 mm of concrete is cast below the bars", default=False),
    Column("curtailed", "flag", "over half of the bottom bars stop short", default=False),
    Column("afv", "mm²", "area of all legs of an FRP stirrup", (0, 1e5), stands_for="afv_s"),
    Column(
        "s", "mm", "spacing of stirrups, ties or a spiral", (0, 5000), aliases=("stirrup spacing",)
    ),
    Column("rho_v", "", "afv / (b s)", (0, 0.06), aliases=("rho_fv", "ρv"), stands_for="afv_s"),
    Column("dbv", "mm", "diameter of a stirrup or tie", (2, 50)),
    Column("legs", "", "number of legs of a stirrup", (1, 40), default=2, whole=True),
    Column(
        "afv_s",
        "mm²/mm",
        "area of FRP stirrups for each unit of length, afv / s; 0 for none",
        (0, 500),
        default=0.0,
        derive=lambda m: first_given(
            np.where(m.afv == 0, 0, m.afv / m.s),
            m.rho_v * m.b,
            np.where(m.asv_s > 0, np.nan, m.legs * circle_area(m.dbv) / m.s),
        ),
    ),
    Column("ffv", "MPa", "straight-bar strength of the stirrups", STRENGTH),
    Column("efv", "MPa", "modulus of the stirrups", MODULUS),
    Column(
        "stirrup_fibre",
        "text",
        "fibre of the stirrups; that of the bars unless given",
        choices=FIBRES,
        derive=lambda m: m.fibre,
    ),
    Column("bend_ratio", "", "radius of a stirrup's bend over its diameter", (0.5, 50)),
    Column("ffb", "MPa", "tested strength of a stirrup at its bend", STRENGTH),
)

IMPOSSIBLE = (
    Impossible("rho", "af and rho disagree", lambda m: _differ(_area_from_ratio(m), m.af)),
    Impossible("af", "af is not the sum of the layers", lambda m: _differ(listed_area(m), m.af)),
    Impossible("d", "d is not the layers' centroid", lambda m: _differ(listed_centroid(m), m.d)),
    Impossible(
        "d1",
        "a layer has an area and no depth",
        lambda m: (listed_area(m) > 0) & np.isnan(listed_centroid(m)),
    ),
    Impossible("rho_v", "afv, s and rho_v disagree", lambda m: _differ(m.rho_v * m.b, m.afv_s)),
    Impossible(
        "s", "stirrups need a spacing s", lambda m: (m.afv > 0) & ~(m.s > 0) & ~(m.rho_v > 0)
    ),
    Impossible(
        "layer_spacing",
        "several layers need a layer_spacing",
        lambda m: (m.layers > 1) & np.isnan(m.layer_spacing) & np.isnan(listed_area(m)),
    ),
    Impossible(
        "layer_spacing", "the layers overlap", lambda m: (m.layers > 1) & (m.layer_spacing < m.db)
    ),
    Impossible(
        "d",
        "the outer bars lie outside the section",
        lambda m: (m.d < m.h) & (_outer_depth(m) + np.nan_to_num(m.db) / 2 >= m.h),
    ),
    Impossible(
        "n_bars",
        "the bars of a layer do not fit in the width",
        lambda m: (
            np.isin(m.member, ("beam", "slab"))
            & np.isnan(listed_area(m))
            & (m.n_bars / m.layers * m.db > m.b - 2 * np.nan_to_num(m.dbv))
        ),
    ),
    Impossible("af", "the bars fill over a fifth of the section", lambda m: m.af > 0.2 * m.b * m.d),
)
