"""Model errors fitted to a study's own tables of tests."""

from collections.abc import Sequence

from frpopt.analyses.validation.comparison import all_class_fits, compare, model_errors
from frpopt.analyses.validation.estimates import thin_evidence
from frpopt.analyses.validation.reading import measured_columns, tests_by_check
from frpopt.core.errors import warn
from frpopt.files.statistics import ModelError, StatisticalModel
from frpopt.files.study.loading import Study
from frpopt.files.tables import read_members

_PLACE = ["calibration", "tests"]


def with_tests(study: Study, names: Sequence[str], checks: Sequence[str]) -> StatisticalModel:
    """Classes of member that the tests do not reach keep the model errors that they had."""
    model = study.statistics
    if names and model.mode_errors:
        study.inputs.fail(_PLACE, "give either tests, or a model error for each failure mode.")
    added = [entry for name in names for entry in _fitted(study, name, checks)]
    return model.model_copy(update={"model_errors": model.model_errors + added})


def _fitted(study: Study, name: str, checks: Sequence[str]) -> list[ModelError]:
    path, references, found = study.inputs.path(name, _PLACE), study.statistics.references, []
    for tests in tests_by_check(read_members(path), study.codes, checks):
        fits = all_class_fits(tests, [compare(tests, code) for code in study.codes], references)
        found += model_errors(tests, fits, references, "", path.name)
        for own in fits:
            if remark := thin_evidence(own.fit.tests, own.fit.series, own.fit.cov):
                warn(f"{path.name}, {tests.check} ({own.label}): {remark}")
    if not found:
        columns = {key: c for key, c in measured_columns(study.codes).items() if key in checks}
        study.inputs.fail(
            _PLACE,
            f"no model error of {' or '.join(checks)} can be fitted to {name}. It needs "
            f"{' or '.join(columns.values()) or 'a measured strength'} for at least three tests; "
            "`frpopt validate` says why a row has no prediction.",
        )
    return found
