"""One calibration, from its subject to its part of the result."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import xarray as xr

from frpopt.analyses.calibration import certainty, diagnosis
from frpopt.analyses.calibration.curves import tabulate
from frpopt.analyses.calibration.design_points import DesignPoints
from frpopt.analyses.calibration.goal import Goal
from frpopt.analyses.calibration.search import Search
from frpopt.analyses.calibration.settling import (
    Measured,
    Settled,
    form_is_exact,
    measure,
    settle,
    table_misleads,
)
from frpopt.analyses.calibration.subject import Subject, weighted_mean
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.files.study.calibration import Calibration

ROUNDING = 0.05
_FLOOR_TOLERANCE = 0.02


def rounded(factors: Array) -> Array:
    """To the nearest 0.05. A coefficient too small for that keeps two digits."""
    coarse = np.round(np.round(factors / ROUNDING) * ROUNDING, 2)
    return np.where(factors < 2 * ROUNDING, [float(f"{value:.2g}") for value in factors], coarse)


def calibrate(subject: Subject, keys: Calibration, seed: int) -> xr.Dataset:
    search = Search(subject, Goal.of(keys, subject.weights), seed)
    table, before = tabulate(subject), measure(subject, None)
    settled = settle(search, subject, table, before)
    factors = search.factors_at(settled.point)
    if (
        subject.method.method == "auto"
        and form_is_exact(subject, None, before)
        and form_is_exact(subject, factors, settled.measured)
    ):  # sampling would only add its noise to the factors
        return calibrate(subject.by("form"), keys, seed)
    if table_misleads(subject, table, factors):
        warn(
            f"{subject.title}: the factors also change what acts with the load, such as the shear "
            "beside a torque, so they may not be the best. The indices reported are right. To "
            "confirm the factors, sweep them in a reliability study."
        )
    stages = {"before": before, "calibrated": settled.measured}
    stages["rounded"] = measure(subject, rounded(factors))

    others = {}
    for name, other in (("new", subject.when_new()), ("robust", certainty.robust(subject))):
        if other is not None:
            stages[name] = measure(other, factors)
            others[name] = search.factors_at(
                settle(search, other, tabulate(other), stages[name]).point
            )
    points = DesignPoints.of(subject, factors)
    with np.errstate(invalid="ignore"):
        table_error = np.abs(table(settled.measured.level) - points.beta)
    found = xr.merge(
        [
            _of_factors(search, settled, points, others),
            subject.on_grid(_of_situations(subject, factors, stages)),
            _of_stages(search.goal, stages),
            points.by_variable(settled.measured.target, subject.weights),
            certainty.slopes(search, settled, points),
            diagnosis.landscape(search, settled),
        ],
        join="outer",
        compat="no_conflicts",
    ).assign(
        case_title=((), np.array(subject.title, dtype=object)),
        table_error=np.max(table_error, where=np.isfinite(table_error), initial=0),
        search_error=np.sqrt(weighted_mean(settled.miss**2, subject.weights)),
    )
    for text in (*_about_factors(found), *_about_indices(search.goal, settled.measured)):
        warn(f"{subject.title}: {text}.")
    return found


def _of_factors(
    search: Search, settled: Settled, points: DesignPoints, others: dict[str, Array]
) -> xr.Dataset:
    free, factors = search.subject.free, points.factors
    status = np.array(diagnosis.statuses(search, settled), dtype=object)
    idle = np.where(status == diagnosis.IDLE, np.nan, 0)
    resamples = certainty.resampled(search, settled, points)
    untested = idle + np.where(certainty.rests_on_tests(search, settled), 0, np.nan)
    low, high = certainty.interval(resamples) + untested
    columns = {
        "calibrated": factors,
        "rounded": rounded(factors),
        "present": np.array([f.present for f in free], dtype=float),
        "lower_bound": np.array([f.low for f in free], dtype=float),
        "upper_bound": np.array([f.high for f in free], dtype=float),
        "calibrated_low": low,
        "calibrated_high": high,
        "calibrated_robust": others.get("robust", np.nan) + untested,
        "calibrated_new": others.get("new", np.nan) + np.zeros(len(free)),
        "design_value": points.design_value_factors(search) + idle,
        "factor_status": status,
        "factor_kind": np.array([f.kind for f in free], dtype=object),
        "meaning": np.array([f.meaning for f in free], dtype=object),
    }
    found = xr.Dataset({name: ("factor", values) for name, values in columns.items()})
    if len(resamples):
        found["resampled"] = (("resample", "factor"), resamples)
        found = found.assign_coords(resample=np.arange(len(resamples)))
    found["calibrated_by_target"] = certainty.by_target(search, settled)
    return found.assign_coords(factor=[f.key for f in free])


def _of_situations(subject: Subject, factors: Array, stages: dict[str, Measured]) -> xr.Dataset:
    after, resized = stages["calibrated"], subject.resized(factors)
    columns = {
        f"beta_{name}": stage.result["beta"].to_numpy()
        for name, stage in stages.items()
        if stage is not after
    } | {
        "target": after.target,
        "target_before": stages["before"].target,
        "load_change": np.expm1(after.level - stages["before"].level),
        "weight": subject.weights,
        "mode_before": resized.mode_before.astype(object),
        "mode": resized.mode.astype(object),
        "material_change": resized.change,
        "resized": resized.what.astype(object),
    }
    return after.result.assign({name: ("dim_0", values) for name, values in columns.items()})


def _of_stages(goal: Goal, stages: dict[str, Measured]) -> xr.Dataset:
    def described(stage: Measured) -> dict[str, Array]:
        mean, counted = weighted_mean(stage.beta, goal.weights), stage.beta[goal.weights > 0]
        with np.errstate(invalid="ignore"):
            return {
                "mean_beta": mean,
                "std_beta": np.sqrt(weighted_mean((stage.beta - mean) ** 2, goal.weights)),
                "min_beta": np.fmin.reduce(counted),
                "max_beta": np.fmax.reduce(counted),
                "mean_target": stage.target @ goal.weights,
                "below_target": (stage.beta < stage.target - 0.005) @ goal.weights,
                "objective": goal.value(stage.beta, stage.target),
                "floor_breach": goal.breach(stage.beta, stage.target),
            }

    rows = [described(stage) for stage in stages.values()]
    columns = {name: ("stage", [float(row[name]) for row in rows]) for name in rows[0]}
    return xr.Dataset(columns, {"stage": list(stages)})


_CAUTIONS = {
    diagnosis.LOWER: "sits on its lower bound, so it is not an optimum. Widen the bounds",
    diagnosis.UPPER: "sits on its upper bound, so it is not an optimum. Widen the bounds",
    diagnosis.IDLE: "is not determined: no situation depends on it. Of the equally good values, "
    "that nearest the present one is given",
    diagnosis.JUMP: "lies at a jump of the objective, where a failure mode switches. Other members "
    "would put it elsewhere",
}


def _about_factors(found: xr.Dataset) -> Iterator[str]:
    status = found["factor_status"].to_series()
    for name, state in status.items():
        if state in _CAUTIONS:
            yield f"{name} {_CAUTIONS[state]}"
    if tied := status.index[status == diagnosis.TIED].tolist():
        yield (
            f"{' and '.join(tied)} are not determined one by one: they act only together, as in a "
            "product. Of the equally good values, those nearest the present ones are given"
        )


def _about_indices(goal: Goal, after: Measured) -> Iterator[str]:
    total = len(after.beta)
    if (breach := goal.breach(after.beta, after.target)) > _FLOOR_TOLERANCE:
        yield f"the floor is not met: the worst situation lies {breach:.2f} below it"
    if count := int(after.doubtful.sum()):
        yield (
            f"in {count:,} of {total:,} situations the method gave no index to within 0.1, so "
            "FORM's steered the "
            'factors and stands in the means. Take more samples, or `method = "auto"`'
        )
    for status, count in Counter(after.result["status"].to_numpy().tolist()).items():
        if status != "ok":
            yield f"in {count:,} of {total:,} situations, {status}"
