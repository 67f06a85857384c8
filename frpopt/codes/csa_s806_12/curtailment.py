"""The tension that shear adds to the main bars, and where those may end (8.4.7, 9.6 to 9.8)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause, show
from frpopt.codes.common import a23_3
from frpopt.codes.common.bars import FLEXURE_NEEDS
from frpopt.codes.csa_s806_12 import development, flexure, hoops, shear, torsion
from frpopt.codes.csa_s806_12.limits import governing
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.mechanics.equilibrium import Bending

_COMBINED = ("n_ed", "t_ed", "m_peak", "bar_extension")


@clause("Eq. 8-29, 8-30", "F_l", "kN")
def chord_force(from_moment: Array, compression: Array, web_force: Array) -> Array:
    """Tension along one face; the moment's part is negative on the compression side."""
    return from_moment - 0.5 * compression + 1.3 * web_force


@clause("8.4.7.1", "a_l", "mm")
def min_extension(d: Array, theta: Array) -> Array:
    """Extension of the bars that stands in for the tension due to shear."""
    return d * np.maximum(1.3, shear.cotangent(theta))


@clause("8.4.7.5", "F_l,end", "kN")
def end_force(unbalanced_shear: Array, theta: Array, compression: Array) -> Array:
    """Tension to be anchored at an end support."""
    return np.maximum(unbalanced_shear * shear.cotangent(theta) - 0.5 * compression, 0)


def _web(m: Member, f: Factors) -> tuple[Array, Array]:
    """θ, and the shear less half of what the stirrups carry, with any torque."""
    dv = a23_3.shear_depth(m.d, m.h)
    theta = shear.angle(m, dv)
    stirrups = np.minimum(shear.stirrup_shear(m, f, dv, theta), m.v_ed)
    return theta, hoops.with_torque(m, m.v_ed - 0.5 * stirrups, 0.45)


def _web_needs(m: Member) -> Remarks:
    return [*shear.action_needs(m), *shear.stirrup_needs(m), *hoops.hoop_needs(m)]


def couple(bending: Bending) -> tuple[Array, Array]:
    """The factored force in the bars when the section fails in bending, and its lever arm."""
    state = bending.ultimate()
    force = sum(np.maximum(layer.force(state.strain(layer)), 0) for layer in bending.section.layers)
    return force, show("z", state.moment / force, "mm", "Lever arm of the factored resistance")


def _torsion_bars(m: Member) -> Array:
    return np.nan_to_num(m.af_torsion) / 2


@check(
    "longitudinal-tension",
    "8.4.7.1, 8.4.7.2, 8.4.7.4, 8.4.8.6",
    needs=(*FLEXURE_NEEDS, "v_ed"),
    unit="kN",
    when_given=_COMBINED,
)
def longitudinal_tension(m: Member, f: Factors) -> Outcome:
    """Tension in the main bars from moment, shear, torque and axial force."""
    (theta, web), (force, arm) = _web(m, f), couple(flexure.bending_alone(m, f))
    compression, twisted = flexure.axial_compression(m), torsion.is_significant(m, f)
    demand = chord_force(shear.moment_with_shear(m) / arm, compression, web)
    at_peak = chord_force(m.m_peak / arm, np.minimum(compression, 0), 0.0)
    demand = np.where(~twisted & (at_peak < demand), at_peak, demand)
    stress = force / (f.phi_f * m.af)
    developed = development.developed_share(m, m.embedment, stress)
    extended = (m.bar_extension >= min_extension(m.d, theta)) & ~twisted & (compression >= 0)
    return Outcome(
        force * (developed + _torsion_bars(m) / m.af),
        np.maximum(demand, 0),
        notes=[(~m.has("m_peak") & ~twisted, "beside a peak of moment, give m_peak (8.4.7.4)")],
        exempt=[(extended, "the bars extend as far as 8.4.7.1 asks")],
        also_needs=[*_web_needs(m), *development.length_needs(m, m.has("embedment"))],
    )


