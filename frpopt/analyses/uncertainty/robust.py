"""How much of an index is owed to the tests that lie far from the rest."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.files.statistics import ModelError


def robust_entries(entries: Sequence[ModelError]) -> list[ModelError]:
    return [e.model_copy(update=e.robust.model_dump()) if e.robust else e for e in entries]


def with_robust_indices(
    judge: Judge, batches: Sequence[Batch], solved: Sequence[xr.Dataset]
) -> list[xr.Dataset]:
    """Adds `beta_robust`: each index, moved by as much as the robust fits move FORM's."""
    fitted = [n for n, batch in enumerate(batches) if _has_robust_fit(judge, batch)]
    if not fitted:
        return list(solved)
    some, quick = [batches[n] for n in fitted], judge.by("form")
    robust = quick.with_errors(robust_entries(judge.model.model_errors))
    if judge.keys.reliability.method == "form":
        starts = [solved[n] for n in fitted]
    else:
        starts = quick.solve_all(some, "First-order indices")
    shifts = {
        n: (end["beta"] - start["beta"]).where(end["converged"] & start["converged"]).to_numpy()
        for n, start, end in zip(fitted, starts, robust.solve_all(some, "Robust fit"), strict=True)
    }
    return [
        each.assign(beta_robust=each["beta"] + shifts.get(n, np.nan))
        for n, each in enumerate(solved)
    ]


def _has_robust_fit(judge: Judge, batch: Batch) -> bool:
    resistance = judge.resistance(batch)
    return not resistance.mode_errors and any(entry.robust for entry in resistance.errors.entries)
