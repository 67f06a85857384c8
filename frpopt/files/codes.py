"""Builds each shipped code from its package and its config."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from frpopt.codes.code import Characteristic, Code, collect, package_modules, package_of
from frpopt.codes.factors import Factor
from frpopt.codes.loads import Combination, LoadRules
from frpopt.core.errors import InputError, unknown
from frpopt.files.shipped import CONFIGS, names_in

LARGEST_FACTOR = 20


def code_ids() -> list[str]:
    return names_in(CONFIGS / "codes")


def load_set_names() -> list[str]:
    return names_in(CONFIGS / "loads")


def read_config(folder: str, name: str, what: str) -> dict[str, Any]:
    if name not in (valid := names_in(CONFIGS / folder)):
        raise InputError(unknown(what, name, valid))
    return tomllib.loads((CONFIGS / folder / f"{name}.toml").read_text(encoding="utf-8"))


def factors_in(config: Mapping[str, Any]) -> dict[str, Factor]:
    return {name: Factor(**entry) for name, entry in config["factors"].items()}


@cache
def load_rules(name: str) -> LoadRules:
    config = read_config("loads", name, "set of load combinations")
    combinations = (
        Combination({action: tuple(term.split(" * ")) for action, term in entry.items()})
        for entry in config["combinations"]
    )
    return LoadRules(
        name, config["title"], config["statistics"], factors_in(config), tuple(combinations)
    )


@cache
def load_code(code_id: str) -> Code:
    config = read_config("codes", code_id, "code")
    checks, clauses = collect(list(package_modules(package_of(code_id))))
    return Code(
        id=code_id,
        title=config["title"],
        checks=checks,
        own_factors=factors_in(config),
        loads=load_rules(config["loads"]),
        fibres=tuple(config["fibres"]),
        characteristic=Characteristic(**config["characteristic"]),
        parent=config.get("parent", ""),
        caveat=config.get("caveat", ""),
        clauses=clauses,
    )


def check_factor_values(code: Code, key: str, values: Any) -> None:
    """Refuses a factor that the code lacks, or a partial factor that cannot be meant."""
    code.validate_key(key)
    numbers = np.asarray(values)
    if numbers.dtype.kind not in "iuf" or not numbers.size or not np.isfinite(numbers).all():
        raise InputError(f"{values!r:.60} is not a number.")
    least, most = numbers.min(), numbers.max()
    if least < 0:
        raise InputError(f"{least:g} is below zero. Give a positive factor.")
    if code.factors[key.split(".")[0]].kind != "coefficient" and (
        not least or most > LARGEST_FACTOR
    ):
        raise InputError(f"{least and most:g} cannot be a factor. Give a ratio, as 0.65 for 65%.")
