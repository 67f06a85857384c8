"""Confined strength, the stress-strain curve and the axial resistance (7.3.2.3)."""

from dataclasses import dataclass

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import aci318, bonded, columns, jackets
from frpopt.codes.common.bonded import Wrap
from frpopt.codes.common.upright import Upright
from frpopt.codes.factors import Factors
from frpopt.codes.icc_ac125 import flexure
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.core.shapes import gross_area

PEAK_STRAIN = 0.002
MAX_STRAIN = 0.01
MIN_CONFINEMENT = 0.08
MAX_ASPECT = 2.0


@clause("7.3.2.3, Eq. 5a", "f_c", "MPa")
def confined_stress(strain: Array, fc: Array, ec: Array, slope: Array) -> Array:
    """Stress of confined concrete: a parabola, and then a straight branch."""
    parabola = ec * strain - (ec - slope) ** 2 / (4 * fc) * strain**2
    return np.where(strain < transition_strain(fc, ec, slope), parabola, fc + slope * strain)


@clause("7.3.2.3, Eq. 5b", "ε'_t")
def transition_strain(fc: Array, ec: Array, slope: Array) -> Array:
    """Strain at which the parabola meets the straight branch."""
    return 2 * fc / (ec - slope)


@clause("7.3.2.3, Eq. 5c", "E_2", "MPa")
def second_slope(fcc: Array, fc: Array, ultimate: Array) -> Array:
    """Slope of the straight branch."""
    return (fcc - fc) / ultimate


@clause("7.3.2.3, Eq. 6", "f'_cc", "MPa")
def confined_strength(fc: Array, kappa_a: Array, pressure: Array, psi: Array) -> Array:
    """Strength of confined concrete."""
    return fc + psi * 3.3 * kappa_a * pressure


@clause("7.3.2.3, Eq. 7", "f_l", "MPa")
def confining_pressure(thickness: Array, ef: Array, strain: Array, diameter: Array) -> Array:
    """Pressure of a jacket, over the diameter or the diagonal."""
    return np.where(thickness == 0, 0, 2 * thickness * ef * strain / diameter)


@clause("7.3.2.3, Eq. 8", "ε_fe")
def hoop_strain(rupture_strain: Array) -> Array:
    """Strain of a jacket at failure."""
    return 0.55 * rupture_strain


@clause("7.3.2.3, Eq. 9", "ε_ccu")
def ultimate_strain(kappa_b: Array, pressure: Array, fc: Array, hoop: Array) -> Array:
    """Ultimate strain of confined concrete, before its limit of 0.01."""
    gain = np.where(pressure == 0, 0, 12 * kappa_b * pressure / fc * (hoop / PEAK_STRAIN) ** 0.45)
    return PEAK_STRAIN * (1.5 + gain)


@clause("7.3.2.3.2, Eq. 10a", "κ_a")
def strength_shape_factor(share: Array, short: Array, long: Array) -> Array:
    """Efficiency of a rectangular jacket for strength."""
    return share * (short / long) ** 2


@clause("7.3.2.3.2, Eq. 10b", "κ_b")
def strain_shape_factor(share: Array, short: Array, long: Array) -> Array:
    """Efficiency of a rectangular jacket for strain."""
    return share * np.sqrt(long / short)


@clause("7.3.2.3.2, Eq. 10c", "A_e/A_c")
def confined_share(short: Array, long: Array, radius: Array, steel_ratio: Array) -> Array:
    """Share of a rectangle's concrete that is confined."""
    arches = short / long * (long - 2 * radius) ** 2 + long / short * (short - 2 * radius) ** 2
    return (1 - arches / (3 * short * long) - steel_ratio) / (1 - steel_ratio)


@clause("ACI 318", "φP_n,max", "kN", standing="parent")
def axial_strength(fcc: Array, net_area: Array, steel: Array, spiral: Array, phi: Array) -> Array:
    """Largest design axial force of a concrete column."""
    return phi * np.where(spiral, 0.85, 0.80) * (0.85 * fcc * net_area + steel)


@clause("TMS 402", "φP_n,max", "kN", standing="parent")
def masonry_axial_strength(fcm: Array, net_area: Array, steel: Array, phi: Array) -> Array:
    """Largest design axial force of a short masonry column."""
    return phi * 0.80 * (0.80 * fcm * net_area + steel)


@clause("TMS 402", "k_h", standing="parent")
def masonry_slenderness_factor(slenderness: Array) -> Array:
    """Reduction of a masonry column's axial strength with its height over radius of gyration."""
    return np.where(slenderness > 99, (70 / slenderness) ** 2, 1 - (slenderness / 140) ** 2)


@dataclass(frozen=True)
class Confined:
    pressure: Array
    strength: Array
    """By Eq. 6, before the limit on strain."""
    strain: Array


def _shape_factors(m: Member) -> tuple[Array, Array]:
    circular = columns.is_circular(m)
    if np.all(circular):
        return 1.0, 1.0
    sides = columns.least_dimension(m), columns.largest_dimension(m)
    radius = first_given(m.corner_radius, bonded.MIN_CORNER_RADIUS)
    share = confined_share(*sides, radius, np.nan_to_num(m.a_s) / gross_area(m))
    kappa_a, kappa_b = strength_shape_factor(share, *sides), strain_shape_factor(share, *sides)
    return np.where(circular, 1, kappa_a), np.where(circular, 1, kappa_b)


