"""Development, laps and the gap between bars."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common.aci440.flexure import bending
from frpopt.codes.common.bars import FLEXURE_NEEDS, outer_strain
from frpopt.codes.common.detailing import SPACING_NEEDS, bond_cover, gap_outcome
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

_BOND_NEEDS = (*FLEXURE_NEEDS, "db", "cover")
_SHORTEST = 300.0
"""ACI 318's least development length. The equation alone falls below zero at a low stress."""


@clause("Development", "l_d", "mm", standing="secondary")
def development_length(stress: Array, fc: Array, db: Array, c: Array, alpha: Array) -> Array:
    """Length that anchors a straight bar at that stress."""
    length = db * (alpha * stress / (0.083 * np.sqrt(fc)) - 340) / (13.6 + np.clip(c / db, 0, 3.5))
    return np.maximum(length, _SHORTEST)


@clause("ACI 318", "s_clear", "mm", standing="parent")
def least_gap(db: Array, aggregate: Array) -> Array:
    """Least clear distance between bars."""
    return np.maximum(np.maximum(db, 4 / 3 * aggregate), 25)


def _length(m: Member, f: Factors) -> Array:
    state = bending(m, f).ultimate()
    stress = m.ef * outer_strain(m, state)
    show("f_fr", stress, "MPa", "Stress in the outer bars at the nominal moment")
    c = show("C", bond_cover(m), "mm", "Cover to a bar's centre, or half the spacing if less")
    return development_length(stress, m.fc, m.db, c, f.bar_location)


@check(
    "development",
    "Development",
    needs=(*_BOND_NEEDS, "embedment"),
    unit="mm",
    group="detailing",
    standing="secondary",
)
def development(m: Member, f: Factors) -> Outcome:
    """Enough length of bar beyond the section."""
    return Outcome(m.embedment, _length(m, f), not_covered=bundled(m))


@check(
    "lap-splice",
    "Development",
    needs=(*_BOND_NEEDS, "lap_length"),
    unit="mm",
    group="detailing",
    when_given=("lap_length",),
    standing="secondary",
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """A lap splice of 1.3 development lengths."""
    return Outcome(m.lap_length, 1.3 * _length(m, f), not_covered=bundled(m))


@check(
    "bar-spacing", "ACI 318", needs=SPACING_NEEDS, unit="mm", group="detailing", standing="parent"
)
def bar_spacing(m: Member, f: Factors) -> Outcome:
    """Room for the concrete between bars and between layers."""
    return gap_outcome(m, least_gap(m.db, m.aggregate))
