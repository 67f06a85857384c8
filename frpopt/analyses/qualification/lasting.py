"""Creep rupture, fatigue and retention, apart from any code."""

from math import nan

import numpy as np

from frpopt.analyses.qualification.fits import Lives, fit_lives
from frpopt.codes.common.specimens import MILLION_HOURS, TENSILE, exposures
from frpopt.codes.qualification import Findings, Plot, Result, Specimens
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError

_FATIGUE_CYCLES = 2e6
_FAR = 2.0
"""Decades of extrapolation that call for a warning."""
_RETAINED = {**TENSILE, "capacity": "load", "glass transition": "tg", "interlaminar shear": "ilss"}


def _hidden_runouts(s: Specimens, life: Array) -> str:
    longest = life.max()
    alike = np.sum(life == longest) > 1 or longest in (1e3, 3e3, 5e3, 1e4, 1e6, 2e6, 5e6, 1e7)
    if s["runout"].any() or "failed" in s.columns or not alike:
        return ""
    return (
        f"the specimens that lasted {longest:,.0f} count as failures. "
        "If they had not failed, say so in a column `runout`"
    )


def _extrapolated(
    s: Specimens, life: Array, load: Array, unit: str, target: float, at: str
) -> tuple[Lives | None, list[Result]]:
    doubt = _hidden_runouts(s, life)
    results = [Result("run-outs", s["runout"].sum(), n=len(s), warning=doubt)]
    lives = fit_lives(load, life, s["runout"])
    if lives is None:
        why = "no line: it takes three failures at two loads, with shorter lives at the higher"
        return None, [*results, Result(f"mean at {at}", nan, unit, note=why, warning=why)]
    decades = np.log10(target / life[~s["runout"]].max())
    far = f"the line is taken to stay straight for {decades:.1f} decades beyond the last failure"
    note = "run-outs count as survivals" * bool(s["runout"].any())
    results += [
        Result("intercept", lives.line.intercept, unit, note=note, n=len(s)),
        Result("slope", lives.line.slope, unit, note="for each decade", n=len(s)),
        Result("std", lives.std, unit, note="about the line", n=len(s)),
        Result("decades extrapolated", max(decades, 0), warning=far * int(decades > _FAR)),
    ]
    for name, value, note in (
        (f"mean at {at}", lives.line(target), "half of the specimens last"),
        (f"mean at {at}, 95% sure", lives.confidence_bound(target), "the line's lower bound"),
        (f"5% fractile at {at}", lives.fractile(target), "19 specimens in 20 last"),
    ):
        note = note if value > 0 else "the tests support no load for so long"
        results.append(Result(name, value if value > 0 else nan, unit, note=note, n=len(s)))
    return lives, results


def _lines(lives: Lives | None, life: Array, target: float) -> dict[str, tuple[Array, Array]]:
    if lives is None:
        return {}
    ends, mean = lives.line.drawn(life, target)
    return {"mean, with run-outs": (ends, mean), "5% fractile": (ends, lives.fractile(ends))}


def creep_rupture(s: Specimens) -> Findings:
    hours, ratio = s["hours"], s["ratio"]
    lives, results = _extrapolated(s, hours, ratio, "", MILLION_HOURS, "a million hours")
    yield from results
    labels, lines = ("time under load (h)", "load ratio"), _lines(lives, hours, MILLION_HOURS)
    yield Plot("creep rupture", *labels, hours, ratio, lines, s["runout"], log_x=True)


def fatigue(s: Specimens) -> Findings:
    cycles, level, unit = s["cycles"], s["level"], "MPa" if s.has("stress") else ""
    lives, results = _extrapolated(s, cycles, level, unit, _FATIGUE_CYCLES, "two million cycles")
    yield from results
    labels = ("cycles", "stress (MPa)" if unit else "load ratio")
    lines = _lines(lives, cycles, _FATIGUE_CYCLES)
    yield Plot("fatigue", *labels, cycles, level, lines, s["runout"], log_x=True)


def retention(s: Specimens) -> Findings:
    controls = s["kind"] == "control"
    if controls.all() or not (controls.any() or s.has("mass")):
        raise InputError(
            "retention needs both exposed specimens and controls. Mark the controls with the "
            "environment `control`, or with 0 hours."
        )
    for exposure in exposures(s):
        for quantity, column in _RETAINED.items():
            kept, before, after = exposure.retention(column), exposure.control, exposure.exposed
            if np.isnan(kept) or (column == "load" and after.has("ffu")):
                continue
            errors = [x.cov(column) / np.sqrt(len(x.given(column))) for x in (before, after)]
            error = kept * np.hypot(*errors)
            note = f"standard error {error:.2g}" if np.isfinite(error) else ""
            name, count = f"retention of {quantity}, {exposure.name}", len(after.given(column))
            yield Result(name, kept, "%", note=note, n=count)
    yield from _retention_plot(s, "ffu" if s.has("ffu") else "load")


def _retention_plot(s: Specimens, column: str) -> Findings:
    controls = s["kind"] == "control"
    kept, hours = 100 * s[column] / s.take(controls).mean(column), np.where(controls, 0, s["hours"])
    if not np.isfinite(kept * hours)[~controls].any():
        return
    points: dict[str, list[tuple[float, float]]] = {}
    for exposure in (e for e in exposures(s) if e.hours > 0):
        label = exposure.exposed.label("environment") or "exposed"
        points.setdefault(label, [(0, 100)]).append((exposure.hours, exposure.retention(column)))
    lines = {label: tuple(np.array(sorted(means)).T) for label, means in points.items()}
    yield Plot("retention", "exposure (h)", "strength kept (%)", hours, kept, lines)
