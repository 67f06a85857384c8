"""What a calibration found, in plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from frpopt.analyses.calibration import diagnosis
from frpopt.analyses.validation.estimates import CONFIDENCE
from frpopt.core.wording import in_years, listing
from frpopt.reports.calibration.cases import UNSIZED, Case, material_rows, mean_of, printed
from frpopt.reports.page import number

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
    for topics in ((_certainty,), (_ageing, _material)):
        for case in cases:
            if text := " ".join(sentence for topic in topics for sentence in topic(case)):
                yield f"{case.title}: {text[0].lower()}{text[1:]}" if len(cases) > 1 else text
    if result.attrs.get("bars") == "aged":
        yield (
            "The factors are calibrated on aged FRP. An environmental factor, and the part of any "
            "factor on FRP that pays for ageing, then only reflects the ageing that was assumed."
        )


def _value(factor: pd.Series, column: str = "calibrated") -> str:
    value = factor[column]
    text = printed(value)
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
    target = f"a target of {low}" + ("" if low == high else f" to {high}")
    values = listing(
        f"{name} = {_value(f)} (rounded {f['rounded']:g}, at present {f['present']:g})"
        for name, f in _determined(case)
    )
    yield (
        f"{case.title}: {target} over {in_years(result.attrs['period'])} calls for {values}."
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
        if any(
            f["calibrated_robust"] < f["calibrated_low"]
            or f["calibrated_robust"] > f["calibrated_high"]
            for _, f in known
        ):
            yield "So the screening of the tests matters more than their number."
    scatters = case.slopes_of("COV")
    if factors and len(scatters) and scatters.iloc[0].abs().max() >= 5e-4:
        name = (scatters.iloc[0] / case.factors["calibrated"]).abs().idxmax()
        about = case.data.sel(statistic=scatters.index[0])
        subject = str(scatters.index[0]).rpartition(": ")[0]
        yield (
            f"The scatter that matters most is that of {subject}: a tenth more than its "
            f"{about['standing'].item()} COV of {about['statistic_value'].item()} moves {name} by "
            f"{number(scatters.iloc[0][name], '+.3f')}."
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
    if abs(change) < 0.005:
        return f"much the same {what}"
    return f"{abs(change):.0%} {'more' if change > 0 else 'less'} {what}"


def _material(case: Case) -> Iterator[str]:
    load = mean_of(case.situations, "load_change")
    yield f"On average the same members may carry {_more(load, 'load')}."
    needs = []
    for row in (row for row in material_rows(case) if row["what is resized"] != UNSIZED):
        what, short, count = row["what is resized"], row["no amount will do"], row["situations"]
        if short == count:
            needs.append(f"more than {what} alone can give")
        else:
            failing = f" (but no amount will do in {short:,} of {count:,} situations)"
            needs.append(_more(row["mean change"], what) + (failing if short else ""))
    if needs:
        yield f"Resized for their present loads, they need {listing(needs)}."
