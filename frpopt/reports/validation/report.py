"""The report of a validation."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd

from frpopt.analyses.validation.entries import ClassFit
from frpopt.analyses.validation.estimates import LARGE_RESIDUAL
from frpopt.analyses.validation.result import Validation, tally
from frpopt.analyses.validation.screening import RULES
from frpopt.core.columns import COLUMNS
from frpopt.core.wording import counted
from frpopt.reports.page import Page
from frpopt.reports.style import RC
from frpopt.reports.validation import figures, tables, text
from frpopt.reports.validation.findings import findings
from frpopt.reports.validation.tables import class_table

_FORMATS = {"mean": ".3f", "cov": ".3f", "share below 1": ".0%"} | dict.fromkeys(
    ("robust bias", "robust cov", "robust COV"), ".2f"
)


def write_report(
    v: Validation, class_fits: Sequence[ClassFit], cautions: Sequence[str], folder: Path
) -> Path:
    with mpl.rc_context(RC):
        page = Page(f"Tests against prediction: {v.tests.check}")
        page.findings(findings(v))
        page.footnotes({c.model: c.caveat for c in v.compared if c.counted.any()})
        chosen = f" for which {v.where}" if v.where else ""
        page.text(
            f"The tests are the {counted(len(v.tests), 'row')} of {Path(v.name).name}"
            f"{chosen}. Predictions use the properties in the table, with every partial factor at "
            "1. A series is one publication, or several that report the same test."
        )
        _ratios(page, v)
        _trends(page, v)
        _model_errors(page, class_fits)
        _flagged(page, v)
        _remarks(page, v, cautions)
        return page.save(folder)


def _table(page: Page, name: str, frame: pd.DataFrame, caption: str, folded: bool = False) -> None:
    if len(frame):
        readable = frame.rename(
            columns=lambda column: column if column in COLUMNS else column.replace("_", " ")
        )
        page.table(name, readable, caption, _FORMATS, folded)


def _ratios(page: Page, v: Validation) -> None:
    page.heading("Test / prediction")
    caption = "Tests below the line were weaker than predicted."
    page.figure("test-against-prediction", figures.against_prediction(v), caption)
    _table(
        page, "ratios", tables.ratio_table(v), "All rows that have a prediction; none is screened."
    )
    if (figure := figures.by_group(v)) is not None:
        page.figure("groups", figure, "Every ratio, by group. The bar marks the group's mean.")
    if (figure := figures.lower_tail(v)) is not None:
        page.heading("Scatter and the lower tail")
        _table(page, "fits", tables.fit_table(v), f"{text.fitted_rows(v)}.")
        caption = (
            "The lower half of the fitted rows, on axes that make a lognormal straight. Points to "
            "the left of a line are weaker than that fit expects. The robust fit uses the median "
            "and the median absolute deviation."
        )
        page.figure("lower-tail", figure, caption)


def _trends(page: Page, v: Validation) -> None:
    if (figure := figures.trends(v)) is None:
        return
    page.heading("Trends")
    caption = (
        "The fitted rows against one variable at a time. A solid line is a slope whose interval "
        "leaves out zero. Variables that move together in the tests share their trends."
    )
    page.figure("trends", figure, caption)
    caption = f"The power of each variable that the ratio follows, with {text.INTERVALS}."
    _table(page, "trends", tables.trend_table(v), caption)


def _model_errors(page: Page, class_fits: Sequence[ClassFit]) -> None:
    if usable := [found for found in class_fits if found.usable]:
        page.heading("Model errors for a study")
        page.text(
            "model-errors.toml, beside this report, holds these lognormals. Name its path as "
            "model_error under [uncertainty]. Members of other classes keep the study's own model."
        )
        caption = f"One for each equation and class of member, with {text.INTERVALS}."
        _table(page, "model-errors", class_table(usable), caption)


def _flagged(page: Page, v: Validation) -> None:
    page.heading("Flagged rows")
    large = (
        f"A residual is large if its logarithm is over {LARGE_RESIDUAL:g} robust standard "
        "deviations from the median of its class. Such rows are kept: dropping them would hide the "
        "weak tail."
    )
    page.bullets([*RULES, large])
    _table(page, "screening", v.screening_effect(), "What setting rows aside does to the figures.")
    screening = v.tests.screening
    rows = v.flags().assign(**{c.model: np.round(c.ratios, 2) for c in v.compared})
    first = ["id", "row", "source"] if rows["source"].any() else ["id", "row"]
    codes = [c.model for c in v.compared]
    for name, among, columns in (
        ("Suspect rows", screening.only_suspect, ["suspect"]),
        ("Repeats", screening.repeat, ["repeat_of"]),
        ("Large residuals under any code", v.outlying, []),
    ):
        caption = f"{name}: {among.sum()}, with test / prediction."
        _table(
            page, name, rows.loc[among, first + columns + codes], caption, folded=among.sum() > 10
        )


def _remarks(page: Page, v: Validation, cautions: Sequence[str]) -> None:
    remarks = [
        (c.model, kind, remark, count)
        for c in v.compared
        for kind, texts in (
            ("out of scope", c.prediction.out_of_scope),
            ("note", c.prediction.note),
        )
        for remark, count in tally(texts[c.counted])
    ]
    if remarks or cautions:
        page.heading("Warnings and assumptions")
    if cautions:
        page.bullets(cautions, warning=True)
    frame = pd.DataFrame(remarks, columns=["code", "kind", "remark", "rows"])
    _table(page, "remarks", frame, "These rows were predicted all the same; ratios.csv names them.")
