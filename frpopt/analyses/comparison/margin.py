"""Splits the logarithm of the margin, mean true resistance over mean load effect, into its causes.

Three causes act on the design resistance, and each changes what the others do, above all by
switching the failure mode. They get Shapley values. Every other cause multiplies the margin
whatever the rest do, so its Shapley value is its own logarithm.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
import xarray as xr

from frpopt.analyses.cases import Case
from frpopt.analyses.comparison.means import mean_load, mean_resistance
from frpopt.analyses.uncertainty.batches import Judge
from frpopt.analyses.uncertainty.variables import (
    RandomColumn,
    as_specified,
    at_means,
    member_statistics,
)
from frpopt.codes.code import Code
from frpopt.codes.evaluate import limit_action
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from frpopt.files.schema import values_of
from frpopt.files.statistics import StatisticalModel

CHARACTERISTIC, FACTORS, RULES = "characteristic values", "material factors", "failure-mode rules"
BIAS, LOADS = "bias of the equation", "loads"
AGEING, UNUSED = "ageing", "unused resistance"
METHOD = (
    "The margin is the mean true resistance over the mean load effect, with both means taken over "
    "quasi-random points. Its logarithm is split by Shapley values: each part is the mean effect "
    "of its cause over every order in which the causes can be applied."
)
_RESISTANCE_KINDS = ("material", "environmental", "member")


def shapley(worth: Callable[[frozenset[str]], Array], players: Sequence[str]) -> dict[str, Array]:
    """What each player adds on joining, as a mean over every order."""
    orders = list(permutations(players))
    coalitions = {frozenset(order[:n]) for order in orders for n in range(len(players) + 1)}
    worths = {coalition: worth(coalition) for coalition in coalitions}

    def added(player: str, order: tuple[str, ...]) -> Array:
        earlier = frozenset(order[: order.index(player)])
        return worths[earlier | {player}] - worths[earlier]

    return {p: sum(added(p, order) for order in orders) / len(orders) for p in players}


def split_margin(judge: Judge, case: Case) -> xr.Dataset:
    """The margin and its parts, for the usable designs of a case."""
    code, check, batch, rows = case.code, case.check, case.batch, np.flatnonzero(case.usable)
    m, values = case.loaded.member.take(rows), code.values(case.situations.take(rows).overrides)
    members = {False: _as_reported(judge.model, m), True: as_specified(code, judge.model, m)}

    def worth(applied: frozenset[str]) -> Array:
        factors = _factors(code, values, FACTORS in applied, RULES in applied)
        return -np.log(limit_action(code, check, members[CHARACTERISTIC in applied], factors))

    with np.errstate(all="ignore"):
        true, load = mean_resistance(judge, batch), mean_load(judge, batch)
        when_new = mean_resistance(judge, replace(batch, age=0.0)) if batch.age else true
        factored = getattr(m, check.action)
        limit = np.broadcast_to(case.loaded.limit, len(case.usable))[case.usable]
        parts = shapley(worth, (CHARACTERISTIC, FACTORS, RULES))
        parts[BIAS] = np.log(when_new) + worth(frozenset())
        parts[LOADS] = np.log(factored / load)
        if "aged" in values_of(judge.keys.uncertainty.bars or "new"):
            parts[AGEING] = np.log(true / when_new)
        if judge.keys.loads.level != "limit":
            parts[UNUSED] = np.log(limit / factored)
    stacked = np.stack([np.broadcast_to(part, len(batch)) for part in parts.values()], axis=1)
    stacked = np.where(np.isfinite(stacked).all(axis=1, keepdims=True), stacked, np.nan)
    found = {
        "mean_resistance": ("dim_0", to_table_units(true, COLUMNS[check.action].unit)),
        "margin": ("dim_0", true / load),
        "margin_part": (("dim_0", "part"), stacked),
    }
    return xr.Dataset(found, {"part": list(parts)})


def _as_reported(model: StatisticalModel, m: Member) -> Member:
    """As a laboratory would report the member."""
    columns = {
        name: RandomColumn.of(name, statistic, m)
        for name, statistic in member_statistics(model, m).items()
        if name in m.columns and np.any(getattr(m, name) > 0)
    }
    return at_means(m, columns)


def _factors(code: Code, values: FactorValues, partial: bool, rules: bool) -> FactorValues:
    """The factors with the partial ones, or the rules on the failure mode, set to 1.

    Of a pair such as `phi_rupture` and `phi_crushing`, the second is the partial factor, and the
    ratio of the two is a rule.
    """
    idle = (*(() if partial else _RESISTANCE_KINDS), *(() if rules else ("rule",)))
    kinds = {name: factor.kind for name, factor in code.factors.items()}
    found = {key: 1.0 if kinds[key.split(".")[0]] in idle else v for key, v in values.items()}
    for key, value in values.items():
        name = key.split(".")[0]
        usual = name.removesuffix("_rupture") + "_crushing"
        if name.endswith("_rupture") and kinds.get(usual) in _RESISTANCE_KINDS:
            found[key] = value * (found[usual] / values[usual]) if rules else found[usual]
    return found
