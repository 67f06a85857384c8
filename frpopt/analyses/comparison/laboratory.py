"""How many tests fall below the resistance that each code would have allowed them."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from frpopt.analyses.comparison.load_sets import resistance_factors
from frpopt.analyses.validation.comparison import Tests, compare
from frpopt.analyses.validation.prediction import by_kind
from frpopt.analyses.validation.reading import tests_by_check
from frpopt.codes.code import Code
from frpopt.codes.evaluate import limit_action
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.files.study.comparison import Comparison
from frpopt.files.study.loading import Study
from frpopt.files.tables import MemberTable, read_members

METHOD = (
    "A test's design resistance takes its measured properties as the specified ones, with every "
    "partial factor and rule on the failure mode. A factor that the study varies has the code's "
    "own value there."
)
_KEYS = ("comparison", "tests")


def read_tests(study: Study, keys: Comparison) -> list[MemberTable]:
    tables = [read_members(study.inputs.path(name, _KEYS)) for name in keys.tests]
    if keys.where is None:
        return tables
    place = study.inputs.place(["comparison", "where"])
    tables = [table.select(keys.where, place) for table in tables]
    if not any(map(len, tables)):
        study.inputs.fail(["comparison", "where"], "no test is left. Widen the condition.")
    return [table for table in tables if len(table)]


def against_tests(study: Study, tables: Sequence[MemberTable], checks: Sequence[str]) -> xr.Dataset:
    """Test over design resistance for each code, check and test, and the share below 1."""
    found = [_of_table(study, table, checks) for table in tables]
    result = xr.concat(found, "test")
    result = result.assign_coords(test=np.arange(1, result.sizes["test"] + 1))
    counted = result["test_ratio"].notnull()
    result["tests_counted"] = counted.sum("test")
    result["share_below_design"] = (result["test_ratio"] < 1).where(counted).mean("test")
    return result


def _of_table(study: Study, table: MemberTable, checks: Sequence[str]) -> xr.Dataset:
    ratios = np.full((len(study.codes), len(checks), len(table)), np.nan)
    sound = np.zeros(ratios.shape[1:], bool)
    for tests in tests_by_check(table, study.codes, checks):
        place = checks.index(tests.check)
        sound[place] = tests.screening.sound
        for number, code in enumerate(study.codes):
            for rows, design in _design_resistances(study, code, tests):
                ratios[number, place, rows] = tests.measured[rows] / design
    unused = np.isnan(ratios).all(axis=(0, 1))
    if unused.all():
        study.inputs.fail(
            _KEYS,
            f"no row of {table.name} has both a result of {' or '.join(checks)} and a design "
            "resistance. `frpopt validate` gives the reason for each.",
        )
    if unused.any():
        message = f"{unused.sum():,} of the tests have no design resistance under any code."
        warn(f"{table.name}: {message}")
    return xr.Dataset(
        {
            "test_ratio": (("code", "check", "test"), ratios),
            "test_sound": (("check", "test"), sound),
            "test_id": ("test", np.array(list(map(str, table.ids)), dtype=object)),
        },
        {"code": [code.id for code in study.codes], "check": list(checks)},
    )


def _design_resistances(study: Study, code: Code, tests: Tests) -> Iterator[tuple[Array, Array]]:
    """For the rows that `frpopt validate` counts."""
    fixed = {k: v for k, v in resistance_factors(study, code).items() if not isinstance(v, list)}
    counted, values = compare(tests, code).counted, code.values(fixed)
    for kind, rows, m in by_kind(tests.member):
        if (check := code.find(tests.check, kind)) is not None and check.action:
            design = np.broadcast_to(limit_action(code, check, m, values), len(rows))
            kept = counted[rows] & (design > 0)
            yield rows[kept], design[kept]
