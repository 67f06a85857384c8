"""The load effect on a batch of members, as a function of its random variables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from frpopt.analyses.uncertainty.variables import relative
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.files.statistics import Statistic
from frpopt.reliability import Distribution, Maximum

RENEWAL_YEARS = {"live": 5, "snow": 1, "wind": 1}
"""Each variable load takes a new, independent value this often."""
NO_LEAD = "dead"
"""Stands for the leading load where none leads."""
SUSTAINED_LIVE = "live_any_time"


def renewals(action: str, years: float) -> int:
    """How many values a load takes in a period. A renewal that has begun counts in full."""
    return max(math.ceil(years / RENEWAL_YEARS[action] - 1e-9), 1)


def maximum_over(statistic: Statistic, action: str, years: float) -> Distribution:
    """The largest load in a period, which counts in whole renewals."""
    periods = renewals(action, years) * RENEWAL_YEARS[action] / statistic.years
    return relative(statistic) if periods == 1 else Maximum(relative(statistic), periods)


@dataclass(frozen=True)
class RandomLoad:
    """Turkstra's rule: each variable load leads in turn, at its maximum over the period, while
    the others are at their maximum over one renewal."""

    effects: Mapping[str, Array]
    """Nominal effects by action, one for each design."""
    variables: Mapping[str, Distribution]
    leads: tuple[str, ...]
    companions: Mapping[str, str] = field(default_factory=dict)
    """The variable of an action that does not lead, where that is not its own."""

    def led_by(self, lead: str, values: Mapping[str, Array]) -> Array:
        total: Array = 0.0
        for action, effect in self.effects.items():
            name = action if action == lead else self.companions.get(action, action)
            # A far tail of a fitted distribution is no reason for gravity to reverse.
            load = np.maximum(values[name], 0) if name in values else 1.0
            if name != action and lead in self.companions:
                # Where the lead is absent, its companions would count as one more renewal.
                load = load * (self.effects[lead][values["row"]] > 0)
            if f"{action}_model" in values:
                load = load * values[f"{action}_model"]
            total = total + effect[values["row"]] * load
        return total * values["load_effect"] if "load_effect" in values else total

    def __call__(self, values: Mapping[str, Array]) -> Array:
        """The worst of the combinations."""
        combinations = (self.led_by(lead, values) for lead in self.leads)
        return np.maximum.reduce(np.broadcast_arrays(*combinations))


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
    steady = ["load_effect", *(f"{a}_model" if a in RENEWAL_YEARS else a for a in acting)]
    variables = {name: relative(statistics[name]) for name in steady if name in statistics}
    varying = [action for action in acting if action in RENEWAL_YEARS and action in statistics]
    # A load that keeps one value throughout is in every combination. As a lead too, it would
    # be drawn twice.
    leads = tuple(action for action in varying if renewals(action, years) > 1)
    companions = {action: f"{action}_companion" for action in leads if len(leads) > 1}
    for action in varying:
        largest = maximum_over(statistics[action], action, years)
        variables[action] = largest if action in leads else one_renewal(statistics, action)
        if action in companions:
            variables[companions[action]] = one_renewal(statistics, action)
    return RandomLoad(acting, variables, leads or (NO_LEAD,), companions)


def one_renewal(statistics: Mapping[str, Statistic], action: str) -> Distribution:
    if f"{action}_yearly" in statistics:
        return relative(statistics[f"{action}_yearly"])
    return maximum_over(statistics[action], action, RENEWAL_YEARS[action])


def sustained_load(
    effects: Mapping[str, Array],
    statistics: Mapping[str, Statistic],
    self_weight_share: float,
    m: Member,
) -> RandomLoad:
    """Dead load and the sustained part of the live load, each drawn once for a life.

    That part is the live load at any one time. A `sustained_share` that the member states sets its
    mean; with no such statistic, the share is certain.
    """
    any_time, live = statistics.get(SUSTAINED_LIVE), effects["live"]
    if any_time is None or "sustained_share" in m.columns:
        live = live * m.sustained_share / (relative(any_time).mean if any_time else 1)
    lasting = {name: each for name, each in statistics.items() if name not in RENEWAL_YEARS}
    load = random_load({"dead": effects["dead"], "live": live}, lasting, 1, self_weight_share)
    drawn = {SUSTAINED_LIVE: relative(any_time)} if any_time and "live" in load.effects else {}
    return replace(load, variables={**load.variables, **drawn}, companions={"live": SUSTAINED_LIVE})
