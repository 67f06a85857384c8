"""Tests over time: Annexes H, I, J and M, and Table 4."""

from math import nan

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.code import Code
from frpopt.codes.common import composites, specimens
from frpopt.codes.common.specimens import MILLION_HOURS, LogLine
from frpopt.codes.qualification import Findings, Plot, Result, Specimens, enough, only_for, rule
from frpopt.core.arrays import Array

FATIGUE_CYCLES = 2e6
HOURS_IN_A_YEAR = 8766


@clause("Annex H, Eq. H-1; Annex I, Eq. I-1", "Y")
def line_in_log_time(hours: Array, ratio: Array) -> LogLine:
    """Least-squares line of the load ratio on the logarithm of time."""
    return specimens.least_squares_line(hours, ratio)


def _levels(loads: Array) -> Array:
    """The number of specimens at each level. Loads within 2% of the next are one level."""
    ordered = np.sort(loads)
    starts = np.flatnonzero(ordered[1:] > 1.02 * ordered[:-1]) + 1
    return np.diff([0, *starts, len(ordered)])


def _runouts_left_out(s: Specimens) -> str:
    return f"run-outs left out: {s['runout'].sum()}" if s["runout"].any() else ""


@rule("creep-rupture")
def creep_rupture(s: Specimens, code: Code) -> Findings:
    broken = s.take(~s["runout"])
    line = line_in_log_time(broken["hours"], broken["ratio"])
    ratio, note = line(MILLION_HOURS), _runouts_left_out(s)
    if not (line.slope < 0 and ratio > 0):
        ratio, note = nan, "the failures give no falling line that stays above zero"
    yield Result("a", line.intercept, "", "Eq. H-1", "ratio = a - b log10(hours)", len(broken))
    yield Result("b", -line.slope, "", "Eq. H-1", n=len(broken))
    yield Result("million-hour ratio", ratio, "", "H.8.5", note, len(broken))
    if s.has("ffu"):
        yield Result("million-hour strength", ratio * s.mean("ffu"), "MPa", "Eq. H-2")
    if s.has("capacity"):
        yield Result("million-hour capacity", ratio * s.mean("capacity") / 1e3, "kN", "H.8.5")
    decades = np.ptp(np.log10(broken["hours"])) if len(broken) else 0.0
    yield Result("r²", line.r2, "", "H.7.7", "recommended", minimum=0.98)
    yield Result("decades of time to rupture", decades, "", "H.7.7", "recommended", minimum=3)
    yield Result("lowest load ratio", s["ratio"].min(), "", "H.7.4", minimum=0.2)
    yield Result("highest load ratio", s["ratio"].max(), "", "H.7.4", maximum=0.8)
    levels = _levels(s["ratio"])
    yield enough(len(levels), 5, "H.7.4", "load ratios")
    yield enough(levels.min(), 5, "H.5.2", "specimens at a load ratio")
    yield enough(len(broken), 5, "H.8.1", "failures")
    duration = Result("longest test", s["hours"].max(), "h", "Table 3", minimum=3000)
    yield from only_for("sheet", s, "Table 3", [duration])
    lines = {"S806 Annex H, failures only": line.drawn(s["hours"], MILLION_HOURS)}
    labels = ("time under load (h)", "load ratio")
    yield Plot("creep rupture", *labels, s["hours"], s["ratio"], lines, s["runout"], log_x=True)


@rule("relaxation")
def relaxation(s: Specimens, code: Code) -> Findings:
    hours, kept = s["hours"], 100 * s["ratio"]
    line = line_in_log_time(hours, kept)
    note = "load kept (%) = a - b log10(hours)"
    yield Result("a", line.intercept, "%", "Eq. I-1", note, len(s))
    yield Result("b", -line.slope, "%", "Eq. I-1", n=len(s))
    yield Result("r²", line.r2, "", "Eq. I-1")
    times = {f"{time} h": float(time) for time in (10, 120, 1000)}
    times |= {f"{years} years": years * HOURS_IN_A_YEAR for years in (50, 100)}
    for name, time in times.items():
        note = "extrapolated" if time > hours.max() else "on the line"
        yield Result(f"loss at {name}", 100 - line(time), "%", "I.8.3", note)
    doubt = "" if line.slope < 0 else "the readings give no line on which the load falls with time"
    loss = 100 - line(MILLION_HOURS)
    yield Result("million-hour loss", loss, "%", "I.8.3", "extrapolated", warning=doubt)
    yield Result("longest test", hours.max(), "h", "I.7.5", minimum=1000)
    yield enough(s.distinct, 5, "I.5.2")
    lines = {"S806 Annex I": line.drawn(hours, MILLION_HOURS)}
    yield Plot("relaxation", "time (h)", "load kept (%)", hours, kept, lines, log_x=True)


@clause("Annex J, J.7.2, J.7.3", "S")
def s_n_line(cycles: Array, stress: Array) -> LogLine:
    """Line of stress on the logarithm of cycles, read at two million."""
    return specimens.least_squares_line(cycles, stress)


@rule("fatigue")
def fatigue(s: Specimens, code: Code) -> Findings:
    unit = "MPa" if s.has("stress") else ""
    broken = s.take(~s["runout"])
    line = s_n_line(broken["cycles"], broken["level"])
    strength, note = line(FATIGUE_CYCLES), _runouts_left_out(s)
    if not (line.slope < 0 and strength > 0):
        strength, note = nan, "the failures give no falling line that stays above zero"
    yield Result("a", line.intercept, unit, "J.7.2", "S = a - b log10(cycles)", len(broken))
    yield Result("b", -line.slope, unit, "J.7.2", n=len(broken))
    yield Result("r²", line.r2, "", "J.7.2")
    yield Result("strength at two million cycles", strength, unit, "J.7.3", note, len(broken))
    yield enough(len(_levels(s["level"])), 3, "J.6.2", "load levels")
    counted = int(np.sum(~s["runout"] | (s["cycles"] >= FATIGUE_CYCLES)))
    yield enough(counted, 5, "J.7.1", note="failed, or past two million cycles")
    lines = {"S806 Annex J, failures only": line.drawn(s["cycles"], FATIGUE_CYCLES)}
    labels = ("cycles", "stress (MPa)" if unit else "load ratio")
    yield Plot("fatigue", *labels, s["cycles"], s["level"], lines, s["runout"], log_x=True)


@clause("Annex M, Eq. M-1, M-2", "ΔW", "%")
def mass_change(before: Array, after: Array) -> Array:
    """Gain of mass in a solution, or its loss once dried."""
    return 100 * (after - before) / before


@rule("retention")
def retention(s: Specimens, code: Code) -> Findings:
    for exposure in specimens.exposures(s):
        some = exposure.exposed
        some = some.adding(
            gain=mass_change(some["mass"], some["mass_wet"]),
            loss=-mass_change(some["mass"], some["mass_dry"]),
        )
        for name, equation in (("gain", "Eq. M-1"), ("loss", "Eq. M-2")):
            if some.has(name):
                quantity, count = f"mass {name}, {exposure.name}", len(some.given(name))
                yield Result(quantity, some.mean(name), "%", equation, n=count)
        if exposure.environment in ("alkali", ""):
            broken = int(np.isfinite(np.fmax(some["ffu"], some["load"])).sum())
            counted = enough(broken, 5, "M.7.2", f"specimens, {exposure.name}")
            yield from only_for("bar", s, "Annex M", [counted])
    yield from only_for("sheet", s, "Table 4", composites.ageing(s, "Table 4"))
