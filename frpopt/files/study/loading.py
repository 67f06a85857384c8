"""Reads a study file and everything that it names, and refuses any fault before work starts."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from frpopt.codes.code import Code
from frpopt.core.errors import FrpoptWarning, InputError, unknown
from frpopt.files.catalogue import Catalogue, catalogue
from frpopt.files.codes import load_rules, load_set_names
from frpopt.files.schema import KeyPath, validated, values_of
from frpopt.files.statistics import StatisticalModel
from frpopt.files.study.inputs import Inputs
from frpopt.files.study.keys import StudyFile
from frpopt.files.study.members import MemberPlan, plan_members
from frpopt.files.study.uncertainty import resolve_statistics
from frpopt.files.toml import read_toml

OWN = "own"
_LARGEST_FACTOR = 20

Settings = Sequence[tuple[tuple[str, ...], Any]]
FactorAxes = Mapping[str, float | list[float]]


@dataclass(frozen=True)
class Study:
    keys: StudyFile
    inputs: Inputs
    catalogue: Catalogue
    codes: tuple[Code, ...]
    checks: tuple[str, ...]
    """As named in the file; empty when the analysis is to choose."""
    members: MemberPlan
    factors: Mapping[str, FactorAxes]
    """For each code, the factors that the study sets."""
    statistics: StatisticalModel
    warnings: tuple[str, ...]

    @property
    def title(self) -> str:
        return self.keys.title or self.inputs.study.stem


def under(code: Code, combinations: str) -> Code:
    """The code under a named set of load combinations, or under its own."""
    return code if combinations == OWN else code.with_loads(load_rules(combinations))


def load_study(path: Path, settings: Settings = ()) -> Study:
    data = read_toml(path)
    inputs = Inputs(path, [keys for keys, _ in settings])
    for keys, value in settings:
        _set(data, keys, value)
    return resolve(data, inputs)


def _set(data: dict[str, Any], keys: tuple[str, ...], value: Any) -> None:
    if keys[0] == "factors" and len(keys) > 3:  # a factor's cases are part of its name
        keys = (*keys[:2], ".".join(keys[2:]))
    for depth, key in enumerate(keys[:-1], 1):
        data = data.setdefault(key, {})
        if not isinstance(data, dict):
            parent = ".".join(keys[:depth])
            raise InputError(f"--set {'.'.join(keys)}: {parent} is not a table. Set it as a whole.")
    data[keys[-1]] = value.tolist() if hasattr(value, "tolist") else value


def resolve(data: Mapping[str, Any], inputs: Inputs) -> Study:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FrpoptWarning)
        keys = validated(StudyFile, data, inputs.place)
        available = catalogue([inputs.path(name, ["plugins"]) for name in keys.plugins])
        with inputs.at(["codes"]):
            codes = available.select(keys.codes)
        with inputs.at(["checks"]):
            checks = [available.check_name(name, codes) for name in keys.checks]
        loaded = [under(code, name) for code in codes for name in _combinations(keys, inputs)]
        factors = _factors(keys, loaded, available, inputs)
        own = codes if keys.analysis == "comparison" else []  # shown beside any set that is named
        load_sets = dict.fromkeys(code.loads.statistics for code in [*loaded, *own])
        statistics = resolve_statistics(keys.uncertainty, load_sets, inputs)
        members = plan_members(keys.members, keys.seed, inputs)
    said = tuple(str(w.message) for w in caught if issubclass(w.category, FrpoptWarning))
    for text in said:
        warnings.warn(text, FrpoptWarning, stacklevel=2)
    return Study(
        keys, inputs, available, tuple(codes), tuple(checks), members, factors, statistics, said
    )


def _combinations(keys: StudyFile, inputs: Inputs) -> list[str]:
    names, valid = values_of(keys.loads.combinations), [OWN, *load_set_names()]
    for name in names:
        if name not in valid:
            inputs.fail(["loads", "combinations"], unknown("set of combinations", name, valid))
    return names


def _factors(
    keys: StudyFile, loaded: Sequence[Code], available: Catalogue, inputs: Inputs
) -> dict[str, FactorAxes]:
    factors: dict[str, FactorAxes] = {code.id: {} for code in loaded}
    for typed, table in keys.factors.items():
        with inputs.at(["factors", typed]):
            code_id = available.get(typed).id
        if code_id not in factors:
            message = f"{inputs.place(['factors', typed])}: not used, as it is not among `codes`."
            warnings.warn(message, FrpoptWarning, stacklevel=2)
            continue
        for key, axis in table.items():
            for code in (code for code in loaded if code.id == code_id):
                check_factor(code, key, values_of(axis), inputs, ["factors", typed, key])
        factors[code_id] = table
    return factors


def check_factor(
    code: Code, key: str, values: Sequence[float], inputs: Inputs, keys: KeyPath
) -> None:
    """Refuses a factor that the code lacks, or a partial factor that cannot be meant."""
    with inputs.at(keys):
        code.validate_key(key)
    if min(values) < 0:
        inputs.fail(keys, f"{min(values):g} is below zero. Give a positive factor.")
    if code.factors[key.split(".")[0]].kind == "coefficient":
        return
    if min(values) == 0 or max(values) > _LARGEST_FACTOR:
        slip = min(values) and max(values)
        inputs.fail(keys, f"{slip:g} cannot be a factor. Give a ratio, as 0.65 for 65%.")
