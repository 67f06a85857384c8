"""Shear in a column, by the rules of a beam under axial force (8.4.4.10, 8.4.4.11)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import show
from frpopt.codes.common import columns
from frpopt.codes.common.columns import COLUMN
from frpopt.codes.csa_s806_12 import shear
from frpopt.codes.csa_s806_12.columns import left_to_parent
from frpopt.codes.factors import Factors
from frpopt.core.arrays import first_given
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area


def as_web(m: Member) -> Member:
    """The column as a beam in shear, with the bars of its tension half and no arching."""
    depth, circular = columns.height(m), columns.is_circular(m)
    rows = [(y, share * (y > depth / 2 * (1 + 1e-9))) for y, share in columns.bar_rows(m)]
    in_tension = sum(share for _, share in rows)
    centroid = sum(y * share for y, share in rows) / in_tension
    d = show("d", np.where(circular, 0.8 * depth, centroid), "mm", "Effective depth in shear")
    web = first_given(m.diameter, m.b)
    return m.replace(
        b=web,
        h=depth,
        d=d,
        af=m.af * in_tension,
        a_d=first_given(m.m_over_v / d, m.a_d),
        indirect_support=True,
        t_ed=np.nan,
        # The beam's rule spreads the force over b h, so a circle's is raised to keep its stress.
        n_ed=m.n_ed * web * depth / gross_area(m),
    )


@check(
    "shear",
    "8.4.4, 8.4.4.11",
    needs=("fc", "ef", "af"),
    unit="kN",
    members=COLUMN,
    action="v_ed",
    depends_on_action=True,
    when_given=("v_ed", "v_test"),
)
def column_shear(m: Member, f: Factors) -> Outcome:
    """Shear resistance of a column, along h."""
    outcome = shear.shear.compute(as_web(m), f)
    circle = (columns.is_circular(m), "a circle has a web as wide as itself, and d is 0.8 of it")
    return replace(
        outcome,
        notes=[*outcome.notes, circle, *columns.layout_notes(m)],
        out_of_scope=[(m.t_ed > 0, "torsion is ignored")],
        not_covered=[*outcome.not_covered, *left_to_parent(m)],
        also_needs=[
            *columns.shape_needs(m),
            *shear.stirrup_needs(m),
            (~m.has("m_over_v") & (m.v_ed != 0), "a_d"),
        ],
    )
