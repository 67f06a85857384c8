"""What a comparison adds to each design of a reliability study."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from frpopt.analyses.cases import Case
from frpopt.analyses.cautions import extrapolations, warn_of_statuses
from frpopt.analyses.comparison.margin import split_margin
from frpopt.analyses.comparison.resizing import Reference, Resized, resize
from frpopt.analyses.steel_twin import steel_twin, twin_judge
from frpopt.analyses.uncertainty.assumptions import Row, assumption_rows
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.parallel import map_blocks

NO_TWIN: dict[str, Array] = {"beta_steel": np.nan, "steel_area": np.nan, "steel_capped": False}


@dataclass
class Additions:
    """The `further` of a reliability study. It keeps what the report must say of its work."""

    reference: Reference
    fy: float | None
    assumptions: list[Row] = field(default_factory=list)
    parents: dict[str, str] = field(default_factory=dict)
    """For each code that has steel twins, the title of its parent."""

    def __call__(self, judge: Judge, cases: Sequence[Case]) -> list[xr.Dataset]:
        margins = map_blocks(split_margin, judge, cases, label="Margins")
        parts = zip(margins, self._sized(judge, cases), self._twins(judge, cases), strict=True)
        return [xr.merge(each) for each in parts]

    def _sized(self, judge: Judge, cases: Sequence[Case]) -> list[xr.Dataset]:
        # A code sizes a member alike whether its FRP is then judged new or aged.
        distinct = {id(case.loaded): case for case in cases}
        found = map_blocks(_resize, (judge, self.reference), [*distinct.values()], label="Sizing")
        by_loading = dict(zip(distinct, found, strict=True))
        resized = [by_loading[id(case.loaded)] for case in cases]
        batches = [replace(r.batch, age=c.batch.age) for r, c in zip(resized, cases, strict=True)]
        _warn_if_untested(judge, batches)
        tables = []
        for each, index in zip(
            resized, self._indices(judge, batches, "Sized members"), strict=True
        ):
            beta = np.full(each.table.sizes["dim_0"], np.nan)
            beta[each.rows] = index
            tables.append(each.table.assign(beta_sized=("dim_0", beta)))
        return tables

    def _twins(self, judge: Judge, cases: Sequence[Case]) -> list[xr.Dataset]:
        twins = [steel_twin(judge, case.code, case.batch, self.fy) for case in cases]
        batches = [twin.batch for twin in twins if twin]
        indices = iter(self._indices(twin_judge(judge), batches, "Steel twins"))
        tables = []
        for case, twin in zip(cases, twins, strict=True):
            found = NO_TWIN
            if twin is not None:
                self.parents[case.code.id] = twin.parent.title
                values = next(indices), twin.batch.member.a_s, twin.capped
                found = dict(zip(NO_TWIN, values, strict=True))
            count = len(case.batch)
            tables.append(xr.Dataset({n: ("dim_0", np.full(count, v)) for n, v in found.items()}))
        return tables

    def _indices(self, judge: Judge, batches: Sequence[Batch], label: str) -> list[Array]:
        filled = [batch for batch in batches if len(batch)]
        self.assumptions += assumption_rows(judge, filled)
        solved = judge.solve_all(filled, label)
        warn_of_statuses([s for each in solved for s in each["status"].to_numpy()], label.lower())
        indices = (each["beta"].to_numpy() for each in solved)
        return [next(indices) if len(batch) else np.empty(0) for batch in batches]


def _resize(shared: tuple[Judge, Reference], case: Case) -> Resized:
    return resize(*shared, case)


def _warn_if_untested(judge: Judge, batches: Sequence[Batch]) -> None:
    for check in dict.fromkeys(batch.truth.check for batch in batches):
        if beyond := extrapolations(
            judge, (b for b in batches if len(b) and b.truth.check == check)
        ):
            warn(f"The true resistance of some sized members ({check}) is extrapolated: {beyond}.")
