"""A generic design equation: one strength against self-weight, other permanent load and one
variable load, over tables of materials and loads."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from frpopt import reliability
from frpopt.analyses.calibration.subject import (
    Fits,
    FreeFactor,
    Margin,
    Nudge,
    Resized,
    Trials,
    Values,
    runs,
)
from frpopt.analyses.uncertainty.limit_state import solve
from frpopt.analyses.uncertainty.variables import distribution
from frpopt.codes.factors import most_specific_last
from frpopt.core.arrays import Array
from frpopt.files.statistics import ModelError
from frpopt.files.study.calibration import DesignVariable, Generic, Variable
from frpopt.files.study.keys import Reliability

FACTORS = {
    "gamma_g": ("load", "permanent loads"),
    "gamma_q": ("load", "variable loads"),
    "gamma_m": ("material", "resistance"),
}
EQUATION = (
    "The limit state is z·θR·R − θE·[(1 − aQ)·(aG·G + (1 − aG)·P) + aQ·θQ·Q], and design gives "
    "z = (γM / rk)·[(1 − aQ)·γG·(aG·gk + (1 − aG)·pk) + aQ·γQ·qk]. The variables are independent."
)
DIMS = ("material", "load", "self_weight_share", "share_step")

Entry = tuple[str, str]
"""A variable of the limit state, and the material or load to which it belongs ("" for all)."""
_OF_MATERIAL = {"strength": "strength", "model_error": "model_error", "self_weight": "self_weight"}
_OF_LOAD = {"variable_load": "maximum", "load_model": "model_error"}


def entries_of(tables: Generic) -> dict[Entry, Variable]:
    found: dict[Entry, Variable] = {}
    for fields, rows in ((_OF_MATERIAL, tables.materials), (_OF_LOAD, tables.loads)):
        for owner, row in rows.items():
            found |= {(name, owner): getattr(row, field) for name, field in fields.items()}
    return found | {("permanent", ""): tables.permanent, ("load_effect", ""): tables.load_effect}


def characteristic(variable: Variable) -> float:
    if not isinstance(variable, DesignVariable):
        return 1.0
    if variable.fractile is None:
        return variable.characteristic or variable.mean
    law = distribution(variable.dist, variable.mean, variable.mean * variable.cov)
    return float(law.ppf(variable.fractile))


def grid_shape(tables: Generic) -> tuple[int, ...]:
    return len(tables.materials), len(tables.loads), len(tables.self_weight_share), tables.steps


def _resistance(values: Values) -> Array:
    return values["model_error"] * values["strength"]


def _effect(values: Values, own: Array, variable: Array) -> Array:
    """Of a nominal load of 1. `variable` is aQ, and `own` is aG."""
    permanent = own * values["self_weight"] + (1 - own) * values["permanent"]
    leading = values["load_model"] * values["variable_load"]
    return values["load_effect"] * ((1 - variable) * permanent + variable * leading)


def _margin(own: Array, variable: Array, load: Array, **values: Array) -> Array:
    return _resistance(values) - load * _effect(values, own, variable)


@dataclass(frozen=True)
class GenericEquation:
    tables: Generic
    entries: Mapping[Entry, Variable]
    free: Sequence[FreeFactor]
    target: float
    method: Reliability
    seed: int
    title = "The generic equation"

    @cached_property
    def _layout(self) -> tuple[Array, list[slice]]:
        """Flat places in the grid, in runs whose variables have the same kinds of distribution."""
        places = np.arange(np.prod(grid_shape(self.tables))).reshape(grid_shape(self.tables))
        alike: dict[tuple[str, ...], list[int]] = {}
        for i, material in enumerate(self.tables.materials):
            for j, load in enumerate(self.tables.loads):
                own = (v for (_, owner), v in self.entries.items() if owner in (material, load))
                alike.setdefault(tuple(v.dist for v in own), []).extend(places[i, j].flat)
        return np.concatenate(list(alike.values())), runs([len(run) for run in alike.values()])

    @cached_property
    def _places(self) -> dict[str, Array]:
        return dict(
            zip(DIMS, np.unravel_index(self._layout[0], grid_shape(self.tables)), strict=True)
        )

    def _column(self, name: str, read: Any) -> Array:
        """Something about a variable, for each situation."""
        axis = "material" if name in _OF_MATERIAL else "load" if name in _OF_LOAD else None
        values = np.array([read(v) for (own, _), v in self.entries.items() if own == name])
        return values[self._places[axis] if axis else 0 * self._layout[0]]

    @cached_property
    def _shares_by_step(self) -> Array:
        ranges = (material.variable_share for material in self.tables.materials.values())
        return np.array([np.linspace(*ends, self.tables.steps) for ends in ranges]).round(12)

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        own = np.array(self.tables.self_weight_share)[self._places["self_weight_share"]]
        return own, self._shares_by_step[self._places["material"], self._places["share_step"]]

    @cached_property
    def _characteristic(self) -> dict[str, Array]:
        return {name: self._column(name, characteristic) for name in {n for n, _ in self.entries}}

    @cached_property
    def weights(self) -> Array:
        materials = np.array([row.weight for row in self.tables.materials.values()])
        loads = np.array([row.weight for row in self.tables.loads.values()])
        weights = materials[self._places["material"]] * loads[self._places["load"]]
        return weights / weights.sum()

    @cached_property
    def present(self) -> dict[str, Array]:
        gamma_m = np.array([row.gamma_m for row in self.tables.materials.values()])
        loads = {"gamma_g": self.tables.gamma_g, "gamma_q": self.tables.gamma_q}
        found = {name: np.full(len(self.weights), value) for name, value in loads.items()}
        return found | {"gamma_m": gamma_m[self._places["material"]]}

    def concerned(self, key: str) -> Array:
        """The situations in which a key such as `gamma_q.wind` holds."""
        materials = np.array(list(self.tables.materials))[self._places["material"]]
        loads = np.array(list(self.tables.loads))[self._places["load"]]
        fits = np.ones(len(materials), bool)
        for case in key.split(".")[1:]:
            fits &= (materials == case) | (loads == case)
        return fits

    def trials(self, factors: Array | None) -> Trials:
        values = {name: present[None] for name, present in self.present.items()}
        if factors is not None:
            columns = {f.key: factors[:, [place]] for place, f in enumerate(self.free)}
            for key, column in most_specific_last(columns).items():
                name = key.split(".")[0]
                values[name] = np.where(self.concerned(key), column, values[name])
        nominal = self._characteristic
        factored = {
            name: nominal[name] * values["gamma_g"] for name in ("self_weight", "permanent")
        }
        factored["variable_load"] = nominal["variable_load"] * values["gamma_q"]
        resistance = np.log(nominal["strength"] / values["gamma_m"])
        level = resistance - np.log(_effect(nominal | factored, *self._shares))
        return Trials(level, *np.broadcast_arrays(resistance, self.target, level)[:2])

    def _variables(self, rows: Array) -> dict[str, reliability.Distribution]:
        def law(name: str) -> reliability.Distribution:
            mean = self._column(name, lambda v: v.mean)[rows]
            cov = self._column(name, lambda v: v.cov)[rows]
            return distribution(self._column(name, lambda v: v.dist)[rows][0], mean, mean * cov)

        return {name: law(name) for name in dict.fromkeys(name for name, _ in self.entries)}

    def _level(self, factors: Array | None) -> Array:
        return self.trials(None if factors is None else factors[None]).level[0]

    def margins(self, factors: Array | None) -> list[Margin]:
        load = np.exp(self._level(factors))

        def margin(rows: slice) -> Margin:
            def effect(values: Values) -> Array:
                return load[rows] * _effect(values, *(share[rows] for share in self._shares))

            return Margin(rows.stop - rows.start, self._variables(rows), _resistance, effect)

        return [margin(rows) for rows in self._layout[1]]

    def solve(self, factors: Array | None, shifts: Array, first_order: bool) -> list[xr.Dataset]:
        load, found = np.exp(self._level(factors) + shifts), []
        method = Reliability(method="form") if first_order else self.method
        for run in self._layout[1]:
            rows = np.tile(np.arange(run.start, run.stop), len(shifts))
            own, variable = (share[rows] for share in self._shares)
            constants = {"own": own, "variable": variable, "load": load[:, run].ravel()}
            system = reliability.Series({"strength": _margin})
            problem = reliability.Problem(system, self._variables(rows) | constants)
            found.append(solve(problem, method, self.seed))
        return found

    def by(self, method: str) -> "GenericEquation":
        return replace(self, method=self.method.model_copy(update={"method": method}))

    def nudges(self, ratio: float) -> Iterator[Nudge]:
        for entry, variable in self.entries.items():
            name = " of ".join(filter(None, entry))
            for field, label in (("mean", "mean"), ("cov", "COV")) if variable.cov else ():
                value = getattr(variable, field)
                change = {field: ratio * value}
                if field == "mean" and isinstance(variable, DesignVariable):  # the design stays
                    change |= {"characteristic": characteristic(variable), "fractile": None}
                other = replace(
                    self, entries={**self.entries, entry: variable.model_copy(update=change)}
                )
                yield Nudge(f"{name}: {label}", f"{value:g}", self.tables.standing, subject=other)

    def fits(self) -> Fits:
        return Fits()

    def with_fits(self, entries: Sequence[ModelError]) -> "GenericEquation":
        return self

    def when_new(self) -> None:
        return None

    def resized(self, factors: Array) -> Resized:
        change, none = np.expm1(self._level(None) - self._level(factors)), self.weights.shape
        return Resized(change, np.full(none, "resistance"), np.full(none, ""), np.full(none, ""))

    def on_grid(self, found: xr.Dataset) -> xr.Dataset:
        order, shape = np.argsort(self._layout[0]), grid_shape(self.tables)
        coords = {
            "material": list(self.tables.materials),
            "load": list(self.tables.loads),
            "self_weight_share": self.tables.self_weight_share,
            "variable_share": (("material", "share_step"), self._shares_by_step),
        }
        spread = {name: (DIMS, v.to_numpy()[order].reshape(shape)) for name, v in found.items()}
        return xr.Dataset(spread, coords)

    def assumption_rows(self) -> list[dict[str, str]]:
        return [
            {
                "variable": " of ".join(filter(None, entry)),
                "distribution": variable.dist,
                "bias": f"{variable.mean / characteristic(variable):.3f}",
                "COV": f"{variable.cov:.3f}",
                "standing": self.tables.standing,
                "source": self.tables.source,
            }
            for entry, variable in self.entries.items()
        ]
