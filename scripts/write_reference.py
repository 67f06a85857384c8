"""Writes docs/reference/ from the schemas, the columns, the commands and the codes' clause data."""

import argparse
import json
import typing
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from frpopt.cli import parser
from frpopt.codes.code import Code
from frpopt.core.column import Column
from frpopt.core.columns import BY_TOPIC, COLUMNS
from frpopt.files.codes import code_ids, load_code
from frpopt.files.statistics import Ageing, Statistic
from frpopt.files.study.keys import StudyFile
from frpopt.files.study.members import Generator
from frpopt.reports.coverage import checks_by_member, coverage_table, factor_table
from frpopt.reports.page import number

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
NOTICE = "<!-- Written by `make docs`. Change the source, not this page. -->"


def table(header: Iterable[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        texts = (" ".join(str(cell).split()).replace("|", "\\|") for cell in cells)
        return f"| {' | '.join(texts)} |"

    header = list(header)
    return "\n".join([line(header), line(["---"] * len(header)), *map(line, rows)])


def models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from models_in(inner)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if default in (None, "", [], {}) or isinstance(default, BaseModel):
        return ""
    return f"`{json.dumps(default, ensure_ascii=False)}`"


def key_sections(model: type[BaseModel], path: str, title: str = "") -> Iterator[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    yield f"## {title or f'`[{path}]`'}"
    if model.__doc__ and path:
        yield " ".join(model.__doc__.split())
    rows = [(f"`{n}`", default_of(f), f.description) for n, f in fields.items() if f.description]
    yield table(("key", "default", "meaning"), rows)
    for name, field in fields.items():
        if model is StudyFile and name == "members":
            yield from key_sections(Generator, name)
        for inner in dict.fromkeys(models_in(field.annotation)):
            yield from key_sections(inner, f"{path}.{name}".lstrip("."))
        if model is StudyFile and name == "uncertainty":
            yield from key_sections(Statistic, name, "A random variable")
            yield from key_sections(Ageing, f"{name}.ageing")


def study_keys() -> Iterator[str]:
    yield "# Study keys"
    yield "[Study files](../studies.md) shows how they fit together."
    yield from key_sections(StudyFile, "", "At the top")


def values_of(column: Column) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if not column.is_number:
        return "yes or no" if column.unit == "flag" else "text"
    return " to ".join(f"{end:g}".replace("inf", "∞") for end in column.plausible)


def column_row(column: Column) -> Sequence[str]:
    default = "" if column.default is None else number(column.default)
    others = ", ".join(f"`{alias}`" for alias in column.aliases)
    unit = column.unit if column.is_number else ""
    return f"`{column.name}`", unit, column.meaning, default, values_of(column), others


def columns() -> Iterator[str]:
    yield "# Member columns"
    yield (
        "The columns of a [table](../tables.md), which are also the keys of a study's `[members]`. "
        "A number outside its range is refused as a slip."
    )
    for topic, own in BY_TOPIC.items():
        yield f"## {topic.rstrip('.')}"
        header = ("column", "unit", "meaning", "default", "values", "other names")
        yield table(header, (column_row(COLUMNS[column.name]) for column in own))


def option_row(action: argparse.Action) -> Sequence[object]:
    value = "|".join(action.choices) if action.choices else action.metavar or ""
    return f"`{' '.join([*action.option_strings, str(value)]).strip()}`", action.help or ""


def commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Results go to standard output, and progress and warnings to standard error. The exit "
        "status is 0 when the work ran, 2 for bad input, and 1 when an analysis could not finish."
    )
    for name, command in parser()[1].items():
        yield f"## `frpopt {name}`"
        yield command.description
        yield table(("argument", "meaning"), map(option_row, command._actions[1:]))


def coverage(code: Code) -> Iterator[str]:
    yield f"# What `{code.id}` covers"
    caveat = f" **It is {code.caveat}.**" if code.caveat else ""
    yield f"{code.title}.{caveat} [Its page](../codes/{code.id}.md) says how open points are read."
    yield "## Checks"
    rows = [
        (kinds, ", ".join(f"`{n}`" for n in names))
        for kinds, names in checks_by_member(code).items()
    ]
    yield table(("member", "checks"), rows)
    for heading, frame in (("Factors", factor_table(code)), ("Clauses", coverage_table(code))):
        yield f"## {heading}"
        yield table(frame.columns, frame.itertuples(index=False))


def pages() -> dict[str, str]:
    parts = {"study-keys": study_keys(), "columns": columns(), "commands": commands()}
    parts |= {code_id: coverage(load_code(code_id)) for code_id in code_ids()}
    return {f"{name}.md": "\n\n".join([NOTICE, *texts]) + "\n" for name, texts in parts.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
