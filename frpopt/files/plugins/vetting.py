"""A user's check: tried on a few members before any work, and watched ever after."""

import inspect
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from frpopt.codes.check import GROUPS, REMARK_FIELDS, Check, Outcome
from frpopt.codes.code import Code
from frpopt.codes.evaluate import compute, utilisation
from frpopt.codes.factors import FAILURE_MODES, Factors
from frpopt.core.arrays import Array
from frpopt.core.column import TO_CORE_UNITS
from frpopt.core.columns import COLUMNS, KINDS
from frpopt.core.errors import InputError, unknown
from frpopt.core.member import Member
from frpopt.files.plugins.faults import ON_ARRAYS, fault, no_such_column

NAME = re.compile(r"[a-z0-9]+([-.][a-z0-9]+)*")
_ACTIONS = {"flexure": "m_ed", "shear": "v_ed", "punching": "v_ed", "axial": "n_ed"}
_TRIAL_MEMBERS: dict[str, Any] = {
    **{"b": [250, 400, 300], "h": [300, 1100, 500], "d": [250, 1000, 440], "fc": [25, 60, 35]},
    **{"fibre": ["glass", "carbon", "glass"], "ffu": [700, 2000, 1e3], "ef": [4e4, 14e4, 5e4]},
    **{"af": [300, 6000, 2000], "db": [12, 25, 20], "a_d": [2, 6, 3], "c1": [250, 500, 300]},
    **{"afv_s": [0, 0, 1.0], "s": [150, 300, 200], "ffv": [700, 1500, 900], "efv": [4e4, 1e5, 5e4]},
    **{"m_ed": [20, 900, 150], "v_ed": [20, 200, 90]},
}
_TRIALS = 3


def _is_numeric(value: object, kinds: str = "fiu") -> bool:
    return isinstance(value, int | float | np.generic | np.ndarray) and (
        np.asarray(value).dtype.kind in kinds
    )


