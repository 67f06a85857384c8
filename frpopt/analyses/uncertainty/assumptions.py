"""What a result rests on, as rows for its report."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.gain import GAIN_METHOD
from frpopt.analyses.uncertainty.loads import RENEWAL_YEARS, SUSTAINED_LIVE, renewals
from frpopt.analyses.uncertainty.variables import column_moments, member_statistics, moments
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import warn
from frpopt.core.wording import in_years, span
from frpopt.files.schema import values_of
from frpopt.files.statistics import Ageing, ModelError, Statistic
from frpopt.files.study.loading import FactorAxes
from frpopt.files.study.uncertainty import shipped_model_errors

Row = dict[str, Any]
_PLACES = ".3f"


def _row(name: str, entry: Statistic | ModelError | Ageing, bias: Array, cov: Array) -> Row:
    described = {"variable": name, "distribution": entry.dist, "bias": span(bias, _PLACES)}
    return described | {
        "COV": span(cov, _PLACES),
        "standing": entry.standing,
        "source": entry.source,
    }


def statistic_row(name: str, entry: Statistic, mean: Array, std: Array) -> Row:
    scatter = np.broadcast_to(std / mean, np.broadcast(mean, std).shape)
    return _row(name, entry, mean, scatter[scatter > 0] if np.any(scatter > 0) else 0.0)


def _load_row(name: str, entry: Statistic, batch: Batch) -> Row:
    origin = "" if entry.standing == "given" else f" ({batch.load_statistics})"
    return statistic_row(name + origin, entry, *moments(entry))


def _passed_over(judge: Judge, used: ModelError, check: str) -> bool:
    """Whether a shipped entry is used though the study's own file, or its own tests, give some
    for this check."""
    keys = judge.keys
    refitted = keys.analysis == "calibration" and keys.calibration and keys.calibration.tests
    if not (refitted or isinstance(keys.uncertainty.model_error, list)):
        return False
    shipped = shipped_model_errors()
    own = (entry for entry in judge.model.model_errors if entry not in shipped)
    return used in shipped and any(entry.check in (None, check) for entry in own)


def _batch_rows(judge: Judge, batch: Batch) -> Iterable[Row]:
    resistance, model, truth = judge.resistance(batch), judge.model, batch.truth
    statistics = member_statistics(model, batch.member)
    for name in resistance.columns:
        entry = statistics[name]
        yield statistic_row(name, entry, *column_moments(name, entry, batch.member))
    if resistance.ageing is not None and model.ageing is not None:
        for fibre in np.unique(batch.member.fibre).tolist():
            if fibre in model.ageing.loss:
                name = f"strength lost by {fibre} in {model.ageing.years:g} years"
                yield _row(name, model.ageing, model.ageing.loss[fibre], model.ageing.cov)
    for mode in resistance.mode_errors:
        entry = model.mode_errors[mode]
        yield statistic_row(f"model error, {truth.check}, {mode}", entry, *moments(entry))
    errors = resistance.errors.entries + (
        resistance.gain.plain_errors.entries if resistance.gain else ()
    )
    for error in () if resistance.mode_errors else errors:
        applies = ", ".join(filter(None, [truth.check, error.model, error.where, error.mode]))
        yield _row(f"model error: {applies}", error, error.bias, error.cov)
        if error.standing == "assumed":
            warn(f"The model error of {truth.check} is assumed, not fitted: {error.source}.")
        if _passed_over(judge, error, truth.check):
            warn(
                f"Some members fit no entry of the study's model-error file or tests for "
                f"{truth.check} under {truth.model}, and keep the shipped model error: "
                f"{error.source}."
            )
    loads, used = model.loads[batch.load_statistics], set(judge.load(batch).variables)
    if "snow" in used and "snow_yearly" in loads and judge.keys.loads.period <= 1:
        used = used - {"snow"} | {"snow_yearly"}
    for name, entry in loads.items():
        if name in used or name.replace("_yearly", "_companion") in used:
            yield _load_row(name, entry, batch)


def sustained_rows(judge: Judge, batch: Batch) -> Iterable[Row]:
    if SUSTAINED_LIVE in judge.sustained(batch).variables:
        entry = judge.model.loads[batch.load_statistics][SUSTAINED_LIVE]
        yield _load_row(SUSTAINED_LIVE, entry, batch)


def assumption_rows(judge: Judge, batches: Iterable[Batch], more: Iterable[Row] = ()) -> list[Row]:
    """Every random variable that the batches use. Warns of assumed model errors."""
    merged: dict[tuple[str, ...], list[Row]] = {}
    for row in chain(*(_batch_rows(judge, batch) for batch in batches), more):
        merged.setdefault((row["variable"], row["distribution"], row["source"]), []).append(row)
    rows = [
        same[0] | {key: _widest(same, key) for key in ("bias", "COV")} for same in merged.values()
    ]
    order = ("strength lost", "model error")
    return sorted(
        rows, key=lambda row: ["(" in row["variable"], *(o in row["variable"] for o in order[::-1])]
    )


def _widest(rows: list[Row], key: str) -> str:
    return span([float(end) for row in rows for end in row[key].split(" to ")], _PLACES)


def method_sentences(judge: Judge, batches: Iterable[Batch]) -> list[str]:
    """How the indices were defined."""
    batches, years = list(batches), judge.keys.loads.period
    strength = [batch for batch in batches if not batch.in_service]
    sentences = [f"Every index is for a reference period of {in_years(years)}."]
    sentences += resistance_sentences(judge, strength) if strength else []
    if any(batch.age for batch in strength):
        sentences.append(
            "Aged FRP has its end-of-period strength when the largest load of the whole period "
            "arrives, which errs on the safe side."
        )
    return sentences + load_sentences(judge, batches)


def resistance_sentences(judge: Judge, batches: Sequence[Batch]) -> list[str]:
    truths = dict.fromkeys(f"in {b.truth.check}, {b.truth.description}" for b in batches)
    sentences = [f"The true resistance, before its model error, is: {'; '.join(truths)}."]
    if any(len(batch.truth.modes) > 1 for batch in batches):
        sentences.append("Failure modes compete: a member fails when any one of them is reached.")
    if any(judge.resistance(batch).gain for batch in batches):
        sentences.append(GAIN_METHOD)
    strength = judge.model.variables.get("ffu")
    if strength is not None and strength.bias is None:
        sentences.append(
            "All codes start from the same product. Each derives its own characteristic strength "
            "and modulus from the product's mean and scatter."
        )
    return sentences


def load_sentences(judge: Judge, batches: Sequence[Batch]) -> list[str]:
    loads, sentences = judge.keys.loads, []
    acting = {name for batch in batches for name in judge.load(batch).variables}
    for action, step in RENEWAL_YEARS.items():
        counted = renewals(action, loads.period) * step
        if action in acting and counted != loads.period:
            sentences.append(
                f"The {action} load counts in whole renewals, so it is the maximum of "
                f"{in_years(counted)}."
            )
    if "self_weight" in acting:
        sentences.append(
            f"Where the statistics tell them apart, {loads.self_weight_share:.0%} of the dead load "
            "is self-weight (assumed)."
        )
    if any(len(judge.load(batch).leads) > 1 for batch in batches):
        sentences.append(
            "Variable loads combine by Turkstra's rule: each leads in turn, with the 5-year "
            "maximum of live load and the yearly maxima of snow and wind as companions."
        )
    sentences += [
        f"{a} and {b} have a correlation of {r:g}." for a, b, r in judge.model.correlation
    ]
    return sentences


def factor_rows(codes: Iterable[Code], set_by_study: Mapping[str, FactorAxes]) -> list[Row]:
    rows = {}
    for code in codes:
        changed = set_by_study.get(code.id, {})
        for key, value in code.values().items():
            name = key.split(".")[0]
            if key not in changed and name not in changed:
                factor = code.factors[name]
                rows[code.id, key, factor.source] = (f"{value:g}", factor.meaning)
        for key, axis in changed.items():
            shown = ", ".join(f"{value:g}" for value in values_of(axis))
            rows[code.id, key, "the study"] = (shown, code.factors[key.split(".")[0]].meaning)
    return [
        {"code": code_id, "factor": key, "value": value, "meaning": meaning, "source": source}
        for (code_id, key, source), (value, meaning) in rows.items()
    ]
