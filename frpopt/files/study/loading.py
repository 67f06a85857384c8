"""Reads a study file and everything that it names, and refuses any fault before work starts."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from frpopt.codes.code import Code
from frpopt.core.columns import KINDS
from frpopt.core.errors import FrpoptWarning, unknown, warn
from frpopt.files.catalogue import Catalogue, catalogue
from frpopt.files.codes import check_factor_values, code_ids, load_rules, load_set_names
from frpopt.files.schema import KeyPath, validated, values_of
from frpopt.files.statistics import StatisticalModel
from frpopt.files.study.inputs import Faults, Inputs
from frpopt.files.study.keys import StudyFile
from frpopt.files.study.members import MemberPlan, plan_members
from frpopt.files.study.settings import Settings, apply_setting, home_of
from frpopt.files.study.uncertainty import resolve_statistics, shipped_model_errors
from frpopt.files.toml import read_toml

OWN = "own"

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
        apply_setting(data, keys, value)
    return resolve(data, inputs)


def resolve(data: Mapping[str, Any], inputs: Inputs) -> Study:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FrpoptWarning)
        keys = validated(StudyFile, data, inputs.place, home_of)
        available = catalogue([inputs.path(name, ["plugins"]) for name in keys.plugins])
        faults = Faults()
        codes, checks = _codes_and_checks(keys, available, inputs, faults)
        loaded: list[Code] = []
        with faults.noted():
            loaded = [under(code, name) for code in codes for name in _combinations(keys, inputs)]
        factors = _factors(keys, loaded, available, inputs, faults)
        own = codes if keys.analysis == "comparison" else []  # shown beside any set that is named
        load_sets = dict.fromkeys(code.loads.statistics for code in [*loaded, *own])
        if loaded or not faults:  # with no code there are no loads to describe
            with faults.noted():
                statistics = resolve_statistics(keys.uncertainty, load_sets, inputs)
                _vet_selectors(statistics, available, codes, inputs)
        with faults.noted():
            members = plan_members(keys.members, keys.seed, inputs)
        faults.refuse()
    said = tuple(str(w.message) for w in caught if issubclass(w.category, FrpoptWarning))
    for text in said:
        warn(text)
    return Study(
        keys, inputs, available, tuple(codes), tuple(checks), members, factors, statistics, said
    )


def _codes_and_checks(
    keys: StudyFile, available: Catalogue, inputs: Inputs, faults: Faults
) -> tuple[list[Code], list[str]]:
    found, checks = {}, []
    for typed in keys.codes:
        with faults.noted(), inputs.at(["codes"]):
            code = available.get(typed)
            found[code.id] = code
    for name in keys.checks:
        with faults.noted(), inputs.at(["checks"]):
            checks.append(available.check_name(name, list(found.values())))
    return list(found.values()), list(dict.fromkeys(checks))


def _vet_selectors(
    model: StatisticalModel, available: Catalogue, codes: Sequence[Code], inputs: Inputs
) -> None:
    """A model error with a misspelt selector would fit no member, and go unused."""
    shipped = shipped_model_errors()
    for entry in (entry for entry in model.model_errors if entry not in shipped):
        known = available.select([*code_ids(), *(code.id for code in codes)])
        selectors = (
            ("check", [entry.check], [name for code in known for name in code.check_names]),
            ("type of member", entry.members or [], list(KINDS)),
        )
        for what, names, valid in selectors:
            for name in sorted(set(filter(None, names)) - set(valid)):
                inputs.fail(
                    ["uncertainty", "model_error"], unknown(what, name, dict.fromkeys(valid))
                )


def _combinations(keys: StudyFile, inputs: Inputs) -> list[str]:
    names, valid = values_of(keys.loads.combinations), [OWN, *load_set_names()]
    for name in names:
        if name not in valid:
            inputs.fail(["loads", "combinations"], unknown("set of combinations", name, valid))
    return names


def _factors(
    keys: StudyFile, loaded: Sequence[Code], available: Catalogue, inputs: Inputs, faults: Faults
) -> dict[str, FactorAxes]:
    factors: dict[str, FactorAxes] = {code.id: {} for code in loaded}
    for typed, table in keys.factors.items():
        with faults.noted():
            with inputs.at(["factors", typed]):
                code_id = available.get(typed).id
            if code_id not in factors:
                place = inputs.place(["factors", typed])
                message = f"{place}: not used, as it is not among `codes`."
                warn(message)
                continue
            if factors[code_id]:
                inputs.fail(["factors", typed], f"{code_id} has two tables of factors. Keep one.")
            factors[code_id] = table
            for (key, axis), code in product(table.items(), loaded):
                if code.id == code_id:
                    with faults.noted():
                        check_factor(code, key, values_of(axis), inputs, ["factors", typed, key])
    return factors


def check_factor(
    code: Code, key: str, values: Sequence[float], inputs: Inputs, keys: KeyPath
) -> None:
    with inputs.at(keys):
        check_factor_values(code, key, values)
