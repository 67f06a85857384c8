"""Fits the model errors that ship with frpopt to the public collections of tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from frpopt.analyses.reference import FITTED_MODELS, REFERENCE
from frpopt.analyses.reference.fitted import FittedModel
from frpopt.analyses.validation.comparison import Tests, all_class_fits, compare, model_errors
from frpopt.analyses.validation.entries import ClassFit
from frpopt.analyses.validation.estimates import fit_lognormal, fit_trend
from frpopt.analyses.validation.reference_fit import fit_coefficients, held_out
from frpopt.codes.code import Code
from frpopt.codes.evaluate import anywhere
from frpopt.files.statistics import ModelError


@dataclass(frozen=True)
class Fitted:
    tests: Tests
    classes: list[ClassFit]
    entries: list[ModelError]
    model: FittedModel | None
    """The reference model that was fitted to these tests, if they have one."""


def fit_collection(tests: Tests, codes: Sequence[Code], origin: str) -> Fitted:
    kinds = set(np.unique(tests.member.member).tolist())
    model = next(
        (f for f in FITTED_MODELS if f.check == tests.check and kinds <= {*f.members}), None
    )
    fits = []
    if model is not None:
        m = tests.member.take(_fitted_rows(tests, model))
        coefficients = fit_coefficients(model, m, getattr(m, tests.column))
        fits = [
            ModelError(model=REFERENCE, check=model.check, bias=1, cov=0, coefficients=coefficients)
        ]
    classes = all_class_fits(tests, [compare(tests, code) for code in codes], fits)
    return Fitted(tests, classes, model_errors(tests, classes, fits, "", origin), model)


def _fitted_rows(tests: Tests, model: FittedModel) -> np.ndarray:
    return np.flatnonzero(tests.screening.sound & ~anywhere(model.not_covered(tests.member)))


def held_out_table(fitted: Fitted) -> pd.DataFrame:
    """The reference on series that its fit has not seen, beside the best code on the same tests."""
    tests, model = fitted.tests, fitted.model
    if model is None:
        return pd.DataFrame()
    rows, series = _fitted_rows(tests, model), tests.screening.series
    ratios = np.full(len(tests), np.nan)
    ratios[rows] = held_out(model, tests.member.take(rows), tests.measured[rows], series[rows])
    lines = []
    for own in (found for found in fitted.classes if found.model == REFERENCE):
        unseen = fit_lognormal(ratios[own.rows], series[own.rows])
        rivals = [f for f in fitted.classes if f is not own and np.array_equal(f.rows, own.rows)]
        best = min(rivals, key=lambda found: found.fit.cov)
        trends = {
            name: fit_trend(ratios[own.rows], variable.values[own.rows], series[own.rows])
            for name, variable in tests.variables.items()
        }
        left = [f"{name} {t.slope:+.2f}" for name, t in trends.items() if t and t.distinct]
        lines.append(
            {
                "class": own.label,
                "COV, fitted": own.fit.cov,
                "bias, held out": unseen.bias,
                "COV, held out": unseen.cov,
                "trends, held out": ", ".join(left) or "none",
                "best code": best.model,
                "its COV": best.fit.cov,
            }
        )
    return pd.DataFrame(lines)
