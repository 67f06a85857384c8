"""Batches of loaded members, and their reliability under a study's statistical model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.loading import Loaded
from frpopt.analyses.reference import Truth, code_truth, reference_truth
from frpopt.analyses.uncertainty.limit_state import limit_state, solve
from frpopt.analyses.uncertainty.loads import RandomLoad, random_load, sustained_load
from frpopt.analyses.uncertainty.resistance import RandomResistance, random_resistance
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.member import Member, columns_read
from frpopt.files.statistics import ModelError, StatisticalModel
from frpopt.files.study.keys import StudyFile
from frpopt.parallel import map_blocks
from frpopt.reliability import Problem

_BLOCK = 400
"""Designs in a block: enough to hide the cost of a call, few enough to share among workers."""
_FIRST_ORDER_BLOCK = 2000


@dataclass(frozen=True)
class Batch:
    """Flat members of one type under known loads, to be judged on one check."""

    truth: Truth
    member: Member
    effects: Mapping[str, Array]
    """The nominal effect of each action, one value for each design, in N and mm."""
    load_statistics: str
    age: float = 0.0
    in_service: bool = False
    """The check is of deflection or cracks, and the effects are moments."""

    def __len__(self) -> int:
        return len(next(iter(self.effects.values())))

    @property
    def family(self) -> tuple[object, ...]:
        """Batches of one family have the same limit state."""
        kind = np.ravel(self.member.member)[0]
        return (
            kind,
            self.truth.model,
            self.truth.check,
            self.load_statistics,
            self.age,
            *self.effects,
        )

    def take(self, rows: Array) -> "Batch":
        effects = {action: effect[rows] for action, effect in self.effects.items()}
        return replace(self, member=self.member.take(rows), effects=effects)


@dataclass(frozen=True)
class Judge:
    """What a study says about uncertainty: the model, the period, the method and the seed."""

    keys: StudyFile
    model: StatisticalModel

    def by(self, method: str) -> Self:
        """With another method of reliability."""
        settings = self.keys.reliability.model_copy(update={"method": method})
        return replace(self, keys=self.keys.model_copy(update={"reliability": settings}))

    def with_errors(self, entries: Sequence[ModelError]) -> Self:
        return replace(self, model=self.model.model_copy(update={"model_errors": list(entries)}))

    def truth(self, code: Code, check: Check, kind: str) -> Truth:
        """The true resistance of members that this code designed."""
        common = self.keys.uncertainty.resistance == "reference"
        found = reference_truth(kind, check.name, self.model.references) if common else None
        return found or code_truth(self._fitted_as(code, check), check)

    def _fitted_as(self, code: Code, check: Check) -> Code:
        """An inherited check is its original's, unless a model error was fitted to it anew."""
        fitted = {e.model for e in self.model.model_errors if e.check in (None, check.name)}
        lineage = code.lineage(check)
        return next((known for known in lineage if known.id in fitted), lineage[-1])

    def batch(
        self, code: Code, check: Check, kind: str, loaded: Loaded, count: int, bars: str = "new"
    ) -> Batch:
        """The `count` members of one type that this code has loaded."""
        effects = {action: np.broadcast_to(v, count) for action, v in loaded.effects.items()}
        truth = self.truth(code, check, kind)
        return Batch(truth, loaded.judged, effects, code.loads.statistics, self.age(bars))

    def age(self, bars: str) -> float:
        """Aged FRP has, throughout the period, the strength that it has at the end of it."""
        return self.keys.loads.period if bars == "aged" and self.model.ageing else 0.0

    def resistance(self, batch: Batch) -> RandomResistance:
        member = batch.member.replace(b=np.broadcast_to(batch.member.b, len(batch)))
        return random_resistance(batch.truth, member, self.model, batch.age)

    def load(self, batch: Batch, years: float | None = None) -> RandomLoad:
        loads, statistics = self.keys.loads, self.model.loads[batch.load_statistics]
        years = years or loads.period
        return random_load(batch.effects, statistics, years, loads.self_weight_share)

    def sustained(self, batch: Batch) -> RandomLoad:
        share, statistics = self.keys.loads.self_weight_share, self.model.loads
        return sustained_load(batch.effects, statistics[batch.load_statistics], share, batch.member)

    def problem(self, batch: Batch) -> Problem:
        parts = self.resistance(batch), self.load(batch)
        return limit_state(*parts, len(batch), self.model.correlation)

    def solve(self, batch: Batch) -> xr.Dataset:
        return solve(self.problem(batch), self.keys.reliability, self.keys.seed)

    def block_size(self) -> int:
        cheap = self.keys.reliability.method in ("form", "sorm", "monte-carlo")
        return _FIRST_ORDER_BLOCK if cheap else _BLOCK

    def solve_all(self, batches: Sequence[Batch], label: str = "Reliability") -> list[xr.Dataset]:
        """A result over `dim_0` for each batch.

        Batches of one family are pooled, since a call costs far more than a design does, and
        designs that are alike are solved once.
        """
        families: dict[tuple[object, ...], list[int]] = {}
        for number, batch in enumerate(batches):
            families.setdefault(batch.family, []).append(number)
        method, size = self.keys.reliability.method, self.block_size()
        blocks: list[Batch] = []
        plans = []
        for numbers in families.values():
            pooled = _pooled([batches[number] for number in numbers])
            first, inverse = self._distinct(pooled)
            pieces = np.array_split(first, -(-len(first) // size))
            ends = np.cumsum([len(batches[number]) for number in numbers])
            span = slice(len(blocks), len(blocks) + len(pieces))
            plans.append((numbers, span, np.split(inverse, ends[:-1])))
            blocks += [pooled.take(rows) for rows in pieces]
        if method == "monte-carlo":  # it shares out its own samples among the workers
            solved = [self.solve(block) for block in blocks]
        else:
            solved = map_blocks(type(self).solve, self, blocks, label=label)
        results: dict[int, xr.Dataset] = {}
        for numbers, span, places in plans:
            whole = xr.concat(solved[span], "dim_0", join="outer")
            results |= {n: whole.isel(dim_0=rows) for n, rows in zip(numbers, places, strict=True)}
        return [results[number] for number in range(len(batches))]

    def _distinct(self, batch: Batch) -> tuple[Array, Array]:
        """The first of each set of designs that are alike, and each design's set."""
        resistance, m = self.resistance(batch), batch.member
        with np.errstate(all="ignore"):
            read = [name for name in columns_read(batch.truth.resistance, m) if name in m.columns]
        traits = [*(getattr(m, name) for name in read), m.sustained_share]
        traits += batch.effects.values()
        traits += resistance.losses.values()
        traits += [v for each in resistance.variables.values() for v in (each.mean, each.std)]
        frame = pd.DataFrame({n: np.broadcast_to(v, len(batch)) for n, v in enumerate(traits)})
        inverse = frame.groupby(list(frame), sort=False, dropna=False).ngroup().to_numpy()
        return np.unique(inverse, return_index=True)[1], inverse


def _pooled(batches: Sequence[Batch]) -> Batch:
    """One batch from several of a family."""

    def joined(arrays: Iterable[Array]) -> Array:
        whole = zip(arrays, batches, strict=True)
        return np.concatenate([np.broadcast_to(values, len(batch)) for values, batch in whole])

    first = batches[0]
    columns = dict.fromkeys(name for batch in batches for name in batch.member.columns)
    member = Member({name: joined(getattr(b.member, name) for b in batches) for name in columns})
    effects = {action: joined(b.effects[action] for b in batches) for action in first.effects}
    return replace(first, member=member, effects=effects)
