"""The cumulative and the yearly index of batches of members."""

import numpy as np
import xarray as xr
from scipy import special, stats

from frpopt.analyses.service_life.creep import Creep, strengths_read
from frpopt.analyses.service_life.history import History
from frpopt.analyses.service_life.sampling import YEARLY_ALLOWANCE, Estimates, estimate
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.loads import RENEWAL_YEARS
from frpopt.core.arrays import Array

_BLOCK = 24
_SLACK = 0.1
"""Of an index, beyond sampling error, before it contradicts the direct analyses."""


class LifeJudge(Judge):
    """Its period is the life, in whole years, and a batch's age is that or zero."""

    def block_size(self) -> int:
        return _BLOCK

    def creep(self, batch: Batch) -> Creep | None:
        curve = self.keys.service_life.creep_rupture if self.keys.service_life else None
        if curve is None:
            return None
        resistance = self.resistance(batch)
        strengths = tuple(strengths_read(resistance))
        return Creep(curve, resistance, strengths, self.sustained(batch)) if strengths else None

    def solve(self, batch: Batch) -> xr.Dataset:
        life, target_cov = int(self.keys.loads.period), self.keys.reliability.target_cov
        renewing = [years for a, years in RENEWAL_YEARS.items() if a in self.load(batch).variables]
        run = max(renewing, default=1)
        horizon = -(-life // run) * run
        history = History(
            self.resistance(batch),
            self.load(batch, horizon),
            self.model.loads[batch.load_statistics],
            self.creep(batch),
            self.model.correlation,
            len(batch),
            life,
            horizon,
        )
        with np.errstate(all="ignore"):
            found = estimate(history, run, self.keys.seed, target_cov)
            return _as_dataset(found, history, run, target_cov)


def _indices(pf: Array, error: Array, suffix: str = "") -> dict[str, Array]:
    beta = -special.ndtri(pf)
    beta_error = np.where(np.isfinite(beta), error / stats.norm.pdf(beta), np.nan)
    return {f"beta{suffix}": beta, f"pf{suffix}": pf, f"beta{suffix}_error": beta_error}


def _as_dataset(found: Estimates, history: History, run: int, target_cov: float) -> xr.Dataset:
    pf, error, within_run = found.cumulative.value, found.cumulative.error, found.conditional
    yearly = -np.expm1(np.log1p(-within_run.value) / run)
    yearly_error = within_run.error * (1 - yearly) / (1 - within_run.value) / run
    by_year = _indices(pf, error)
    by_year |= _indices(np.repeat(yearly, run, 1), np.repeat(yearly_error, run, 1), "_yearly")
    reach = np.exp(special.ndtri(0.975) * error / pf)
    by_year |= {"pf_low": pf / reach, "pf_high": np.minimum(pf * reach, 1)}
    if history.creep is not None:
        by_year["creep_share"] = np.clip(1 - found.without_creep.value / pf, 0, 1)
    faults = {
        "no failure was found in some years": (pf == 0).any(axis=1),
        "the target error was not reached": ~found.cumulative.within(target_cov),
    }
    rough = ~within_run.within(YEARLY_ALLOWANCE * target_cov)
    caution = "the yearly index is rougher than asked: see beta_yearly_error"
    status = np.select([*faults.values(), rough], [*faults, caution], "ok").astype(object)
    by_design = {
        "status": status,
        "converged": ~np.any(list(faults.values()), axis=0),
        "samples": found.samples,
        "averaged_over": np.full(history.count, run),
    }
    variables = {name: (("dim_0", "year"), v[:, : history.life]) for name, v in by_year.items()}
    by_design_too = {name: ("dim_0", values) for name, values in by_design.items()}
    return xr.Dataset({**variables, **by_design_too}, {"year": history.years[: history.life]})


def within_bounds(life: xr.Dataset, new: xr.Dataset, aged: xr.Dataset) -> xr.Dataset:
    """An independent check: without creep, a life ends between new and fully aged FRP."""
    end = life.isel(year=-1, drop=True)
    creep = end["creep_share"].fillna(0) if "creep_share" in end else 0
    peaks = -special.ndtri(end["pf"] * (1 - creep))
    strays = xr.zeros_like(end["converged"])
    for bound, side in ((new, 1), (aged, -1)):
        allowed = _SLACK + 4 * np.hypot(end["beta_error"], bound["beta_error"])
        strays |= bound["converged"] & (side * (peaks - bound["beta"]) > allowed) & (creep < 0.5)
    said = "the history contradicts the direct analyses with new and aged FRP"
    return life.assign(
        beta_new=new["beta"],
        beta_aged=aged["beta"],
        converged=life["converged"] & ~strays,
        status=life["status"].where(~strays, said),
    )
