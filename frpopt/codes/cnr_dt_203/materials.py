"""Design values of the bars, and the bars that the guide admits (3.2.2, 4.4 to 4.6)."""

import numpy as np

from frpopt.codes.check import BEAMS, Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import has_stirrups
from frpopt.codes.common.eurocode2 import STRONGEST
from frpopt.codes.common.scope import low_density
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

REINFORCED = (*BEAMS, "flat-slab", "column")
LEAST_STRENGTH = 400.0


def by_fibre(fibre: Array, *, glass: float, carbon: float, aramid: float) -> Array:
    fibres = [fibre == "glass", fibre == "carbon", fibre == "aramid"]
    return np.select(fibres, [glass, carbon, aramid], np.nan)


@clause("4.4.3, Eq. 4.2", "f_fd", "MPa")
def design_bar_strength(ffk: Array, eta: Array, gamma_f: Array) -> Array:
    """Design strength of the FRP."""
    return eta * ffk / gamma_f


@clause("3.2.2(5)", "E_f,min", "MPa")
def least_modulus(fibre: Array) -> Array:
    """Least mean modulus of a bar."""
    return _least_modulus(fibre)


def _least_modulus(fibre: Array) -> Array:
    return by_fibre(fibre, glass=35_000, carbon=100_000, aramid=65_000)


def material_scope(m: Member) -> Remarks:
    return [
        (m.ffu < LEAST_STRENGTH, "the bars are weaker than 3.2.2 admits"),
        (m.ef < _least_modulus(m.fibre), "the bars' modulus is lower than 3.2.2 admits"),
        (m.fc > STRONGEST, "EN 1992-1-1 stops at a concrete strength of 90 MPa"),
        *low_density(m),
    ]


def _stirrup_notes(m: Member, govern: Array, column: str) -> Remarks:
    unknown = has_stirrups(m) & ~m.has(column)
    return [
        (govern, "the stirrups govern"),
        (unknown, f"no {column}: the stirrups are not checked"),
    ]


@check(
    "bar-strength", "3.2.2(5)", needs=("ffu",), unit="MPa", members=REINFORCED, group="detailing"
)
def bar_strength(m: Member, f: Factors) -> Outcome:
    """Least characteristic strength of the bars and stirrups."""
    of_stirrups = has_stirrups(m) & (m.ffv < m.ffu)
    return Outcome(
        np.where(of_stirrups, m.ffv, m.ffu),
        LEAST_STRENGTH,
        notes=_stirrup_notes(m, of_stirrups, "ffv"),
    )


@check(
    "bar-modulus",
    "3.2.2(5)",
    needs=("fibre", "ef"),
    unit="MPa",
    members=REINFORCED,
    group="detailing",
)
def bar_modulus(m: Member, f: Factors) -> Outcome:
    """Least modulus of the bars and stirrups."""
    for_bars, for_stirrups = least_modulus(m.fibre), _least_modulus(m.stirrup_fibre)
    of_stirrups = has_stirrups(m) & (m.efv / for_stirrups < m.ef / for_bars)
    return Outcome(
        np.where(of_stirrups, m.efv, m.ef),
        np.where(of_stirrups, for_stirrups, for_bars),
        notes=_stirrup_notes(m, of_stirrups, "efv"),
    )
