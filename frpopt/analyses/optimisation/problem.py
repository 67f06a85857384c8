"""One optimisation: a design space with its objectives and constraints, on rows of integers."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from frpopt.analyses.optimisation.constraints import UNCHECKED, Part, parts_of
from frpopt.analyses.optimisation.pricing import Pricing
from frpopt.analyses.optimisation.safety import HIGHEST, Safety
from frpopt.codes.check import Check
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.table_view import TableView
from frpopt.members.generate import Formula
from frpopt.members.layouts.space import Layouts, Space

UNBUILDABLE = 100.0
"""More than all checks together can fall short, so that a layout that fits is always nearer."""
_TIE = 1e-9
"""The weight of cost in another objective: of two layouts that are as good, the cheaper wins."""


@dataclass(frozen=True)
class Problem:
    space: Space
    pricing: Pricing
    safety: Safety
    objectives: tuple[str, ...] = ("cost",)
    where: Formula | None = None
    target: float | None = None
    """The index that takes the place of the strength checks."""
    allowances: Mapping[str, float] = field(default_factory=dict)
    """By check: how much FORM was found to overstate the index."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.space.shape

    @property
    def leading(self) -> list[int]:
        return [k for k, name in enumerate(self.space.open) if name in self.space.family.leading]

    def measures(self, layouts: Layouts) -> dict[str, Array]:
        items = self.pricing.items(layouts.bill())
        return {
            "cost": sum(item.cost for item in items),
            "carbon": sum(item.carbon for item in items),
            "depth": layouts.depth(),
        }

    def misfits(self, layouts: Layouts) -> dict[str, Array]:
        found = layouts.misfits()
        if self.where is not None:
            found["`where` does not hold"] = 1.0 * ~self._wanted(self.where, layouts)
        return found

    @staticmethod
    def _wanted(where: Formula, layouts: Layouts) -> Array:
        columns: Mapping[str, Array] = layouts.picked
        if any(name.lower() not in columns for name in where.names):
            columns = ChainMap(dict(columns), TableView(parts_of(layouts)[0].member))  # type: ignore[arg-type]
        with np.errstate(all="ignore"):
            holds = where({name: columns[name.lower()] for name in where.names})
        if np.asarray(holds).dtype != bool:
            raise InputError("it must be a condition, such as h <= 3 * b.")
        return np.asarray(holds)

    def checks(self, part: Part) -> list[Check]:
        """Those that are constraints. The dear ones, which search along a span, come last."""
        replaced = [c.name for c in self.safety.checks(part)] if self.target is not None else []
        kept = [check for check in part.checks(self.safety.named) if check.name not in replaced]
        return sorted(kept, key=lambda check: check.action == "v_ed")

    def outline(self, x: Array) -> tuple[Array, Array]:
        """The objectives, with the index at its best, and how far each layout is from fitting."""
        layouts = self.space.layouts(x)
        found = self.measures(layouts)
        scores = np.empty((len(x), len(self.objectives)))
        for k, name in enumerate(self.objectives):
            tie = _TIE * found["cost"] * (name != "cost")
            scores[:, k] = -HIGHEST if name == "beta" else found[name] + tie
        return scores, np.zeros(len(x)) + sum(self.misfits(layouts).values())

    def evaluate(self, x: Array) -> tuple[Array, Array]:
        """The objectives, all to be made least, and the violation, which is 0 where feasible."""
        scores, misfit = self.outline(x)
        violation = np.where(misfit > 0, UNBUILDABLE + misfit, 0.0)
        if len(rows := np.flatnonzero(misfit == 0)):
            for part in parts_of(self.space.layouts(x[rows])):
                for check in self.checks(part):
                    violation[rows] += self.shortfall(part, check)
        self._judge(x, scores, violation)
        return np.nan_to_num(scores), violation

    def feasible(self, x: Array, scores: Array) -> tuple[Array, Array]:
        """Those among layouts that fit, with their objectives. Each goes at its first failure."""
        parts = parts_of(self.space.layouts(x))
        for number, check in [(n, c) for n, part in enumerate(parts) for c in self.checks(part)]:
            met = np.broadcast_to(self.shortfall(parts[number], check) == 0, len(x))
            if not met.all():
                x, scores = x[met], scores[met]
                if not len(x):
                    return x, scores
                parts = parts_of(self.space.layouts(x))
        scores, violation = scores.copy(), np.zeros(len(x))
        self._judge(x, scores, violation)
        return x[violation == 0], scores[violation == 0]

    def shortfall(self, part: Part, check: Check) -> Array:
        return part.shortfall(check, part.assessment.verdict(check), self.safety.named)

    def _judge(self, x: Array, scores: Array, violation: Array) -> None:
        """Adds the index, in place, for the layouts that meet everything else: it is dear."""
        rows = np.flatnonzero(violation == 0)
        if not len(rows) or (self.target is None and "beta" not in self.objectives):
            return
        short, least = self.index_shortfalls(parts_of(self.space.layouts(x[rows])), len(rows))
        violation[rows] += sum(short.values())
        if "beta" in self.objectives:
            scores[rows, self.objectives.index("beta")] = -least

    def index_shortfalls(self, parts: list[Part], count: int) -> tuple[dict[str, Array], Array]:
        """How far each check's index is below the target, and the least of the indices."""
        found, shortfalls = self.safety.indices(parts, count), {}
        if not found:
            raise InputError("an index needs a strength check with an action. Add one to `checks`.")
        for name, beta in found.items():
            short: Array = 0.0
            if self.target is not None:
                short = np.clip(1 - (beta - self.allowances.get(name, 0)) / self.target, 0, 1)
            shortfalls[name] = np.where(np.isnan(beta), UNCHECKED, short)
        return shortfalls, np.min(list(found.values()), axis=0)
