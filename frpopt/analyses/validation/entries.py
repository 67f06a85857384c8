"""The model errors that a set of tests supports, as a study reads them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from frpopt.analyses.validation.classes import Family, family, holds
from frpopt.analyses.validation.estimates import LEAST_TESTS, Fit, fit_lognormal
from frpopt.analyses.validation.screening import Screening
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.core.table_view import TableView
from frpopt.files.statistics import LARGEST_COV, Estimate, ModelError

LEAST_IN_MODE = 10
"""A failure mode with fewer tests takes the fit of its whole class."""
KEPT_RESAMPLES = 200

_RANGED = (
    *("d", "fc", "rho", "ef", "a_d", "rho_v", "efv", "c1", "h", "diameter", "length"),
    *("eccentricity", "fy", "rho_sv"),
)
_UNRANGED = {"flexure": ("a_d", "rho_v", "efv", "rho_sv")}


@dataclass(frozen=True)
class ClassFit:
    """A lognormal for one class of member under one equation."""

    model: str
    label: str
    members: tuple[str, ...]
    condition: str
    mode: str
    rows: Array
    fit: Fit

    @property
    def usable(self) -> bool:
        return self.fit.tests >= LEAST_TESTS and self.fit.cov <= LARGEST_COV


def fit_classes(
    model: str,
    check: str,
    m: Member,
    ratios: Array,
    modes: Array,
    screening: Screening,
    by_mode: bool = False,
) -> list[ClassFit]:
    """Wider classes come before narrower ones, since a study takes the last entry that fits."""
    used = screening.sound & np.isfinite(ratios)
    kinds = np.unique(np.broadcast_to(m.member, m.shape)[used]).tolist()
    found = []
    for group in {(f := family(kind, check)).members: f for kind in kinds}.values():
        among = used & np.isin(m.member, group.members)
        split = modes if by_mode or group.by_mode else np.full(m.shape, "")
        for label, condition, mode, rows in _classes(group, m, among, split):
            fit = fit_lognormal(ratios[rows], screening.series[rows])
            name = ", ".join(filter(None, (label or " and ".join(group.members), mode)))
            found.append(ClassFit(model, name, group.members, condition, mode, rows, fit))
    return found


def _classes(
    group: Family, m: Member, among: Array, modes: Array
) -> Iterator[tuple[str, str, str, Array]]:
    for name, condition in group.classes.items():
        rows = among & holds(condition, m)
        if rows.any():
            yield name, condition, "", rows
        for mode in sorted(set(modes[rows].tolist()) - {""}):
            if np.sum(rows & (modes == mode)) >= LEAST_IN_MODE:
                yield name, condition, mode, rows & (modes == mode)


def as_entry(found: ClassFit, check: str, m: Member, where: str, origin: str) -> ModelError:
    """`where` is the condition that chose the tests, and `origin` says where they are from."""
    fit = found.fit
    both = f"({where}) and ({found.condition})"
    resamples = np.minimum(fit.resamples[:KEPT_RESAMPLES], [np.inf, LARGEST_COV])
    return ModelError(
        model=found.model,
        check=check,
        members=list(found.members),
        where=(both if where and found.condition else where or found.condition) or None,
        mode=found.mode or None,
        bias=_figure(fit.bias),
        cov=_figure(fit.cov),
        standing="fitted",
        source=f"{fit.tests} tests ({found.label}) in {fit.series} series; {origin}",
        tests=fit.tests,
        ranges=_ranges(check, m, found.rows),
        robust=Estimate(
            bias=_figure(fit.robust_bias), cov=_figure(min(fit.robust_cov, LARGEST_COV))
        ),
        resamples=[(_figure(bias), round(cov, 3)) for bias, cov in resamples.tolist()],
    )


def _figure(value: float) -> float:
    return float(f"{value:.4g}")


def _ranges(check: str, m: Member, rows: Array) -> dict[str, tuple[float, float]]:
    """Rounded outwards, so that every test lies inside."""
    view, ranges = TableView(m), {}
    down, up = Context(3, ROUND_FLOOR), Context(3, ROUND_CEILING)
    for name in (name for name in _RANGED if name not in _UNRANGED.get(check, ())):
        values = np.broadcast_to(view[name], m.shape)[rows]
        values = values[np.isfinite(values)]
        if np.any(values > 0):
            low, high = f"{values.min():.12g}", f"{values.max():.12g}"
            ranges[name] = (float(down.create_decimal(low)), float(up.create_decimal(high)))
    return ranges
