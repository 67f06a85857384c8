"""Sums that any laboratory does on its specimens, under any code."""

from collections.abc import Iterator
from math import nan
from typing import NamedTuple

import numpy as np

from frpopt.codes.qualification import Result, Specimens
from frpopt.core.arrays import Array

MILLION_HOURS = 1e6
TENSILE = {"strength": "ffu", "modulus": "ef", "strain": "strain"}
"""The column of each tensile property."""


def chord_modulus(load1: Array, strain1: Array, load2: Array, strain2: Array, area: Array) -> Array:
    return (load1 - load2) / ((strain1 - strain2) * area)


def bond_stress(load: Array, perimeter: Array, length: Array) -> Array:
    return load / (perimeter * length)


class LogLine(NamedTuple):
    """y = intercept + slope log10(x)."""

    intercept: float
    slope: float
    r2: float = nan

    def __call__(self, x: Array) -> Array:
        return self.intercept + self.slope * np.log10(x)

    def drawn(self, x: Array, up_to: float) -> tuple[Array, Array]:
        ends = np.array([x.min(), max(x.max(), up_to)])
        return ends, self(ends)


def least_squares_line(x: Array, y: Array) -> LogLine:
    """NaN unless both x and y vary."""
    if len(set(x)) < 2 or len(set(y)) < 2:
        return LogLine(nan, nan)
    slope, intercept = np.polyfit(np.log10(x), y, 1)
    return LogLine(intercept, slope, np.corrcoef(np.log10(x), y)[0, 1] ** 2)


class Exposure(NamedTuple):
    """The specimens that spent one time in one environment, beside their controls."""

    name: str
    environment: str
    hours: float
    exposed: Specimens
    control: Specimens

    def retention(self, column: str) -> float:
        return 100 * self.exposed.mean(column) / self.control.mean(column)

    def judged(self, least: float, clause: str, note: str = "") -> Iterator[Result]:
        for quantity, column in TENSILE.items():
            if quantity == "strength" and not self.exposed.has(column):
                column = "load"
            if np.isfinite(kept := self.retention(column)):
                count = len(self.exposed.given(column))
                name = f"retention of {quantity}, {self.name}"
                yield Result(name, kept, "%", clause, note, count, minimum=least)


def exposures(s: Specimens) -> Iterator[Exposure]:
    controls = s["kind"] == "control"
    labels, hours = s.texts("environment"), np.nan_to_num(s["hours"], nan=-1)
    for label, time in dict.fromkeys(zip(labels[~controls], hours[~controls], strict=True)):
        exposed = s.take(~controls & (labels == label) & (hours == time))
        name = " ".join(filter(None, (label, f"{time:g} h" * int(time > 0)))) or "exposed"
        yield Exposure(name, exposed.label("kind"), time, exposed, s.take(controls))
