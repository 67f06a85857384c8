"""Prestress, where fibre, ffu, ef, af, d and db describe the tendons"""

import numpy as np

from frpopt.core.column import Column, Impossible
from frpopt.core.columns.actions import FORCE, MOMENT
from frpopt.core.columns.bars import MODULUS, STRENGTH

KINDS = {"prestressed-beam": (), "prestressed-slab": ()}

STRESS = (10, 5000)

COLUMNS = (
    Column(
        "tensioning",
        "text",
        "how the tendons are stressed and bonded",
        default="pretensioned",
        choices={"pretensioned": ("pre-tensioned",), "grouted": (), "unbonded": ()},
    ),
    Column("strand", "flag", "the tendons are strands rather than bars", default=False),
    Column("fci", "MPa", "strength of the concrete at transfer", (3, 250), aliases=("f'ci",)),
    Column("fpj", "MPa", "stress in the tendons at the jack", STRESS),
    Column("fpi", "MPa", "their stress just after transfer; from fpj unless given", STRESS),
    Column("fpe", "MPa", "their stress after all losses; from fpi unless given", STRESS),
    Column("tendon_length", "mm", "between anchorages; the span unless given", (100, 500_000)),
    Column("anchor_slip", "mm", "seating of the anchorages and couplers", (0, 100)),
    Column(
        "tendon_groups",
        "",
        "groups that are post-tensioned in turn",
        (1, 200),
        default=1,
        whole=True,
    ),
    Column("jack_distance", "mm", "from the jack to the section", (0, 500_000)),
    Column(
        "tendon_turn", "°", "angle that the tendons turn through on the way", (0, 720), default=0.0
    ),
    Column("friction", "", "μ of the tendons in their ducts, from tests", (0, 1)),
    Column("wobble", "", "λ of those ducts for each metre, from tests", (0, 0.1)),
    Column("creep_coefficient", "", "creep of the concrete over its elastic strain", (0, 8)),
    Column("shrinkage_strain", "", "shrinkage of the concrete after transfer", (0, 0.003)),
    Column("relaxation", "", "share of fpi that the tendons lose by relaxation", (0, 0.5)),
    Column(
        "temperature_rise", "", "since tensioning, in degrees Celsius", (-150, 150), default=0.0
    ),
    Column(
        "expansion_gap",
        "",
        "thermal expansion of the tendons less the concrete's, for each degree",
        (-5e-5, 5e-5),
    ),
    Column("m_transfer", "kN·m", "moment of the loads present at transfer", MOMENT),
    Column("end_section", "flag", "the section is at the end of a simple span", default=False),
    Column("top_resistance", "kN", "tension that bonded top bars may carry at transfer", FORCE),
    Column(
        "loaded_share", "", "loaded spans over an unbonded tendon's length", (0.01, 1), default=1.0
    ),
    Column("single_load", "flag", "one point load governs an unbonded member", default=False),
    Column(
        "tendon_slope",
        "°",
        "at the section; positive where it opposes the shear",
        (-45, 45),
        default=0.0,
    ),
    Column(
        "af_passive", "mm²", "area of the bonded FRP bars with no prestress", (0, 5e6), default=0.0
    ),
    Column("d_passive", "mm", "depth of those bars, and of any a_s; d unless given", (15, 50_000)),
    Column("ffu_passive", "MPa", "strength of those bars", STRENGTH),
    Column("ef_passive", "MPa", "modulus of those bars", MODULUS),
)

IMPOSSIBLE = (
    Impossible("fpj", "fpj is not less than ffu", lambda m: m.fpj >= m.ffu),
    Impossible("fpi", "fpi is not less than ffu", lambda m: m.fpi >= m.ffu),
    Impossible("fpe", "fpe is not less than ffu", lambda m: m.fpe >= m.ffu),
    Impossible("fpi", "fpi exceeds fpj", lambda m: m.fpi > m.fpj),
    Impossible("d_passive", "d_passive is not less than h", lambda m: m.d_passive >= m.h),
    Impossible(
        "member",
        "prestress needs member = prestressed-beam or prestressed-slab",
        lambda m: ((m.fpj > 0) | (m.fpi > 0) | (m.fpe > 0)) & ~np.isin(m.member, tuple(KINDS)),
    ),
)
