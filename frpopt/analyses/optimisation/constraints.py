"""A code's checks as constraints on layouts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frpopt.analyses.check_table import called_for
from frpopt.codes.check import Check
from frpopt.codes.evaluate import Verdict
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.members.assessment import Assessment
from frpopt.members.layouts.space import Columns, Layouts

UNCHECKED = 1.0
"""The shortfall of a check that gave no verdict: that of the worst failure."""


@dataclass(frozen=True)
class Part:
    """One row of a member table, for each of some layouts."""

    name: str
    layouts: Layouts
    columns: Columns

    @cached_property
    def member(self) -> Member:
        return Member.of(**self.columns)

    @property
    def kind(self) -> str:
        return str(self.member.member)

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment(self.layouts.brief.code, self.member, self.layouts.brief.values)

    def checks(self, named: tuple[str, ...]) -> Iterator[Check]:
        """Those that `frpopt check` would list, or the named ones."""
        for check in self.layouts.brief.code.checks:
            if self.kind in check.members and np.any(self._wants(check, named)):
                yield check

    def _wants(self, check: Check, named: tuple[str, ...]) -> Array:
        return check.name in named if named else called_for(check, self.assessment.main)

    def shortfall(self, check: Check, verdict: Verdict, named: tuple[str, ...]) -> Array:
        """0 where the check is met, and towards 1 as it fails by more.

        A check with no verdict is not met, unless it asks nothing of the layout.
        """
        used = verdict.utilisation
        idle = verdict.computed & np.isnan(verdict.demand) & (check.name in self.layouts.may_idle)
        with np.errstate(all="ignore"):
            short = np.where(np.isnan(used), UNCHECKED, 1 - 1 / used)
        met = verdict.passed | verdict.exempt | idle | ~np.asarray(self._wants(check, named))
        return np.where(met, 0.0, short)


def parts_of(layouts: Layouts) -> list[Part]:
    """With the brief's own columns; a part drops one by setting it to None."""
    rows = {name: {**layouts.brief.given, **own} for name, own in layouts.parts().items()}
    return [
        Part(name, layouts, {column: v for column, v in row.items() if v is not None})
        for name, row in rows.items()
    ]
