"""The partial factors with which design situations come nearest to a target index."""

import math
from dataclasses import replace

import numpy as np
import xarray as xr

from frpopt.analyses.calibration import choices, generic
from frpopt.analyses.calibration.curves import NODES
from frpopt.analyses.calibration.goal import Goal
from frpopt.analyses.calibration.of_codes import calibrate_codes, case_axes
from frpopt.analyses.calibration.procedure import calibrate
from frpopt.analyses.calibration.subject import FreeFactor
from frpopt.analyses.situations import situation_axes
from frpopt.analyses.uncertainty.limit_state import evaluations_each, seconds_each
from frpopt.analyses.workload import Workload
from frpopt.core.errors import unknown
from frpopt.core.wording import in_years
from frpopt.files.attributes import store, stored
from frpopt.files.study.calibration import STEEL, Calibration, Generic
from frpopt.files.study.keys import Reliability
from frpopt.files.study.loading import Study

_SECTION = "calibration"
_ANALYSES = 9
"""By the study's method: before, calibrated and rounded, and to settle each optimum."""
_TRIALS = 20_000
"""Evaluations of a check, for each situation and free factor."""
_SETTING_UP = 3.0
"""Seconds for each check of each calibration, however few its situations."""
_METHOD = (
    "Every trial loads each situation to the limit of its factors. Each situation's index is "
    "tabulated once against its load, by FORM, and the table is then corrected to the study's own "
    "method at the optimum, with the same random numbers each time. Every index shown is from that "
    "method, and none from the table. The automatic method takes FORM's indices if SORM and "
    "sampling both show them to be exact."
)


def _keys(study: Study) -> Calibration:
    keys = study.keys.calibration
    if keys is None or not keys.free:
        study.inputs.fail(
            [_SECTION], "name the factors to calibrate, as in `free = { phi_c = [0.2, 1.0] }`."
        )
    if study.keys.loads.level != "limit":
        study.inputs.fail(["loads", "level"], "calibration loads members to the limit. Remove it.")
    if study.keys.reliability.before:
        study.inputs.fail(["reliability", "before"], "calibration does not use this. Remove it.")
    return keys


def workload(study: Study) -> Workload:
    keys = _keys(study)
    for name in keys.tests:  # so that they count in the study's identity
        study.inputs.path(name, [_SECTION, "tests"])
    if keys.generic:
        axes = dict(zip(generic.DIMS, generic.grid_shape(keys.generic), strict=True))
        separate = 1
    else:
        axes = {name: len(labels) for name, labels in case_axes(study).items()}
        axes["check"] = len(study.checks) or 2
        separate = math.prod(axes.values())
        axes |= situation_axes(study)
    table = 3 * NODES * evaluations_each(Reliability(method="form"))
    each = _ANALYSES * evaluations_each(study.keys.reliability) + table
    each += 0 if keys.generic else _TRIALS * len(keys.free)
    return Workload(axes, each, seconds_each(study.keys.reliability), _SETTING_UP * separate)


def run(study: Study) -> xr.Dataset:
    keys, period = _keys(study), float(study.keys.loads.period)
    result = (
        _of_generic(study, keys, keys.generic) if keys.generic else calibrate_codes(study, keys)
    )
    result["beta"].attrs["long_name"] = f"reliability index over {in_years(period)}, as calibrated"
    result.attrs |= {"period": period, "objective": Goal.of(keys, np.ones(1)).description}
    return store(result, method=[*stored(result, "method"), _METHOD])


def _of_generic(study: Study, keys: Calibration, tables: Generic) -> xr.Dataset:
    equation = generic.GenericEquation(
        tables,
        generic.entries_of(tables),
        [],
        _generic_target(study, keys),
        study.keys.reliability,
        study.keys.seed,
    )
    _refuse_unused(study, keys, tables)
    free = [_generic_factor(study, equation, key, bounds) for key, bounds in keys.free.items()]
    result = calibrate(replace(equation, free=free), keys, study.keys.seed)
    period = f"The loads are taken as maxima over {in_years(study.keys.loads.period)}."
    method = [generic.EQUATION, period]
    return store(result, case_axes=[], method=method, assumptions=equation.assumption_rows())


def _generic_target(study: Study, keys: Calibration) -> float:
    if isinstance(keys.target_beta, dict | str):
        study.inputs.fail(
            [_SECTION, "target_beta"],
            f"a generic equation has no checks, modes or {STEEL} twins. Give one index.",
        )
    return keys.target_beta or choices.usual_target(study)


def _refuse_unused(study: Study, keys: Calibration, tables: Generic) -> None:
    given, place = study.keys, [_SECTION, "generic"]
    unused = {
        ("codes",): given.codes,
        ("checks",): given.checks,
        ("members",): given.members,
        ("uncertainty",): given.uncertainty.model_dump(exclude_defaults=True),
        ("loads",): given.loads.model_dump(exclude_defaults=True, exclude={"period"}),
        (_SECTION, "weights"): keys.weights,
        (_SECTION, "tests"): keys.tests,
    }
    for path in (path for path, value in unused.items() if value):
        study.inputs.fail(path, "a generic equation has all in its own tables. Remove this.")
    for name in sorted(tables.materials.keys() & tables.loads.keys()):
        study.inputs.fail([*place, "loads", name], "a material has this name too. Rename one.")
    for name, rows in (("materials", tables.materials), ("loads", tables.loads)):
        if not math.fsum(row.weight for row in rows.values()):
            study.inputs.fail([*place, name], "every weight is zero. Raise one.")


def _generic_factor(
    study: Study, equation: generic.GenericEquation, key: str, bounds: tuple[float, float]
) -> FreeFactor:
    (name, *cases), place = key.split("."), [_SECTION, "free", key]
    if name not in generic.FACTORS:
        study.inputs.fail(place, unknown("factor", name, generic.FACTORS))
    valid = [*equation.tables.materials, *equation.tables.loads]
    for case in (case for case in cases if case not in valid):
        study.inputs.fail(place, unknown("material or load", case, valid))
    if bounds[0] <= 0:
        study.inputs.fail(place, f"{bounds[0]:g} cannot be a factor. Give bounds above zero.")
    if not (holds := equation.concerned(key)).any():
        study.inputs.fail(place, "it fits no situation. Name at most one material and one load.")
    now, weights = equation.present[name][holds], equation.weights[holds]
    present = choices.present_value(equation.title, key, now, weights)
    return FreeFactor(key, *bounds, present, *generic.FACTORS[name])