@check(
    "compression-side-tension",
    "8.4.7.3, 8.4.8.6",
    needs=(*FLEXURE_NEEDS, "v_ed"),
    unit="kN",
    when_given=_COMBINED,
)
def compression_side_tension(m: Member, f: Factors) -> Outcome:
    """Tension along the compression face, where the moment is too small to cancel it."""
    (theta, web), (_, arm) = _web(m, f), couple(flexure.bending_alone(m, f))
    compression = flexure.axial_compression(m)
    demand = chord_force(-shear.moment_with_shear(m) / arm, compression, web)
    plain = ~torsion.is_significant(m, f) & (compression >= 0)
    return Outcome(
        f.phi_f * m.ffu * (np.nan_to_num(m.af_top) + _torsion_bars(m)),
        demand,
        exempt=[
            (demand <= 0, "that face stays in compression"),
            (
                plain & (m.bar_extension >= min_extension(m.d, theta)),
                "the bars extend as far as 8.4.7.1 asks",
            ),
        ],
        also_needs=[*_web_needs(m), (~m.has("af_torsion"), "af_top")],
    )


@check(
    "end-anchorage",
    "8.4.7.5",
    needs=(*FLEXURE_NEEDS, "h", "v_ed", "support_embedment"),
    unit="kN",
    when_given=("support_embedment",),
)
def end_anchorage(m: Member, f: Factors) -> Outcome:
    """Tension that the bottom bars develop at an end support."""
    theta, web = _web(m, f)
    inside = np.nan_to_num(m.bearing) / 2 + (m.h - m.d) * shear.cotangent(theta)
    developed = development.developed_share(m, m.support_embedment + inside, m.ffu)
    reaching = np.where(m.has("support_share"), m.support_share, 1)
    return Outcome(
        f.phi_f * m.af * reaching * m.ffu * developed,
        end_force(web, theta, flexure.axial_compression(m)),
        not_covered=[(m.indirect_support, "8.4.7.5 is for a direct bearing")],
        also_needs=[*_web_needs(m), *development.length_needs(m)],
    )


def _beyond(m: Member) -> Array:
    return np.maximum(m.d, 12 * m.db)


@check(
    "continuing-bars",
    "9.6.3",
    needs=(*development.BOND_NEEDS, "continuing_embedment"),
    unit="mm",
    group="detailing",
    when_given=("continuing_embedment",),
)
def continuing_bars(m: Member, f: Factors) -> Outcome:
    """Embedment of the bars that run on where others stop."""
    length = development.required_length(m, development.stress_at_failure(m, f))
    demand = length + _beyond(m)
    return Outcome(m.continuing_embedment, demand, also_needs=development.length_needs(m))


@check(
    "bars-into-support",
    "9.7.1",
    needs=("support_share",),
    unit="",
    group="detailing",
    when_given=("support_share",),
)
def bars_into_support(m: Member, f: Factors) -> Outcome:
    """Share of the bottom bars that runs into the support."""
    return Outcome(m.support_share, np.where(m.support == "continuous", 1 / 4, 1 / 3))


@clause("Eq. 9-6", "ℓ_d,max", "mm")
def available_length(resistance: Array, force: Array, beyond: Array, confined: Array) -> Array:
    """Length in which bottom bars must develop, from a point of no moment."""
    return np.where(confined, 1.15, 1) * resistance / force + beyond


@check(
    "bottom-bar-development",
    "9.7.3",
    needs=(*development.BOND_NEEDS, "v_ed"),
    unit="mm",
    group="detailing",
    when_given=("support_embedment", "inflection_embedment"),
)
def bottom_bar_development(m: Member, f: Factors) -> Outcome:
    """Development of the bottom bars at a simple support or a point of inflection."""
    reaching = m.replace(af=m.af * np.where(m.has("support_share"), m.support_share, 1))
    moment = np.where(reaching.af > 0, flexure.bending_alone(reaching, f).ultimate().moment, 0)
    length = development.required_length(m, development.stress_at_failure(reaching, f))
    force = np.maximum(m.v_ed, 1.0)
    at_support = available_length(moment, force, m.support_embedment, ~m.indirect_support)
    counted = np.minimum(m.inflection_embedment, _beyond(m))
    at_inflection = available_length(moment, force, counted, False)
    outcome = governing({"support": (at_support, length), "inflection": (at_inflection, length)})
    needs = [(~m.has("inflection_embedment"), "support_embedment"), *development.length_needs(m)]
    return replace(outcome, also_needs=needs)


@check(
    "top-bar-extension",
    "9.8.2",
    needs=("d", "db", "span", "top_embedment"),
    unit="mm",
    group="detailing",
    when_given=("top_embedment",),
)
def top_bar_extension(m: Member, f: Factors) -> Outcome:
    """Embedment of a third of the top bars beyond the point of inflection."""
    return Outcome(m.top_embedment, np.maximum(_beyond(m), m.span / 16))
