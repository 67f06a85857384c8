"""Any dataset in a form that netCDF can hold, and back again.

What netCDF holds as it is stays as it is. Other values become JSON text, and names that it
forbids are changed. The attribute `frpopt_encoding` records both, so that they can be undone.
"""

import json
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

_NOTES = "frpopt_encoding"
_PAIRS = "frpopt_pairs"
_UNSTORABLE_TEXT = re.compile("[\0\ud800-\udfff]")
_UNSTORABLE_NAME = re.compile("[/\0-\x1f\x7f\ud800-\udfff]|^[ .]| $|^$")
_TIME_UNITS = re.compile(r"(days|hours|minutes|\w*seconds)$|.*since")
# Attributes that HDF5 keeps for itself, or that would make a reader change the values.
_RESERVED = re.compile(
    "_.*|CLASS|NAME|DIMENSION_(LIST|LABELS)|REFERENCE_LIST|coordinates|dtype|scale_factor"
    f"|add_offset|missing_value|least_significant_digit|{_NOTES}"
)


def _plain(value: Any) -> Any:
    """`value` in JSON's own types. Sequences become lists, and unknown objects their text."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and key != _PAIRS for key in value):
            return {key: _plain(item) for key, item in value.items()}
        return {_PAIRS: _plain(list(value.items()))}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [_plain(item) for item in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _to_json(value: Any) -> str:
    return json.dumps(_plain(value))


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _from_json(text: str) -> Any:
    def mapping(found: dict[str, Any]) -> dict[Any, Any]:
        return {_hashable(key): item for key, item in found[_PAIRS]} if _PAIRS in found else found

    return json.loads(text, object_hook=mapping)


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and not _UNSTORABLE_TEXT.search(value)


def _is_native(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and 1 < value.size < 1000 and value.dtype.kind in "if"
    if type(value) is int:
        return abs(value) < 2**63
    return isinstance(value, float) or (_is_text(value) and value != "")


def _new_names(names: Iterable[Hashable], unfit: Iterable[Hashable]) -> dict[Hashable, str]:
    """A name for each of `unfit` that is like it, and unlike all the others."""
    taken = set(names)
    renamed = {}
    for name in unfit:
        new = _UNSTORABLE_NAME.sub("_", re.sub(r"\s", "_", str(name)))
        while new in taken or _RESERVED.fullmatch(new):
            new = f"x{new}" if new.startswith("_") else f"{new}_"
        taken.add(new)
        renamed[name] = new
    return renamed


def _is_unfit(name: Hashable) -> bool:
    return not isinstance(name, str) or bool(_UNSTORABLE_NAME.search(name))


def _encode_attributes(attrs: Mapping[Any, Any], **notes: Any) -> dict[str, Any]:
    unfit = [
        name
        for name, value in attrs.items()
        if _is_unfit(name)
        or _RESERVED.fullmatch(name)
        or (name == "units" and _TIME_UNITS.match(str(value)))
    ]
    renamed = _new_names(attrs, unfit)
    stored, as_json = {}, []
    for name, value in attrs.items():
        key = renamed.get(name, name)
        stored[key] = value.item() if isinstance(value, np.generic) else value
        if not _is_native(stored[key]):
            stored[key] = _to_json(value)
            as_json.append(key)
        elif isinstance(value, str):
            stored[key] = str.__str__(value)  # HDF5 takes no subclass, such as an enumeration.
    notes |= {"json": as_json, "attributes": {new: old for old, new in renamed.items()}}
    if notes := {key: note for key, note in notes.items() if note}:
        stored[_NOTES] = _to_json(notes)
    return stored


def _decode_attributes(stored: Mapping[Any, Any]) -> tuple[dict[Any, Any], dict[str, Any]]:
    notes = _from_json(stored.get(_NOTES, "{}"))
    attrs = {}
    for key, value in stored.items():
        if key != _NOTES:
            name = _hashable(notes.get("attributes", {}).get(key, key))
            value = _from_json(value) if key in notes.get("json", ()) else value
            attrs[name] = value.item() if isinstance(value, np.generic) else value
    return attrs, notes


def _each(function: Any, values: np.ndarray) -> np.ndarray:
    mapped = np.fromiter(map(function, values.ravel().tolist()), object, values.size)
    return mapped.reshape(values.shape)


def _encode_variable(variable: xr.Variable, names: Mapping[Hashable, str]) -> xr.Variable:
    values = np.asarray(variable.values)
    as_json = False
    if values.dtype == np.float16:
        values = values.astype(np.float32)
    elif values.dtype.kind not in "biufmMS":
        as_json = not all(map(_is_text, set(_each(_text_or_none, values).flat)))
        values = _each(_to_json if as_json else str.__str__, values)
        values = values if values.size else values.astype(str)
    dims = [names.get(dim, dim) for dim in variable.dims]
    return xr.Variable(dims, values, _encode_attributes(variable.attrs, json_values=as_json))


def _text_or_none(value: Any) -> str | None:
    return value if isinstance(value, str) else None


def _decode_variable(variable: xr.Variable, names: Mapping[Any, Hashable]) -> xr.Variable:
    attrs, notes = _decode_attributes(variable.attrs)
    values = np.asarray(variable.values)
    if notes.get("json_values"):
        values = _each(_from_json, values)
    return xr.Variable([names.get(dim, dim) for dim in variable.dims], values, attrs)


def _rebuild(dataset: xr.Dataset, convert: Any, names: Mapping[Any, Any], attrs: Any) -> xr.Dataset:
    def converted(keys: Iterable[Hashable]) -> dict[Hashable, xr.Variable]:
        return {names.get(key, key): convert(dataset.variables[key], names) for key in keys}

    return xr.Dataset(converted(dataset.data_vars), converted(dataset.coords), attrs)


def encode(dataset: xr.Dataset) -> xr.Dataset:
    """A copy of `dataset` that `to_netcdf` accepts."""
    stacked = {
        dim: list(index.names)
        for dim, index in dataset.indexes.items()
        if dim in dataset.dims and index.nlevels > 1
    }
    dataset = dataset.reset_index(list(stacked))
    names = dict.fromkeys([*dataset.dims, *dataset.variables])
    # netCDF lists the coordinates that are not dimensions with spaces between them.
    listed = set(dataset.coords) - set(dataset.dims)
    unfit = [n for n in names if _is_unfit(n) or (n in listed and re.search(r"\s", str(n)))]
    renamed = _new_names(names, unfit)
    original = {new: old for old, new in renamed.items()}
    attrs = _encode_attributes(dataset.attrs, names=original, stacked=stacked)
    return _rebuild(dataset, _encode_variable, renamed, attrs)


def decode(stored: xr.Dataset) -> xr.Dataset:
    """The reverse of `encode`."""
    attrs, notes = _decode_attributes(stored.attrs)
    names = {new: _hashable(old) for new, old in notes.get("names", {}).items()}
    dataset = _rebuild(stored, _decode_variable, names, attrs)
    return dataset.set_index(notes["stacked"]) if "stacked" in notes else dataset
