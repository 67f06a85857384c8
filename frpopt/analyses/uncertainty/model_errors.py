"""Which model error applies to each member, and whether the tests behind it reach that far."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.reference import Truth
from frpopt.analyses.uncertainty.variables import distribution
from frpopt.codes.check import Remarks
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError, unknown
from frpopt.core.member import Member
from frpopt.core.table_view import TableView
from frpopt.files.expressions import parse
from frpopt.files.statistics import ModelError
from frpopt.reliability import Distribution


def fits_member(entry: ModelError, m: Member) -> Array:
    """Whether each member is of the entry's type and class. The failure mode is not looked at."""
    fits = np.isin(m.member, entry.members) if entry.members else np.True_
    if entry.where is None or not np.any(fits):
        return fits
    place = f"the model error from {entry.source}"
    condition, view = parse(entry.where, place), TableView(m)
    for name in condition.names:
        if name not in view:
            raise InputError(f"{place}: in `where`, {unknown('column', name, view)}")
    return fits & condition({name: view[name] for name in condition.names})


@dataclass(frozen=True)
class ChosenErrors:
    entries: tuple[ModelError, ...]
    choice: Array
    """For each member, its place in `entries`; -1 where none fits, which means no error."""

    def _of(self, values: Sequence[float], otherwise: float) -> Array:
        return np.array([*values, otherwise])[self.choice]

    def moments(self) -> tuple[Array, Array]:
        """Each member's bias and COV."""
        bias = self._of([entry.bias for entry in self.entries], 1.0)
        return bias, self._of([entry.cov for entry in self.entries], 0.0)

    def distribution(self) -> Distribution:
        families = sorted({entry.dist for entry in self.entries})
        if len(families) > 1:
            raise InputError(
                f"the model errors of one check are {' and '.join(families)}. "
                "Give them one distribution, or study those members apart."
            )
        bias, cov = self.moments()
        return distribution(families[0], bias, bias * cov)

    def outside_tests(self, m: Member) -> Remarks:
        view = TableView(m)
        return [
            (
                (self.choice == number) & ((view[name] < low) | (view[name] > high)),
                f"{name} is outside the range of the tests ({low:g} to {high:g})",
            )
            for number, entry in enumerate(self.entries)
            for name, (low, high) in entry.ranges.items()
            if name in view
        ]


def choose_errors(entries: Sequence[ModelError], truth: Truth, m: Member) -> ChosenErrors:
    """For each member, the last entry that fits it. `m` has its mean properties, as a test does."""
    relevant = [
        entry
        for entry in entries
        if entry.check in (None, truth.check) and entry.model in (None, truth.model)
    ]
    mode = truth.predicted_mode(m) if any(entry.mode for entry in relevant) else ""
    choice = np.full(m.shape, -1)
    for number, entry in enumerate(relevant):
        in_mode = True if entry.mode is None else mode == entry.mode
        choice = np.where(fits_member(entry, m) & in_mode, number, choice)
    used = np.unique(choice[choice >= 0])
    renumbered = np.where(choice >= 0, np.searchsorted(used, choice), -1)
    return ChosenErrors(tuple(relevant[number] for number in used), renumbered)
