"""Writes a model-error file, which a study names as `[uncertainty] model_error`."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import tomli_w

from frpopt.files.statistics import ModelError
from frpopt.files.text import printable
from frpopt.files.writing import write_atomically

_WIDTH = 100
_FIRST = ("model", "check", "members", "where", "mode", "dist", "bias", "cov")


def model_errors_text(entries: Sequence[ModelError], about: str) -> str:
    comment = textwrap.fill(printable(about), _WIDTH, initial_indent="# ", subsequent_indent="# ")
    return "\n".join([f"{comment}\nformat = 1\n", *map(_entry, entries)])


def write_model_errors(path: Path, entries: Sequence[ModelError], about: str) -> None:
    """`about` becomes the comment at the top."""
    with write_atomically(path) as draft:
        draft.write_bytes(model_errors_text(entries, about).encode())


def _entry(entry: ModelError) -> str:
    data = {key: value for key, value in entry.model_dump().items() if value not in (None, [], {})}
    data = {key: data[key] for key in (*_FIRST, *data) if key in data}
    pairs, coefficients = data.pop("resamples", ()), data.pop("coefficients", {})
    lines = ["[[model_error]]", *(f"{key} = {_inline(value)}" for key, value in data.items())]
    if pairs:
        text = " ".join(f"[{bias!r},{cov!r}]," for bias, cov in pairs)
        lines += ["resamples = [", textwrap.indent(textwrap.fill(text, _WIDTH - 2), "  "), "]"]
    if coefficients:
        lines += ["", "[model_error.coefficients]", tomli_w.dumps(coefficients).rstrip()]
    return "\n".join(lines) + "\n"


def _inline(value: object) -> str:
    """The library spreads every list over many lines, which would bury the figures."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip()
