"""The reliability index of layouts under their own loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from frpopt.analyses.loading import load_members
from frpopt.analyses.optimisation.constraints import Part
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.check import Check
from frpopt.core.arrays import Array
from frpopt.core.columns.spans import LOADS

SAMPLING = ("importance-sampling", "monte-carlo", "subset")
HIGHEST = 12.0
"""A higher index, or an infinite one, is ranked as this."""


@dataclass(frozen=True)
class Site:
    """One check at one section, in those layouts that have it."""

    name: str
    rows: Array
    batch: Batch
    usable: Array
    """Among `rows`: the batch holds these alone."""


def label(part: Part, check: Check) -> str:
    return f"{check.name} ({part.name})" if part.name else check.name


@dataclass(frozen=True)
class Safety:
    judge: Judge
    bars: str
    named: tuple[str, ...]

    @property
    def sampler(self) -> Judge:
        method = self.judge.keys.reliability.method
        return self.judge.by(method if method in SAMPLING else SAMPLING[0])

    def checks(self, part: Part) -> list[Check]:
        """The strength checks for which an index can stand."""
        main = part.assessment.main
        return [
            check
            for check in part.checks(self.named)
            if check.action and check.group == "strength" and np.any(main.has(check.action))
        ]

    def sites(self, parts: Sequence[Part], count: int) -> Iterator[Site]:
        """Every section that may govern: the weakest by the code need not be the least safe."""
        for part in parts:
            brief, model = part.layouts.brief, self.judge.model
            for check in self.checks(part):
                for present, section, share in part.assessment.candidates(check):
                    alone = section.replace(**dict.fromkeys(LOADS, np.nan), support="simple")
                    shares = {"live": np.where(np.isnan(share), part.layouts.live_share(), share)}
                    loaded = load_members(
                        brief.code, check, alone, brief.values, shares, model, False
                    )
                    acts = present & (getattr(section, check.action) > 0)
                    rows = np.flatnonzero(np.broadcast_to(acts, count))
                    usable = np.broadcast_to(loaded.usable, count)[rows]
                    batch = self.judge.batch(brief.code, check, part.kind, loaded, count, self.bars)
                    yield Site(label(part, check), rows, batch.take(rows[usable]), usable)

    def indices(self, parts: Sequence[Part], count: int) -> dict[str, Array]:
        """By FORM, for each check. NaN where it cannot be found, which never counts as safe."""
        sites, found = list(self.sites(parts, count)), dict[str, Array]()
        for site, solved in zip(sites, solve(self.judge.by("form"), sites), strict=True):
            beta = np.full(len(site.rows), np.nan)
            if solved is not None:
                beta[site.usable] = solved["beta"].where(solved["converged"])
            least = found.setdefault(site.name, np.full(count, HIGHEST))
            least[site.rows] = np.minimum(least[site.rows], beta)
        return found


def solve(judge: Judge, sites: Sequence[Site]) -> list[xr.Dataset | None]:
    solved = iter(judge.solve_all([site.batch for site in sites if len(site.batch)], "Indices"))
    return [next(solved) if len(site.batch) else None for site in sites]
