"""Hooks, grids, bundles, and where bars end"""

from frpopt.core.column import Column, Impossible
from frpopt.core.columns.actions import MOMENT

LENGTH = (0, 100_000)

COLUMNS = (
    Column(
        "bar_surface",
        "text",
        "surface of the bars",
        choices={
            "sand-coated": ("sand", "roughened"),
            "braided": (),
            "ribbed": ("deformed",),
            "spiral": ("helical", "wrapped"),
            "indented": ("grooved",),
        },
    ),
    Column("kb", "", "bond coefficient of the bars, for the width of cracks", (0.3, 3)),
    Column("surface_factor", "", "effect of that surface on development, from tests", (0.5, 5)),
    Column("hook_tail", "mm", "straight end of a hook; none for a straight bar", (0, 5000)),
    Column("hook_radius", "mm", "radius of that hook's bend", (1, 2000)),
    Column("anchor_strength", "kN", "tested strength of a head or device on one bar", (0.1, 1e4)),
    Column("grid_spacing", "mm", "of a grid's cross bars; none for loose bars", (10, 2000)),
    Column("bundle", "", "number of bars in a bundle", (1, 6), whole=True),
    Column("bundle_stagger", "mm", "distance between the ends of the bars of a bundle", LENGTH),
    Column("splice_spacing", "mm", "distance across, between two bars that lap", (0, 2000)),
    Column("m_peak", "kN·m", "peak moment nearby, under a load or over a support", MOMENT),
    Column("bar_extension", "mm", "bar beyond the point where bending needs it no more", LENGTH),
    Column("continuing_embedment", "mm", "length of the other bars beyond that point", LENGTH),
    Column("support_share", "", "share of the bottom bars that runs into a support", (0, 1)),
    Column("support_embedment", "mm", "bottom bar beyond the centre of an end support", LENGTH),
    Column("inflection_embedment", "mm", "bottom bar beyond a point of inflection", LENGTH),
    Column("top_embedment", "mm", "a third of the top bars, beyond a point of inflection", LENGTH),
    Column("stirrup_embedment", "mm", "bent leg of an open stirrup beyond mid-height", LENGTH),
)

IMPOSSIBLE = (
    Impossible("bundle", "a bundle has more bars than the section", lambda m: m.bundle > m.n_bars),
    Impossible("m_peak", "m_peak is less than m_ed", lambda m: m.m_peak < m.m_ed),
)
