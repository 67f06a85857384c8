"""Bond, anchorage and laps."""

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common.british import bond as british
from frpopt.codes.common.scope import bundled
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

development = british.development_check("5.8.6.3, 5.8.7")


@check(
    "lap-splice",
    "5.8.6.7",
    needs=british.LAP_NEEDS,
    unit="mm",
    group="detailing",
    when_given=("lap_length",),
    standing="parent",
)
def lap_splice(m: Member, f: Factors) -> Outcome:
    """Length of a lap in tension, at least 25 bar sizes plus 150 mm."""
    return british.lap_outcome(m, f, 25 * m.db + 150, 150)


@clause("5.8.6.2", "f_bs", "MPa", standing="parent")
def local_bond_stress(v_ed: Array, af: Array, db: Array, d: Array) -> Array:
    """Shear force over the bars' perimeter and the effective depth."""
    return v_ed / (4 * af / db * d)


@check(
    "local-bond",
    "5.8.6.2",
    needs=("d", "fibre", "af", "db", "bond_strength"),
    unit="MPa",
    group="detailing",
    when_given=("bond_strength",),
)
def local_bond(m: Member, f: Factors) -> Outcome:
    """Local bond stress, at most 80% of that in an anchorage."""
    stress = local_bond_stress(m.v_ed, m.af, m.db, m.d)
    return Outcome(0.8 * british.bond_stress(m, f), stress, not_covered=bundled(m))


bend_bearing = british.bearing_check("5.8.6.9", multiple_of_fcu=1.5)
