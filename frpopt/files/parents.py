"""Builds a code's parent, for members with steel bars, from its module and its config."""

from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from frpopt.codes.code import Code
from frpopt.codes.parents.steel import Parent
from frpopt.files.codes import factors_in, load_rules, read_config
from frpopt.files.shipped import CONFIGS, names_in


@cache
def _configs() -> dict[str, dict[str, Any]]:
    names = names_in(CONFIGS / "parents")
    configs = [read_config("parents", name, "parent") | {"id": name} for name in names]
    return {config["title"]: config for config in configs}


def parent_of(code: Code) -> Parent | None:
    """The parent as it stands today: under the code's set of loads, with no factor changed."""
    if (config := _configs().get(code.parent)) is None:
        return None
    rules = import_module(f"frpopt.codes.parents.{config['rules']}")
    parent = replace(
        code,
        id=config["id"],
        title=config["title"],
        checks=(rules.flexure,),
        own_factors=factors_in(config),
        loads=load_rules(code.loads.name),
        parent="",
        caveat="not checked against the standard",
        clauses=(),
        base=None,
    )
    return Parent(parent, config["fy"], rules.axis_used)
