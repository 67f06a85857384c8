"""The statistical model of a study: a named one, under the study's own entries."""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

from frpopt.codes.factors import FAILURE_MODES
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError, unknown
from frpopt.files.expressions import parse
from frpopt.files.schema import KeyPath, M, loose, validated
from frpopt.files.shipped import CONFIGS, names_in
from frpopt.files.statistics import (
    LOAD_VARIABLES,
    PRODUCT_DEVIATIONS,
    Ageing,
    ModelError,
    ModelErrorFile,
    Statistic,
    StatisticalModel,
    overriding,
)
from frpopt.files.study.inputs import Inputs, place_in
from frpopt.files.study.keys import Uncertainty
from frpopt.files.toml import read_toml

_SECTION = "uncertainty"
_FRP_STRENGTHS = ("ffu", "ffv")
_MODE_ERRORS = {f"model_error_{mode}": mode for mode in FAILURE_MODES[:2]}
_SELECTORS = ("model", "check", "members", "where", "mode")


def _read(model: type[M], path: Path) -> M:
    return validated(model, read_toml(path), partial(place_in, path))


def read_model_errors(path: Path) -> list[ModelError]:
    entries = _read(ModelErrorFile, path).model_error
    for number, entry in enumerate(entries):
        try:
            parse(entry.where or "1")
        except InputError:  # only now, since finding the line is slow
            parse(str(entry.where), place_in(path, ("model_error", number, "where")))
    return entries


@cache
def shipped_model_errors() -> tuple[ModelError, ...]:
    """The assumed ones, and after them the fitted ones."""
    folder = CONFIGS / "model-errors"
    names = sorted(names_in(folder), key=lambda name: name != "assumed")
    return tuple(entry for name in names for entry in read_model_errors(folder / f"{name}.toml"))


def read_statistics(path: Path) -> StatisticalModel:
    model = _read(StatisticalModel, path)
    if model.extends is None:
        return model
    base = shipped_statistics(model.extends, place_in(path, ["extends"]))
    merged = {
        "variables": base.variables | model.variables,
        "laminates": base.laminates | model.laminates,
        "service": base.service | model.service,
        "ageing": model.ageing or base.ageing,
        "loads": {
            name: base.loads.get(name, {}) | model.loads.get(name, {})
            for name in base.loads | model.loads
        },
    }
    return model.model_copy(update=merged)


def shipped_statistics(name: str, place: str = "") -> StatisticalModel:
    if name not in (valid := names_in(CONFIGS / "statistics")):
        raise InputError(f"{place}: {unknown('statistical model', name, [*valid, 'none'])}")
    return read_statistics(CONFIGS / "statistics" / f"{name}.toml")


def resolve_statistics(
    section: Uncertainty, load_sets: Iterable[str], inputs: Inputs
) -> StatisticalModel:
    """`load_sets` names the load statistics that the study's codes and combinations call for."""
    base = _named_model(section.model, inputs)
    shipped = list(shipped_model_errors())
    model = base.model_copy(
        update={
            "loads": {name: _load_set(base, name, section, inputs) for name in load_sets},
            "model_errors": [] if section.model == "none" else shipped + base.model_errors,
            "references": [entry for entry in shipped + base.model_errors if entry.coefficients],
            "correlation": base.correlation + section.correlation,
        }
    )
    model = _with_entries(model, section.model_extra or {}, inputs)
    model = _with_model_error(model, section, inputs)
    model = _with_ageing(model, section, inputs)
    _check_correlation(model, inputs)
    return model


def _named_model(name: str, inputs: Inputs) -> StatisticalModel:
    if name == "none":
        return StatisticalModel()
    if name.lower().endswith(".toml"):
        return read_statistics(inputs.path(name, (_SECTION, "model")))
    return shipped_statistics(name, inputs.place((_SECTION, "model")))


def _load_set(
    base: StatisticalModel, name: str, section: Uncertainty, inputs: Inputs
) -> dict[str, Statistic]:
    if name not in base.loads and section.model != "none":
        inputs.fail((_SECTION, "model"), f"it has no [loads.{name}]. Add them, or `extends`.")
    return dict(base.loads.get(name, {}))


def _entry(model: type[M], data: Any, keys: KeyPath, inputs: Inputs) -> M:
    return validated(model, data, lambda inner: inputs.place([_SECTION, *keys, *inner]))


def _respelt(given: Mapping[str, Any], key: str, inputs: Inputs) -> dict[str, Any]:
    """An entry with its keys in our spelling, so that they replace those of the model."""
    respelt = {loose(name): value for name, value in given.items()}
    if len(respelt) < len(given):
        inputs.fail((_SECTION, key), "a key is given twice, as letter case does not matter.")
    return respelt


def _statistic(key: str, base: Statistic | None, given: Any, inputs: Inputs) -> Statistic:
    if not isinstance(given, Mapping):
        example = '{ dist = "lognormal", bias = 1.0, cov = 0.1 }'
        inputs.fail((_SECTION, key), f"write a random variable as {example}.")
    data = overriding(base, _respelt(given, key, inputs))
    if loose(key) in _FRP_STRENGTHS and not {"bias", "fractile", "std"} & set(data):
        data.setdefault("deviations", PRODUCT_DEVIATIONS)
    return _entry(Statistic, data, [key], inputs)


