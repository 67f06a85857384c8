"""The index against the design: each member of the ranges is generated, loaded and judged anew."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from frpopt.analyses.cases import Case
from frpopt.analyses.loading import load_members
from frpopt.analyses.sensitivity.question import INDEX_RESOLUTION, Question, Span, indices
from frpopt.analyses.situations import SHARES
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError, unknown, warn
from frpopt.files.study.loading import Study, check_factor
from frpopt.members.generate import Axis, Plan, Range, generate, is_count
from frpopt.reliability.sensitivity import Model

Ranges = Mapping[str, tuple[float, float]]
_KEYS = ("sensitivity", "design")


def check_ranges(study: Study, codes: Sequence[Code], ranges: Ranges) -> None:
    """Each must be of a number that `[members]` sets, a load share, or some code's factor."""
    columns = study.members.generated.columns
    numbers = [name for name, values in columns.items() if values.dtype.kind in "fiu"]
    for name, (low, high) in ranges.items():
        keys = [*_KEYS, name]
        if name in SHARES.values():
            if low < 0 or high > 1:
                study.inputs.fail(keys, "a share lies from 0 to 1, as 0.25 for 25%.")
        elif name in numbers:
            if is_count(name) and np.floor(high) <= np.ceil(low):
                study.inputs.fail(keys, f"{name} is a whole number. Give a range of two or more.")
        elif owners := [code for code in codes if name.split(".")[0] in code.factors]:
            for code in owners:
                check_factor(code, name, (low, high), study.inputs, keys)
        elif name in COLUMNS:
            remedy = f"Give it a value there, or vary one of: {', '.join(numbers)}."
            study.inputs.fail(keys, f"[members] does not set {name} as a number. {remedy}")
        else:
            valid = [*numbers, *SHARES.values(), *(key for code in codes for key in code.factors)]
            study.inputs.fail(keys, unknown("parameter", name, dict.fromkeys(valid)))


@dataclass(frozen=True)
class _Designer:
    """One design, ready to be made again with other values."""

    judge: Judge
    code: Code
    check: Check
    design: Batch
    plan: Plan
    shares: Mapping[str, Array]
    overrides: Mapping[str, Array]
    columns: tuple[str, ...]
    """The inputs that belong to the member."""
    held: tuple[str, ...]
    """Columns that keep the design's own values once the member is loaded."""
    place: str

    def batch(self, sampled: Mapping[str, Array]) -> tuple[Batch, Array]:
        """The members, and whether the code gives each a limit."""
        count = len(next(iter(sampled.values())))
        axis = Axis("point", np.arange(count), {name: sampled[name] for name in self.columns})
        members = generate(replace(self.plan, axes=(axis,)))
        if members.dropped:
            raise InputError(
                f"{self.place}: the ranges hold members that are not possible or not wanted "
                f"({'; '.join(members.dropped)}), so the parameters are not independent. Narrow "
                'them, or tie columns together in [members], as h = "d + 60".'
            )
        shares = {action: sampled.get(key, self.shares[action]) for action, key in SHARES.items()}
        if np.any(sum(np.nan_to_num(share) for share in shares.values()) > 1 + 1e-9):
            raise InputError(f"{self.place}: the load shares can add up to more than 1. Lower one.")
        factors = {k: v for k, v in sampled.items() if k not in (*self.columns, *SHARES.values())}
        values = self.code.values({**self.overrides, **factors})
        to_limit, m = self.judge.keys.loads.level == "limit", members.flat()[0]
        loaded = load_members(self.code, self.check, m, values, shares, self.judge.model, to_limit)
        usable = np.broadcast_to(loaded.usable, count)
        self._warn(loaded.remarks, ~usable, "have no index")
        self._warn(loaded.out_of_scope, usable, "are outside the code's scope")
        member = loaded.judged.replace(**{n: getattr(self.design.member, n) for n in self.held})
        effects = {action: np.broadcast_to(v, count) for action, v in loaded.effects.items()}
        return replace(self.design, member=member, effects=effects), usable

    def index(self, sampled: Mapping[str, Array]) -> Array:
        batch, usable = self.batch(sampled)
        if not usable.all():
            return np.where(usable, 0.0, np.nan)
        self._warn(self.judge.resistance(batch).remarks, usable, "are extrapolated")
        return indices(self.judge, self.judge.problem(batch))

    def _warn(self, remarks: Remarks, among: Array, consequence: str) -> None:
        subject = f"{self.code.title}, {self.check.name}: some members of the design ranges"
        for mask, text in remarks:
            if np.any(mask & among):
                warn(f"{subject} {consequence}: {text}.")


def against_design(study: Study, judge: Judge, case: Case, row: int, ranges: Ranges) -> Question:
    """For one of a case's usable designs. A factor that its code lacks is no input."""
    one, members = case.situations.take(np.flatnonzero(case.usable)[row]), study.members.generated
    place = np.unravel_index(one.places, [len(labels) for labels in one.axes.values()])
    own = {
        name: np.broadcast_to(values, members.shape)[place[: len(members.shape)]]
        for name, values in members.columns.items()
    }
    plan, values = study.members.plan, case.code.values(one.overrides)
    formulas = {name: each for name, each in plan.dependents.items() if name not in ranges}
    fixed = {name: v for name, v in own.items() if name not in ranges and name not in formulas}
    present = {**values, **{key: one.shares[action] for action, key in SHARES.items()}, **own}
    spans = {
        name: Span(*ends, float(present.get(name, np.nan)))
        for name, ends in ranges.items()
        if name in present or name.split(".")[0] in case.code.factors
    }
    designer = _Designer(
        judge,
        case.code,
        case.check,
        case.batch.take(np.array([row])),
        Plan(fixed, (), formulas, plan.where),
        one.shares,
        one.overrides,
        tuple(name for name in spans if name in own),
        tuple(study.keys.reliability.before) if case.labels["state"] == "before" else (),
        study.inputs.place(_KEYS),
    )
    inputs = {n: partial(Range(s.low, s.high).at, whole=is_count(n)) for n, s in spans.items()}
    model = Model(designer.index, inputs, INDEX_RESOLUTION, "Index against the design")
    return Question(model, "", spans)
