"""Validation of TOML data against a pydantic model, with messages for people."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from frpopt.core.errors import InputError, nearest, unknown
from frpopt.files.units import quantity

KeyPath = Sequence[str | int]
Place = Callable[[KeyPath], str]
"""Names where a key is, as in "study.toml, line 12, members.b"."""

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")


def refuse(message: str, key: str | None = None, stray: bool = False) -> PydanticCustomError:
    """An error for a validator to raise. `key` places it in the section, where it may be stray."""
    context = {"message": message, "key": key or "", "stray": stray}
    return PydanticCustomError("refused", "{message}", context)


class Section(BaseModel):
    """A table of keys in which a key that is not known is refused."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        names = [field.alias or name for name, field in cls.model_fields.items()]
        spelt: dict[str, Any] = {}
        for key, value in data.items():
            name = loose(key) if loose(key) in names else key
            if name not in names and cls.model_config["extra"] == "forbid":
                is_stray = nearest(key, names, cutoff=0.85) is None
                raise refuse(unknown("key", key, names), key, is_stray)
            if any(loose(other) == loose(name) for other in spelt):
                raise refuse("this key is given twice, as letter case does not matter.", key)
            spelt[name] = value
        return spelt


def loose(key: str | int) -> str:
    """A key without its letter case, and with a hyphen as good as an underscore."""
    return str(key).strip().lower().replace("-", "_")


def one_of(what: str, *options: str, spellings: Mapping[str, str] | None = None) -> BeforeValidator:
    """Text from a fixed list, in any letter case."""

    def choose(value: Any) -> str:
        plain = str(value).strip().lower().replace("_", "-").replace(" ", "-")
        by_plain = {option.replace("_", "-"): option for option in options} | dict(spellings or {})
        if plain not in by_plain:
            raise refuse(unknown(what, str(value), options))
        return by_plain[plain]

    return BeforeValidator(choose)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Listed = Annotated[list[T], BeforeValidator(_listed)]
"""A list, of which a single item may stand without its brackets."""

MAX_STEPS = 100_000


def spread(value: Any) -> Any:
    """The values of `{ from, to, steps }` or `{ from, to, step }`; anything else as it is."""
    if not isinstance(value, Mapping):
        return value
    for key, number in value.items():
        if key not in ("from", "to", "steps", "step"):
            raise refuse(unknown("key of a range", key, ("from", "to", "steps", "step")))
        if isinstance(number, bool) or not isinstance(number, int | float):
            raise refuse(f"`{key}` of a range must be a number, not {number!r}.")
    if not {"from", "to"} <= set(value) or ("steps" in value) == ("step" in value):
        raise refuse("write a range as { from = 1, to = 2, steps = 3 }, or with `step = 0.5`.")
    start, stop = value["from"], value["to"]
    if "step" in value:
        ratio = (stop - start) / value["step"] if value["step"] else -1
        count, step = ratio + 1 + 1e-9, value["step"]
    else:
        count, step = value["steps"], (stop - start) / max(value["steps"] - 1, 1)
        if count % 1:
            raise refuse(
                "`steps` counts the values, so it is whole. For their distance use `step`."
            )
    if not (1 <= count <= MAX_STEPS and math.isfinite(step)):
        raise refuse(f"this range has {count:.0f} values. It needs from 1 to {MAX_STEPS:,}.")
    # Twelve digits, so that a result can be selected by the number that the user has in mind.
    return [float(f"{start + n * step:.12g}") for n in range(int(count))]


def _unquoted(value: Any) -> Any:
    """With "25%" and "0.25" as 0.25."""
    if isinstance(value, Mapping):
        return {key: _unquoted(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_unquoted(item) for item in value]
    try:
        return quantity(value, "") if isinstance(value, str) else value
    except InputError as error:
        raise refuse(str(error)) from None


def _numbers(value: Any) -> Any:
    values = spread(_unquoted(value))
    for number in _listed(values):
        if isinstance(number, bool) or not isinstance(number, int | float):
            raise refuse(f"{number!r} is not a number. Give a number, a list or a range.")
        if not math.isfinite(number):
            raise refuse(f"{number!r} is not a finite number.")
    return distinct(values)


def distinct(values: Any) -> Any:
    """The values of an axis, each once; a single value as it is."""
    if isinstance(values, list):
        if not values:
            raise refuse("the list is empty. Give at least one value.")
        if len(set(map(str, values))) < len(values):
            raise refuse("a value stands twice in the list. Give each once.")
    return values


Axis = Annotated[float | list[float], BeforeValidator(_numbers)]
"""One number, or a list or range of them, which becomes a dimension of the result."""


def dotted(table: Any, *, marks: Sequence[str] = ("from", "to")) -> Any:
    """TOML reads `phi_f.glass = 0.5` as a nested table; a factor's key is the dotted name.

    A table that has one of the `marks` as a key, as a range does, is a value and stays whole.
    """
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and value.keys().isdisjoint(marks):
            flat |= {f"{key}.{inner}": item for inner, item in dotted(value, marks=marks).items()}
        else:
            flat[key] = value
    return flat


def values_of(axis: T | list[T]) -> list[T]:
    return axis if isinstance(axis, list) else [axis]


def validated(
    model: type[M], data: Any, place: Place, home_of: Callable[[str], str] = lambda key: ""
) -> M:
    """The model, or one error that lists every fault. `home_of` says where a stray key belongs."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults: dict[str, str] = {}
        for fault in error.errors():
            key = fault.get("ctx", {}).get("key")
            path = _real_path(data, [*fault["loc"], *([key] if key else [])])
            home = home_of(str(key)) if fault.get("ctx", {}).get("stray") else ""
            faults.setdefault(place(path), home or _explained(fault))
        raise InputError("\n".join(f"{at}: {why}" for at, why in faults.items())) from None


def _real_path(data: Any, path: KeyPath) -> KeyPath:
    """Without the names of types that pydantic adds for each arm of a union."""
    kept = []
    for position, key in enumerate(path):
        key = next((own for own in _keys(data) if key not in data and loose(own) == key), key)
        if key in (range(len(data)) if isinstance(data, list) else _keys(data)):
            data = data[key]
        elif position < len(path) - 1 or not isinstance(data, Mapping):
            continue
        kept.append(key)
    return kept


def _keys(data: Any) -> Any:
    return data if isinstance(data, Mapping) else ()


def _explained(fault: Any) -> str:
    if fault["type"] == "refused":
        return fault["msg"]
    if fault["type"] == "missing":
        return "this key is missing. Add it."
    if fault["type"] in ("model_type", "dict_type"):
        return f"this must be a table of keys, not {fault['input']!r:.60}."
    if re.fullmatch(r"[\d.]+ ?%", str(fault["input"])):
        return f"{fault['input']!r:.60} does not fit: write a plain number, as 0.15 for 15%."
    reason = fault["msg"].replace("Input should", "it should").split(", unable to")[0]
    return f"{fault['input']!r:.60} does not fit: {reason[0].lower()}{reason[1:]}."
