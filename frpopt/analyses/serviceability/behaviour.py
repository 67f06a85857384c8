"""How a beam or slab really deflects and cracks, before its model error."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from frpopt.analyses.reference import REFERENCE, Truth
from frpopt.analyses.reference.flexure import IN_PLACE_STRENGTH
from frpopt.codes.check import Check
from frpopt.codes.code import Code
from frpopt.codes.common.bars import bar_section
from frpopt.codes.common.deflection import Curvature, allowed_deflection, span_deflection
from frpopt.codes.common.detailing import centre_cover, centre_spacing
from frpopt.codes.evaluate import compute
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.files.study.service_life import Serviceability
from frpopt.mechanics.elastic import Elastic, cracked, uncracked

DEFLECTION, LONG_TERM, CRACKS = "deflection", "long-term-deflection", "crack-control"
NEEDS = {DEFLECTION: ("h", "span"), LONG_TERM: ("h", "span"), CRACKS: ("h", "db", "cover")}
"""The checks in service that have an index, with what their best estimates need."""
CONCRETE_FACTORS = ("tensile_strength", "concrete_modulus")

_LASTING_STIFFENING = 0.5
"""The share of the tension stiffening that survives a sustained load."""

Values = Mapping[str, Array]


@dataclass(frozen=True)
class Response:
    """The limit is exceeded where `effect` is over `limit`, unless `uncracked` is above zero."""

    effect: Array
    limit: Array
    uncracked: Array = -np.inf
    """The share of the cracking moment that is still spare."""

    def margin(self, error: Array) -> Array:
        return self.limit - error * self.effect


@dataclass(frozen=True, kw_only=True)
class ServiceTruth(Truth):
    """Its one mode is the margin with no model error, which shows the columns that matter."""

    respond: Callable[[Member, Values], Response]
    """From a member under its service moments, and any sampled `CONCRETE_FACTORS`."""
    sustained: bool
    """Whether the sustained load plays a part."""


def service_truth(code: Code, check: Check, keys: Serviceability, common: bool) -> ServiceTruth:
    """The best estimate against the study's limits, or else the code's equation against its own."""
    if common:
        model, description = REFERENCE, _describe(check.name, keys)
        respond = partial(_BEST_ESTIMATES[check.name], keys)
        sustained = check.name == LONG_TERM or (
            check.name == CRACKS and keys.crack_under != "total"
        )
    else:
        model, respond, sustained = code.id, partial(_by_code, code, check), True
        description = "each code's own measure exceeds its own limit"
    modes = {check.name: lambda m: respond(m, {}).margin(1.0)}
    return ServiceTruth(model, check.name, description, modes, respond=respond, sustained=sustained)


def _by_code(code: Code, check: Check, m: Member, values: Values) -> Response:
    outcome = compute(code, check, m, code.values(nominal=True))
    return Response(outcome.demand, outcome.capacity)


def _concrete(m: Member, values: Values) -> tuple[Array, Array]:
    """The tensile strength and the modulus, from the strength in place."""
    root = np.cbrt(IN_PLACE_STRENGTH * m.fc)
    tensile, modulus = (values.get(name, 1.0) for name in CONCRETE_FACTORS)
    return 0.3 * root**2 * np.maximum(tensile, 1e-3), 10_500 * root * np.maximum(modulus, 1e-3)


def _bending(values: Values, lasting: Serviceability | None, m: Member, peak: Array) -> Curvature:
    """Between the whole and the cracked section, by how far the largest load has cracked it."""
    (tensile, modulus), section = _concrete(m, values), bar_section(m)
    whole = uncracked(section, m.h, modulus, bars=True)
    cracking, shrinkage = whole.cracking_moment(tensile, m.h), 0.0
    if lasting:
        cracking = cracking * np.sqrt(_LASTING_STIFFENING) * np.minimum(peak / m.m_ser, 1)
        modulus, shrinkage = modulus / (1 + lasting.creep), lasting.shrinkage
        whole = uncracked(section, m.h, modulus, bars=True)
    broken = cracked(section, modulus)

    def of(state: Elastic, moment: Array) -> Array:
        return state.curvature(moment + shrinkage * m.ef * m.af * (m.d - state.neutral_axis))

    def curvature(moment: Array) -> Array:
        intact = np.minimum(cracking / moment, 1) ** 2
        return intact * of(whole, moment) + (1 - intact) * of(broken, moment)

    return Curvature(curvature, cracking)


def _deflection(keys: Serviceability, m: Member, values: Values) -> Response:
    rule = partial(_bending, values, None)
    sag = span_deflection(m, rule, "total")
    if keys.deflection_under == "variable":
        sag = sag - span_deflection(m, rule, "dead")
    return Response(sag, allowed_deflection(m, keys.deflection_limit))


def _long_term_deflection(keys: Serviceability, m: Member, values: Values) -> Response:
    sag = span_deflection(m, partial(_bending, values, keys), "sustained")
    return Response(sag, allowed_deflection(m, keys.deflection_limit))


def _crack_width(keys: Serviceability, m: Member, values: Values) -> Response:
    (tensile, modulus), section = _concrete(m, values), bar_section(m)
    cracking = uncracked(section, m.h, modulus, bars=True).cracking_moment(tensile, m.h)
    moment = m.m_ser
    if keys.crack_under == "sustained":
        moment, modulus = m.m_sus, modulus / (1 + keys.creep)
    strain = cracked(section, modulus).strain(moment, m.h)
    reach = np.hypot(centre_cover(m), centre_spacing(m) / 2)
    width = 2 * first_given(m.kb, keys.kb) * strain * reach
    return Response(width, keys.crack_width, 1 - m.m_ser / cracking)


_BEST_ESTIMATES = {DEFLECTION: _deflection, LONG_TERM: _long_term_deflection, CRACKS: _crack_width}


def _describe(check: str, keys: Serviceability) -> str:
    limit = f"span / {keys.deflection_limit:g} (or the member's own deflection_limit)"
    if check == CRACKS:
        load = "largest" if keys.crack_under == "total" else "sustained"
        return (
            f"the section has cracked, and its widest crack under the {load} load is over "
            f"{keys.crack_width:g} mm"
        )
    if check == LONG_TERM:
        return f"the deflection under the sustained load, with creep and shrinkage, is over {limit}"
    if keys.deflection_under == "variable":
        return f"the largest variable load adds over {limit} to the immediate deflection"
    return f"the immediate deflection under the largest total load is over {limit}"
