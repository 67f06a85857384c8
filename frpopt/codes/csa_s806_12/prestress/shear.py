"""Shear and web crushing of prestressed members (10.10, 10.11)."""

from dataclasses import dataclass, replace

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause, show
from frpopt.codes.common import a23_3
from frpopt.codes.common.scope import any_stirrups
from frpopt.codes.csa_s806_12 import curtailment, materials, shear, stirrups
from frpopt.codes.csa_s806_12.prestress import tendons
from frpopt.codes.csa_s806_12.prestress.flexure import (
    FLEXURE_NEEDS,
    bending,
    prestrain,
    section_needs,
)
from frpopt.codes.csa_s806_12.prestress.tendons import (
    PRESTRESSED,
    SECTION_NEEDS,
    is_unbonded,
    with_tendons,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

COVERAGE = (
    Clause(
        "8.4.7.3, 8.4.7.5, 8.4.8",
        "Torsion, tension in the top, and end anchorage, with prestress",
        "not-computable",
        "they need A23.3's cracking torque with prestress, or the bond along each tendon",
    ),
)


@clause("10.10", "V_p", "kN")
def draped_shear(fpe: Array, area: Array, slope: Array) -> Array:
    """Component of the prestress that opposes the shear."""
    return fpe * area * np.sin(np.radians(slope))


@clause("Eq. 8-16, 10-14", "0.5 V_p + M_dc V_f / M_f", "kN")
def prestress_shear(draped: Array, decompression: Array, shear_span: Array, h: Array) -> Array:
    """Shear that the prestress adds, with M / V no less than the height."""
    return 0.5 * draped + decompression / np.maximum(shear_span, h)


@clause("Eq. 10-15", "0.9 V_p", "kN")
def prestress_shear_with_steel(draped: Array) -> Array:
    """Shear that the prestress adds where the stirrups are steel."""
    return 0.9 * draped


@dataclass(frozen=True)
class _Web:
    dv: Array
    fpe: Array
    draped: Array
    gain: Array
    crushing: Array


def _web(m: Member, f: Factors) -> _Web:
    dv, fpe = a23_3.shear_depth(m.d, m.h), tendons.effective(m)
    draped = draped_shear(fpe, m.af, m.tendon_slope)
    decompression = show(
        "M_dc", tendons.moment_at_tension(m, fpe, 0), "kN·m", "Decompression moment"
    )
    gain = prestress_shear(draped, decompression, shear.span_ratio(m) * m.d, m.h)
    crushing = shear.crushing_shear(materials.design_strength(m.fc), m.b, dv, f.phi_c)
    return _Web(dv, fpe, draped, gain, crushing + gain)


def _passive_stiffness(m: Member) -> Array:
    return np.where(m.af_passive > 0, m.af_passive * m.ef_passive, 0)


def _as_reinforced(m: Member) -> Member:
    """The member of 8.4.4, whose tension bars are as stiff as all of the bonded FRP."""
    bonded = np.where(is_unbonded(m), 0, m.af) + _passive_stiffness(m) / m.ef
    return m.replace(af=bonded, member=np.where(m.member == "prestressed-slab", "slab", "beam"))


def _angle(m: Member, web: _Web) -> Array:
    unbonded, net = is_unbonded(m), np.abs(m.v_ed - web.draped)
    locked_in = m.af * np.where(unbonded, web.fpe, m.ef * prestrain(m, web.fpe, m.d))
    stiffness = np.maximum(np.where(unbonded, 0, m.ef * m.af) + _passive_stiffness(m), 1)
    # The tendons lie in the tension chord, so they count twice as much as an axial force.
    strain = shear.mid_depth_strain(
        shear.moment_with_shear(m), net, net, 2 * locked_in, web.dv, stiffness
    )
    return shear.strut_angle(strain)


def _needs(m: Member) -> Remarks:
    return [*tendons.effective_needs(m), *shear.action_needs(m), (m.af_passive > 0, "ef_passive")]


@check(
    "shear",
    "10.10",
    needs=SECTION_NEEDS,
    unit="kN",
    members=PRESTRESSED,
    action="v_ed",
    depends_on_action=True,
)
@with_tendons
def shear_resistance(m: Member, f: Factors) -> Outcome:
    """Shear resistance of concrete, stirrups and prestress."""
    web = _web(m, f)
    concrete = shear.concrete_shear(_as_reinforced(m), f, web.dv)
    carried = shear.stirrup_shear(m, f, web.dv, _angle(m, web))
    gain = np.where(m.asv_s > 0, prestress_shear_with_steel(web.draped), web.gain)
    return Outcome(
        np.maximum(shear.shear_resistance(concrete + gain, carried, web.crushing), 0),
        m.v_ed,
        notes=shear.concrete_notes(m),
        out_of_scope=[(m.t_ed > 0, "torsion is ignored")],
        also_needs=[*_needs(m), *shear.stirrup_needs(m)],
    )


@check("web-crushing", "10.11", needs=SECTION_NEEDS, unit="kN", members=PRESTRESSED)
@with_tendons
def web_crushing(m: Member, f: Factors) -> Outcome:
    """Upper limit on the shear of a prestressed member."""
    needs = [*tendons.effective_needs(m), *shear.action_needs(m)]
    return Outcome(_web(m, f).crushing, m.v_ed, also_needs=needs)


@check(
    "min-stirrups",
    "8.4.5",
    needs=SECTION_NEEDS,
    unit="mm²/mm",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def min_stirrups(m: Member, f: Factors) -> Outcome:
    """Area of a prestressed member's stirrups, where the shear calls for them."""
    sloping = m.tendon_slope != 0
    draped = np.where(sloping, draped_shear(tendons.effective(m), m.af, m.tendon_slope), 0)
    phi = tendons.resistance_factor(m, f)
    net = _as_reinforced(m).replace(v_ed=m.v_ed - phi * draped, a_d=shear.span_ratio(m))
    outcome = stirrups.min_stirrups.compute(net, f)
    needs = [*tendons.effective_needs(m, sloping), (m.af_passive > 0, "ef_passive")]
    return replace(outcome, also_needs=[*outcome.also_needs, *needs])


@check(
    "stirrup-spacing",
    "8.4.6",
    needs=(*SECTION_NEEDS, "s", "v_ed"),
    unit="mm",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def stirrup_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of a prestressed member's stirrups."""
    web, fc = _web(m, f), materials.design_strength(m.fc)
    halved = m.v_ed - web.draped > stirrups.high_shear(fc, m.b, web.dv, m.density_factor, f.phi_c)
    return Outcome(
        stirrups.max_stirrup_spacing(web.dv, _angle(m, web), halved),
        m.s,
        exempt=[(~any_stirrups(m), "there are no stirrups")],
        not_covered=[((m.t_ed > 0) & any_stirrups(m), "torsion with prestress is not covered")],
        also_needs=_needs(m),
    )


@check(
    "longitudinal-tension",
    "8.4.7.1, 8.4.7.2, 8.4.7.4",
    needs=(*FLEXURE_NEEDS, "v_ed"),
    unit="kN",
    members=PRESTRESSED,
    when_given=("m_peak", "bar_extension"),
)
@with_tendons
def longitudinal_tension(m: Member, f: Factors) -> Outcome:
    """Tension in the tendons and the bonded bars from moment and shear."""
    web, (force, arm) = _web(m, f), curtailment.couple(bending(m, f))
    theta, net = _angle(m, web), np.abs(m.v_ed - web.draped)
    carried = np.minimum(shear.stirrup_shear(m, f, web.dv, theta), net)
    demand = curtailment.chord_force(shear.moment_with_shear(m) / arm, 0.0, net - 0.5 * carried)
    extended = m.bar_extension >= curtailment.min_extension(m.d, theta)
    return Outcome(
        force,
        np.where(m.m_peak / arm < demand, m.m_peak / arm, demand),
        notes=[(np.True_, "the tendons are taken as fully developed")],
        exempt=[(extended, "the bars extend as far as 8.4.7.1 asks")],
        not_covered=[(m.t_ed > 0, "torsion with prestress is not covered")],
        also_needs=[*section_needs(m), *shear.action_needs(m), *shear.stirrup_needs(m)],
    )
