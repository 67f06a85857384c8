"""What a calibration found, in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.calibration import diagnosis
from frpopt.analyses.validation.estimates import CONFIDENCE
from frpopt.reports.calibration_cases import Case, material_rows, mean_of
from frpopt.reports.page import listing

_CAUTIONS = {
    diagnosis.LOWER: "is held by its lower bound",
    diagnosis.UPPER: "is held by its upper bound",
    diagnosis.IDLE: "is not determined, as no situation depends on it",
    diagnosis.TIED: "is determined only together with other factors",
    diagnosis.JUMP: "lies where a failure mode switches",
}


def findings(result: xr.Dataset, cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        yield " ".join([*_factors(result, case), *_cautions(case)])
    for sentences in (_certainty, _ageing, _material):
        for case in cases:
            if text := " ".join(sentences(case)):
                yield f"{case.title}: {text[0].lower()}{text[1:]}" if len(cases) > 1 else text
    if result.attrs.get("bars") == "aged":
        yield (
            "The factors are calibrated on aged FRP. An environmental factor, and the part of any "
            "factor on FRP that pays for ageing, then only reflects the ageing that was assumed."
        )


def _value(factor: pd.Series, column: str = "calibrated") -> str:
    value = factor[column]
    text = f"{value:.3f}" if 0.1 <= value < 100 else f"{value:.3g}"
    bounded = np.isclose(value, factor[["lower_bound", "upper_bound"]].to_numpy(float)).any()
    return text + (" (its bound)" if bounded and column != "calibrated" else "")


def _determined(case: Case) -> list[tuple[str, pd.Series]]:
    rows = case.factors[case.factors["factor_status"] != diagnosis.IDLE]
    return [(str(name), factor) for name, factor in rows.iterrows()]


def _factors(result: xr.Dataset, case: Case) -> Iterator[str]:
    before, after = case.stages.loc["before"], case.stages.loc["calibrated"]
    low, high = (
        f"{t:.2f}".removesuffix("0") for t in case.situations["target"].agg(["min", "max"])
    )
    target = f"a target of {low}" if low == high else f"targets of {low} to {high}"
    values = listing(
        f"{name} = {_value(f)} (rounded {f['rounded']:g}, at present {f['present']:g})"
        for name, f in _determined(case)
    )
    yield (
        f"{case.title}: {target} over {result.attrs['period']:g} years calls for {values}."
        if values
        else f"{case.title}: none of the free factors acts on these situations."
    )
    yield (
        f"The mean index goes from {before['mean_beta']:.2f} to {after['mean_beta']:.2f}, and the "
        f"range from {before['min_beta']:.2f}–{before['max_beta']:.2f} to "
        f"{after['min_beta']:.2f}–{after['max_beta']:.2f}."
    )


def _cautions(case: Case) -> Iterator[str]:
    for name, status in case.factors["factor_status"].items():
        if status in _CAUTIONS:
            yield f"Note that {name} {_CAUTIONS[status]}."
    for stage in ("calibrated", "rounded"):
        if (breach := case.stages.loc[stage, "floor_breach"]) >= 0.01:
            yield f"With the {stage} factors, the worst situation is {breach:.2f} below the floor."


def _certainty(case: Case) -> Iterator[str]:
    factors = _determined(case)
    if known := [(name, f) for name, f in factors if np.isfinite(f["calibrated_low"])]:
        spans = listing(
            f"{name} from {_value(f, 'calibrated_low')} to {_value(f, 'calibrated_high')}"
            for name, f in known
        )
        yield f"Resampling the tests puts {spans} ({CONFIDENCE:.0%} interval)."
        if "assumed" in case.data["standing"].sel(statistic=_errors(case)):
            yield "That leaves out the doubt in the model errors that are assumed."
    elif factors and "code" in case.labels:
        yield "There is no interval, since no resampled tests stand behind the model error."
    if known := [(name, f) for name, f in factors if np.isfinite(f["calibrated_robust"])]:
        values = listing(f"{name} = {_value(f, 'calibrated_robust')}" for name, f in known)
        yield f"The robust fit, which outlying tests do not move, gives {values}."
    if factors and len(case.slopes) and case.slopes.iloc[0].abs().max() >= 5e-4:
        shares = case.slopes.iloc[0] / case.factors["calibrated"]
        name, statistic = shares.abs().idxmax(), str(case.slopes.index[0])
        subject, _, moment = statistic.rpartition(": ")
        standing = case.data["standing"].sel(statistic=statistic).item()
        yield (
            f"Of the statistics, the {moment} of {subject} ({standing}) matters most: 10% more "
            f"moves {name} by {case.slopes.iloc[0][name]:+.3f}."
        )


def _errors(case: Case) -> list[str]:
    return [name for name in case.slopes.index if name.startswith("model error")]


def _ageing(case: Case) -> Iterator[str]:
    if "new" in case.stages.index and (factors := _determined(case)):
        values = listing(f"{name} = {_value(f, 'calibrated_new')}" for name, f in factors)
        yield (
            f"With new FRP these factors give a mean index of "
            f"{case.stages.loc['new', 'mean_beta']:.2f}. Calibrating on new FRP, with no allowance "
            f"for ageing, would give {values}."
        )


def _more(change: float, what: str) -> str:
    return f"{abs(change):.0%} {'more' if change > 0 else 'less'} {what}"


def _material(case: Case) -> Iterator[str]:
    rows = [row for row in material_rows(case) if np.isfinite(row["mean change"])]
    load = mean_of(case.situations, "load_change")
    yield f"On average the same members may carry {_more(load, 'load')}."
    if rows:
        needs = listing(_more(row["mean change"], row["what is resized"]) for row in rows)
        short = sum(row["no amount will do"] for row in material_rows(case))
        yield f"Resized for their present loads, they need {needs}" + (
            f"; but in {short:,} situations no amount of reinforcement will do." if short else "."
        )
