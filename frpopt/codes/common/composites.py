"""The limits on tests of bonded systems that S806 and AC125 share."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import nan

import numpy as np

from frpopt.codes.common.specimens import Exposure, exposures
from frpopt.codes.qualification import Result, Specimens, enough

LARGEST_COV = 0.06
LARGEST_VOID_PERCENT = 6.0
LEAST_RETENTION = {1000: 90.0, 3000: 85.0}
"""Per cent, by hours of exposure."""
AGEING_HOURS = {
    "water": (1000, 3000, 10_000),
    "saltwater": (1000, 3000, 10_000),
    "alkali": (1000, 3000),
    "dry-heat": (1000, 3000),
}
_SAME_DURATION = 0.05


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
