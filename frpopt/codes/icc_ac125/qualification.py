"""The conditions of acceptance of a composite (5.8 to 5.17, Tables 1 to 3)."""

from collections.abc import Iterator
from math import nan

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.code import Code
from frpopt.codes.common import composites, specimens
from frpopt.codes.qualification import Findings, Result, Specimens, enough, only_for, rule, tested
from frpopt.core.arrays import Array

PSI = 0.006894757
BOND_TO_CONCRETE = 1.378
LEAST_TG = 60.0
_OTHER_EXPOSURES = {
    "exterior": ("5.9", 5, 2000),
    "freeze-thaw": ("5.10", 15, 0),
    "soil": ("5.12", 5, 1000),
}
"""Each keeps 90%: its section, its exposed specimens and its least hours."""

COVERAGE = (
    tested("5.8, Table 2", "Properties", "tensile, physical, expansion, creep-rupture"),
    tested("5.9 to 5.12, Table 3", "Durability, but for the visual examination", "retention"),
)


@rule("tensile")
def tensile(s: Specimens, code: Code) -> Findings:
    counts = composites.set_size(s, specimens.TENSILE, 20, "Table 2")
    yield from only_for("sheet", s, "Table 2", counts)


@rule("expansion")
def expansion(s: Specimens, code: Code) -> Findings:
    counts = composites.set_size(s, {"expansion": "cte"}, 5, "Table 2")
    yield from only_for("sheet", s, "Table 2", counts)


def _glass_transition(s: Specimens) -> Iterator[Result]:
    if s.has("tg"):
        lowest = s.given("tg").min()
        yield Result("lowest glass transition", lowest, "°C", "Table 2", minimum=LEAST_TG)


@rule("physical")
def physical(s: Specimens, code: Code) -> Findings:
    columns = {"glass transition": "tg", "interlaminar shear": "ilss"}
    results = [*composites.void_content(s, "Table 2"), *_glass_transition(s)]
    results += composites.set_size(s, columns, 20, "Table 2")
    yield from only_for("sheet", s, "Table 2", results)


@clause("Table 2, note 8", "f_f,max / f_uj")
def creep_stress_ratio(measured: Array, tabulated: Array) -> Array:
    """Lasting stress for design: the lesser of the tests' and Table 1's."""
    return np.minimum(measured, tabulated)


@rule("creep-rupture")
def creep_rupture(s: Specimens, code: Code) -> Findings:
    measured = s.found.get("5% fractile at a million hours", nan)
    ratio, note = nan, "needs fibre"
    if s.label("fibre"):
        tabulated = np.asarray(s.factors(code).creep_rupture).item()
        ratio = float(creep_stress_ratio(measured, tabulated))
        note = f"the lesser of {tabulated:g} and, as assumed, the 5% fractile at a million hours"
    results = [
        Result("stress ratio for design", ratio, "", "Tables 1, 2", note),
        Result("longest test", s["hours"].max(), "h", "Table 2", minimum=3000),
        enough(len(s), 5, "Table 2"),
    ]
    yield from only_for("sheet", s, "Table 2", results)


def _retention(s: Specimens) -> Iterator[Result]:
    yield from composites.ageing(s, "Table 3")
    for exposure in specimens.exposures(s):
        count, what = len(exposure.exposed), f"specimens, {exposure.name}"
        if exposure.environment in _OTHER_EXPOSURES:
            section, least, hours = _OTHER_EXPOSURES[exposure.environment]
            yield from exposure.judged(90, f"{section}.2")
            yield enough(count, least, f"{section}.1", what)
            if hours:
                lasted, name = exposure.exposed.mean("hours"), f"duration, {exposure.name}"
                yield Result(name, lasted, "h", f"{section}.1", minimum=hours)
        elif exposure.environment in (*composites.AGEING_HOURS, ""):
            yield enough(count, 5, "5.11.1", what)
    yield enough(int(np.sum(s["kind"] == "control")), 5, "5.9.1, 5.11.1", "control specimens")
    yield from _glass_transition(s)


@rule("retention")
def retention(s: Specimens, code: Code) -> Findings:
    yield from only_for("sheet", s, "Table 3", _retention(s))


@clause("5.17.2", "f_b,min", "MPa")
def least_bond_strength(fm: Array) -> Array:
    """Least bond strength: 2.5 √f'm in psi on masonry, and 200 psi on concrete."""
    return np.where(np.isnan(fm), BOND_TO_CONCRETE, 2.5 * np.sqrt(fm / PSI) * PSI)


@rule("pull-off")
def pull_off(s: Specimens, code: Code) -> Findings:
    least = float(least_bond_strength(s.mean("fm")))
    note = "on masonry" if s.has("fm") else "no fm: on concrete"
    yield Result(
        "lowest pull-off strength", s["stress"].min(), "MPa", "5.17.2", note, minimum=least
    )
    yield composites.outside_the_substrate(s, "5.17.2")
