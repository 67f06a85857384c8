"""The best estimate of the shear strength of a beam or slab with FRP bars.

A power law for slender members, a gain where load is carried by arching, and the stirrups' share.
A variable is held at the end of the tests' range wherever going on would add strength that no
test has shown.
"""

import numpy as np

from frpopt.analyses.reference.fitted import (
    FREE,
    RISING,
    TYPICAL_FC,
    TYPICAL_STIFFNESS,
    Coefficients,
    FittedModel,
    light_concrete,
    log_over,
    positive,
)
from frpopt.codes.check import BEAMS, Remarks
from frpopt.core.arrays import Array
from frpopt.core.member import Member

SLENDER = 2.5
FULL_ARCH = 2.0
"""The gain from arching sets in between these two values of a/d, so that there is no step."""
SHORTEST_SPAN = 1.0
TYPICAL_SPAN, TYPICAL_D, TYPICAL_STIRRUPS = 3.0, 300.0, 200.0
STRONGEST_CONCRETE, LEAST_DEPTH = 95.0, 70.0
DEEPEST_WITH_STIRRUPS, MOST_STIRRUPS = 500.0, 1700.0


def _span(m: Member) -> Array:
    given = np.where(np.isnan(m.a_d), TYPICAL_SPAN, m.a_d)
    return np.maximum(given, np.where(m.indirect_support, SLENDER, SHORTEST_SPAN))


def resistance(c: Coefficients, m: Member) -> Array:
    b, d, span = positive(m.b), positive(m.d), _span(m)
    strength = log_over(np.minimum(m.fc, STRONGEST_CONCRETE), TYPICAL_FC)
    stiffness = log_over(m.af * m.ef / (b * d), TYPICAL_STIFFNESS)
    depth = np.log(np.maximum(d, LEAST_DEPTH) / TYPICAL_D)
    shortness = np.log(np.maximum(SLENDER / span, 1))

    def law(part: str) -> Array:
        return c[f"{part}_fc"] * strength + c[f"{part}_bars"] * stiffness

    exponent = law("slender") + c["slender_d"] * depth
    exponent = exponent + c["slender_span"] * (np.minimum(SLENDER / span, 1) - 1)
    concrete = m.density_factor * c["slender"] * np.exp(exponent)
    added: Array = 0.0
    if np.any(shortness > 0):
        gain = np.log(c["arch"]) + law("arch") + c["arch_span"] * shortness
        onset = np.minimum(shortness / np.log(SLENDER / FULL_ARCH), 1)
        added = concrete * np.expm1(onset * np.maximum(gain, 0))
    if np.any(m.afv_s > 0):
        web = law("web") + c["web_d"] * np.minimum(depth, np.log(DEEPEST_WITH_STIRRUPS / TYPICAL_D))
        # Arch and stirrups do not peak together, so they add up to less than their sum.
        stirrups, power = _stirrups(c, m, web), c["overlap"]
        added = (added**power + stirrups**power) ** (1 / power) if np.any(added) else stirrups
    return (concrete + added) * b * d


def _stirrups(c: Coefficients, m: Member, exponent: Array) -> Array:
    """In MPa on b d: a smooth least of what the web can take and of rupture of the stirrups."""
    ratio = positive(m.afv_s) / positive(m.b)
    stiffness = log_over(np.minimum(ratio * m.efv, MOST_STIRRUPS), TYPICAL_STIRRUPS)
    web = c["web"] * np.exp(exponent + c["web_stirrups"] * stiffness)
    rupture = c["rupture"] * ratio * positive(m.ffv)
    return np.where(m.afv_s > 0, web * rupture / (web + rupture), 0)


def not_covered(m: Member) -> Remarks:
    return [
        (m.asv_s > 0, "the reference shear model was fitted to no test with steel stirrups"),
        (np.abs(m.n_ed) > 0, "the reference shear model was fitted to no test with axial force"),
    ]


def notes(m: Member) -> Remarks:
    return [
        (~m.has("a_d"), f"the reference shear model takes a_d as {TYPICAL_SPAN:g}"),
        (m.bf > m.b, "the reference shear model ignores the flange"),
        *light_concrete(m),
    ]


_STRESS = (0.01, 20.0)
_FLATTEST_TRUSS = 0.9 * 2.5
"""A lever arm of 0.9 d, and struts at cot θ = 2.5."""

MODEL = FittedModel(
    "shear",
    BEAMS,
    "a power law in fc, ρ·ef, d and a/d, with terms for arching and stirrups, fitted to tests",
    resistance,
    (
        (
            lambda m: (m.afv_s == 0) & (_span(m) >= SLENDER),
            {"slender": _STRESS, "slender_fc": RISING, "slender_bars": RISING}
            | {"slender_d": FREE, "slender_span": (0.0, 5.0)},
        ),
        (
            lambda m: (m.afv_s == 0) & (_span(m) < SLENDER),
            {"arch": _STRESS, "arch_fc": RISING, "arch_bars": RISING} | {"arch_span": (0.0, 5.0)},
        ),
        (
            lambda m: (m.afv_s > 0) & (_span(m) >= SLENDER),
            {"web": _STRESS, "web_fc": RISING, "web_bars": RISING, "web_stirrups": RISING}
            | {"web_d": FREE, "rupture": (0.01, _FLATTEST_TRUSS)},
        ),
        (lambda m: (m.afv_s > 0) & (_span(m) < SLENDER), {"overlap": (1.0, 6.0)}),
    ),
    not_covered,
    notes,
)