def _with_entries(
    model: StatisticalModel, entries: Mapping[str, Any], inputs: Inputs
) -> StatisticalModel:
    variables, laminates, service = (
        dict(model.variables),
        dict(model.laminates),
        dict(model.service),
    )
    loads = {name: dict(statistics) for name, statistics in model.loads.items()}
    mode_errors = dict(model.mode_errors)
    columns = [name for name, column in COLUMNS.items() if column.is_number]
    service_names = ("tensile_strength", "concrete_modulus")
    described = set(map(loose, entries))
    for typed, given in entries.items():
        key = loose(typed)
        if key in LOAD_VARIABLES:
            for statistics in loads.values():
                statistics[key] = _statistic(typed, statistics.get(key), given, inputs)
                # A study's `dead` is all of the dead load, unless it describes self-weight too.
                if key == "dead" and "self_weight" not in described:
                    statistics.pop("self_weight", None)
                if key == "snow" and "snow_yearly" not in described:
                    statistics.pop("snow_yearly", None)
        elif key in _MODE_ERRORS:
            mode_errors[_MODE_ERRORS[key]] = _statistic(typed, None, given, inputs)
        elif key in service_names:
            service[key] = _statistic(typed, service.get(key), given, inputs)
        elif key in columns:
            name = COLUMNS[key].stands_for or key
            variables[name] = _statistic(typed, variables.get(name), given, inputs)
            if name != key and variables[name].std is not None:
                inputs.fail((_SECTION, typed), f"give its scatter as `cov`, or describe {name}.")
            if name in laminates:
                laminates[name] = _statistic(typed, laminates[name], given, inputs)
        else:
            valid = [*Uncertainty.model_fields, *LOAD_VARIABLES, *_MODE_ERRORS, *service_names]
            inputs.fail((_SECTION, typed), unknown("key", typed, [*valid, *columns]))
    changed = {"variables": variables, "laminates": laminates, "service": service, "loads": loads}
    return model.model_copy(update=changed | {"mode_errors": mode_errors})


def _with_model_error(
    model: StatisticalModel, section: Uncertainty, inputs: Inputs
) -> StatisticalModel:
    given, keys = section.model_error, (_SECTION, "model_error")
    if given is None:
        return model
    if model.mode_errors:
        inputs.fail(keys, "give either one model error, or one for each failure mode.")
    if isinstance(given, list):
        added = [entry for name in given for entry in read_model_errors(inputs.path(name, keys))]
        references = model.references + [entry for entry in added if entry.coefficients]
        errors = model.model_errors + added
        return model.model_copy(update={"model_errors": errors, "references": references})
    errors = _with_one_error(model.model_errors, _respelt(given, "model_error", inputs), inputs)
    return model.model_copy(update={"model_errors": errors})


def _with_one_error(
    fitted: list[ModelError], given: Mapping[str, Any], inputs: Inputs
) -> list[ModelError]:
    """What the entry leaves unsaid stays as fitted, and so do the members that it leaves out."""
    said = {"standing": "given", "source": "the study", "robust": None, "resamples": [], **given}
    selectors = [key for key in _SELECTORS if given.get(key)]
    if {"bias", "cov"} <= set(given) or not fitted:
        entry = _entry(ModelError, {"bias": 1.0} | said, ["model_error"], inputs)
        return [*fitted, entry] if selectors else [entry]
    if selectors:
        message = f"with `{selectors[0]}`, the entry stands by itself. Give both `bias` and `cov`."
        inputs.fail((_SECTION, "model_error"), message)
    return [_entry(ModelError, old.model_dump() | said, ["model_error"], inputs) for old in fitted]


def _with_ageing(model: StatisticalModel, section: Uncertainty, inputs: Inputs) -> StatisticalModel:
    if section.ageing is not None:
        fibres = list(COLUMNS["fibre"].choices)
        base = model.ageing.model_dump(exclude={"standing", "source"}) if model.ageing else {}
        given = _respelt(section.ageing, "ageing", inputs)
        loss = given.get("loss", {})
        loss = loss if isinstance(loss, Mapping) else dict.fromkeys(fibres, loss)
        for fibre in loss:
            if fibre not in fibres:
                inputs.fail((_SECTION, "ageing"), unknown("fibre", fibre, fibres))
        data = base | given | {"loss": base.get("loss", {}) | dict(loss)}
        model = model.model_copy(update={"ageing": _entry(Ageing, data, ["ageing"], inputs)})
    if model.ageing is None and "aged" in (section.bars or ()):
        remedy = "Add `ageing = { loss = 0.25 }`, or name a model that has it."
        inputs.fail((_SECTION, "bars"), f"the statistical model has no ageing. {remedy}")
    return model


def _check_correlation(model: StatisticalModel, inputs: Inputs) -> None:
    loads = [name for statistics in model.loads.values() for name in statistics]
    errors = [f"model_error_{mode}" for mode in model.mode_errors] or ["model_error"]
    valid = [*model.variables, *model.laminates, *model.service, *loads, *errors, "ageing"]
    for *pair, _ in model.correlation:
        for name in pair:
            if name not in valid:
                inputs.fail((_SECTION, "correlation"), unknown("random variable", name, valid))
    stated = any(set(pair) == set(_MODE_ERRORS) for *pair, _ in model.correlation)
    if model.mode_errors and (len(model.mode_errors) < len(_MODE_ERRORS) or not stated):
        names = '", "'.join(_MODE_ERRORS)
        remedy = f'Give both, and `correlation = [["{names}", 0.5]]` with your own figure.'
        inputs.fail([_SECTION], f"separate model errors must state their correlation. {remedy}")
