"""The chance that members survive each year, given all that is drawn once for their life."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frpopt.analyses.service_life.creep import SCATTER, Creep
from frpopt.analyses.uncertainty.loads import (
    NO_LEAD,
    RENEWAL_YEARS,
    RandomLoad,
    maximum_over,
    one_renewal,
)
from frpopt.analyses.uncertainty.resistance import RandomResistance, ageing_growth
from frpopt.analyses.uncertainty.variables import correlations_among
from frpopt.core.arrays import Array
from frpopt.files.statistics import Statistic
from frpopt.reliability import Distribution, Normal, Problem, Series

Values = Mapping[str, Array]


@dataclass(frozen=True)
class History:
    """The years 1 to `horizon` of a batch of designs on which the same loads act.

    Each leading load runs through all its renewals, and meets in each the resistance at the end of
    it. By Turkstra's rule the other loads keep their companion values meanwhile. Those values are
    also each load's first, so that the first year counts once.
    """

    resistance: RandomResistance
    """With the losses of strength at the age `life`."""
    load: RandomLoad
    statistics: Mapping[str, Statistic]
    creep: Creep | None
    correlation: Sequence[tuple[str, str, float]]
    count: int
    life: int
    horizon: int

    @property
    def years(self) -> Array:
        return np.arange(1, self.horizon + 1)

    @property
    def leads(self) -> list[str]:
        return [lead for lead in self.load.leads if lead != NO_LEAD]

    @cached_property
    def lasting(self) -> dict[str, Distribution]:
        """The variables that are drawn once."""
        sustained = self.creep.load.variables if self.creep else {}
        every = {**self.resistance.variables, **self.load.variables, **sustained}
        return {name: each for name, each in every.items() if name not in self.leads}

    def problem(self, g: Callable[..., Array], further: Mapping[str, Distribution]) -> Problem:
        """A problem in the lasting variables, and after them in `further` ones."""
        pairs = correlations_among(self.correlation, self.lasting)
        return Problem(g, {**self.lasting, **further, "row": np.arange(self.count)}, pairs)

    def until(self, age: int) -> Problem:
        """The strength at an age under the largest loads until then: it shows where to sample."""
        growth, creep = self._growth(age), self.creep

        def overload(mode: str, lead: str) -> Callable[..., Array]:
            return lambda **values: (
                self.resistance.in_mode(mode, _aged(values, growth))
                - self.load.led_by(lead, values)
            )

        leads = [NO_LEAD] if self.load.companions and age == 1 else self.load.leads
        modes = self.resistance.truth.modes
        components = {f"{mode}/{lead}": overload(mode, lead) for mode in modes for lead in leads}
        further = {lead: maximum_over(self.statistics[lead], lead, age) for lead in self.leads}
        if creep is not None:
            components[SCATTER] = lambda **values: creep.margin(values, age, growth)
            further[SCATTER] = Normal(0.0, std=1.0)
        return self.problem(Series(components), further)

    def log_survival(self, values: Values) -> Array:
        """Of every peak of load up to each year, by year, design and sample."""
        resistance = self._resistances(values)
        total = sum(self._under(lead, resistance, values) for lead in self.leads)
        if len(self.leads) == 1:
            return total
        standing = resistance[:1] if self.leads else resistance
        holds = np.logical_and.accumulate(standing >= self.load.led_by(NO_LEAD, values))
        return total + np.where(holds, 0, -np.inf)

    def log_creep_survival(self, values: Values) -> Array:
        if self.creep is None:
            return 0.0
        years = self.years[:, None, None]
        return self.creep.log_survival(values, years, self._growth(years))

    def _growth(self, age: Array) -> Array:
        return ageing_growth(age, self.life)

    def _resistances(self, values: Values) -> Array:
        """At the end of each year. It is solved at some ages, between which it hardly changes."""
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        if not self.resistance.losses:
            return np.broadcast_to(self.resistance(values), (self.horizon, *shape))
        years = self.years
        apart = np.select([years <= 3, years <= 50, years <= 150], [1, 5, 25], 100)
        ages = years[(years % apart == 0) | (years == self.life) | (years == self.horizon)]
        solved = self.resistance(_aged(values, self._growth(ages)[:, None, None]))
        # A member that would have failed at an earlier strength does not recover.
        solved = np.minimum.accumulate(np.broadcast_to(solved, (len(ages), *shape)))
        place = np.interp(self._growth(years), self._growth(ages), np.arange(len(ages)))
        before, after = solved[np.floor(place).astype(int)], solved[np.ceil(place).astype(int)]
        return before + (place % 1)[:, None, None] * (after - before)

    def _under(self, lead: str, resistance: Array, values: Values) -> Array:
        """ln of the chance that this load has stayed below what the member can take."""
        others, with_one = (self.load.led_by(lead, {**values, lead: x}) for x in (0.0, 1.0))
        room = resistance - others
        bearable = np.where(with_one > others, room / (with_one - others), np.inf)
        step = RENEWAL_YEARS[lead]
        log_p = np.log(maximum_over(self.statistics[lead], lead, step).cdf(bearable))
        log_p[:step] = np.log(one_renewal(self.statistics, lead).cdf(bearable[:step]))
        log_p = np.where(room >= 0, log_p, -np.inf)
        if self.load.companions:
            log_p[:step] = 0
        completed = np.cumsum(log_p[step - 1 :: step], axis=0)
        log_p[step:] += np.repeat(completed, step, axis=0)[: self.horizon - step]
        return log_p


def _aged(values: Values, growth: Array) -> Values:
    return {**values, "ageing": values["ageing"] * growth} if "ageing" in values else values
