"""The true resistance of a batch of members, as a function of its random variables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from frpopt.analyses.reference import Truth
from frpopt.analyses.uncertainty.gain import Gain, gain_of
from frpopt.analyses.uncertainty.model_errors import ChosenErrors, choose_errors
from frpopt.analyses.uncertainty.variables import (
    RandomColumn,
    at_means,
    distribution,
    member_statistics,
    relative,
    shared,
)
from frpopt.codes.check import Remarks
from frpopt.codes.common.bonded import without_frp
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.member import Member, columns_read
from frpopt.files.statistics import Ageing, StatisticalModel
from frpopt.reliability import Distribution

AGEING_COLUMNS = {"ffu": "fibre", "ffv": "stirrup_fibre"}
"""The strengths that fall with age, each with the column that names its fibre."""

LEAST_KEPT = 0.01


def ageing_growth(age: Array, later: Array) -> Array:
    """The loss of strength at an age, over that at another."""
    return np.log1p(age) / np.log1p(later)


def mean_loss(ageing: Ageing, fibre: Array, age: Array) -> Array:
    """The mean share of its strength that FRP has lost at `age` years."""
    lacking = set(np.unique(fibre).tolist()) - {"", *ageing.loss}
    if lacking:
        raise InputError(f"uncertainty.ageing has no loss for {min(lacking)} fibre. Add one.")
    loss = sum((fibre == name) * share for name, share in ageing.loss.items())
    return loss * ageing_growth(age, ageing.years)


@dataclass(frozen=True)
class RandomResistance:
    """Sampled values come by name, with `row`: the place of each design in the batch."""

    truth: Truth
    member: Member
    """Flat, with the columns as the study gives them."""
    columns: Mapping[str, RandomColumn]
    errors: ChosenErrors
    mode_errors: Mapping[str, Distribution]
    losses: Mapping[str, Array]
    """The mean loss of each strength that has aged. The variable `ageing` multiplies them."""
    ageing: Distribution | None
    remarks: Remarks
    gain: Gain | None = None

    @property
    def variables(self) -> dict[str, Distribution]:
        found = {name: column.distribution for name, column in self.columns.items()}
        if self.ageing is not None:
            found["ageing"] = self.ageing
        if self.mode_errors:
            found |= {f"model_error_{mode}": error for mode, error in self.mode_errors.items()}
        elif self.errors.entries:
            found["model_error"] = self.errors.distribution()
        return found

    def sampled_member(self, values: Mapping[str, Array]) -> Member:
        row = values["row"]
        m = self.member.take(row)
        drawn = {name: c.value(getattr(m, name), values[name]) for name, c in self.columns.items()}
        for name in self.losses:
            drawn[name] = drawn.get(name, getattr(m, name)) * self.kept(name, values)
        return m.replace(**drawn)

    def kept(self, name: str, values: Mapping[str, Array]) -> Array:
        """The share of one of the strengths that ageing leaves."""
        loss = self.losses[name]
        lost = (loss[values["row"]] if np.ndim(loss) else loss) * values["ageing"]
        return np.clip(1 - lost, LEAST_KEPT, 1)

    def in_mode(self, mode: str, values: Mapping[str, Array]) -> Array:
        error = values.get(f"model_error_{mode}", values.get("model_error", 1.0))
        with np.errstate(all="ignore"):
            m = self.sampled_member(values)
            found = self.truth.modes[mode](m)
            if self.gain is None:
                return error * found
            plain = self.truth.resistance(without_frp(m))
            return self.gain.resistance(error, found, plain, values["row"])

    def __call__(self, values: Mapping[str, Array]) -> Array:
        """The least of the modes."""
        return reduce(np.minimum, (self.in_mode(mode, values) for mode in self.truth.modes))

    def means(self, rows: Array) -> dict[str, Array]:
        """Every variable at its mean."""
        return {"row": rows} | {name: variable.mean for name, variable in self.variables.items()}


def random_resistance(
    truth: Truth, m: Member, model: StatisticalModel, age: Array = 0.0
) -> RandomResistance:
    """For flat members of one type. Only the columns that the truth reads become variables."""
    with np.errstate(all="ignore"):
        read = [name for name in columns_read(truth.resistance, m) if name in m.columns]
    present = [name for name in read if getattr(m, name).dtype.kind == "f"]
    present = [name for name in present if np.any(getattr(m, name) > 0)]
    statistics = member_statistics(model, m)
    columns = {
        name: RandomColumn.of(name, s, m) for name, s in statistics.items() if name in present
    }
    typical = at_means(m, columns)
    errors = choose_errors(model.model_errors, truth, typical)
    separate = set(truth.modes) <= set(model.mode_errors)
    mode_errors = {mode: relative(model.mode_errors[mode]) for mode in truth.modes if separate}
    losses, ageing = {}, None
    if model.ageing is not None and np.any(age > 0):
        fibres = {name: getattr(m, fibre) for name, fibre in AGEING_COLUMNS.items()}
        aged = [name for name in fibres if name in present]
        losses = {name: shared(mean_loss(model.ageing, fibres[name], age)) for name in aged}
        ageing = distribution(model.ageing.dist, 1.0, model.ageing.cov) if losses else None
    remarks = [*truth.notes(typical), *(() if separate else errors.outside_tests(typical))]
    gain = None if separate else gain_of(model.model_errors, truth, typical, errors)
    return RandomResistance(
        truth, m.map(_shared_column), columns, errors, mode_errors, losses, ageing, remarks, gain
    )


def _shared_column(values: Array) -> Array:
    return np.asarray(shared(values))