def confine(m: Member, f: Factors, frp: Wrap) -> Confined:
    hoop, across = hoop_strain(m.ffu / m.ef), first_given(m.diameter, np.hypot(m.b, m.h))
    pressure = confining_pressure(jackets.thickness(frp), m.ef, hoop, across)
    kappa_a, kappa_b = _shape_factors(m)
    strength = confined_strength(m.fc, kappa_a, pressure, f.psi_confinement)
    return Confined(pressure, strength, ultimate_strain(kappa_b, pressure, m.fc, hoop))


@check("confinement", "7.3.2.3", needs=("fc",), unit="MPa", members=bonded.COLUMN)
def confinement(m: Member, f: Factors) -> Outcome:
    """Confined strength of a circular or rectangular column."""
    frp = bonded.wrap(m)
    state, closed = confine(m, f, frp), jackets.confines(frp)
    strength, capped = state.strength, state.strain > MAX_STRAIN
    if np.any(capped):
        slope = second_slope(state.strength, m.fc, state.strain)
        at_limit = confined_stress(MAX_STRAIN, m.fc, aci318.modulus(m.fc), slope)
        strength = np.where(capped, at_limit, strength)
    cornered = closed & ~columns.is_circular(m)
    light = closed & (state.pressure < MIN_CONFINEMENT * m.fc)
    return Outcome(
        strength,
        notes=[
            *jackets.notes(frp),
            (capped, "read off the stress-strain curve at its limit of 0.01"),
            (cornered & ~m.has("corner_radius"), "no corner_radius: 20 mm is assumed"),
            (cornered & ~m.has("a_s"), "no a_s: Eq. 10c is taken with no steel"),
        ],
        out_of_scope=[
            (light, "the jacket is lighter than AC125 allows: fl is under 0.08 f'c"),
            *jackets.beyond_scope(m, frp, MAX_ASPECT),
        ],
        also_needs=jackets.needs(m, frp),
    )


@check("confinement", "7.3.2.3", needs=("fm",), unit="MPa", members=bonded.MASONRY_COLUMN)
def masonry_confinement(m: Member, f: Factors) -> Outcome:
    """Confined strength of a masonry column, with f'm for f'c."""
    return confinement.compute(jackets.as_masonry(m), f)


@check(
    "min-confinement",
    "7.3.2.3",
    needs=(),
    unit="MPa",
    members=bonded.ANY_COLUMN,
    group="detailing",
)
def min_confinement(m: Member, f: Factors) -> Outcome:
    """Least pressure of a jacket."""
    frp, masonry = bonded.wrap(m), np.isin(m.member, bonded.MASONRY_COLUMN)
    m = m.replace(fc=np.where(masonry, m.fm, m.fc))
    return Outcome(
        confine(m, f, frp).pressure,
        MIN_CONFINEMENT * m.fc,
        exempt=[(~jackets.confines(frp), "no closed jacket")],
        also_needs=[*jackets.needs(m, frp), (masonry, "fm"), (~masonry, "fc")],
    )


@check("axial", "7.3.2.3", needs=("fc", "a_s"), unit="kN", members=bonded.COLUMN, action="n_ed")
def axial(m: Member, f: Factors) -> Outcome:
    """Design axial force of a concrete column, with its confined strength."""
    confined, phi = confinement.compute(m, f), flexure.compression_phi(m, f)
    area, steel = jackets.net_area(m), jackets.steel_force(m)

    def eccentric(eccentricity: Array) -> Array:
        frp = bonded.sheet(m)
        failure = Upright(m, frp, flexure.concrete(m, frp, f)).at_eccentricity(eccentricity)
        return flexure.phi(m, f, failure) * failure.axial

    def concentric(strength: Array) -> Array:
        return axial_strength(strength, area, steel, m.ties == "spiral", phi)

    outcome = jackets.axial_outcome(m, confined, m.fc, concentric, eccentric)
    return flexure.without_mounted(m, outcome)


@check("axial", "7.3.2.3", needs=("fm",), unit="kN", members=bonded.MASONRY_COLUMN, action="n_ed")
def masonry_axial(m: Member, f: Factors) -> Outcome:
    """Design axial force of a masonry column, with its confined strength."""
    confined, phi = masonry_confinement.compute(m, f), flexure.masonry_phi(m, f)
    area, steel = jackets.net_area(m), jackets.steel_force(m)

    def eccentric(eccentricity: Array) -> Array:
        frp = bonded.sheet(m)
        return phi * Upright(m, frp, flexure.masonry(m, frp)).at_eccentricity(eccentricity).axial

    def concentric(strength: Array) -> Array:
        reduction = masonry_slenderness_factor(np.nan_to_num(jackets.slenderness(m)))
        return reduction * masonry_axial_strength(strength, area, steel, phi)

    outcome = jackets.axial_outcome(m, confined, m.fm, concentric, eccentric)
    return flexure.without_mounted(m, outcome)
