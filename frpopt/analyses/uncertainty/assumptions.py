"""What a result rests on, as rows for its report."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.variables import column_moments, member_statistics, moments
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import FrpoptWarning
from frpopt.files.schema import values_of
from frpopt.files.statistics import Ageing, ModelError, Statistic
from frpopt.files.study.loading import FactorAxes

Row = dict[str, Any]


def _span(values: Array) -> str:
    low, high = (f"{value:.3f}" for value in (np.min(values), np.max(values)))
    return low if low == high else f"{low} to {high}"


def _row(name: str, entry: Statistic | ModelError | Ageing, bias: Array, cov: Array) -> Row:
    described = {"variable": name, "distribution": entry.dist, "bias": _span(bias)}
    return described | {"COV": _span(cov), "standing": entry.standing, "source": entry.source}


def _statistic_row(name: str, entry: Statistic, mean: Array, std: Array) -> Row:
    scatter = np.broadcast_to(std / mean, np.broadcast(mean, std).shape)
    return _row(name, entry, mean, scatter[scatter > 0] if np.any(scatter > 0) else 0.0)


def _batch_rows(judge: Judge, batch: Batch) -> Iterable[Row]:
    resistance, model, truth = judge.resistance(batch), judge.model, batch.truth
    statistics = member_statistics(model, batch.member)
    for name in resistance.columns:
        entry = statistics[name]
        yield _statistic_row(name, entry, *column_moments(name, entry, batch.member))
    if resistance.ageing is not None and model.ageing is not None:
        for fibre in np.unique(batch.member.fibre).tolist():
            if fibre in model.ageing.loss:
                name = f"strength lost by {fibre} in {model.ageing.years:g} years"
                yield _row(name, model.ageing, model.ageing.loss[fibre], model.ageing.cov)
    for mode in resistance.mode_errors:
        entry = model.mode_errors[mode]
        yield _statistic_row(f"model error, {truth.check}, {mode}", entry, *moments(entry))
    for error in () if resistance.mode_errors else resistance.errors.entries:
        applies = ", ".join(filter(None, [truth.check, error.model, error.where, error.mode]))
        yield _row(f"model error: {applies}", error, error.bias, error.cov)
        if error.standing == "assumed":
            message = f"The model error of {truth.check} is assumed, not fitted: {error.source}."
            warnings.warn(message, FrpoptWarning, stacklevel=2)
    loads, used = model.loads[batch.load_statistics], judge.load(batch).variables
    for name, entry in loads.items():
        if name in used or name.replace("_yearly", "_companion") in used:
            origin = "" if entry.standing == "given" else f" ({batch.load_statistics})"
            yield _statistic_row(name + origin, entry, *moments(entry))


def assumption_rows(judge: Judge, batches: Iterable[Batch]) -> list[Row]:
    """Every random variable that the batches use. Warns of assumed model errors."""
    merged: dict[tuple[str, ...], list[Row]] = {}
    for batch in batches:
        for row in _batch_rows(judge, batch):
            merged.setdefault((row["variable"], row["distribution"], row["source"]), []).append(row)
    rows = [
        same[0] | {key: _widest(same, key) for key in ("bias", "COV")} for same in merged.values()
    ]
    order = ("strength lost", "model error")
    return sorted(
        rows, key=lambda row: ["(" in row["variable"], *(o in row["variable"] for o in order[::-1])]
    )


def _widest(rows: list[Row], key: str) -> str:
    return _span([float(end) for row in rows for end in row[key].split(" to ")])


def method_sentences(judge: Judge, batches: Iterable[Batch]) -> list[str]:
    """How the indices were defined."""
    loads, batches = judge.keys.loads, list(batches)
    truths = dict.fromkeys(f"in {b.truth.check}, {b.truth.description}" for b in batches)
    sentences = [
        f"Every index is for a reference period of {loads.period:g} years.",
        f"The true resistance, before its model error, is: {'; '.join(truths)}.",
    ]
    if any(len(batch.truth.modes) > 1 for batch in batches):
        sentences.append("Failure modes compete: a member fails when any one of them is reached.")
    strength = judge.model.variables.get("ffu")
    if strength is not None and strength.bias is None:
        sentences.append(
            "All codes start from the same product. Each derives its own characteristic strength "
            "and modulus from the product's mean and scatter."
        )
    if any(batch.age for batch in batches):
        sentences.append(
            "Aged FRP has its end-of-period strength when the largest load of the whole period "
            "arrives, which errs on the safe side."
        )
    if any("self_weight" in judge.load(batch).variables for batch in batches):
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
