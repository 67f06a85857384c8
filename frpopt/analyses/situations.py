"""The design situations of a study: its members, by its load shares, by its sets of factors."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from frpopt.codes.code import Code
from frpopt.codes.factors import FactorValues
from frpopt.core.arrays import Array
from frpopt.core.member import Member, is_gap
from frpopt.core.table_view import TableView
from frpopt.files.study.loading import Study
from frpopt.members.generate import MemberSet

SHARES = {"live": "live_share", "snow": "snow_share", "wind": "wind_share"}


def _varied(study: Study, code: Code | None, shares: bool) -> dict[str, float | list[float] | None]:
    loads = {key: getattr(study.keys.loads, key) for key in SHARES.values()} if shares else {}
    return loads | dict(study.factors[code.id] if code else {})


def situation_axes(study: Study, shares: bool = True) -> dict[str, int]:
    """The length of each axis, for a workload. It makes no array."""
    axes = study.members.axes
    for code in study.codes or (None,):
        for name, values in _varied(study, code, shares).items():
            if isinstance(values, list):
                axes[name] = max(axes.get(name, 1), len(values))
    return axes


@dataclass(frozen=True)
class Situations:
    """One code's situations as flat arrays. Those that are impossible have been left out."""

    axes: Mapping[str, Array]
    """The labels of the whole grid."""
    places: Array
    """Each situation's flat index in that grid."""
    member: Member
    shares: Mapping[str, Array]
    """Of live load, snow and wind in the nominal load. NaN where the study gives none."""
    overrides: FactorValues

    def __len__(self) -> int:
        return len(self.places)

    def take(self, rows: Array) -> "Situations":
        def of(values: Mapping[str, Array]) -> dict[str, Array]:
            return {name: v[rows] if np.ndim(v) else v for name, v in values.items()}

        member = self.member.take(rows)
        return Situations(self.axes, self.places[rows], member, of(self.shares), of(self.overrides))

    def by_kind(self) -> dict[str, "Situations"]:
        """Split by type of member, since each type has its own checks."""
        kinds = np.broadcast_to(self.member.member, len(self))
        return {
            kind: self.take(np.flatnonzero(kinds == kind)) for kind in dict.fromkeys(kinds.tolist())
        }

    def on_grid(self, found: xr.Dataset, along: str = "dim_0") -> xr.Dataset:
        """Results along `along`, whose coordinate holds `places`, spread over the whole grid."""
        shape = tuple(len(labels) for labels in self.axes.values())
        variables = {}
        for name, values in found.data_vars.items():
            values = values.transpose(along, ...)
            gap, dtype = _gap_for(values)
            full: Array = np.full((math.prod(shape), *values.shape[1:]), gap, dtype)
            full[found[along].to_numpy()] = values.to_numpy()
            dims = (*self.axes, *values.dims[1:])
            variables[name] = (dims, full.reshape(shape + values.shape[1:]), values.attrs)
        others = {dim: found[dim] for dim in found.dims if dim != along}
        return xr.Dataset(variables, dict(self.axes) | others)


def situations(study: Study, code: Code | None, shares: bool = True) -> Situations:
    members = study.members.generated
    varied = _varied(study, code, shares)
    listed = {name: np.array(v, dtype=float) for name, v in varied.items() if isinstance(v, list)}
    for name in listed.keys() & members.coords.keys():
        study.inputs.fail(["members", name], "a factor's axis has this name too. Rename this one.")
    axes = {name: np.asarray(members.coords[name]) for name in members.dims} | listed
    inner = tuple(len(values) for values in listed.values())
    member, rows = members.flat()
    row, *indices = np.indices((len(rows), *inner)).reshape(1 + len(inner), -1)
    values: dict[str, Array] = {name: np.nan if v is None else v for name, v in varied.items()}
    values |= {name: listed[name][index] for name, index in zip(listed, indices, strict=True)}
    by_action = {action: values.pop(key) for action, key in SHARES.items() if key in values}
    places = rows[row] * math.prod(inner) + np.arange(len(row)) % math.prod(inner)
    found = Situations(axes, places, member.take(row), by_action, values)
    overloaded = sum(np.nan_to_num(share) for share in by_action.values()) > 1 + 1e-9
    return found.take(np.flatnonzero(~np.broadcast_to(overloaded, len(found))))


def with_traits(result: xr.Dataset, members: MemberSet) -> xr.Dataset:
    """The result keeps any variable of its own that has a trait's name."""
    traits = member_traits(members)
    return result.assign_coords({n: v for n, v in traits.items() if n not in result.variables})


def member_traits(members: MemberSet) -> dict[str, tuple[tuple[str, ...], Array]]:
    """The columns that vary but are no axis, and `rho` and `fibre`, as coordinates of a result."""
    view, traits = TableView(members.member), {}
    for name in dict.fromkeys([*members.columns, "rho", "fibre"]):
        values = np.asarray(members.columns[name] if name in members.columns else view[name])
        if name in (*members.dims, "id") or values.size < 2:
            continue
        values = values.reshape((1,) * (len(members.dims) - values.ndim) + values.shape)
        if values.dtype.kind != "b" and np.all(is_gap(values)):
            continue
        if values.dtype.kind == "f":
            # So that a ratio which went through an area is one value again.
            values = np.round(values, 12)
        dims = tuple(dim for dim, size in zip(members.dims, values.shape, strict=True) if size > 1)
        traits[name] = (dims, values.squeeze())
    return traits


def stack_cases(
    cases: Mapping[tuple[str, ...], xr.Dataset], axes: Mapping[str, Sequence[str]]
) -> xr.Dataset:
    """One dataset from one for each combination of the labels of `axes`.

    A case that is absent, or lacks a variable or a label, leaves gaps. One that lacks a whole
    dimension, such as another code's factor, is the same all along it.
    """
    labels: dict[Hashable, dict[object, None]] = {}
    layouts: dict[Hashable, dict[Hashable, None]] = {}
    samples: dict[Hashable, xr.DataArray] = {}
    for case in cases.values():
        for dim in case.dims:
            labels.setdefault(dim, {}).update(dict.fromkeys(case[dim].to_numpy().tolist()))
        for name, values in case.items():
            layouts.setdefault(name, {}).update(dict.fromkeys(values.dims))
            samples[name] = values
    coords: dict[Hashable, list[object]] = {
        dim: list(found) for dim, found in (*axes.items(), *labels.items())
    }
    stacked = {}
    for name, layout in layouts.items():
        dims, (gap, dtype) = [*axes, *layout], _gap_for(samples[name])
        full: Array = np.full([len(coords[dim]) for dim in dims], gap, dtype)
        for key, case in cases.items():
            if name in case:
                own = case[name].reindex(
                    {dim: coords[dim] for dim in case[name].dims}, fill_value=gap
                )
                place: Any = tuple(
                    coords[dim].index(label) for dim, label in zip(axes, key, strict=True)
                )
                lacking = [dim for dim in layout if dim not in own.dims]
                full[*place, ...] = own.expand_dims(lacking).transpose(*layout).to_numpy()
        stacked[name] = (dims, full, samples[name].attrs)
    return xr.Dataset(stacked, coords)


def _gap_for(values: xr.DataArray) -> tuple[object, type]:
    kind = values.dtype.kind
    return (False, bool) if kind == "b" else (np.nan, float) if kind in "fiu" else ("", object)
