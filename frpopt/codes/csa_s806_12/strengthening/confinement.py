"""Confined strength and axial resistance of concrete columns (11.4.2)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import a23_3, bonded, columns, jackets
from frpopt.codes.common.upright import Upright
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.strengthening import flexure
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

MAX_ASPECT = 1.5


@clause("11.4.2.5, 11.7.2.4 and 12.5.3.2", "k_c")
def shape_factor(circular: Array) -> Array:
    """Efficiency of a jacket's shape."""
    return np.where(circular, 1.0, 0.4)


@clause("11.4.2.5 and 11.7.2.4, Eq. 11-16, 11-17, 11-33 and 11-34", "f'_cc", "MPa")
def confined_strength(fc: Array, kc: Array, pressure: Array) -> Array:
    """Strength of confined concrete or masonry."""
    return 0.85 * fc + 6.7 * (kc * pressure) ** (1 - 0.17)


@clause("11.4.2.5 and 11.7.2.4, Eq. 11-18 and 11-35", "f_ℓ", "MPa")
def confining_pressure(thickness: Array, ef: Array, ffu: Array, size: Array, phi: Array) -> Array:
    """Pressure of a jacket."""
    return 2 * thickness * np.minimum(0.006 * ef, phi * ffu) / size


@clause("A23.3", "P_r,max", "kN", standing="parent")
def axial_resistance(concrete: Array, steel: Array, spiral: Array) -> Array:
    """Largest factored axial resistance, from the factored forces of concrete and steel bars."""
    return np.where(spiral, 0.85, 0.80) * (concrete + steel)


def factored_forces(m: Member, f: Factors, concrete: Array) -> tuple[Array, Array]:
    """Of the concrete or masonry and of the steel, under a uniform strain."""
    show("P_c", concrete, "kN", "Factored block stress, at the confined strength, × (Ag − a_s)")
    return concrete, show("P_s", f.phi_s * jackets.steel_force(m), "kN", "φ_s × fy × a_s")


@check("confinement", "11.4.2.5", needs=("fc",), unit="MPa", members=bonded.COLUMN)
def confinement(m: Member, f: Factors) -> Outcome:
    """Confined strength of a circular or rectangular column."""
    frp, fc = bonded.wrap(m), materials.design_strength(m.fc)
    closed, size = jackets.confines(frp), columns.largest_dimension(m)
    pressure = confining_pressure(jackets.thickness(frp), m.ef, m.ffu, size, f.phi_f_bonded)
    confined = confined_strength(fc, shape_factor(columns.is_circular(m)), pressure)
    light = (closed & (confined < fc), "below the unconfined strength, which the axial check keeps")
    return Outcome(
        np.where(closed, confined, fc),
        notes=[*jackets.notes(frp), *materials.strength_notes(m), light],
        out_of_scope=jackets.beyond_scope(m, frp, MAX_ASPECT),
        also_needs=jackets.needs(m, frp),
    )


@check("axial", "11.4.2.4", needs=("fc", "a_s"), unit="kN", members=bonded.COLUMN, action="n_ed")
def axial(m: Member, f: Factors) -> Outcome:
    """Factored axial resistance of a concrete column, with its confined strength."""
    confined, fc = confinement.compute(m, f), materials.design_strength(m.fc)

    def concentric(strength: Array) -> Array:
        concrete = a23_3.alpha1(fc) * f.phi_c * strength * jackets.net_area(m)
        return axial_resistance(*factored_forces(m, f, concrete), m.ties == "spiral")

    def eccentric(eccentricity: Array) -> Array:
        frp = flexure.sheet(m)
        return Upright(m, frp, flexure.factored(m, frp, f)).at_eccentricity(eccentricity).axial

    return jackets.axial_outcome(m, confined, fc, concentric, eccentric)
