"""What a study chooses to calibrate: its free factors, its targets and its weights."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from frpopt.analyses.calibration.parts import Part
from frpopt.analyses.calibration.subject import FreeFactor
from frpopt.analyses.uncertainty.limit_state import target_index
from frpopt.codes.code import Code
from frpopt.codes.factors import FAILURE_MODES, Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.core.errors import unknown, warn
from frpopt.core.table_view import TableView
from frpopt.files.codes import code_ids, load_code
from frpopt.files.study.calibration import Calibration, Weights
from frpopt.files.study.loading import Study, check_factor

Bounds = Mapping[str, tuple[float, float]]
_SECTION = "calibration"


def free_bounds(study: Study, keys: Calibration, codes: Sequence[Code]) -> dict[str, Bounds]:
    """For each code, those of the free factors that it has."""
    found: dict[str, dict[str, tuple[float, float]]] = {code.id: {} for code in codes}
    others = []
    for typed, bounds in keys.free.items():
        place = [_SECTION, "free", typed]
        named = [code for code in codes if typed.lower().startswith(f"{code.id}.")]
        key = typed[len(named[0].id) + 1 :] if named else typed
        name = key.split(".")[0]
        if not (owners := [code for code in named or codes if name in code.factors]):
            valid = dict.fromkeys(factor for code in named or codes for factor in code.factors)
            if named or not _of_another_code(study, name):
                study.inputs.fail(place, unknown("factor", name, valid))
            others.append(place)
        for code in owners:
            check_factor(code, key, bounds, study.inputs, place)
            if isinstance(study.factors[code.id].get(key), list):
                study.inputs.fail(place, "it is free, so [factors] may give it only one value.")
            if named or key not in found[code.id]:
                found[code.id][key] = bounds
    reason = "it belongs to a code that is not among `codes`"
    if not any(found.values()):
        own = ", ".join(dict.fromkeys(factor for code in codes for factor in code.factors))
        study.inputs.fail(others[0], f"{reason}. Choose from: {own}.")
    for place in others:
        warn(f"{study.inputs.place(place)}: not used, as {reason}.")
    return dict(found)


def _of_another_code(study: Study, name: str) -> bool:
    """A study of several codes must still run when it is narrowed to one of them."""
    if name.lower() in study.catalogue.ids:
        return True
    return any(name in load_code(code_id).factors for code_id in code_ids())


def present_value(title: str, key: str, now: Array, weights: Array) -> float:
    """Where a key covers situations whose values now differ, the one that weighs most."""
    values, which = np.unique(now, return_inverse=True)
    if len(values) > 1:
        warn(
            f"{title}: one value of {key} replaces {', '.join(f'{v:g}' for v in values)}. "
            f"To keep its cases apart, free each by its own key: {key}.<case>."
        )
    return float(values[np.bincount(which, weights).argmax()])


def free_factors(
    title: str, parts: Sequence[Part], modes: Sequence[Array], bounds: Bounds, weights: Array
) -> Iterator[FreeFactor]:
    code, marks = parts[0].code, {key: -1.0 - place for place, key in enumerate(bounds)}

    def resolved(name: str, changed: FactorValues) -> Array:
        found = []
        for part, mode in zip(parts, modes, strict=True):
            m, values = code.as_known(part.situations.member), part.values(changed)
            by_mode = {
                each: getattr(Factors(values, m, (part.check.name, each)), name)
                for each in np.unique(mode).tolist()
            }
            chosen = np.select([mode == each for each in by_mode], list(by_mode.values()))
            found.append(np.broadcast_to(chosen, len(part)))
        return np.concatenate(found)

    for key, (low, high) in bounds.items():
        name, *cases = key.split(".")
        holds = resolved(name, marks) == marks[key]
        if holds.any():
            present = present_value(title, key, resolved(name, {})[holds], weights[holds])
        else:
            wider = {name, *cases}
            fitting = [v for k, v in parts[0].values({}).items() if {*k.split(".")} <= wider]
            present = float(fitting[-1])
        factor = code.factors[name]
        yield FreeFactor(key, low, high, present, factor.kind, factor.meaning)


def usual_target(study: Study) -> float:
    return target_index(study.keys.reliability, study.keys.loads.period)


def targets(
    study: Study, keys: Calibration, checks: Sequence[str]
) -> dict[str, dict[str, float | str]]:
    """By check and failure mode, of which "" is any other. A mode's entry overrules a check's."""
    given, usual = keys.target_beta, usual_target(study)
    if not isinstance(given, dict):
        return {check: {"": given or usual} for check in checks}
    valid = [*checks, *FAILURE_MODES, *(f"{c}.{mode}" for c in checks for mode in FAILURE_MODES)]
    for case in given:
        if case not in valid:
            study.inputs.fail([_SECTION, "target_beta", case], unknown("case", case, valid))
    return {
        check: {"": given.get(check, usual)}
        | {m: index for m in FAILURE_MODES if (index := given.get(f"{check}.{m}", given.get(m)))}
        for check in checks
    }


def weights(study: Study, keys: Calibration, parts: Sequence[Part], checks: Sequence[str]) -> Array:
    found = np.ones(sum(map(len, parts)))
    for name, given in keys.weights.items():
        labels, own = _labels(study, name, parts, checks)
        found = found * _by_label(study, name, labels, given)[own]
    if not found.any():
        study.inputs.fail([_SECTION, "weights"], "they leave no situation. Raise one above zero.")
    return found / found.sum()


def _labels(
    study: Study, name: str, parts: Sequence[Part], checks: Sequence[str]
) -> tuple[list[object], Array]:
    """The values of an axis or a column, and each situation's place among them."""
    axes = parts[0].situations.axes
    if name == "check":
        return [*checks], np.concatenate([[checks.index(p.check.name)] * len(p) for p in parts])
    if name in axes:
        places = np.concatenate([part.situations.places for part in parts])
        indices = np.unravel_index(places, [len(labels) for labels in axes.values()])
        return axes[name].tolist(), indices[list(axes).index(name)]
    columns = list(dict.fromkeys([*study.members.generated.columns, "member", "fibre"]))
    if name not in columns or name not in TableView(parts[0].situations.member):
        message = unknown("axis or column", name, ["check", *axes, *columns])
        study.inputs.fail([_SECTION, "weights", name], message)
    own = np.concatenate(
        [np.broadcast_to(TableView(part.situations.member)[name], len(part)) for part in parts]
    )
    labels, places = np.unique(own.round(10) if own.dtype.kind == "f" else own, return_inverse=True)
    return labels.tolist(), places


def _by_label(study: Study, name: str, labels: Sequence[object], given: Weights) -> Array:
    place, texts = [_SECTION, "weights", name], list(map(_text, labels))
    if isinstance(given, list):
        if len(given) != len(labels):
            shown = ", ".join(texts[:12]) + (", ..." if len(texts) > 12 else "")
            study.inputs.fail(place, f"give {len(labels)} weights, one for each of: {shown}.")
        return np.array(given, dtype=float)
    by_text = {_text(label): weight for label, weight in given.items()}
    if lacking := [text for text in texts if text not in by_text]:
        study.inputs.fail(place, f"there is no weight for {lacking[0]}. Give one for each value.")
    return np.array([by_text[text] for text in texts], dtype=float)


def _text(label: object) -> str:
    try:
        return f"{float(str(label)):.10g}"
    except ValueError:
        return str(label).strip().lower()
