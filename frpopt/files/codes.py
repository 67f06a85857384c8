"""Builds each shipped code from its package and its config."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any

from frpopt.codes.code import Characteristic, Code, collect, package_modules
from frpopt.codes.factors import Factor
from frpopt.codes.loads import Combination, LoadRules
from frpopt.core.errors import InputError, unknown
from frpopt.files.shipped import CONFIGS, names_in


def code_ids() -> list[str]:
    return names_in(CONFIGS / "codes")


def load_set_names() -> list[str]:
    return names_in(CONFIGS / "loads")


def _config(folder: str, name: str, what: str) -> dict[str, Any]:
    if name not in (valid := names_in(CONFIGS / folder)):
        raise InputError(unknown(what, name, valid))
    return tomllib.loads((CONFIGS / folder / f"{name}.toml").read_text(encoding="utf-8"))


def _factors(config: Mapping[str, Any]) -> dict[str, Factor]:
    return {name: Factor(**entry) for name, entry in config["factors"].items()}


@cache
def load_rules(name: str) -> LoadRules:
    config = _config("loads", name, "set of load combinations")
    combinations = (
        Combination({action: tuple(term.split(" * ")) for action, term in entry.items()})
        for entry in config["combinations"]
    )
    return LoadRules(
        name, config["title"], config["statistics"], _factors(config), tuple(combinations)
    )


@cache
def load_code(code_id: str) -> Code:
    config = _config("codes", code_id, "code")
    package = f"frpopt.codes.{code_id.replace('-', '_')}"
    checks, clauses = collect(list(package_modules(package)))
    return Code(
        id=code_id,
        title=config["title"],
        checks=checks,
        own_factors=_factors(config),
        loads=load_rules(config["loads"]),
        fibres=tuple(config["fibres"]),
        characteristic=Characteristic(**config["characteristic"]),
        parent=config.get("parent", ""),
        caveat=config.get("caveat", ""),
        clauses=clauses,
    )