@dataclass(frozen=True)
class _Watched:
    """A user's function, whose every fault becomes a message, on a worker too."""

    function: Callable[[Member, Factors], Any]
    file: str
    line: int

    def fail(self, message: str) -> NoReturn:
        raise InputError(f"{self.file}, line {self.line}: {message}")

    def __call__(self, m: Member, f: Factors) -> Any:
        try:
            return self.function(m, f)
        except (InputError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            raise fault(error, self.file, self.line) from None


@dataclass(frozen=True)
class _WatchedCheck(_Watched):
    action: str = ""

    def __call__(self, m: Member, f: Factors) -> Outcome:
        outcome = super().__call__(m, f)
        if not isinstance(outcome, Outcome):
            got = "nothing" if outcome is None else f"a bare {type(outcome).__name__}"
            self.fail(f"the check returns {got}. End it with `return Outcome(capacity, demand)`.")
        if not (_is_numeric(outcome.capacity) and _is_numeric(outcome.demand)):
            self.fail("the capacity and the demand of an Outcome must be real numbers or arrays.")
        if np.asarray(outcome.mode).dtype.kind != "U":
            self.fail(f"the mode of an Outcome must be text: {', '.join(FAILURE_MODES)}.")
        for name in REMARK_FIELDS:
            if not _are_remarks(getattr(outcome, name)):
                self.fail(f'write `{name}` as a list of pairs: [(m.fc > 80, "why")].')
        if self.action and outcome.demand is Outcome.demand:
            outcome = replace(outcome, demand=getattr(m, self.action))
        remarks = {
            name: [(np.asarray(where), text) for where, text in getattr(outcome, name)]
            for name in REMARK_FIELDS
        }
        return replace(outcome, **remarks)


def _are_remarks(remarks: object) -> bool:
    return isinstance(remarks, list | tuple) and all(
        isinstance(pair, list | tuple)
        and len(pair) == 2
        and _is_numeric(pair[0], "b")
        and isinstance(pair[1], str)
        for pair in remarks
    )


def _place(function: Any, otherwise: str) -> tuple[str, int]:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else (otherwise, 1)


def watched(check: Check, file: str) -> Check:
    """The check with its declaration vetted, and its functions watched."""
    function = _WatchedCheck(check.compute, *_place(check.compute, file), check.action)
    if problem := _declared_fault(check):
        function.fail(problem)
    modes = {name: _Watched(mode, *_place(mode, file)) for name, mode in check.modes.items()}
    return replace(check, compute=function, modes=modes)


def _declared_fault(check: Check) -> str:
    if not NAME.fullmatch(str(check.name)):
        return f"{check.name!r} cannot name a check. Use lower-case letters, digits and hyphens."
    for key in ("needs", "members", "when_given"):
        names = getattr(check, key)
        if len(names) > 2 and all(len(str(name)) == 1 for name in names) and set(names) - {*"bdhs"}:
            return f"`{key}` is a list of names. Write [{''.join(names)!r}]."
    for name in (*check.needs, *check.when_given, *filter(None, [check.action])):
        if name not in COLUMNS or COLUMNS[name].stands_for:
            return no_such_column(str(name))
    for kind in check.members:
        if kind not in KINDS:
            return unknown("type of member", str(kind), KINDS)
    if check.group not in GROUPS:
        return unknown("group", str(check.group), GROUPS)
    if not check.action and check.name in _ACTIONS:
        return f'studies must know what loads the member. Add `action="{_ACTIONS[check.name]}"`.'
    if check.action and check.unit != (unit := COLUMNS[check.action].unit):
        return f'`unit` is how results are shown, as {check.action} is. Write unit="{unit}".'
    return ""


def tried(code: Code, check: Check) -> Check:
    """Runs a watched check of this code, and notes whether its limit must be found by iteration."""
    function = check.compute
    assert isinstance(function, _Watched)
    m = Member.of(member=check.members[0], **_TRIAL_MEMBERS)
    m = m.replace(**{name: np.full(_TRIALS, np.nan) for name in _untried(check, m)})
    values = {key: np.full(_TRIALS, value) for key, value in code.values().items()}
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        together = compute(code, check, m, values)
        for mode in check.modes.values():
            if not _is_numeric(mode(m, Factors(values, m, (check.name,)))):
                function.fail("each of `modes` must return a resistance, as a number or an array.")
        alone = [compute(code, check, m.take([row]), code.values()) for row in range(_TRIALS)]
        iterated = check.depends_on_action or _depends_on_action(code, check, m)
    for field in ("capacity", "demand"):
        each = np.concatenate([np.ravel(getattr(outcome, field)) for outcome in alone])
        if not _same(getattr(together, field), each):
            function.fail(f"a member's {field} changes with the other members. {ON_ARRAYS}")
    shown = np.ravel(together.capacity) / TO_CORE_UNITS.get(check.unit, np.nan)
    if check.action and np.any(shown > 0) and np.nanmax(shown) < 3:
        function.fail(
            f"a large member gets {np.nanmax(shown):.2g} {check.unit}. A check works in N, mm and "
            f"MPa throughout: do not convert its capacity to {check.unit}."
        )
    return replace(check, depends_on_action=iterated)


def _untried(check: Check, m: Member) -> list[str]:
    return [name for name in check.needs if COLUMNS[name].is_number and not np.any(m.has(name))]


def _same(one: Array, other: Array) -> bool:
    fit = np.size(other) == _TRIALS and np.shape(one) in ((), (1,), (_TRIALS,))
    return fit and bool(np.allclose(one, other, rtol=1e-6, atol=0, equal_nan=True))


def _depends_on_action(code: Code, check: Check, m: Member) -> bool:
    """Whether the utilisation is anything but proportional to the action."""
    if not check.action:
        return False
    rates = []
    for action in (1.0, 1e5, 1e9):
        loaded = m.replace(**{check.action: np.full(_TRIALS, action)})
        outcome = compute(code, check, loaded, code.values())
        rates.append(utilisation(outcome.demand, outcome.capacity) / action * np.ones(_TRIALS))
    return not all(_same(rate, rates[0]) for rate in rates)
