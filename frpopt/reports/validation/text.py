"""A validation in words and in tables for reading, for the terminal and for the report."""

import numpy as np
import pandas as pd

from frpopt.analyses.validation.estimates import CONFIDENCE, LEAST_SERIES, LEAST_TESTS
from frpopt.analyses.validation.result import (
    ALL,
    Validation,
    tally,
    trend_columns,
    with_interval,
)
from frpopt.core.wording import counted

FEW_TESTS, FEW_SERIES, MOST_IDS = 20, 10, 25
INTERVALS = f"{CONFIDENCE:.0%} intervals from resampling whole series of tests"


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


def fitted_rows(v: Validation) -> str:
    if v.tests.screening.sound.all():
        return f"No row is a repeat or suspect. Fits, with {INTERVALS}"
    return f"Without {screening_sentence(v)}, with {INTERVALS}"


def screening_sentence(v: Validation) -> str:
    screening = v.tests.screening
    flagged = {"repeat": screening.repeat, "suspect row": screening.only_suspect}
    return " and ".join(counted(rows.sum(), noun) for noun, rows in flagged.items() if rows.any())


def cautions(v: Validation) -> list[str]:
    """What a reader must know before using the figures."""
    found = [f"{v.name}, row {r.row} ({r.id}) was skipped: {r.reason}" for r in v.rejected]
    for c in v.compared:
        found += [
            f"{c.model}: no prediction for {counted(count, 'row')}: {reason}."
            for reason, count in tally(c.reasons)
        ]
        found += [f"{c.model}: {c.caveat}."] if c.caveat else []
    if unsourced := v.tests.screening.unsourced:
        found.append(
            f"`source` is missing in {counted(unsourced, 'row')}, so series are made of rows with "
            "the same section and materials. If a publication holds several, the intervals are "
            "too narrow."
        )
    classes = sorted(set(v.tests.classes[np.any([c.counted for c in v.compared], axis=0)]))
    if len(classes) > 1 and not v.groupings:
        found.append(
            f"the tests are of {len(classes)} classes ({'; '.join(classes)}), which each code's "
            "figures pool. See them apart with --by class."
        )
    by_remark: dict[str, list[str]] = {}
    for line in v.summary[v.summary["n"] > 0].to_dict("records"):
        group = line.get("group", ALL)
        if remark := _thin_evidence(line["n_screened"], line["series"], line["cov_screened"]):
            name = line["code"] + ("" if group == ALL else f" ({group})")
            by_remark.setdefault(remark, []).append(name)
    return found + [f"{', '.join(names)}: {remark}" for remark, names in by_remark.items()]


def _thin_evidence(tests: int, series: int, cov: float) -> str:
    if tests < LEAST_TESTS:
        return f"with fewer than {LEAST_TESTS} sound tests, nothing is fitted."
    remarks = []
    if cov == 0:
        remarks.append("every ratio is the same, as it never is in real tests.")
    elif tests < FEW_TESTS:
        remarks.append(f"with fewer than {FEW_TESTS} tests, the scatter is poorly known.")
    if series < LEAST_SERIES:
        remarks.append(f"with fewer than {LEAST_SERIES} series of tests, there is no interval.")
    elif series < FEW_SERIES:
        remarks.append(f"with fewer than {FEW_SERIES} series of tests, intervals are too narrow.")
    return " ".join([*remarks[:1], *(remark.capitalize() for remark in remarks[1:])])


def flagged_lines(v: Validation) -> list[str]:
    """The first few ids of each kind of flagged row."""
    screening = v.tests.screening
    kinds = {"Repeats": screening.repeat, "Suspect": screening.only_suspect}
    kinds["Large residuals, kept"] = v.outlying
    return [
        f"{kind}: {', '.join(v.ids[rows][:MOST_IDS])}"
        + (f" and {rows.sum() - MOST_IDS} more (--out lists all)" if rows.sum() > MOST_IDS else "")
        for kind, rows in kinds.items()
        if rows.any()
    ]
