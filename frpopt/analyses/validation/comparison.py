"""A set of tests beside the predictions of several equations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frpopt.analyses.reference import FITTED_MODELS, REFERENCE
from frpopt.analyses.validation.classes import class_names
from frpopt.analyses.validation.entries import ClassFit, as_entry, fit_classes
from frpopt.analyses.validation.estimates import large_residuals
from frpopt.analyses.validation.prediction import (
    Prediction,
    predict_with_code,
    predict_with_reference,
    truths,
)
from frpopt.analyses.validation.screening import Screening, screen
from frpopt.codes.code import Code
from frpopt.core.arrays import Array, first_given
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from frpopt.core.table_view import TableView
from frpopt.files.codes import load_code
from frpopt.files.statistics import ModelError


@dataclass(frozen=True)
class Variable:
    label: str
    values: Array


@dataclass(frozen=True)
class Tests:
    check: str
    column: str
    """The one that holds the measured strength."""
    member: Member
    """Flat: one row a test."""

    def __len__(self) -> int:
        return self.member.shape[0]

    @property
    def unit(self) -> str:
        return COLUMNS[self.column].unit

    @property
    def measured(self) -> Array:
        return getattr(self.member, self.column)

    @cached_property
    def screening(self) -> Screening:
        return screen(self.member, self.column)

    @cached_property
    def classes(self) -> Array:
        return class_names(self.check, self.member)

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """What the ratio should not depend on, if an equation is sound."""
        m, height = self.member, first_given(self.member.h, self.member.diameter)
        ply = np.where(m.plies > 0, m.plies * m.tf * m.ef, np.nan)
        bars = TableView(m)["rho"] * m.ef
        stiffness = ("stiffness ρ·ef (MPa)", bars)
        if not np.any(bars > 0):
            stiffness = ("stiffness plies·tf·ef (N/mm)", ply)
        found = {
            "depth": ("depth (mm)", first_given(m.d, height)),
            "a_d": ("shear span a/d", m.a_d),
            "fc": ("concrete strength fc (MPa)", m.fc),
            "stiffness": stiffness,
            "stirrups": ("stirrups ρv·efv (MPa)", m.afv_s / m.b * m.efv),
            "column_size": ("column side over d", (m.c1 + m.c2) / 2 / m.d),
            "slenderness": ("length over depth", m.length / height),
            "eccentricity": ("eccentricity over depth", m.eccentricity / height),
        }
        return {
            name: Variable(label, np.broadcast_to(values, m.shape))
            for name, (label, values) in found.items()
            if np.any(values > 0)
        }


@dataclass(frozen=True)
class Comparison:
    """The tests beside one equation."""

    model: str
    tests: Tests
    prediction: Prediction
    caveat: str = ""

    @cached_property
    def ratios(self) -> Array:
        return self.tests.measured / self.prediction.value

    @property
    def counted(self) -> Array:
        return np.isfinite(self.ratios)

    @property
    def fitted(self) -> Array:
        return self.counted & self.tests.screening.sound

    @property
    def reasons(self) -> Array:
        """Why a row has no ratio."""
        unmeasured = np.isnan(self.tests.measured)
        return np.where(unmeasured, f"the row has no {self.tests.column}", self.prediction.reason)

    @cached_property
    def large(self) -> Array:
        """The rows whose ratio is far from the rest of their class."""
        large = np.zeros(len(self.tests), bool)
        for name in set(self.tests.classes):
            rows = self.tests.classes == name
            large[rows] = large_residuals(self.ratios[rows], self.fitted[rows])
        return large

    def class_fits(self, by_mode: bool = False, among: Array = True) -> list[ClassFit]:
        tests, ratios = self.tests, np.where(among, self.ratios, np.nan)
        modes, screening = self.prediction.mode, tests.screening
        return fit_classes(self.model, tests.check, tests.member, ratios, modes, screening, by_mode)


def compare(tests: Tests, code: Code) -> Comparison:
    prediction = predict_with_code(code, tests.check, tests.member)
    return Comparison(code.id, tests, prediction, code.caveat)


def compare_reference(tests: Tests, fits: Sequence[ModelError]) -> Comparison:
    prediction = predict_with_reference(tests.check, tests.member, fits)
    fitted = [kind for f in FITTED_MODELS if f.check == tests.check for kind in f.members]
    caveats = {
        "it was fitted to public tests, and those are no independent check of it"
        if kind in fitted
        else f"it is {truth.description}": None
        for kind, truth in truths(tests.check, tests.member, fits).items()
        if truth is not None
    }
    return Comparison(REFERENCE, tests, prediction, "; ".join(caveats))


def all_class_fits(
    tests: Tests, compared: Sequence[Comparison], fits: Sequence[ModelError], by_mode: bool = False
) -> list[ClassFit]:
    """Those of the codes compared, and of whichever equation is each member's reference."""
    codes = {c.model: c for c in compared if c.model != REFERENCE}
    references = {k: t.model for k, t in truths(tests.check, tests.member, fits).items() if t}
    for code_id in sorted(set(references.values()) - {REFERENCE, *codes}):
        codes[code_id] = compare(tests, load_code(code_id))
    found = [fit for comparison in codes.values() for fit in comparison.class_fits(by_mode)]
    if own := [kind for kind, model in references.items() if model == REFERENCE]:
        found += compare_reference(tests, fits).class_fits(
            by_mode, np.isin(tests.member.member, own)
        )
    return found


def model_errors(
    tests: Tests,
    class_fits: Sequence[ClassFit],
    fits: Sequence[ModelError],
    where: str,
    origin: str,
) -> list[ModelError]:
    """The first entry of a reference model holds its coefficients, to which its bias belongs."""
    entries = [
        as_entry(f, tests.check, tests.member, where, origin) for f in class_fits if f.usable
    ]
    own = [fit for fit in fits if (fit.model, fit.check) == (REFERENCE, tests.check)]
    first = next((n for n, entry in enumerate(entries) if entry.model == REFERENCE), None)
    if own and first is not None:
        entries[first] = entries[first].model_copy(update={"coefficients": own[-1].coefficients})
    return entries
