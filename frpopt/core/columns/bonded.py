"""Bonded FRP"""

import numpy as np

from frpopt.core.column import Column, Impossible

KINDS = {
    "bonded-beam": ("strengthened-beam",),
    "bonded-slab": ("strengthened-slab",),
    "wrapped-column": ("confined-column", "bonded-column"),
    "bonded-wall": ("strengthened-wall",),
}

PLIES = (0, 100)
PLY_THICKNESS = (0.01, 30)
WIDTH = (0, 50_000)

COLUMNS = (
    Column(
        "plies",
        "",
        "number of plies: of the wrap if there is one, else on the tension face; 0 for none",
        PLIES,
        whole=True,
        derive=lambda m: np.where((m.tf > 0) & np.isnan(m.plies_long), 1, np.nan),
    ),
    Column("tf", "mm", "thickness of one ply", PLY_THICKNESS, aliases=("ply thickness",)),
    Column("wf", "mm", "width of the FRP; of one strip where sf is given", WIDTH),
    Column(
        "sf", "mm", "spacing of strips, centre to centre; none for a whole sheet", (0.5, 10_000)
    ),
    Column(
        "wrap",
        "text",
        "how FRP is bonded across the member; full for a column unless given",
        choices={
            "sides": ("side", "two-sides", "2-sides", "side-bonded"),
            "u": ("u-wrap", "u-jacket", "three-sides", "3-sides"),
            "full": ("full-wrap", "complete", "closed", "wrapped"),
        },
    ),
    Column(
        "fibre_angle",
        "°",
        "of the fibres to the member's axis; 90 in a wrap and 0 otherwise, unless given",
        (0, 90),
        aliases=("fiber_angle",),
    ),
    Column("frp_top", "mm", "depth of a wrap's upper edge; 0, or hf, unless given", (0, 50_000)),
    Column("frp_bottom", "mm", "depth of a wrap's lower edge; h unless given", (10, 50_000)),
    Column("faces", "", "faces of a wall that carry FRP", (1, 2), default=2, whole=True),
    Column("corner_radius", "mm", "radius of the corners under a wrap", (0, 5000)),
    Column("anchored", "flag", "the FRP has an anchorage proven by tests", default=False),
    Column("plies_long", "", "plies along a member that also has a wrap", PLIES, whole=True),
    Column("tf_long", "mm", "thickness of one of those plies; tf unless given", PLY_THICKNESS),
    Column("wf_long", "mm", "whole width of those plies", WIDTH),
    Column("mirrored", "flag", "inclined fibres are laid equally both ways", default=False),
    Column("a_nsm", "mm²", "area of near-surface mounted bars or strips in tension", (0, 1e5)),
    Column("df", "mm", "depth of the FRP in tension; h for a laminate unless given", (15, 50_000)),
    Column("m_bond", "kN·m", "moment that acts while the FRP is bonded", (0, 5e5)),
    Column(
        "initial_strain",
        "",
        "strain of the tension face when the FRP is bonded; from m_bond unless given",
        (0, 0.01),
        aliases=("eps_bi",),
    ),
    Column("anchorage_length", "mm", "FRP beyond the point where none is needed", (0, 50_000)),
    Column("force_ratio", "", "FRP force required over that provided", (0, 1), default=1.0),
    Column("v_ser", "kN", "shear force under the full service load", (0, 2e5)),
    Column("n_ser", "kN", "axial compression under the full service load", (0, 1e6)),
    Column("vf_test", "kN", "measured gain in shear over a beam with no FRP", (-2e5, 2e5)),
    Column("failure", "text", "the failure seen in a test", aliases=("failure mode",)),
)

IMPOSSIBLE = (
    Impossible("sf", "the strips are wider than their spacing", lambda m: m.wf > 1.001 * m.sf),
    Impossible("frp_top", "the wrap's edges are reversed", lambda m: m.frp_top >= m.frp_bottom),
    Impossible("frp_top", "the wrap starts below the section", lambda m: m.frp_top >= m.h),
    Impossible(
        "frp_bottom", "the wrap ends below the section", lambda m: m.frp_bottom > 1.01 * m.h
    ),
    Impossible("df", "the FRP lies well below the section", lambda m: m.df > m.h + 30),
    Impossible(
        "faces",
        "FRP on one face has the wrap `sides`",
        lambda m: (m.faces == 1) & np.isin(m.wrap, ("u", "full")),
    ),
    Impossible(
        "corner_radius",
        "the corner radius is over half of a side",
        lambda m: 2 * m.corner_radius > np.minimum(m.b, m.h),
    ),
)
