"""Labels, section and concrete"""

from typing import Any

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.column import Column, Impossible

CYLINDER_PER_CUBE = 0.8
SLAB_STRIP = 1000.0
STRIPS = ("slab", "flat-slab", "wall")
LAYER_NUMBERS = (1, 2, 3, 4)

KINDS = {
    "beam": ("t-beam", "tee-beam", "rectangular-beam"),
    "slab": ("one-way-slab",),
}


def listed_layers(m: Any) -> list[tuple[Array, Array]]:
    """Area and depth of the layers given one by one, with zeros for those that are absent."""
    layers = [(getattr(m, f"af{n}"), getattr(m, f"d{n}")) for n in LAYER_NUMBERS]
    return [(np.where(area > 0, area, 0), np.where(area > 0, d, 0)) for area, d in layers]


def listed_area(m: Any) -> Array:
    total = sum(area for area, _ in listed_layers(m))
    return np.where(total > 0, total, np.nan)


def listed_centroid(m: Any) -> Array:
    return sum(area * depth for area, depth in listed_layers(m)) / listed_area(m)


COLUMNS = (
    Column(
        "id",
        "text",
        "a label, kept as typed",
        aliases=(
            *("specimen", "specimen id", "specimen name", "beam id", "member id", "test id"),
            *("name", "label", "mark", "beam name", "specimen no", "beam no"),
        ),
    ),
    Column("member", "text", "the type of member", default="beam", aliases=("member type",)),
    Column(
        "b",
        "mm",
        "width; of the web in a T beam; 1000 for a slab or wall unless given",
        (20, 50_000),
        aliases=("bw", "width", "web width"),
        derive=lambda m: np.where(np.isin(m.member, STRIPS), SLAB_STRIP, np.nan),
    ),
    Column(
        "h", "mm", "overall depth", (20, 50_000), aliases=("overall depth", "total depth", "height")
    ),
    Column(
        "d",
        "mm",
        "effective depth, to the centroid of the tension bars",
        (15, 50_000),
        aliases=("effective depth", "d_eff"),
        derive=listed_centroid,
    ),
    Column("diameter", "mm", "of a circular section, or a flat slab's round column", (40, 20_000)),
    Column("bf", "mm", "effective flange width of a T beam", (20, 50_000), aliases=("beff",)),
    Column("hf", "mm", "flange thickness of a T beam", (10, 5000)),
    Column(
        "fc",
        "MPa",
        "specified cylinder strength of the concrete",
        (3, 250),
        aliases=("f'c", "fc'", "fck", "fpc", "cylinder strength"),
        derive=lambda m: CYLINDER_PER_CUBE * m.fcu,
    ),
    Column(
        "fcu",
        "MPa",
        "specified cube strength; fc = 0.8 fcu",
        (4, 300),
        aliases=("cube strength", "fck,cube"),
        stands_for="fc",
    ),
    Column("density_factor", "", "λ: below 1 for low-density concrete", (0.5, 1), default=1.0),
    Column("aggregate", "mm", "largest size of the aggregate", (2, 80), default=20.0),
    Column(
        "exposure",
        "text",
        "whether the member is exposed to moisture",
        default="interior",
        choices={
            "interior": ("int", "indoor", "internal", "inside"),
            "exterior": ("ext", "outdoor", "external", "outside"),
        },
    ),
    Column("precast", "flag", "made in a certified plant", default=False),
    Column("temporary", "flag", "a temporary structure, or short-term loading", default=False),
)

IMPOSSIBLE = (
    Impossible("d", "d is not less than h", lambda m: m.d >= m.h),
    Impossible("bf", "the flange is narrower than the web", lambda m: m.bf < m.b),
    Impossible("hf", "the flange is deeper than the section", lambda m: m.hf > m.h),
    Impossible("hf", "a flange needs both bf and hf", lambda m: (m.bf > m.b) & np.isnan(m.hf)),
    Impossible("bf", "a flange needs both bf and hf", lambda m: (m.hf > 0) & np.isnan(m.bf)),
)
