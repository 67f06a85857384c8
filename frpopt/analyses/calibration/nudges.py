"""Each statistic behind some batches, raised a little."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from frpopt.analyses.calibration.subject import Nudge
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.variables import column_moments, member_statistics, moments
from frpopt.core.arrays import Array
from frpopt.core.wording import span
from frpopt.files.statistics import ModelError, Statistic, StatisticalModel

Variation = tuple[Nudge, StatisticalModel | None]
"""With the changed model, unless scaling samples does the work."""


def variations(judge: Judge, batches: Sequence[Batch], ratio: float) -> Iterator[Variation]:
    found = {each[0].statistic: each for each in _of_errors(judge, batches, ratio)}
    for source in (_of_mode_errors, _of_ageing, _of_columns, _of_loads):
        for batch in batches:
            for variation in source(judge, batch, ratio):
                found.setdefault(variation[0].statistic, variation)
    return iter(found.values())


def _shown(values: Array) -> str:
    return span(values, ".3g")


def _wider(entry: Statistic, ratio: float) -> Statistic:
    scatter = {key: getattr(entry, key) for key in ("cov", "std", "std_max")}
    return entry.model_copy(
        update={key: np.multiply(ratio, v).tolist() for key, v in scatter.items() if v is not None}
    )


def _changed(model: StatisticalModel, **tables: Any) -> StatisticalModel:
    return model.model_copy(update=tables)


def _of_mode_errors(judge: Judge, batch: Batch, ratio: float) -> Iterator[Variation]:
    model, resistance = judge.model, judge.resistance(batch)
    for mode in resistance.mode_errors:
        own, name = model.mode_errors[mode], f"model error in {mode}"
        (bias, std), wider = moments(own), model.mode_errors | {mode: _wider(own, ratio)}
        yield Nudge(f"{name}: mean", _shown(bias), own.standing, (f"model_error_{mode}",)), None
        nudge = Nudge(f"{name}: COV", _shown(std / bias), own.standing)
        yield nudge, _changed(model, mode_errors=wider)


def _named_errors(judge: Judge, batches: Sequence[Batch]) -> dict[str, ModelError]:
    named: dict[str, ModelError] = {}
    for true in (true for true in map(judge.resistance, batches) if not true.mode_errors):
        plain = true.gain.plain_errors.entries if true.gain else ()
        for entry in (e for e in (*true.errors.entries, *plain) if e not in named.values()):
            # A fitted entry's source names its class in words: "263 tests (slender) in ...".
            worded = entry.source.partition("(")[2].partition(") in ")[0] if entry.tests else ""
            kind = "without FRP" if entry in plain else worded or entry.where or entry.mode
            which = ", ".join(filter(None, [entry.check, kind]))
            name = f"model error ({which})" if which else "model error"
            named[f"{name} {len(named) + 1}" if name in named else name] = entry
    return named


def _of_errors(judge: Judge, batches: Sequence[Batch], ratio: float) -> Iterator[Variation]:
    model = judge.model
    for name, entry in _named_errors(judge, batches).items():
        for key, label in (("bias", "mean"), ("cov", "COV")):
            raised = entry.model_copy(update={key: ratio * getattr(entry, key)})
            errors = [raised if each is entry else each for each in model.model_errors]
            nudge = Nudge(f"{name}: {label}", _shown(getattr(entry, key)), entry.standing)
            yield nudge, _changed(model, model_errors=errors)


def _of_ageing(judge: Judge, batch: Batch, ratio: float) -> Iterator[Variation]:
    ageing, resistance = judge.model.ageing, judge.resistance(batch)
    if ageing is None or resistance.ageing is None:
        return
    fibres = {*np.ravel(batch.member.fibre), *np.ravel(batch.member.stirrup_fibre)}
    for fibre in sorted(fibres & ageing.loss.keys()):
        raised = ageing.model_copy(
            update={"loss": ageing.loss | {fibre: ratio * ageing.loss[fibre]}}
        )
        nudge = Nudge(
            f"strength lost by {fibre}: mean", _shown(ageing.loss[fibre]), ageing.standing
        )
        yield nudge, _changed(judge.model, ageing=raised)
    wider = ageing.model_copy(update={"cov": ratio * ageing.cov})
    nudge = Nudge("strength lost: COV", _shown(ageing.cov), ageing.standing)
    yield nudge, _changed(judge.model, ageing=wider)


def _of_columns(judge: Judge, batch: Batch, ratio: float) -> Iterator[Variation]:
    model, statistics = judge.model, member_statistics(judge.model, batch.member)
    for name, column in judge.resistance(batch).columns.items():
        entry = statistics[name]
        bias, std = column_moments(name, entry, batch.member)
        if not column.additive:
            yield Nudge(f"{name}: mean", _shown(bias), entry.standing, (name,)), None
        wider = {
            table: {key: _wider(s, ratio) if key == name else s for key, s in entries.items()}
            for table, entries in (("variables", model.variables), ("laminates", model.laminates))
        }
        nudge = Nudge(f"{name}: COV", _shown(std / bias), entry.standing, column=f"{name}_cov")
        yield nudge, _changed(model, **wider)


def _of_loads(judge: Judge, batch: Batch, ratio: float) -> Iterator[Variation]:
    model, used = judge.model, judge.load(batch).variables
    loads = model.loads[batch.load_statistics]
    for name, entry in loads.items():
        if name in used or name.replace("_yearly", "_companion") in used:
            bias, std = moments(entry)
            higher = entry.model_copy(
                update={"bias": float(ratio * bias), "fractile": None, "deviations": None}
            )
            for label, value, raised in (
                ("mean", bias, higher),
                ("COV", std / bias, _wider(entry, ratio)),
            ):
                changed = model.loads | {batch.load_statistics: loads | {name: raised}}
                nudge = Nudge(f"{name}: {label}", _shown(value), entry.standing)
                yield nudge, _changed(model, loads=changed)
