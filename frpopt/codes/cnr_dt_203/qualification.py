"""Acceptance of bars (3.2.2), and the tests of Appendices B and E."""

from collections.abc import Callable
from math import nan

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.cnr_dt_203 import flexure, materials, service
from frpopt.codes.code import Code
from frpopt.codes.common import eurocode2
from frpopt.codes.common.bars import bar_section
from frpopt.codes.qualification import (
    Findings,
    Measured,
    Plot,
    Result,
    Specimens,
    enough,
    only_for,
    rule,
    tested,
)
from frpopt.core.arrays import Array, first_given
from frpopt.core.shapes import bar_diameter
from frpopt.mechanics.elastic import cracked, uncracked

LEAST_K1 = 0.8
_EXPONENTS = (0.05, 20.0)
_COEFFICIENTS = (0.0, 20.0)
_E = "Appendix E"

COVERAGE = (
    tested("Appendix B, Eq. 6.3 to 6.5", "Strength, modulus and strain of bars", "tensile"),
    tested(_E, "The factors stiffening_exponent and k_bond, from beams", "tension-stiffening"),
)


@rule("tensile")
def tensile(s: Specimens, code: Code) -> Findings:
    strength = s.below_mean("ffu", code.characteristic.strength_deviations)
    fibre = s.label("fibre")
    note = "needs fibre" if not fibre else "" if s.has("ef") else "needs ef or strain"
    if fibre == "basalt":
        fibre, note = "glass", note or "basalt is treated as glass"
    least = float(materials.least_modulus(np.array(fibre)))
    limit, verdict = "3.2.2(5)", "" if fibre else "skipped"
    results = [
        Result("accepted strength", strength, "MPa", limit, minimum=materials.LEAST_STRENGTH),
        Result("accepted modulus", s.mean("ef"), "MPa", limit, note, None, least, verdict=verdict),
        enough(len(s), 5, "Appendix B, 6.2"),
    ]
    yield from only_for("bar", s, limit, results)


@clause("Appendix B, Eq. 6.1", "A_p", "mm²")
def equivalent_area(millilitres: Array, length: Array) -> Array:
    """Area of one specimen from the rise of the liquid around it."""
    return 1000 * millilitres / length


@rule("area")
def area(s: Specimens, code: Code) -> Findings:
    areas = equivalent_area(s["volume"], s["length"])
    yield Measured("area", areas, "mm²", "Eq. 6.1")
    yield Result("equivalent diameter", bar_diameter(areas.mean()), "mm", "Appendix B, 6.1")
    yield enough(len(s), 5, "Appendix B, 6.1")


@clause("Appendix E, Eq. 7.1", "f", "mm")
def tested_deflection(f1: Array, f2: Array, m_cr: Array, moment: Array, power: Array) -> Array:
    """Deflection of a test beam, between its uncracked and cracked values."""
    share = service.cracked_share(1, 1, m_cr, moment, power)
    return (1 - share) * f1 + share * f2


def _with_theory(s: Specimens) -> Specimens:
    """The cracking moment, deflections and bar strain of beams in four-point bending."""
    m = s.member("b", "h", "d", "af", "fc", "ef")
    section, ec = bar_section(m), eurocode2.modulus(m.fc)
    whole, broken = uncracked(section, m.h, ec, bars=True), cracked(section, ec)
    to_midspan = (3 * s["span"] ** 2 - 4 * s["shear_span"] ** 2) / 24
    return s.adding(
        m_cr=first_given(s["m_cr"], flexure.cracking_moment(m)),
        f1=first_given(s["f1"], to_midspan * whole.curvature(s["moment"])),
        f2=first_given(s["f2"], to_midspan * broken.curvature(s["moment"])),
        strain=broken.strain(s["moment"], m.d),
        rho_r=service.effective_ratio(s["af"], s["b"], s["h"], s["d"]),
    )


def _likeliest(
    model: Callable[[float], Array], measured: Array, bounds: tuple[float, float]
) -> float:
    """By maximum likelihood, for errors that are lognormal. NaN if it runs to the upper bound."""
    from scipy.optimize import minimize_scalar

    def misfit(value: float) -> float:
        return float(np.sum(np.log(measured / model(value)) ** 2))

    best = minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-8}).x
    return float(best) if misfit(best) < misfit(bounds[1]) - 1e-12 else nan


def _parity(name: str, predicted: Array, measured: Array) -> Plot:
    ends = np.array([0, np.nanmax([*predicted, *measured])])
    labels = (f"fitted {name} (mm)", f"measured {name} (mm)")
    return Plot(name, *labels, predicted, measured, {"equality": (ends, ends)})


def _fit_k1(s: Specimens, power: float) -> Findings:
    strain = s["strain"] * service.cracked_share(1, 1, s["m_cr"], s["moment"], power)
    usable = np.isfinite(s["crack_width"] * strain * s["db"] * s["rho_r"])
    if not usable.any():
        note = "needs m, crack_width, db, b, h, d, af, fc and ef"
        yield Result("k1", nan, "", _E, note, verdict="skipped")
        return
    s, strain = s.take(usable), strain[usable]

    def width(k1: float) -> Array:
        return service.crack_width(service.crack_spacing(k1, s["db"], s["rho_r"]), strain)

    fitted = _likeliest(width, s["crack_width"], _COEFFICIENTS)
    note = f"raised from the fitted {fitted:.3g}" if fitted < LEAST_K1 else "the factor k_bond"
    doubt = "no k1 up to 20 explains cracks so wide" * int(np.isnan(fitted))
    yield Result("k1", np.maximum(fitted, LEAST_K1), "", _E, note, len(s), warning=doubt)
    yield _parity("crack width", width(fitted), s["crack_width"])


@rule("tension-stiffening")
def tension_stiffening(every: Specimens, code: Code) -> Findings:
    every = _with_theory(every)
    share = every["moment"] / every["m_test"]
    outside = (share < 0.2 - 1e-9) | (share > 0.6 + 1e-9)
    s = every.take(~outside & (every["moment"] > every["m_cr"]))
    note = "cracked" + (", at 20% to 60% of m_test" if every.has("m_test") else "; no m_test")
    yield Result("readings used", len(s), "", _E, note, len(every))
    yield enough(s.distinct, 5, _E, "beams")
    fewest = min(np.unique(s.ids, return_counts=True)[1], default=0)
    yield enough(int(fewest), 5, _E, "readings on a beam")

    def deflection(power: float) -> Array:
        return tested_deflection(s["f1"], s["f2"], s["m_cr"], s["moment"], power)

    power = _likeliest(deflection, s["deflection"], _EXPONENTS) if len(s) else nan
    power = power if power > 1.001 * _EXPONENTS[0] else nan
    doubt = "the deflections do not lie between those of the uncracked and the cracked beam"
    doubt = (doubt if len(s) else "no reading can be used") * int(np.isnan(power))
    note = "the factor stiffening_exponent, to be used with beta_bond = 1"
    yield Result("m", power, "", "Eq. 7.1", note, len(s), warning=doubt)
    if not doubt:
        yield _parity("deflection", deflection(power), s["deflection"])
    yield from _fit_k1(s, power)
