"""Batches of loaded members, and their reliability under a study's statistical model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.loading import Loaded
from frpopt.analyses.reference import Truth, code_truth, reference_truth
from frpopt.analyses.uncertainty.limit_state import limit_state, solve
from frpopt.analyses.uncertainty.loads import RandomLoad, random_load
from frpopt.analyses.uncertainty.resistance import RandomResistance, random_resistance
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.member import Member, columns_read
from frpopt.files.statistics import StatisticalModel
from frpopt.files.study.keys import StudyFile
from frpopt.parallel import map_blocks
from frpopt.reliability import Problem

_BLOCK = 120
"""Designs in a block of sampling: enough to hide the cost of a call, few enough to show progress."""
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

    def __len__(self) -> int:
        return len(next(iter(self.effects.values())))

    def take(self, rows: Array) -> "Batch":
        effects = {action: effect[rows] for action, effect in self.effects.items()}
        return replace(self, member=self.member.take(rows), effects=effects)


@dataclass(frozen=True)
class Judge:
    """What a study says about uncertainty: the model, the period, the method and the seed."""

    keys: StudyFile
    model: StatisticalModel

    def truth(self, code: Code, check: Check, kind: str) -> Truth:
        """The true resistance of members that this code designed."""
        if self.keys.uncertainty.resistance == "reference":
            if (found := reference_truth(kind, check.name, self.model.references)) is not None:
                return found
        return code_truth(code, check)

    def batch(
        self, code: Code, check: Check, kind: str, loaded: Loaded, count: int, bars: str = "new"
    ) -> Batch:
        """The `count` members of one type that this code has loaded."""
        effects = {action: np.broadcast_to(v, count) for action, v in loaded.effects.items()}
        truth = self.truth(code, check, kind)
        return Batch(truth, loaded.member, effects, code.loads.statistics, self.age(bars))

    def age(self, bars: str) -> float:
        """Aged FRP has, throughout the period, the strength that it has at the end of it."""
        return self.keys.loads.period if bars == "aged" and self.model.ageing else 0.0

    def resistance(self, batch: Batch) -> RandomResistance:
        member = batch.member.replace(b=np.broadcast_to(batch.member.b, len(batch)))
        return random_resistance(batch.truth, member, self.model, batch.age)

    def load(self, batch: Batch) -> RandomLoad:
        loads, statistics = self.keys.loads, self.model.loads[batch.load_statistics]
        return random_load(batch.effects, statistics, loads.period, loads.self_weight_share)

    def problem(self, batch: Batch) -> Problem:
        parts = self.resistance(batch), self.load(batch)
        return limit_state(*parts, len(batch), self.model.correlation)

    def solve(self, batch: Batch) -> xr.Dataset:
        return solve(self.problem(batch), self.keys.reliability, self.keys.seed)

    def solve_all(self, batches: Sequence[Batch], label: str = "Reliability") -> list[xr.Dataset]:
        """A result over `dim_0` for each batch. Designs that are alike are solved once."""
        method = self.keys.reliability.method
        size = _FIRST_ORDER_BLOCK if method in ("form", "sorm", "monte-carlo") else _BLOCK
        blocks: list[Batch] = []
        plans = []
        seen: dict[tuple[object, ...], slice] = {}
        for batch in batches:
            signature, first, inverse = self._distinct(batch)
            if signature not in seen:
                pieces = np.array_split(first, -(-len(first) // size))
                seen[signature] = slice(len(blocks), len(blocks) + len(pieces))
                blocks += [batch.take(rows) for rows in pieces]
            plans.append((seen[signature], inverse))
        if method == "monte-carlo":  # it shares out its own samples among the workers
            solved = [self.solve(block) for block in blocks]
        else:
            solved = map_blocks(Judge.solve, self, blocks, label=label)
        return [
            xr.concat(solved[span], "dim_0", join="outer").isel(dim_0=inverse)
            for span, inverse in plans
        ]

    def _distinct(self, batch: Batch) -> tuple[tuple[object, ...], Array, Array]:
        """What identifies the batch; its distinct designs; and each design's place among them."""
        resistance, m = self.resistance(batch), batch.member
        with np.errstate(all="ignore"):
            read = [name for name in columns_read(batch.truth.resistance, m) if name in m.columns]
        traits = {name: getattr(m, name) for name in read} | dict(batch.effects)
        traits |= {f"loss of {name}": loss for name, loss in resistance.losses.items()}
        for name, variable in resistance.variables.items():
            traits |= {f"mean of {name}": variable.mean, f"std of {name}": variable.std}
        frame = pd.DataFrame({k: np.broadcast_to(v, len(batch)) for k, v in traits.items()})
        hashes = pd.util.hash_pandas_object(frame, index=False).to_numpy()
        inverse, _ = pd.factorize(hashes)
        _, first = np.unique(inverse, return_index=True)
        names = (batch.truth.model, batch.truth.check, batch.load_statistics, *traits)
        return (*names, hashes.tobytes()), first, inverse
