"""Runs a check on members: its verdict, its resistance, and the action that just meets it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from frpopt.codes.check import Check, Outcome, Remarks
from frpopt.codes.clause import recording
from frpopt.codes.code import Code
from frpopt.codes.factors import FAILURE_MODES, Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from frpopt.mechanics.roots import find_root

_ROUNDING = 1e-9
"""A member loaded exactly to its limit passes."""


@dataclass(frozen=True)
class Verdict:
    """An outcome with its status. The masks exclude each other, and broadcast with the members."""

    outcome: Outcome
    not_covered: Array
    skipped: Array
    exempt: Array
    remarks: Remarks
    """Why a member has that status, and then everything else worth knowing."""

    @property
    def computed(self) -> Array:
        return ~(self.not_covered | self.skipped)

    @property
    def capacity(self) -> Array:
        return np.where(self.computed, self.outcome.capacity, np.nan)

    @property
    def demand(self) -> Array:
        return np.where(self.computed & ~self.exempt, self.outcome.demand, np.nan)

    @property
    def utilisation(self) -> Array:
        return utilisation(self.demand, self.capacity)

    @property
    def passed(self) -> Array:
        return self.utilisation <= 1 + _ROUNDING

    @property
    def status(self) -> Array:
        return np.select(
            np.broadcast_arrays(self.not_covered, self.skipped, np.isnan(self.demand), self.passed),
            ["not-covered", "skipped", "no-demand", "pass"],
            "fail",
        )


def utilisation(demand: Array, capacity: Array) -> Array:
    """Demand over capacity; infinite where a demand meets no capacity at all."""
    with np.errstate(all="ignore"):
        ratio = np.divide(demand, capacity)
        exhausted = np.where(demand > capacity, np.inf, 0 * (demand + capacity))
    return np.where(capacity > 0, ratio, exhausted)


def anywhere(remarks: Remarks) -> Array:
    """True for the members that any of the remarks concerns."""
    masks: list[Array] = [np.False_, *(mask for mask, _ in remarks)]
    return reduce(np.logical_or, masks)


def compute(code: Code, check: Check, m: Member, values: FactorValues) -> Outcome:
    """The bare outcome, with no look at missing columns."""
    m = code.as_known(m)

    def under(*context: str) -> Outcome:
        with np.errstate(all="ignore"):
            return check.compute(m, Factors(values, m, (check.name, *context)))

    cases = {case for key in values for case in key.split(".")[1:]}
    if cases.isdisjoint(FAILURE_MODES):
        return under()
    return _in_own_mode({mode: under(mode) for mode in FAILURE_MODES}, under())


def _in_own_mode(by_mode: dict[str, Outcome], plain: Outcome) -> Outcome:
    """With factors split by failure mode, the factors that every mode shares decide the mode."""
    modes = [plain.mode == mode for mode in by_mode]

    def chosen(field: str) -> Array:
        options = [getattr(outcome, field) for outcome in by_mode.values()]
        return np.select(modes, options, getattr(plain, field))

    return replace(plain, capacity=chosen("capacity"), demand=chosen("demand"))


def evaluate(code: Code, check: Check, m: Member, values: FactorValues) -> Verdict:
    """The verdict on members of a type that the check covers."""
    unloaded = ~m.has(check.action) if check.depends_on_action else np.False_
    if np.any(unloaded):
        action = np.where(unloaded, resistance(code, check, m, values), getattr(m, check.action))
        outcome = compute(code, check, m.replace(**{check.action: action}), values)
        outcome = replace(outcome, demand=np.where(unloaded, np.nan, outcome.demand))
    else:
        outcome = compute(code, check, m, values)

    needed = [(np.True_, name) for name in check.needs] + list(outcome.also_needs)
    lacking = [(where & ~m.has(name), f"needs {_ways_to_give(name)}") for where, name in needed]
    outside = [*outcome.not_covered, *_unknown_fibres(code, check, m)]
    not_covered = anywhere(outside)
    exempt = anywhere(outcome.exempt) & ~not_covered
    open_question = ~not_covered & ~exempt
    unexplained = np.isnan(outcome.capacity) & ~anywhere(lacking)
    lacking.append((unexplained, "the columns given do not determine a capacity"))
    skipped = anywhere(lacking) & open_question
    computed = ~not_covered & ~skipped
    basalt = ((m.fibre == "basalt") | (m.stirrup_fibre == "basalt")) & ("basalt" not in code.fibres)
    remarks = [
        *outside,
        *_only(open_question, lacking),
        *_only(exempt, outcome.exempt),
        *_only(computed & ~exempt, [*outcome.notes, *outcome.out_of_scope]),
        (computed & basalt, "basalt is treated as glass"),
        (computed & bool(code.caveat), code.caveat),
    ]
    return Verdict(outcome, not_covered, skipped, exempt, [r for r in remarks if np.any(r[0])])


def _only(where: Array, remarks: Remarks) -> Remarks:
    return [(mask & where, text) for mask, text in remarks]


def _ways_to_give(name: str) -> str:
    return " or ".join([name, *(c.name for c in COLUMNS.values() if c.stands_for == name)])


def _unknown_fibres(code: Code, check: Check, m: Member) -> Remarks:
    unknown = [fibre for fibre in COLUMNS["fibre"].choices if fibre not in (*code.fibres, "basalt")]
    return [(m.fibre == fibre, f"{code.id} does not cover {fibre} fibre") for fibre in unknown]


def resistance(code: Code, check: Check, m: Member, values: FactorValues) -> Array:
    """The capacity; where it depends on the action, the action that equals it."""
    if not check.depends_on_action:
        return compute(code, check, m, values).capacity
    return _balance(code, check, m, values, lambda outcome, action: action)


def limit_action(code: Code, check: Check, m: Member, values: FactorValues) -> Array:
    """The factored action that exactly meets the check, with every rule that changes the demand."""
    return _balance(code, check, m, values, lambda outcome, action: outcome.demand)


def _balance(
    code: Code,
    check: Check,
    m: Member,
    values: FactorValues,
    demand: Callable[[Outcome, Array], Array],
) -> Array:
    def used(action: Array) -> Array:
        with recording(None):
            outcome = compute(code, check, m.replace(**{check.action: action}), values)
        return utilisation(demand(outcome, action), outcome.capacity)

    with np.errstate(all="ignore"):
        proportional = 1 / used(np.float64(1))
    if not check.depends_on_action:
        return proportional
    usable = np.isfinite(proportional) & (proportional > 0)
    start = np.where(usable, proportional, 1)

    def excess(action: Array) -> Array:
        """Zero within rounding, so that a capacity which does not vary needs no search."""
        gap = used(action) - 1
        return np.where(~usable | (np.abs(gap) < 1e-14), 0, gap)

    return np.where(usable, find_root(excess, 0.0, 100 * start, start), proportional)
