"""Model errors fitted to a study's own tables of tests."""

from collections.abc import Sequence

from frpopt.analyses.validation.comparison import Tests, all_class_fits, compare, model_errors
from frpopt.analyses.validation.prediction import measured_column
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
    table = read_members(path)
    member = table.member.flat((len(table),))
    offered = [check for code in study.codes for check in code.checks if check.name in checks]
    columns = {check.name: column for check in offered if (column := measured_column(check))}
    for check, column in columns.items():
        if member.has(column).any():
            tests = Tests(check, column, member)
            fits = all_class_fits(tests, [compare(tests, code) for code in study.codes], references)
            found += model_errors(tests, fits, references, "", path.name)
    if not found:
        study.inputs.fail(
            _PLACE,
            f"no model error of {' or '.join(checks)} can be fitted to {name}. It needs "
            f"{' or '.join(columns.values()) or 'a measured strength'} for at least three tests; "
            "`frpopt validate` says why a row has no prediction.",
        )
    return found
