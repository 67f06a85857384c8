"""Tensile coupons: their statistics, each code's characteristic values, and the product."""

from collections.abc import Iterator
from math import nan
from typing import Any

import numpy as np
from scipy import stats

from frpopt.analyses.qualification import fits
from frpopt.codes.code import Code
from frpopt.codes.common.specimens import TENSILE
from frpopt.codes.qualification import Findings, Measured, Result, Specimens, deviation, shown_in
from frpopt.core.arrays import Array, first_given

UNITS = {"strength": "MPa", "modulus": "MPa", "strain": "%"}
PRODUCT_DEVIATIONS = 3
ENOUGH_LOTS = 3
_FEW = 5


def describe(s: Specimens) -> Findings:
    for quantity, column in TENSILE.items():
        yield Measured(quantity, s[column], UNITS[quantity])
    strengths, count = s["ffu"], len(s)
    if count < 2:
        doubt = "one specimen has no scatter, and so gives no characteristic value"
        yield Result("5% fractile of strength", nan, "MPa", n=count, warning=doubt)
        return
    margin = stats.t.ppf(0.975, count - 1) * deviation(strengths) / np.sqrt(count)
    yield Result("margin of the mean strength", margin, "MPa", note="95% confidence", n=count)
    factor = fits.tolerance_factor(count)
    doubt = f"{count} specimens say little of the scatter, on which characteristic values rest"
    yield Result(
        "5% fractile of strength, 95% sure",
        s.below_mean("ffu", factor),
        "MPa",
        note=f"normal; mean - {factor:.3g} s",
        n=count,
        warning=doubt * (count < _FEW),
    )
    yield from _fitted(strengths)
    yield from _between_lots(s)


def _fitted(strengths: Array) -> Iterator[Result]:
    fitted, count = fits.distributions(strengths), len(strengths)
    for name, distribution in fitted.items():
        note = f"Anderson-Darling A² = {fits.anderson_darling(strengths, distribution):.3g}"
        fractile = distribution.ppf(fits.FRACTILE)
        yield Result(f"5% fractile of strength, {name}", fractile, "MPa", note=note, n=count)
    if fitted:
        yield Result("lognormal median", fitted["lognormal"].median(), "MPa", n=count)
        yield Result("lognormal deviation of ln", fitted["lognormal"].args[0], n=count)
        yield Result("Weibull shape", fitted["Weibull"].args[0], n=count)
        yield Result("Weibull scale", fitted["Weibull"].kwds["scale"], "MPa", n=count)


def lots(s: Specimens) -> list[Specimens]:
    return [s.take(s.texts("lot") == lot) for lot in dict.fromkeys(s.texts("lot")) if lot]


def _between_lots(s: Specimens) -> Iterator[Result]:
    """A one-way analysis of variance."""
    sets = lots(s)
    sizes, means = np.array([len(lot) for lot in sets]), np.array([x.mean("ffu") for x in sets])
    if len(sets) < 2 or (total := sizes.sum()) == len(sets):
        return
    grand = np.average(means, weights=sizes)
    within = sum(len(lot) * lot["ffu"].var() for lot in sets) / (total - len(sets))
    among = np.sum(sizes * (means - grand) ** 2) / (len(sets) - 1)
    typical_size = (total - np.sum(sizes**2) / total) / (len(sets) - 1)
    between = max(among - within, 0) / typical_size
    yield Result("COV of strength within lots", np.sqrt(within) / grand, n=total)
    note = f"{len(sets)} lots"
    yield Result("COV of strength between lots", np.sqrt(between) / grand, note=note, n=total)


def characteristic(s: Specimens, code: Code) -> Findings:
    rule = code.characteristic
    clause, _, remark = rule.source.partition(": ")
    if not clause[:1].isdigit():
        clause, remark = "", rule.source
    for quantity, column in TENSILE.items():
        if not s.has(column):
            continue
        k = rule.modulus_deviations if quantity == "modulus" else rule.strength_deviations
        value, unit = s.below_mean(column, k), UNITS[quantity]
        doubt = f"the scatter is so wide that no characteristic {quantity} is left" * (value <= 0)
        yield Result(
            f"characteristic {quantity}",
            nan if doubt else shown_in(unit, value),
            unit,
            clause,
            f"mean - {k:g} s" if k else "the mean",
            len(s.given(column)),
            warning=doubt,
        ).noting(remark if quantity == "strength" else "")


def product(s: Specimens, title: str, source: str) -> dict[str, Any]:
    """The keys of a product file."""
    ffu = round(s.below_mean("ffu", PRODUCT_DEVIATIONS), 2)
    from_lots = f", from {len(lots(s))} lots" if len(lots(s)) > 1 else ", taken as one lot"
    keys: dict[str, Any] = {
        "title": title,
        "fibre": s.label("fibre"),
        "ffu": ffu,
        "ef": round(s.mean("ef"), 1),
        "ffu_cov": round(s.cov("ffu"), 6),
        "ef_cov": round(s.cov("ef"), 6),
        "standing": "fitted",
        "source": f"{len(s)} tensile specimens in {source}{from_lots}",
    }
    for name in ("ffu_cov", "ef_cov"):
        if not np.nan_to_num(keys[name]):  # one value, typed in every row, was not measured
            del keys[name]
    plied = s.adding(tf=first_given(s["tf"], s["thickness"] / s["plies"]))
    if plied.has("tf"):
        keys["tf"] = round(plied.mean("tf"), 4)
    if s.has("db"):
        keys["sizes"] = [
            {"db": round(s.mean("db"), 2), "area": round(s.mean("area"), 2), "ffu": ffu}
        ]
    return keys
