"""The situations of one check on one type of member, under any factors."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.calibration.subject import Resized
from frpopt.analyses.loading import Loaded, load_members
from frpopt.analyses.situations import Situations
from frpopt.analyses.sizing import reinforcement_of, size
from frpopt.analyses.uncertainty.variables import as_specified
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.columns.spans import LOADS
from frpopt.core.member import Member
from frpopt.files.statistics import StatisticalModel

_RESIZED = {
    "af": "bar area",
    "afv_s": "stirrup area",
    "plies": "bonded FRP",
    "plies_long": "lengthwise FRP",
}


@dataclass(frozen=True)
class Part:
    code: Code
    check: Check
    kind: str
    situations: Situations
    """Only those that the present factors can load."""
    targets: Mapping[str, Array]
    """By the failure mode that the code predicts; "" for any other."""

    def __len__(self) -> int:
        return len(self.situations)

    def values(self, changed: FactorValues) -> FactorValues:
        return self.code.values({**self.situations.overrides, **changed})

    def loaded(self, changed: FactorValues, model: StatisticalModel, trials: int = 1) -> Loaded:
        """With a value of each changed factor for each trial, one trial after another."""
        every = self.situations.take(np.tile(np.arange(len(self)), trials))
        values = self.values({key: np.repeat(v, len(self)) for key, v in changed.items()})
        return load_members(self.code, self.check, every.member, values, every.shares, model)

    def outline(self, loaded: Loaded, trials: int = 1) -> Array:
        """The three fields of `Trials`, by trial and situation."""

        def table(values: Array) -> Array:
            return np.broadcast_to(values, trials * len(self)).reshape(trials, -1)

        with np.errstate(all="ignore"):
            level = np.where(loaded.usable, np.log(sum(loaded.effects.values())), np.nan)
            resistance = np.where(loaded.usable, np.log(loaded.limit), np.nan)
        target = self.targets[""] + np.zeros((trials, len(self)))
        for mode, own in self.targets.items():
            target = np.where(table(loaded.mode) == mode, own, target)
        return np.array([table(level), table(resistance), target])

    def resized(self, changed: FactorValues, model: StatisticalModel) -> Resized:
        """Reinforcement that a member could spare already counts as no saving."""
        before, after = self.loaded({}, model), self.loaded(changed, model)
        allowed = np.exp(self.outline(after)[0, 0] - self.outline(before)[0, 0])
        section = _bare(as_specified(self.code, model, before.member))
        column = reinforcement_of(self.code, self.check, section, self.values({}))

        def needed(action: Array, factors: FactorValues, at_least: Array) -> Array:
            m = section.replace(**{self.check.action: np.broadcast_to(action, len(self))})
            return size(self.code, [self.check], m, self.values(factors), column, at_least).amount

        change: Array = np.nan
        if column:
            own = getattr(section, column)
            kept = np.where(allowed < 1, own, 0)
            more = needed(after.limit / allowed, changed, kept) - needed(before.limit, {}, kept)
            change = np.where(np.abs(allowed - 1) < 1e-9, 0, more / np.where(own > 0, own, np.nan))
        found = (change, _RESIZED.get(column, column), before.mode, after.mode)
        return Resized(*(np.broadcast_to(values, len(self)) for values in found))


def _bare(section: Member) -> Member:
    """A section that bears the action it is given, and is not taken for a span once more."""
    m = Member({name: values for name, values in section.columns.items() if name not in LOADS})
    return m.replace(support=np.where(m.support == "cantilever", "simple", m.support))
