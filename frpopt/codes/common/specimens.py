"""Sums that any laboratory does, and the tables for bonded systems that S806 and AC125 share."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import nan
from typing import NamedTuple

import numpy as np

from frpopt.codes.qualification import Result, Specimens, enough
from frpopt.core.arrays import Array

MILLION_HOURS = 1e6
LARGEST_COV = 0.06
LARGEST_VOID_PERCENT = 6.0
TENSILE = {"strength": "ffu", "modulus": "ef", "strain": "strain"}
"""The column of each tensile property."""

LEAST_RETENTION = {1000: 90.0, 3000: 85.0}
"""Per cent, by hours of exposure."""
AGEING_HOURS = {
    "water": (1000, 3000, 10_000),
    "saltwater": (1000, 3000, 10_000),
    "alkali": (1000, 3000),
    "dry-heat": (1000, 3000),
}
_SAME_DURATION = 0.05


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


def set_size(s: Specimens, columns: Mapping[str, str], least: int, clause: str) -> Iterator[Result]:
    """A set has a COV of at most 6%, or else twice as many specimens."""
    for quantity, name in columns.items():
        if not s.has(name):
            continue
        count, scattered = len(s.given(name)), s.cov(name) > LARGEST_COV * (1 + 1e-9)
        note = f"twice {least}, as the COV is over 6%" * scattered
        yield enough(count, least * (1 + scattered), clause, f"specimens for {quantity}", note)
        cov = Result(f"COV of {quantity}", s.cov(name), "", clause, n=count, maximum=LARGEST_COV)
        excused = scattered and count >= 2 * least
        yield replace(cov, verdict="pass", note="the set was doubled") if excused else cov


def void_content(s: Specimens, clause: str) -> Iterator[Result]:
    if s.has("voids"):
        most = s.given("voids").max()
        yield Result("highest void content", most, "%", clause, maximum=LARGEST_VOID_PERCENT)
    yield from set_size(s, {"void content": "voids"}, 5, clause)


def outside_the_substrate(s: Specimens, clause: str) -> Result:
    """One such failure fails the set, even if the others are not described."""
    count = s.given("off_substrate").sum() or s["off_substrate"].sum()
    note = "needs failure, for every specimen" * int(np.isnan(count))
    return Result("failures outside the substrate", count, "", clause, note, maximum=0)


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


def _lasted(exposure: Exposure, hours: float) -> bool:
    return abs(exposure.hours / hours - 1) <= _SAME_DURATION


def ageing(s: Specimens, clause: str) -> Iterator[Result]:
    """Retention in water, saltwater, alkali and dry heat."""
    aged = [e for e in exposures(s) if e.environment in (*AGEING_HOURS, "")]
    for exposure in aged:
        note = "taken as one of the table's environments" * (not exposure.environment)
        limits = [least for hours, least in LEAST_RETENTION.items() if _lasted(exposure, hours)]
        if limits:
            yield from exposure.judged(limits[0], clause, note)
        else:
            name, note = f"retention, {exposure.name}", "limits are set at 1000 and 3000 h only"
            yield Result(name, nan, "%", clause, note, verdict="not-covered")
    for exposure in (e for e in exposures(s) if e.environment == "other"):
        name, note = f"retention, {exposure.name}", "not one of the table's environments"
        yield Result(name, nan, "%", clause, note, verdict="not-covered")
    for environment, durations in AGEING_HOURS.items():
        if tested := [e for e in aged if e.environment == environment]:
            done = sum(any(_lasted(e, hours) for e in tested) for hours in durations)
            note = f"{', '.join(map(str, durations))} h"
            yield enough(done, len(durations), clause, f"durations in {environment}", note)
