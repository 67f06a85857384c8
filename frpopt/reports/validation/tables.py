"""A validation as tables for reading, on the terminal and in the report."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from frpopt.analyses.validation.entries import ClassFit
from frpopt.analyses.validation.estimates import interval
from frpopt.analyses.validation.result import Validation, trend_columns


def with_interval(
    value: float, low: float = np.nan, high: float = np.nan, spec: str = ".2f"
) -> str:
    if np.isnan(value):
        return "-"
    return f"{value:{spec}}" + ("" if np.isnan(low) else f" ({low:{spec}} to {high:{spec}})")


def class_table(class_fits: Sequence[ClassFit]) -> pd.DataFrame:
    lines = []
    for found in class_fits:
        fit = found.fit
        lines.append(
            {
                "equation": found.model,
                "class": found.label,
                "tests": fit.tests,
                "series": fit.series,
                "bias": with_interval(fit.bias, *interval(fit.resamples[:, 0])),
                "COV": with_interval(fit.cov, *interval(fit.resamples[:, 1])),
                "robust bias": fit.robust_bias,
                "robust COV": fit.robust_cov,
            }
        )
    return pd.DataFrame(lines)


def _keys(v: Validation) -> list[str]:
    return ["code", "group"] if v.groupings else ["code"]


def ratio_table(v: Validation) -> pd.DataFrame:
    first = ["code", "check", "n", "mean", "cov", *_keys(v)[1:]]
    return v.summary[[*first, "share_below_1", "no_prediction", "out_of_scope"]]


def fit_table(v: Validation) -> pd.DataFrame:
    """Empty where there are too few tests to fit."""
    s = v.summary[v.summary["fit_bias"].notna()]
    fitted = {
        label: _intervals(s, (name, f"{name}_low", f"{name}_high"), ".2f")
        for label, name in {"lognormal bias": "fit_bias", "lognormal cov": "fit_cov"}.items()
    }
    screened = {name: s[f"{name}_screened"] for name in ("n", "mean", "cov")}
    robust = {f"robust {name}": s[f"robust_{name}"] for name in ("bias", "cov")}
    return s[_keys(v)].assign(**screened, series=s["series"], **fitted, **robust)


def trend_table(v: Validation) -> pd.DataFrame:
    """Empty where no variable shows anything."""
    s = v.summary[v.summary["fit_bias"].notna()]
    varied = [name for name in v.tests.variables if s[f"trend_{name}"].notna().any()]
    cells = {name: _intervals(s, trend_columns(name), "+z.2f") for name in varied}
    return s[_keys(v)].assign(**cells) if cells else pd.DataFrame()


def to_three_places(frame: pd.DataFrame) -> pd.DataFrame:
    figures = frame.select_dtypes(float).map(lambda value: with_interval(value, spec=".3f"))
    return frame.assign(**dict(figures.items()))


def _intervals(s: pd.DataFrame, columns: tuple[str, str, str], spec: str) -> list[str]:
    return [with_interval(a, low, high, spec) for a, low, high in s[list(columns)].to_numpy(float)]
