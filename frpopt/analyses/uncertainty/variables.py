"""A statistic as a distribution, and the values that each code derives from a product."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.column import to_core_units, to_table_units
from frpopt.core.columns import COLUMNS
from frpopt.core.member import Member
from frpopt.files.statistics import Statistic, StatisticalModel
from frpopt.reliability import DISTRIBUTIONS, Distribution, Normal

_FLOOR = 1e-3
"""A sample from a far tail keeps this share of its nominal value, so its resistance is finite."""

_STRENGTHS = ("ffu", "ffv")
_MODULI = ("ef", "efv")


def distribution(name: str, mean: Array, std: Array) -> Distribution:
    return DISTRIBUTIONS[name](mean=shared(mean), std=shared(std))


def shared(values: Array) -> Array:
    """One number where all designs have the same, so that its samples are drawn once."""
    values = np.asarray(values)
    return values.flat[0] if values.size and np.all(values == values.flat[0]) else values


def _at(statistic: Statistic, values: float | list[float], nominal: Array) -> Array:
    return np.interp(nominal, statistic.at or [], values) if isinstance(values, list) else values


def moments(
    statistic: Statistic, nominal: Array = 1.0, own_cov: Array = np.nan
) -> tuple[Array, Array]:
    """The mean and the standard deviation, both over the nominal value (in its table unit).

    `own_cov` replaces the statistic's COV wherever it is not NaN.
    """
    cov = np.where(np.isnan(own_cov), _at(statistic, statistic.cov or 0.0, nominal), own_cov)
    if statistic.fractile is not None:
        bias = 1 / distribution(statistic.dist, 1.0, cov).ppf(statistic.fractile)
    elif statistic.deviations is not None:
        bias = 1 / (1 - statistic.deviations * cov)
    else:
        bias = _at(statistic, statistic.bias or 1.0, nominal)
    std = cov * bias
    present = np.where(nominal > 0, nominal, np.inf)
    if statistic.std is not None:
        std = std + statistic.std / present
    if statistic.std_max is not None:
        std = np.minimum(std, statistic.std_max / present)
    return bias, std


def relative(statistic: Statistic) -> Distribution:
    """The distribution of a load or an error over its nominal value."""
    return distribution(statistic.dist, *moments(statistic))


def column_moments(name: str, statistic: Statistic, m: Member) -> tuple[Array, Array]:
    """The `moments` of a column, with the product's own scatter where the member has one."""
    nominal = np.nan_to_num(to_table_units(getattr(m, name), COLUMNS[name].unit))
    return moments(statistic, nominal, m.columns.get(f"{name}_cov", np.nan))


@dataclass(frozen=True)
class RandomColumn:
    """A column of the member as a multiple of its nominal value, or as an error added to it."""

    distribution: Distribution
    additive: bool = False

    @classmethod
    def of(cls, name: str, statistic: Statistic, m: Member) -> "RandomColumn":
        unit = COLUMNS[name].unit
        plain = (statistic.bias or 1) == 1 and not statistic.cov and statistic.std_max is None
        if statistic.dist == "normal" and statistic.std is not None and plain:
            return cls(Normal(mean=0.0, std=to_core_units(statistic.std, unit)), additive=True)
        return cls(distribution(statistic.dist, *column_moments(name, statistic, m)))

    def value(self, nominal: Array, sample: Array) -> Array:
        if self.additive:
            return np.maximum(nominal + sample, _FLOOR * nominal)
        return nominal * np.maximum(sample, _FLOOR)


def at_means(m: Member, columns: Mapping[str, RandomColumn]) -> Member:
    means = {name: c.value(getattr(m, name), c.distribution.mean) for name, c in columns.items()}
    return m.replace(**means)


def correlations_among(
    correlation: Sequence[tuple[str, str, float]], variables: Container[str]
) -> dict[tuple[str, str], float] | None:
    """As a `Problem` in these variables takes them."""
    return {(a, b): rho for a, b, rho in correlation if a in variables and b in variables} or None


def member_statistics(model: StatisticalModel, m: Member) -> Mapping[str, Statistic]:
    """The statistics of the columns, for members of one type."""
    return model.variables | model.laminates if np.any(m.has("tf")) else model.variables


def as_specified(code: Code, model: StatisticalModel, m: Member) -> Member:
    """The member with the FRP's characteristic values as this code derives them from the product.

    A statistic with an explicit bias describes the column as given, so every code takes that.
    """
    statistics, rule = member_statistics(model, m), code.characteristic
    changed = {}
    for name in (*_STRENGTHS, *_MODULI):
        statistic = statistics.get(name)
        if statistic is None or statistic.bias is not None or name not in m.columns:
            continue
        deviations = rule.strength_deviations if name in _STRENGTHS else rule.modulus_deviations
        mean, std = column_moments(name, statistic, m)
        changed[name] = getattr(m, name) * np.maximum(mean - deviations * std, _FLOOR)
    return m.replace(**changed)
