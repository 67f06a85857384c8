"""Spans and their loads"""

from typing import Any

import numpy as np

from frpopt.core.arrays import Array, first_given
from frpopt.core.column import Column, Impossible
from frpopt.core.columns.bars import AREA
from frpopt.core.shapes import circle_area

MOST_SPANS = 10
LOADS = ("w_dead", "w_live", "q_dead", "q_live", "p_dead", "p_live")


def has_loads(m: Any) -> Array:
    """True where any load is given, be it zero."""
    given: Array = np.False_
    for name in LOADS:
        given = given | ~np.isnan(getattr(m, name))
    return given


def _top_area(m: Any) -> Array:
    return m.n_top * circle_area(first_given(m.db_top, m.db))


def _top_too_wide(m: Any) -> Array:
    return np.sqrt(4 / np.pi * m.af_top * m.n_top) > np.fmax(m.b, m.bf)


COLUMNS = (
    Column("span", "mm", "between the centres of supports; a cantilever's length", (100, 100_000)),
    Column(
        "support",
        "text",
        "how the member is supported",
        default="simple",
        choices={
            "simple": ("simply-supported", "ss"),
            "cantilever": (),
            "continuous": (),
        },
    ),
    Column(
        "spans",
        "",
        "number of equal spans if continuous; 2 unless given",
        (1, MOST_SPANS),
        whole=True,
    ),
    Column("w_dead", "kN/m", "nominal uniform dead load, besides self-weight", (0, 5000)),
    Column("w_live", "kN/m", "nominal uniform live load", (0, 5000)),
    Column("q_dead", "kPa", "nominal dead load on an area, besides self-weight", (0, 500)),
    Column("q_live", "kPa", "nominal live load on an area", (0, 500)),
    Column("load_width", "mm", "width that q_dead and q_live act on; a slab's b", (20, 50_000)),
    Column("p_dead", "kN", "each nominal dead point load", (0, 20_000)),
    Column("p_live", "kN", "each nominal live point load", (0, 20_000)),
    Column("points", "", "number of point loads on each span", (1, 8), default=1, whole=True),
    Column(
        "point_position",
        "",
        "share of the span from a support to the first point load (on a cantilever, to the last); "
        "evenly spaced unless given",
        (0.01, 1),
    ),
    Column("sustained_share", "", "share of the live load that is sustained", (0, 1), default=0.3),
    Column("self_weight", "flag", "add the section's own weight to the dead load", default=True),
    Column("unit_weight", "kN/m³", "of the concrete; 24 unless given", (10, 60)),
    Column("m_dead", "kN·m", "moment under the nominal dead load", (0, 5e5)),
    Column("af_top", "mm²", "area of the top bars over a support", AREA, derive=_top_area),
    Column("d_top", "mm", "their effective depth, from the soffit; d unless given", (15, 50_000)),
    Column("n_top", "", "number of those bars", (1, 1000)),
    Column("db_top", "mm", "their diameter; from af_top and n_top, or else db", (2, 80)),
    Column("deflection_limit", "", "span over deflection, in place of the code's", (20, 5000)),
    Column("roof", "flag", "a roof rather than a floor", default=False),
    Column(
        "partitions",
        "text",
        "what the member carries that its deflection could harm",
        default="none",
        choices={"none": ("no",), "robust": ("flexible",), "fragile": ("brittle", "yes")},
    ),
    Column("load_months", "", "how long the sustained load acts, in months", (0, 2400), default=60),
)


IMPOSSIBLE = (
    Impossible("span", "loads need a span", lambda m: has_loads(m) & np.isnan(m.span)),
    Impossible(
        "support",
        "several spans need support = continuous",
        lambda m: (m.spans > 1) & (m.support != "continuous"),
    ),
    Impossible(
        "spans",
        "a continuous member has at least two spans",
        lambda m: (m.spans == 1) & (m.support == "continuous"),
    ),
    Impossible(
        "load_width",
        "a load on an area needs a load_width, except on a slab",
        lambda m: (
            ((m.q_dead > 0) | (m.q_live > 0))
            & np.isnan(m.load_width)
            & ~np.char.endswith(m.member, "slab")
        ),
    ),
    Impossible(
        "point_position",
        "the first of several point loads lies beyond midspan",
        lambda m: (m.points > 1) & (m.point_position > 0.5) & (m.support != "cantilever"),
    ),
    Impossible(
        "point_position",
        "the point load stands on the far support",
        lambda m: (m.point_position > 0.99) & (m.support != "cantilever"),
    ),
    Impossible("d_top", "d_top is not less than h", lambda m: m.d_top >= m.h),
    Impossible("n_top", "the top bars do not fit in the width", _top_too_wide),
    Impossible("m_sus", "the sustained moment exceeds m_ser", lambda m: m.m_sus > m.m_ser),
    Impossible("m_dead", "the dead moment exceeds m_ser", lambda m: m.m_dead > m.m_ser),
)
