"""Actions at a section, and test results"""

import numpy as np

from frpopt.core.column import Column

FORCE = (0, 2e5)
MOMENT = (0, 5e5)

COLUMNS = (
    Column(
        "m_ed",
        "kN·m",
        "factored moment that puts af in tension",
        MOMENT,
        aliases=("mf", "mu", "m_sd"),
    ),
    Column("v_ed", "kN", "factored shear force", FORCE, aliases=("vu", "v_sd")),
    Column(
        "n_ed",
        "kN",
        "factored axial force, compression positive",
        (-2e5, 1e6),
        aliases=("pu", "n_sd"),
    ),
    Column(
        "a_d",
        "",
        "shear span over d; m_ed / (v_ed d) unless given",
        (0, 200),
        aliases=("a/d", "av/d", "shear span ratio"),
        derive=lambda m: np.where(m.v_ed > 0, m.m_ed / (m.v_ed * m.d), np.nan),
    ),
    Column("indirect_support", "flag", "no direct strut can form to the support", default=False),
    Column("m_ser", "kN·m", "moment under the full service load", MOMENT, aliases=("m_service",)),
    Column("m_sus", "kN·m", "moment under the sustained load", MOMENT, aliases=("m_sustained",)),
    Column(
        "m_test",
        "kN·m",
        "measured moment at failure",
        (0.01, 5e5),
        aliases=("mexp", "mu,exp", "mu,test"),
    ),
    Column(
        "v_test",
        "kN",
        "measured shear force at failure",
        (0.1, 2e5),
        aliases=("vexp", "vu,exp", "vu,test"),
    ),
    Column(
        "n_test",
        "kN",
        "measured axial force at failure",
        (0.1, 1e6),
        aliases=("pexp", "nexp", "ptest"),
    ),
    Column("t_test", "kN·m", "measured torque at failure", (0.01, 5e5)),
    Column("fcc_test", "MPa", "measured strength of confined concrete", (3, 1000)),
    Column("source", "text", "the publication of a test", aliases=("reference", "publication")),
)
