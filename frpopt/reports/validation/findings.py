"""The sentences that open the report of a validation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from frpopt.analyses.validation.estimates import quantile, too_many
from frpopt.analyses.validation.result import Validation, trend_columns
from frpopt.core.wording import counted, listing, span
from frpopt.reports.page import starred
from frpopt.reports.validation.text import screening_sentence

_TAIL = 0.002
"""The share of the fitted lognormal in which tests are counted."""


def findings(v: Validation) -> Iterator[str]:
    overall = v.summary.drop_duplicates("code")
    overall = overall[overall["n"] > 0]
    for line in overall.to_dict("records"):
        cov = "" if np.isnan(line["cov"]) else f", COV {line['cov']:.2f}"
        yield (
            f"{starred(line['code'], line['note'])}: test / prediction has a mean of "
            f"{line['mean']:.2f}{cov}; "
            f"{line['share_below_1']:.0%} of {counted(line['n'], 'test')} lie below 1."
            + _groups(v, line["code"])
        )
    yield from _screening(v, overall)
    yield from _tail(v, overall)
    yield from _trends(v, overall)


def _groups(v: Validation, code: str) -> str:
    groups = v.summary[v.summary["code"] == code].iloc[1:]
    if len(groups) < 2:
        return ""
    low, high = (groups.iloc[place] for place in (groups["mean"].argmin(), groups["mean"].argmax()))
    ends = [f"{end['mean']:.2f} ({end['group']}, n = {end['n']})" for end in (low, high)]
    return f" By group, the mean runs from {ends[0]} to {ends[1]}."


def _screening(v: Validation, overall: pd.DataFrame) -> Iterator[str]:
    if not v.tests.screening.sound.all():
        shifts = (overall["cov_screened"] - overall["cov"]).dropna()
        change = f" That changes the COV by {span(shifts, '+z.2f')}." if len(shifts) else ""
        yield f"The fits leave out {screening_sentence(v)}.{change}"


def _tail(v: Validation, overall: pd.DataFrame) -> Iterator[str]:
    wider = overall[overall["robust_cov"] < overall["fit_cov_low"]]
    if len(wider):
        line = wider.iloc[(wider["fit_cov"] - wider["robust_cov"]).argmax()]
        yield (
            f"A minority of tests widens the scatter: under {line['code']} the fitted COV is "
            f"{line['fit_cov']:.2f} and the robust one {line['robust_cov']:.2f}. They are kept."
        )
    heavy, fits = [], overall[overall["fit_cov"] > 0].set_index("code")
    for c in (c for c in v.compared if c.model in fits.index):
        bias, cov = fits["fit_bias"][c.model], fits["fit_cov"][c.model]
        count, below = c.fitted.sum(), np.sum(c.ratios[c.fitted] < quantile(bias, cov, _TAIL))
        if too_many(int(below), count, _TAIL):
            heavy.append(f"{below} of {count} under {c.model}")
    if heavy:
        yield (
            f"The lower tail is heavier than the fitted lognormal's. Where that expects 1 test in "
            f"{1 / _TAIL:.0f}, there are {listing(heavy)}."
        )


def _trends(v: Validation, overall: pd.DataFrame) -> Iterator[str]:
    """The strongest trend of each code: that which changes the ratio most across the tests."""
    fitted, sloping, level = {c.model: c.fitted for c in v.compared}, [], []
    for line in overall.to_dict("records"):
        trends, judged = [], False
        for name, variable in v.tests.variables.items():
            slope, low, high = (line[column] for column in trend_columns(name))
            judged |= not np.isnan(low)
            if low > 0 or high < 0:
                values = variable.values[fitted[line["code"]]]
                effect = abs(slope) * np.log(values[values > 0]).std()
                trends.append((effect, slope, variable.label.split(" (")[0]))
        if trends:
            _, slope, label = max(trends)
            sloping.append(f"{line['code']}, {2**slope - 1:+.0%} for twice the {label}")
        elif judged:
            level.append(line["code"])
    if sloping:
        yield f"The strongest trend in the ratio: {'; '.join(sloping)}."
    if level:
        yield f"No trend is distinct from zero under {listing(level)}."
