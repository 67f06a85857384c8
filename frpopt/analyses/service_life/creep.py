"""Rupture of FRP under the sustained load, by the user's curve."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from frpopt.analyses.uncertainty.loads import RandomLoad
from frpopt.analyses.uncertainty.resistance import AGEING_COLUMNS, LEAST_KEPT, RandomResistance
from frpopt.core.arrays import Array
from frpopt.core.member import columns_read
from frpopt.files.study.service_life import CreepRupture
from frpopt.mechanics.roots import find_root

HOURS_A_YEAR = 8766
SCATTER = "creep_rupture"
"""The name of the standard normal variable that shifts the curve."""


def mean_ratio(curve: CreepRupture, years: Array) -> Array:
    """The share of its short-term strength that FRP sustains for so long."""
    decades = np.log10(np.multiply(years, HOURS_A_YEAR))
    if curve.points is None:
        return (curve.intercept or 0) + (curve.slope or 0) * decades
    hours, ratios = np.transpose(curve.points)
    known = np.log10(hours)
    part = np.clip(np.searchsorted(known, decades) - 1, 0, len(known) - 2)
    return ratios[part] + (np.diff(ratios) / np.diff(known))[part] * (decades - known[part])


def strengths_read(resistance: RandomResistance) -> list[str]:
    """The strengths of FRP on which the resistance depends."""
    m = resistance.member
    with np.errstate(all="ignore"):
        read = columns_read(resistance.truth.resistance, m)
    return [name for name in AGEING_COLUMNS if name in read and np.any(getattr(m, name) > 0)]


@dataclass(frozen=True)
class Creep:
    """The member fails once its resistance, with the FRP at the stress that it can sustain, is
    below the sustained load."""

    curve: CreepRupture
    resistance: RandomResistance
    strengths: tuple[str, ...]
    load: RandomLoad

    def margin(self, values: Mapping[str, Array], years: float, growth: Array) -> Array:
        """At one age, at which the FRP has `growth` of its life's loss of strength."""
        ratio = mean_ratio(self.curve, years) + self.curve.std * values[SCATTER]
        return self._resisted(values, ratio * self._kept(values, growth)) - self.load(values)

    def log_survival(self, values: Mapping[str, Array], years: Array, growth: Array) -> Array:
        """At each age along a first axis, over the scatter of the curve."""
        needed = self._needed_ratio(values) / self._kept(values, growth)
        spare = mean_ratio(self.curve, years) - needed
        log_p = special.log_ndtr(spare / max(self.curve.std, 1e-12))
        return np.where(np.isnan(log_p), -np.inf, log_p)

    def _resisted(self, values: Mapping[str, Array], ratio: Array) -> Array:
        weakened = replace(self.resistance, losses=dict.fromkeys(self.strengths, 1.0))
        values = {**values, "ageing": 1 - ratio}
        if "rupture" in weakened.truth.modes:
            return weakened.in_mode("rupture", values)
        return weakened(values)

    def _needed_ratio(self, values: Mapping[str, Array]) -> Array:
        """The share of the FRP's strength that just carries the load; -inf if none is needed."""
        load = self.load(values)
        without, whole = (self._resisted(values, ratio) for ratio in (LEAST_KEPT, 1.0))
        idle = without >= load
        guess = np.where(idle, 0.5, np.clip((load - without) / (whole - without), 0.02, 1))

        def excess(ratio: Array) -> Array:
            return np.where(idle, 0, self._resisted(values, ratio) - load)

        return np.where(idle, -np.inf, find_root(excess, LEAST_KEPT, 1.0, guess, 1e-5))

    def _kept(self, values: Mapping[str, Array], growth: Array) -> Array:
        """What ageing leaves; of bars and stirrups that differ, the lesser share."""
        if self.curve.includes_ageing or not self.resistance.losses:
            return 1.0
        aged = {**values, "ageing": values["ageing"] * growth}
        shares = (self.resistance.kept(name, aged) for name in self.resistance.losses)
        return np.minimum.reduce(np.broadcast_arrays(*shares))
