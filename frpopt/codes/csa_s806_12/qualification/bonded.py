"""Tests of bonded systems: Annexes E, N and O, and Table 3."""

from math import nan

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.code import Code
from frpopt.codes.common import composites
from frpopt.codes.qualification import (
    Findings,
    Measured,
    Plot,
    Result,
    Specimens,
    enough,
    only_for,
    rule,
)
from frpopt.core.arrays import Array

PULL_OFF_STRENGTH = 1.4
SMALLEST_FIXTURE = 1290.0


@rule("pull-off")
def pull_off(s: Specimens, code: Code) -> Findings:
    if s.has("fm"):
        yield Result("pull-off", nan, "", "E.1", "the annex is for concrete", verdict="not-covered")
        return
    least, note = s["stress"].min(), "preferred"
    yield Result("lowest pull-off strength", least, "MPa", "E.5.3", note, minimum=PULL_OFF_STRENGTH)
    yield composites.outside_the_substrate(s, "E.5.3").noting(note)
    if s.has("area"):
        area = s.given("area").min()
        yield Result("area of the fixture", area, "mm²", "E.2", minimum=SMALLEST_FIXTURE)


@clause("Annex N, Eq. N-1", "L_ea", "mm")
def anticipated_length(tf: Array, ef: Array) -> Array:
    """Effective bond length to plan the tests for."""
    return 25_350 / (tf * ef) ** 0.58


@clause("Annex N, N.5.1", "L_e", "mm")
def effective_length(lengths: Array, loads: Array) -> float:
    """Mean length of the first three successive specimens whose loads agree within 10%."""
    order = np.argsort(lengths, kind="stable")
    for start in range(len(order) - 2):
        three = order[start : start + 3]
        if loads[three].max() <= 1.1 * loads[three].min() and np.ptp(lengths[three]) > 0:
            return float(lengths[three].mean())
    return nan


@clause("Annex N, Eq. N-3", "f_b", "MPa")
def sheet_bond_stress(load: Array, length: Array, effective: Array, width: Array) -> Array:
    """Mean bond stress over the length that works."""
    return load / (np.minimum(length, effective) * width)


@rule("sheet-bond")
def sheet_bond(s: Specimens, code: Code) -> Findings:
    if s.has("thickness") and s.has("ef"):
        planned = anticipated_length(s.mean("thickness"), s.mean("ef"))
        yield Result("anticipated effective length", planned, "mm", "Eq. N-1")
    length = effective_length(s["length"], s["load"])
    doubt = "no three successive lengths failed within 10% of each other, so N.5.1 gives no length"
    yield Result("effective length", length, "mm", "N.5.1", warning=doubt * int(np.isnan(length)))
    stress = sheet_bond_stress(s["load"], s["length"], length, s["width"])
    yield Measured("bond stress", stress, "MPa", "Eq. N-3")
    yield enough(len(s), 6, "N.3.2.2")
    loads = s["load"] / 1e3
    lines = {"effective length": (np.full(2, length), np.array([0, loads.max()]))}
    yield Plot("bond length", "bonded length (mm)", "load (kN)", s["length"], loads, lines)


@clause("Annex O, Eq. O-1, O-2", "f_su", "MPa")
def lap_shear_strength(load: Array, width: Array, length: Array, laps: Array) -> Array:
    """Shear strength of a single or double overlap."""
    return load / (laps * width * length)


@rule("lap-splice")
def lap_splice(s: Specimens, code: Code) -> Findings:
    laps = np.nan_to_num(s["laps"], nan=1)
    strength = lap_shear_strength(s["load"], s["width"], s["length"], laps)
    equation = "Eq. O-2" if laps[0] == 2 else "Eq. O-1"
    note = "" if s.has("laps") else "no laps: taken as a single lap"
    yield Measured("lap shear strength", strength, "MPa", equation, note)


@clause("7.2.5, Table 3", "T_max", "°C")
def highest_service_temperature(tg: Array) -> Array:
    """Temperature up to which a resin may serve."""
    return tg - 15


@rule("physical")
def physical(s: Specimens, code: Code) -> Findings:
    results = list(composites.void_content(s, "Table 3"))
    if s.has("tg"):
        limit = highest_service_temperature(s.given("tg").min())
        note = "from the lowest tg"
        results.append(Result("highest service temperature", limit, "°C", "Table 3", note))
    results += composites.set_size(s, {"glass transition": "tg"}, 5, "Table 3")
    results += composites.set_size(s, {"interlaminar shear": "ilss"}, 20, "Table 3")
    yield from only_for("sheet", s, "Table 3", results)
