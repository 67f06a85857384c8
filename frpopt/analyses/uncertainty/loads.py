"""The load effect on a batch of members, as a function of its random variables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.uncertainty.variables import relative
from frpopt.core.arrays import Array
from frpopt.files.statistics import Statistic
from frpopt.reliability import Distribution, Maximum

RENEWAL_YEARS = {"live": 5, "snow": 1, "wind": 1}
"""Each variable load takes a new, independent value this often."""


def maximum_over(statistic: Statistic, action: str, years: float) -> Distribution:
    """The largest load in a period, which counts in whole renewals."""
    renewal = RENEWAL_YEARS[action]
    periods = math.ceil(years / renewal - 1e-9) * renewal / statistic.years
    return relative(statistic) if periods == 1 else Maximum(relative(statistic), periods)


@dataclass(frozen=True)
class RandomLoad:
    """Turkstra's rule: each variable load leads in turn, at its maximum over the period, while
    the others are at their maximum over one renewal."""

    effects: Mapping[str, Array]
    """Nominal effects by action, one for each design."""
    variables: Mapping[str, Distribution]
    leads: tuple[str, ...]

    def led_by(self, lead: str, values: Mapping[str, Array]) -> Array:
        total: Array = 0.0
        for action, effect in self.effects.items():
            name = (
                action if action == lead or action not in RENEWAL_YEARS else f"{action}_companion"
            )
            # A far tail of a fitted distribution is no reason for gravity to reverse.
            load = np.maximum(values[name], 0) if name in values else 1.0
            if f"{action}_model" in values:
                load = load * values[f"{action}_model"]
            total = total + effect[values["row"]] * load
        return total * values["load_effect"] if "load_effect" in values else total

    def __call__(self, values: Mapping[str, Array]) -> Array:
        """The worst of the combinations."""
        return np.maximum.reduce([self.led_by(lead, values) for lead in self.leads])


def random_load(
    effects: Mapping[str, Array],
    statistics: Mapping[str, Statistic],
    years: float,
    self_weight_share: float,
) -> RandomLoad:
    """`effects` holds the nominal effect of dead, live, snow and wind on each design."""
    acting = {action: effect for action, effect in effects.items() if np.any(effect != 0)}
    if "dead" in acting and "self_weight" in statistics:
        dead = acting["dead"]
        acting |= {"dead": dead * (1 - self_weight_share), "self_weight": dead * self_weight_share}
    leads = tuple(action for action in acting if action in RENEWAL_YEARS)
    steady = ["load_effect", *(a if a not in leads else f"{a}_model" for a in acting)]
    variables = {name: relative(statistics[name]) for name in steady if name in statistics}
    for action in (lead for lead in leads if lead in statistics):
        variables[action] = maximum_over(statistics[action], action, years)
        if len(leads) > 1:
            variables[f"{action}_companion"] = one_renewal(statistics, action)
    return RandomLoad(acting, variables, leads or ("dead",))


def one_renewal(statistics: Mapping[str, Statistic], action: str) -> Distribution:
    if f"{action}_yearly" in statistics:
        return relative(statistics[f"{action}_yearly"])
    return maximum_over(statistics[action], action, RENEWAL_YEARS[action])
