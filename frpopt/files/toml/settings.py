"""A key and its value from `--set`, as a shell leaves them."""

import re
from typing import Any

from frpopt.core.errors import InputError
from frpopt.files import limits
from frpopt.files.text import printable, shown
from frpopt.files.toml.reading import STRING, parse_toml, split_key


def parse_setting(setting: str) -> tuple[tuple[str, ...], Any]:
    """The key path and the value of `--set members.d=[300,400]`. A bare word is text."""
    where = f"--set {shown(setting)}"
    key, _, value = (part.strip() for part in setting.partition("="))
    keys = split_key(key)
    if not keys or not value:
        raise InputError(f"{where}: write KEY=VALUE, as in members.d=450.")
    if len(keys) > limits.TOML_NESTING or len(setting) > limits.TOML_BYTES:
        raise InputError(f"{where}: the setting is too long.")
    return keys, _setting_value(value, where)


def _setting_value(value: str, where: str) -> Any:
    if re.fullmatch(r"[+-]?\d+(,\s*[\d.]+)+", value):
        raise InputError(f"{where}: write a number with no comma, or a list as [300,400].")
    if value[0] in "[{":  # a shell takes away the quotes of ["glass","carbon"]
        items = rf"""{STRING}|[^\[\]{{}},="'\s][^\[\]{{}},="']*=?"""
        value = re.sub(items, lambda found: _quoted(found[0].strip()), value)
    elif value[0] not in "\"'“‘":
        value = _quoted(value) if not value.endswith("=") else _as_string(value)
    parsed = parse_toml(f"value = {value}", where)
    if len(parsed) > 1:
        raise InputError(f"{where}: give one value, and repeat --set for each key.")
    return parsed["value"]


def _quoted(item: str) -> str:
    """An item as TOML: anything but a key, a string, a number or a truth value gets quotes."""
    if item.endswith("=") or item.startswith(("'", '"')):
        return item
    if item.lower() in ("true", "false"):
        return item.lower()
    if re.fullmatch(r"[+-]?(0|[1-9]\d{0,30}(_\d{3})*)", item, re.ASCII):
        return item
    if len(item) < 99 and re.fullmatch(r"[+-]?(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][+-]?\d+)?", item):
        return repr(float(item))
    return _as_string(item)


def _as_string(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'
