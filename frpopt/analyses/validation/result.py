"""The outcome of a validation, and its tables."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from frpopt.analyses.validation.comparison import Comparison, Tests
from frpopt.analyses.validation.estimates import fit_lognormal, fit_trend, interval, moments
from frpopt.analyses.validation.prediction import SEPARATOR, joined
from frpopt.core.arrays import Array
from frpopt.core.column import to_table_units
from frpopt.files.tables import Rejected

ALL = "all"
BY_MODE = "mode"
"""The grouping that differs from code to code: the failure mode that each predicts."""


@dataclass(frozen=True)
class Validation:
    name: str
    """Of the table of tests."""
    where: str
    tests: Tests
    ids: Array
    rows: Array
    compared: Sequence[Comparison]
    groupings: Mapping[str, Array | None] = field(default_factory=dict)
    """A label for each test, by each `--by`; None stands for the predicted mode."""
    rejected: Sequence[Rejected] = ()

    @property
    def outlying(self) -> Array:
        """The fitted rows with a large residual under any code."""
        return np.any([c.large & c.fitted for c in self.compared], axis=0)

    def labels(self, comparison: Comparison) -> Array:
        """The group of each test; "" without a grouping."""
        labels = np.full(len(self.tests), "", dtype=object)
        for name, values in self.groupings.items():
            words = comparison.prediction.mode if values is None else values
            words = np.where(words == "", f"no {name}", words)
            labels = np.where(labels == "", words, labels + ", " + words)
        return labels

    def groups(self, comparison: Comparison) -> list[tuple[str, Array]]:
        """All rows, and then each group of them."""
        labels = self.labels(comparison)
        present = sorted(set(labels[comparison.counted]) - {""}, key=_naturally)
        return [(ALL, np.ones(len(labels), bool)), *((name, labels == name) for name in present)]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each code, followed by one for each of its groups."""
        lines = []
        for comparison in self.compared:
            for group, among in self.groups(comparison):
                ratios = comparison.ratios[among & comparison.counted]
                line: dict[str, Any] = {"code": comparison.model, "check": self.tests.check}
                line |= dict(
                    zip(("n", "mean", "cov"), (len(ratios), *moments(ratios)), strict=True)
                )
                line |= {"group": group} if self.groupings else {}
                line["share_below_1"] = np.mean(ratios < 1 - 1e-9) if len(ratios) else np.nan
                line |= _counts(comparison, among) | _fit(comparison, among)
                lines.append(line | _trends(comparison, among) | {"note": comparison.caveat})
        return pd.DataFrame(lines)

    def screening_effect(self) -> pd.DataFrame:
        """The count, mean and COV as more and more rows are set aside."""
        lines, repeat = [], self.tests.screening.repeat
        for c in self.compared:
            for rows, among in {
                "all": c.counted,
                "without repeats": c.counted & ~repeat,
                "without repeats and suspect rows (fitted)": c.fitted,
                "also without large residuals (not used)": c.fitted & ~c.large,
            }.items():
                lines.append((c.model, rows, int(among.sum()), *moments(c.ratios[among])))
        return pd.DataFrame(lines, columns=["code", "rows", "n", "mean", "cov"])

    def flags(self) -> pd.DataFrame:
        """What is known of each test before any prediction."""
        screening, m = self.tests.screening, self.tests.member
        return pd.DataFrame(
            {
                "id": self.ids,
                "row": self.rows,
                "source": np.broadcast_to(m.source, m.shape),
                "series": screening.series + 1,
                "class": self.tests.classes,
                "repeat_of": np.where(screening.repeat, self.ids[screening.original], ""),
                "suspect": screening.suspect,
            }
        )

    def ratios(self) -> pd.DataFrame:
        """A row for each test and code."""
        flags, unit, frames = self.flags(), self.tests.unit, []
        for c in self.compared:
            caveat = joined([(c.counted, c.caveat)], len(flags))
            between = np.where((c.prediction.note != "") & (caveat != ""), SEPARATOR, "")
            found = {
                "code": c.model,
                "check": self.tests.check,
                "test": to_table_units(self.tests.measured, unit),
                "prediction": to_table_units(c.prediction.value, unit),
                "unit": unit,
                "ratio": c.ratios,
                "mode": c.prediction.mode,
                **({"group": self.labels(c)} if self.groupings else {}),
                "fitted": c.fitted,
                "large_residual": c.large,
                "out_of_scope": c.prediction.out_of_scope,
                "no_prediction": c.reasons,
                "note": c.prediction.note + between + caveat,
            }
            frames.append(flags[["id"]].assign(**found).join(flags.drop(columns="id")))
        return pd.concat(frames, ignore_index=True)


def tally(texts: Array) -> list[tuple[str, int]]:
    """Each remark with the number of rows that have it, the commonest first."""
    return Counter(part for text in texts if text for part in text.split(SEPARATOR)).most_common()


def _naturally(label: str) -> tuple[float, str]:
    try:
        return float(label), ""
    except ValueError:
        return np.inf, label


def _counts(c: Comparison, among: Array) -> dict[str, int]:
    screening, counted = c.tests.screening, among & c.counted
    masks = {
        "no_prediction": among & ~c.counted,
        "out_of_scope": counted & (c.prediction.out_of_scope != ""),
        "repeats": counted & screening.repeat,
        "suspect": counted & screening.only_suspect,
        "large_residuals": counted & c.large & c.fitted,
    }
    return {name: int(mask.sum()) for name, mask in masks.items()}


def _fit(c: Comparison, among: Array) -> dict[str, float]:
    rows = among & c.fitted
    fit = fit_lognormal(c.ratios[rows], c.tests.screening.series[rows])
    found = {"n_screened": fit.tests}
    figures = dict(zip(("mean_screened", "cov_screened"), moments(c.ratios[rows]), strict=True))
    figures["series"] = fit.series
    for place, (name, value) in enumerate({"fit_bias": fit.bias, "fit_cov": fit.cov}.items()):
        low, high = interval(fit.resamples[:, place])
        figures |= {name: value, f"{name}_low": low, f"{name}_high": high}
    return found | figures | {"robust_bias": fit.robust_bias, "robust_cov": fit.robust_cov}


def _trends(c: Comparison, among: Array) -> dict[str, float]:
    rows = among & c.fitted
    found: dict[str, float] = {}
    for name, variable in c.tests.variables.items():
        trend = fit_trend(c.ratios[rows], variable.values[rows], c.tests.screening.series[rows])
        figures = (trend.slope, trend.low, trend.high) if trend else (np.nan,) * 3
        found |= dict(zip(trend_columns(name), figures, strict=True))
    return found


def trend_columns(name: str) -> tuple[str, str, str]:
    return f"trend_{name}", f"trend_{name}_low", f"trend_{name}_high"
