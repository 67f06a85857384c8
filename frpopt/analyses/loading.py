"""The nominal loads on members: scaled until a code's check is exactly met, or as given."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frpopt.analyses.uncertainty.variables import as_specified
from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.codes.evaluate import evaluate, limit_action
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.files.statistics import StatisticalModel
from frpopt.members.assessment import Assessment

DEFAULT_LIVE_SHARE = 0.5


@dataclass(frozen=True)
class Loaded:
    member: Member
    """The governing section under its factored action, with the study's own material values."""
    effects: Mapping[str, Array]
    """The nominal effect of dead, live, snow and wind there."""
    limit: Array
    """The factored action that exactly meets the check."""
    mode: Array
    usable: Array
    """False where the check gives no limit; `remarks` says why."""
    remarks: Remarks
    out_of_scope: Remarks
    judged: Member
    """That section as a model of the true resistance must see it."""


def load_members(
    code: Code,
    check: Check,
    m: Member,
    values: FactorValues,
    shares: Mapping[str, Array],
    model: StatisticalModel,
    to_limit: bool = True,
) -> Loaded:
    """For members of one type. `shares` has those of live, snow and wind in the nominal load.

    Where the live share is NaN, a member with a span keeps the proportions of its own loads.
    """
    assessment = Assessment(code, m, values)
    section = assessment.governing_section(check)
    specified = as_specified(code, model, section)
    limit = limit_action(code, check, specified, values)
    verdict = evaluate(code, check, specified.replace(**{check.action: limit}), values)

    mix = load_mix(shares, assessment.live_share(check))
    factored = limit if to_limit else getattr(section, check.action)
    total = factored / _combined(code, mix, values, section, check.name, verdict.outcome.mode)
    usable = verdict.computed & np.isfinite(total) & (total > 0)
    unloaded = verdict.computed & ~usable & ~verdict.exempt
    reason = "the design resistance is zero" if to_limit else f"needs {check.action}, or loads"
    section = section.replace(**{check.action: factored})
    return Loaded(
        section,
        {action: share * total for action, share in mix.items()},
        limit,
        verdict.outcome.mode,
        usable & ~verdict.exempt,
        [*verdict.remarks, (unloaded, reason)],
        verdict.outcome.out_of_scope,
        assessment.as_tested(check, section),
    )


def load_mix(shares: Mapping[str, Array], own_live_share: Array) -> dict[str, Array]:
    climatic = {action: shares.get(action, 0.0) for action in ("snow", "wind")}
    rest = 1 - sum(climatic.values())
    default = np.where(np.isnan(own_live_share), DEFAULT_LIVE_SHARE, own_live_share) * rest
    live = np.where(np.isnan(shares.get("live", np.nan)), default, shares.get("live", np.nan))
    dead = rest - live
    return {"dead": np.where(dead > 1e-9, dead, 0), "live": live, **climatic}


def _combined(
    code: Code, mix: Mapping[str, Array], values: FactorValues, m: Member, check: str, mode: Array
) -> Array:
    """The factored load for a nominal load of 1, with any load factors split by failure mode."""
    m = code.as_known(m)
    modes = np.unique(mode).tolist()
    totals = [code.loads.factored(mix, Factors(values, m, (check, name))) for name in modes]
    return np.select([np.asarray(mode) == name for name in modes], totals)
