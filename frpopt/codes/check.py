"""What a check is, and what it returns."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from frpopt.codes.clause import Clause, Standing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

BEAMS = ("beam", "slab")
GROUPS = ("strength", "service", "detailing")

Remarks = Sequence[tuple[Array, str]]
"""Each remark with the members that it concerns."""


@dataclass(frozen=True)
class Outcome:
    """A member passes where `demand` <= `capacity`; both are in N, mm and MPa.

    For a lower limit, such as least cover, the demand is what the code asks for and the capacity
    is what the member has. A demand of NaN means that none was given.
    """

    capacity: Array
    demand: Array = np.nan
    mode: Array = ""
    notes: Remarks = ()
    out_of_scope: Remarks = ()
    """The equations still give a number, but the code does not vouch for it."""
    exempt: Remarks = ()
    """The rule asks nothing of these members, as of stirrups where there are none."""
    not_covered: Remarks = ()
    also_needs: Remarks = ()
    """A column that only some members need, such as `ffv` where there are stirrups."""


REMARK_FIELDS = tuple(each.name for each in fields(Outcome) if each.type is Remarks)


Compute = Callable[[Member, Factors], Outcome]
Resistance = Callable[[Member, Factors], Array]


@dataclass(frozen=True)
class Curve:
    """A section's resistance to force and moment, from tension to compression along axis 0."""

    axial: Array
    moment: Array


Diagram = Callable[[Member, Factors], Curve]


@dataclass(frozen=True)
class Check:
    name: str
    reference: str
    subject: str
    compute: Compute
    members: tuple[str, ...]
    needs: tuple[str, ...]
    unit: str
    group: str
    action: str
    depends_on_action: bool
    modes: Mapping[str, Resistance] = field(default_factory=dict)
    when_given: tuple[str, ...] = ()
    standing: Standing = "implemented"
    diagram: Diagram | None = None
    at_support: bool = False

    @property
    def coverage_row(self) -> Clause:
        return Clause(self.reference, self.subject, self.standing)


def check(
    name: str,
    reference: str,
    *,
    needs: Sequence[str],
    unit: str,
    members: Sequence[str] = BEAMS,
    group: str = "strength",
    action: str = "",
    depends_on_action: bool = False,
    modes: Mapping[str, Resistance] | None = None,
    when_given: Sequence[str] = (),
    standing: Standing = "implemented",
    diagram: Diagram | None = None,
    at_support: bool = False,
) -> Callable[[Compute], Check]:
    """Makes a check of a function `(member, factors) -> Outcome`.

    needs: without any of these columns a member is skipped. The demand's column is not among them.
    group: "strength", "service" or "detailing".
    action: the column, such as `m_ed`, that a study scales to load the member to its limit.
    depends_on_action: the capacity changes with that column, so its limit is found by iteration.
    modes: the resistance in each of several failure modes that compete, for reliability.
    when_given: unless asked for by name, the check is listed only where one of these has a value.
    diagram: the interaction diagram behind a check of a column, for reports to draw.
    at_support: on a span, it takes the shear at the support itself, rather than d away.
    """

    def make(compute: Compute) -> Check:
        subject = (inspect.getdoc(compute) or name).splitlines()[0].rstrip(".")
        return Check(
            name,
            reference,
            subject,
            compute,
            tuple(members),
            tuple(needs),
            unit,
            group,
            action,
            depends_on_action,
            dict(modes or {}),
            tuple(when_given),
            standing,
            diagram=diagram,
            at_support=at_support,
        )

    return make
