"""Every check of some codes, on a study's generated members."""

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.check_table import check_table, default_checks
from frpopt.analyses.scope import require_codes
from frpopt.analyses.situations import (
    situation_axes,
    situations,
    stack_cases,
    with_traits,
)
from frpopt.analyses.uncertainty.assumptions import factor_rows
from frpopt.analyses.workload import Workload
from frpopt.files.attributes import store
from frpopt.files.study.loading import Study, under

_VARIABLES = ("demand", "capacity", "unit", "utilisation", "status", "mode", "clause", "note")


def workload(study: Study) -> Workload:
    axes = {"code": len(study.codes)} | situation_axes(study, shares=False)
    return Workload(axes, len(study.checks) or 15, seconds_each=2e-5)


def run(study: Study) -> xr.Dataset:
    require_codes(study)
    if isinstance(combinations := study.keys.loads.combinations, list):
        study.inputs.fail(["loads", "combinations"], "a study of checks takes one set. Name one.")
    codes = [under(code, combinations) for code in study.codes]
    checks = list(study.checks) or default_checks(study.members.generated.flat()[0], codes)
    if not checks:
        message = "none of these codes has a check for these members. See `frpopt codes`."
        study.inputs.fail(["codes"], message)
    cases: dict[tuple[str, ...], xr.Dataset] = {}
    for code in codes:
        some = situations(study, code, shares=False)
        values = {code.id: code.values(some.overrides)}
        table = check_table(some.member, some.places, [code], checks, values)
        for name, rows in table.groupby("check", sort=False):
            found = {variable: ("dim_0", _plain(rows[variable])) for variable in _VARIABLES}
            cases[code.id, str(name)] = some.on_grid(xr.Dataset(found, {"dim_0": some.places}))
    result = stack_cases(cases, {"code": [code.id for code in codes], "check": checks})
    return store(
        with_traits(result, study.members.generated),
        factors=factor_rows(codes, study.factors),
        method=["Strengths are taken as each code defines them, and nothing is random."],
    )


def _plain(column: pd.Series) -> np.ndarray:
    return column.to_numpy(float if column.dtype.kind == "f" else object)
