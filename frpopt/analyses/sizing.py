"""The least reinforcement with which members pass a code's checks under their loads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.codes.evaluate import compute, resistance
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns.section import LAYER_NUMBERS
from frpopt.core.member import Member
from frpopt.core.shapes import circle_area
from frpopt.members.assessment import assess

_RUNGS = 32
_HALVINGS = 20
"""Together these fix an amount to over six digits."""
_MEMBERS_IN_A_CALL = 1500
_ROUNDS = 6
_IN_PROPORTION = ("n_bars", "af_top", "n_top", *(f"af{n}" for n in LAYER_NUMBERS))
"""To `af`: the number of bars need not be whole, and each layer keeps its share."""

REINFORCEMENT = ("plies_long", "af", "plies", "afv_s")
"""The columns that can be sized. What resists shear is last, as its need depends on the rest."""
SIZED_COLUMNS = (*REINFORCEMENT, *_IN_PROPORTION, "db")

_Trial = Callable[[Array, Array], tuple[Array, Array]]
"""For some rows with these amounts: whether each fails, and in which mode."""


@dataclass(frozen=True)
class Sizing:
    amount: Array
    """NaN where no amount within reason passes."""
    governing: Array
    """The check that less would fail, or that nothing passes; "" if the least amount tried does."""
    member: Member


def reinforcement_of(code: Code, check: Check, m: Member, values: FactorValues) -> str:
    """The column by which these members are sized for this check; "" if there is none."""
    options = REINFORCEMENT[::-1] if check.action in ("v_ed", "t_ed") else REINFORCEMENT[:-1]
    return next((name for name in options if responds(code, check, m, values, name)), "")


def responds(code: Code, check: Check, m: Member, values: FactorValues, column: str) -> bool:
    """Whether the check's numbers change with the amount of a reinforcement that members have."""
    if not np.any(getattr(m, column) > 0):
        return False

    def numbers(multiple: float) -> Array:
        tried = with_amount(m, column, multiple * getattr(m, column))
        if check.action:
            return resistance(code, check, tried, values)
        outcome = compute(code, check, tried, values)
        return np.broadcast_arrays(outcome.capacity, outcome.demand)

    given = numbers(1)
    return not all(np.allclose(numbers(k), given, 1e-6, 0, equal_nan=True) for k in (0.02, 5))


def with_amount(m: Member, column: str, amount: Array) -> Member:
    """A column keeps the number of its bars, and so their places. Other members keep their size."""
    if column != "af":
        return m.replace(**{column: amount})
    ratio = amount / m.af
    scales = dict.fromkeys(_IN_PROPORTION, ratio)
    if np.all(m.member == "column"):
        scales |= {"n_bars": 1.0, "db": np.sqrt(ratio)}
    following = {name: getattr(m, name) * k for name, k in scales.items() if name in m.columns}
    return m.replace(af=amount, **following)


def _limits(m: Member, column: str) -> tuple[Array, Array]:
    """The least amount above none that is tried, and the most."""
    if column == "af":
        area = first_given(m.b * m.d, circle_area(m.diameter), m.b * m.h)
        return 2e-4 * area, 0.08 * area
    return (5e-5 * m.b, 0.04 * m.b) if column == "afv_s" else (0.02, 20.0)


def size(
    code: Code,
    checks: Sequence[Check],
    m: Member,
    values: FactorValues,
    column: str = "af",
    at_least: Array = 0.0,
) -> Sizing:
    """For flat members of one type. A check that cannot be made, or has no demand, asks nothing.

    More is not always better, so each check in turn moves the amount up to the next that it
    passes, until all rest. That finds the least, however narrow the range that suits them all.
    """
    shape = np.broadcast_shapes((1,), m.shape, *(np.shape(v) for v in values.values()))
    floor, ceiling = (np.broadcast_to(limit, shape) for limit in _limits(m, column))
    amount = np.maximum(at_least, floor if column == "af" else np.zeros(shape))
    governing = np.full(shape, "", dtype=object)
    unsettled = np.flatnonzero(np.isfinite(amount))
    for _ in range(_ROUNDS):
        before = amount.copy()
        for check in checks:
            trial = _trial(code, check, m, values, column)
            rows = unsettled[np.isfinite(amount[unsettled])]
            if len(rows) and len(rows := rows[trial(rows, amount[rows])[0]]):
                amount[rows] = _next_pass(trial, rows, amount[rows], floor[rows], ceiling[rows])
                governing[rows] = check.name
        unsettled = np.flatnonzero(amount > before)
        if len(checks) == 1 or not len(unsettled):
            break
    else:
        amount[unsettled] = np.nan
    return Sizing(amount, governing, with_amount(m, column, amount))


def _trial(code: Code, check: Check, m: Member, values: FactorValues, column: str) -> _Trial:
    def trial(rows: Array, amounts: Array) -> tuple[Array, Array]:
        flat = np.broadcast_to(rows, amounts.shape).ravel()

        def of(given: Array) -> Array:
            return given[flat] if np.size(given) > 1 else given

        tried = with_amount(m.map(of), column, amounts.ravel())
        verdict = assess(code, check, tried, {key: of(v) for key, v in values.items()})
        fails = ~verdict.passed & ~np.isnan(verdict.utilisation)
        found = (np.broadcast_to(v, flat.shape) for v in (fails, verdict.outcome.mode))
        return next(found).reshape(amounts.shape), next(found).reshape(amounts.shape)

    return trial


def _next_pass(trial: _Trial, rows: Array, start: Array, floor: Array, ceiling: Array) -> Array:
    """The least amount above a `start` that fails, or NaN."""
    above = np.geomspace(np.maximum(start, floor), np.maximum(start, ceiling), _RUNGS)
    ladder = np.concatenate([start[None], above])
    fails, modes = trial(rows, ladder)
    rung, every = np.argmin(fails, axis=0), np.arange(len(rows))
    low, high = ladder[rung - 1, every], np.where(rung > 0, ladder[rung, every], np.nan)

    # A resistance may drop where the failure mode switches, and hide a pass between two rungs.
    switch = np.argmax(modes != modes[0], axis=0)
    if len(some := np.flatnonzero((switch > 0) & ((switch <= rung) | (rung == 0)))):
        below, beyond = ladder[switch[some] - 1, some], ladder[switch[some], some]
        last, _ = _bisect(lambda x: trial(rows[some], x)[1] == modes[0, some], below, beyond)
        hidden = ~trial(rows[some], last)[0]
        low[some[hidden]], high[some[hidden]] = below[hidden], last[hidden]

    if len(some := np.flatnonzero(np.isfinite(high))):
        _, high[some] = _bisect(lambda x: trial(rows[some], x)[0], low[some], high[some])
    return high


def _bisect(holds: Callable[[Array], Array], low: Array, high: Array) -> tuple[Array, Array]:
    """Narrows in on where something that holds at `low` stops holding.

    A call costs as much as hundreds of members do, so a few members take several halvings at once.
    """
    at_once = next(n for n in (5, 4, 2, 1) if len(low) << n <= _MEMBERS_IN_A_CALL or n == 1)
    every = np.arange(len(low))
    for _ in range(_HALVINGS // at_once):
        points = np.linspace(low, high, 2**at_once + 1)
        held = np.cumprod(holds(points[1:-1]), axis=0).sum(axis=0)
        low, high = points[held, every], points[held + 1, every]
    return low, high
